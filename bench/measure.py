"""Timing whole processes side by side."""

import statistics
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from inputs import BUILD, DATA

Word = str | int | float | Path


@dataclass
class Command:
    words: Sequence[Word]
    # A driver that times part of itself prints the seconds as its first line.
    times_itself: bool = False
    # Removed before each run, so that no run pays for replacing the last one's.
    writes: Path | None = None

    def output(self) -> str:
        return self._run(subprocess.PIPE)

    def seconds(self) -> float:
        if self.times_itself:
            return float(self.output().split("\n", 1)[0])
        if self.writes:
            self.writes.unlink(missing_ok=True)
        start = time.perf_counter()
        self._run(subprocess.DEVNULL)
        return time.perf_counter() - start

    def peak_megabytes(self) -> float:
        Command(["time", "-f", "%M", "-o", DATA / "peak", *self.words]).seconds()
        return int((DATA / "peak").read_text()) * 1024 / 1e6

    def _run(self, stdout: int) -> str:
        words = list(map(str, self.words))
        result = subprocess.run(
            words, stdout=stdout, stderr=subprocess.PIPE, text=True, check=False
        )
        if result.returncode != 0:
            raise RuntimeError(f"{' '.join(words)}: {result.stderr}")
        return result.stdout


def gpmatch(*words: Word, threads: int = 1, writes: Path | None = None) -> Command:
    output: list[Word] = ["-o", writes] if writes else []
    return Command(
        [BUILD / "gpmatch", *words, "-t", threads, "--device", "cpu", *output], writes=writes
    )


def side_by_side(*commands: Command, budget: float = 8) -> list[float]:
    """The median seconds of each, over 21 runs or its budget.

    The one that is least far along runs next, so all meet the same spells of a noisy machine.
    """
    times: list[list[float]] = [[] for _ in commands]

    def progress(index: int) -> float:
        return max(len(times[index]) / 21, sum(times[index]) / budget)

    while progress(behind := min(range(len(commands)), key=progress)) < 1:
        times[behind].append(commands[behind].seconds())
    return [statistics.median(own) for own in times]


def same(job: str, ours: object, theirs: object) -> None:
    if ours != theirs:
        raise RuntimeError(f"{job}: the answers differ")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def shown(seconds: float) -> str:
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"
