//! The entities of a DOCTYPE, expanded within limits. External ones are never read.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::xml::prologue;
use crate::{Error, ErrorKind, limits};

/// By name. None for an external entity.
type Values = HashMap<String, Option<Rc<str>>>;

#[derive(Default)]
pub(super) struct Entities {
    general: Values,
    parameters: Values,
    /// Whether the DOCTYPE refers to declarations outside the file.
    is_partial: bool,
    lenient: bool,
    budget: Budget,
}

/// Holds the expansion of both kinds of entity to the limits.
#[derive(Default)]
struct Budget {
    /// The bytes read so far.
    input: u64,
    /// The bytes that references have produced so far.
    expanded: u64,
}

impl Budget {
    /// Pays for a reference to `value` from within `depth` other entities.
    fn spend(&mut self, value: &str, depth: usize) -> Result<(), Error> {
        self.expanded += value.len() as u64 + 1;
        if self.expanded > limits::ENTITY_BYTES + limits::ENTITY_RATIO * self.input {
            let (fixed, ratio) = (limits::ENTITY_BYTES >> 20, limits::ENTITY_RATIO);
            let message = format!(
                "entities expand beyond the limit of {fixed} MiB plus {ratio} times the input"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        if depth >= limits::ENTITY_DEPTH {
            return Err(Error::too_deep("entities", limits::ENTITY_DEPTH));
        }
        Ok(())
    }
}

pub(super) fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

fn external(sign: char, name: &str) -> Error {
    syntax(format!("the entity {sign}{name}; is external, and nothing is ever fetched"))
}

/// Splits a quoted string off the start of `text`.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    text[1..].split_once(quote)
}

impl Entities {
    pub(super) fn new(lenient: bool) -> Self {
        Self { lenient, ..Self::default() }
    }

    /// Forgets the declarations. Each of several joined documents has its own.
    pub(super) fn clear(&mut self) {
        (self.general, self.parameters, self.is_partial) = Default::default();
    }

    /// What each general entity expands to, bar those that cannot be used. `None` unless a reference to
    /// any of them pays for itself, so that no part of a document needs to know what the others have spent.
    pub(super) fn into_texts(mut self) -> Option<HashMap<String, String>> {
        let mut texts = HashMap::new();
        for name in Vec::from_iter(self.general.keys().cloned()) {
            let (reference, mut text, before) =
                (format!("&{name};"), String::new(), self.budget.expanded);
            let outcome = self.expand(&mut text, &reference, self.budget.input);
            if self.budget.expanded - before > limits::ENTITY_RATIO * reference.len() as u64 {
                return None;
            }
            texts.extend(outcome.ok().map(|()| (name, text)));
        }
        Some(texts)
    }

    /// Follows one of a DOCTYPE's [`prologue::items`]. `input` is the number of bytes read so far.
    pub(super) fn declare(&mut self, item: &str, input: u64) -> Result<(), Error> {
        self.budget.input = input;
        self.follow(item, 0)
    }

    fn follow(&mut self, item: &str, depth: usize) -> Result<(), Error> {
        if let Some(name) = prologue::parameter(item) {
            let Some(Some(value)) = self.parameters.get(name).cloned() else {
                self.is_partial = true;
                return Ok(());
            };
            self.budget.spend(&value, depth)?;
            prologue::items(&value).try_for_each(|span| self.follow(&value[span], depth + 1))
        } else if prologue::markup_length(item.as_bytes()).is_none() {
            Err(syntax("a parameter entity ends inside a declaration"))
        } else if let Some(declaration) = item.strip_prefix("<!ENTITY") {
            let declaration = self.splice(declaration, depth)?;
            self.define(&declaration, depth)
        } else if let Some(list) = item.strip_prefix("<!ATTLIST")
            && self.splice(list, depth)?.contains(['"', '\''])
        {
            Err(syntax("default values for attributes are not supported"))
        } else if item.starts_with("<![") {
            Err(syntax("conditional sections are not supported"))
        } else {
            // A string outside of any declaration names the DOCTYPE's external part.
            self.is_partial |= quoted(item).is_some();
            Ok(())
        }
    }

    /// `declaration` with the parameter entities outside of its strings replaced.
    fn splice(&mut self, declaration: &str, depth: usize) -> Result<String, Error> {
        let (mut spliced, mut copied) = (String::new(), 0);
        for span in prologue::items(declaration) {
            let name = prologue::parameter(&declaration[span.clone()]);
            if let Some(Some(value)) = name.and_then(|name| self.parameters.get(name)).cloned() {
                self.budget.spend(&value, depth)?;
                let value = self.splice(&value, depth + 1)?;
                spliced.extend([&declaration[copied..span.start], " ", &value, " "]);
                copied = span.end;
            }
        }
        Ok(spliced + &declaration[copied..])
    }

