"""Faults round the program: it says so, fails, and leaves no half-written file."""

import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

FLOOD = ["search", "-p", "AA", "g.fa"]


@pytest.fixture(autouse=True)
def genome(gpmatch):
    gpmatch.file("g.fa", ">g\n" + "A" * 200000)


def files(gpmatch):
    return sorted(os.listdir(gpmatch.folder))


def test_a_missing_input_is_found_before_any_work(gpmatch):
    assert gpmatch.run(*FLOOD, "absent.fa", status=2) == ""
    assert "absent.fa" in gpmatch.stderr


def test_an_input_is_never_the_output(gpmatch):
    (gpmatch.folder / "link").symlink_to("g.fa")
    gpmatch.refuses(*FLOOD, "-o", "link", saying=["both an input and the output"])
    assert (gpmatch.folder / "g.fa").stat().st_size == 200003


def test_a_full_disk(gpmatch):
    with Path("/dev/full").open("wb") as full:
        gpmatch.refuses(*FLOOD, stdout=full, status=1, saying=["No space left"])


def test_a_failed_run_keeps_the_old_file(gpmatch):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000))

    gpmatch.file("out", "old")
    gpmatch.refuses(
        *FLOOD, "-o", "out", preexec_fn=limit_files, status=1, saying=["out: cannot write"]
    )
    gpmatch.refuses(*FLOOD, "-", "-o", "out", stdin="@r\nA\n", saying=["truncated"])
    assert files(gpmatch) == ["g.fa", "out"]
    assert (gpmatch.folder / "out").read_text() == "old"


def start(gpmatch, *arguments):
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [gpmatch.path, *arguments], cwd=gpmatch.folder, stdin=pipe, stdout=pipe, stderr=pipe
    )


def test_a_signal_leaves_nothing(gpmatch):
    with start(gpmatch, *FLOOD, "-", "-o", "out") as process:
        while len(files(gpmatch)) == 1 and process.poll() is None:
            time.sleep(0.01)
        process.terminate()
        assert process.wait() == -signal.SIGTERM
        assert b"interrupted" in process.stderr.read()
    assert files(gpmatch) == ["g.fa"]


def test_a_closed_pipe_is_quiet(gpmatch):
    with start(gpmatch, *FLOOD) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.wait() == 0
        assert process.stderr.read() == b""


def test_exhausted_memory(gpmatch):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28))

    if b"__asan_init" in Path(gpmatch.path).read_bytes():
        pytest.skip("AddressSanitizer cannot start under a memory limit")
    gpmatch.refuses(
        "search",
        "-p",
        "A(60000000)",
        "g.fa",
        preexec_fn=limit_memory,
        status=1,
        saying=["out of memory"],
    )
