"""Paths, and how files are to be read."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from . import _core
from ._options import given
from ._relation import Alphabet, Case

Path: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"
Format = Literal["fasta", "fastq", "genbank", "embl", "2bit", "bytes", "words", "ints", "npy"]


class Vocabulary:
    """Numbers words in the order in which they are first seen. Share one among all the readers."""

    def __init__(self, letters: Case = "sensitive") -> None:
        self._core = _core.Vocabulary(letters)

    def number(self, word: str) -> int:
        """The word's symbol, which is new if the word is."""
        return self._core.number(word)

    def word(self, number: int) -> str:
        """The word that has this symbol."""
        return self._core.word(number)


class Spelling(TypedDict, total=False):
    """How symbols are written.

    Attributes:
        format: That of the text. Sequences and NumPy files are recognised without it.
        alphabet: The letters that sequences should have: "dna", "protein" or "any". By default it
            follows the relation, if there is one.
        vocabulary: Needed for "words".
    """

    format: Format | None
    alphabet: Alphabet | None
    vocabulary: Vocabulary | None


class ReadOptions(Spelling, total=False):
    """A `Spelling`, and for a table of numbers the `column`: its heading, or its number from 1."""

    column: str | int | None


def reading(options: Mapping[str, Any], alphabet: Alphabet | None = None) -> dict[str, object]:
    """The keywords as the extension takes them."""
    keywords = {**given({"alphabet": alphabet}), **given(options)}
    if isinstance(vocabulary := keywords.get("vocabulary"), Vocabulary):
        keywords["vocabulary"] = vocabulary._core
    if "column" in keywords:
        keywords["column"] = str(keywords["column"])
    return keywords


def existing(path: Path) -> bytes:
    """The library has one kind of error for all bad input, and Python has one for each cause."""
    name = os.fspath(path)
    if name not in ("-", b"-"):
        os.stat(name)
        if os.path.isdir(name) or not os.access(name, os.R_OK):
            code = errno.EISDIR if os.path.isdir(name) else errno.EACCES
            raise OSError(code, os.strerror(code), name)
    return os.fsencode(name)


def all_existing(paths: Path | Iterable[Path]) -> list[bytes]:
    if isinstance(paths, (str, bytes, os.PathLike)):
        return [existing(paths)]
    return [existing(path) for path in paths]
