"""`make soak` runs this for 24 hours of samples."""

import json
import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from axlegauge.daq.station.demo import WIRING
from axlegauge.records.db.store import Store

from support.rig import Run

HOURS = float(os.environ.get("SOAK_HOURS", "0.05"))
# As on an appliance, which has none. sqlite-utils loads pandas wherever it is installed.
WITHOUT_PANDAS = """
import runpy, sys
sys.modules["pandas"], sys.argv = None, sys.argv[1:]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def test_memory_stays_flat_and_under_250_mb(tmp_path):
    # Or the demo would calibrate itself in real time, which a busy machine can spoil.
    with closing(Store(tmp_path)) as store:
        store.calibrations.save(Run(WIRING).calibrate())
    script = Path(__file__).parents[2] / "support/long_run.py"
    command = [sys.executable, "-c", WITHOUT_PANDAS, script, tmp_path, str(HOURS)]
    found = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    print(found)
    assert (found["state"], found["problems"]) == ("complete", [None])
    assert found["samples"] == pytest.approx([860 * 3600 * HOURS] * 4, abs=1)
    memory_mb = found["memory_mb"]
    assert max(memory_mb) < 250
    assert memory_mb[-1] - memory_mb[len(memory_mb) // 2] < 5
