//! N3 text to rules and facts.

use thence_rules::{Error, Pattern, Rule, RuleSet, Slot};

/// One line, so the text under test starts on line 2.
const PROLOGUE: &str = "@prefix : <a:> . @prefix log: <http://www.w3.org/2000/10/swap/log#> . \
                        @prefix math: <http://www.w3.org/2000/10/swap/math#> .\n";

fn parse(text: &str) -> Result<RuleSet, Error> {
    RuleSet::parse("my.n3", &format!("{PROLOGUE}{text}"), Some("http://e/my.n3"), "b")
}

/// A rule in the style of Datalog, with the IRIs of the prefix `:` as bare words.
fn show(rule: &Rule) -> String {
    let slot = |slot: &Slot| match slot {
        Slot::Variable(number) => format!("?{number}"),
        Slot::Term(term) => term.to_string().replace("<a:", "").replace('>', ""),
    };
    let pattern = |pattern: &Pattern| pattern.each_ref().map(slot).join(" ");
    let guards = rule.body.guards.iter().map(|guard| {
        guard.sides.each_ref().map(slot).join(if guard.is_equal { " = " } else { " != " })
    });
    let body: Vec<_> = rule.body.premises.iter().map(pattern).chain(guards).collect();
    let head: Vec<_> = rule.conclusions.iter().map(pattern).collect();
    format!("{} -> {}", body.join(", "), head.join(", "))
}

#[track_caller]
fn rules(text: &str) -> Vec<String> {
    let set = parse(text).unwrap();
    assert!(set.facts.is_empty(), "{:?}", set.facts);
    set.rules.iter().map(show).collect()
}

#[track_caller]
fn facts(text: &str) -> Vec<String> {
    let set = parse(text).unwrap();
    assert!(set.rules.is_empty(), "{:?}", set.rules);
    set.facts.iter().map(|fact| fact.each_ref().map(ToString::to_string).join(" ")).collect()
}

#[track_caller]
fn names(text: &str) -> Vec<String> {
    parse(text).unwrap().rules.into_iter().map(|rule| rule.name).collect()
}

/// Checks that `rule` is refused by name and place, between two good rules.
#[track_caller]
fn refuses(rule: &str, cause: &str) {
    let before = "{ ?x :p ?y } => { ?x :q ?y } .\n\n# culprit\n";
    let text = format!("{before}{rule}\n{{ ?x :q ?y }} => {{ ?x :r ?y }} .\n");
    let error = parse(&text).expect_err(rule);
    assert!(error.message.starts_with("rule culprit: "), "{rule}: {error}");
    assert!(error.message.contains(cause), "{rule}: {error}");
    assert_eq!(error.offset, Some(PROLOGUE.len() + before.len()), "{rule}");
}

#[test]
fn a_rule_has_any_number_of_premises_and_conclusions() {
    let text = "{ ?x :parent ?y . ?y :brother ?z } => { ?x :uncle ?z . ?z :is :Uncle, 'man'@EN } .";
    let expected = "?0 parent ?1, ?1 brother ?2 -> ?0 uncle ?2, ?2 is Uncle, ?2 is \"man\"@en";
    assert_eq!(rules(text), [expected]);
    assert_eq!(parse(text).unwrap().rules[0].variables.len(), 3);
}

#[test]
fn variables_stand_anywhere_repeat_and_belong_to_their_rule() {
    let text = "{ ?x ?p ?x } => { ?p ?x ?p } . { ?p :q ?y } => { ?y :q ?p } .";
    assert_eq!(rules(text), ["?0 ?1 ?0 -> ?1 ?0 ?1", "?0 q ?1 -> ?1 q ?0"]);
}

#[test]
fn a_blank_node_in_a_premise_is_a_variable() {
    let text = "{ ?x :p _:x . _:x :q [] } => { ?x :r ?x } .";
    assert_eq!(rules(text), ["?0 p ?1, ?1 q ?2 -> ?0 r ?0"]);
}

#[test]
fn implication_has_several_spellings() {
    for text in [
        "{ ?x :p ?y } log:implies { ?y :q ?x } .",
        "{ ?y :q ?x } <= { ?x :p ?y } .",
        "{ ?y :q ?x } log:isImpliedBy { ?x :p ?y } .",
        "{?x :p ?y.}=>{?y :q ?x.}.",
    ] {
        assert_eq!(rules(text), ["?0 p ?1 -> ?1 q ?0"], "{text}");
    }
}

