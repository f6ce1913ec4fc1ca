import io
from pathlib import Path

import numpy as np
import pytest

from support.service import axlegauge, demo, record_for
from support.shared import ROOT

ABSENT_BUS = 217


def test_serve_without_hardware_says_what_is_missing_and_points_to_the_demo(tmp_path):
    assert not Path(f"/dev/i2c-{ABSENT_BUS}").exists()
    wiring = (ROOT / "hardware" / "one-channel.toml").read_text()
    (config := tmp_path / "wiring.toml").write_text(f"i2c_bus = {ABSENT_BUS}\n{wiring}")
    result = axlegauge("serve", "--config", config, "--data", tmp_path / "data")
    assert result.returncode == 2
    assert f"/dev/i2c-{ABSENT_BUS}" in result.stderr
    assert "axlegauge demo" in result.stderr
    assert not (tmp_path / "data").exists()


def test_a_mistake_in_the_wiring_file_is_named(tmp_path):
    wiring = (ROOT / "hardware" / "one-channel.toml").read_text()
    (config := tmp_path / "wiring.toml").write_text(wiring.replace("range_v", "rang_v"))
    result = axlegauge("serve", "--config", config)
    assert result.returncode == 2
    assert "chip[1].channel[1].rang_v" in result.stderr
    assert "Traceback" not in result.stderr


def test_the_demo_replays_a_file(tmp_path):
    loads = [50_000, 250_000, 250_000, 50_000] * 3
    rows = "".join(f"{at / 10},{load}\n" for at, load in enumerate(loads))
    (history := tmp_path / "load.csv").write_text("time_s,Load (N)\n" + rows)
    with demo(tmp_path / "data", "--replay", history) as (_, client):
        record_for(client, 0.3)  # the load changes over a moment after the start
        record = record_for(client, 1)
        text = client.get(f"/records/{record['id']}/samples?channel=1").text
    stress = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1)[:, 1]
    assert (stress.min(), stress.max()) == pytest.approx((40, 200), abs=2)
