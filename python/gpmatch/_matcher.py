"""Searching and counting."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _core
from ._files import Path, ReadOptions, all_existing, reading
from ._messages import Messages
from ._options import Options, given
from ._patterns import Patterns, as_patterns, name_of
from ._plan import Plan, plan_of
from ._relation import Relation, alphabet_of, core_of
from ._results import HIT, Columns, Rows, file_columns, strings
from ._texts import Text, as_numbered_text, as_text, check_is_many

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray
    from typing_extensions import Unpack


class Matcher:
    """One pattern or many, prepared once. It can be shared between threads, and pickled.

    A text or a pattern is a str, bytes, a Biopython Seq, or a row of integers.

    Args:
        relation: Which symbols match.
        patterns: One, a list of them, or a dict from names to them. Each letter is one symbol, so
            use `io.parse_pattern` for classes and gaps.
        options: `max_mismatches`, `max_edits`, `strands` and more: see `help(gpmatch.Options)`.
    """

    def __init__(self, relation: Relation, patterns: Patterns, **options: Unpack[Options]) -> None:
        core = core_of(relation)
        self._relation, self._patterns, self._options = relation, as_patterns(patterns), options
        self._messages = Messages(options.get("on_warning"), options.get("on_explain"))
        with self._messages as messages:
            self._core = _core.Matcher(core, self._patterns, given(options), messages)

    def find(self, text: Text) -> Rows:
        """Every hit, ordered by position, pattern, strand and length, as a structured array.

        Its fields are:
            record: Which of many texts, and 0 here.
            position: Of the leftmost symbol on the forward strand, from 0.
            length: The symbols of text that the hit covers.
            pattern: The pattern's index.
            strand: "+" or "-".
            mismatches, indels, edits: The last is the sum of the others.
        """
        with self._messages:
            return np.frombuffer(self._core.find(as_text(text)), HIT)

    def find_in_each(self, texts: Iterable[Text]) -> Rows:
        """Every hit in many texts, such as reads. As `find`, with the text's index as `record`."""
        check_is_many(texts)
        with self._messages:
            return np.frombuffer(self._core.find_in_each(texts, as_numbered_text), HIT)

    def find_in_files(
        self, paths: Path | Iterable[Path], **options: Unpack[ReadOptions]
    ) -> Columns:
        """Every hit in files, compressed or not, as a dict of columns for pandas or Polars.

        The columns are the fields of `find`, `file` (an index), `file_name`, `record_name` and
        `pattern_name`. Files other than sequences and NumPy arrays need a `format`.
        """
        files = all_existing(paths)
        keywords = reading(options, alphabet_of(self._relation)) if options else {}
        with self._messages as messages:
            columns = file_columns(self._core.find_in_files(files, keywords, messages), HIT, files)
        return {**columns, "pattern_name": strings(self.names(), columns["pattern"])}

    def grep(
        self,
        paths: Path | Iterable[Path],
        write: Callable[[bytes], object],
        *,
        invert: bool = False,
        bgzip: bool = False,
    ) -> None:
        """Gives `write` the FASTA or FASTQ records that have a hit, in order and byte for byte.

        Args:
            paths: The files, compressed or not.
            write: Such as the `write` of a file that is open in binary mode.
            invert: Keeps the records that have no hit.
            bgzip: Compresses the output.
        """
        files, keywords = all_existing(paths), reading({}, alphabet_of(self._relation))
        with self._messages as messages:
            self._core.grep(files, keywords, messages, write, bool(invert), bool(bgzip))

    def count(self, text: Text, *, by_edits: bool = False) -> NDArray[np.int64]:
        """The number of hits of each pattern.

        With `by_edits` it has a row for each pattern, and a column for each number of edits, from
        0 to the most that were found.
        """
        with self._messages:
            rows = self._core.count(as_text(text), len(self._patterns))
        if not by_edits:
            return np.array([sum(row) for row in rows], np.int64)
        width = max(1, *map(len, rows))
        return np.array([row + [0] * (width - len(row)) for row in rows], np.int64)

    def mismatches(
        self,
        text: Text,
        pattern: int = 0,
        strand: Literal["forward", "reverse", "+", "-"] | None = None,
    ) -> NDArray[np.uint32]:
        """The mismatches of one pattern at each of its n - m + 1 positions, or n if circular.

        The strand must be among the option `strands`, and is by default the first of them.
        """
        with self._messages:
            return self._core.mismatches(as_text(text), pattern, strand)

    def cigar(self, text: Text, hit: np.void | Mapping[str, Any]) -> str:
        """How one of the text's hits lines up, in SAM's `=XID`, in the pattern's direction."""
        return self._core.cigar(as_text(text), hit)

    def plan(
        self,
        task: Literal["search", "mismatches"] = "search",
        length: int = 0,
        dtype: DTypeLike = np.uint8,
    ) -> Plan:
        """The plan for a text of this length and type, with 0 for unknown. It does the set-up."""
        symbols = np.asarray(as_text(np.zeros(1, dtype))).dtype
        with self._messages:
            return plan_of(self._core.plan(task, length, symbols.itemsize, symbols.kind == "i"))

    def names(self) -> list[str]:
        """For each pattern its own name, or else its letters, or else its index."""
        return [name_of(pattern, index) for index, pattern in enumerate(self._patterns)]

    def longest(self) -> int:
        """The length of the longest pattern, with any PAM."""
        return self._core.longest()

    def margin(self) -> int:
        """How many more symbols on each side decide a hit. It is 0 without indels or anchors."""
        return self._core.margin()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._options), (self._relation, self._patterns)

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in given(self._options).items())
        return f"<Matcher of {len(self._patterns)} pattern(s) under {self._relation!r}{options}>"
