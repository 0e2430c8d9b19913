"""The products of primer pairs."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _core
from ._files import Path, ReadOptions, all_existing, reading
from ._messages import Messages
from ._options import Options, given
from ._patterns import Pattern, Patterns, as_patterns, name_of
from ._plan import Plan, plan_of
from ._relation import Relation, core_of
from ._results import PRODUCT, Columns, Rows, file_columns, strings
from ._texts import Text, as_numbered_text, as_text, check_is_many

if TYPE_CHECKING:
    from typing_extensions import Unpack


class PrimerPanel(NamedTuple):
    """What `io.read_primers` gives. Each pair is the indexes of a forward and a reverse primer."""

    primers: list[Pattern]
    pairs: list[tuple[int, int]]
    pair_names: list[str]


class AmpliconFinder:
    """Finds what PCR would amplify. It can be shared between threads, and pickled.

    A product is a hit of one primer on the forward strand, and a hit of its mate on the reverse
    strand that neither starts nor ends before it.

    Args:
        relation: One of the DNA rules.
        primers: Each from 5' to 3': a forward and a reverse one, a longer list, or a `PrimerPanel`.
        pairs: For a longer list, the indexes of each forward primer and its reverse one.
        min_length, max_length: Of a product, with its primers.
        cross: Also pairs every primer with every other and with itself, as in a multiplex reaction.
        options: As for `Matcher`, and for each primer. Both strands are always searched.
    """

    def __init__(
        self,
        relation: Relation,
        primers: Patterns | PrimerPanel,
        pairs: Iterable[tuple[int, int]] | None = None,
        *,
        min_length: int = 1,
        max_length: int = 5000,
        cross: bool = False,
        **options: Unpack[Options],
    ) -> None:
        core = core_of(relation)
        self._pair_names: list[str] = []
        if isinstance(primers, PrimerPanel):
            if pairs is None:
                pairs, self._pair_names = primers.pairs, list(primers.pair_names)
            primers = primers.primers
        self._primers = as_patterns(primers)
        if pairs is None:
            pairs = [(0, 1)] if len(self._primers) == 2 else []
        mates = [(forward, reverse) for forward, reverse in pairs]
        products: dict[str, Any] = {
            "min_length": min_length,
            "max_length": max_length,
            "cross": cross,
        }
        self._remake = partial(type(self), **products, **options), (relation, self._primers, mates)
        self._messages = Messages(options.get("on_warning"), options.get("on_explain"))
        with self._messages as messages:
            self._core = _core.AmpliconFinder(
                core,
                self._primers,
                mates,
                given(options),
                messages,
                min_length,
                max_length,
                bool(cross),
            )

    def find(self, text: Text) -> Rows:
        """Every product, ordered by position, length, pair and strand, as a structured array.

        Its fields are:
            record: Which of many texts, and 0 here.
            position, length: On the forward strand, from 0.
            pair: The pair's index. One that only `cross` makes has a number past the last.
            strand: That of the forward primer, "+" or "-".
            forward, reverse: The primers' indexes.
            forward_mismatches, reverse_mismatches: With any indels.
        """
        with self._messages:
            return np.frombuffer(self._core.find(as_text(text)), PRODUCT)

    def find_in_each(self, texts: Iterable[Text]) -> Rows:
        """Every product in many texts. As `find`, with the text's index as `record`."""
        check_is_many(texts)
        with self._messages:
            return np.frombuffer(self._core.find_in_each(texts, as_numbered_text), PRODUCT)

    def find_in_files(
        self, paths: Path | Iterable[Path], **options: Unpack[ReadOptions]
    ) -> Columns:
        """Every product in files, compressed or not, as a dict of columns for pandas or Polars.

        The columns are the fields of `find`, `file` (an index), `file_name`, `record_name` and
        `pair_name`.
        """
        files = all_existing(paths)
        with self._messages as messages:
            found = self._core.find_in_files(files, reading(options), messages)
        columns = file_columns(found, PRODUCT, files)
        _, firsts, indexes = np.unique(columns["pair"], return_index=True, return_inverse=True)
        keys = zip(*(columns[name][firsts] for name in ("pair", "forward", "reverse")))
        return {**columns, "pair_name": strings([self._name(*key) for key in keys], indexes)}

    def plan(self, length: int = 0) -> Plan:
        """The plan for a text of this length, with 0 for unknown. It does the set-up."""
        with self._messages:
            return plan_of(self._core.plan(length))

    def _name(self, pair: int, *primers: int) -> str:
        if pair < len(self._pair_names):
            return self._pair_names[pair]
        return "/".join(name_of(self._primers[index], index) for index in primers)

    def __reduce__(self) -> tuple[Any, ...]:
        return *self._remake, {"_pair_names": self._pair_names}
