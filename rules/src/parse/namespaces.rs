//! Which predicates are built-ins, of any reasoner.

use oxrdf::NamedNode;

/// The namespaces of built-ins, and their usual prefixes.
const BUILT_INS: [(&str, &str); 17] = [
    ("http://www.w3.org/2000/10/swap/log#", "log"),
    ("http://www.w3.org/2000/10/swap/math#", "math"),
    ("http://www.w3.org/2000/10/swap/string#", "string"),
    ("http://www.w3.org/2000/10/swap/list#", "list"),
    ("http://www.w3.org/2000/10/swap/time#", "time"),
    ("http://www.w3.org/2000/10/swap/crypto#", "crypto"),
    ("http://www.w3.org/2000/10/swap/os#", "os"),
    ("http://www.w3.org/2000/10/swap/graph#", "graph"),
    ("http://www.w3.org/2000/10/swap/set#", "set"),
    ("http://www.w3.org/2000/10/swap/db#", "db"),
    ("http://www.w3.org/2000/10/swap/sparqlCwm#", "sparql"),
    ("http://www.w3.org/2000/10/swap/xml#", "xml"),
    ("http://www.w3.org/2007/rif-builtin-action#", "act"),
    ("http://www.w3.org/2007/rif-builtin-function#", "func"),
    ("http://www.w3.org/2007/rif-builtin-predicate#", "pred"),
    ("http://eulersharp.sourceforge.net/2003/03swap/log-rules#", "e"),
    ("http://eulersharp.sourceforge.net/2003/03swap/prolog#", "prolog"),
];

/// The prefixed name of a built-in.
pub(super) fn built_in(iri: &NamedNode) -> Option<String> {
    BUILT_INS.iter().find_map(|(namespace, prefix)| {
        Some(format!("{prefix}:{}", iri.as_str().strip_prefix(namespace)?))
    })
}

pub(super) fn unsupported(built_in: &str) -> String {
    let reason = match built_in {
        "log:semantics" | "log:semanticsOrError" | "log:content" => ": rules read no documents",
        "time:localTime" | "time:gmTime" => ": rules do not read the clock",
        _ => "",
    };
    format!("the built-in {built_in} is not supported{reason}")
}
