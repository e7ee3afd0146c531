//! Cuts N3 into statements, and notes what oxttl does not tell of them: where each starts, the
//! comment above it, and its braces. Nothing is judged here; oxttl reads every byte afterwards.

use std::ops::Range;

/// A statement or directive at the top level of a document.
#[derive(Default)]
pub(crate) struct Statement<'a> {
    /// With the blanks and comments before it.
    pub(crate) span: Range<usize>,
    /// The offset of its first token.
    pub(crate) start: usize,
    /// The line of that token, counted from 1.
    pub(crate) line: usize,
    /// From the comment lines just above.
    pub(crate) name: Option<&'a str>,
    /// How many formulas it opens.
    pub(crate) formulas: usize,
    /// Whether one of them is inside another.
    pub(crate) is_nested: bool,
}

/// The statements of `text`, whose spans cover all of it. The last may be empty.
pub(crate) fn statements(text: &str) -> Vec<Statement<'_>> {
    let (mut statements, mut at, mut line) = (Vec::new(), 0, 1);
    loop {
        let (gap, name) = leading(&text[at..], at == 0);
        let start = at + gap;
        line += count_lines(&text[at..start]);
        let mut statement = Statement { start, line, name, ..Statement::default() };
        let end = start + measure(&text.as_bytes()[start..], &mut statement);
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

fn line_length(text: &[u8]) -> usize {
    text.iter().position(|byte| b"\n\r".contains(byte)).unwrap_or(text.len())
}

/// The length of the blanks and comments that `text` starts with, and the name that they give.
fn leading(text: &str, mut starts_line: bool) -> (usize, Option<&str>) {
    let (mut rest, mut name) = (text, None);
    loop {
        rest = rest.trim_start_matches([' ', '\t']);
        if !rest.starts_with(['#', '\n', '\r']) {
            return (text.len() - rest.len(), name);
        }
        let (comment, after) = rest.split_at(line_length(rest.as_bytes()));
        name = comment.get(1..).filter(|_| starts_line).and_then(|remark| name.or(name_in(remark)));
        rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or(after);
        starts_line = true;
    }
}

/// The name in a comment such as `# uncle` or `# uncle: a parent's brother`.
fn name_in(remark: &str) -> Option<&str> {
    let name = remark.split(':').next()?.trim();
    (!name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_'))
        .then_some(name)
}

/// The length of the statement that `text` starts with. Notes its braces.
fn measure(text: &[u8], statement: &mut Statement<'_>) -> usize {
    let ends_word = |byte: &u8| byte.is_ascii_whitespace() || b"#<{[(@".contains(byte);
    let word = &text[..text.iter().take(7).position(ends_word).unwrap_or(0)];
    let ends_in_iri = word.eq_ignore_ascii_case(b"prefix") || word.eq_ignore_ascii_case(b"base");
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(rest @ [byte, after @ ..]) = text.get(at..) {
        at += match byte {
            b'#' => line_length(rest),
            b'\\' => 2,
            b'"' | b'\'' => string_length(rest),
            b'<' => iri_length(rest).unwrap_or(1),
            _ => 1,
        };
        match byte {
            b'{' => {
                statement.formulas += 1;
                statement.is_nested |= depth > 0;
                depth += 1;
            }
            b'}' => depth = depth.saturating_sub(1),
            b'<' if ends_in_iri && text[at - 1] == b'>' => return at,
            // Any other dot may be part of a name or a number. To miss an end only joins two statements.
            b'.' if depth == 0 && after.first().is_none_or(ends_word) => return at,
            _ => {}
        }
    }
    text.len()
}

/// None for the `<` of an arrow.
fn iri_length(text: &[u8]) -> Option<usize> {
    let length = 1 + text[1..].iter().position(|byte| *byte <= b' ' || b"<>\"{}".contains(byte))?;
    (text[length] == b'>').then_some(length + 1)
}

fn string_length(text: &[u8]) -> usize {
    let quotes = &text[..if text.starts_with(&[text[0]; 3]) { 3 } else { 1 }];
    let mut at = quotes.len();
    while at < text.len() && !text[at..].starts_with(quotes) {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at + quotes.len()
}
