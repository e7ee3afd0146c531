//! Reading and writing with documents as strings.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Mutex};

use oxrdf::dataset::CanonicalizationAlgorithm;
use oxrdf::{Dataset, GraphName, Quad, Term};
use thence_loader::{
    Batch, Compression, Error, ErrorKind, Format, Job, Loaded, Part, ReadOptions, Share, Source,
    Syntax, Writer, spelling,
};

pub(crate) const BASE: &str = "http://example.org/base/";
pub(crate) const COMPRESSIONS: [(Compression, &str); 4] = [
    (Compression::Gzip, "gz"),
    (Compression::Bzip2, "bz2"),
    (Compression::Zstd, "zst"),
    (Compression::Xz, "xz"),
];

/// The spellings of a triple and of its graph.
pub(crate) type Statement = ([String; 3], Option<String>);

/// One way to read.
#[derive(Clone, Debug)]
pub(crate) struct Reading {
    pub(crate) options: ReadOptions,
    pub(crate) skips: bool,
    pub(crate) threads: usize,
    pub(crate) piece_bytes: usize,
    pub(crate) share: Option<Share>,
    pub(crate) scans: bool,
}

/// What was read.
#[derive(Debug)]
pub(crate) struct Read {
    /// Sorted, with repeats.
    pub(crate) statements: Vec<Statement>,
    /// The line and the text of each statement that was skipped.
    pub(crate) rejected: Vec<(Option<u64>, Vec<u8>)>,
    pub(crate) loaded: Loaded,
}

pub(crate) fn strict() -> Reading {
    let options = ReadOptions::new().base(BASE);
    Reading {
        options,
        skips: false,
        threads: 1,
        piece_bytes: Job::PIECE_BYTES,
        share: None,
        scans: true,
    }
}

pub(crate) fn skipping() -> Reading {
    Reading { skips: true, ..strict() }
}

pub(crate) fn lenient() -> Reading {
    strict().with(|options| options.lenient(true))
}

impl Reading {
    pub(crate) fn with(self, change: impl FnOnce(ReadOptions) -> ReadOptions) -> Self {
        Self { options: change(self.options), ..self }
    }

    pub(crate) fn format(self, format: Format) -> Self {
        self.with(|options| options.format(format))
    }

    /// This reading, with the borders of pieces in many places, on one thread and on three.
    pub(crate) fn cuts(&self, rng: &mut fastrand::Rng) -> impl Iterator<Item = Self> {
        [(1, Job::PIECE_BYTES), (1, 1), (1, rng.usize(2..40)), (3, rng.usize(1..200))]
            .map(|(threads, piece_bytes)| Self { threads, piece_bytes, ..self.clone() })
            .into_iter()
    }

    /// Reads a document with this name, keeping its blank node labels.
    pub(crate) fn bytes(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<Read, Error> {
        self.source(Source::reader(name, bytes.as_ref()).with_own_blank_labels())
    }

    /// The statements of a good document, as sorted lines of N-Quads without their dots.
    #[track_caller]
    pub(crate) fn lines(&self, name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
        match self.bytes(name, bytes) {
            Ok(read) => read.lines(),
            Err(error) => panic!("{error}"),
        }
    }

    /// Checks that a document is refused with an error of this kind, whose display has `words`.
    #[track_caller]
    pub(crate) fn refuses(
        &self,
        name: &str,
        bytes: impl AsRef<[u8]>,
        kind: ErrorKind,
        words: &str,
    ) {
        let error = match self.bytes(name, bytes) {
            Ok(read) => panic!("{name} was read as {:?}", read.lines()),
            Err(error) => error,
        };
        assert!(error.to_string().contains(words), "no '{words}' in: {error}");
        assert!(error.to_string().starts_with(name), "{error}");
        assert_eq!(error.kind, kind, "{error}");
    }

    pub(crate) fn source(&self, source: Source<'_>) -> Result<Read, Error> {
        let (statements, rejected) = (Mutex::new(Vec::new()), Arc::new(Mutex::new(Vec::new())));
        let mut options = self.options.clone();
        if self.skips {
            let rejected = Arc::clone(&rejected);
            options = options.skip_invalid(move |statement| {
                rejected.lock().unwrap().push((statement.line(), statement.text().to_vec()));
                Ok(())
            });
        }
        let sink = |batch: &Batch| {
            let spell = |number| batch.spelling(number).to_owned();
            let spelled =
                batch.quads().map(|(triple, graph)| (triple.map(spell), graph.map(spell)));
            statements.lock().unwrap().extend(spelled);
            Ok(())
        };
        let Self { threads, piece_bytes, share, scans, .. } = *self;
        let job = Job { options: &options, threads, piece_bytes, share, scans, sink: &sink };
        let loaded = thence_loader::read(source, job)?;
        let mut statements = statements.into_inner().unwrap();
        statements.sort();
        let rejected = rejected.lock().unwrap().clone();
        assert_eq!(loaded.statements, statements.len() as u64);
        assert_eq!(loaded.skipped, rejected.len() as u64);
        Ok(Read { statements, rejected, loaded })
    }
}

impl Read {
    pub(crate) fn lines(&self) -> Vec<String> {
        let line = |(triple, graph): &Statement| {
            triple.iter().chain(graph).map(String::as_str).collect::<Vec<_>>().join(" ")
        };
        self.statements.iter().map(line).collect()
    }

