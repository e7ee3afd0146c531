//! Every public item that is new. This file only has to compile.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::io::{BufRead, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::time::Duration;

use oxrdf_0_3::{NamedNode, Term, TripleRef};
use thence::{
    Answer, Builder, Cancellation, Clash, ClashKind, Cluster, Consistency, Entailment, Error,
    ErrorKind, Expression, Imports, Loaded, Part, PatchOptions, Profile, Query, ReadOptions,
    Reason, Reasoner, RuleCost, Source, Transaction, WriteOptions,
};

functions! {
    thence::find_imports[](sources: Vec<Source<'_>>, catalogs: &[PathBuf], options: &ReadOptions) -> Result<Imports, Error>;
    Builder::max_term_chain[](it: Builder, terms: u32) -> Builder;
    Builder::max_term_size[](it: Builder, bytes: usize) -> Builder;
    Error::is_forgivable[](it: &Error) -> bool;
    Loaded::merge[](it: &mut Loaded, other: Loaded) -> ();
    PatchOptions::new[]() -> PatchOptions;
    PatchOptions::bracket_blank_nodes[](it: PatchOptions, bracket: bool) -> PatchOptions;
    WriteOptions::instances_only[](it: WriteOptions, is_on: bool) -> WriteOptions;
    WriteOptions::direct_types[](it: WriteOptions, is_on: bool) -> WriteOptions;
    Query::parse_with_prefixes[](text: &str, base: Option<&str>, prefixes: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>)
        -> Result<Query, Error>;
    Transaction::load_all['s](it: &mut Transaction<'_>, sources: impl IntoIterator<Item = Source<'s>>, options: &ReadOptions)
        -> Result<Loaded, Error>;

    Cancellation::new[]() -> Cancellation;
    Cancellation::when[](condition: impl Fn() -> bool + Send + Sync + 'static) -> Cancellation;
    Cancellation::cancel[](it: &Cancellation) -> ();
    Cancellation::is_cancelled[](it: &Cancellation) -> bool;

    Reasoner::has_clash[](it: &Reasoner) -> bool;
    Reasoner::rule_costs[](it: &Reasoner) -> Vec<RuleCost>;
    Reasoner::transaction_until['a](it: &'a mut Reasoner, until: &Cancellation) -> Transaction<'a>;
    Reasoner::check_until[](it: &mut Reasoner, limit: usize, until: &Cancellation) -> Result<Consistency, Error>;
    Reasoner::query_until['a](it: &'a Reasoner, query: &Query, until: &Cancellation) -> Result<Answer<'a>, Error>;
    Reasoner::entails_until['t](it: &mut Reasoner, conclusion: impl IntoIterator<Item = impl Into<TripleRef<'t>>>,
        timeout: Option<Duration>, until: &Cancellation) -> Result<Entailment, Error>;
    Reasoner::write_patch_with[](it: &Reasoner, sink: impl Write, write: &PatchOptions) -> Result<(), Error>;
    Reasoner::follow_patch_with[](it: &mut Reasoner, name: &str, input: impl BufRead, sink: impl Write, read: &ReadOptions,
        write: &PatchOptions) -> Result<(), Error>;

    Cluster::bind[](it: Cluster, address: impl Into<String>) -> Cluster;
    Part::has_clash[](it: &Part) -> bool;
    Part::loaded_by_all[](it: &Part) -> &Loaded;
    Part::rule_costs[](it: &Part) -> Vec<RuleCost>;
}

traits! {
    Cancellation, Expression, Imports, PatchOptions, RuleCost: [Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe];
    Cancellation, Expression, PatchOptions, RuleCost: [Clone];
    Cancellation, Imports, PatchOptions: [Default];
    Expression: [Display + Eq];
}

fields! {
    Clash {
        equal_to: Option<Term>, rule: Option<String>, premises: Vec<[Term; 3]>, bindings: Vec<(String, Term)>,
        conditions: Vec<[Expression; 3]>
    }
    Consistency { unapplied: Vec<NamedNode> }
    Imports { files: Vec<PathBuf>, catalogs: Vec<PathBuf> }
    Loaded { imports: BTreeSet<String>, names: BTreeSet<String> }
    RuleCost { name: String, time: Duration, matches: u64, triples: u64 }
}

const _: Profile = Profile::OwlRl;
const _: [ClashKind; 2] = [ClashKind::DifferentValues, ClashKind::Rule];
const _: [ErrorKind; 2] = [ErrorKind::Cancelled, ErrorKind::MissingImport];
const _: fn(Term) -> [Expression; 4] = |term| {
    let (list, formula) = (Vec::<Expression>::new(), Vec::<[Expression; 3]>::new());
    [
        Expression::Term(term),
        Expression::Variable(String::new()),
        Expression::List(list),
        Expression::Formula(formula),
    ]
};
const _: fn(Reason) -> Option<Vec<[Expression; 3]>> = |reason| match reason {
    Reason::Rule { conditions, .. } => Some(conditions),
    _ => None,
};