    /// Notes the entity that follows `<!ENTITY`.
    fn define(&mut self, declaration: &str, depth: usize) -> Result<(), Error> {
        let malformed = || syntax("an entity declaration needs a name and a quoted value");
        let declaration = declaration.trim_start();
        let parameter = declaration.strip_prefix('%').map(str::trim_start);
        let (name, rest) = parameter
            .unwrap_or(declaration)
            .split_once(char::is_whitespace)
            .ok_or_else(malformed)?;
        let rest = rest.trim_start();
        let value = if rest.starts_with("SYSTEM") || rest.starts_with("PUBLIC") {
            None
        } else {
            let mut value = String::new();
            self.include(&mut value, quoted(rest).ok_or_else(malformed)?.0, depth)?;
            Some(replace_characters(&value).into())
        };
        let values = if parameter.is_some() { &mut self.parameters } else { &mut self.general };
        // The first declaration binds.
        values.entry_ref(name).or_insert(value);
        Ok(())
    }

    /// Appends an entity's value with its parameter entities replaced. A `%` that refers to none
    /// stays, since values are mostly IRIs.
    fn include(&mut self, out: &mut String, mut text: &str, depth: usize) -> Result<(), Error> {
        while let Some(at) = text.find('%') {
            out.push_str(&text[..at]);
            let name = prologue::parameter(&text[at..]);
            match name.and_then(|name| Some((name, self.parameters.get(name)?.clone()))) {
                Some((name, value)) => {
                    let value = value.ok_or_else(|| external('%', name))?;
                    self.budget.spend(&value, depth)?;
                    self.include(out, &value, depth + 1)?;
                    text = &text[at + name.len() + 2..];
                }
                None => {
                    out.push('%');
                    text = &text[at + 1..];
                }
            }
        }
        out.push_str(text);
        Ok(())
    }

    /// Appends `text` with its references replaced. `input` is the number of bytes read so far.
    pub(super) fn expand(&mut self, out: &mut String, text: &str, input: u64) -> Result<(), Error> {
        self.budget.input = input;
        let mut pending = vec![text];
        while let Some(text) = pending.pop() {
            let Some((before, rest)) = text.split_once('&') else {
                out.push_str(text);
                continue;
            };
            out.push_str(before);
            let (name, after) =
                rest.split_once(';').ok_or_else(|| syntax("an '&' must be written as '&amp;'"))?;
            if let Some((c, after)) = self.read_character(name, after)? {
                out.push(c);
                pending.push(after);
                continue;
            }
            let value = match self.general.get(name) {
                Some(Some(value)) if value.contains('<') => {
                    return Err(syntax(format!(
                        "the entity &{name}; holds markup, which is not supported"
                    )));
                }
                Some(Some(value)) => value,
                Some(None) => return Err(external('&', name)),
                None if self.is_partial => {
                    return Err(syntax(format!(
                        "the entity &{name}; is not declared in the file, and nothing is ever fetched"
                    )));
                }
                None => return Err(syntax(format!("the entity &{name}; is not declared"))),
            };
            self.budget.spend(value, pending.len())?;
            pending.extend([after, value]);
        }
        Ok(())
    }

    /// The character that a reference stands for, if it names no entity, and the text after it.
    fn read_character<'t>(
        &self,
        name: &str,
        after: &'t str,
    ) -> Result<Option<(char, &'t str)>, Error> {
        if let Some(c) = character(name) {
            return Ok(Some((c, after)));
        }
        if !name.starts_with('#') {
            return Ok(None);
        }
        match surrogate_pair(name, after) {
            Some(pair) if self.lenient => Ok(Some(pair)),
            Some((c, _)) => {
                let code = u32::from(c);
                let message = format!("a surrogate is not a character; write &#x{code:X}; instead");
                Err(syntax(message).forgivable(true))
            }
            None => Err(syntax(format!("&{name}; is not a character"))),
        }
    }
}

/// In an entity's value, character references are replaced at once, and others when it is used.
fn replace_characters(value: &str) -> String {
    let mut parts = value.split('&');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let reference = part.split_once(';').filter(|(name, _)| name.starts_with('#'));
        let replaced = reference.and_then(|(name, after)| Some((character(name)?, after)));
        let (c, after) = replaced.unwrap_or(('&', part));
        text.push(c);
        text.push_str(after);
    }
    text
}

/// The character that a predefined entity or a character reference stands for.
pub(super) fn character(name: &str) -> Option<char> {
    match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(code(name)?).filter(|&c| c != '\0'),
    }
}

/// The number in a character reference.
fn code(name: &str) -> Option<u32> {
    let code = name.strip_prefix('#')?;
    code.strip_prefix('x').map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16)).ok()
}

/// The character that a reference and the one `after` it spell in UTF-16, and the text after both.
fn surrogate_pair<'t>(high: &str, after: &'t str) -> Option<(char, &'t str)> {
    let (low, after) = after.strip_prefix('&')?.split_once(';')?;
    let unit = |name| u16::try_from(code(name)?).ok();
    let c = char::decode_utf16([unit(high)?, unit(low)?]).next()?.ok()?;
    (c.len_utf16() == 2).then_some((c, after))
}
