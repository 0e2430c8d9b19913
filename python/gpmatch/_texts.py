"""From whatever holds symbols to a str, bytes or an array that the library can read in place."""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsBytes, SupportsIndex, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Text: TypeAlias = "str | bytes | SupportsBytes | Record | ArrayLike"
PlainText: TypeAlias = "str | bytes | NDArray[np.integer[Any]]"
Symbol: TypeAlias = "SupportsIndex | str | bytes"


@dataclass(frozen=True, eq=False)
class Record:
    """One text of a file. Letters are bytes, and numbers and words are an array."""

    name: str
    symbols: bytes | NDArray[np.integer[Any]]


def as_symbol(symbol: Symbol) -> int:
    if isinstance(symbol, (str, bytes)):
        if len(symbol) != 1:
            raise ValueError(f"{symbol!r} is not one symbol; number words with io.Vocabulary")
        return ord(symbol)
    number = operator.index(symbol)
    if not -(2**63) <= number < 2**63:
        raise ValueError(f"{number} is out of range: it does not fit in 64 bits")
    return number


def is_sequence_object(text: object) -> bool:
    """As Biopython's Seq and SeqRecord are."""
    return hasattr(text, "__bytes__") or hasattr(type(text), "seq")


def as_text(text: Any, what: str = "the text") -> PlainText:
    """Copies only what is not yet a row of native integers of up to 32 bits."""
    if isinstance(text, (str, bytes)):
        return text
    if isinstance(text, np.ndarray):
        return _as_integers(text, what)
    if isinstance(text, Record):
        return text.symbols
    if isinstance(text, os.PathLike):
        raise TypeError(f"{what} is a path; give files to find_in_files, or to gpmatch.io")
    if is_sequence_object(text):
        return bytes(getattr(text, "seq", text))
    array = np.asarray(text)
    if array.ndim == 0:
        raise TypeError(f"{what} must be a str, bytes or integers, not {type(text).__name__}")
    return _as_integers(array, what)


def as_numbered_text(text: Any, index: int) -> PlainText:
    return as_text(text, f"text {index}")


def check_is_many(texts: object) -> None:
    """Refuses what could be looped over, but would give letters or labels."""
    if isinstance(texts, (str, bytes, bytearray)) or is_sequence_object(texts):
        raise TypeError("this is one text; give it to find, or put it in a list")
    if isinstance(texts, Mapping) or hasattr(texts, "columns") or not isinstance(texts, Iterable):
        raise TypeError(f"give a list or a column of texts, not a {type(texts).__name__}")


def _as_integers(array: NDArray[Any], what: str) -> PlainText:
    if array.ndim != 1:
        raise ValueError(f"{what} has {array.ndim} dimensions, not 1; find_in_each takes rows")
    if array.size == 0:
        return b""
    # Only a subclass is asked, since importing np.ma is slow.
    if type(array) is not np.ndarray and np.any(getattr(array, "mask", False)):
        raise ValueError(f"{what} has masked values; fill them in, or leave them out")
    kind, width = array.dtype.kind, array.dtype.itemsize
    if kind + str(width) in ("b1", "S1", "U4"):
        return _as_integers(array.view(f"{array.dtype.byteorder}u{width}"), what)
    if kind in "fc":
        raise ValueError(
            f"{what} holds floats ({array.dtype}), but symbols are integers; scale and round "
            "them, and fill in any that are missing"
        )
    if kind == "O" and all(isinstance(each, (int, np.integer)) for each in array):
        return _narrowed(array, what)
    if kind not in "iu":
        raise ValueError(
            f"{what} holds {array.dtype}, but symbols are integers or single letters; "
            "find_in_each takes many texts"
        )
    if width > 4:
        return _narrowed(array, what)
    if array.dtype.isnative and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.array(array, array.dtype.newbyteorder("="))


def _narrowed(array: NDArray[Any], what: str) -> NDArray[np.integer[Any]]:
    low, high = int(array.min()), int(array.max())
    if low >= -(2**31) and high < 2**31:
        return array.astype(np.int32)
    if low >= 0 and high < 2**32:
        return array.astype(np.uint32)
    raise ValueError(
        f"{what} is out of range: it holds values from {low} (at {array.argmin()}) to {high} "
        f"(at {array.argmax()}), but all must fit in int32, or all in uint32"
    )
