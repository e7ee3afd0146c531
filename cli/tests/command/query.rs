//! `thence query`: its prefixes, and CSV.

use crate::support::{Desk, Ran};

fn query(turtle: &str, text: &str) -> Ran {
    let desk = Desk::new().turtle("data.ttl", turtle).file("query.rq", text);
    desk.run("thence query --profile simple data.ttl --query-file query.rq --output-format csv")
}

#[test]
fn csv_quotes_every_kind_of_term() {
    let data = r#"<a:x,y> :p <<( <a:s> <a:p,q> "say \"a\"" )>> ; :q "a\nb" ."#;
    assert_eq!(
        query(data, "SELECT ?s ?none ?t ?text { ?s :p ?t ; :q ?text }").quiet(),
        "s,none,t,text\r\n\"a:x,y\",,\"a:s a:p,q say \"\"a\"\"\",\"a\nb\"\r\n"
    );
    assert!(query("[] :p 1 .", "SELECT ?s { ?s :p 1 }").quiet().starts_with("s\r\n_:"));
}

#[test]
fn csv_has_no_blank_line_for_a_lone_empty_field() {
    let out = query("", "SELECT ?x { VALUES ?x { UNDEF '' } }").quiet();
    assert_eq!(out, "x\r\n\"\"\r\n\"\"\r\n");
}

#[test]
fn a_query_knows_the_prefixes_of_the_data_and_the_usual_ones() {
    let data = "@prefix my.own: <a:> . my.own:x a :A .";
    assert_eq!(query(data, "ASK { my.own:x a :A }").quiet(), "true\n");
    assert_eq!(query(data, "PREFIX : <a:> ASK { ?s a :A }").quiet(), "false\n");
    query(data, "ASK { ?s a other:A }").fails(&["query.rq", "'other:' is not declared"]);
    let usual = "thence query --query 'ASK { ?s rdf:type owl:Thing FILTER(rdfs:a = xsd:a) }'";
    assert_eq!(Desk::new().file("data.nt", "").run(&format!("{usual} data.nt")).quiet(), "false\n");
}

#[test]
fn a_syntax_error_is_found_before_the_data_is_read() {
    let ran = Desk::new().run("thence query missing.ttl --query 'ASK { ?s ex:p ?o'");
    ran.fails(&["not valid SPARQL", "query:1:17"]);
}
