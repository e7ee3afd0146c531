//! The RDF syntaxes, by name and by extension.

use std::fmt;
use std::path::Path;

use crate::Compression;

/// An RDF syntax.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// N-Triples.
    NTriples,
    /// N-Quads.
    NQuads,
    /// Turtle.
    Turtle,
    /// TriG.
    TriG,
    /// Notation3 without formulas or variables. It is written as Turtle.
    N3,
    /// RDF/XML.
    RdfXml,
    /// JSON-LD.
    JsonLd,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::NTriples,
        Self::NQuads,
        Self::Turtle,
        Self::TriG,
        Self::N3,
        Self::RdfXml,
        Self::JsonLd,
    ];

    /// The name in lower case without punctuation, such as `ntriples`.
    pub fn name(self) -> &'static str {
        match self {
            Self::NTriples => "ntriples",
            Self::NQuads => "nquads",
            Self::Turtle => "turtle",
            Self::TriG => "trig",
            Self::N3 => "n3",
            Self::RdfXml => "rdfxml",
            Self::JsonLd => "jsonld",
        }
    }

    /// The format with this name or file extension, ignoring letter case, `-` and `/`.
    pub fn from_name(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().replace(['-', '/'], "").as_str() {
            "nt" => Some(Self::NTriples),
            "nq" => Some(Self::NQuads),
            "ttl" => Some(Self::Turtle),
            "rdf" | "rdfs" | "owl" | "xml" => Some(Self::RdfXml),
            "json" => Some(Self::JsonLd),
            name => Self::ALL.iter().copied().find(|format| format.name() == name),
        }
    }

    /// The format that a file's extension suggests, looking past that of a compression.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_name(&extension(path.as_ref())?)
    }

    /// Whether the format can hold named graphs.
    pub fn has_graphs(self) -> bool {
        matches!(self, Self::NQuads | Self::TriG | Self::JsonLd)
    }
}

/// The extension of `path` in lower case, looking past that of a compression.
pub(crate) fn extension(path: &Path) -> Option<String> {
    let name = match Compression::from_path(path) {
        Some(_) => Path::new(path.file_stem()?),
        None => path,
    };
    Some(name.extension()?.to_str()?.to_ascii_lowercase())
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NTriples => "N-Triples",
            Self::NQuads => "N-Quads",
            Self::Turtle => "Turtle",
            Self::TriG => "TriG",
            Self::N3 => "N3",
            Self::RdfXml => "RDF/XML",
            Self::JsonLd => "JSON-LD",
        })
    }
}
