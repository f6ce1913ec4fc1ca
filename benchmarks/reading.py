"""`axlegauge analyze` on text, as a whole process, against a script of pandas and pyLife."""

import json
import math
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from counting import road_like
from timing import Row, best_times, faster, longer, require

AXLEGAUGE = Path(sys.executable).with_name("axlegauge")
SCRIPT = [sys.executable, Path(__file__).with_name("pandas_and_pylife.py")]
METHOD = ["--rule", "elementary", "--mean-stress", "none", "--residue", "half", "--json"]
BARE = "import numpy, typer\ndef main(x: float = 0): pass\ntyper.run(main)"
# A child's peak begins at its parent's size, so a small process has to start it.
PEAK_KB = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""
# `analyze` with no sample passed to the checks of the signal.
UNCHECKED = """from axlegauge.signals.checks.survey import Survey
from axlegauge.cli.__main__ import start
Survey.feed = lambda *_: None
start()"""
PIECE = 400_000


def write(path, lines):
    """Write a CSV file of time and a stress like a road's."""
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        file.write("time_s,stress_mpa\n")
        for first in range(0, lines, PIECE):
            times_s = np.arange(first, first + PIECE) / 1000
            rows = np.column_stack([times_s, 120 + road_like(rng.normal(0, 50, PIECE))])
            file.write("%.3f,%.3f\n" * PIECE % tuple(rows.ravel().tolist()))


def run(*command):
    return subprocess.run(command, check=True, capture_output=True).stdout


def measure(folder, lines, rounds, *others):
    """Return `analyze`'s peak memory in MB, then the seconds of it, the script and the others."""
    write(path := folder / f"{lines}.csv", lines)
    ours, theirs = [AXLEGAUGE, "analyze", path, *METHOD], [*SCRIPT, path]
    damages = json.loads(run(*ours))["channels"][0]["damage"], json.loads(run(*theirs))["damage"]
    require(math.isclose(*damages, rel_tol=1e-9), "the damage")
    jobs = [partial(run, *command) for command in (ours, theirs, *others)]
    peak_mb = int(run(sys.executable, "-c", PEAK_KB, *ours)) * 1024 / 1e6
    return peak_mb, *best_times(*jobs, rounds=rounds)


def rows():
    peer = "a script of pandas and pyLife"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _, ours_s, theirs_s, bare_s = measure(folder, 400_000, 7, [sys.executable, "-c", BARE])
        yield faster("`analyze` on 400 000 lines, as a whole process", peer, theirs_s / ours_s, 1.5)
        yield faster("a Typer command that only imports NumPy", "that script", theirs_s / bare_s)
        tenth_mb, tenth_s, _ = measure(folder, 4_000_000, 3)
        unchecked = [sys.executable, "-c", UNCHECKED, "analyze", folder / "40000000.csv", *METHOD]
        peak_mb, ours_s, theirs_s, unchecked_s = measure(folder, 40_000_000, 9, unchecked)
    yield faster("`analyze` on 40 million lines", "that script", theirs_s / ours_s, 1)
    yield longer("the same", "4 million lines", ours_s / tenth_s, 15)
    yield longer("the same", "without the checks of the signal", ours_s / unchecked_s, 1.2)
    yield Row(
        "its memory",
        f"{tenth_mb:.0f} MB on 4 million",
        f"{peak_mb:.0f} MB",
        "under 200 MB",
        peak_mb < 200,
    )
