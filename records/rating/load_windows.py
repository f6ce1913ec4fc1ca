"""Reads every calibrated channel as the load on the axle, at common moments, window by window."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from axlegauge.calibration.readout import Readout
from axlegauge.signals.block import Block, Samples, flatten

WINDOW_S = 2.0
# An odd number, so that no round frequency of a bench stands still on them.
_MOMENTS_S = (np.arange(401) + 0.5) * WINDOW_S / 401
_FEWEST_MOMENTS = 80
_LONGEST_BRIDGED = 4.5  # sampling periods
# Mains hum is taken out. The terms that grow with time allow for its being a little off.
_HUM = np.array(
    [
        wave(math.tau * hz * _MOMENTS_S) * envelope
        for hz in (50, 60)
        for wave in (np.sin, np.cos)
        for envelope in (1, _MOMENTS_S - WINDOW_S / 2)
    ]
)
# In volts per volt of the bridge. A quarter bridge gives 1e-6 for about 2 µε.
_STILL_RATIO = 1.5e-6
_USUAL_RATIO_AT_RATED = 3e-4
# A gauge that the rated load strains less than this tells more of other loads than of that one.
_LEAST_UE_AT_RATED = 50.0


@dataclass(frozen=True, kw_only=True)
class LoadSensor:
    """A calibrated channel, as a measure of the load on the axle.

    Attributes:
        name: The channel's.
        load_kn: Turns its counts into the load.
        kn_per_ratio: The load for one volt per volt of its bridge, with its sign.
        shunt_kn: What its calibration's shunt adds to the reading, or 0 if none was read.
        no_output_kn: The reading at 0 counts, about which reversed wires mirror every reading.
        clip_counts: The end of its range.
        is_cell: Whether it is a load cell.
        tells_load: False for a gauge with no coefficient, or a tiny one. Its `load_kn` is then to a
            made-up scale, and shows only whether it moves.
    """

    name: str
    load_kn: Callable[[Samples], Samples]
    kn_per_ratio: float
    shunt_kn: float
    no_output_kn: float
    clip_counts: int
    is_cell: bool
    tells_load: bool


@dataclass(frozen=True, eq=False)
class LoadWindow:
    """What the sensors that were sampled well saw in one window. Each array has one value for each.

    Attributes:
        sensors: Those that were neither clipped nor mostly missed.
        mean_kn: The mean load.
        swing_kn: The load's standard deviation, without mains hum.
        noise_kn: The standard deviation of the noise.
        correlations: Those of each pair's loads.
        is_moving: Whether it moves well beyond its noise through most of the window. A step, as
            from a shunt's relay, is no movement.
        is_still: Whether it shows nothing but noise. It may be neither.
    """

    sensors: list[LoadSensor]
    mean_kn: list[float]
    swing_kn: list[float]
    noise_kn: list[float]
    correlations: list[list[float]]
    is_moving: list[bool]
    is_still: list[bool]


def load_sensors(readout: Readout) -> list[LoadSensor]:
    """Return the calibrated channels. Values that override the calibration's play no part."""
    if not (calibration := readout.calibration):
        return []
    plain = Readout(readout.front_ends, calibration)
    return [_sensor(plain, name) for name, own in plain.channels.items() if own]


def _sensor(readout: Readout, name: str) -> LoadSensor:
    own, calibration = readout.channels[name], readout.calibration
    assert own
    assert calibration
    rated_kn, gauge = calibration.setup.housing.rated_load_kn, own.gauge
    tells_load = not gauge or (
        1e6 * abs(gauge.coefficient_mpa_per_kn or 0) * rated_kn / gauge.modulus_mpa
        >= _LEAST_UE_AT_RATED
    )
    reference = calibration.reference
    jacks = 2 if not gauge and reference and reference.on == "each-of-two-jacks" else 1

    def load_kn(counts: Samples) -> Samples:
        if not tells_load:
            ratio = (counts - own.zero.counts) * own.ratio_per_count
            return ratio * rated_kn / _USUAL_RATIO_AT_RATED
        return own.static_load_kn + jacks * (own.derive("load", counts) - own.static_load_kn)

    steps = np.array([0.0, 1.0, own.shunt.step_counts if own.shunt else 0.0, -own.zero.counts])
    at_zero, at_one, shunted, no_output = load_kn(own.zero.counts + steps).tolist()
    return LoadSensor(
        name=name,
        load_kn=load_kn,
        kn_per_ratio=(at_one - at_zero) / own.ratio_per_count,
        shunt_kn=shunted - at_zero,
        no_output_kn=no_output,
        clip_counts=own.front_end.clip_counts,
        is_cell=not gauge,
        tells_load=tells_load,
    )


