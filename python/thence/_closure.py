"""From files to a file."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from . import _native
from ._documents import Reading, Sources, documents, warn_of_skipped
from ._errors import ParseError, warn, warn_of_clash
from ._output import Output, Writing, target, write
from ._settings import Settings, check_keywords, plan

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Options(Settings, Reading, Writing):
    """The keywords of `closure`."""


def closure(
    files: Sources,
    output: Output,
    profile: str = "rdfs",
    rules: Sources = (),
    *,
    output_format: str | None = None,
    **options: Unpack[Options],
) -> int:
    """Writes all that some files entail, as `thence closure` does.

    No Python object is made for a triple. Returns the number of statements written.
    It takes the keywords of `Reasoner`, of `Reasoner.load` and of `Reasoner.write`, but
    `format` is that of the input, and `output_format` that of the output.

    >>> thence.closure("examples/pets.ttl", "closed.nt.gz", "core", inferred_only=True)
    4
    """
    check_keywords(options, Options.__optional_keys__)
    own = {key: it for key, it in options.items() if key in Settings.__optional_keys__}
    reasoner = _native.Reasoner(
        plan(profile, rules, cast(Settings, own), options.get("base"))
    )
    to = target(output, output_format, options)
    _native.probe(to)
    changes = _native.Changes()
    changes.add_documents(documents(files, options, are_all=True), True)
    report = reasoner.commit(changes)[1]
    assert report is not None
    warn_of_skipped(report)
    if report["skipped"] and not report["statements"]:
        raise ParseError("every statement was invalid; if this is RDF, name its format")
    unread = report["unread_imports"]
    if unread and not (options.get("imports") or options.get("catalogs")):
        warn(f"imports were not read, as imports=True would: {', '.join(unread)}")
    if reasoner.has_clash():
        warn_of_clash()
    return write(reasoner, to, report["prefixes"])
