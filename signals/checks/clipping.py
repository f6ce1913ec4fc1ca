"""Clipping: the highest or the lowest peaks are cut off, though seldom to a perfect flat.

Near its top any smooth peak is a parabola: of the samples within a depth 4d of the top, half lie
within d. In a peak that was cut off nearly all do, as long as d is more than the noise, ringing or
drift that came after the cut. So every depth is tried, and no such cause has to be known. The
peaks of a road also differ widely in height, whereas those that were cut off are all alike. That
alone shows an amplifier that saturates softly, and leaves no top flat.

Three sound things lie level too: a wheel off the ground, a held load, and a bench's dwell.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from axlegauge.signals.block import Samples
from axlegauge.signals.checks.frames import Frame, is_peak_list, resolution
from axlegauge.signals.checks.peaks import (
    DEPTHS_MPA,
    STEPS_TO_QUADRUPLE,
    Peak,
    highest_peaks,
    repeats,
)
from axlegauge.signals.checks.programmes import is_cyclic, is_programmed, steady_period
from axlegauge.signals.checks.spectrum import transform
from axlegauge.signals.findings import Finding, doubtful

# Smaller peaks do no damage, and are as likely to be the steps of the converter.
_LEAST_HEIGHT_MPA = 6.0
# The natural logarithm of the odds, roughly, against such peaks on a sound road.
_EVIDENCE = 8.0
_FEW_SAMPLES = 80
# A test sequence is drawn from at most so many levels, and repeats its highest on purpose.
_MOST_CLASSES = 128
_LOPSIDED = 1.45
# Noise moves the level of a faint signal by so much.
_LEVEL_NOISE_MPA = 1.5
# As shares of the static stress: how near zero a level is the unloaded one, and may be.
_UNLOADED, _PERHAPS_UNLOADED = 0.04, 0.12
# A mean within this share of the level's distance from it shows a signal that was zeroed.
_ZEROED = 0.12
# A cut at this many standard deviations from the mean about doubles the life on a road.
_DEEP_CUT = 2.4
# Nine tenths of a road's variance take more bins of a spectrum than this. A few sines take fewer.
_BROAD_BINS = 16
_SQUEEZED = doubtful(
    "clipping",
    "The signal seems squeezed: its largest peaks, and its deepest valleys, are too alike for a "
    "road. If the amplifier was near its limit, the true peaks were larger and the life is "
    "shorter.",
    "Use a wider range or a lower gain, and record again.",
)


@dataclass(frozen=True)
class Unloaded:
    """What is known of the stress with the wheel off the ground, where a sound signal lies level.

    Attributes:
        stress_mpa: That stress, if it is known.
        load_sign: 1 if more load gives more stress, -1 if it gives less, and None if unknown.
    """

    stress_mpa: float | None = None
    load_sign: float | None = None


def clipping(
    tops: Sequence[Frame],
    bottoms: Sequence[Frame],
    overview: Samples,
    mean_mpa: float,
    rate_hz: float | None,
    unloaded: Unloaded,
) -> list[Finding]:
    """Find clipping in the frames that hold the highest values, and those that hold the lowest.

    `overview` is a lively stretch of the signal that lasts longer than a frame, at any rate.
    """
    cuts = {}
    ends = {1: highest_peaks(tops, 1), -1: highest_peaks(bottoms, -1)}
    for sign, peaks in ends.items():
        # What is small against its distance from the mean is noise on a slower load.
        is_peak = peaks and peaks[0].height > 0.15 * (peaks[0].top - sign * mean_mpa)
        cut = _cut_off(peaks, ends[-sign], sign) if is_peak else []
        if cut and not is_programmed(cut, overview, sign, rate_hz):
            cuts[sign] = cut
    levels = {sign: sign * float(np.median([p.top for p in cut])) for sign, cut in cuts.items()}
    sure, ambiguous, zeroed = [], [], False
    for sign, level in levels.items():
        static_mpa = abs(mean_mpa - level)
        apart_mpa = min(abs(level), abs(level - (unloaded.stress_mpa or 0)))
        off = max(apart_mpa - _LEVEL_NOISE_MPA, 0) / (static_mpa + 1e-9)
        if off < _UNLOADED and sign != unloaded.load_sign:
            continue
        zeroed = abs(mean_mpa) < _ZEROED * static_mpa and not unloaded.stress_mpa
        could_lift = (zeroed and sign != (unloaded.load_sign or 1)) or off < _PERHAPS_UNLOADED
        if not could_lift or len(levels) > 1:
            sure.append(level)
        elif static_mpa < _DEEP_CUT * np.median([peak.values.std() for peak in cuts[sign]]):
            ambiguous.append(level)
    if not sure and not ambiguous:
        return [_SQUEEZED] if _is_squeezed(ends[1], ends[-1], overview) else []
    where = " and ".join(f"{level:.0f}" for level in sorted(sure or ambiguous))
    could_be_lift = not sure or (zeroed and len(levels) == 1)
    unless = "" if sure else "Unless the wheel left the ground there, the"
    return [
        Finding(
            code="clipping",
            severity="bad" if sure else "doubtful",
            message=f"The signal seems clipped: its peaks are cut off at about {where} MPa. "
            f"{unless or 'The'} true peaks were larger, and the life is shorter.",
            remedy="Use a wider range or a lower gain, and record again."
            + " If the wheel did leave the ground, give the static load." * could_be_lift,
        )
    ]


def _cut_off(peaks: Sequence[Peak], opposite: Sequence[Peak], sign: int) -> Sequence[Peak]:
    """Return those of the highest peaks that were cut off. `opposite` are the other end's."""
    if not peaks or np.median([peak.height for peak in peaks[:3]]) < _LEAST_HEIGHT_MPA:
        return []
    # A peak that is played again says nothing new, unless it is a bench's, which is tested later.
    weights = 1 / repeats(peaks)
    level = _levelness(peaks, weights)
    if is_peak_list(peaks[0].values):  # which keeps the heights of its peaks, but not their shapes
        is_measured = weights.mean() > 0.6 and len(np.unique(peaks[0].values)) > _MOST_CLASSES
        is_cut = is_measured and level[:6].max() > _EVIDENCE + 2
        return peaks[: int(level[:6].argmax()) + 1] if is_cut else []
    flat = _flatness(peaks, np.ones(len(peaks)) if steady_period(peaks[0].values) else weights)
    evidence = np.where(flat > 1.7 + 0.15 * np.arange(len(peaks)), flat + level, 0)
    if evidence.max() > _EVIDENCE:
        return peaks[: int(evidence.argmax()) + 1]
    # A peak can have too few samples, or too much noise, for its own shape to tell.
    if weights.mean() > 0.6 and peaks[0].height > 2 * _LEAST_HEIGHT_MPA:
        few = peaks[: int(level[:6].argmax()) + 1]
        if level[:6].max() > _EVIDENCE + 2 and peaks[0].width < _FEW_SAMPLES and _differ(few):
            return few
        if level.max() > _EVIDENCE / 2 and _differ(peaks) and _pile_up(peaks, sign):
            return peaks
        # Under noise and drift no top is flat. But they are alike, and the other end goes further.
        # A pothole or two there do not count.
        is_lopsided = len(opposite) > 2 and opposite[2].height > _LOPSIDED * peaks[0].height
        if is_lopsided and level[-1] > _EVIDENCE - 1 and _differ(peaks):
            return peaks
    return [peak for peak in peaks[:3] if _is_sheer(peak, peaks[0])]


