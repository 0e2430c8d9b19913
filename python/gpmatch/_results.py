"""Arrays of results. The layouts are those in python/bindings/results.hpp."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

Rows: TypeAlias = "NDArray[np.void]"
Columns: TypeAlias = "dict[str, NDArray[Any]]"

# Signed, so that subtracting does not wrap round, and adding does not give floats.
HIT = np.dtype(
    [
        ("record", "i8"),
        ("position", "i8"),
        ("length", "i4"),
        ("pattern", "i4"),
        ("strand", "U1"),
        ("mismatches", "i4"),
        ("indels", "i4"),
        ("edits", "i4"),
    ]
)
PRODUCT = np.dtype(
    [
        ("record", "i8"),
        ("position", "i8"),
        ("pair", "i8"),
        ("length", "i4"),
        ("strand", "U1"),
        ("forward", "i4"),
        ("reverse", "i4"),
        ("forward_mismatches", "i4"),
        ("reverse_mismatches", "i4"),
    ]
)


def strings(items: Sequence[str], indexes: NDArray[Any] | None = None) -> NDArray[Any]:
    """Rows share their str objects. With no rows, Polars could not tell that they are strings."""
    column = np.array(items, object)
    column = column if indexes is None else column[indexes]
    return column if column.size else column.astype(str)


def file_columns(
    found: tuple[bytearray, bytearray, list[str]], layout: np.dtype[np.void], paths: list[bytes]
) -> Columns:
    rows, files = np.frombuffer(found[0], layout), np.frombuffer(found[1], np.int64)
    return {
        "file": files,
        "file_name": strings([os.fsdecode(path) for path in paths], files),
        "record_name": strings(found[2]),
        **{name: rows[name].copy() for name in layout.names or ()},
    }
