"""Timing whole processes side by side."""

import hashlib
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from inputs import BUILD, DATA

Word = str | int | float | Path
PROGRAM = BUILD / "gpmatch"
PYTHON_PEER: list[Word] = [sys.executable, Path(__file__).with_name("python_peers.py")]
# The commit that "./dev bench --against" has built.
COMMIT = os.environ.get("GPMATCH_BENCH_COMMIT")


@dataclass
class Command:
    words: Sequence[Word]
    # A driver that times part of itself prints the seconds as its first line.
    times_itself: bool = False
    # Removed before each run, so that no run pays for replacing the last one's.
    writes: Path | None = None

    def output(self) -> str:
        return self._run(subprocess.PIPE)

    def digest(self) -> str:
        """Stands for all that it prints or writes."""
        printed = self.output().encode()
        return hashlib.sha256(self.writes.read_bytes() if self.writes else printed).hexdigest()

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
    return Command([PROGRAM, *words, "-t", threads, "--device", "cpu", *output], writes=writes)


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


def compare(
    job: str, ours: Command, others: dict[str, Command], budget: float = 8, released: bool = True
) -> None:
    """Prints a row for each of the others, and one for the earlier commit if it can do the job."""
    if COMMIT and released and PROGRAM in ours.words:
        program = BUILD / "commits" / COMMIT / "build/gpmatch"
        earlier = replace(ours, words=[program if w == PROGRAM else w for w in ours.words])
        same(f"{job}, at {COMMIT}", ours.digest(), earlier.digest())
        others = {**others, f"commit {COMMIT}": earlier}
    own, *theirs = side_by_side(ours, *others.values(), budget=budget)
    if not others:
        row(job, shown(own), "", "", "")
    for name, seconds in zip(others, theirs):
        row(job, shown(own), name, shown(seconds), f"{seconds / own:.3g}")


def run_sections(*sections: Callable[[], None]) -> None:
    """Runs those that the arguments name, or all."""
    names = [section.__name__ for section in sections]
    if unknown := set(sys.argv[1:]) - set(names):
        sys.exit(f"there is no section {min(unknown)}; there are {', '.join(names)}")
    print(Command([PROGRAM, "info"]).output(), end="")
    heading("Job", "gpmatch", "Beside", "Its time", "Ratio")
    for section in sections:
        if section.__name__ in (sys.argv[1:] or names):
            section()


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
    if seconds < 1e-4:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"
