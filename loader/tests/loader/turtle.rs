//! Turtle, TriG and N3.

use fastrand::Rng;
use oxrdf::{GraphName, Quad};
use oxttl::{TriGParser, TurtleParser};
use thence_loader::ErrorKind::{InvalidStatement, RulesAsData, Syntax};
use thence_loader::{Format, Source};

use crate::generate::{self, PROLOGUE, pick};
use crate::support::{BASE, Reading, canonical, lenient, skipping, spell, strict};

/// The dataset that oxttl reads in one go, if it finds no fault, and how many statements it yields.
fn oxttl(text: &[u8], format: Format) -> Option<(Vec<String>, usize)> {
    str::from_utf8(text).ok()?;
    let quads: Result<Vec<Quad>, _> = if format == Format::TriG {
        TriGParser::new().with_base_iri(BASE).unwrap().for_slice(text).collect()
    } else {
        let triples = TurtleParser::new().with_base_iri(BASE).unwrap().for_slice(text);
        triples.map(|triple| triple.map(|t| t.in_graph(GraphName::DefaultGraph))).collect()
    };
    let statements: Vec<_> = quads.ok()?.iter().map(spell).collect();
    Some((canonical(&statements), statements.len()))
}

#[test]
fn a_document_is_accepted_rejected_and_read_as_by_oxttl_wherever_the_borders_fall() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let format = pick(rng, &[Format::Turtle, Format::TriG]);
        let mut text = generate::document(rng, format.has_graphs()).into_bytes();
        if rng.bool() {
            generate::damage(rng, &mut text, b"<>\"'\\.:;@#{}[]( \n1e\xFF");
        }
        if rng.u8(..10) == 0 {
            text.truncate(rng.usize(..text.len()));
        }
        let expected = oxttl(&text, format);
        let context = format!("seed {seed}:\n{}", String::from_utf8_lossy(&text));
        let mut places = Vec::new();
        for reading in strict().format(format).cuts(rng) {
            let result = reading.bytes("x", &text);
            let read = result.as_ref().map(|read| &read.statements);
            let found = read.ok().map(|statements| (canonical(statements), statements.len()));
            assert_eq!(found, expected, "{context}\n{:?}", read.err());
            places.extend(result.err().and_then(|error| error.place).map(|p| (p.line, p.column)));
        }
        assert!(places.iter().all(|place| *place == places[0]), "{places:?} in {context}");
        if let Some((dataset, _)) = &expected {
            let read = lenient().format(format).bytes("x", &text).expect(&context);
            assert_eq!(&canonical(&read.statements), dataset, "{context}");
        }
        *if expected.is_some() { &mut accepted } else { &mut rejected } += 1;
    }
    assert!(accepted > 800 && rejected > 400, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn exactly_the_bad_statements_are_skipped() {
    let bad = [
        ":s :p :kept-out, <http://e/a b> .",
        ":s :p [ :q :kept-out ] ;\n undeclared:p 1 .",
        ":s :p \"open .",
        ":s :p <http://e/open .",
        ":s :p \"a\"@en_US ; :q '''long . \n string''' .",
        ":s :p ( 1 2 .",
        ":s :p .",
        "'literal' :p :o .",
    ];
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (format, open, close) = pick(
            rng,
            &[(Format::Turtle, "", ""), (Format::TriG, "", ""), (Format::TriG, ":g {\n", "}")],
        );
        let mut dirty = format!("{PROLOGUE}{open}");
        let (mut clean, mut rejected) = (dirty.clone(), Vec::new());
        for _ in 0..rng.usize(1..8) {
            if rng.bool() {
                let statement = pick(rng, &bad);
                dirty += &format!("{statement}\n");
                let wrapped = format!(":g {{ {statement} }}");
                rejected.push(if open.is_empty() { statement.to_owned() } else { wrapped });
            } else {
                let statement = generate::triples(rng) + " .\n";
                dirty += &statement;
                clean += &statement;
            }
        }
        let (expected, _) = oxttl((clean + close).as_bytes(), format).unwrap();
        for reading in skipping().format(format).cuts(rng) {
            let read = reading.bytes("x", dirty.clone() + close).expect(&dirty);
            assert_eq!(canonical(&read.statements), expected, "seed {seed}:\n{dirty}");
            assert_eq!(read.rejected_texts(), rejected, "seed {seed}:\n{dirty}");
        }
    }
}

#[test]
fn a_bad_directive_is_not_skipped_if_that_would_change_later_statements() {
    let redefined = "@prefix e: <http://e/> .\n@prefix e: <http://e/a b> .\ne:s e:p e:o .";
    skipping().refuses("x.ttl", redefined, Syntax, "x.ttl:2:");
    skipping().refuses("x.ttl", "BASE <http://e/a b>\n<s> <p> <o> .", Syntax, "x.ttl:1:");
    skipping().refuses("x.ttl", "@base <http://e/ .\n<s> <p> <o> .", Syntax, "x.ttl:1:7");
    let read =
        skipping().bytes("x.ttl", "@prefix e: <a b> .\ne:s e:p 1 .\n<a:s> a <a:C> .").unwrap();
    assert_eq!((read.loaded.statements, read.loaded.skipped), (1, 2));
}

#[test]
fn truncation_is_an_error() {
    strict().refuses("x.ttl", "<a:s> <a:p> <a:o> ; <a:q> 1", InvalidStatement, "truncated");
    skipping().refuses("x.ttl", "<a:s> <a:p> '''a .\n<a:s> <a:p> 1 .\n", Syntax, "truncated");
    skipping().refuses("x.trig", "<a:g> { <a:s> <a:p> 1 .\n", Syntax, "truncated");
}

#[test]
fn anonymous_nodes_get_the_same_labels_on_every_run_and_any_number_of_threads() {
    let text = "[] <a:p> ( [ <a:q> _:x ] 1 ) . [] { _:x <a:p> [] }\n".repeat(50);
    let read = |threads| Reading { threads, piece_bytes: 64, ..strict() }.lines("x.trig", &text);
    let first = read(1);
    assert_eq!(first.iter().filter(|line| line.split(' ').any(|term| term == "_:x")).count(), 100);
    assert_eq!(first, read(1));
    assert_eq!(first, read(3));
}

#[test]
fn no_written_label_is_taken_for_a_node_without_one() {
    let text = "[] { [] <a:p> 1 }\n";
    let (triple, graph) = strict().bytes("x.trig", text).unwrap().statements.remove(0);
    let both = format!("{text}{} {{ {} <a:p> 1 }}", graph.unwrap(), triple[0]);
    let [(first, first_graph), (second, second_graph)] =
        &strict().bytes("x.trig", both).unwrap().statements[..]
    else {
        panic!("there are two statements")
    };
    assert_ne!(first[0], second[0]);
    assert_ne!(first_graph, second_graph);
}

#[test]
fn blank_nodes_belong_to_their_document() {
    for (name, other) in [("a.nt", "b.nt"), ("a.ttl", "b.ttl")] {
        let source = |name| Source::reader(name, &b"_:b <a:p> <<( _:b <a:p> _:c )>> .\n"[..]);
        let read = |source| strict().source(source).unwrap().lines();
        assert_eq!(read(source(name)), read(source(name)));
        assert_ne!(read(source(name)), read(source(other)));
        let scoped = read(source(name).with_blank_scope(2));
        assert_eq!(scoped, ["_:f2_b <a:p> <<( _:f2_b <a:p> _:f2_c )>>"]);
    }
}

#[test]
fn prefixes_are_reported_as_last_declared() {
    let text = "@prefix a: <http://a/> . PREFIX b: <b#> @prefix a: <http://c/> .";
    let prefixes = strict().bytes("x.ttl", text).unwrap().loaded.prefixes;
    let expected = [("a".into(), "http://c/".into()), ("b".into(), format!("{BASE}b#"))];
    assert_eq!(prefixes, expected.into());
}

#[test]
fn n3_data_is_read() {
    let text = "@prefix : <a:> . :s = :t ; is :p of :o .";
    let expected = ["<a:o> <a:p> <a:s>", "<a:s> <http://www.w3.org/2002/07/owl#sameAs> <a:t>"];
    assert_eq!(strict().lines("x.n3", text), expected);
    strict().refuses("x.n3", "1 <a:p> <a:o> .", InvalidStatement, "as subject");
    skipping().refuses("x.n3", "<a:s> <a:p> {} .", RulesAsData, "formulas");
}

#[test]
fn rules_given_as_data_are_named_as_such() {
    let rules = [
        "{ ?x :p ?y } => { ?y :p ?x } .",
        "{ ?x :p ?y . ?y :p ?z . } => { ?x :p ?z } .",
        "{ :a :p :b } <= { :b :p :a } .",
    ];
    for rule in rules {
        for name in ["x.n3", "x.ttl", "x.trig", "-"] {
            let text = format!("@prefix : <a:> .\n{rule}\n");
            skipping().refuses(name, text, RulesAsData, ":2:");
        }
    }
}

#[test]
fn a_token_that_oxttl_would_wait_on_is_an_error_in_its_own_statement() {
    let cases = [
        (":g { :s :p <open\n}", ":g { :s :p <open }"),
        (":g { :s :p \"open\n}", ":g { :s :p \"open }"),
        (r#":s :p "\U"."#, r#":s :p "\U"."#),
        (r":s :p 'C:\u'.", r":s :p 'C:\u'."),
        (r":s :p '''\U'''.", r":s :p '''\U'''."),
        (r":s :p <\U>.", r":s :p <\U>."),
    ];
    for (bad, rejected) in cases {
        let text = format!("@prefix : <a:> .\n{bad}\n");
        for reading in [strict(), lenient()] {
            reading.refuses("x.trig", &text, InvalidStatement, "x.trig:2:");
            let read =
                Reading { skips: true, ..reading }.bytes("x.trig", text.clone() + ":s :p :o .");
            let read = read.unwrap();
            assert_eq!(read.lines(), ["<a:s> <a:p> <a:o>"]);
            assert_eq!(read.rejected_texts(), [rejected]);
        }
    }
}

#[test]
fn a_graph_whose_name_is_not_closed_ends_the_reading() {
    skipping().refuses("x.trig", "@prefix : <a:> .\n<g\n{ :s :p :o }\n", Syntax, "x.trig:2:1");
}

#[test]
fn n3_that_opens_a_formula_is_an_error_there_wherever_the_borders_fall() {
    for rest in ["", "; .\n<a:s> <a:p> <a:o> .\n"] {
        let text = format!("<a:s> <a:p> {{ <a:o> .\n{rest}");
        for reading in skipping().cuts(&mut Rng::with_seed(0)) {
            reading.refuses("x.n3", &text, RulesAsData, "x.n3:1:13: N3 formulas");
        }
    }
}

#[test]
fn n3_shorthands_in_data_read_as_what_they_stand_for() {
    let cases = [
        (":b <- :p :a .", ":a :p :b ."),
        (":b<-:p :a, :c;<-<a:q> :d. :e :p '>' .", ":a :p :b . :c :p :b . :d :q :b . :e :p '>' ."),
        (":b <- :p\n:a ; :q \"x > y. \"@en . # >", ":a :p :b . :b :q 'x > y. '@en ."),
        ("'x' <- :p [ <- :q :a ] .", ":a :q [ :p 'x' ] ."),
        (":b <- :p <-a> .", "<-a> :p :b ."),
        (":b is :p of :a, :c .", ":a :p :b . :c :p :b ."),
        (":a has :p :b .", ":a :p :b ."),
        (":a = :b .", ":a <http://www.w3.org/2002/07/owl#sameAs> :b ."),
        (":a!:p!:q :r 1 .", ":a :p [ :q [ :r 1 ] ] ."),
        (":a^:p :r 1 .", "[ :p :a ; :r 1 ] ."),
        ("[ id :a :p :b ] .", ":a :p :b ."),
    ];
    for (short, long) in cases {
        let text = |body| format!("@prefix : <a:> .\n{body}\n:y :z <a:z> .\n");
        let expected = canonical(&strict().bytes("x.ttl", text(long)).unwrap().statements);
        for reading in [strict(), lenient()] {
            for reading in reading.cuts(&mut Rng::with_seed(0)) {
                for name in ["x.n3", "-"] {
                    let read = reading.bytes(name, text(short)).expect(short);
                    assert_eq!(canonical(&read.statements), expected, "{short}");
                }
            }
        }
    }
}

#[test]
fn a_fault_after_an_inverse_arrow_has_its_own_place() {
    let text = "@prefix : <a:> .\n:b <- :p :a ; <- :q e:c .\n:b <- :p :d ; :q 'x'@en_US .";
    strict().refuses("x.n3", text, InvalidStatement, "x.n3:2:21: ");
    let read = Reading { skips: true, ..lenient() }.bytes("x.n3", text).unwrap();
    assert_eq!(read.lines(), ["<a:b> <a:q> \"x\"@en_us", "<a:d> <a:p> <a:b>"]);
    skipping().refuses("x.n3", "<a:s> <- <a:p> { # c\n} .", RulesAsData, "formulas");
}

#[test]
fn a_comment_that_is_not_utf8_is_skipped_without_the_statement_after_it() {
    let text = b"<a:s> <a:p> <a:1> . # caf\xE9\n<a:s> <a:p> <a:2> .\n#\xE9\n<a:g> { #\xE9\n<a:s> <a:p> <a:3> }";
    for reading in skipping().cuts(&mut Rng::with_seed(0)) {
        let read = reading.bytes("x.trig", text).unwrap();
        assert_eq!(
            read.lines(),
            ["<a:s> <a:p> <a:1>", "<a:s> <a:p> <a:2>", "<a:s> <a:p> <a:3> <a:g>"]
        );
        assert_eq!(read.rejected_texts(), ["# caf\u{FFFD}", "#\u{FFFD}", "#\u{FFFD}"]);
    }
}
