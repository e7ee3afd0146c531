from typing import Any, TypedDict, final, type_check_only

from typing_extensions import Self

from ._documents import Documents
from ._output import Target
from ._rdflib import Pattern, Triple
from ._settings import Plan

__all__ = [
    "VERSION",
    "Changes",
    "Delta",
    "Reasoner",
    "Rows",
    "Statements",
    "command",
    "infer",
    "probe",
]

VERSION: str

@type_check_only
class Report(TypedDict):
    statements: int
    skipped: int
    faults: list[str]
    unread_imports: list[str]
    prefixes: dict[str, str]

@type_check_only
class StepData(TypedDict):
    claim: str
    reason: str
    rule: str | None
    premises: list[int]
    conditions: list[str]

@type_check_only
class ProofData(TypedDict):
    text: str
    triples: Rows
    steps: list[StepData]

@type_check_only
class ClashData(TypedDict):
    text: str
    kind: str
    rule: str | None
    term: Rows
    premises: Rows
    causes: Rows

@type_check_only
class ConsistencyData(TypedDict):
    text: str
    total: int
    clashes: list[ClashData]
    unapplied: list[str]

@type_check_only
class EntailmentData(TypedDict):
    text: str
    holds: bool
    unmatched: Rows
    clash: ClashData | None

@final
class Rows:
    def next_terms(self) -> list[object]: ...
    def next_rows(self, objects: list[object]) -> list[tuple[Any, ...]]: ...
    def __len__(self) -> int: ...

@final
class Statements:
    def __new__(cls, of_oxigraph: bool, lenient: bool, has_graphs: bool) -> Self: ...
    def extend(self, statements: list[object], is_last: bool) -> None: ...

@final
class Changes:
    def __new__(cls) -> Self: ...
    def add_statements(self, statements: Statements, is_inserted: bool) -> None: ...
    def add_documents(self, documents: Documents, is_loaded: bool) -> None: ...

@final
class Delta:
    @property
    def unmatched_removals(self) -> int: ...
    def list(self) -> tuple[Rows, Rows]: ...

@final
class Reasoner:
    def __new__(cls, settings: Plan) -> Self: ...
    def commit(self, changes: Changes) -> tuple[Delta, Report | None]: ...
    def count(self) -> int: ...
    def count_asserted(self) -> int: ...
    def has_clash(self) -> bool: ...
    def is_asserted(self, triple: Triple) -> bool: ...
    def contains(self, pattern: Pattern) -> bool: ...
    def triples(self, pattern: Pattern) -> Rows: ...
    def write(
        self, target: Target, prefixes: dict[str, str]
    ) -> tuple[int, bool, bytes]: ...
    def query(
        self, text: str, base: str | None, prefixes: dict[str, str]
    ) -> bool | tuple[list[str], Rows] | Rows: ...
    def explain(self, triple: Triple, prefixes: dict[str, str]) -> ProofData | None: ...
    def check(self, limit: int | None, prefixes: dict[str, str]) -> ConsistencyData: ...
    def entails(
        self,
        conclusion: Statements,
        timeout: float | None,
        prefixes: dict[str, str],
    ) -> EntailmentData: ...

def command(arguments: list[str]) -> int: ...
def infer(
    statements: Statements,
    settings: Plan,
    keeps_objects: bool,
    instances_only: bool,
    direct_types: bool,
) -> tuple[Rows, bool]: ...
def probe(target: Target) -> None: ...
