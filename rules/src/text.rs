//! The profiles' rules as N3, and the means to tie code to one of them.

/// What RDF entailment has.
pub const RDF: &str = include_str!("../profiles/rdf.n3");
/// What every profile from `core` up has.
pub const CORE: &str = include_str!("../profiles/core.n3");
/// What RDFS entailment adds.
pub const RDFS: &str = include_str!("../profiles/rdfs.n3");
pub(crate) const RDFS_EXT: &str = include_str!("../profiles/rdfs-ext.n3");
pub(crate) const RDFS_PLUS: &str = include_str!("../profiles/rdfs-plus.n3");

/// Stands beside code that runs a rule of the profiles, and fails the build unless that file has it so.
///
/// ```
/// thence_rules::quote!(rdfs2 in CORE: "{ ?p rdfs:domain ?c . ?x ?p ?y } => { ?x a ?c }");
/// ```
///
/// ```compile_fail,E0080
/// thence_rules::quote!(rdfs2 in CORE: "{ ?p rdfs:domain ?c . ?x ?p ?y } => { ?y a ?c }");
/// ```
#[macro_export]
macro_rules! quote {
    ($name:ident in $file:ident: $text:literal) => {
        const _: () = assert!(
            $crate::text::is_quote(
                $crate::text::$file,
                concat!("# ", stringify!($name)),
                concat!($text, " .")
            ),
            concat!("the profiles' ", stringify!($name), " is not the rule that this code runs"),
        );
    };
}

/// Whether `comment` names exactly one rule of the profiles, which is `statement` in `file`.
pub const fn is_quote(file: &str, comment: &str, statement: &str) -> bool {
    let (mut files, mut named): (&[&str], _) = (&[RDF, CORE, RDFS, RDFS_EXT, RDFS_PLUS], 0);
    while let [first, others @ ..] = files {
        (named, files) = (named + count(first, comment, ""), others);
    }
    named == 1 && count(file, comment, statement) == 1
}

/// How many rules of `file` have this comment, and start so.
const fn count(file: &str, comment: &str, start: &str) -> usize {
    let (mut text, mut count) = (file.as_bytes(), 0);
    while let [_, rest @ ..] = text {
        if let Some([b'\n' | b'\r' | b':', next @ ..]) = after(text, comment.as_bytes()) {
            count += after(next.trim_ascii_start(), start.as_bytes()).is_some() as usize;
        }
        text = rest;
    }
    count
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
