"""A complete, incremental and fast reasoner for RDFS and OWL 2 RL.

`expand` adds to a graph what follows from it. A `Reasoner` keeps a closure exact as
triples come and go. `closure` goes from files to a file.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import (
    Error,
    FileError,
    LimitError,
    ParseError,
    QueryError,
    ReasonerWarning,
    RuleError,
    SettingError,
    TermError,
)
from ._native import VERSION as _VERSION

__version__: str = _VERSION

__all__ = [
    "Clash",
    "Consistency",
    "Delta",
    "Entailment",
    "Error",
    "FileError",
    "LimitError",
    "ParseError",
    "Proof",
    "QueryError",
    "Reasoner",
    "ReasonerWarning",
    "RuleError",
    "SettingError",
    "Step",
    "TermError",
    "Transaction",
    "TripleTerm",
    "closure",
    "expand",
]

# To import rdflib takes longer than most runs of the command, which starts here too.
if TYPE_CHECKING:
    from ._answers import Clash, Consistency, Entailment, Proof, Step
    from ._changes import Delta, Transaction
    from ._closure import closure
    from ._expand import expand
    from ._rdflib import TripleTerm
    from ._reasoner import Reasoner
else:
    _MODULES = {
        "._answers": ("Clash", "Consistency", "Entailment", "Proof", "Step"),
        "._changes": ("Delta", "Transaction"),
        "._closure": ("closure",),
        "._expand": ("expand",),
        "._rdflib": ("TripleTerm",),
        "._reasoner": ("Reasoner",),
    }

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(module, __name__), name)
                return globals()[name]
        raise AttributeError(f"module 'thence' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
