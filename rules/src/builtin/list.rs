//! The `list:` built-ins.

use super::definition::{ANY, BuiltIn, Meaning};
use super::fold::Fold;

pub(super) static ALL: &[BuiltIn] = &[
    BuiltIn::of_list("list:first", ANY, Meaning::Term(|it| it.first().cloned())),
    BuiltIn::of_list("list:last", ANY, Meaning::Term(|it| it.last().cloned())),
    BuiltIn::of_list("list:length", ANY, Meaning::Fold(Fold::Count)),
    BuiltIn::of_list("list:member", ANY, Meaning::Members),
];
