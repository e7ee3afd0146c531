//! The scanners take the common shapes. A decline only costs time, so no other test would notice one.

use std::cell::Cell;

use crate::{Job, ReadOptions, Source, read};

thread_local! {
    pub(super) static DECLINED: Cell<usize> = const { Cell::new(0) };
}

const TRIG: &str = r#"@prefix : <http://e/> . PREFIX x: <http://www.w3.org/2001/XMLSchema#>
:s a :C ; # a comment
    :p "a", 'b\n'@en-GB, """c "d"
""", "1"^^x:int, -1, 1.5, 1e3, true, <r>, _:b, :St._é\,%20, [ :q ( 1 [] ) ] ;
    .
[ :p 1 ] .
GRAPH :g { :s :p :o . :s :p 1 }
:s :p <<( :s :p :o )>> ."#;

const XML: &str = r#"<!DOCTYPE r [<!ENTITY e "http://e/">]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="&e;" xml:base="a:/">
  <!-- a comment -->
  <e:C rdf:about="&e;s" e:a="1">
    <e:p rdf:resource="r"/><p xmlns="a:" rdf:nodeID="b"/><rdf:li xml:lang="en">a &amp; <![CDATA[b]]></rdf:li>
    <e:p rdf:datatype="&e;t">1</e:p><e:p><rdf:Description rdf:ID="i"/></e:p>
    <e:p rdf:parseType="Resource"><e:q/></e:p><e:p rdf:parseType="Collection"><e:D/></e:p>
  </e:C>
  <e:C><e:p rdf:parseType="Literal"><b/></e:p></e:C>
</rdf:RDF>"#;

const JSON: &str = r#"{"@graph": [
  {"id": "e:s", "@type": ["C"], "p": ["a", 1, 0.5, true, {"@value": "a", "@language": "en"}, {"q": "_:b"}],
   "l": [1], "http://e/r": {"@list": []}, "@graph": [{"@id": "r", "e:p": {"@value": "1", "@type": "e:t"}}]},
  {"@reverse": {"p": {}}}
], "@context": {"@vocab": "http://v/", "id": "@id", "e": "http://e/", "q": {"@type": "@id"}, "l": {"@container": "@list"}}}"#;

const JSON_LINES: &str = r#"{"@context": {"p": "a:p"}, "p": 1}
{"@context": {"p": "a:p"}, "@graph": [{"p": 2}]}
{"@reverse": {"a:p": {}}}"#;

#[test]
fn only_the_last_statement_of_each_sample_goes_to_the_library() {
    let options = ReadOptions::new().base("a:/");
    for (name, text) in
        [("x.trig", TRIG), ("x.rdf", XML), ("x.jsonld", JSON), ("x.jsonld", JSON_LINES)]
    {
        read(Source::reader(name, text.as_bytes()), Job::new(&options, 1, &|_| Ok(()))).unwrap();
        assert_eq!(DECLINED.take(), 1, "{text}");
    }
}
