"""Each engine's time against m, the batch, D, S and I, and how near the planner is to the best.

Arguments name the sweeps to run; none is all. Plots go to docs/plots.
"""

import json
import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import inputs
import numpy as np
from inputs import DATA, ROOT
from measure import Word, gpmatch, heading, row, same, shown, side_by_side

# Take a new one after changing a cost, so that the planner meets jobs that it was not tuned on.
GRID_SEED = 4
Point = tuple[int, list[Word]]
COLOURS = dict(
    zip(
        "naive bitslice filter fft sparse intervals hash-d hash-s code-d code-s".split(),
        "#7f7f7f #1f77b4 #2ca02c #d62728 #ff7f0e #9467bd #8c564b #e377c2 #17becf #bcbd22".split(),
    )
)


@dataclass
class Result:
    """Seconds of a first run, set-up included."""

    measured: dict[str, float]
    estimated: dict[str, float]
    chosen: str


def run(job: list[Word], limit: float, runs: int) -> Result:
    """The medians of several processes, in each of which the engines take turns."""
    command = gpmatch("bench", *job, "--json", "--repeats", 1, "--time-limit", limit)
    reports = [json.loads(command.output())["workloads"][0]["results"] for _ in range(runs)]
    return Result(
        {
            own[0]["engine"]: median(r["min_seconds"] + r["setup_seconds"] for r in own)
            for own in zip(*reports)
            if "skipped" not in own[0]
        },
        {r["engine"]: r["estimate_seconds"] for r in reports[0] if r["estimate_seconds"] > 0},
        reports[0][0]["chosen"],
    )


def human() -> Path:
    return inputs.fasta("human8M", lambda: inputs.letters_of(inputs.chrx())[12_000_000:20_000_000])


def length() -> Iterator[Point]:
    """DNA, every count of 8 Mbp of chrX; pattern length m"""
    for m in (4**power for power in range(2, 10)):
        yield m, ["--task", "mismatches", "--epsilon", 0.5, "-f", inputs.stretch(m), human()]


def batch() -> Iterator[Point]:
    """DNA, k = 3 in 8 Mbp of chrX; number of 20-mers, drawn from chrX"""
    for count in (4**power for power in range(8)):
        yield count, ["-k", 3, "-f", inputs.drawn(inputs.chrx(), count), human()]


def words_job(degrees: list[int], m: int) -> list[Word]:
    symbols = len(degrees)
    files = [
        "--relation",
        inputs.graph(degrees, symbols),
        "-f",
        inputs.words(m, symbols),
        inputs.words(2**17, symbols),
    ]
    return ["--task", "mismatches", "--epsilon", 0.5, *map(str, files)]


def degree() -> Iterator[Point]:
    """16,384 symbols, m = 8,192, n = 131,072, epsilon 0.5; degree D"""
    for d in (1, 2, 4, 8, 16, 32):
        yield d, words_job([d] * 2**14, 2**13)


def pairs() -> Iterator[Point]:
    """The same, with r symbols of degree 16 r and the rest of degree 1; matching pairs S"""
    for r in (32, 64, 128, 256, 512):
        degrees = [16 * r] * r + [1] * (2**14 - r)
        yield sum(degrees), words_job(degrees, 2**13)


def intervals() -> Iterator[Point]:
    """15-bit noise within 2,000, every count of 262,144 alignments; intervals I = m"""
    for m in (4**power for power in range(3, 10)):
        yield (
            m,
            [
                "--task",
                "mismatches",
                "--within",
                2000,
                "-f",
                inputs.noise(m),
                inputs.noise(m + 2**18 - 1),
            ],
        )


def plot(name: str, caption: str, results: dict[int, Result]) -> None:
    from matplotlib import pyplot

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": name})
    figure, axes = pyplot.subplots(figsize=(8, 4.2), layout="constrained")
    for engine, colour in COLOURS.items():
        modelled = {
            x: r.measured.get(engine, r.estimated[engine])
            for x, r in results.items()
            if engine in r.estimated
        }
        timed = {x: r.measured[engine] for x, r in results.items() if engine in r.measured}
        axes.loglog(
            list(modelled),
            list(modelled.values()),
            ":",
            color=colour,
            label=engine if modelled and not timed else None,
        )
        axes.loglog(
            list(timed),
            list(timed.values()),
            "o-",
            color=colour,
            markersize=4,
            label=engine if timed else None,
        )
    axes.loglog(
        list(results),
        [r.measured["auto"] for r in results.values()],
        "kx",
        markersize=9,
        label="auto",
    )
    title, axis = caption.split("; ")
    axes.set(title=title, xlabel=axis, ylabel="seconds (dotted: modelled, not run)")
    axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    (ROOT / "docs/plots").mkdir(exist_ok=True)
    figure.savefig(ROOT / f"docs/plots/{name}.svg", metadata={"Date": None, "Creator": None})


