"""The benchmarks' input files. Each is made on first use, under build/data, from a fixed seed."""

import gzip
import random
import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import numpy.typing as npt

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
DATA = BUILD / "data"
CHRX_GZIP = DATA / "hs37chrXtrunc.fa.gz"
PRIMER = "GTGYCAGCMGCCGCGGTAA"


def made(name: str, content: Callable[[], str]) -> Path:
    path = DATA / name
    if not path.exists():
        path.write_text(content())
    return path


def unpacked(name: str) -> Path:
    return made(name, lambda: gzip.decompress((DATA / f"{name}.gz").read_bytes()).decode())


def chrx() -> Path:
    return unpacked("hs37chrXtrunc.fa")


@cache
def letters_of(fasta: Path) -> str:
    return "".join(line for line in fasta.read_text().split("\n") if not line.startswith(">"))


def fasta(name: str, letters: Callable[[], str]) -> Path:
    return made(f"{name}.fa", lambda: f">{name}\n{letters()}\n")


def stretch(length: int) -> Path:
    """A pattern cut from chrX, where there is no gap."""
    return fasta(f"stretch{length}", lambda: letters_of(chrx())[20_000_000:][:length])


def oligos(count: int, length: int = 20, alphabet: str = "ACGT") -> Path:
    chance = random.Random(count)
    return made(
        f"oligos{count}x{length}-{len(alphabet)}.fa",
        lambda: "".join(
            f">{i}\n{''.join(chance.choices(alphabet, k=length))}\n" for i in range(count)
        ),
    )


def reads() -> list[Path]:
    """A million reads of 150 bases from chrX: as FASTQ, as FASTA, and joined into one record."""

    def each() -> list[str]:
        chance = random.Random(1)
        starts = (chance.randrange(11_000_000, 37_000_000) for _ in range(10**6))
        return [letters_of(chrx())[start : start + 150] for start in starts]

    return [
        made(
            "reads.fq",
            lambda: "".join(f"@read{i}\n{r}\n+\n{'I' * 150}\n" for i, r in enumerate(each())),
        ),
        made("reads.fa", lambda: "".join(f">read{i}\n{r}\n" for i, r in enumerate(each()))),
        fasta("joined", lambda: "\n".join(each())),
    ]


def array(name: str, values: npt.NDArray[np.int16] | npt.NDArray[np.int32]) -> Path:
    np.save(DATA / f"{name}.npy", values)
    return DATA / f"{name}.npy"


def noise(length: int) -> Path:
    """Uniform 15-bit samples."""
    return array(
        f"noise{length}",
        np.random.default_rng(length).integers(-(2**14), 2**14, length, dtype=np.int16),
    )


def words(length: int, symbols: int) -> Path:
    return array(
        f"words{length}-{symbols}",
        np.random.default_rng(length).integers(0, symbols, length, dtype=np.int32),
    )


def graph(degrees: list[int], symbols: int) -> Path:
    """A relation file in which symbol i matches degrees[i] random symbols."""
    chance = random.Random(1)
    return made(
        f"graph{symbols}-{len(degrees)}-{sum(degrees)}-{max(degrees)}.txt",
        lambda: "".join(
            f"{i} {' '.join(map(str, chance.sample(range(symbols), d)))}\n"
            for i, d in enumerate(degrees)
        ),
    )


def bowtie_index() -> Path:
    if not (DATA / "chrX.rev.2.ebwt").exists():
        subprocess.run(
            ["bowtie-build", "-q", chrx(), DATA / "chrX"], check=True, stdout=subprocess.DEVNULL
        )
    return DATA / "chrX"
