"""Changes before their commit, and what they did to the closure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from rdflib import Graph

from . import _native
from ._documents import Reading, Sources, documents
from ._errors import Error
from ._rdflib import Statement, Triple, own_prefixes
from ._rows import read, tuples
from ._settings import check_keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Delta:
    """The exact net change that one commit made to the closure. It is false if empty.

    It is worked out when first read, or else before the reasoner's next change. So it
    stays valid, and one that is dropped unread costs nothing.
    """

    unmatched_removals: int
    """How many distinct statements were to be removed, but were not asserted."""

    def __init__(self, native: _native.Delta) -> None:
        self._state: _native.Delta | list[frozenset[Triple]] = native
        self.unmatched_removals = native.unmatched_removals

    def _listed(self) -> list[frozenset[Triple]]:
        state = self._state
        if not isinstance(state, list):
            self._state = state = [frozenset(tuples(rows)) for rows in state.list()]
        return state

    @property
    def added(self) -> frozenset[Triple]:
        """The triples that are in the closure and were not, asserted or inferred."""
        return self._listed()[0]

    @property
    def removed(self) -> frozenset[Triple]:
        """The triples that were in the closure and are not."""
        return self._listed()[1]

    def __bool__(self) -> bool:
        return any(self._listed())

    def __getstate__(self) -> dict[str, object]:
        self._listed()
        return vars(self)

    def __repr__(self) -> str:
        return f"<Delta: {len(self.added):,} added, {len(self.removed):,} removed>"


class Transaction:
    """Changes that take effect together, at the end of `with reasoner.transaction()`.

    They apply in order, so the last one on a triple wins. A call that raises adds none.
    """

    def __init__(self, lenient: bool) -> None:
        self._changes: _native.Changes | None = _native.Changes()
        self._lenient = lenient
        self._prefixes: dict[str, str] = {}
        self._delta: Delta | None = None

    def add(self, triple: Statement) -> None:
        """Asserts a triple, or a quad."""
        self.update(add=[triple])

    def remove(self, triple: Statement) -> None:
        """Retracts a triple, or a quad."""
        self.update(remove=[triple])

    def update(
        self, add: Iterable[Statement] = (), remove: Iterable[Statement] = ()
    ) -> None:
        """As `Reasoner.update`."""
        removed, added = (
            read(remove, self._lenient, True),
            read(add, self._lenient, True),
        )
        changes = self._open()
        changes.add_statements(removed, False)
        changes.add_statements(added, True)
        if isinstance(add, Graph):
            self._prefixes |= own_prefixes(add)

    def load(self, source: Sources, **options: Unpack[Reading]) -> None:
        """As `Reasoner.load`. Files are read, and their faults raised, at the commit."""
        self._read(source, options, True)

    def unload(self, source: Sources, **options: Unpack[Reading]) -> None:
        """As `Reasoner.unload`."""
        self._read(source, options, False)

    @property
    def delta(self) -> Delta:
        """What the commit changed."""
        if self._delta is None:
            raise Error("the transaction has not been committed")
        return self._delta

    def _read(self, source: Sources, options: Reading, is_loaded: bool) -> None:
        check_keywords(options, Reading.__optional_keys__)
        options.setdefault("lenient", self._lenient)
        self._open().add_documents(documents(source, options), is_loaded)

    def _open(self) -> _native.Changes:
        if self._changes is None:
            raise Error("the transaction has ended")
        return self._changes

    def _close(self) -> _native.Changes:
        changes, self._changes = self._open(), None
        return changes
