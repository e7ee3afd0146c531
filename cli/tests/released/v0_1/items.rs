//! Every public item of the library. This file only has to compile.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, BufRead, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::Duration;

// A program may depend on oxrdf 0.3 itself, so these are not the re-exported names.
use oxrdf_0_3::{
    NamedNode, NamedNodeRef, NamedOrBlankNodeRef, QuadRef, Term, TermRef, Triple, TripleRef,
    Variable,
};
use thence::{
    Answer, Builder, Clash, ClashKind, Cluster, Compression, Consistency, Datatypes, Delta,
    Entailment, Error, ErrorKind, Format, Loaded, Part, Profile, Proof, Query, RdfVersion,
    ReadOptions, Reason, Reasoner, Rejected, Rows, Source, Step, Transaction, WriteOptions,
    Written,
};

const _: fn(thence::oxrdf::Triple) -> Triple = |triple| triple;

functions! {
    Builder::profile[](it: Builder, profile: Profile) -> Builder;
    Builder::rdf_version[](it: Builder, version: RdfVersion) -> Builder;
    Builder::datatypes[](it: Builder, datatypes: Datatypes) -> Builder;
    Builder::threads[](it: Builder, threads: usize) -> Builder;
    Builder::rules[](it: Builder, name: impl Into<String>, n3: impl Into<String>) -> Builder;
    Builder::rules_path[](it: Builder, path: impl Into<PathBuf>) -> Builder;
    Builder::rules_base[](it: Builder, iri: impl Into<String>) -> Builder;
    Builder::profile_text[](it: &Builder) -> String;
    Builder::build[](it: Builder) -> Result<Reasoner, Error>;
    Datatypes::iter[](it: Datatypes) -> impl Iterator<Item = NamedNodeRef<'static>> + Send + Sync;
    Profile::name[](it: Profile) -> &'static str;
    Profile::from_name[](name: &str) -> Option<Profile>;

    Reasoner::builder[]() -> Builder;
    Reasoner::transaction[](it: &mut Reasoner) -> Transaction<'_>;
    Reasoner::contains['t](it: &Reasoner, triple: impl Into<TripleRef<'t>>) -> bool;
    Reasoner::is_asserted['t](it: &Reasoner, triple: impl Into<TripleRef<'t>>) -> bool;
    Reasoner::matching['a](it: &'a Reasoner, s: Option<NamedOrBlankNodeRef<'_>>, p: Option<NamedNodeRef<'_>>, o: Option<TermRef<'_>>)
        -> impl Iterator<Item = Triple> + Send + use<'a>;
    Reasoner::iter[](it: &Reasoner) -> impl Iterator<Item = Triple> + Send + '_;
    Reasoner::len[](it: &Reasoner) -> u64;
    Reasoner::is_empty[](it: &Reasoner) -> bool;
    Reasoner::asserted_len[](it: &Reasoner) -> u64;
    Reasoner::term_count[](it: &Reasoner) -> u64;
    Reasoner::threads[](it: &Reasoner) -> usize;
    Reasoner::write[](it: &Reasoner, sink: impl Write + Send, options: &WriteOptions) -> Result<Written, Error>;
    Reasoner::write_patch[](it: &Reasoner, sink: impl Write) -> Result<(), Error>;
    Reasoner::follow_patch[](it: &mut Reasoner, name: &str, input: impl BufRead, sink: impl Write, options: &ReadOptions)
        -> Result<(), Error>;
    Reasoner::check[](it: &mut Reasoner, limit: usize) -> Result<Consistency, Error>;
    Reasoner::entails['t](it: &mut Reasoner, conclusion: impl IntoIterator<Item = impl Into<TripleRef<'t>>>, timeout: Option<Duration>)
        -> Result<Entailment, Error>;
    Reasoner::explain['t](it: &Reasoner, triple: impl Into<TripleRef<'t>>) -> Option<Proof>;
    Reasoner::query['a](it: &'a Reasoner, query: &Query) -> Result<Answer<'a>, Error>;

    Transaction::insert['t](it: &mut Transaction<'_>, triple: impl Into<TripleRef<'t>>) -> ();
    Transaction::remove['t](it: &mut Transaction<'_>, triple: impl Into<TripleRef<'t>>) -> ();
    Transaction::insert_quad['t](it: &mut Transaction<'_>, quad: impl Into<QuadRef<'t>>) -> ();
    Transaction::remove_quad['t](it: &mut Transaction<'_>, quad: impl Into<QuadRef<'t>>) -> ();
    Transaction::load_path[](it: &mut Transaction<'_>, path: impl AsRef<Path>) -> Result<Loaded, Error>;
    Transaction::unload_path[](it: &mut Transaction<'_>, path: impl AsRef<Path>) -> Result<Loaded, Error>;
    Transaction::load[](it: &mut Transaction<'_>, source: Source<'_>, options: &ReadOptions) -> Result<Loaded, Error>;
    Transaction::unload[](it: &mut Transaction<'_>, source: Source<'_>, options: &ReadOptions) -> Result<Loaded, Error>;
    Transaction::commit[](it: Transaction<'_>) -> Result<Delta<'_>, Error>;

    Delta::added['a](it: &Delta<'a>) -> impl Iterator<Item = Triple> + Send + use<'a>;
    Delta::removed['a](it: &Delta<'a>) -> impl Iterator<Item = Triple> + Send + use<'a>;
    Delta::is_empty[](it: &Delta<'_>) -> bool;
    Delta::unmatched_removals[](it: &Delta<'_>) -> u64;
    Delta::reasoner['a](it: &Delta<'a>) -> &'a Reasoner;

    Consistency::is_consistent[](it: &Consistency) -> bool;
    Entailment::holds[](it: &Entailment) -> bool;
    Proof::steps[](it: &Proof) -> &[Step];
    Query::parse[](text: &str, base: Option<&str>) -> Result<Query, Error>;

    Error::kind[](it: &Error) -> ErrorKind;
    Error::file[](it: &Error) -> Option<&str>;
    Error::line[](it: &Error) -> Option<u64>;
    Error::column[](it: &Error) -> Option<u64>;

    Source::path['a](path: impl Into<PathBuf>) -> Source<'a>;
    Source::reader['a](name: impl Into<String>, reader: impl Read + Send + 'a) -> Source<'a>;
    Source::find[](path: impl AsRef<Path>) -> io::Result<Vec<PathBuf>>;
    Source::with_blank_scope[](it: Source<'_>, number: u64) -> Source<'_>;
    Source::with_own_blank_labels[](it: Source<'_>) -> Source<'_>;
    Format::name[](it: Format) -> &'static str;
    Format::from_name[](name: &str) -> Option<Format>;
    Format::from_path[](path: impl AsRef<Path>) -> Option<Format>;
    Format::has_graphs[](it: Format) -> bool;
    Compression::from_path[](path: impl AsRef<Path>) -> Option<Compression>;
    Rejected::text['a](it: &'a Rejected<'_>) -> &'a [u8];
    Rejected::line[](it: &Rejected<'_>) -> Option<u64>;

    ReadOptions::new[]() -> ReadOptions;
    ReadOptions::format[](it: ReadOptions, format: Format) -> ReadOptions;
    ReadOptions::base[](it: ReadOptions, iri: impl Into<String>) -> ReadOptions;
    ReadOptions::lenient[](it: ReadOptions, lenient: bool) -> ReadOptions;
    ReadOptions::context[](it: ReadOptions, url: impl Into<String>, json: impl Into<Vec<u8>>) -> ReadOptions;
    ReadOptions::skip_invalid[](it: ReadOptions, handler: impl Fn(&Rejected<'_>) -> io::Result<()> + Send + Sync + 'static) -> ReadOptions;
    ReadOptions::progress[](it: ReadOptions, bytes: Arc<AtomicU64>) -> ReadOptions;

    WriteOptions::new[]() -> WriteOptions;
    WriteOptions::format[](it: WriteOptions, format: Format) -> WriteOptions;
    WriteOptions::compression[](it: WriteOptions, compression: Compression) -> WriteOptions;
    WriteOptions::inferred_only[](it: WriteOptions, inferred_only: bool) -> WriteOptions;
    WriteOptions::sort[](it: WriteOptions, sort: bool) -> WriteOptions;
    WriteOptions::inferred_graph[](it: WriteOptions, graph: NamedNode) -> WriteOptions;
    WriteOptions::prefix[](it: WriteOptions, name: impl Into<String>, iri: impl Into<String>) -> WriteOptions;

    Cluster::new[](hosts: Vec<String>, process: usize, token: impl Into<Vec<u8>>) -> Cluster;
    Cluster::connect_timeout[](it: Cluster, timeout: Duration) -> Cluster;
    Cluster::stall_timeout[](it: Cluster, timeout: Duration) -> Cluster;
    Cluster::on_failure[](it: Cluster, alarm: impl Fn(&Error) + Send + Sync + 'static) -> Cluster;
    Cluster::close[](it: Cluster, builder: &Builder, sources: Vec<Source<'_>>, read: &ReadOptions, write: &WriteOptions)
        -> Result<Part, Error>;
    Part::loaded[](it: &Part) -> &Loaded;
    Part::read_time[](it: &Part) -> Duration;
    Part::asserted_len[](it: &Part) -> u64;
    Part::term_count[](it: &Part) -> u64;
    Part::threads[](it: &Part) -> usize;
    Part::bytes_sent[](it: &Part) -> u64;
    Part::write[](it: &Part, sink: impl Write + Send) -> Result<Written, Error>;
    Part::finish[](it: Part) -> Result<(), Error>;
}

traits! {
    Builder, Clash, ClashKind, Cluster, Compression, Consistency, Datatypes, Delta<'_>, Entailment, Error, ErrorKind,
    Format, Loaded, Part, Profile, Proof, Query, RdfVersion, ReadOptions, Reason, Reasoner, Rejected<'_>, Step,
    Transaction<'_>, WriteOptions, Written: [Debug + Send + Sync + Unpin];
    Source<'_>: [Debug + Send + Unpin];
    Answer<'_>: [Debug + Unpin];
    Rows<'_, Triple>: [Debug + Iterator<Item = Result<Triple, Error>>];
    Rows<'_, Vec<Option<Term>>>: [Debug + Iterator<Item = Result<Vec<Option<Term>>, Error>>];
    Builder, Clash, Consistency, Datatypes, Entailment, Error, Loaded, Proof, Query, Reason, Step, WriteOptions,
    Written: [UnwindSafe + RefUnwindSafe];

    Builder, Clash, Consistency, Entailment, Error, Loaded, Proof, ReadOptions, Reason, Step, WriteOptions: [Clone];
    ClashKind, Compression, Datatypes, Delta<'_>, ErrorKind, Format, Profile, RdfVersion, Written: [Copy];
    Builder, Datatypes, Loaded, Profile, RdfVersion, ReadOptions, WriteOptions, Written: [Default];
    Clash, ClashKind, Compression, Datatypes, Entailment, ErrorKind, Format, Profile, RdfVersion, Reason: [Eq];
    Compression, Format, Profile, RdfVersion: [Hash];
    Error, Format, Profile, Rejected<'_>: [Display];
    Datatypes: [FromStr<Err = Error>];
    Error: [std::error::Error + From<io::Error> + 'static];
}

fields! {
    Clash { kind: ClashKind, term: Term, datatypes: Vec<NamedNode>, causes: Vec<Triple> }
    Consistency { total: u64, clashes: Vec<Clash> }
    Loaded { statements: u64, skipped: u64, prefixes: BTreeMap<String, String> }
    Step { triple: [Term; 3], reason: Reason }
    Written { triples: u64, statements: u64, dropped_graph_names: bool }
}

const _: [Datatypes; 2] = [Datatypes::NONE, Datatypes::ALL];
const _: (&[Profile], &[Format]) = (Profile::ALL, Format::ALL);
const _: [Profile; 6] = [
    Profile::Simple,
    Profile::Rdf,
    Profile::Core,
    Profile::Rdfs,
    Profile::RdfsExt,
    Profile::RdfsPlus,
];
const _: [RdfVersion; 2] = [RdfVersion::V1_1, RdfVersion::V1_2];
const _: [Compression; 4] =
    [Compression::Gzip, Compression::Bzip2, Compression::Zstd, Compression::Xz];
const _: [ClashKind; 3] =
    [ClashKind::IllTyped, ClashKind::OutsideDatatype, ClashKind::DisjointDatatypes];
const _: [Format; 7] = [
    Format::NTriples,
    Format::NQuads,
    Format::Turtle,
    Format::TriG,
    Format::N3,
    Format::RdfXml,
    Format::JsonLd,
];
const _: [ErrorKind; 13] = [
    ErrorKind::Io(io::ErrorKind::NotFound),
    ErrorKind::InvalidStatement,
    ErrorKind::Syntax,
    ErrorKind::UnsupportedFormat,
    ErrorKind::RulesAsData,
    ErrorKind::RemoteContext,
    ErrorKind::Limit,
    ErrorKind::Unwritable,
    ErrorKind::Rules,
    ErrorKind::Query,
    ErrorKind::Setting,
    ErrorKind::Timeout,
    ErrorKind::Worker,
];
const _: fn(Clash, Vec<Triple>) -> [Entailment; 3] = |clash, triples| {
    [Entailment::Entailed, Entailment::Inconsistent(clash), Entailment::NotEntailed(triples)]
};
const _: fn(Reason) -> Option<(String, Vec<usize>)> = |reason| match reason {
    Reason::Rule { name, premises, .. } => Some((name, premises)),
    Reason::Asserted | Reason::Axiom => None,
    _ => unreachable!(),
};
// `Answer` is exhaustive, so it cannot gain a variant either.
const _: fn(Answer<'_>) = |answer| match answer {
    Answer::Boolean(value) => drop::<Box<bool>>(Box::new(value)),
    Answer::Solutions(variables, rows) => {
        drop::<(Vec<Variable>, Rows<'_, Vec<Option<Term>>>)>((variables, rows))
    }
    Answer::Graph(triples) => drop::<Rows<'_, Triple>>(triples),
};
