"""Each engine's time against m, the batch, D, S and I, and how near the planner is to the best.

Arguments name the sweeps to run; none is all. Plots go to docs/plots.
"""

import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import inputs
from inputs import DATA, ROOT
from measure import Word, gpmatch, heading, row, shown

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


def run(job: list[Word], limit: float, repeats: int) -> Result:
    report = json.loads(
        gpmatch("bench", *job, "--json", "--repeats", repeats, "--time-limit", limit).output()
    )
    results = report["workloads"][0]["results"]
    return Result(
        {r["engine"]: r["min_seconds"] + r["setup_seconds"] for r in results if "skipped" not in r},
        {r["engine"]: r["estimate_seconds"] for r in results if r["estimate_seconds"] > 0},
        results[0]["chosen"],
    )


def human() -> Word:
    return inputs.fasta("human8M", lambda: inputs.letters_of(inputs.chrx())[12_000_000:20_000_000])


def length() -> Iterator[Point]:
    """DNA, every count of 8 Mbp of chrX; pattern length m"""
    for m in (4**power for power in range(2, 10)):
        yield m, ["--task", "mismatches", "--epsilon", 0.5, "-f", inputs.stretch(m), human()]


def batch() -> Iterator[Point]:
    """DNA, k = 3 in 8 Mbp of chrX; number of 20-mers"""
    for count in (4**power for power in range(8)):
        yield count, ["-k", 3, "-f", inputs.oligos(count), human()]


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
        results[x] = result = run(job, limit, repeats=1)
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


def held_out() -> Iterator[tuple[str, list[Word]]]:
    """Texts and sizes that the costs were not fitted to."""
    for name, genome in (
        ("E. coli", DATA / "NC_008253.fna.gz"),
        ("AT-rich", DATA / "genome_1.fa.gz"),
    ):
        for count, m, k in (
            (1, 25, 0),
            (4, 250, 30),
            (10, 18, 2),
            (40, 30, 5),
            (150, 12, 1),
            (600, 24, 4),
            (3000, 16, 2),
            (200, 100, 10),
        ):
            yield (
                f"{name}, {count} of {m}, k = {k}",
                ["-k", k, "-f", inputs.oligos(count, m), genome],
            )
        for m in (70, 2500, 6000, 25000):
            yield (
                f"{name}, counts, m = {m}",
                ["--task", "mismatches", "-f", inputs.stretch(m), genome],
            )
    residues = "ACDEFGHIKLMNPQRSTVWY"
    relations: dict[str, list[Word]] = {
        "protein": ["--rule", "protein"],
        "BLOSUM62": ["--matrix", DATA / "BLOSUM62"],
    }
    for name, relation in relations.items():
        for count, m, k in ((1, 12, 2), (30, 10, 1), (1000, 15, 2)):
            yield (
                f"{name}, {count} of {m}, k = {k}",
                [*relation, "-k", k, "-f", inputs.oligos(count, m, residues), DATA / "DB.fasta.gz"],
            )
    for m, distance in ((40, 500), (3000, 10), (3000, 5000), (50000, 100), (50000, 3000)):
        job: list[Word] = [
            "--task",
            "mismatches",
            "--within",
            distance,
            "-f",
            inputs.noise(m),
            inputs.noise(600000),
        ]
        yield f"noise within {distance}, counts, m = {m}", job
    for symbols, m in ((30, 500), (25, 30000), (700, 200), (700, 40000)):
        yield (
            f"{symbols} symbols, counts, m = {m}",
            ["--task", "mismatches", "-f", inputs.words(m, symbols), inputs.words(10**6, symbols)],
        )


def planner() -> None:
    heading("Job", "auto chose", "Its time", "Best named", "Ratio", "Ratio of the choice")
    for name, job in held_out():
        result = run(job, 0, repeats=3)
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
    if "planner" in sys.argv[1:] or len(sys.argv) == 1:
        planner()
