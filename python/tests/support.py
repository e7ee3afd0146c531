import io
from pathlib import Path

from rdflib import Graph, Namespace

ROOT = Path(__file__).parents[2]
EX = Namespace("http://example.org/pets#")
PREFIXES = f"""@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix math: <http://www.w3.org/2000/10/swap/math#> .
""".replace("\n", " ")


def text(turtle):
    return io.StringIO(PREFIXES + turtle)


def graph(turtle):
    return Graph().parse(data=PREFIXES + turtle, format="turtle")


def triples(turtle):
    return set(graph(turtle))


def exactly(found):
    """Triples in a form that tells apart what rdflib's equality does not."""
    return sorted(map(repr, found))
