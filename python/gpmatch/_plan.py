"""What the planner has chosen."""

from typing import Any, NamedTuple


class Part(NamedTuple):
    """One engine's share of the patterns, each counted once for each strand.

    `instances` are the convolutions for each block of text, and `fallbacks` the engines that take
    over a block on which this one is slow.
    """

    engine: str
    device: str
    patterns: int
    instances: int
    details: str
    fallbacks: list[str]


class Estimate(NamedTuple):
    """The modelled time of one engine for the whole job, or why it cannot run."""

    engine: str
    device: str
    seconds: float
    refusal: str


class Plan(NamedTuple):
    """What a Matcher would do with a text, and why.

    Attributes:
        parts: The engines chosen, with the largest share first.
        estimates: Every engine's modelled time.
        guarantee: How exact the answer is, in words.
        max_degree: The most text symbols that one pattern symbol matches.
        matching_pairs: The pairs of symbols that match.
        intervals: The intervals of matching symbols, summed over the patterns' positions.
    """

    parts: list[Part]
    estimates: list[Estimate]
    guarantee: str
    max_degree: int
    matching_pairs: int
    intervals: int


def plan_of(fields: tuple[Any, ...]) -> Plan:
    parts, estimates, *rest = fields
    return Plan([Part(*each) for each in parts], [Estimate(*each) for each in estimates], *rest)
