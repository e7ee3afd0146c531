//! The programs that are compared.

use std::fmt;

use clap::ValueEnum;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Tool {
    Thence,
    Copy,
    Nemo,
    Jena,
    Souffle,
    Sparq,
    Ascent,
    Sophia,
    Owlrl,
    Reasonable,
    Eye,
}

impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Thence => "thence",
            Self::Copy => "file copy",
            Self::Nemo => "Nemo",
            Self::Jena => "Jena",
            Self::Souffle => "Souffle",
            Self::Sparq => "sparq",
            Self::Ascent => "Ascent",
            Self::Sophia => "Sophia",
            Self::Owlrl => "owlrl",
            Self::Reasonable => "reasonable",
            Self::Eye => "EYE",
        })
    }
}
