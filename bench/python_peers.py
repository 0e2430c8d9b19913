"""Drivers for the peers that are Python libraries. Each prints the seconds of the work alone."""

import sys
import time
from pathlib import Path

import numpy as np
from inputs import letters_of


def scipy_counts(text_file: str, pattern_file: str, output: str) -> None:
    from scipy.signal import oaconvolve

    text, pattern = (
        np.frombuffer(letters_of(Path(f)).encode(), np.uint8) for f in (text_file, pattern_file)
    )
    start = time.perf_counter()
    matches = np.zeros(len(text) - len(pattern) + 1, np.float32)
    for base in b"ACGT":
        signal, kernel = (
            (text == base).astype(np.float32),
            (pattern[::-1] == base).astype(np.float32),
        )
        matches += oaconvolve(signal, kernel, mode="valid")
    counts = (len(pattern) - np.rint(matches)).astype(np.uint32)
    print(time.perf_counter() - start)
    np.save(output, counts)


def sassy_search(text_file: str, primer: str, limit: str) -> None:
    import sassy

    # Sassy lets a text N match everything, so the gaps would be millions of hits.
    text = letters_of(Path(text_file)).replace("N", "X").encode()
    searcher = sassy.Searcher("iupac", rc=True)
    start = time.perf_counter()
    hits = searcher.search(primer.encode(), text, k=int(limit))
    print(time.perf_counter() - start)
    print(len(hits))


def sassy_batch(text_file: str, pattern_file: str, limit: str) -> None:
    """The quicker of its ways: a pattern at a time, or many short ones at once."""
    import sassy

    text = letters_of(Path(text_file)).replace("N", "X").encode()
    patterns = Path(pattern_file).read_bytes().split()[1::2]
    searcher = sassy.Searcher("iupac", rc=True)
    start = time.perf_counter()
    for pattern in patterns:
        searcher.search(pattern, text, k=int(limit))
    seconds = time.perf_counter() - start
    if len(patterns) > 1:
        start = time.perf_counter()
        searcher.search_many(patterns, [text], k=int(limit), threads=1, mode="batch_patterns")
        seconds = min(seconds, time.perf_counter() - start)
    print(seconds)


if __name__ == "__main__":
    {"scipy": scipy_counts, "sassy": sassy_search, "sassy-batch": sassy_batch}[sys.argv[1]](
        *sys.argv[2:]
    )