#[test]
fn one_formula_may_serve_several_rules() {
    let text = "{ ?x :p ?y } => { ?x :q ?y }, { :a :b :c } .";
    assert_eq!(rules(text), ["?0 p ?1 -> ?0 q ?1", "?0 p ?1 -> a b c"]);
    let text = "{ ?x :q ?y } <= { ?x :p ?y }, { ?y :r ?x } .";
    assert_eq!(rules(text), ["?0 p ?1 -> ?0 q ?1", "?0 r ?1 -> ?1 q ?0"]);
}

#[test]
fn guards_may_come_before_the_premises_that_bind_them() {
    let text = "{ ?x log:notEqualTo ?y . ?x :p ?y . :a log:equalTo ?y } => { ?y :p ?x } .";
    assert_eq!(rules(text), ["?0 p ?1, ?0 != ?1, a = ?1 -> ?1 p ?0"]);
}

#[test]
fn facts_are_kept_with_their_own_blank_nodes() {
    let expected = ["_:b0 <a:p> <http://e/o>", "_:b0 <a:q> _:b1", "_:b1 <a:p> \"a\""];
    assert_eq!(facts("_:x :p <o> ; :q _:y . _:y :p 'a' ."), expected);
    let contact = "<http://www.w3.org/2000/10/swap/pim/contact#city>";
    assert_eq!(facts(&format!(":a {contact} :b .")), [format!("<a:a> {contact} <a:b>")]);
}

#[test]
fn a_rule_without_premises_states_facts_if_its_guards_hold() {
    for body in ["{}", "true", "{ :a log:equalTo :a }", "{ 1 log:notEqualTo 01 }"] {
        assert_eq!(facts(&format!("{body} => {{ :a :b :c }} .")), ["<a:a> <a:b> <a:c>"]);
    }
    assert!(facts("{ :a log:equalTo :b } => { :a :b :c } .").is_empty());
}

#[test]
fn a_rule_is_named_by_the_comment_above_it_else_by_its_place() {
    let rule = "{ ?x :p ?y } => { ?y :p ?x } .";
    let text = format!(
        "# first: says why\n# and more\n{rule}\n{rule} # trailing\n{rule} {rule}\n\
         # apart\n\n{rule}\n# Not a name.\n{rule}\nPREFIX e: <e:>\n  # last\n  {rule}"
    );
    let expected = ["first", "my.n3:5", "my.n3:6", "my.n3:6", "my.n3:9", "my.n3:11", "last"]
        .map(str::to_owned);
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(names(&text.replace('\n', end)), expected, "{end:?}");
    }
}

#[test]
fn a_name_holds_however_the_rule_is_laid_out() {
    let text = "@prefix base: <b:> .\n\
        # backward\n{ ?y :p ?x } <= { ?x :p ?y } .\n\
        # spread\n{\n# inner\n?x :p '''} .\n# text\n''' .\n\n?x :p <a:#.> }\n=>\n{\n\
        base:a\n:p :it\\'s, 1.5, \"\\\"{\" }\n.\n\
        # next\n{ ?x :p ?y } => { ?y :p ?x } .";
    assert_eq!(names(text), ["backward", "spread", "next"]);
}

#[test]
fn a_variable_that_no_premise_binds_is_refused() {
    refuses("{ ?x :p ?y } => { ?x :q ?z } .", "no premise binds ?z");
    refuses("{ ?x :q ?z } <= { ?x :p ?y } .", "no premise binds ?z");
    refuses("{ ?x :p ?y . ?y log:notEqualTo ?z } => { ?x :q ?y } .", "no premise binds ?z");
    refuses("{ ?x :p ?y . ?y log:notEqualTo [] } => { ?x :q ?y } .", "no premise binds");
    refuses("{} => { ?x :q :o } .", "no premise binds ?x");
    refuses("?x :p :o .", "no premise binds ?x");
}

#[test]
fn a_blank_node_in_a_conclusion_is_made_from_its_variables() {
    for object in ["[]", "_:b", "[ :r ?x ]", "( ?x )"] {
        let rule =
            parse(&format!("{{ ?x :p _:b }} => {{ ?x :q {object} }} .")).unwrap().rules.remove(0);
        let [made] = &rule.body.conditions[..] else { panic!("{rule:?}") };
        assert_eq!(
            (&made.inputs[..], &made.outputs[..]),
            (&[Slot::Variable(0)][..], &[Slot::Variable(2)][..])
        );
    }
}

