//! A first pass over a JSON document, for what oxjsonld would report without a position or not
//! survive.

use json_event_parser::{JsonEvent, JsonSyntaxError, SliceJsonParser};

use crate::error::NOT_UTF8;
use crate::{Error, ErrorKind, limits};

/// The stack that oxjsonld may use for each level of nesting, even unoptimised.
const STACK_PER_LEVEL: usize = 64 << 10;

/// The same for each key of a context, since every term may be defined by the next.
const STACK_PER_KEY: usize = 16 << 10;

/// Places an error at an offset in a text.
pub(super) type Placer<'a> = &'a dyn Fn(Error, usize) -> Error;

#[derive(Default)]
pub(super) struct Shape {
    depth: usize,
    /// The keys in the largest context.
    context_keys: usize,
    /// Whether the document is an object with the key `@context`.
    pub(super) has_context: bool,
}

impl Shape {
    /// Checks that `text` is JSON within the limits.
    pub(super) fn of(text: &[u8], at: Placer<'_>) -> Result<Self, Error> {
        let syntax = |message: &str, offset| at(Error::new(ErrorKind::Syntax, message), offset);
        let misread = |error: JsonSyntaxError, has_ended: bool| {
            let surplus = "text follows the end of the JSON document; each document needs a line or a file of its own";
            let offset = error.location().start.offset as usize;
            let message = match offset < text.trim_ascii_end().len() {
                _ if has_ended => surplus,
                true => error.message(),
                false => "the JSON ends inside an array or an object; is it truncated?",
            };
            syntax(message, offset)
        };
        str::from_utf8(text).map_err(|error| syntax(NOT_UTF8, error.valid_up_to()))?;
        let (mut parser, mut shape) = (SliceJsonParser::new(text), Self::default());
        // The depth of the key of the context that is open, and the keys in it so far.
        let (mut depth, mut context, mut keys) = (0, None, 0);
        loop {
            let has_ended = depth == 0 && shape.depth > 0;
            match parser.parse_next().map_err(|error| misread(error, has_ended))? {
                JsonEvent::Eof => return Ok(shape),
                JsonEvent::ObjectKey(key) if context.is_none() && key == "@context" => {
                    (context, keys) = (Some(depth), 0);
                    shape.has_context |= depth == 1;
                    continue;
                }
                JsonEvent::ObjectKey(_) => keys += usize::from(context.is_some()),
                JsonEvent::StartArray | JsonEvent::StartObject => depth += 1,
                JsonEvent::EndArray | JsonEvent::EndObject => depth -= 1,
                _ => {}
            }
            context = context.filter(|&outer| depth > outer);
            shape.depth = shape.depth.max(depth);
            shape.context_keys = shape.context_keys.max(keys);
            if depth > limits::DOCUMENT_DEPTH {
                return Err(Error::too_deep("arrays and objects", limits::DOCUMENT_DEPTH));
            }
            if keys > limits::CONTEXT_KEYS {
                let limit = limits::CONTEXT_KEYS;
                let message = format!("a context has more than the limit of {limit} keys");
                return Err(Error::new(ErrorKind::Limit, message));
            }
        }
    }

    /// The bytes of stack that expanding the document may take.
    pub(super) fn stack(&self) -> usize {
        (self.depth + 64) * STACK_PER_LEVEL + self.context_keys * STACK_PER_KEY
    }
}
