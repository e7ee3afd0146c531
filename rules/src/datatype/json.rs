//! `rdf:JSON`: objects are unordered, and numbers are doubles.

use json_event_parser::{JsonEvent, SliceJsonParser};

/// An array or object that is being read: the key that it is under, and its members so far.
struct Open {
    key: String,
    members: Vec<(String, String)>,
}

/// A text that is the same for just those documents with the same value. `None` if `lexical` is
/// not JSON, or repeats a key, which I-JSON forbids.
pub(super) fn canonical(lexical: &str) -> Option<String> {
    if lexical.starts_with('\u{FEFF}') {
        return None;
    }
    let mut parser = SliceJsonParser::new(lexical.as_bytes());
    let (mut open, mut key, mut whole) = (Vec::<Open>::new(), String::new(), None);
    loop {
        let value = match parser.parse_next().ok()? {
            JsonEvent::Eof => return whole,
            JsonEvent::ObjectKey(name) => {
                key = format!("{name:?}:");
                continue;
            }
            JsonEvent::StartArray | JsonEvent::StartObject => {
                open.push(Open { key: std::mem::take(&mut key), members: Vec::new() });
                continue;
            }
            end @ (JsonEvent::EndArray | JsonEvent::EndObject) => {
                let Open { key: outer, mut members } = open.pop()?;
                key = outer;
                let is_object = end == JsonEvent::EndObject;
                if is_object {
                    members.sort_unstable();
                    members.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(())?;
                }
                let inner: String =
                    members.iter().flat_map(|(key, value)| [key, value, ","]).collect();
                if is_object { format!("{{{inner}}}") } else { format!("[{inner}]") }
            }
            JsonEvent::String(text) => format!("{text:?}"),
            JsonEvent::Number(number) => format!("{:?}", number.parse::<f64>().ok()?),
            JsonEvent::Boolean(truth) => truth.to_string(),
            JsonEvent::Null => "null".to_owned(),
        };
        match open.last_mut() {
            Some(parent) => parent.members.push((std::mem::take(&mut key), value)),
            None => whole = Some(value),
        }
    }
}