#[test]
fn a_built_in_whose_inputs_nothing_binds_is_refused() {
    for (statement, cause) in [
        ("(?z 1) math:sum ?y", "no premise binds ?z"),
        ("(?a 1) math:sum ?b . (?b 1) math:sum ?a", "no premise binds ?"),
        ("?z math:lessThan ?y", "no premise binds ?z"),
        ("[] log:notIncludes { ?y math:lessThan ?z }", "no premise binds ?z"),
        ("[] log:notIncludes { ?x :r ?z } . ?z math:lessThan 1", "no premise binds ?z"),
        ("(?z { ?x :r [] } ?l) log:collectAllIn [] . ?l math:sum ?s", "no premise binds ?z"),
    ] {
        refuses(&format!("{{ ?x :p ?y . {statement} }} => {{ ?x :q ?y }} ."), cause);
    }
    refuses(
        "{ ?x :p ?y . [] log:notIncludes { ?x :r ?z } } => { ?x :q ?z } .",
        "no premise binds ?z",
    );
}

#[test]
fn a_negation_or_an_aggregate_that_has_no_meaning_here_is_refused() {
    for (statement, cause) in [
        ("?y log:notIncludes { ?x :r ?x }", "?y is a scope"),
        (":doc log:includes { ?x :r ?x }", "a scope must be"),
        ("[] log:notIncludes ?y", "must be a formula"),
        ("[] log:notIncludes []", "must be a formula"),
        ("({ ?x :r ?x }) log:forAllIn []", "two formulas"),
        ("(?z { ?x :r ?z }) log:collectAllIn []", "a term, a formula and a variable"),
        ("(?z { ?x :r ?z } ?y) log:collectAllIn []", "has no order"),
        ("(?z { ?x :r ?z } (1)) log:collectAllIn []", "has no order"),
        ("(?z { ?x :r ?z } ?l) log:collectAllIn [] . ?l math:product ?n", "has no order"),
        ("(?z { ?x :r ?z } ?l) log:collectAllIn [] . (?l 1) math:sum ?n", "has no order"),
        ("((?y) 1) math:sum ?n", "a list within a list"),
        (
            r"?y <http://www.w3.org/2000/10/swap/string#matches> '(a)\\1'",
            "backreferences are not supported",
        ),
        (
            &format!("{}?x :r ?x{}", "[] log:notIncludes { ".repeat(10_000), " }".repeat(10_000)),
            "limit of 32",
        ),
        (&format!("{}1{} math:sum ?n", "(".repeat(10_000), ")".repeat(10_000)), "limit of 32"),
    ] {
        refuses(&format!("{{ ?x :p ?y . {statement} }} => {{ ?x :q ?y }} ."), cause);
    }
}

#[test]
fn the_empty_prefix_is_the_document_until_it_is_declared() {
    let set = RuleSet::parse("my.n3", ":a :b :c .", Some("http://e/my.n3#it"), "b").unwrap();
    assert_eq!(set.facts[0][0].to_string(), "<http://e/my.n3#a>");
}

#[test]
fn a_nested_formula_is_refused() {
    refuses("{ ?x :says { ?a :p ?b } } => { ?a :p ?b } .", "nested");
    refuses("{ ?x :says {} } => { ?x :p ?x } .", "nested");
    refuses("{ { ?a :p ?b } . ?x :p ?y } => { ?x :q ?y } .", "nested");
    refuses("{ ?x :p ?y } => { ?x :says { ?x :p ?y } } .", "nested");
    refuses("{ ?p a :T } => { { ?x ?p ?y } => { ?y ?p ?x } } .", "nested");
    refuses("{ ?x log:implies ?y } => { ?x :p ?y } .", "log:implies");
}

#[test]
fn a_formula_outside_a_rule_is_refused() {
    for text in ["{ :a :p :b } .", ":a :says { :a :p :b } .", ":a :says {} .", "{} :p :o ."] {
        refuses(text, "only on either side of =>");
    }
}

#[test]
fn a_side_that_is_no_formula_is_refused() {
    for text in [
        "false => { :a :p :b } .",
        ":a => { :a :p :b } .",
        "[] => { :a :p :b } .",
        "{ ?x :p ?y } => _:b .",
    ] {
        refuses(text, "must be a formula");
    }
}