def sweep(points: Callable[[], Iterator[Point]], limit: float) -> None:
    caption = points.__doc__ or ""
    heading(caption, "auto", *COLOURS)
    results = {}
    for x, job in points():
        results[x] = result = run(job, limit, runs=3)
        cells = (
            shown(result.measured[e])
            if e in result.measured
            else "~" + shown(result.estimated[e])
            if e in result.estimated
            else "-"
            for e in COLOURS
        )
        row(f"{x:,}", f"{shown(result.measured['auto'])} {result.chosen}", *cells)
    plot(points.__name__, caption, results)


def crossing() -> None:
    """Approximate counts against exact ones, on the alphabet that is hardest for `sparse`."""
    engines = ("sparse", "hash-d", "code-d", "auto")
    heading("m", "Symbols", "D", *engines)
    for bits, d in ((16, 1), (18, 1), (20, 1), (22, 1), (20, 2), (22, 2)):
        m, symbols = 2**bits, d * 2 ** (bits // 2)
        job: list[Word] = ["--epsilon", 0.5, "--relation", inputs.graph([d] * symbols, symbols)]
        job += ["-f", inputs.words(m, symbols), inputs.words(2 * m, symbols)]
        files = [DATA / f"{engine}.npy" for engine in engines]
        commands = [gpmatch("mismatches", *job, "--engine", f.stem, writes=f) for f in files]
        times = side_by_side(*commands, budget=4)
        exact, *estimates = map(np.load, files)
        same("the promise", all(np.all((exact <= 2 * e) & (e <= exact)) for e in estimates), True)
        row(f"2^{bits}", f"{symbols:,}", d, *map(shown, times))


def held_out() -> Iterator[tuple[str, list[Word]]]:
    """Jobs that the costs were not fitted to, with sizes drawn at random."""
    chance = random.Random(GRID_SEED)

    def sizes(low: int, high: int, count: int) -> list[int]:
        """One from each of `count` equal parts of the range, on a logarithmic scale."""
        return [round(low * (high / low) ** ((i + chance.random()) / count)) for i in range(count)]

    genomes = {
        "E. coli": inputs.unpacked("NC_008253.fna"),
        "AT-rich": inputs.unpacked("genome_1.fa"),
        "chrX": human(),
    }
    for name, genome in genomes.items():
        for count in sizes(1, 3000, 6):
            m = chance.choice((16, 18, 20, 24, 30, 50, 100))
            k = chance.randrange(m // 6 + 1)
            patterns = inputs.drawn(genome, count, m)
            yield f"{name}, {count} of {m}, k = {k}", ["-k", k, "-f", patterns, genome]
        for count in sizes(10, 3000, 2):
            k, guides = chance.randrange(2, 6), inputs.drawn(genome, count, before_gg=True)
            job: list[Word] = ["-k", k, "--pam", "NGG", "-f", guides, genome]
            yield f"{name}, {count} guides, k = {k}", job
        for m in sizes(100, 30000, 3):
            job = ["--task", "mismatches", "-f", inputs.stretch(m), genome]
            yield f"{name}, counts, m = {m}", job
    relations: dict[str, list[Word]] = {
        "protein": ["--rule", "protein"],
        "BLOSUM62": ["--matrix", DATA / "BLOSUM62"],
    }
    for name, relation in relations.items():
        for count in sizes(1, 2000, 3):
            m, k = chance.randrange(10, 20), chance.randrange(3)
            peptides = inputs.oligos(count, m, "ACDEFGHIKLMNPQRSTVWY")
            job = [*relation, "-k", k, "-f", peptides, DATA / "DB.fasta.gz"]
            yield f"{name}, {count} of {m}, k = {k}", job
    for m in sizes(30, 60000, 5):
        distance = sizes(10, 5000, 1)[0]
        job = ["--task", "mismatches", "--within", distance]
        job += ["-f", inputs.noise(m), inputs.noise(600000)]
        yield f"noise within {distance}, counts, m = {m}", job
    for m in sizes(100, 50000, 4):
        symbols = sizes(10, 1000, 1)[0]
        job = ["--task", "mismatches", "-f", inputs.words(m, symbols), inputs.words(10**6, symbols)]
        yield f"{symbols} symbols, counts, m = {m}", job


def planner() -> None:
    heading("Job", "auto chose", "Its time", "Best named", "Ratio", "Ratio of the choice")
    for name, job in held_out():
        result = run(job, 0, runs=5)
        own = result.measured.pop("auto")
        best = min(result.measured, key=result.measured.__getitem__)
        # Where auto ran a named engine, that engine's own figure keeps noise out of the ratio.
        ratio = min(own, result.measured.get(result.chosen, own)) / result.measured[best]
        row(
            name,
            result.chosen,
            shown(own),
            f"{best} {shown(result.measured[best])}",
            f"{own / result.measured[best]:.2f}",
            f"{ratio:.2f}",
        )


if __name__ == "__main__":
    for points, limit in (
        (length, 0.4),
        (batch, 0.4),
        (degree, 2.0),
        (pairs, 2.0),
        (intervals, 0.5),
    ):
        if points.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            sweep(points, limit)
    for section in (crossing, planner):
        if section.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            section()
