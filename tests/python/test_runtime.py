"""Living in a Python process: threads, signals, warnings and pickling."""

import fcntl
import multiprocessing
import operator
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import gpmatch
import numpy as np
import pytest
from gpmatch import AmpliconFinder, Matcher, Relation

DNA = Relation.dna()


def ctrl_c_soon():
    """The thread can send it only if the search lets go of the GIL."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()


# Each would take hours.
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("options", [{}, {"max_edits": 10**5}])
def test_ctrl_c_ends_a_search(threads, options):
    pattern = np.zeros(10**6, "u1")
    pattern[5 * 10**5 : 7 * 10**5] = 1
    limits = options or {"max_mismatches": 10**5}
    matcher = Matcher(Relation.equality(), pattern, engine="naive", threads=threads, **limits)
    with pytest.raises(KeyboardInterrupt):
        ctrl_c_soon()
        matcher.find(np.zeros(10**9, "u1"))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("sent", [b"", b">r\n" + b"ACGT\n" * 10**5], ids=len)
def test_ctrl_c_ends_the_wait_for_a_pipe(threads, sent):
    os.mkfifo("pipe")
    with open("pipe", "r+b", buffering=0) as pipe:
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 1 << 20)
        pipe.write(sent)
        with pytest.raises(KeyboardInterrupt):
            ctrl_c_soon()
            Matcher(DNA, "GGG", threads=threads).find_in_files("pipe")


def test_threads_share_a_matcher_and_an_oracle(reads):
    reads = [text[:700] for text in reads]
    expected = Matcher(DNA, "ACGTT").find_in_each(reads).tolist()
    matcher = Matcher(Relation.oracles(operator.eq), "ACGTT", threads=2, block_size=100)
    with ThreadPoolExecutor(4) as pool:
        assert all(
            hits.tolist() == expected for hits in pool.map(matcher.find_in_each, [reads] * 8)
        )


@pytest.mark.parametrize("threads", [1, 2])
def test_a_callbacks_exception_reaches_the_caller(reads, threads):
    with pytest.raises(ZeroDivisionError):
        relation = Relation.oracles(lambda *_: 1 / 0)
        Matcher(relation, "AC", threads=threads, block_size=100).find(reads[0])
    with pytest.raises(ZeroDivisionError):
        Matcher(DNA, "AC", threads=threads).grep("reads.fa", lambda _: 1 / 0)


def test_warnings_point_at_the_call():
    with pytest.warns(gpmatch.GpmatchWarning, match="PAM NGG already") as caught:
        Matcher(DNA, "A" * 20 + "NGG", pam="NGG")
    assert caught[0].filename == __file__
    Path("odd.fa").write_text(">p\n" + "ACGT" * 30 + "?\n")
    with pytest.warns(gpmatch.GpmatchWarning, match="odd.fa"):
        Matcher(DNA, "ACGT").find_in_files("odd.fa")
    told = []
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        Matcher(DNA, "A" * 20 + "NGG", pam="NGG", on_warning=told.append)
    assert len(told) == 1


@pytest.mark.parametrize(
    "finder",
    [
        Matcher(DNA, {"p": "ACGTTG"}, max_edits=1, strands="both"),
        Matcher(DNA, gpmatch.io.parse_pattern("A[CG]N(0,3)TT", DNA)),
        Matcher(Relation.pairs(["xA", "xT"], "itself"), np.array([120, 67, 71])),
        Matcher(Relation.oracles(operator.eq, text_alphabet="AZ"), "ACG"),
        AmpliconFinder(DNA, ["ACGTT", "TTGAC"], max_length=400, cross=True),
    ],
)
def test_pickling(reads, finder):
    expected = finder.find(reads[0]).tolist()
    assert expected
    assert pickle.loads(pickle.dumps(finder)).find(reads[0]).tolist() == expected


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(reads, method):
    matcher = Matcher(DNA, "ACGTT", max_mismatches=1, threads=2, block_size=500)
    expected = [matcher.find(text).tolist() for text in reads]
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        assert [hits.tolist() for hits in pool.map(matcher.find, reads)] == expected


def test_a_search_in_a_daemon_thread_does_not_spoil_the_exit():
    script = """if True:
        import gpmatch, threading, time
        matcher = gpmatch.Matcher(gpmatch.Relation.dna(), "ACGTACGTAC")
        def search():
            while True:
                matcher.find(b"A" * 10**6)
        threading.Thread(target=search, daemon=True).start()
        time.sleep(0.1)
    """
    result = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")
