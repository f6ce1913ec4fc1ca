"""Counts that the rig gave under a known load, read back through a calibration."""

from dataclasses import replace

import numpy as np
import pytest

from axlegauge.calibration import Conversion
from axlegauge.calibration.calibration import finish
from axlegauge.calibration.load_steps import LoadReference
from axlegauge.calibration.readout import Readout
from axlegauge.daq.station.demo import ROSETTE_SETUP, SETUP
from axlegauge.signals import InputError

from support.drafts import retyped, take, with_gauges


def readout_of(draft, **overrides):
    return Readout(draft.front_ends, finish(draft, None, simulated=True), Conversion(**overrides))


def at_the_top(draft, name):
    """The counts at the fourth point, which has the highest load."""
    return np.array([draft.points[3].readings[name].counts])


def read(draft, name, quantity, **overrides):
    (value,) = readout_of(draft, **overrides).converter(name, quantity)(at_the_top(draft, name))
    return pytest.approx(value, rel=2e-3)


def test_a_gauge_gives_its_hot_spots_stress_and_its_own_strain():
    draft = take().with_setup(with_gauges(take().setup, hot_spot_factor=1.5))
    assert read(draft, "spring_seat", "stress") == 1.5 * 0.8 * 240
    assert read(draft, "spring_seat", "strain") == 0.8 * 240 / 0.21
    assert read(draft, "spring_seat", "load") == 240
    assert read(draft, "spring_seat", "counts") == at_the_top(draft, "spring_seat")[0]
    assert readout_of(draft).mpa_per_kn("spring_seat") == pytest.approx(1.2, rel=2e-3)


def test_a_modulus_and_a_static_load_override_but_a_coefficient_only_fills_a_gap():
    draft = take()
    assert read(draft, "spring_seat", "stress", modulus_mpa=70_000) == 64
    assert read(draft, "spring_seat", "stress", static_load_kn=50, coefficient_mpa_per_kn=2) == 232
    on_wheels = take(loads_kn=(100, 150, 200, 250, 100), static_load_kn=100)
    assert read(on_wheels, "spring_seat", "stress") == 200
    assert read(on_wheels, "spring_seat", "stress", static_load_kn=0) == 120
    bare = readout_of(replace(draft, points=()), coefficient_mpa_per_kn=2)
    assert bare.mpa_per_kn("spring_seat") == 2


def test_a_load_cell_under_one_of_two_jacks_doubles_its_change_but_not_the_static_load():
    draft = take(loads_kn=(100, 150, 200, 250, 100), static_load_kn=100)
    assert read(draft, "load_cell", "load") == 250
    assert read(draft, "load_cell", "stress", coefficient_mpa_per_kn=0.5) == 125
    one_jack = LoadReference(on="each-of-two-jacks", load_cell="load_cell", tolerance_percent=1)
    halved = retyped(draft, one_jack, lambda kn: None)
    assert read(halved, "load_cell", "stress", coefficient_mpa_per_kn=0.5) == 0.5 * (100 + 2 * 150)


def test_a_rosette_gives_the_rigs_stress_on_each_plane():
    draft = take(ROSETTE_SETUP)
    readout = readout_of(draft)
    rosette = readout.points["rosette"]
    counts = np.array([at_the_top(draft, name) for name in rosette.channels])
    assert rosette.stress(readout.rows_mpa(rosette, counts), 30) == pytest.approx([192], rel=2e-3)
    per_kn = [readout.mpa_per_kn("rosette", angle) for angle in (30, -60)]
    assert per_kn == pytest.approx([0.8, -0.2], abs=2e-3)


def test_a_channel_that_was_wired_anew_gives_only_counts_and_takes_its_rosette_along():
    draft = take(ROSETTE_SETUP)
    rewired = draft.front_ends | {"grid_0": replace(draft.front_ends["grid_0"], range_v=2.048)}
    readout = Readout(rewired, finish(draft, None, simulated=True))
    assert (readout.points, readout.quantities("grid_45")) == ({}, ["counts"])
    assert readout.quantities("load_cell") == ["load", "counts"]
    with pytest.raises(InputError, match="rosette's grid"):
        readout_of(draft).converter("grid_45", "stress")


def test_the_uncertainty_is_the_interval_or_else_the_tolerances():
    # Two even tolerances of 1 % add up to a triangle, whose 95 % lie within 2 - 2√0.05.
    assert readout_of(take()).uncertainty_percent("banjo") == pytest.approx(1.553, abs=0.01)
    typed = replace(take(), setup=SETUP, points=()).with_shunts({"banjo": "no resistor"})
    names = ("spring_seat", "banjo", "load_cell")
    assert [readout_of(typed).uncertainty_percent(name) for name in names] == [1, 4, None]


def test_each_gauge_has_its_own_uncertainty():
    draft = take().with_setup(with_gauges(take().setup, "banjo", gauge_factor_tolerance_percent=0))
    assert readout_of(draft).uncertainty_percent("banjo") == pytest.approx(0.95, abs=0.01)
    assert readout_of(replace(draft, points=())).uncertainty_percent("banjo") == 0


def test_only_a_channel_that_was_not_described_is_out_of_use():
    draft = take()
    fewer = readout_of(replace(draft, setup=replace(draft.setup, gauges=draft.setup.gauges[:2])))
    assert [name for name in draft.front_ends if not fewer.is_in_use(name)] == ["spindle"]
    assert Readout(draft.front_ends, None).is_in_use("spindle")


def test_a_load_cell_is_rated_by_the_given_coefficient_on_the_whole_load():
    readout = readout_of(take(), coefficient_mpa_per_kn=0.5)
    assert readout.mpa_per_kn("load_cell") == 0.5
    assert "the whole load" in readout.findings("load_cell")[0].message
