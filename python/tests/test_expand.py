import gc
import itertools
import sys

import pyoxigraph as ox
import pytest
from rdflib import RDF, RDFS, BNode, Dataset, Graph, Literal, URIRef
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID, ReadOnlyGraphAggregate
from rdflib.plugins.stores.memory import Memory
from support import EX, PREFIXES, graph, text, triples

import thence

PETS = ":Cat rdfs:subClassOf :Animal . :tabby a :Cat ."
IS_ANIMAL = (EX.tabby, RDF.type, EX.Animal)
IN_GRAPHS = ":schema { :Cat rdfs:subClassOf :Animal } :data { :tabby a :Cat . :tom a :Cat, :Animal }"


def store(trig):
    made = ox.Store()
    made.load(PREFIXES + trig, ox.RdfFormat.TRIG)
    return made


@pytest.mark.parametrize(
    "profile", [None, "simple", "rdf", "core", "rdfs-ext", "rdfs-plus", "owl-rl"]
)
def test_it_adds_what_the_closure_of_the_file_has(profile):
    settings = {"profile": profile} if profile else {}
    more = text(""":hasPet owl:inverseOf :keptBy . :tabby owl:sameAs [ :age 3 ] .
        [ owl:onProperty :hasPet ; owl:someValuesFrom :Cat ] rdfs:subClassOf :Home .""")
    thence.closure(["examples/pets.ttl", more], "plain.nt", "simple")
    thence.closure("plain.nt", "closed.nt", **settings)
    read = lambda name: Graph().parse(name, bnode_context=labels)
    labels = {}
    given, expected = read("plain.nt"), read("closed.nt")
    missing = len(expected) - len(given)
    assert thence.expand(given, **settings) == missing
    assert set(given) == set(expected)
    assert thence.expand(given, **settings) == 0


def test_the_default_profile_is_rdfs():
    assert thence.expand(Graph()) == 147


@pytest.mark.parametrize("size", [4095, 4096, 4097, 3 * 4096, 20_000])
def test_graphs_of_several_chunks_lose_no_triple(size):
    given = graph(":p rdfs:subPropertyOf :q .")
    given += ((EX[f"s{n % 999}"], EX.p, Literal(n)) for n in range(size - 1))
    assert thence.expand(given, "core") == size - 1
    assert set(given.subject_objects(EX.q)) == set(given.subject_objects(EX.p))


def test_a_destination_gets_only_what_both_lack():
    given = graph(PETS + ":tom a :Cat .")
    destination = graph(":tom a :Animal .")
    assert thence.expand(given, "core", destination=destination) == 1
    assert (len(given), set(destination)) == (
        3,
        triples(":tom a :Animal . :tabby a :Animal ."),
    )


@pytest.mark.parametrize("union", [False, True])
@pytest.mark.parametrize("name", [None, EX.inferred, EX.data])
def test_a_dataset_is_read_as_its_union(union, name):
    dataset = Dataset(default_union=union)
    dataset.parse(data=PREFIXES + IN_GRAPHS, format="trig")
    before = set(dataset.quads())
    assert thence.expand(dataset, "core", destination=name) == 1
    assert set(dataset.quads()) - before == {
        (*IS_ANIMAL, name or DATASET_DEFAULT_GRAPH_ID)
    }


def test_one_graph_of_a_dataset_is_read_alone():
    dataset = Dataset()
    dataset.parse(data=PREFIXES + IN_GRAPHS, format="trig")
    assert thence.expand(dataset.graph(EX.data), "core") == 0


@pytest.mark.parametrize("name", [None, ox.NamedNode(EX.inferred)])
def test_a_store_is_read_as_its_union(name):
    given = store(IN_GRAPHS)
    before = set(given)
    assert thence.expand(given, "core", destination=name) == 1
    assert set(given) - before == {ox.Quad(*map(ox.NamedNode, IS_ANIMAL), name)}


def test_a_store_keeps_every_kind_of_term():
    objects = "[], 'a', 'a'@en, 'a'@ar--rtl, 'x'^^xsd:int, 1.5, <<( _:b :p <<( :a :b 'c'@en--ltr )>> )>>"
    given = store(f":p rdfs:subPropertyOf :q . _:b :p {objects} .")
    destination = Graph()
    assert thence.expand(given, "core", destination=destination) == 7
    destination.add((EX.q, RDFS.subPropertyOf, EX.r))
    assert thence.expand(destination, "core", destination=given) == 7
    assert thence.expand(given, "core") == 7
    pairs = lambda p: {
        (it.subject, it.object) for it in given if it.predicate.value == str(p)
    }
    assert pairs(EX.p) == pairs(EX.q) == pairs(EX.r)


def test_filters_narrow_what_is_added():
    given = graph(
        ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :p rdfs:domain :A . :x :p 1 ."
    )
    for options, expected in [
        ({"instances_only": True}, ":x a :A, :B, :C ."),
        ({"direct_types": True}, ":x a :A . :A rdfs:subClassOf :C ."),
    ]:
        added = Graph()
        thence.expand(given, "core", destination=added, **options)
        assert set(added) == triples(expected)


def test_rules_may_make_terms():
    given = graph(":a :n 2 .")
    rules = text("{ ?x :n ?n . (?n 3) math:product ?m } => { ?x :m [ :is ?m ] } .")
    assert thence.expand(given, "simple", rules) == 2
    assert given.value(given.value(EX.a, EX.m), EX["is"]).value == 6


