"""What a reasoner is built from."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypedDict

from ._documents import Sources, content, each, is_path, name_of, path_of
from ._errors import RuleError, SettingError


class Settings(TypedDict, total=False):
    """The keywords that `Reasoner`, `expand` and `closure` share."""

    datatypes: str | Iterable[str] | None
    rdf_version: str
    threads: int | None
    max_term_chain: int | None
    max_term_size: int | None


@dataclass(frozen=True)
class Plan:
    profile: str
    rules: list[str | tuple[str, str]]
    base: str | None
    datatypes: str | None
    rdf_version: str
    threads: int | None
    max_term_chain: int | None
    max_term_size: int | None


def plan(
    profile: str, rules: Sources, settings: Settings, base: str | None = None
) -> Plan:
    check_keywords(settings, Settings.__optional_keys__)
    if hasattr(profile, "triples"):
        raise TypeError("profile must be a string; a graph goes in destination=")
    datatypes = settings.get("datatypes")
    if datatypes is not None and not isinstance(datatypes, str):
        datatypes = ",".join(datatypes) or "none"
    return Plan(
        str(profile),
        [
            path_of(it) if is_path(it) else _text(it)
            for it in each(() if rules is None else rules)
        ],
        base,
        datatypes,
        str(settings.get("rdf_version", "1.1")),
        count("threads", settings.get("threads")),
        count("max_term_chain", settings.get("max_term_chain")),
        count("max_term_size", settings.get("max_term_size")),
    )


def _text(stream: object) -> tuple[str, str]:
    name = name_of(stream)
    try:
        return name, content(stream).decode()
    except UnicodeDecodeError as cause:
        raise RuleError(f"{name}: the rules are not UTF-8: {cause}", name) from None


def count(keyword: str, value: object) -> int | None:
    if value is None or isinstance(value, int) and 0 <= value < 1 << 32:
        return value
    raise SettingError(f"{keyword} must be a whole number below 2**32, not {value!r}")


def check_keywords(given: Mapping[str, object], known: Iterable[str]) -> None:
    for keyword in given.keys() - known:
        raise TypeError(f"unexpected keyword argument {keyword!r}")
