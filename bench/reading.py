"""How fast text reaches the engines, on a search so cheap that reading is most of it."""

import re
from pathlib import Path

import inputs
from inputs import BUILD, CHRX_GZIP, DATA, gigabyte, illumina_reads
from measure import Command, Word, compare, gpmatch, heading, row, run_sections, same

PATTERN = "ATTTTGGCATGACAGTGAGG"


def search(*files: Path, threads: int = 1) -> Command:
    return gpmatch("search", "-k", 3, "-p", PATTERN, *files, threads=threads)


def plain_texts() -> dict[str, list[Path]]:
    return {"1 GB of FASTA": [gigabyte()], "Two million reads": [illumina_reads()]}


def all_texts() -> dict[str, list[Path]]:
    return {
        **plain_texts(),
        "The reads in bgzip": [inputs.bgzipped(illumina_reads())],
        "100 gzip genomes": inputs.gzip_genomes(),
    }


def one_thread() -> None:
    for name, files in plain_texts().items():
        compare(name, search(*files), {"`wc -l`": Command(["wc", "-l", *files])}, budget=12)


def two_threads() -> None:
    for name, files in all_texts().items():
        one, two = search(*files), search(*files, threads=2)
        same(name, one.digest(), two.digest())
        # Twice the work, with nothing shared: it shows what the second core is worth just now.
        apart = Command(["sh", "-c", '"$@" & "$@"; wait', "sh", *one.words])
        compare(f"{name}, two threads", two, {"one thread": one, "two processes at once": apart})


def gzip_stream() -> None:
    ours = search(CHRX_GZIP, threads=2)
    same("gzip", ours.digest(), search(inputs.chrx()).digest())
    compare(
        "chrX in gzip, two threads", ours, {"`igzip -dc`": Command(["igzip", "-dc", CHRX_GZIP])}
    )


def two_bit() -> None:
    for threads in (1, 2):
        packed, plain = (
            search(text, threads=threads) for text in (inputs.two_bit_gigabyte(), gigabyte())
        )
        same("2bit", packed.digest(), plain.digest())
        compare(
            f"1 GB as 2bit, {threads} thread(s)",
            packed,
            {"as FASTA": plain},
            budget=4,
            released=False,
        )


def tables() -> None:
    # An empty text builds no index, so that reading is what is timed.
    text = inputs.made("empty.fa", lambda: "")
    small, large = (
        gpmatch("search", "--engine", "naive", "-f", inputs.guide_table(rows), text)
        for rows in (10**5, 10**6)
    )
    compare("A table of 100,000 guides", small, {"a million": large}, budget=6)
    low, high = small.peak_megabytes(), large.peak_megabytes()
    row("Its peak memory", f"{low:.0f} MB", "a million", f"{high:.0f} MB", f"{high / low:.3g}")


def short_texts() -> None:
    # An Alu's, so that there are hits to compare.
    driver: list[Word] = [BUILD / "bench/short_texts", illumina_reads(), "GCCTGTAATCCCAGCACTTT"]
    find, each = (Command([*driver, call, 10**5], times_itself=True) for call in ("find", "each"))
    same("short texts", find.output().split()[1], each.output().split()[1])
    compare("`find` on one read", find, {"`find_in_each`, for each read": each})


def serial_share(job: Command) -> float:
    """At most this share of a job's processor time is spent by one thread at a time.

    Only the two parallel steps of a range count as parallel, less the handing over of output.
    """
    samples = DATA / "samples"
    record: list[Word] = ["perf", "record", "-F", 2000, "--call-graph=dwarf,32768", "-m", "64M"]
    script: list[Word] = ["perf", "script", "-F", "ip,sym", "--no-inline", "-i", samples]
    # The engine runs only within the second step, but its frame is too large to see past.
    steps = re.compile("RangeReader::read|RangeWork::(run|~)|PlaneBackend::find")
    parallel = []
    for _ in range(7):
        Command([*record, "-o", samples, *job.words]).output()
        for stack in Command(script).output().strip().split("\n\n"):
            parallel.append(bool(steps.search(stack)) and "SlotOutlet" not in stack)
    return parallel.count(False) / len(parallel)


def resources() -> None:
    heading("Two threads", "Peak memory", "Processor time that is not parallel")
    for name, files in all_texts().items():
        job = search(*files, threads=2)
        share = f"{serial_share(job):.1%}" if name in plain_texts() else ""
        row(name, f"{job.peak_megabytes():.0f} MB", share)


if __name__ == "__main__":
    run_sections(one_thread, two_threads, gzip_stream, two_bit, tables, short_texts, resources)
