//! RDF/XML.

use oxrdf::Literal;
use oxrdf::vocab::rdf;
use thence_loader::ErrorKind::{InvalidStatement, Syntax, UnsupportedFormat};
use thence_loader::Format;

use crate::support::{BASE, lenient, rdf_xml, skipping, strict};

/// A document about `<a:s>`.
fn about(properties: &str) -> String {
    rdf_xml(&format!("<rdf:Description rdf:about='a:s'>{properties}</rdf:Description>"))
}

#[track_caller]
fn object(document: impl AsRef<[u8]>) -> String {
    let statements = strict().bytes("x.rdf", document).unwrap().statements;
    assert_eq!(statements.len(), 1);
    statements[0].0[2].clone()
}

#[test]
fn a_document_cut_off_anywhere_is_an_error() {
    let text = format!("<?xml version='1.0'?>\n{}", about("<e:p>1</e:p>\n<e:p><e:C/></e:p>"));
    for length in 1..text.len() {
        let result = skipping().format(Format::RdfXml).bytes("x.rdf", &text[..length]);
        assert!(result.is_err(), "{}", &text[..length]);
    }
    skipping().refuses("x.rdf", text.replace("</rdf:RDF>", ""), Syntax, "is it truncated?");
}

#[test]
fn the_declared_encoding_is_decoded() {
    let cases: [(&str, &[u8], &str); 6] = [
        ("US-ASCII", b"a&#233;", "aé"),
        ("utf-8", "é".as_bytes(), "é"),
        ("ISO-8859-1", b"\xE9\x80", "é\u{80}"),
        ("windows-1252", b"\xE9\x80", "é€"),
        ("ISO-8859-15", b"\xA4", "€"),
        ("Shift_JIS", b"\x93\xFA", "日"),
    ];
    let declared =
        |encoding| format!("<?xml version='1.0' encoding='{encoding}'?>{}", about("<e:p>|</e:p>"));
    for (encoding, bytes, text) in cases {
        let document = declared(encoding);
        let (start, end) = document.split_once('|').unwrap();
        assert_eq!(
            object([start.as_bytes(), bytes, end.as_bytes()].concat()),
            format!("\"{text}\"")
        );
    }
    strict().refuses("x.rdf", declared("EBCDIC-X"), UnsupportedFormat, "the encoding EBCDIC-X");
}

#[test]
fn entities_are_expanded_in_either_quote_and_inside_one_another() {
    let doctype = "<!DOCTYPE rdf:RDF [ <!-- it's <!ENTITY a 'hidden'> -->
        <!ENTITY a 'http://e/'> <!ENTITY b \"&a;it's\"> <!ENTITY a 'second'> <!ENTITY c '&#38;#60;'> ]>";
    assert_eq!(object(doctype.to_owned() + &about("<e:p rdf:resource='&b;'/>")), "<http://e/it's>");
    assert_eq!(
        object(doctype.to_owned() + &about("<e:p>&a;&amp;a;&c;</e:p>")),
        "\"http://e/&a;<\""
    );
}

#[test]
fn what_a_doctype_says_is_followed_or_refused() {
    let cases = [
        ("<!ENTITY x SYSTEM 'other.xml'>", "&x; is external, and nothing is ever fetched"),
        ("<!ENTITY x '<e:C/>'>", "&x; holds markup"),
        ("<!ENTITY y 'y'>", "&x; is not declared"),
        ("<!ENTITY x 'x'> <!ATTLIST e:p xml:lang CDATA 'en'>", "default values for attributes"),
        ("<!ENTITY % d 'CDATA \"en\"'> <!ATTLIST e:p xml:lang %d;>", "default values"),
        ("<!ENTITY % p SYSTEM 'other.ent'> %p;", "&x; is not declared in the file, and nothing"),
        ("<!ENTITY % p SYSTEM 'other.ent'> <!ENTITY x '%p;'>", "%p; is external"),
        ("<!ENTITY % x 'parameter'>", "&x; is not declared"),
        ("<!ENTITY % p '<!ENTITY x'> %p;", "ends inside a declaration"),
        ("<![IGNORE[ <!ENTITY x 'x'> ]]>", "conditional sections"),
        ("<!-- a -->\r\n\r\n  <!ENTITY x>", "x.rdf:3:3: an entity declaration needs"),
    ];
    for (declarations, words) in cases {
        let text = format!("<!DOCTYPE rdf:RDF [{declarations}]>{}", about("<e:p>&x;</e:p>"));
        strict().refuses("x.rdf", text, Syntax, words);
    }
}

