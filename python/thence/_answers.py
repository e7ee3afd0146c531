"""Proofs, clashes and verdicts. Each prints as the command would, and as HTML in a notebook."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING

from rdflib import Graph, URIRef, Variable
from rdflib.query import Result
from rdflib.term import Node

from ._rdflib import Triple
from ._rows import tuples

if TYPE_CHECKING:
    from . import _native

# Jupyter would take the text between two dollar signs for mathematics.
_NO_MATH = 'class="tex2jax_ignore mathjax_ignore"'


@dataclass(frozen=True, repr=False)
class _Printed:
    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f"<pre {_NO_MATH}>{escape(self._text)}</pre>"


@dataclass(frozen=True)
class Step:
    """One line of a `Proof`."""

    triple: Triple
    """What it shows. A proof may pass through a triple with a literal as its subject."""
    reason: str
    """`"asserted"`, `"axiom"` or `"rule"`."""
    rule: str | None
    """The rule's name, such as `"rdfs9"`."""
    premises: tuple[int, ...]
    """The steps that match the rule's premises, as indexes into `Proof.steps`."""
    conditions: tuple[str, ...]
    """The rule's built-ins, negations and aggregates as they held, in N3."""
    _claim: str = field(compare=False, repr=False)


@dataclass(frozen=True, repr=False)
class Proof(_Printed):
    """A derivation of one triple."""

    steps: tuple[Step, ...]
    """Each rests on earlier ones only, and the last is the triple proved."""

    def _repr_html_(self) -> str:
        def row(tag: str, *cells: str) -> str:
            start = f'<{tag} style="text-align: left">'
            return f"<tr>{''.join(f'{start}{it}</{tag}>' for it in cells)}</tr>"

        rows = [row("th", "", "Triple", "Reason", "From")]
        for number, step in enumerate(self.steps, 1):
            reason = [escape(step.rule or step.reason)]
            reason += (f"as <code>{escape(it)}</code>" for it in step.conditions)
            premises = ", ".join(str(index + 1) for index in step.premises)
            claim = f"<code>{escape(step._claim)}</code>"
            rows.append(row("td", str(number), claim, "<br>".join(reason), premises))
        return f"<table {_NO_MATH}>{''.join(rows)}</table>"


@dataclass(frozen=True, repr=False)
class Clash(_Printed):
    """One reason why the graph is inconsistent."""

    kind: str
    """`"rule"`, `"ill-typed"`, `"outside-datatype"`, `"disjoint-datatypes"` or
    `"different-values"`."""
    rule: str | None
    """The rule that concludes false, such as `"cax-dw"`."""
    term: Node
    """The term at fault. For a rule, it is the subject of the last premise."""
    premises: tuple[Triple, ...]
    """For a rule, the triples that cannot all hold."""
    causes: tuple[Triple, ...]
    """The asserted triples that lead to it."""


@dataclass(frozen=True, repr=False)
class Consistency(_Printed):
    """What `Reasoner.check` found. It is true if the graph is consistent."""

    total: int
    """How many clashes there are."""
    clashes: tuple[Clash, ...]
    """As many of them as were asked for."""
    unapplied: tuple[URIRef, ...]
    """The terms of OWL that the graph uses and no rule of the profile reads. A clash
    that needs their meaning is not found."""

    @property
    def consistent(self) -> bool:
        """Whether there is no clash."""
        return self.total == 0

    def __bool__(self) -> bool:
        return self.consistent


@dataclass(frozen=True, repr=False)
class Entailment(_Printed):
    """What `Reasoner.entails` found. It is true if the conclusion is entailed."""

    holds: bool
    """Whether the conclusion is entailed."""
    unmatched: tuple[Triple, ...]
    """If it is not, those of its triples that have no match together."""
    clash: Clash | None
    """If it holds only because the graph is inconsistent, one reason why that is."""

    def __bool__(self) -> bool:
        return self.holds


def proof(data: _native.ProofData) -> Proof:
    steps = (
        Step(
            triple,
            step["reason"],
            step["rule"],
            tuple(number - 1 for number in step["premises"]),
            tuple(step["conditions"]),
            step["claim"],
        )
        for triple, step in zip(tuples(data["triples"]), data["steps"], strict=True)
    )
    return Proof(data["text"], tuple(steps))


def _clash(data: _native.ClashData) -> Clash:
    [(term,)] = tuples(data["term"])
    premises, causes = tuple(tuples(data["premises"])), tuple(tuples(data["causes"]))
    return Clash(data["text"], data["kind"], data["rule"], term, premises, causes)


def consistency(data: _native.ConsistencyData) -> Consistency:
    text, unapplied = data["text"], tuple(map(URIRef, data["unapplied"]))
    clashes = tuple(map(_clash, data["clashes"]))
    return Consistency(text, data["total"], clashes, unapplied)


def entailment(data: _native.EntailmentData) -> Entailment:
    clash = _clash(data["clash"]) if data["clash"] else None
    return Entailment(
        data["text"], data["holds"], tuple(tuples(data["unmatched"])), clash
    )


def result(answer: bool | tuple[list[str], _native.Rows] | _native.Rows) -> Result:
    if isinstance(answer, bool):
        made = Result("ASK")
        made.askAnswer = answer
    elif isinstance(answer, tuple):
        made = Result("SELECT")
        made.vars = variables = [Variable(name) for name in answer[0]]
        made.bindings = [
            {name: it for name, it in zip(variables, row) if it is not None}
            for row in tuples(answer[1])
        ]
    else:
        made = Result("CONSTRUCT")
        made.graph = Graph()
        made.graph += tuples(answer)
    return made
