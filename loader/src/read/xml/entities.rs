//! The entities of a DOCTYPE, expanded within limits. External ones are never read.

use hashbrown::HashMap;

use crate::{Error, ErrorKind, limits};

#[derive(Default)]
pub(super) struct Entities {
    /// None for an external entity.
    values: HashMap<String, Option<String>>,
    /// The bytes that references have produced so far.
    expanded: u64,
}

pub(super) fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

/// Splits a quoted string off the start of `text`.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    text[1..].split_once(quote)
}

impl Entities {
    /// Reads the declarations in what follows `<!DOCTYPE`.
    pub(super) fn declare(&mut self, mut doctype: &str) -> Result<(), Error> {
        while let Some(at) = doctype.find(['<', '"', '\'']) {
            let rest = &doctype[at..];
            doctype = if let Some(comment) = rest.strip_prefix("<!--") {
                comment.split_once("-->").map_or("", |(_, after)| after)
            } else if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
                let malformed = || syntax("an entity declaration needs a name and a quoted value");
                let (name, rest) = declaration
                    .trim_start()
                    .split_once(char::is_whitespace)
                    .ok_or_else(malformed)?;
                let rest = rest.trim_start();
                let is_external = rest.starts_with("SYSTEM") || rest.starts_with("PUBLIC");
                if name != "%" {
                    let value = if is_external {
                        None
                    } else {
                        Some(quoted(rest).ok_or_else(malformed)?.0)
                    };
                    // The first declaration binds.
                    self.values.entry_ref(name).or_insert_with(|| value.map(replace_characters));
                }
                rest
            } else if let Some(list) = rest.strip_prefix("<!ATTLIST")
                && list.split('>').take(1).any(|list| list.contains(['"', '\'']))
            {
                return Err(syntax("default values for attributes are not supported"));
            } else {
                quoted(rest).map_or(&rest[1..], |(_, after)| after)
            };
        }
        Ok(())
    }

    /// Appends `text` with its references replaced. `input` is the number of bytes read so far.
    pub(super) fn expand(&mut self, out: &mut String, text: &str, input: u64) -> Result<(), Error> {
        let allowed = limits::ENTITY_BYTES + limits::ENTITY_RATIO * input;
        let mut pending = vec![text];
        while let Some(text) = pending.pop() {
            let Some((before, rest)) = text.split_once('&') else {
                out.push_str(text);
                continue;
            };
            out.push_str(before);
            let (name, after) =
                rest.split_once(';').ok_or_else(|| syntax("an '&' must be written as '&amp;'"))?;
            pending.push(after);
            if let Some(c) = character(name) {
                out.push(c);
                continue;
            }
            let value = match self.values.get(name) {
                Some(Some(value)) if value.contains('<') => {
                    return Err(syntax(format!(
                        "the entity &{name}; holds markup, which is not supported"
                    )));
                }
                Some(Some(value)) => value,
                Some(None) => {
                    return Err(syntax(format!(
                        "the entity &{name}; is external, and nothing is ever fetched"
                    )));
                }
                None => return Err(syntax(format!("the entity &{name}; is not declared"))),
            };
            self.expanded += value.len() as u64 + 1;
            if self.expanded > allowed {
                let (fixed, ratio) = (limits::ENTITY_BYTES >> 20, limits::ENTITY_RATIO);
                let message = format!(
                    "entities expand beyond the limit of {fixed} MiB plus {ratio} times the input"
                );
                return Err(Error::new(ErrorKind::Limit, message));
            }
            if pending.len() > limits::ENTITY_DEPTH {
                return Err(Error::too_deep("entities", limits::ENTITY_DEPTH));
            }
            pending.push(value);
        }
        Ok(())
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
fn character(name: &str) -> Option<char> {
    let code = match name {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ => name.strip_prefix('#')?,
    };
    let code =
        code.strip_prefix('x').map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16));
    char::from_u32(code.ok()?).filter(|&c| c != '\0')
}