#[test]
fn a_rule_that_concludes_false_is_a_constraint_and_needs_a_premise() {
    let rule = parse("{ ?x :p [] } => false .").unwrap().rules.remove(0);
    assert!(rule.is_constraint && rule.conclusions.is_empty() && rule.variables == ["x", ""]);
    refuses("{} => false .", "needs a premise");
}

#[test]
fn any_other_built_in_is_refused() {
    refuses("{ ?x :p ?y . ?y math:largerThan 1 } => { ?x :q ?y } .", "math:largerThan");
    refuses("{ ?x :p ?y . ?x log:content ?z } => { ?x :q ?z } .", "read no documents");
    let now = "'' <http://www.w3.org/2000/10/swap/time#gmTime> ?now";
    refuses(&format!("{{ {now} }} => {{ :a :q ?now }} ."), "clock");
    refuses("{ ?x :p ?y } => { ?x log:equalTo ?y } .", "built-in");
    refuses(":a log:equalTo :b .", "built-in");
    for iri in [
        "http://eulersharp.sourceforge.net/2003/03swap/log-rules#max",
        "http://www.w3.org/2007/rif-builtin-predicate#numeric-equal",
    ] {
        refuses(&format!("{{ ?x <{iri}> ?y }} => {{ ?x :q ?y }} ."), "built-in");
    }
}

#[test]
fn the_built_ins_of_eye_and_cwm_are_refused_and_their_plain_vocabularies_are_not() {
    let rule = |iri| format!("{{ ?x <{iri}> ?y }} => {{ ?x :q ?y }} .");
    refuses(&rule("http://eulersharp.sourceforge.net/2003/03swap/prolog#atom"), "prolog:atom");
    refuses(&rule("http://www.w3.org/2000/10/swap/xml#xpath"), "xml:xpath");
    refuses(&rule("http://www.w3.org/2007/rif-builtin-action#print"), "act:print");
    assert_eq!(rules(&rule("http://www.w3.org/2000/10/swap/pim/contact#fullName")).len(), 1);
}

#[test]
fn a_guard_that_would_compare_lists_is_refused() {
    for guard in
        ["(?x ?y) log:notEqualTo (?y ?x)", "?x log:notEqualTo (1)", "(?x) log:equalTo (?y)"]
    {
        refuses(&format!("{{ ?x :p ?y . {guard} }} => {{ ?x :q ?y }} ."), "cannot compare lists");
    }
    let first = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#first>";
    for guard in
        ["?y log:equalTo (?z)", "?y log:notEqualTo ()", &format!("?y log:notEqualTo [ {first} 1 ]")]
    {
        assert_eq!(rules(&format!("{{ ?x :p ?y . {guard} }} => {{ ?x :q ?y }} .")).len(), 1);
    }
}

#[test]
fn a_tagged_string_without_a_tag_is_refused() {
    refuses(":s :p 'x'^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString> .", "language tag");
}

#[test]
fn a_syntax_error_has_its_offset() {
    let text = "{ ?y :p ?x } <= { ?x :p ?y } .\n{ ?x :p ?y } => { ?x nowhere:q ?y } .";
    let error = parse(text).unwrap_err();
    assert!(error.message.contains("nowhere:"), "{error}");
    assert_eq!(error.offset, Some(PROLOGUE.len() + text.find("nowhere").unwrap()));
}

#[test]
fn a_rule_cut_off_anywhere_is_an_error() {
    for rule in ["{ ?x :p '''é''' } => { ?x <a:q> 1.5 } .", "{ ?x :q ?y } <= { ?x :p ?y } ."] {
        for (end, _) in rule.char_indices().skip(1) {
            let error = parse(&rule[..end]).expect_err(&rule[..end]);
            assert!(error.offset.unwrap() <= PROLOGUE.len() + end, "{}", &rule[..end]);
        }
    }
}

#[test]
fn an_escape_that_is_cut_short_is_a_syntax_error_in_its_own_rule() {
    let rule = r"{ ?x :p ?y } => { ?x :q '\U' }.";
    let error = parse(&format!("{rule}\n:a :b :c .\n")).unwrap_err();
    assert!(error.message.contains("escape"), "{error}");
    assert!((PROLOGUE.len()..PROLOGUE.len() + rule.len()).contains(&error.offset.unwrap()));
}
