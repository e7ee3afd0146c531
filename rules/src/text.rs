//! The profiles' rules as N3, and the means to tie code to one of them.

pub(crate) const RDF: &str = include_str!("../profiles/rdf.n3");
pub(crate) const CORE: &str = include_str!("../profiles/core.n3");
pub(crate) const RDFS: &str = include_str!("../profiles/rdfs.n3");
pub(crate) const RDFS_EXT: &str = include_str!("../profiles/rdfs-ext.n3");
pub(crate) const RDFS_PLUS: &str = include_str!("../profiles/rdfs-plus.n3");

/// Stands beside code that runs a rule of the profiles, and fails the build unless the rule reads so.
///
/// ```
/// thence_rules::quote!(rdfs2: "{ ?p rdfs:domain ?c . ?x ?p ?y } => { ?x a ?c }");
/// ```
///
/// ```compile_fail,E0080
/// thence_rules::quote!(rdfs2: "{ ?p rdfs:domain ?c . ?x ?p ?y } => { ?y a ?c }");
/// ```
#[macro_export]
macro_rules! quote {
    ($name:ident: $text:literal) => {
        const _: () = assert!(
            $crate::is_quote(concat!("# ", stringify!($name)), concat!($text, " .")),
            concat!("the profiles' ", stringify!($name), " is not the rule that this code runs"),
        );
    };
}

/// Whether `comment` names exactly one rule of the profiles, and `statement` is the next line.
pub const fn is_quote(comment: &str, statement: &str) -> bool {
    let (mut files, mut named, mut same): (&[&str], _, _) =
        (&[RDF, CORE, RDFS, RDFS_EXT, RDFS_PLUS], 0, 0);
    while let [file, others @ ..] = files {
        let mut text = file.as_bytes();
        while let [_, rest @ ..] = text {
            if let Some([b'\n' | b'\r' | b':', next @ ..]) = after(text, comment.as_bytes()) {
                named += 1;
                same += after(next.trim_ascii_start(), statement.as_bytes()).is_some() as usize;
            }
            text = rest;
        }
        files = others;
    }
    named == 1 && same == 1
}

/// `strip_prefix`, which is not `const`.
const fn after<'a>(text: &'a [u8], prefix: &[u8]) -> Option<&'a [u8]> {
    let (mut text, mut prefix) = (text, prefix);
    while let ([a, text_rest @ ..], [b, prefix_rest @ ..]) = (text, prefix)
        && *a == *b
    {
        (text, prefix) = (text_rest, prefix_rest);
    }
    if prefix.is_empty() { Some(text) } else { None }
}
