//! What the library's defaults, counts and errors mean.

use itertools::Itertools;
use thence::oxrdf::{NamedNode, Triple};
use thence::{
    Builder, ClashKind, Compression, Datatypes, Error, ErrorKind, Format, Loaded, Profile, Query,
    RdfVersion, ReadOptions, Reason, Reasoner, Source, WriteOptions,
};

const SCHEMA: &str =
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . <a:p> rdfs:subPropertyOf <a:q> .\n";

fn triple(names: &str) -> Triple {
    let (s, p, o) = names
        .chars()
        .map(|name| NamedNode::new_unchecked(format!("a:{name}")))
        .collect_tuple()
        .unwrap();
    Triple::new(s, p, o)
}

fn load(
    builder: Builder,
    source: Source<'_>,
    options: &ReadOptions,
) -> Result<(Reasoner, Loaded), Error> {
    let mut reasoner = builder.build()?;
    let mut transaction = reasoner.transaction();
    let loaded = transaction.load(source, options)?;
    transaction.commit()?;
    Ok((reasoner, loaded))
}

fn core(name: &str, text: &str) -> Result<Reasoner, Error> {
    let source = Source::reader(name, text.as_bytes()).with_own_blank_labels();
    Ok(load(Reasoner::builder().profile(Profile::Core), source, &ReadOptions::new())?.0)
}