def test_an_inconsistent_graph_is_closed_with_a_warning():
    given = graph(PETS + ":tabby a :Plant . :Plant owl:disjointWith :Animal .")
    with pytest.warns(thence.ReasonerWarning, match="inconsistent") as caught:
        thence.expand(given, "owl-rl")
    assert IS_ANIMAL in given
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("triple", "shown"),
    [
        ((EX.a, EX.p, URIRef("http://a.example/b c")), "http://a.example/b c"),
        ((URIRef("relative"), EX.p, EX.o), "'relative'"),
        ((URIRef(""), EX.p, EX.o), "URIRef('')"),
        ((EX.a, EX.p, Literal("a", datatype="no scheme")), "no scheme"),
        ((EX.a, EX.p, Literal("a", lang="en-waytoolongsubtag")), "waytoolong"),
        ((EX.a, EX.p, Literal("a", datatype=RDF.langString)), "no language tag"),
        ((EX.a, EX.p, Literal("a\ud800")), "a\\ud800"),
        ((Literal("subject"), EX.p, EX.o), "'subject'"),
        ((EX.a, BNode("predicate"), EX.o), "'predicate'"),
        ((EX.a, EX.p, Graph(identifier=EX.formula)), "formula"),
        ((EX.a, EX.p, thence.TripleTerm((EX.a, EX.p, URIRef("deep")))), "'deep'"),
    ],
)
@pytest.mark.parametrize("padding", [0, 9000])
def test_what_is_not_rdf_is_shown_and_changes_nothing(triple, shown, padding):
    given = graph(PETS).add(triple)
    given += ((EX[f"s{n}"], RDF.type, EX.Cat) for n in range(padding))
    with pytest.raises(thence.TermError) as caught:
        thence.expand(given)
    assert shown in str(caught.value)
    assert len(given) == 3 + padding
    assert gc.isenabled()


def test_lenient_lets_in_ill_formed_terms():
    odd = [
        URIRef("b c"),
        URIRef(""),
        URIRef("<a>\\ .\n"),
        Literal("a", lang="en-waytoolongsubtag"),
    ]
    given = graph(":p rdfs:subPropertyOf :q .")
    given += ((odd[0], EX.p, it) for it in odd)
    assert thence.expand(given, "core", lenient=True) == 4
    assert set(given.objects(odd[0], EX.q)) == set(odd)


def test_an_interrupt_anywhere_in_the_store_takes_back_what_was_added():
    for line in itertools.count(1):
        given, lines = graph(PETS + ":tom a :Cat ."), itertools.count(1)
        before = set(given)

        def trace(frame, event, _, line=line, lines=lines):
            if frame.f_code is not Memory.add.__code__:
                return None
            if event == "line" and next(lines) == line:
                raise KeyboardInterrupt
            return trace

        sys.settrace(trace)
        try:
            assert thence.expand(given, "core") == 2
            break
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(None)
        assert set(given) == before
        for pattern in (
            (EX.tom, None, None),
            (None, RDF.type, None),
            (None, None, EX.Animal),
        ):
            assert set(given.triples(pattern)) <= before
        assert thence.expand(given, "core") == 2
        assert set(given.subjects(RDF.type, EX.Animal)) == {EX.tabby, EX.tom}
    assert line > 20


@pytest.mark.parametrize("method", ["add", "addN"])
def test_a_subclass_sees_what_is_added(method):
    seen = []

    def note(self, given):
        given = [given] if method == "add" else [quad[:3] for quad in given]
        seen.extend(given)
        for triple in given:
            Graph.add(self, triple)

    watched = type("Watched", (Graph,), {method: note})(graph(PETS).store, None)
    for triple in triples(PETS):
        Graph.add(watched, triple)
    assert thence.expand(watched, "core") == 1
    assert seen == [IS_ANIMAL]


def test_an_aggregate_needs_a_destination():
    aggregate, added = ReadOnlyGraphAggregate([graph(PETS), Graph()]), Graph()
    with pytest.raises(TypeError, match="read-only"):
        thence.expand(aggregate)
    assert thence.expand(aggregate, "core", destination=added) == 1


def test_wrong_arguments_are_named():
    with pytest.raises(TypeError, match="not str"):
        thence.expand("examples/pets.ttl")
    with pytest.raises(TypeError, match="destination"):
        thence.expand(Graph(), destination=EX.name)
    with pytest.raises(TypeError, match="'thread'"):
        thence.expand(Graph(), thread=1)
    with pytest.raises(thence.SettingError, match="'owlrl'.*owl-rl"):
        thence.expand(Graph(), "owlrl")
    with pytest.raises(TypeError, match="destination="):
        thence.expand(Graph(), Graph())
    with pytest.raises(thence.TermError, match="a b"):
        thence.expand(Dataset(), destination=EX["a b"])


def test_a_store_takes_any_blank_node_and_refuses_an_ill_formed_iri():
    given, destination = graph(":p rdfs:subPropertyOf :q ."), ox.Store()
    given += ((BNode(name), EX.p, EX.o) for name in ["a b", "a  b", "a"])
    assert thence.expand(given, "core", destination=destination) == 3
    given += [(EX.s, EX.p, EX.o), (EX["a b"], EX.p, EX.o)]
    with pytest.raises(thence.TermError, match="#a b"):
        thence.expand(given, "core", destination=destination, lenient=True)
    assert len(destination) == 3


def test_an_interrupt_after_a_store_has_committed_takes_back_what_was_added():
    def profile(_, event, function):
        if event == "c_return" and function.__qualname__ == "Store.extend":
            raise KeyboardInterrupt

    destination = store(":tom a :Animal .")
    with pytest.raises(KeyboardInterrupt):
        sys.setprofile(profile)
        thence.expand(store(PETS + ":tom a :Cat ."), "core", destination=destination)
    assert set(destination) == set(store(":tom a :Animal ."))