#[test]
fn text_is_normalised_as_xml_demands_and_no_further() {
    assert_eq!(object(about("<e:p> a\r\nb\rc&#13; </e:p>")), r#"" a\nb\nc\r ""#);
    assert_eq!(object(about("<e:p>a<!-- b --> <![CDATA[<c>&amp;]]>d</e:p>")), r#""a <c>&amp;d""#);
    assert_eq!(object(about("<e:p> \n</e:p>")), r#"" \n""#);
    assert_eq!(object(rdf_xml("<rdf:Description e:p='a\r\n\tb&#10;\"'/>")), r#""a  b\n\"""#);
}

#[test]
fn an_empty_language_cancels_the_one_around_it() {
    let text = rdf_xml("<rdf:Description xml:lang='en'><e:p xml:lang=''>a</e:p></rdf:Description>");
    assert_eq!(object(text), "\"a\"");
    assert_eq!(object(rdf_xml("<rdf:Description xml:lang='' e:p='a'/>")), "\"a\"");
}

#[test]
fn a_relative_xml_base_resolves_against_the_base_around_it() {
    let text = rdf_xml(
        "<rdf:Description xml:base='a/'><e:p xml:base='b/c' rdf:resource='d'/></rdf:Description>",
    );
    assert_eq!(object(text), format!("<{BASE}a/b/d>"));
    assert_eq!(object(about("<e:p xml:base='' rdf:resource='d'/>")), format!("<{BASE}d>"));
}

#[test]
fn an_id_is_used_once_under_each_base() {
    let twice = |first, second| {
        rdf_xml(&format!(
            "<e:C xml:base='{first}' rdf:ID='i'/><e:C xml:base='{second}' rdf:ID='i'/>"
        ))
    };
    assert_eq!(strict().lines("x.rdf", twice("a:x", "a:y")).len(), 2);
    strict().refuses("x.rdf", twice(BASE, "."), Syntax, "'i' is used twice");
}

#[test]
fn an_error_has_a_position() {
    strict().refuses("x.rdf", about("\r\n\r\n  <e:p></e:q>"), Syntax, "x.rdf:3:8: ");
    strict().refuses("x.rdf", about("\n <f:p/>"), Syntax, "x.rdf:2:2: ");
}

#[test]
fn a_statement_with_a_bad_iri_or_tag_is_refused_skipped_or_kept() {
    let text = about("\n<e:p rdf:resource='a:b c'/>\n<e:p>1</e:p>\n<e:p xml:lang='en_US'>2</e:p>");
    strict().refuses("x.rdf", &text, InvalidStatement, "x.rdf:2:");
    let read = skipping().bytes("x.rdf", &text).unwrap();
    assert_eq!(read.lines(), ["<a:s> <http://e/p> \"1\""]);
    let rejected = ["<a:s> <http://e/p> <a:b c> .", "<a:s> <http://e/p> \"2\"@en_us ."];
    assert_eq!(read.rejected_texts(), rejected);
    assert_eq!(lenient().lines("x.rdf", &text).len(), 3);
}

#[test]
fn blank_nodes_keep_their_labels_or_get_the_same_ones_on_every_run() {
    assert_eq!(object(about("<e:p rdf:parseType='Resource'/>")), "_:anon0_0");
    for label in ["b1", "abcdef0123456789abcdef0123456789"] {
        assert_eq!(object(about(&format!("<e:p rdf:nodeID='{label}'/>"))), format!("_:{label}"));
    }
    assert_eq!(object(about("<e:p rdf:nodeID='a.'/>")), "_:anon_x612e");
}

#[test]
fn namespaces_are_reported_as_prefixes() {
    let prefixes = strict().bytes("x.rdf", about("<e:p/>")).unwrap().loaded.prefixes;
    assert_eq!(prefixes["e"], "http://e/");
}

#[test]
fn an_xml_literal_is_exclusive_canonical_xml() {
    let cases = [
        ("", ""),
        ("it's <b/><!-- c --><![CDATA[>]]>&#13;", "it's <b></b><!-- c -->&gt;&#xD;"),
        (
            "<e:a><e:b/></e:a><e:c/>",
            r#"<e:a xmlns:e="http://e/"><e:b></e:b></e:a><e:c xmlns:e="http://e/"></e:c>"#,
        ),
        ("<a xmlns='a:' xmlns:u='a:u'><b xmlns=''/></a>", r#"<a xmlns="a:"><b xmlns=""></b></a>"#),
        (
            "<a xml:lang='en' e:a='&#9;\"' z='>'/>",
            r#"<a xmlns:e="http://e/" z=">" e:a="&#x9;&quot;" xml:lang="en"></a>"#,
        ),
    ];
    for (content, canonical) in cases {
        let expected = Literal::new_typed_literal(canonical, rdf::XML_LITERAL).to_string();
        // RDF/XML reads a parse type that it does not know as `Literal`.
        for kind in ["Literal", "Other"] {
            let property = format!("<e:p rdf:parseType='{kind}' xml:lang='en'>{content}</e:p>");
            assert_eq!(object(about(&property)), expected);
        }
    }
    let undeclared = about("<e:p rdf:parseType='Literal'><f:a/></e:p>");
    strict().refuses("x.rdf", undeclared, Syntax, "the prefix f: is not declared");
}

#[test]
fn xml_without_the_rdf_namespace_is_read_only_if_the_format_is_given() {
    let text = "<Shelf xmlns='http://e/'/>";
    strict().refuses("x.xml", text, UnsupportedFormat, "name the format");
    assert_eq!(strict().format(Format::RdfXml).lines("x.xml", text).len(), 1);
}

#[test]
fn a_line_break_in_an_attribute_is_a_space_unless_it_is_a_reference() {
    let document = rdf_xml("<rdf:Description rdf:about='a:s' e:p='one\r\ntwo\tthree&#10;four'/>");
    assert_eq!(object(document), r#""one two three\nfour""#);
}

#[test]
fn whatever_stands_before_the_root_is_passed_over_under_any_name() {
    let long = "<>".repeat(100_000);
    let doctype = |subset: &str| format!("<!DOCTYPE rdf:RDF [{subset}<!ENTITY x 'a:o'>]>");
    let prologues = [
        doctype("<!-- old -> new -->"),
        doctype("<!-- a < b, ]> it's \" -->"),
        doctype("<?editor a > ]' <!ENTITY x 'hidden'> ?>"),
        doctype("<!ENTITY y '<<'> <!ENTITY z \"]>'\"> <!ENTITY w '<!--'>"),
        doctype(
            "<!ELEMENT e:p (#PCDATA)> <!ATTLIST e:p a CDATA #IMPLIED> <!NOTATION n SYSTEM '>'>",
        ),
        doctype(&format!("<!--{long}-->")),
        doctype("").replace(" [", " PUBLIC \"it's\" 'a>[%b;.dtd' ["),
        format!("\r\n \n<?xml version='1.0'?>\n\n{}\n\n", doctype("")),
        format!("<?generator v1?>{}", doctype("")),
        format!("<?p?>\n<?q a>b?><!-- c -->{}<?r?>", doctype("")),
        format!("<?p {}?>{}", "a".repeat(100_000), doctype("")),
        format!("<?xml-stylesheet href='encoding.xsl' type='text/xsl'?>{}", doctype("")),
    ];
    for prologue in prologues {
        let text = prologue + &about("<e:p rdf:resource='&x;'/>");
        for name in ["x.rdf", "x.ttl", "-"] {
            assert_eq!(strict().lines(name, &text), ["<a:s> <http://e/p> <a:o>"]);
        }
    }
}

#[test]
fn a_doctype_cut_off_anywhere_is_an_error() {
    let text = "<!DOCTYPE rdf:RDF [<!-- > --><?p >?><!ENTITY % p '>'>%p;]>";
    for length in 1..=text.len() {
        assert!(skipping().format(Format::RdfXml).bytes("x.rdf", &text[..length]).is_err());
    }
}

#[test]
fn parameter_entities_are_expanded() {
    let subsets = [
        r#"<!ENTITY % all '<!ENTITY x "a:o%20;">'> %all; <!ENTITY x 'second'>"#,
        r#"<!ENTITY % a '&#60;!ENTITY x "a:o%20;">'> <!ENTITY % b '<!-- c -->&#37;a;'>%b;"#,
        r#"<!ENTITY % unused '<!ENTITY x "other">'> <!ENTITY x 'a:o%20;'>"#,
        r#"<!ENTITY % scheme 'a:'> <!ENTITY x '%scheme;o%20;'>"#,
        r#"<!ENTITY % value '"a:o%20;"'> <!ENTITY x %value;>"#,
        r#"<!ENTITY % outside SYSTEM 'other.ent'> %outside; <!ENTITY x 'a:o%20;'>"#,
    ];
    for subset in subsets {
        let text = format!("<!DOCTYPE rdf:RDF [{subset}]>{}", about("<e:p rdf:resource='&x;'/>"));
        assert_eq!(object(text), "<a:o%20;>", "{subset}");
    }
}

#[test]
fn joined_documents_each_have_their_own_entities() {
    let part = |value| {
        let body = about("<e:p>&x;</e:p>");
        format!("\u{FEFF}<?xml version='1.0'?><!DOCTYPE rdf:RDF [<!ENTITY x '{value}'>]>{body}\n")
    };
    let expected = ["<a:s> <http://e/p> \"1\"", "<a:s> <http://e/p> \"2\""];
    assert_eq!(strict().lines("x.rdf", part(1) + &part(2)), expected);
}

#[test]
fn five_attributes_need_no_prefix() {
    let body = "<rdf:Description rdf:about='a:s' rdf:type='a:C'><e:p rdf:resource='a:o' rdf:ID='i'/>\
        <e:p rdf:parseType='Resource'><e:p rdf:parseType='Literal'><a about='x' b=''/></e:p></e:p>\
        </rdf:Description>";
    let expected = strict().bytes("x.rdf", rdf_xml(body)).unwrap();
    let bare = rdf_xml(&body.replace(" rdf:", " "));
    let read = strict().bytes("x.rdf", &bare).unwrap();
    assert_eq!(read.lines(), expected.lines());
    assert_eq!(read.loaded.prefixes, expected.loaded.prefixes);
    let by_default =
        bare.replace("xmlns:rdf", "xmlns").replace("rdf:", "").replace("<a ", "<a xmlns='' ");
    assert_eq!(strict().lines("x.rdf", by_default), expected.lines());
    assert_eq!(object(about("<e:p resource='a:o' rdf:resource='a:o'/>")), "<a:o>");
    strict().refuses(
        "x.rdf",
        about("<e:p resource='a:o' rdf:resource='a:b'/>"),
        Syntax,
        "disagree",
    );
    strict().refuses("x.rdf", about("<e:p nodeID='b'/>"), Syntax, "'nodeID' needs the prefix");
}

#[test]
fn a_type_alone_on_a_property_element_makes_a_typed_node() {
    let typed = "_:anon0_0 <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://e/C>";
    for attribute in ["rdf:type", "type"] {
        let property = format!("<e:p {attribute}='http://e/C'/>");
        let lines = |body: String| strict().lines("a.rdf", rdf_xml(&body));
        let direct =
            lines(format!("<rdf:Description rdf:about='a:s'>{property}</rdf:Description>"));
        assert_eq!(direct, ["<a:s> <http://e/p> _:anon0_0", typed]);
        let nested = lines(format!(
            "<rdf:Description><e:q rdf:parseType='Resource'>{property}</e:q></rdf:Description>"
        ));
        assert!(
            nested.len() == 3 && nested.iter().any(|line| line.ends_with("#type> <http://e/C>")),
            "{nested:?}"
        );
        assert_eq!(lines(format!("<rdf:Description rdf:about='a:s' {attribute}='a:C'/>")).len(), 1);
    }
}

#[test]
fn an_attribute_in_the_wrong_place_is_an_error_unless_lenient() {
    let cases = [
        (r#"<e:T><e:p rdf:about="a:o"/></e:T>"#, "takes rdf:resource, not rdf:about"),
        (r#"<e:T><e:p about="a:o"/></e:T>"#, "takes rdf:resource, not rdf:about"),
        (r#"<e:T rdf:resource="a:s"/>"#, "takes rdf:about, not rdf:resource"),
        (r#"<e:T><e:p rdf:parseType="Resource" e:q="1"/></e:T>"#, "beside rdf:parseType"),
        (r#"<e:T><e:p rdf:parseType="Resource" rdf:type="a:C"/></e:T>"#, "beside rdf:parseType"),
        (r#"<e:T><e:p rdf:parseType="Collection" rdf:nodeID="o"/></e:T>"#, "beside rdf:parseType"),
    ];
    for (body, cause) in cases {
        strict().refuses("x.rdf", rdf_xml(body), Syntax, cause);
        assert!(!lenient().lines("x.rdf", rdf_xml(body)).is_empty(), "{body}");
    }
}
