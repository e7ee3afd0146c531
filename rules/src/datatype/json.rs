//! `rdf:JSON`: objects are unordered, and numbers are doubles.

use json_event_parser::{JsonEvent, LowLevelJsonParser};

/// A value in a document. Nodes refer to each other by number, so nothing recurses.
#[derive(Default)]
struct Node {
    /// Empty outside an object.
    key: String,
    /// A scalar, or the bracket that opens an array or object.
    text: String,
    members: Vec<usize>,
}

/// A text that is the same for just those documents with the same value. `None` if `lexical` is
/// not JSON, or has what I-JSON forbids: a repeated key or a noncharacter.
pub(super) fn canonical(lexical: &str) -> Option<String> {
    let mut nodes = parse(lexical)?;
    let (mut whole, mut pending) = (String::new(), vec![0]);
    while let Some(number) = pending.pop() {
        let Node { key, text, mut members } = std::mem::take(nodes.get_mut(number)?);
        if text == "{" {
            members.sort_unstable_by_key(|&member| &nodes[member].key);
            members.windows(2).all(|pair| nodes[pair[0]].key != nodes[pair[1]].key).then_some(())?;
        }
        whole.extend([&key, &text, " ", &members.len().to_string(), " "]);
        pending.extend(members);
    }
    Some(whole)
}

/// The nodes of a document. Its root is the first.
fn parse(lexical: &str) -> Option<Vec<Node>> {
    // The parser would pass over a byte-order mark.
    let mut rest = Some(lexical).filter(|text| !text.starts_with('\u{FEFF}'))?.as_bytes();
    let mut parser = LowLevelJsonParser::new().with_max_stack_size(usize::MAX);
    let (mut nodes, mut open, mut key) = (Vec::<Node>::new(), Vec::<usize>::new(), String::new());
    loop {
        let step = parser.parse_next(rest, true);
        rest = &rest[step.consumed_bytes..];
        let event = step.event?.ok()?;
        let text = match &event {
            JsonEvent::Eof => return Some(nodes),
            JsonEvent::ObjectKey(name) => {
                key = quote(name)?;
                continue;
            }
            JsonEvent::EndArray | JsonEvent::EndObject => {
                open.pop();
                continue;
            }
            JsonEvent::StartArray => "[".to_owned(),
            JsonEvent::StartObject => "{".to_owned(),
            JsonEvent::String(text) => quote(text)?,
            JsonEvent::Number(number) => format!("{:?}", number.parse::<f64>().ok()?),
            JsonEvent::Boolean(truth) => truth.to_string(),
            JsonEvent::Null => "null".to_owned(),
        };
        let number = nodes.len();
        nodes.push(Node { key: std::mem::take(&mut key), text, members: Vec::new() });
        if let Some(&parent) = open.last() {
            nodes[parent].members.push(number);
        }
        if matches!(event, JsonEvent::StartArray | JsonEvent::StartObject) {
            open.push(number);
        }
    }
}

fn quote(text: &str) -> Option<String> {
    let is_noncharacter =
        |c| matches!(c, '\u{FDD0}'..='\u{FDEF}') || u32::from(c) & 0xFFFE == 0xFFFE;
    (!text.contains(is_noncharacter)).then(|| format!("{text:?}"))
}