    pub(crate) fn rejected_texts(&self) -> Vec<String> {
        self.rejected.iter().map(|(_, text)| String::from_utf8_lossy(text).into_owned()).collect()
    }
}

pub(crate) fn write(
    statements: &[Statement],
    format: Format,
    compression: Option<Compression>,
    prefixes: &[(&str, &str)],
) -> Result<Vec<u8>, Error> {
    write_parts(&[statements], format, compression, prefixes, 1)
}

pub(crate) fn write_parts(
    parts: &[&[Statement]],
    format: Format,
    compression: Option<Compression>,
    prefixes: &[(&str, &str)],
    threads: usize,
) -> Result<Vec<u8>, Error> {
    let prefixes: BTreeMap<_, _> =
        prefixes.iter().map(|&(name, iri)| (name.to_owned(), iri.to_owned())).collect();
    let (mut bytes, syntax) = (Vec::new(), Syntax::new(format, &prefixes));
    let (mut writer, mut part) =
        (Writer::new(&mut bytes, &syntax, compression, threads)?, Part::new(&syntax));
    for statements in parts {
        for (triple, graph) in *statements {
            part.push(triple.each_ref().map(String::as_str), graph.as_deref())?;
        }
        writer.append(&mut part)?;
    }
    writer.finish()?;
    Ok(bytes)
}

/// As the compression's own library writes it.
pub(crate) fn compress(bytes: impl AsRef<[u8]>, compression: Compression) -> Vec<u8> {
    let (bytes, mut packed) = (bytes.as_ref(), Vec::new());
    let mut encoder: Box<dyn io::Read> = match compression {
        Compression::Gzip => Box::new(flate2::read::GzEncoder::new(bytes, Default::default())),
        Compression::Bzip2 => {
            Box::new(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()))
        }
        Compression::Xz => Box::new(liblzma::read::XzEncoder::new(bytes, 1)),
        _ => Box::new(zstd::stream::read::Encoder::new(bytes, 1).unwrap()),
    };
    io::copy(&mut encoder, &mut packed).unwrap();
    packed
}

/// A quad as oxrdf spells it.
pub(crate) fn spell(quad: &Quad) -> Statement {
    let graph = (!quad.graph_name.is_default_graph()).then(|| quad.graph_name.to_string());
    ([quad.subject.to_string(), quad.predicate.to_string(), quad.object.to_string()], graph)
}

pub(crate) fn quad((triple, graph): &Statement) -> Quad {
    let graph = match graph.as_deref().map(spelling::parse) {
        None => GraphName::DefaultGraph,
        Some(Term::NamedNode(iri)) => iri.into(),
        Some(Term::BlankNode(node)) => node.into(),
        Some(other) => panic!("{other} names a graph"),
    };
    spelling::parse_triple(triple.each_ref().map(String::as_str)).in_graph(graph)
}

/// Sorted lines that are the same for isomorphic datasets.
pub(crate) fn canonical(statements: &[Statement]) -> Vec<String> {
    let mut dataset: Dataset = statements.iter().map(quad).collect();
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    let mut lines: Vec<_> = dataset.iter().map(|quad| quad.to_string()).collect();
    lines.sort();
    lines
}

/// An RDF/XML document with the prefix `e:` for `http://e/`.
pub(crate) fn rdf_xml(body: &str) -> String {
    let rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    format!("<rdf:RDF xmlns:rdf=\"{rdf}\" xmlns:e=\"http://e/\">{body}</rdf:RDF>")
}
