"""The reasoner, which keeps a closure exact as triples come and go."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, NoReturn, cast

from rdflib.query import Result

from . import _answers, _native
from ._answers import Consistency, Entailment, Proof
from ._changes import Delta, Transaction
from ._documents import Reading, Source, Sources, is_path, warn_of_skipped
from ._errors import Error, warn
from ._output import Output, Writing, target, write
from ._rdflib import USUAL_PREFIXES, Pattern, Statement, Triple
from ._rows import read, tuples
from ._settings import Settings, check_keywords, count, plan

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The transactions whose blocks this thread or task is in.
_ENTERED: ContextVar[tuple[Transaction, ...]] = ContextVar("entered", default=())


class Reasoner:
    """A set of asserted triples, and their closure.

    `len`, `in` and iteration see the closure. A call that raises has changed nothing.
    Any number of threads may share a reasoner.

    >>> reasoner = thence.Reasoner("core")
    >>> reasoner.update(add=[(EX.Cat, RDFS.subClassOf, EX.Animal)])
    <Delta: 1 added, 0 removed>
    >>> reasoner.update(add=[(EX.tabby, RDF.type, EX.Cat)])
    <Delta: 2 added, 0 removed>
    >>> len(reasoner), (EX.tabby, RDF.type, EX.Animal) in reasoner
    (3, True)

    Args:
        profile: The rules and axioms: `"simple"`, `"rdf"`, `"core"`, `"rdfs"`,
            `"rdfs-ext"`, `"rdfs-plus"` or `"owl-rl"`.
        rules: Files of N3 rules and facts to add to them, as paths or open files.
        lenient: Lets in ill-formed IRIs and language tags.
        datatypes: Those to recognise: `"all"`, `"none"`, or their IRIs. The default is
            none or, under `"owl-rl"`, those of OWL 2 RL.
        rdf_version: The edition of RDF Semantics: `"1.1"`, the default, or `"1.2"`.
        threads: How many read, reason and write. The default is one for each core.
        max_term_chain: How long a chain of terms rules may make, each from the one
            before. The default is 1,200.
        max_term_size: How many bytes a computed term may have. The default is 256 KiB.
    """

    prefixes: dict[str, str]
    """The IRI of each prefix that loaded documents and added graphs have declared.
    You may change it. Queries, proofs and written documents use them."""

    def __init__(
        self,
        profile: str = "rdfs",
        rules: Sources = (),
        *,
        lenient: bool = False,
        **settings: Unpack[Settings],
    ) -> None:
        self._native = _native.Reasoner(plan(profile, rules, settings))
        self._profile, self._lenient = profile, bool(lenient)
        self._open: set[Transaction] = set()
        self.prefixes = {}

    def update(
        self, add: Iterable[Statement] = (), remove: Iterable[Statement] = ()
    ) -> Delta:
        """Retracts `remove`, asserts `add`, and returns what that did to the closure.

        Each is a `Graph`, a `Dataset`, or any triples and quads. A retracted triple
        stays in the closure while it follows from others, or is in another graph.

        >>> pets.update(remove=[(EX.Cat, RDFS.subClassOf, EX.Animal)])
        <Delta: 0 added, 2 removed>
        """
        transaction = Transaction(self._lenient)
        transaction.update(add, remove)
        return self._commit(transaction)[0]

    def load(self, source: Sources, **options: Unpack[Reading]) -> int:
        """Asserts the statements of some documents, and returns how many it read.

        >>> thence.Reasoner().load("examples/pets.ttl")
        5

        Args:
            source: A file or a folder, an open file, or a list of those. Each may be
                compressed. Blank nodes belong to a path, or to an open file's content.
            format: `"ntriples"`, `"nquads"`, `"turtle"`, `"trig"`, `"n3"`, `"rdfxml"`
                or `"jsonld"`. The default goes by the extension, else by the content.
            base: What relative IRIs resolve against. The default is a path's URL.
            lenient: As for `Reasoner`, whose setting is the default.
            skip_invalid: Leaves out invalid statements, with a warning.
            contexts: The file for the URL of each JSON-LD context.
            imports: Follows `owl:imports` to local files. Nothing is ever fetched.
            catalogs: XML catalogues to look imports up in. This implies `imports`.
        """
        return self._read(source, options, True)

    def unload(self, source: Sources, **options: Unpack[Reading]) -> int:
        """Retracts what `load` asserts of the same documents, blank nodes included."""
        return self._read(source, options, False)

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        """Gathers changes, and commits them at the end of the block unless that raises.

        Until then, look-ups see none of them.

        >>> with pets.transaction() as transaction:
        ...     transaction.unload("examples/pets.ttl")
        ...     transaction.add((EX.rex, RDF.type, EX.Dog))
        >>> transaction.delta
        <Delta: 1 added, 9 removed>
        """
        self._refuse_in_transaction()
        transaction, outer = Transaction(self._lenient), _ENTERED.get()
        _ENTERED.set((*outer, transaction))
        self._open.add(transaction)
        try:
            yield transaction
        except BaseException:
            transaction._close()
            raise
        finally:
            self._open.discard(transaction)
            _ENTERED.set(outer)
        transaction._delta = self._commit(transaction)[0]

    def triples(self, pattern: Pattern = (None, None, None)) -> Iterator[Triple]:
        """The triples of the closure that match, where `None` matches any term.

        They are those of this moment, so the reasoner may change while they are read.

        >>> [s.fragment for s, _, _ in pets.triples((None, RDF.type, EX.Animal))]
        ['tabby']
        """
        return tuples(self._native.triples(pattern))

    def is_asserted(self, triple: Triple) -> bool:
        """Whether a triple is asserted, in any graph. It may follow from others too."""
        return self._native.is_asserted(triple)

    def write(
        self, output: Output, format: str | None = None, **options: Unpack[Writing]
    ) -> int:
        """Writes the closure, and returns the number of statements written.

        >>> pets.write("inferred.ttl.gz", inferred_only=True)
        4

        Args:
            output: A path, or an open file. The file at a path is replaced only once
                the new one is whole, and is compressed as its extension says.
            format: As for `load`. The default goes by the path, else is N-Triples.
            inferred_only: Leaves out the asserted triples.
            instances_only: Leaves out the triples about classes, properties, axioms and
                the built-in vocabularies.
            direct_types: Keeps only the most specific named classes of each term.
            inferred_graph: The IRI of a graph to put the inferred triples in.
            sort: Writes the same bytes on every run.
        """
        check_keywords(options, Writing.__optional_keys__)
        prefixes = {name: str(iri) for name, iri in self.prefixes.items()}
        return write(self._native, target(output, format, options), prefixes)

    def query(
        self,
        query: str,
        *,
        prefixes: Mapping[str, object] | None = None,
        base: str | None = None,
    ) -> Result:
        """Evaluates SPARQL over the closure, and returns rdflib's `Result`.

        The query need not declare `prefixes`, the reasoner's own, or those that
        rdflib gives every graph. A named graph holds the triples that are asserted in it.

        >>> [row.who.fragment for row in pets.query("SELECT * { ?who a :Animal }")]
        ['tabby']
        """
        answer = self._native.query(query, base, self._prefixes(prefixes))
        return _answers.result(answer)

    def explain(self, triple: Triple) -> Proof | None:
        """A short derivation of a triple, or `None` if it is not in the closure.

        >>> pets.explain((EX.tabby, RDF.type, EX.Cat))
        1  :hasCat rdfs:range :Cat  asserted
        2  :shelter :hasCat :tabby  asserted
        3  :tabby a :Cat            by rdfs3 from 1, 2
        """
        data = self._native.explain(triple, self._prefixes())
        return _answers.proof(data) if data else None

    def check(self, limit: int | None = 20) -> Consistency:
        """Looks for clashes. It counts all, and describes at most `limit`.

        A literal clashes only in a recognised datatype, so to check all, as the
        command does, make the reasoner with `datatypes="all"`.

        >>> pets.check()
        consistent
        """
        data = self._native.check(count("limit", limit), self._prefixes())
        if data["unapplied"]:
            terms = ", ".join(f"<{it}>" for it in data["unapplied"])
            warn(f"this profile does not apply {terms}, so it finds no clash by those")
        return _answers.consistency(data)

    def entails(
        self, conclusion: Iterable[Statement] | Source, timeout: float | None = None
    ) -> Entailment:
        """Whether the asserted triples entail a graph, some triples, or a file.

        The conclusion's blank nodes stand for anything. The search for them can take
        exponential time, and raises `LimitError` after `timeout` seconds.

        >>> pets.entails([(BNode(), RDF.type, EX.Animal)])
        entailed
        """
        if is_path(conclusion) or hasattr(conclusion, "read"):
            graph = Reasoner("simple", lenient=self._lenient, threads=1)
            graph.load(cast(Source, conclusion))
            conclusion = sorted(graph, key=repr)
        triples = read(cast(Iterable[Statement], conclusion), self._lenient, False)
        data = self._native.entails(triples, timeout, self._prefixes())
        return _answers.entailment(data)

    def __len__(self) -> int:
        return self._native.count()

    def __bool__(self) -> bool:
        return (None, None, None) in self

    def __contains__(self, pattern: Pattern) -> bool:
        return self._native.contains(pattern)

    def __iter__(self) -> Iterator[Triple]:
        return self.triples()

    def __repr__(self) -> str:
        return (
            f"<Reasoner: {self._profile}, {self._native.count_asserted():,} asserted>"
        )

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Reasoner cannot be copied or pickled; write() it instead")

    def _read(self, source: Sources, options: Reading, is_loaded: bool) -> int:
        transaction = Transaction(self._lenient)
        transaction._read(source, options, is_loaded)
        return self._commit(transaction)[1]

    def _commit(self, transaction: Transaction) -> tuple[Delta, int]:
        """Returns the number of statements in the documents too."""
        self._refuse_in_transaction()
        delta, report = self._native.commit(transaction._close())
        declared = transaction._prefixes | (report["prefixes"] if report else {})
        for name, iri in declared.items():
            self.prefixes.setdefault(name, iri)
        if report:
            warn_of_skipped(report)
        return Delta(delta), report["statements"] if report else 0

    def _refuse_in_transaction(self) -> None:
        if self._open and not self._open.isdisjoint(_ENTERED.get()):
            raise Error(
                "this would commit by itself, outside the open transaction; call the "
                "transaction instead: `with reasoner.transaction() as transaction`"
            )

    def _prefixes(self, more: Mapping[str, object] | None = None) -> dict[str, str]:
        known = {**USUAL_PREFIXES, **self.prefixes, **(more or {})}
        return {name: str(iri) for name, iri in known.items()}
