//! `rdf:XMLLiteral`: well-balanced XML content, compared as DOM fragments are.

use std::fmt::Write as _;

use roxmltree::{Document, Node, NodeType};

/// roxmltree recurses once for each level of nesting.
const STACK_PER_LEVEL: usize = 4 << 10;

/// A deeper fragment is not parsed. It counts as well-typed, and as equal only to itself.
const DEEPEST: usize = 1 << 18;

/// A text that is the same for just those fragments with the same nodes. `None` if `lexical` is
/// not well-formed content, or uses a prefix that it does not declare.
pub(super) fn canonical(lexical: &str) -> Option<String> {
    let depth = depth_bound(lexical);
    if depth > DEEPEST {
        return Some(lexical.to_owned());
    }
    let wrapped = format!("<fragment>{lexical}</fragment>");
    let stack = (depth + 16) * STACK_PER_LEVEL;
    let document = stacker::maybe_grow(stack, stack, || Document::parse(&wrapped)).ok()?;
    let mut text = String::new();
    for node in document.root_element().descendants() {
        let _ = match node.node_type() {
            NodeType::Element => {
                write!(text, "{} {}", element(node, &wrapped), node.children().count())
            }
            kind => write!(text, "{kind:?} {:?} {:?}", node.text(), node.pi()),
        };
    }
    Some(text)
}

/// The depth that a parser reaches in `rest`, or more if that is not well-formed.
fn depth_bound(mut rest: &str) -> usize {
    const OPAQUE: [(&str, &str); 3] = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
    let (mut depth, mut deepest) = (0_usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        rest = tag;
        if let Some((open, close)) = OPAQUE.iter().find(|(open, _)| tag.starts_with(open)) {
            rest = tag[open.len()..].split_once(close).map_or("", |(_, after)| after);
        } else if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !closes_itself(tag) {
            depth += 1;
            deepest = deepest.max(depth);
        }
    }
    deepest
}

/// Whether the tag that `text` continues ends in `/>`.
fn closes_itself(text: &str) -> bool {
    let mut quote = None;
    for (at, byte) in text.bytes().enumerate().take_while(|&(_, byte)| byte != b'<') {
        match (quote, byte) {
            (None, b'>') => return text[..at].ends_with('/'),
            (None, b'"' | b'\'') => quote = Some(byte),
            _ => quote = quote.filter(|&open| open != byte),
        }
    }
    false
}

/// The qualified name, the namespaces in scope, and the attributes in no particular order.
fn element(node: Node<'_, '_>, source: &str) -> String {
    let name = source[node.range()].split([' ', '\t', '\n', '\r', '/', '>']).next();
    let mut namespaces: Vec<_> =
        node.namespaces().map(|namespace| (namespace.name(), namespace.uri())).collect();
    let mut attributes: Vec<_> = node
        .attributes()
        .map(|attribute| (attribute.namespace(), attribute.name(), attribute.value()))
        .collect();
    namespaces.sort_unstable();
    attributes.sort_unstable();
    format!("{name:?} {namespaces:?} {attributes:?}")
}
