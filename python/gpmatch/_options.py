"""The keywords of a search."""

from collections.abc import Mapping
from typing import Literal, TypedDict

from ._messages import Listener


class Options(TypedDict, total=False):
    """The keywords of `Matcher` and `AmpliconFinder`. None is the same as leaving one out.

    What a hit is:
        max_mismatches: At most this many. The default is 0, or no limit of its own beside
            `max_edits` or `best`. A `Pattern` may have its own.
        max_edits: At most this many mismatches and indels together. Alone, it is edit distance.
        max_indels: At most this many unpaired symbols. Without `max_edits` they come on top of the
            mismatches.
        all_ends: With indels, the best alignment at every end, and not only the best nearby.
        strands: "forward" (the default), "reverse" or "both". Only the DNA rules have two.
        exact_prefix, exact_suffix: This many symbols at the pattern's start or end must match.
        pam, pam5: Letters that follow or precede every pattern, and must match.
        circular: Alignments wrap round a text's end.

    Which hits are kept:
        best: Each pattern's this many with the fewest edits.
        best_per_record: Each text's hits with the fewest edits, of any pattern.

    How it runs:
        engine: "auto" (the default), or one of `gpmatch.engines()`.
        device, gpu_number: "auto" (the default), "cpu" or "gpu", and which GPU.
        threads: The default is every core that the process may use.
        memory_limit: The budget for working memory, in bytes. The default is up to 4 GiB.
        block_size: The alignments in one piece of work. The planner chooses by default.
        epsilon: Lets `mismatches` give any count from (1 - epsilon) h to the true count h.
        seed, failure_probability, verify: The hash engines' random choices, their chance of error,
            and whether their candidates are checked.
        on_warning: Takes the warnings, in place of the `warnings` module.
        on_explain: Is told of changes of plan. Both are called as a search returns.
    """

    max_mismatches: int | None
    max_edits: int | None
    max_indels: int | None
    all_ends: bool
    strands: Literal["forward", "reverse", "both"]
    exact_prefix: int
    exact_suffix: int
    pam: str | None
    pam5: str | None
    circular: bool
    best: int | None
    best_per_record: bool
    engine: str
    device: Literal["auto", "cpu", "gpu"]
    gpu_number: int
    threads: int | None
    memory_limit: int | None
    block_size: int | None
    epsilon: float | None
    seed: int | None
    failure_probability: float
    verify: bool
    on_warning: Listener | None
    on_explain: Listener | None


def given(keywords: Mapping[str, object]) -> dict[str, object]:
    """The keywords that the extension takes: those that are set, and are no listener."""
    return {
        name: value
        for name, value in keywords.items()
        if value is not None and name not in ("on_warning", "on_explain")
    }
