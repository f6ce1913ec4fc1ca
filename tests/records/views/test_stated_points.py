"""Hot spots, each gauge's material and the required life, as a calibration states them."""

from dataclasses import replace

import pytest

from axlegauge.calibration.conversion import Conversion
from axlegauge.calibration.points import HotSpot
from axlegauge.calibration.readout import Readout
from axlegauge.daq.rig.loads import Sine
from axlegauge.daq.station.demo import SETUP, WIRING
from axlegauge.jobs.options import RatingOptions
from axlegauge.records.services.housings import housing_total
from axlegauge.records.services.parts import split
from axlegauge.records.views.opening import open_record
from axlegauge.signals import InputError

from support.recorded import Recorded

# The rig's gauges have 0.8, 0.55 and 0.35 MPa/kN.
TOE_MPA_PER_KN = (5 * 0.8 - 2 * 0.55) / 3
TOE = HotSpot(
    name="toe",
    channels=("banjo", "spring_seat"),
    distances_mm=(10, 4),
    material="iiw-fat100",
    thickness_mm=40,
)
WELDED = replace(SETUP, hot_spots=(TOE,), housing=replace(SETUP.housing, required_life_km=1e5))
LOAD = Sine(50, 200, 5)


def test_a_hot_spot_is_rated_on_its_own_weld_class_while_it_records_and_afterwards(store):
    recorded = Recorded(store, LOAD, WIRING, setup=WELDED)
    review = recorded.calibration.review
    assert review.hot_spots[0].coefficient_mpa_per_kn == pytest.approx(TOE_MPA_PER_KN, rel=0.005)
    assert review.critical_gauge == "toe"
    recorded.end(after_s=4)
    exponent = store.materials.get("iiw-fat100").thickness_exponent
    damage = 20 / 2e6 * (150 * TOE_MPA_PER_KN / (100 * (25 / 40) ** exponent)) ** 3
    for result in (store.assessment(recorded.id), recorded.afresh()):
        toe, spindle = result.channels
        assert (toe.material, spindle.material) == ("iiw-fat100", "10khsnd-housing")
        assert toe.damage == pytest.approx(damage, rel=0.03)
        assert (result.settings.thickness_mm, result.target.distance_km) == (40, 1e5)
        assert toe.uncertainty_percent > spindle.uncertainty_percent
    highest_mpa = recorded.samples("stress", "toe")[1].max()
    assert highest_mpa == pytest.approx(200 * TOE_MPA_PER_KN, rel=0.01)
    view = open_record(store, recorded.id)
    assert split(view, view.settings, None) == []


def test_a_hot_spot_with_a_gauge_that_came_off_has_no_life(store):
    recorded = Recorded(store, LOAD, WIRING, setup=WELDED)
    recorded.run.rig.set_wire("banjo", "unbonded")
    toe = recorded.end(after_s=4)
    assert (toe.life_status, "auge banjo" in toe.verdict) == ("no-verdict", True)


def test_a_point_and_a_factor_can_be_asked_of_a_record_that_had_none(store):
    seat, *others = SETUP.gauges
    setup = replace(SETUP, gauges=(replace(seat, material="iiw-fat90"), *others))
    recorded = Recorded(store, LOAD, WIRING, setup=setup)
    assert recorded.end(after_s=2).material == "iiw-fat90"
    point, _ = recorded.afresh(hot_spot="1@4,Banjo@10", factor=1.5).channels
    assert point.max_stress_mpa == pytest.approx(1.5 * 200 * TOE_MPA_PER_KN, rel=0.01)
    assert (point.name, point.material) == ("hot_spot", "iiw-fat90")
    for given in ({"hot_spot": "1@4,load_cell@10"}, {"rosette": "1,2,3"}):
        with pytest.raises(InputError) as refused:
            Readout(recorded.run.wiring.front_ends, recorded.calibration, Conversion(**given))
        assert refused.value.field in given


def test_a_housings_total_is_held_against_its_required_life(store):
    recorded = Recorded(store, LOAD, WIRING, setup=WELDED)
    recorded.end(after_s=4)
    housing = store.record(recorded.id).housing_id
    assert housing_total(store, housing, None).target.met is None
    store.describe(recorded.id, {"distance_km": 0.05})
    total = housing_total(store, housing, None)
    assert total.target.met is False
    assert total.target.life_margin == pytest.approx(0.05 / total.life_used / 1e5)
    assert housing_total(store, housing, RatingOptions(target=100)).target.met is True
    with pytest.raises(InputError, match="no such channel"):
        housing_total(store, housing, RatingOptions(gauge_material=["heel=iiw-fat80"]))


@pytest.mark.parametrize(
    ("spot", "words"),
    [
        (replace(TOE, channels=("banjo", "load_cell")), "needs a gauge on load_cell"),
        (replace(TOE, channels=("banjo", "banjo")), "twice"),
        (replace(TOE, name="spindle"), "twice"),
        (replace(TOE, thickness_mm=0), "thickness"),
    ],
)
def test_a_setup_refuses_a_hot_spot_that_cannot_be(spot, words):
    with pytest.raises(InputError, match=words):
        replace(SETUP, hot_spots=(spot,))
