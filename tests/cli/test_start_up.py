import subprocess
import sys

import pytest

LISTING = """import atexit, sys
atexit.register(lambda: print("\\nloaded:", *sys.modules))
from axlegauge.cli.__main__ import start
start()"""

LIBRARIES = "pydantic scipy pandas matplotlib docx xlsxwriter fastapi sqlite3 httpx tomllib"
OURS = """api daq design lab records cli.duties cli.reports cli.distance jobs.duty_file
    fatigue.analysis fatigue.bench fatigue.duty formats.config formats.export
    formats.history.speed_log report.writing report.document report.class_sheet"""
NOT_NEEDED = [*LIBRARIES.split(), *(f"axlegauge.{name}" for name in OURS.split())]


@pytest.mark.parametrize(
    ("flags", "also"), [(["--json"], ["rich", "axlegauge.cli.assessment_text"]), ([], [])]
)
def test_analyze_on_a_plain_file_imports_only_what_it_needs(tmp_path, flags, also):
    (file := tmp_path / "run.csv").write_text("time_s,stress_mpa\n0,0\n1,200\n2,-200\n3,0\n")
    options = ["--rule", "miner", "--distance", "12.4", *flags]
    command = [sys.executable, "-c", LISTING, "analyze", file, *options]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    loaded = done.stdout.rpartition("loaded:")[2].split()
    assert "axlegauge.jobs.analysis" in loaded
    assert [name for name in NOT_NEEDED + also if name in loaded] == []
