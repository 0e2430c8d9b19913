"""Data-dependent superimposed codes, and the two steps that they are built from.

Each takes a set system: `sets` of distinct integers from 0 up to `universe`, which is left out.
Below, there are z sets of at most k elements. All three are deterministic.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from . import _core

if TYPE_CHECKING:
    from numpy.typing import NDArray

__all__ = ["Partition", "SuperimposedCode", "colour", "partition"]


class Partition(NamedTuple):
    """Each element's part, below 2 ** levels, and the most that any set has in any one part."""

    part: NDArray[np.uint32]
    levels: int
    largest_intersection: int


def colour(universe: int, sets: Iterable[Iterable[int]]) -> NDArray[np.int8]:
    """+1 or -1 for each element, such that no set's sum is further than sqrt(2 k ln 3z) from 0."""
    return np.array(_core.colour(universe, sets), np.int8)


def partition(universe: int, sets: Iterable[Iterable[int]], levels: int) -> Partition:
    """Halves the universe `levels` times, at most 31, by colouring every part."""
    part, levels, largest = _core.partition(universe, sets, levels)
    return Partition(np.array(part, np.uint32), levels, largest)


class SuperimposedCode:
    """Gives each element `weight()` bits out of `length()`.

    An element outside a set keeps at least (1 - epsilon) of its bits apart from all of that set's.
    """

    def __init__(self, universe: int, sets: Iterable[Iterable[int]], epsilon: float) -> None:
        self._core = _core.SuperimposedCode(universe, sets, epsilon)

    def length(self) -> int:
        """The number of bits in the code."""
        return self._core.length()

    def weight(self) -> int:
        """The number of bits that each element has."""
        return self._core.weight()

    def bit(self, element: int, index: int) -> int:
        """One of an element's bits. It lies in the `index`-th of `weight()` equal stretches."""
        return self._core.bit(element, index)

    def codeword(self, element: int) -> NDArray[np.int64]:
        """All the bits of an element, ascending."""
        return np.array(self._core.codeword(element), np.int64)

    def degree(self) -> int:
        """The degree of the polynomials, or 0 if one bit for each element was the shorter code."""
        return self._core.degree()

    def levels(self) -> int:
        """How often the universe was halved."""
        return self._core.levels()
