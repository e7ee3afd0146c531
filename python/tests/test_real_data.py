"""On the ontologies in `THENCE_TEST_OWL`."""

import csv

import pyshacl
import pytest
from rdflib import OWL, RDF, RDFS, SH, XSD, Graph, Namespace

import thence

BRICK = Namespace("https://brickschema.org/schema/1.1/Brick#")
SHAPE = Namespace("http://example.org/shapes#")
SHAPES = f"""
@prefix : <{SHAPE}> . @prefix brick: <{BRICK}> . @prefix sh: <{SH}> .

# Violated only before: pySHACL follows subclasses for `sh:class`, and not for a value.
:typed sh:targetClass brick:VAV ; sh:path <{RDF.type}> ; sh:hasValue brick:Equipment .
# Violated only before: some of these get their class from a range.
:ranged sh:targetObjectsOf brick:hasPoint ; sh:class brick:Point .
# Violated only after: superclasses are types too.
:single sh:targetClass brick:Room ; sh:path <{RDF.type}> ; sh:maxCount 1 .
# Violated before and after.
:fed sh:targetClass brick:AHU ; sh:path brick:isFedBy ; sh:minCount 1 .
"""


def read(folder):
    graph = Graph()
    for file in sorted(folder.iterdir()):
        graph.parse(file, publicID="http://example.org/base")
    return graph


def violations(graph, inference="none"):
    shapes = Graph().parse(data=SHAPES)
    _, report, _ = pyshacl.validate(graph, shacl_graph=shapes, inference=inference)
    parts = SH.sourceShape, SH.focusNode, SH.sourceConstraintComponent, SH.value
    results = report.subjects(RDF.type, SH.ValidationResult)
    return {tuple(report.value(result, part) for part in parts) for result in results}


def test_pyshacl_reports_the_same_after_expand_as_with_its_own_inference(owl):
    graph = read(owl / "brick")
    before, theirs = violations(graph), violations(graph, "rdfs")
    thence.expand(graph)
    assert violations(graph) == theirs
    shapes = lambda found: {violation[0] for violation in found}
    assert shapes(before - theirs) == {SHAPE.typed, SHAPE.ranged}
    assert shapes(theirs - before) == {SHAPE.single}
    assert SHAPE.fed in shapes(theirs & before)


@pytest.mark.parametrize(
    ("name", "folder"), [("go-cam", "go-cam"), ("brick-1.1", "brick")]
)
def test_expand_gives_the_expected_closure(owl, name, folder):
    with (owl / "expected.tsv").open() as table:
        [expected] = (
            row for row in csv.DictReader(table, delimiter="\t") if row["set"] == name
        )
    graph = read(owl / folder)
    assert thence.expand(graph, "owl-rl") == len(graph) - int(expected["asserted"])
    built_in = tuple(map(str, (RDF, RDFS, OWL, XSD)))
    about = [s for s, _, _ in graph if not str(s).startswith(built_in)]
    assert len(about) == int(expected["about the data"])
