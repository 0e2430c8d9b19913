"""The Python package beside the C++ library. Arguments name the sections to run; none is all."""

import sys
from pathlib import Path

from inputs import BUILD, PRIMER, chrx, illumina_reads
from measure import Command, Word, compare, heading, row, run_sections, same, shown

DRIVER: list[Word] = [sys.executable, Path(__file__).with_name("python_calls.py")]


def calls() -> None:
    for job, text, call, count in (
        ("`find` on chrX", chrx(), "find", 1),
        ("`find_in_each` on a million reads, for each", illumina_reads(), "each", 10**6),
        ("`find` on one read", illumina_reads(), "find", 10**5),
    ):
        words: list[Word] = [text, PRIMER, call, count]
        python = Command([*DRIVER, "search", *words], times_itself=True)
        cpp = Command([BUILD / "bench/short_texts", *words], times_itself=True)
        same(job, python.output().split()[1], cpp.output().split()[1])
        compare(job, python, {"C++": cpp})


def importing() -> None:
    def timed(before: str, module: str) -> Command:
        script = f"import {before}; t = time.time(); import {module}; print(time.time() - t)"
        # An installed package has its bytecode, whatever the environment says.
        cached = f"import sys; sys.dont_write_bytecode = False; {script}"
        return Command([sys.executable, "-c", cached], times_itself=True)

    compare(
        "`import gpmatch`, after NumPy",
        timed("time, numpy", "gpmatch"),
        {"NumPy": timed("time", "numpy")},
    )


def interrupting() -> None:
    heading("Job", "Longest wait for Ctrl-C")
    for line in Command([*DRIVER, "interrupt", chrx()]).output().splitlines():
        seconds, job = line.split(" ", 1)
        row(job, shown(float(seconds)))


if __name__ == "__main__":
    run_sections(calls, importing, interrupting)
