"""The program's readers of patterns, relations and texts. Compressed files are unpacked.

Bad input raises a ValueError that names the file, the place and the cause. Its advice is in terms
of the program's options: for `--name-column`, read `name_column`.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._amplicons import PrimerPanel
from ._files import Format, Path, ReadOptions, Spelling, Vocabulary, existing, reading
from ._messages import Messages
from ._patterns import Pattern
from ._relation import Relation, ScoreMatrix, alphabet_of, core_of
from ._texts import Record

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "ReadOptions",
    "Record",
    "Spelling",
    "TextReader",
    "Vocabulary",
    "parse_pattern",
    "read_matrix",
    "read_patterns",
    "read_primers",
    "read_relation",
]

Column = str | int


class TextReader:
    """Gives the `Record`s of a file, one at a time. See `ReadOptions` for the keywords.

    A file that is not recognised is read as plain bytes. For proteins, give `alphabet="protein"`.
    """

    def __init__(self, path: Path, **options: Unpack[ReadOptions]) -> None:
        self._messages = Messages()
        # The library's reader holds the vocabulary by pointer, and is for one thread at a time.
        self._keywords = reading(options)
        self._turn = threading.Lock()
        with self._messages as messages:
            self._core = _core.TextReader(existing(path), self._keywords, messages)

    def format(self) -> Format | None:
        """None for a file that is empty, or blank."""
        with self._turn:
            return self._core.format()

    def __iter__(self) -> TextReader:
        return self

    def __next__(self) -> Record:
        with self._messages, self._turn:
            found = self._core.next_record()
        if found is None:
            raise StopIteration
        name, symbols, dtype = found
        return Record(name, np.frombuffer(symbols, dtype).copy() if dtype else symbols)


def parse_pattern(typed: str, relation: Relation, **spelling: Unpack[Spelling]) -> Pattern:
    """A pattern as the program's `-p` takes it, such as `5'-AC[GT]N(0,5)-3'` or `<C-x(2,4)-C`."""
    keywords = reading(spelling, alphabet_of(relation))
    with Messages() as messages:
        return _pattern(typed, _core.parse_pattern(typed, core_of(relation), keywords, messages))


def read_patterns(
    path: Path,
    relation: Relation,
    *,
    columns: Column | Iterable[Column] = (),
    name_column: Column | None = None,
    may_guess_k: bool = True,
    **spelling: Unpack[Spelling],
) -> list[Pattern]:
    """The named patterns of a FASTA file, a list, a table, or Cas-OFFinder's input.

    Args:
        path: The file. With `format="ints"` or `"npy"` all of it is one pattern.
        relation: The one that they will be matched under.
        columns: The headings, or numbers from 1, of the columns that hold the patterns.
        name_column: The same for their names. Both are usually found without help.
        may_guess_k: Whether a column of digits with no heading may be taken for `max_mismatches`.
        spelling: See `Spelling`.
    """
    keywords = reading(spelling, alphabet_of(relation))
    table = _table(columns, name_column, may_guess_k)
    with Messages() as messages:
        found = _core.read_patterns(existing(path), core_of(relation), keywords, messages, table)
    return [_pattern(*each) for each in found]


def read_primers(
    path: Path,
    relation: Relation,
    *,
    columns: Column | Iterable[Column] = (),
    name_column: Column | None = None,
    may_guess_k: bool = True,
) -> PrimerPanel:
    """A table of name, forward and reverse, or primers named _LEFT and _RIGHT, or _F and _R.

    The arguments are those of `read_patterns`.
    """
    table = _table(columns, name_column, may_guess_k)
    with Messages() as messages:
        found, *pairs = _core.read_primers(existing(path), core_of(relation), {}, messages, table)
    return PrimerPanel([_pattern(*each) for each in found], *pairs)


def read_relation(path: Path, **spelling: Unpack[Spelling]) -> Relation:
    """Lines of a pattern symbol, and then the text symbols or `LO..HI` ranges that it matches.

    Symbols are letters unless `format` says otherwise. One that has no line matches itself.
    """
    with Messages() as messages:
        intervals = _core.read_intervals(existing(path), reading(spelling, "any"), messages)
    return Relation.intervals(intervals, "itself")


def read_matrix(path: Path) -> ScoreMatrix:
    """A matrix in NCBI's layout, such as BLOSUM62, for `Relation.scores`."""
    return ScoreMatrix(*_core.read_matrix(existing(path)))


def _pattern(name: str, fields: tuple[Any, ...]) -> Pattern:
    arguments = (*fields, name)
    return Pattern(*arguments)


def _table(
    columns: Column | Iterable[Column], name_column: Column | None, may_guess_k: bool
) -> _core.TableOptions:
    wanted = [columns] if isinstance(columns, (str, int)) else columns
    name = None if name_column is None else str(name_column)
    return _core.TableOptions([str(column) for column in wanted], name, bool(may_guess_k))
