import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import palfind
import polars
import pyarrow
import pytest
from conftest import COMMAND, DATA, random_dna


@pytest.mark.parametrize(
    ("options", "error", "phrase"),
    [
        ({"wobble": True}, ValueError, "wobble needs revcomp"),
        ({"indels": True, "k": 1}, ValueError, "min_identity in place of k"),
        ({"min_spacer": 5, "max_spacer": 2}, ValueError, "min_spacer=5 is above max_spacer=2"),
        ({"min_len": 5, "min_arm": 2}, ValueError, "exclude each other"),
        ({"k": -1}, ValueError, "k must be"),
        ({"preset": "big"}, ValueError, "'large'"),
        ({"revcomp": "yes"}, TypeError, "True or False"),
        ({"minlen": 3}, TypeError, "minlen"),
        ({"region": "a"}, TypeError, "for scan"),
    ],
)
def test_errors_name_keywords(options, error, phrase):
    with pytest.raises(error, match=phrase) as caught:
        palfind.search("GAATTC", **options)
    assert "--" not in str(caught.value)


def test_bad_input(tmp_path):
    with pytest.raises(FileNotFoundError):
        palfind.scan(tmp_path / "missing.fa")
    with pytest.raises(IsADirectoryError):
        palfind.scan(tmp_path)
    with pytest.raises(ValueError, match="position 4"):
        palfind.search("GAA!TC")
    with pytest.raises(TypeError, match="int"):
        palfind.search(5)
    (tmp_path / "p.fa").write_text(">p\nMKVLAE\n")
    for take, error in [(list, ValueError), (pyarrow.table, ValueError), (polars.DataFrame, Exception)]:
        with pytest.raises(error, match='record p, position 4.*alphabet="protein"'):
            take(palfind.scan(tmp_path / "p.fa"))


def test_warnings_point_at_the_caller():
    with pytest.warns(palfind.PalfindWarning, match="gap_len=0") as caught:
        palfind.search("N" * 30)
        list(palfind.scan(DATA / "human_x.fa"))
    assert [warning.filename for warning in caught] == [__file__] * 2


def count_hits(seed):
    return len(palfind.search(random_dna(300_000, seed), min_len=12)) + len(
        list(palfind.scan(DATA / "ecoli.fa", min_len=12))
    )


@pytest.mark.filterwarnings("ignore:.*fork")
def test_threads_and_forks():
    expected = [count_hits(seed) for seed in range(4)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(count_hits, range(4))) == expected
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map_async(count_hits, range(4)).get(60) == expected


def test_other_threads_run_while_a_scan_waits(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Timer(0.2, (tmp_path / "pipe").write_text, [">a\nGAATTC\n"])
    writer.start()
    assert len(list(palfind.scan(tmp_path / "pipe", revcomp=True, min_len=6))) == 1


def test_dropping_a_scan_stops_its_threads(genome):
    def threads():
        return set(os.listdir("/proc/self/task"))

    before = threads()
    scan = palfind.scan([genome] * 10_000, min_len=2)
    next(scan)
    assert threads() - before
    del scan
    deadline = time.monotonic() + 30
    while threads() - before:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize(
    "call",
    [
        "palfind.search('A' * 10**7, algorithm='naive', min_len=10**8)",
        "palfind.radii('A' * 10**7, algorithm='naive')",
        "next(palfind.scan('-'))",
        "pyarrow.table(palfind.scan('-'))",
    ],
)
def test_ctrl_c_stops_a_search_that_would_never_end(call):
    script = f"""
import os, signal, threading, time, palfind, pyarrow
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    try:
        {call}
    finally:
        time.sleep(0.01)
except KeyboardInterrupt:
    print("interrupted")
"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.wait(60) == 0 and process.stdout.read() == b"interrupted\n"


def test_the_command_keeps_its_exit_statuses_and_dies_of_ctrl_c(tmp_path):
    assert [
        subprocess.run([COMMAND, *call], capture_output=True).returncode
        for call in (["-V"], ["missing"], ["--wobble", "-"])
    ] == [0, 1, 2]
    os.mkfifo(tmp_path / "pipe")
    process = subprocess.Popen(
        [COMMAND, tmp_path / "pipe"], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    with open(tmp_path / "pipe", "w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT
