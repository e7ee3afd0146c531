//! Built-ins on the terms of the data. The community's suite has many more cases, on constants.

use itertools::Itertools;
use thence::{Datatypes, Profile};
use thence_testsuite::names;

use super::{builder, follows, inferred};
use crate::support::{facts, lines, load};

/// Each line is a statement that binds `?r`, and after `|` the terms that it gives.
#[track_caller]
fn gives(cases: &str) {
    for (statement, results) in cases.trim().lines().map(|it| it.rsplit_once('|').unwrap()) {
        let found = inferred(&format!("{{ {statement} }} => {{ :it :is ?r }} ."), "");
        let expected =
            if results.is_empty() { String::new() } else { format!(":it :is {results} .") };
        assert_eq!(found, facts(&expected), "{statement}");
    }
}

#[test]
fn numbers_are_exact_at_any_size() {
    gives(
        "(99999999999999999999 1) math:sum ?r | 100000000000000000000
        (0.1 '0.2' '7'^^xsd:byte) math:sum ?r | 7.3
        (1.5 2) math:product ?r | 3.0
        (0.0000000001 0.0000000001) math:product ?r | 0.00000000000000000001
        (1 3) math:quotient ?r | 0.333333333333333333
        (1 30) math:quotient ?r | 0.033333333333333333
        (1 1048576) math:quotient ?r | 0.00000095367431640625
        (1 0) math:quotient ?r |
        (1.0 0.0) math:quotient ?r |
        (1 0) math:remainder ?r |
        (-7 2) math:integerQuotient ?r | -4
        (2 100) math:exponentiation ?r | 1267650600228229401496703205376
        (10 3) math:exponentiation ?r | 1000
        (1.5 2) math:exponentiation ?r | 2.25
        (-1 100000000000000000001) math:exponentiation ?r | -1
        (0 -1) math:exponentiation ?r |
        ('1.5'^^xsd:float 1) math:sum ?r | 2.5e0
        2.7 math:floor ?r | 2
        2 math:asin ?r |
        (1 'one') math:sum ?r |
        (1 '2'@en) math:sum ?r |
        (1 '300'^^xsd:byte) math:sum ?r |
        (1 true) math:sum ?r |",
    );
}

#[test]
fn numbers_compare_by_value_whatever_their_spelling_and_size() {
    let ascending = [
        "-9223372037",
        "-9223372036.9",
        "-9223372036",
        "-1.5 -1.50 '-1.5'",
        "-0.5 -.5",
        "-0.0000000001",
        "0 -0 +0.0 0e0",
        "0.000000001",
        "0.0000000011",
        "1 01 '1.'^^xsd:decimal '1'^^xsd:byte",
        "9223372036.9",
        "1e30",
    ];
    let ranked = ascending
        .iter()
        .enumerate()
        .flat_map(|(rank, all)| all.split(' ').map(move |it| (rank, it)));
    let ranked = ranked.enumerate().collect_vec();
    let data = ranked.iter().map(|(n, (_, value))| format!(":x{n} :v {value} .")).join(" ");
    let pairs = ranked.iter().cartesian_product(&ranked).filter(|(a, b)| a.1.0 < b.1.0);
    let expected = pairs.map(|(a, b)| format!(":x{} :below :x{} .", a.0, b.0)).join(" ");
    let rules = "{ ?x :v ?a . ?y :v ?b . ?a math:lessThan ?b } => { ?x :below ?y } .";
    let unfit =
        ":y :v '1.5'^^xsd:integer , '1.-5'^^xsd:decimal , ''^^xsd:decimal , 'é'^^xsd:integer .";
    assert_eq!(inferred(rules, &(data + unfit)), facts(&expected));
}

#[test]
fn dates_times_and_durations_compare_with_their_own_kind() {
    let cases = [
        ("'2000-01-01'^^xsd:date", "'2000-01-02'^^xsd:date", true),
        ("'2000-01-01'^^xsd:date", "'2000-01-01T00:00:01'^^xsd:dateTime", true),
        ("'2000-01-01T12:00:00+02:00'^^xsd:dateTime", "'2000-01-01T11:00:00Z'^^xsd:dateTime", true),
        ("'-0044-03-15'^^xsd:date", "'12345'^^xsd:gYear", true),
        ("'09:00:00'^^xsd:time", "'10:00:00'^^xsd:time", true),
        ("'PT23H'^^xsd:duration", "'P1D'^^xsd:dayTimeDuration", true),
        ("'P11M'^^xsd:duration", "'P1Y'^^xsd:duration", true),
        ("'2000-02-30'^^xsd:date", "'2001-01-01'^^xsd:date", false),
        ("1", "'2001-01-01'^^xsd:date", false),
        ("'a'", "'b'", false),
    ];
    for (a, b, holds) in cases {
        let rules = "{ :a :v ?a . :b :v ?b . ?a math:lessThan ?b . ?b math:notLessThan ?a } => { :a :before :b } .
            { :a :v ?a . :b :v ?b . ?b math:lessThan ?a } => { :b :before :a } .";
        let expected = facts(if holds { ":a :before :b ." } else { "" });
        assert_eq!(inferred(rules, &format!(":a :v {a} . :b :v {b} .")), expected, "{a} {b}");
    }
    gives(
        "'2024-02-29'^^xsd:date time:dayOfWeek ?r | 4
        '1969-12-31T23:59:59.5Z'^^xsd:dateTime time:inSeconds ?r | -1
        '13:05:00'^^xsd:time time:minute ?r | 5
        '2024-02-29'^^xsd:date time:hour ?r |",
    );
}

#[test]
fn strings_and_terms_are_taken_apart_and_put_together() {
    gives(
        r#"('a\n"' :b 1.50 'c'@en) string:concatenation ?r | 'a\n"http://example.org/b1.5c'
        ('%5s,%-3d,%03d,%.2f%%' 'é' 7 -5 2.675) string:format ?r | '    é,7  ,-05,2.68%'
        ('%s %s' 1) string:format ?r |
        ('ab ab' '(a)(b)' '$2x$1\\$') string:replace ?r | 'bxa$ bxa$'
        'héllo' string:length ?r | 5
        'STRASSE' string:equalIgnoringCase 'straße' . 'é' string:upperCase ?r | 'É'
        ?r log:uri 'http://example.org/a' | :a
        ?r log:uri 'no IRI' |
        :a log:uri ?r | 'http://example.org/a'
        (?r xsd:integer) log:dtlit 007 | '007'
        ('a' rdf:langString) log:dtlit ?r |
        ('a' 'EN-gb') log:langlit ?r | 'a'@en-gb
        ('a' 'not a tag') log:langlit ?r |
        (?text ?r) log:langlit 'a'@de | 'de'
        ?x list:in (1 :a) . ?x log:rawType ?r | log:Literal , log:Other
        1 log:equalTo ?x . ?r log:equalTo ?x | 1
        (1) log:rawType ?r | rdf:List"#,
    );
}

#[test]
fn a_pattern_takes_linear_time_and_a_bad_one_in_the_data_fails_its_premise() {
    let rules = "{ ?x :text ?t ; :pattern ?p . ?t string:notMatches ?p } => { ?x a :Unmatched } .";
    let data = format!(
        ":a :text '{}' ; :pattern '^(a+)+b$' . :b :text '' ; :pattern '(' .",
        "a".repeat(100_000)
    );
    assert_eq!(inferred(rules, &data), facts(":a a :Unmatched ."));
}

#[test]
fn a_given_result_is_compared_by_value_wherever_the_built_in_stands() {
    let data = ":a :n 1 . :b :m 2.0 . :c :m '2' . :d :m 02 . :e :m 3 . :f :m 2e0 .";
    for statements in ["?x :n ?n", "(?n 1) math:sum ?m", "?y :m ?m"].into_iter().permutations(3) {
        let rules = format!("{{ {} }} => {{ ?x :next ?y }} .", statements.join(" . "));
        assert_eq!(inferred(&rules, data), facts(":a :next :b , :c , :d , :f ."), "{rules}");
    }
}

/// To try each pair would take hours.
#[test]
fn a_computed_term_joins_two_large_relations() {
    let data = lines(20_000, |n| {
        format!(":x{n} :id {n} . :y{n} :ref 'id-{n}' ; :at {n}.0 ; :label 'y{n}' .")
    });
    for body in [
        "?y :ref ?r . ('id-' ?id) string:concatenation ?r",
        "?y :at ?at . ?at math:equalTo ?id",
        "?y :label [] . ?y log:uri ?text . ('http://example.org/y' ?id) string:concatenation ?text",
    ] {
        let found = inferred(&format!("{{ ?x :id ?id . {body} }} => {{ ?x :is ?y }} ."), &data);
        assert_eq!(found, facts(&lines(20_000, |n| format!(":x{n} :is :y{n} ."))), "{body}");
    }
}

/// To try each member for each term would take minutes.
#[test]
fn a_long_written_list_is_looked_up() {
    let rules = format!(
        "{{ :a :b ?c . ?x :n ?n . ?n list:in ({}) }} => {{ ?x a ?c }} .",
        (0..50_000).join(" ")
    );
    let data = lines(50_000, |n| format!(":x{n} :n {} .", n + 49_999)) + ":a :b :C .";
    assert_eq!(inferred(&rules, &data), facts(":x0 a :C ."));
}

#[test]
fn a_list_in_the_data_is_followed_as_it_changes() {
    let functions = "list:member list:first list:last list:length math:sum string:concatenation";
    let rule = |it: &str| {
        format!(
            "{{ ?x :list ?l . ?l {it} ?r }} => {{ ?x :{} ?r }} .",
            it.split(':').nth(1).unwrap()
        )
    };
    let mut reasoner = load(builder(Profile::Core, &functions.split(' ').map(rule).join("\n")), "");
    let empty = ":e :length 0 ; :sum 0 ; :concatenation '' .";
    follows(&mut reasoner, [":e :list () .", ""], [empty, ""]);
    follows(
        &mut reasoner,
        [":x :list :l . :l rdf:first 2 ; rdf:rest :m . :m rdf:first 1 .", ""],
        ["", ""],
    );
    let all = ":x :member 1 , 2 ; :first 2 ; :last 1 ; :length 2 ; :sum 3 ; :concatenation '21' .";
    follows(&mut reasoner, [":m rdf:rest () .", ""], [all, ""]);
    let proof = reasoner.explain(&names::triple([":x", ":last", "1"])).unwrap();
    assert!(
        proof
            .steps()
            .iter()
            .any(|it| it.triple.each_ref().map(names::name) == [":l", "rdf:rest", ":m"])
    );
    follows(&mut reasoner, [":m rdf:rest :l .", ":m rdf:rest () ."], ["", all]);
}

#[test]
fn a_long_list_costs_no_more_than_its_length() {
    let rules = "{ :x :list ?l . ?l list:length ?n ; list:last ?last } => { :x :length ?n ; :last ?last } .
        { :x :list ?l . ?it list:in ?l . [] log:notIncludes { :y :list [ list:member ?it ] } } => { :x :only ?it } .";
    let members = |first| (first..30_000).join(" ");
    let reasoner = load(
        builder(Profile::Rdfs, rules),
        &format!(":x :list ({}) . :y :list ({}) .", members(0), members(1)),
    );
    let about = reasoner.matching(Some(names::triple([":x"; 3]).subject.as_ref()), None, None);
    let found = names::distinct(about.filter(|it| it.object.is_literal()));
    assert_eq!(found, facts(":x :length 30000 ; :last 29999 ; :only 0 ."));
}

#[test]
fn a_computed_literal_is_typed_like_any_other() {
    let rules =
        "{ ?x :n ?n . (?n ?n) math:sum ?m ; string:concatenation ?s } => { ?x :m ?m , ?s } .
        { ?x :m ?m . ?m a ?type . ?type list:in (xsd:integer xsd:string) } => { ?x :has ?type } .";
    for profile in [Profile::Rdf, Profile::OwlRl] {
        let mut reasoner = load(builder(profile, rules).datatypes(Datatypes::ALL), ":a :n 2 .");
        let has = |it: &thence::Reasoner| {
            facts(":a :has xsd:integer , xsd:string .")
                .into_iter()
                .filter(|&fact| it.contains(&names::triple(fact)))
                .count()
        };
        assert_eq!(has(&reasoner), 2, "{profile}");
        crate::support::change(&mut reasoner, "", ":a :n 2 .");
        drop(reasoner.transaction());
        assert_eq!((has(&reasoner), reasoner.term_count()), (0, 0), "{profile}");
    }
}

#[test]
fn a_test_may_read_a_predicate_a_class_or_the_schema() {
    let rules = "{ ?p :max ?m . ?x ?p ?v . ?v math:greaterThan ?m . ?m math:greaterThan 0 } => { ?x a :Over } .
        { ?x a ?c . ?c :rank ?r . ?r math:lessThan 2 } => { ?x :low ?c } .";
    let data = ":p :max 2 . :q :max 0 . :a :p 3 . :b :p 2 ; :q 1 . :Over :rank 2 .";
    let mut reasoner = load(builder(Profile::Simple, rules), data);
    follows(&mut reasoner, [":p :max 1 .", ":p :max 2 ."], [":b a :Over .", ""]);
    follows(&mut reasoner, [":Over :rank 1 .", ":a :p 3 ."], [":b :low :Over .", ":a a :Over ."]);
}
