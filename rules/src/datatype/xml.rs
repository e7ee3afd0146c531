//! `rdf:XMLLiteral`: well-balanced XML content, compared as DOM fragments are.

use std::fmt::Write as _;

use roxmltree::{Document, Node, NodeType};

/// roxmltree recurses once for each level of nesting, of which there are fewer than tags.
const STACK_PER_TAG: usize = 4 << 10;

/// A text that is the same for just those fragments with the same nodes. `None` if `lexical` is
/// not well-formed content, or uses a prefix that it does not declare.
pub(super) fn canonical(lexical: &str) -> Option<String> {
    let wrapped = format!("<fragment>{lexical}</fragment>");
    let stack = (depth_bound(lexical) + 16) * STACK_PER_TAG;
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

/// No less than the depth of `lexical`. An end tag counts only if no comment or the like can hide it.
fn depth_bound(lexical: &str) -> usize {
    let is_plain = !lexical.contains("<!") && !lexical.contains("<?");
    let step = |(depth, deepest): (usize, usize), tag: &str| {
        let depth =
            if is_plain && tag.starts_with('/') { depth.saturating_sub(1) } else { depth + 1 };
        (depth, deepest.max(depth))
    };
    lexical.split('<').fold((0, 0), step).1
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