fn written(reasoner: &Reasoner, options: &WriteOptions) -> String {
    let mut text = Vec::new();
    reasoner.write(&mut text, options).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn the_defaults_are_rdfs_1_1_with_no_datatypes_on_all_cores() {
    assert_eq!((Profile::default(), RdfVersion::default()), (Profile::Rdfs, RdfVersion::V1_1));
    assert_eq!(Datatypes::default(), Datatypes::NONE);
    let reasoner = Reasoner::builder().build().unwrap();
    assert_eq!((reasoner.len(), reasoner.asserted_len(), reasoner.term_count()), (147, 0, 0));
    assert_eq!(reasoner.threads(), std::thread::available_parallelism().unwrap().get().min(256));
}

#[test]
fn names_stay() {
    let profiles = [
        Profile::Simple,
        Profile::Rdf,
        Profile::Core,
        Profile::Rdfs,
        Profile::RdfsExt,
        Profile::RdfsPlus,
    ];
    assert_eq!(profiles.iter().join(" "), "simple rdf core rdfs rdfs-ext rdfs-plus");
    assert!(
        profiles
            .iter()
            .all(|&it| Profile::from_name(it.name()) == Some(it) && Profile::ALL.contains(&it))
    );
    let extensions =
        ["nt", "nq", "ttl", "trig", "n3", "rdf", "rdfs", "owl", "xml", "jsonld", "json"];
    assert_eq!(
        extensions.map(|it| Format::from_path(format!("a.{it}.gz")).unwrap().name()).join(" "),
        "ntriples nquads turtle trig n3 rdfxml rdfxml rdfxml rdfxml jsonld jsonld"
    );
    assert_eq!(
        ["a.gz", "a.bz2", "a.zst", "a.xz", "a.nt"].map(Compression::from_path),
        [
            Some(Compression::Gzip),
            Some(Compression::Bzip2),
            Some(Compression::Zstd),
            Some(Compression::Xz),
            None
        ]
    );
    let datatypes: Datatypes = "xsd:byte".parse().unwrap();
    assert_eq!(datatypes.iter().join(" "), "<http://www.w3.org/2001/XMLSchema#byte>");
}

#[test]
fn a_commit_gives_the_net_change_of_the_closure() {
    let mut reasoner = core("a.ttl", &format!("{SCHEMA}<a:s> <a:p> <a:o> .")).unwrap();
    let mut transaction = reasoner.transaction();
    transaction.insert(&triple("spx"));
    transaction.remove(&triple("spo"));
    transaction.remove(&triple("sqo"));
    let delta = transaction.commit().unwrap();
    assert_eq!(
        delta.added().sorted_by_key(Triple::to_string).collect_vec(),
        ["spx", "sqx"].map(triple)
    );
    assert_eq!(
        delta.removed().sorted_by_key(Triple::to_string).collect_vec(),
        ["spo", "sqo"].map(triple)
    );
    assert_eq!((delta.is_empty(), delta.unmatched_removals()), (false, 1));
    assert_eq!((reasoner.len(), reasoner.asserted_len()), (3, 2));
    assert!(reasoner.contains(&triple("sqx")) && !reasoner.is_asserted(&triple("sqx")));
    let proof = reasoner.explain(&triple("sqx")).unwrap();
    assert!(
        matches!(&proof.steps()[2].reason, Reason::Rule { name, premises, .. } if name == "rdfs7" && premises == &[0, 1])
    );
}

#[test]
fn reading_is_strict_and_scopes_blank_nodes_unless_told_otherwise() {
    let text = "@prefix e: <a:> . _:b e:p e:o . _:b e:p e:o .\n<a:s> <a:p> <a:b c> .\n";
    let (simple, source) = (
        || Reasoner::builder().profile(Profile::Simple),
        || Source::reader("a.ttl", text.as_bytes()),
    );
    let error = load(simple(), source(), &ReadOptions::new()).unwrap_err();
    assert_eq!(
        (error.kind(), error.file(), error.line(), error.column()),
        (ErrorKind::InvalidStatement, Some("a.ttl"), Some(2), Some(13))
    );
    let skipping = ReadOptions::new().skip_invalid(|rejected| {
        assert_eq!((rejected.text(), rejected.line()), (&b"<a:s> <a:p> <a:b c> ."[..], Some(2)));
        Ok(())
    });
    let (reasoner, loaded) = load(simple(), source().with_blank_scope(7), &skipping).unwrap();
    assert_eq!((loaded.statements, loaded.skipped, loaded.prefixes["e"].as_str()), (2, 1, "a:"));
    assert_eq!(written(&reasoner, &WriteOptions::new()), "_:f7_b <a:p> <a:o> .\n");
    let (reasoner, _) = load(simple(), source(), &ReadOptions::new().lenient(true)).unwrap();
    assert!(reasoner.len() == 2 && !written(&reasoner, &WriteOptions::new()).contains("_:b "));
}

#[test]
fn writing_gives_the_whole_closure_as_n_triples_and_counts_it() {
    let reasoner =
        core("a.trig", &format!("{SCHEMA}<a:g> {{ _:s <a:p> <a:o> }} <a:h> {{ _:s <a:p> <a:o> }}"))
            .unwrap();
    assert!(
        written(&reasoner, &WriteOptions::new().sort(true))
            .ends_with("<a:q> .\n_:s <a:p> <a:o> .\n_:s <a:q> <a:o> .\n")
    );
    let counts = |options| {
        let written = reasoner.write(std::io::sink(), &options).unwrap();
        (written.triples, written.statements, written.dropped_graph_names)
    };
    assert_eq!(counts(WriteOptions::new()), (3, 3, true));
    assert_eq!(counts(WriteOptions::new().format(Format::NQuads)), (3, 4, false));
    assert_eq!(counts(WriteOptions::new().inferred_only(true)), (3, 1, false));
}

#[test]
fn a_patch_is_answered_in_plain_labels() {
    let (mut reasoner, mut out) = (core("a.nt", "_:b <a:p> <a:o> .").unwrap(), Vec::new());
    reasoner.write_patch(&mut out).unwrap();
    reasoner
        .follow_patch("in", &b"D <_:b> <a:p> <a:o> .\n"[..], &mut out, &ReadOptions::new())
        .unwrap();
    assert_eq!(out, b"TX .\nA _:b <a:p> <a:o> .\nTC .\nTX .\nD _:b <a:p> <a:o> .\nTC .\n");
}

#[test]
fn a_limit_caps_the_clashes_and_not_their_count() {
    let text = "<a:s> <a:p> 'x'^^<http://www.w3.org/2001/XMLSchema#int>, 'y'^^<http://www.w3.org/2001/XMLSchema#int> .";
    let builder = Reasoner::builder().datatypes(Datatypes::ALL);
    let (mut reasoner, _) =
        load(builder, Source::reader("a.ttl", text.as_bytes()), &ReadOptions::new()).unwrap();
    let found = reasoner.check(1).unwrap();
    assert_eq!(
        (found.total, found.clashes.len(), found.clashes[0].kind),
        (2, 1, ClashKind::IllTyped)
    );
    assert!(reasoner.entails([&triple("xyz")], None).unwrap().holds());
}

#[test]
fn each_fault_keeps_its_kind() {
    let reading = |name, text| core(name, text).unwrap_err().kind();
    assert_eq!(reading("a.jsonld", "{\"a\": "), ErrorKind::Syntax);
    assert_eq!(reading("a.html", "<html></html>"), ErrorKind::UnsupportedFormat);
    assert_eq!(reading("a.n3", "{ ?x <a:p> ?y } => { ?y <a:p> ?x } ."), ErrorKind::RulesAsData);
    assert_eq!(reading("a.jsonld", r#"{"@context": "a:context"}"#), ErrorKind::RemoteContext);
    let deep = format!(
        "<a:s> <a:p> {}<a:o>{} .",
        "<<( <a:s> <a:p> ".repeat(100_000),
        " )>>".repeat(100_000)
    );
    assert_eq!(reading("a.nt", &deep), ErrorKind::Limit);
    let building = |builder: Builder| builder.build().unwrap_err().kind();
    assert_eq!(building(Reasoner::builder().threads(0)), ErrorKind::Setting);
    assert_eq!(
        building(Reasoner::builder().rules("a.n3", "{ ?x <a:p> ?y } => { ?x <a:p> ?z } .")),
        ErrorKind::Rules
    );
    assert_eq!(
        building(Reasoner::builder().rules_path("no such file")),
        ErrorKind::Io(std::io::ErrorKind::NotFound)
    );
    assert_eq!(Query::parse("SELECT {", None).unwrap_err().kind(), ErrorKind::Query);
    let reasoner = core("a.nt", "<a:s> <a:1> <a:o> .").unwrap();
    let refusal =
        reasoner.write(std::io::sink(), &WriteOptions::new().format(Format::RdfXml)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Unwritable);
}
