//! A JSON value as one flat list of events, which can be walked in any order.

use json_event_parser::{JsonEvent, SliceJsonParser};

use crate::read::builder::DEPTH;
use crate::search::find;

/// Each event, with how many events the value has that it starts.
pub(super) type Tape<'t> = Vec<(JsonEvent<'t>, usize)>;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Json<'a, 't>(pub(super) &'a [(JsonEvent<'t>, usize)]);

/// The value that `text` is, if it is JSON and not too deep. `tape` is only memory.
pub(super) fn parse<'a, 't>(text: &'t [u8], tape: &'a mut Tape<'t>) -> Option<Json<'a, 't>> {
    let (mut parser, mut open, mut depth) = (SliceJsonParser::new(text), [0; DEPTH], 0);
    tape.clear();
    loop {
        match parser.parse_next().ok()? {
            JsonEvent::Eof => return (!tape.is_empty()).then_some(Json(tape)),
            JsonEvent::EndArray | JsonEvent::EndObject => {
                depth -= 1;
                tape[open[depth]].1 = tape.len() - open[depth];
            }
            event => {
                if matches!(event, JsonEvent::StartArray | JsonEvent::StartObject) {
                    *open.get_mut(depth)? = tape.len();
                    depth += 1;
                }
                tape.push((event, 1));
            }
        }
    }
}

impl<'a, 't> Json<'a, 't> {
    /// The event that starts it.
    #[inline]
    pub(super) fn event(self) -> &'a JsonEvent<'t> {
        &self.0[0].0
    }

    #[inline]
    pub(super) fn as_str(self) -> Option<&'a str> {
        match self.event() {
            JsonEvent::String(text) | JsonEvent::ObjectKey(text) => Some(text),
            _ => None,
        }
    }

    /// The items of an array. Any other value is its only item.
    #[inline]
    pub(super) fn items(self) -> impl Iterator<Item = Self> + Clone {
        Self::split(if matches!(self.event(), JsonEvent::StartArray) {
            &self.0[1..]
        } else {
            self.0
        })
    }

    /// The keys and values, if it is an object.
    #[inline]
    pub(super) fn members(self) -> Option<impl Iterator<Item = (&'a str, Self)> + Clone> {
        let mut all =
            matches!(self.event(), JsonEvent::StartObject).then(|| Self::split(&self.0[1..]))?;
        Some(std::iter::from_fn(move || Some((all.next()?.as_str()?, all.next()?))))
    }

    #[inline]
    fn split(mut events: &'a [(JsonEvent<'t>, usize)]) -> impl Iterator<Item = Self> + Clone {
        std::iter::from_fn(move || events.split_off(..events.first()?.1).map(Self))
    }
}

/// The length of the string that `text` starts with, if it ends within `text`.
#[inline]
pub(super) fn string_length(text: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += find(text.get(at..)?, *b"\"\\")? + 1;
        if text[at - 1] == b'"' {
            return Some(at);
        }
        at += 1;
    }
}