def _is_squeezed(peaks: Sequence[Peak], valleys: Sequence[Peak], overview: Samples) -> bool:
    """Whether a random signal stays between two bounds, as only a bench's programme should."""
    for end in (peaks, valleys):
        if not end or end[0].height < 2 * _LEAST_HEIGHT_MPA:
            return False
        weights = 1 / repeats(end)
        if weights.mean() < 0.95 or _levelness(end, weights)[-1] < _EVIDENCE:
            return False
    variances = np.sort(np.abs(transform(overview)) ** 2)
    is_broad = variances[-_BROAD_BINS:].sum() < 0.9 * variances.sum()
    return is_broad and not is_cyclic(overview) and not is_peak_list(peaks[0].values)


def _flatness(peaks: Sequence[Peak], weights: Samples) -> Samples:
    """Return the evidence that the first 1, 2, ... peaks are flat, at the depth that shows most."""
    within = np.array([peak.within for peak in peaks]) - 1
    near, wide = within[:, :-STEPS_TO_QUADRUPLE], within[:, STEPS_TO_QUADRUPLE:]
    each = np.clip(np.nan_to_num(near / np.maximum(wide, 1) - 0.6) * 10, -1.5, 3.5)
    # Two samples can be level by chance, and a few more weigh less than many.
    each[(near < 2) & (each > 0)] = 0
    each *= weights[:, None] * np.minimum(np.nan_to_num(wide), 6) / 6
    evidence: Samples = np.cumsum(each, axis=0).max(axis=1)
    return evidence


