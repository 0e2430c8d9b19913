"""The Python side of bench/python.py. Each driver prints its seconds first."""

import signal
import sys
import time
from collections.abc import Callable
from itertools import islice, pairwise

import gpmatch
import numpy as np
from gpmatch import Matcher, Relation


def search(path: str, pattern: str, call: str, most: str) -> None:
    """As bench/short_texts.cpp."""
    records = islice(gpmatch.io.TextReader(path), int(most))
    texts = [bytes(record.symbols).decode() for record in records]
    matcher = Matcher(Relation.dna(), pattern, max_mismatches=3, strands="both", threads=1)
    start = time.perf_counter()
    if call == "each":
        hits = len(matcher.find_in_each(texts))
    else:
        hits = 0
        for text in texts:
            hits += len(matcher.find(text))
    print((time.perf_counter() - start) / len(texts), hits, sep="\n")


def longest_deafness(job: Callable[[], object]) -> float:
    """The longest time for which a signal went unheard, or a stopped job had not yet returned."""
    heard = [time.perf_counter()]

    def listen(*_: object) -> None:
        heard.append(time.perf_counter())
        if heard[-1] - heard[0] > 4:
            signal.signal(signal.SIGALRM, signal.SIG_IGN)
            raise KeyboardInterrupt

    signal.signal(signal.SIGALRM, listen)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        job()
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
    except KeyboardInterrupt:
        pass
    return max(later - earlier for earlier, later in pairwise([*heard, time.perf_counter()]))


def interrupt(genome: str) -> None:
    """Prints a line for each of some long jobs: the seconds, and its name."""
    text = bytes(next(gpmatch.io.TextReader(genome)).symbols)[11_000_000:]
    guides = [text[at : at + 20] for at in range(0, 25_000_000, 100)]
    long = text[: 10**6]
    levels = np.random.default_rng(1).integers(0, 30_000, 8 << 20, np.int16)
    gapped = gpmatch.io.parse_pattern("ACN(0,900)GTN(0,900)CCGGTTAACC", Relation.dna())

    def on_dna(
        patterns: bytes | list[bytes] | gpmatch.Pattern, options: gpmatch.Options
    ) -> Callable[[], object]:
        return lambda: Matcher(Relation.dna(), patterns, **options).count(text)

    def on_levels(options: gpmatch.Options) -> Callable[[], object]:
        return lambda: Matcher(Relation.within(3), levels[: 1 << 21], **options).mismatches(levels)

    def counts_on_dna(options: gpmatch.Options) -> Callable[[], object]:
        return lambda: Matcher(Relation.dna(), long, **options).mismatches(text)

    for threads in (1, 2):
        own: gpmatch.Options = {"threads": threads, "device": "cpu"}
        jobs = {
            "250,000 guides": on_dna(guides, {"max_mismatches": 3, "strands": "both", **own}),
            "guides, a bulge": on_dna(guides[:9000], {"max_indels": 2, "pam": "NGG", **own}),
            "guides, edits": on_dna(guides[:9000], {"max_edits": 3, **own}),
            "m = 10^6, edits": on_dna(long, {"max_edits": 50_000, **own}),
            "m = 10^6, bitslice": on_dna(long, {"best": 1, "engine": "bitslice", **own}),
            "m = 10^6, fft": on_dna(long, {"best": 1, "engine": "fft", **own}),
            "m = 10^6, bitslice, counts": counts_on_dna({"engine": "bitslice", **own}),
            "m = 10^4, two limits": on_dna(
                long[:9999], {"max_mismatches": 4000, "max_indels": 900, **own}
            ),
            "gaps": on_dna(gapped, {"max_mismatches": 4, **own}),
        }
        for engine in ("naive", "sparse", "intervals", "hash-d", "hash-s", "code-d", "code-s"):
            jobs[f"m = 2^21, {engine}"] = on_levels({"engine": engine, "epsilon": 0.5, **own})
        for name, job in jobs.items():
            print(longest_deafness(job), f"{name}, {threads} thread(s)", flush=True)


if __name__ == "__main__":
    drivers: dict[str, Callable[..., None]] = {"search": search, "interrupt": interrupt}
    drivers[sys.argv[1]](*sys.argv[2:])
