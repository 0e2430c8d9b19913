"""Patterns, and the forms that they are given in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _core
from ._texts import PlainText, Record, Symbol, Text, as_symbol, as_text, is_sequence_object

Tie = Literal["none", "edge", "edge_or_symbol"]


@dataclass(frozen=True)
class Pattern:
    """A pattern with settings of its own. `io.parse_pattern` makes one from `C-x(2,4)-[ST]>`.

    Attributes:
        symbols: A str, or a list of letters, integers, `any_of` and `none_of`.
        max_mismatches: Replaces the Matcher's for this pattern.
        pam5_length, pam_length: This many symbols at its start and its end must match.
        optional_positions: The positions whose symbols may each be left out, as in a gap.
        start_tie, end_tie: "edge" ties that end to the text's. With "edge_or_symbol" the outermost
            symbol may be left out there.
        name: What `find_in_files` calls it.
    """

    symbols: str | Sequence[Symbol]
    max_mismatches: int | None = None
    pam5_length: int = 0
    pam_length: int = 0
    optional_positions: Sequence[int] = ()
    start_tie: Tie = "none"
    end_tie: Tie = "none"
    name: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "optional_positions", tuple(self.optional_positions))
        symbols: Any = self.symbols
        if not isinstance(symbols, (str, list, tuple)):
            symbols = as_text(symbols, "the pattern")
        if not isinstance(symbols, str):
            object.__setattr__(self, "symbols", tuple(map(as_symbol, symbols)))


Patterns: TypeAlias = "Text | Pattern | Iterable[Text | Pattern] | Mapping[str, Text | Pattern]"
KeptPattern: TypeAlias = "PlainText | Pattern"


def any_of(letters: str) -> int:
    """A symbol for a `Pattern` that stands for any of these ASCII letters, as `[ST]` does."""
    return _core.any_of(letters)


def none_of(letters: str) -> int:
    """A symbol for a `Pattern` that matches what none of these letters does, as `[^P]`."""
    return _core.none_of(letters)


def as_patterns(patterns: Any) -> list[KeptPattern]:
    """A list that later changes to the caller's objects do not reach, as pickling needs."""
    if isinstance(patterns, Mapping):
        return [_named(each, str(name)) for name, each in patterns.items()]
    if hasattr(patterns, "columns"):
        raise TypeError("give one column of the table as the patterns")
    if _is_one(patterns):
        return [_kept(patterns, "the pattern")]
    items = list(patterns)
    if items and isinstance(items[0], (int, float, np.number, np.bool_)):
        return [_kept(items, "the pattern")]
    return [_kept(each, f"pattern {number}") for number, each in enumerate(items, 1)]


def name_of(pattern: KeptPattern, index: int) -> str:
    """Its own name, or else its letters, or else its index."""
    spelt = pattern
    if isinstance(pattern, Pattern):
        if pattern.name is not None:
            return pattern.name
        spelt = pattern.symbols if isinstance(pattern.symbols, str) else pattern
    if isinstance(spelt, bytes):
        return spelt.decode(errors="surrogateescape")
    return spelt if isinstance(spelt, str) else str(index)


def _is_one(patterns: object) -> bool:
    if isinstance(patterns, np.ndarray):
        return patterns.ndim == 1 and patterns.dtype.kind in "biufc"
    return (
        isinstance(patterns, (str, bytes, bytearray))
        or is_sequence_object(patterns)
        or not isinstance(patterns, Iterable)
    )


def _kept(pattern: Any, what: str) -> KeptPattern:
    if isinstance(pattern, (str, bytes, Pattern)):
        return pattern
    if isinstance(pattern, Record):
        return _named(pattern.symbols, pattern.name)
    text = as_text(pattern, what)
    return np.array(text) if isinstance(text, np.ndarray) else text


def _named(pattern: Any, name: str) -> Pattern:
    if isinstance(pattern, Pattern):
        return replace(pattern, name=name)
    return Pattern(pattern, name=name)
