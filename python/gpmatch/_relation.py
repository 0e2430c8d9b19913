"""Which symbols match."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, NamedTuple, overload

import numpy as np

from . import _core
from ._texts import Symbol, as_symbol

Case = Literal["sensitive", "ignored"]
Unlisted = Literal["nothing", "itself"]
Alphabet = Literal["dna", "protein", "any"]


class ScoreMatrix(NamedTuple):
    """Scores, row by row. The rows are pattern letters, and the columns text letters."""

    rows: str
    columns: str
    scores: Sequence[float]


class Relation:
    """Says which text symbols each pattern symbol matches. Make one with the static methods.

    A symbol is an integer, or a letter, which stands for its code point.
    """

    _maker: str
    _arguments: tuple[Any, ...]
    _core: _core.Relation

    def __init__(self) -> None:
        raise TypeError("make a Relation with one of its static methods, such as Relation.dna()")

    @staticmethod
    def dna() -> Relation:
        """IUPAC codes: the text's bases must be a subset of the pattern's. Case-blind; U is T."""
        return _made("dna")

    @staticmethod
    def dna_overlap() -> Relation:
        """IUPAC codes: the two sets of bases must intersect, so a text's N matches everything."""
        return _made("dna_overlap")

    @staticmethod
    def protein() -> Relation:
        """As `dna`, for amino acids: B is D or N, Z is E or Q, J is I or L, and X is any."""
        return _made("protein")

    @staticmethod
    def equality(letters: Case = "sensitive") -> Relation:
        """Equal symbols match. `letters="ignored"` ignores the case of ASCII letters."""
        return _made("equality", letters)

    @staticmethod
    def wildcard(dont_care: Symbol, letters: Case = "sensitive") -> Relation:
        """Equality, except that `dont_care` matches everything, in the pattern and in the text."""
        return _made("wildcard", as_symbol(dont_care), letters)

    @staticmethod
    def within(distance: int) -> Relation:
        """Integers match if they differ by at most `distance`."""
        return _made("within", as_symbol(operator.index(distance)))

    @staticmethod
    def pairs(pairs: Iterable[Iterable[Symbol]], unlisted: Unlisted = "nothing") -> Relation:
        """From (pattern, text) pairs. `unlisted` is what any other pattern symbol matches."""
        return Relation.intervals(((pattern, text, text) for pattern, text in pairs), unlisted)

    @staticmethod
    def intervals(
        intervals: Iterable[Iterable[Symbol]], unlisted: Unlisted = "nothing"
    ) -> Relation:
        """From (pattern, low, high): that symbol matches those from low to high, both included."""
        triples = [
            (as_symbol(own), as_symbol(low), as_symbol(high)) for own, low, high in intervals
        ]
        return _made("intervals", triples, unlisted)

    @staticmethod
    def scores(matrix: ScoreMatrix, min_score: float = 1) -> Relation:
        """Letters match if they score at least `min_score`, as in `io.read_matrix`. Case-blind."""
        rows, columns, scores = matrix
        return _made("scores", rows, columns, np.ravel(scores).tolist(), min_score)

    @staticmethod
    def oracles(
        edge: Callable[[int, int], object] | None = None,
        *,
        degree: Callable[[int], int] | None = None,
        neighbour: Callable[[int, int], Symbol] | None = None,
        text_alphabet: tuple[Symbol, Symbol] | None = None,
    ) -> Relation:
        """From your own functions, which are given symbols as integers.

        With `edge` alone every comparison is a call, which is very slow. Add `text_alphabet`, or
        `degree` and `neighbour`, and they are called only during set-up.

        Args:
            edge: Whether a pattern symbol matches a text symbol.
            degree: How many text symbols a pattern symbol matches.
            neighbour: Given a pattern symbol and an index from 0, that one of them.
            text_alphabet: The least and the greatest text symbol that can match.
        """
        return _made(
            "oracles",
            edge and _Checked(edge, bool),
            degree and _Checked(degree, _as_count),
            neighbour and _Checked(neighbour, as_symbol),
            text_alphabet and tuple(map(as_symbol, text_alphabet)),
        )

    def matches(self, pattern: Symbol, text: Symbol) -> bool:
        """Whether a pattern symbol matches a text symbol."""
        return self._core.matches(as_symbol(pattern), as_symbol(text))

    def allows(self, pattern: Symbol) -> bool:
        """Whether a pattern may hold this symbol. Only sequence rules and matrices have limits."""
        return self._core.allows(as_symbol(pattern))

    def has_strands(self) -> bool:
        """Whether there is a reverse strand, as there is for the two DNA rules."""
        return self._core.has_strands()

    @overload
    def complement(self, symbol: str) -> str: ...
    @overload
    def complement(self, symbol: int) -> int: ...
    def complement(self, symbol: str | int) -> str | int:
        """The letter that pairs with this one on the other strand, or itself if there is none."""
        other = self._core.complement(as_symbol(symbol))
        return chr(other) if isinstance(symbol, str) else other

    def __reduce__(self) -> tuple[Any, ...]:
        return _made, (self._maker, *self._arguments)

    def __repr__(self) -> str:
        short = all(isinstance(each, (int, str)) for each in self._arguments)
        shown = ", ".join(map(repr, self._arguments)) if short else "..."
        return f"Relation.{self._maker}({shown})"


def core_of(relation: Relation) -> _core.Relation:
    if not isinstance(relation, Relation):
        raise TypeError(f"a Relation, such as Relation.dna(), is needed, not {relation!r:.40}")
    return relation._core


def alphabet_of(relation: Relation) -> Alphabet:
    if core_of(relation).has_strands():
        return "dna"
    return "protein" if relation._maker == "protein" else "any"


def _made(maker: str, *arguments: Any) -> Relation:
    """The library's relation is opaque, so how it was made is kept for pickling."""
    relation = object.__new__(Relation)
    relation._maker, relation._arguments = maker, arguments
    relation._core = getattr(_core.Relation, maker)(*arguments)
    return relation


class _Checked(NamedTuple):
    """An oracle whose answers are converted. Unlike a closure, it can be pickled."""

    oracle: Callable[..., Any]
    convert: Callable[[Any], Any]

    def __call__(self, *symbols: int) -> Any:
        return self.convert(self.oracle(*symbols))


def _as_count(answer: int) -> int:
    if (count := as_symbol(operator.index(answer))) < 0:
        raise ValueError(f"the degree oracle gave {count}; it must be 0 or more")
    return count
