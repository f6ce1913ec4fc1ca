"""The simulated truck, against statics, its transfer function and SciPy's integrator."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from axlegauge.design import (
    TYPICAL_TRUCK,
    loop,
    make_road,
    motion,
    road_profile,
    simulate,
    sweep_speed,
    varying_speed,
)
from axlegauge.fatigue import Settings, assess
from axlegauge.signals.errors import InputError

G = 9.80665
THREE = TYPICAL_TRUCK
TWO = replace(
    THREE,
    sprung_mass_kg=15_000,
    pitch_inertia_kg_m2=50_000,
    cg_behind_front_m=3,
    balancer_span_m=None,
)
LEVEL = road_profile([0, 200, 400], [0, 0, 0])
ELEMENTARY = Settings(material="10khsnd-housing", rule="elementary")


def linear(truck):
    ends = {
        end: replace(getattr(truck, end), friction_kn=0, bump_stop_kn_m=0)
        for end in ("front", "rear")
    }
    return replace(truck, **ends)


def places_of(truck):
    front, back = truck.cg_behind_front_m, truck.cg_behind_front_m - truck.wheelbase_m
    span = truck.balancer_span_m
    return np.array([front, back + span / 2, back - span / 2] if span else [front, back])


def analytic(truck, hz, speed_m_s, at):
    """The three forces in kN for a road of 1 m, with the phase of the road under that axle."""
    s, x = 2j * np.pi * hz, places_of(truck)
    axles, n = [truck.front] + [truck.rear] * (len(x) - 1), len(x)
    mass = np.array([axle.unsprung_mass_kg for axle in axles])
    tyre = 1000 * np.array([axle.tyre_kn_m + s * axle.tyre_damping_kn_s_m for axle in axles])
    road = np.exp(s * (x - x[at]) / speed_m_s) * np.sinc(hz * 0.3 / speed_m_s)
    stiffness = np.diag(
        [truck.sprung_mass_kg * s**2, truck.pitch_inertia_kg_m2 * s**2, *(mass * s**2 + tyre)]
    )
    strokes = [np.array([-1, -x[i], *np.eye(n)[i]]) for i in range(n)]
    pivot = np.mean(strokes[1:], axis=0)
    stiffness += 1000 * truck.front.spring_kn_m * np.outer(strokes[0], strokes[0])
    stiffness += 1000 * (n - 1) * truck.rear.spring_kn_m * np.outer(pivot, pivot)
    for axle, stroke in zip(axles, strokes, strict=True):
        stiffness += 1000 * s * axle.damper_kn_s_m * np.outer(stroke, stroke)
    z = np.linalg.solve(stiffness, [0, 0, *(tyre * road)])[2 + at]
    ground, inertia = tyre[at] * (road[at] - z) / 1000, mass[at] * s**2 * z / 1000
    return {"tyre": ground, "inertia": inertia, "spring": ground - inertia}


@pytest.mark.parametrize("force", ["tyre", "spring", "inertia"])
@pytest.mark.parametrize(("truck", "at"), [(TWO, 0), (TWO, 1), (THREE, 0), (THREE, 1), (THREE, 2)])
def test_the_linear_truck_has_the_analytic_transfer_function(truck, at, force):
    speed_m_s, hz = 15.0, np.arange(0.5, 20.01, 0.25)
    waves = 2e-5 * np.exp(1j * np.random.default_rng(0).uniform(0, 7, len(hz)))
    period = (waves * np.exp(2j * np.pi * np.outer(np.arange(8000) / 2000, hz))).real.sum(axis=1)
    heights = np.append(np.tile(period, 9), period[0])
    road = road_profile(np.arange(len(heights)) / 2000 * speed_m_s, heights)
    ride = simulate(road, 3.6 * speed_m_s, linear(truck), axle=at + 1, force=force)
    found = np.fft.rfft(ride.load_kn[14_000:16_000])[(4 * hz).astype(int)] / 1000 / waves
    wanted = np.array([analytic(truck, one, speed_m_s, at)[force] for one in hz])
    assert np.abs(found / wanted - 1).max() < 0.01


@pytest.mark.parametrize(
    ("truck", "masses_kg"),
    [
        (TWO, [15_000 * 1.6 / 4.6 + 900, 15_000 * 3 / 4.6 + 1200]),
        (THREE, [29_700 * 0.95 / 4.6 + 900, *[29_700 * 3.65 / 9.2 + 1200] * 2]),
    ],
)
def test_at_rest_on_rough_ground_the_axle_loads_are_those_of_statics(truck, masses_kg):
    pace = varying_speed([0, 40], [10, 0], [0, 60])
    for axle, mass_kg in enumerate(masses_kg, 1):
        ride = simulate(make_road("D", 0.04), pace, truck, axle=axle)
        assert ride.load_kn[-1] == pytest.approx(mass_kg * G / 1000, rel=1e-4)
        assert ride.summary.static_kn == pytest.approx(mass_kg * G / 1000)


def test_the_three_forces_differ_by_the_axles_weight_and_inertia():
    road = make_road("F", 0.1)
    tyre, spring, inertia = (simulate(road, 30, force=f) for f in ("tyre", "spring", "inertia"))
    m_z = inertia.load_kn - inertia.summary.static_kn
    assert tyre.load_kn == pytest.approx(spring.load_kn + 1200 * G / 1000 + m_z)
    assert tyre.load_kn.min() == 0 < tyre.summary.airborne_share
    assert any("misses the body's bounce" in text for text in inertia.summary.warnings)


def test_braking_moves_load_to_the_front():
    pace = varying_speed([0, 400], [72, 0])  # 0.5 m/s²
    front, rear = (simulate(LEVEL, pace, linear(THREE), axle=axle) for axle in (1, 3))
    moved_kn = 33_000 * 0.5 * 1.7 / 4.6 / 1000
    assert front.load_kn[-100] - front.summary.static_kn == pytest.approx(moved_kn, rel=1e-3)
    assert rear.load_kn[-100] - rear.summary.static_kn == pytest.approx(-moved_kn / 2, rel=1e-3)


def test_a_bump_with_friction_flight_and_bump_stops_is_as_scipy_integrates_it():
    points = {"contact_length_m": 0, "travel_mm": 30}
    truck = replace(TWO, front=replace(TWO.front, **points), rear=replace(TWO.rear, **points))
    speed, x = 8.0, places_of(truck)
    of = {
        key: np.array([getattr(truck.front, key), getattr(truck.rear, key)])
        for key in vars(truck.front)
    }
    static = G * (of["unsprung_mass_kg"] + 15_000 * np.array([1.6, 3]) / 4.6)

    def ground(place):
        phase = np.pi * np.clip((place - 22) / 1.5, 0, 1)
        return 0.12 * np.sin(phase) ** 2, 0.12 * np.pi / 1.5 * np.sin(2 * phase) * speed

    def tyres(t, y):
        height, rising = ground(speed * t + x - x[1])
        pressed = static + 1000 * of["tyre_kn_m"] * (height - y[2:4])
        return np.maximum(pressed + 1000 * of["tyre_damping_kn_s_m"] * (rising - y[6:8]), 0) * (
            pressed > 0
        )

    def rates(t, y):
        closed, closing = y[2:4] - y[0] - x * y[1], y[6:8] - y[4] - x * y[5]
        stops = of["bump_stop_kn_m"] * np.maximum(closed - 0.03, 0)
        carried = y[8:] + 1000 * (
            of["spring_kn_m"] * closed + of["damper_kn_s_m"] * closing + stops
        )
        hops = (tyres(t, y) - static - carried) / of["unsprung_mass_kg"]
        rubs = (1000 * of["friction_kn"] * closing - y[8:] * abs(closing)) / 0.002
        return [*y[4:8], carried.sum() / 15_000, x @ carried / 50_000, *hops, *rubs]

    places = np.linspace(0, 46, 23_001)
    ride = simulate(road_profile(places, ground(places)[0]), 3.6 * speed, truck)
    times = np.arange(1000, 2000) / 500
    exact = solve_ivp(
        rates, (2, 4), np.zeros(10), t_eval=times, rtol=1e-6, atol=1e-8, max_step=0.01
    )
    wanted_kn = [tyres(t, y)[1] / 1000 for t, y in zip(times, exact.y.T, strict=True)]
    assert min(ride.summary.airborne_share, ride.summary.bump_stop_share) > 0
    assert ride.summary.max_kn == pytest.approx(max(wanted_kn), rel=0.005)
    assert np.std(ride.load_kn[1000:2000] - wanted_kn) < 0.01 * np.std(wanted_kn)


def test_halving_the_step_hardly_changes_the_damage_on_broken_dirt():
    road = make_road("E", 3)
    usual, finer = simulate(road, 26.5), simulate(road, 26.5, rate_hz=4000)
    assert finer.summary.step_s == usual.summary.step_s / 2
    damage, finer_damage = (
        assess(0.8 * r.load_kn, ELEMENTARY).channels[0].damage for r in (usual, finer)
    )
    assert damage == pytest.approx(finer_damage, rel=0.02)


def test_the_c_loop_and_the_python_loop_agree(monkeypatch):
    assert motion.advance is not loop.advance, "the C loop was not built"
    road = make_road("G", 0.02)
    compiled = [simulate(road, 40, truck) for truck in (TWO, THREE)]
    monkeypatch.setattr(motion, "advance", loop.advance)
    for truck, ride in zip((TWO, THREE), compiled, strict=True):
        assert min(ride.summary.bump_stop_share, ride.summary.airborne_share) > 0
        assert simulate(road, 40, truck).load_kn == pytest.approx(ride.load_kn, abs=1e-6)


def test_the_c_loop_refuses_arrays_that_do_not_fit():
    arrays = np.ones(4), np.ones((2, 10)), np.ones((5, 4)), np.ones((9, 5))
    with pytest.raises(ValueError, match="do not fit"):
        motion.advance(*arrays, 0, np.ones((8, 3)))


@settings(max_examples=8)
@given(st.floats(-3000, 3000), st.floats(-0.3, 0.3), st.floats(0, 1e6))
def test_height_grade_and_chainage_do_not_matter(height_m, grade, start_m):
    road, pace = make_road("D", 0.06), varying_speed([0, 60], [10, 40])
    moved = road_profile(
        road.distance_m + start_m, road.elevation_m + height_m + grade * road.distance_m
    )
    assert simulate(moved, pace).load_kn == pytest.approx(simulate(road, pace).load_kn, abs=0.01)


def test_a_road_that_begins_on_a_slope_gives_no_jolt():
    places = np.arange(0, 2000.0, 0.1)
    ride = simulate(road_profile(places, 25 * np.sin(places / 2000 * np.pi)), 60)
    assert np.ptp(ride.load_kn[:2000]) < 0.2


def test_the_last_axle_crosses_an_obstacle_shorter_than_the_truck():
    ride = simulate(road_profile([0, 0.5, 0.75, 1, 1.5], [0, 0, 0.05, 0, 0]), 20)
    assert ride.summary.distance_km == pytest.approx(0.0015, rel=0.01)
    assert 0.5 < 1000 * ride.distance_km[ride.load_kn.argmax()] < 1
    assert ride.summary.max_kn > 1.3 * ride.summary.static_kn


def test_a_stop_adds_time_and_no_distance():
    ride = simulate(LEVEL, varying_speed([0, 100, 200, 400], [36, 0, 36, 36], [0, 15, 0, 0]))
    assert ride.summary.duration_s == pytest.approx(20 + 15 + 20 + 20)
    seconds = np.array([10, 20, 34, 45, 65, 75])
    assert 1000 * ride.distance_km[500 * seconds] == pytest.approx([75, 100, 100, 125, 300, 400])


def test_the_ride_ends_with_the_shorter_of_the_road_and_the_speeds():
    ended = simulate(LEVEL, varying_speed([0, 100], [30, 30])).summary
    assert ended.distance_km == pytest.approx(0.1)
    assert any("The speeds end after 100 m" in text for text in ended.warnings)
    cut = simulate(LEVEL, varying_speed([0, 1600], [0, 144])).summary  # 0.5 m/s²
    assert (cut.distance_km, cut.duration_s) == pytest.approx((0.4, 40))


def test_a_very_stiff_truck_gets_a_shorter_step_and_stays_stable():
    axle = replace(TWO.rear, unsprung_mass_kg=50, friction_kn=100, damper_kn_s_m=200)
    ride = simulate(make_road("D", 0.05), 50, replace(TWO, rear=axle))
    assert ride.summary.step_s < 5e-5
    assert ride.load_kn.mean() == pytest.approx(ride.summary.static_kn, rel=0.05)


def test_a_coarse_road_and_a_wild_ride_are_warned_of():
    road = make_road("H", 0.5)
    coarse = road_profile(road.distance_m[::40], road.elevation_m[::40])
    assert "lacks the waves" in " ".join(simulate(coarse, 10).summary.warnings)
    wild = " ".join(simulate(road, 40).summary.warnings)
    assert ("off the ground" in wild, "cannot be trusted" in wild) == (True, True)
    assert len(simulate(make_road("C", 0.5), 40).summary.warnings) == 1  # the truck is typical


def test_a_sweep_is_each_speed_rated_alone():
    road, steel = make_road("E", 1), Settings(material="10khsnd-housing")
    slow, fast = sweep_speed(road, [38.5, 26.5], 0.8, steel).speeds
    alone = assess(0.8 * simulate(road, 26.5).load_kn, steel, distance_km=1).channels[0]
    assert slow.life_km == pytest.approx(alone.life_km, rel=1e-4)
    assert slow.life_km > 2 * fast.life_km


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: replace(THREE, sprung_mass_kg=-1), "sprung_mass_kg must be from 200"),
        (lambda: replace(THREE, cg_behind_front_m=5), "between the axles"),
        (lambda: replace(THREE, pitch_inertia_kg_m2=130), "pitch_inertia_kg_m2"),
        (lambda: replace(THREE, rear=replace(THREE.rear, tyre_kn_m=400)), "would sink 0.32 m"),
        (lambda: simulate(LEVEL, 0), "speed in km/h"),
        (lambda: simulate(LEVEL, float("nan")), "speed in km/h"),
        (lambda: simulate(LEVEL, 30, TWO, axle=3), "from 1, the front one, to 2"),
        (lambda: simulate(LEVEL, 30, rate_hz=100), "rate in Hz must be from 200"),
        (lambda: simulate(make_road("A", 6), 1), "hours of driving"),
        (lambda: sweep_speed(make_road("A", 6), [2, 2.1], 1), "hours of driving"),
        (lambda: simulate(LEVEL, varying_speed([50, 90], [9, 9])), "speeds begin at 50 m"),
        (lambda: varying_speed([0, 10, 20], [9, 0, 0]), "At 10 m and at the next"),
        (lambda: varying_speed([0, 10], [9, 9], [0, 5]), "there is a stop"),
        (lambda: varying_speed([0, np.nan], [9, 9]), "Point 2 lacks"),
        (lambda: varying_speed([0, 1], [20, 40]), "more than 1 g"),
        (lambda: varying_speed([0, 10], [9, -9]), "speed in km/h"),
    ],
)
def test_what_is_impossible_is_refused_with_its_cause(work, cause):
    with pytest.raises(InputError, match=cause):
        work()
