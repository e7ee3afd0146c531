//! Checks the contexts that the user supplies, and takes them apart.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{outline::node_ends, shape::Shape};
use crate::{Error, ErrorKind};

/// The bytes of stack that the contexts may take, if each is one.
pub(super) fn stack(contexts: &BTreeMap<String, Arc<[u8]>>) -> Result<usize, Error> {
    let of_one = |(url, text): (&String, &Arc<[u8]>)| {
        let in_context =
            |kind, cause: &str| Error::new(kind, format!("in the context for <{url}>: {cause}"));
        let shape = Shape::of(text, &|error, _| error)
            .map_err(|error| in_context(error.kind, &error.message))?;
        if !shape.has_context {
            return Err(in_context(
                ErrorKind::Syntax,
                "it must be an object with the key @context",
            ));
        }
        Ok(shape.stack())
    };
    contexts.iter().map(of_one).sum()
}

/// Each definition as an object, if `text` is one map of them and nothing else.
pub(super) fn definitions(text: &[u8]) -> Option<Vec<Vec<u8>>> {
    let tokens = ["{", "\"@context\"", ":", "{"].map(str::as_bytes);
    let map = tokens.iter().try_fold(text, |rest, it| rest.trim_ascii_start().strip_prefix(*it))?;
    let (mut objects, mut start) = (Vec::new(), 0);
    for (end, is_last) in node_ends(map) {
        objects.push([b"{", &map[start..end - 1], b"}"].concat());
        if is_last {
            return (map[end..].trim_ascii() == b"}").then_some(objects);
        }
        start = end;
    }
    None
}
