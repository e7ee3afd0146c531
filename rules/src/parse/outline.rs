//! Cuts N3 into statements, and notes what oxttl does not tell of them: where each starts, the
//! comment above it, and its braces. Nothing is judged here; oxttl reads every byte afterwards.

use std::ops::Range;

use thence_loader::lexer::{Lexer, Token};

/// A statement or directive at the top level of a document.
#[derive(Default)]
pub(super) struct Statement<'a> {
    /// With the blanks and comments before it.
    pub(super) span: Range<usize>,
    /// The offset of its first token.
    pub(super) start: usize,
    /// The line of that token, counted from 1.
    pub(super) line: usize,
    /// From the comment lines just above.
    pub(super) name: Option<&'a str>,
    /// How many formulas it opens.
    pub(super) formulas: usize,
    /// Whether one of them is inside another.
    pub(super) is_nested: bool,
}

/// The statements of `text`, whose spans cover all of it. The last may be empty.
pub(super) fn statements(text: &str) -> Vec<Statement<'_>> {
    let (mut statements, mut at, mut line) = (Vec::new(), 0, 1);
    let mut tokens = Lexer::new(text.as_bytes()).with_arrows(true).peekable();
    loop {
        let first = tokens.peek().map_or(text.len()..text.len(), |(_, span)| span.clone());
        let (start, word) = (first.start, &text.as_bytes()[first]);
        let is_keyword = word.eq_ignore_ascii_case(b"prefix") || word.eq_ignore_ascii_case(b"base");
        line += count_lines(&text[at..start]);
        let name = name_above(&text[at..start], at == 0);
        let mut statement = Statement { start, line, name, ..Statement::default() };
        let mut depth = 0_usize;
        let last = tokens.find(|&(token, _)| {
            if token == Token::OpenBrace {
                statement.formulas += 1;
                statement.is_nested |= depth > 0;
                depth += 1;
            }
            depth = depth.saturating_sub(usize::from(token == Token::CloseBrace));
            token == Token::Dot && depth == 0 || token == Token::Iri && is_keyword
        });
        let end = last.map_or(text.len(), |(_, span)| span.end);
        line += count_lines(&text[start..end]);
        statements.push(Statement { span: at..end, ..statement });
        if end == text.len() {
            return statements;
        }
        at = end;
    }
}

fn count_lines(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// The first name in the run of comment lines that `gap`, of blanks and comments, ends with.
fn name_above(gap: &str, starts_line: bool) -> Option<&str> {
    let lines = gap.split("\r\n").flat_map(|lines| lines.split(['\n', '\r']));
    let mut lines = Vec::from_iter(lines.skip(usize::from(!starts_line)).map(str::trim_start));
    // The last is the start of the statement's own line.
    lines.pop_if(|line| line.is_empty());
    lines.into_iter().fold(None, |name, line| {
        let remark = line.strip_prefix('#')?;
        name.or(name_in(remark))
    })
}

/// The name in a comment such as `# uncle` or `# uncle: a parent's brother`.
fn name_in(remark: &str) -> Option<&str> {
    let name = remark.split(':').next()?.trim();
    (!name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_'))
        .then_some(name)
}