def _levelness(peaks: Sequence[Peak], weights: Samples) -> Samples:
    """Return the evidence that the first 1, 2, ... peaks are too alike in height for a road.

    Those of a Gaussian road thin out exponentially, on a scale of variance over height.
    """
    height = peaks[0].height
    scale = np.clip(peaks[0].values.var() / height, 0.04 * height, 0.2 * height)
    spread = np.array([peaks[0].top - peak.top for peak in peaks])
    chance = np.maximum(-np.expm1(-spread / scale), 0.03)
    evidence: Samples = -np.maximum(np.cumsum(weights) - 1, 0) * np.log(chance)
    return evidence


def _is_sheer(peak: Peak, highest: Peak) -> bool:
    """Whether one peak alone is too flat for chance, and none is clearly higher."""
    # Two humps side by side make the bluntest sound top, with shares of 0.82 and 0.63. A shock
    # that stands far out of the road has one hump, and so at most 0.5 for the second.
    blunt = 0.57 if peak.height > 4 * peak.values.std() else 0.72
    for apart, least, share in (
        (STEPS_TO_QUADRUPLE, 7, 0.88),
        (STEPS_TO_QUADRUPLE, 16, 0.85),
        (2 * STEPS_TO_QUADRUPLE, 4, blunt),
        (2 * STEPS_TO_QUADRUPLE, 3, 1),
    ):
        near, wide = peak.within[:-apart], peak.within[apart:]
        level = DEPTHS_MPA[:-apart] >= highest.top - peak.top
        if (level & (near >= least) & (near >= share * wide)).any():
            return True
    return False


def _differ(peaks: Sequence[Peak]) -> bool:
    """Whether the peaks differ in width and in the depth that they rise from, as on no bench."""
    low, high = np.quantile([peak.width for peak in peaks], [0.15, 0.85])
    deep, shallow = np.quantile([peak.outline[7:-7].min() for peak in peaks], [0.25, 0.75])
    return bool(high > 1.15 * low > 1.5 and shallow - deep > 0.1 * peaks[0].height)


def _pile_up(peaks: Sequence[Peak], sign: int) -> bool:
    """Whether a band near the top holds more samples than the band below, as on no road."""
    frames = {id(peak.values): peak.values for peak in peaks}
    steps = (peaks[0].top - sign * np.concatenate(list(frames.values()))) * (50 / peaks[0].height)
    above = np.append(
        0, np.cumsum(np.bincount(steps[steps < 40].clip(0).astype(int), minlength=40))
    )
    # Bands in fiftieths of the height. None is so narrow that rounding could fill it or empty it.
    finest = 2.5 * resolution(peaks[0].values[:1024]) * 50 / peaks[0].height
    for width in (one for one in (2, 3, 5, 8, 12) if one >= finest):
        edges = above[np.arange(9)[:, None] + width * np.arange(3)]
        upper, lower = np.diff(edges).T
        first = int((upper - 1.15 * lower).argmax())
        if upper[first] > 1.15 * lower[first]:
            # Noise crosses an edge many times, so a visit has to come from below both bands.
            outside = steps[(steps < first + width) | (steps > first + 2 * width + 5)]
            visits = np.count_nonzero(np.diff(outside < first + width)) / 2
            if np.log(upper[first] / (lower[first] + 1)) * np.sqrt(visits) > 3.5 and visits >= 8:
                return True
    return False