def load_window(
    sensors: Sequence[LoadSensor], blocks: Mapping[str, Sequence[Block]], start_s: float
) -> LoadWindow | None:
    """Return the window that begins at `start_s`, or None if it has too few samples."""
    read = [(one, _at_the_moments(one, blocks[one.name], start_s)) for one in sensors]
    present = [(one, *found) for one, found in read if found]
    if not present:
        return None
    loads_kn = np.array([row for _, row, _ in present])
    is_known = np.isfinite(loads_kn).all(axis=0)
    if (known := int(is_known.sum())) < _FEWEST_MOMENTS:
        return None
    loads_kn, hum = loads_kn[:, is_known], _HUM[:, is_known]
    mean_kn = loads_kn.mean(axis=1)
    loads_kn -= mean_kn[:, None]
    # Before the hum is taken out, which would spread a step over all of the window.
    in_quarters_kn = loads_kn[:, : known // 4 * 4].reshape(len(present), 4, -1).std(axis=2)
    loads_kn -= np.linalg.solve(hum @ hum.T + 1e-6 * np.eye(len(hum)), hum @ loads_kn.T).T @ hum
    products = loads_kn @ loads_kn.T / known
    swing_kn = np.sqrt(products.diagonal())
    noise_kn = np.array([noise for _, _, noise in present])
    still_kn = 2 * noise_kn + [_STILL_RATIO * abs(one.kn_per_ratio) for one, _, _ in present]
    keeps_moving = (in_quarters_kn > still_kn[:, None]).sum(axis=1) >= 3
    return LoadWindow(
        [one for one, _, _ in present],
        mean_kn.tolist(),
        swing_kn.tolist(),
        noise_kn.tolist(),
        (products / (np.outer(swing_kn, swing_kn) + 1e-30)).tolist(),
        (keeps_moving & (swing_kn > 2.5 * still_kn)).tolist(),
        (swing_kn < still_kn).tolist(),
    )


def _at_the_moments(
    sensor: LoadSensor, blocks: Sequence[Block], start_s: float
) -> tuple[Samples, float] | None:
    """Return a sensor's load at the window's moments, with NaN in its gaps, and its noise in kN."""
    times_s, counts = flatten([one.between(start_s, start_s + WINDOW_S) for one in blocks])
    bends = np.diff(counts, 2)
    bends, is_present = bends[~np.isnan(bends)], ~np.isnan(counts)
    times_s, counts = times_s[is_present] - start_s, counts[is_present]
    if len(bends) < 8 or np.abs(counts).max() >= sensor.clip_counts:
        return None
    after = np.searchsorted(times_s, _MOMENTS_S)
    spans_s = np.diff(times_s, prepend=-math.inf, append=math.inf)[after]
    is_bridged = spans_s < _LONGEST_BRIDGED * blocks[-1].period_s
    if is_bridged.sum() < _FEWEST_MOMENTS:
        return None
    load_kn = sensor.load_kn(np.where(is_bridged, np.interp(_MOMENTS_S, times_s, counts), np.nan))
    # The second differences of white noise have six times its variance.
    noise = sensor.load_kn(counts[0] + np.array([0, math.sqrt(bends @ bends / len(bends) / 6)]))
    return load_kn, abs(float(noise[1] - noise[0]))
