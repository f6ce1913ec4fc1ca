"""The codes of findings, and what each one means. A code never changes its meaning."""

from collections.abc import Iterable

from axlegauge.signals.errors import InputError

# By what they concern. docs/trust.md has the same table, and a test holds both to the source.
CODES = {
    # The signal
    "clipping": "The peaks were cut off. The life is only an upper bound.",
    "dead-gauge": (
        "A gauge shows no load, in all of the record or in part of it. If bad, it has no life."
    ),
    "loose-gauge": (
        "A gauge lost part of its response during the record. The life is an upper bound."
    ),
    "gauge-mismatch": (
        "A gauge disagrees with its neighbours on the load: reversed, swapped, shunted or scaled."
    ),
    "stuck-reading": "The reading did not change at all for a long time.",
    "slow-sampling": (
        "Too few true samples fall on a cycle, also if they were then held or interpolated."
    ),
    "gaps": "Samples are missing.",
    "spikes": "Single samples leap out of the signal.",
    "zero-drift": "The mean crept along the record.",
    "mains-hum": "There is hum at 50 or 60 Hz.",
    "negative-load": "The reading stands for a load that pulls on the wheel.",
    "no-signal": "The channel has no usable samples.",
    "rosette-grids": "Channels that look like a rosette's grids were rated as separate gauges.",
    "hot-spot": "The stress was extrapolated to a weld's toe.",
    "hot-spot-gradient": "A hot spot's gauges do not show one stress that rises towards the toe.",
    "from-acceleration": (
        "The load was worked out from acceleration, which misses the body's bounce."
    ),
    # Values that were given
    "implausible-value": "A stress, modulus, coefficient or load is one that no housing has.",
    "implausible-distance": "The distance does not fit the time or the number of samples.",
    "distance-mismatch": (
        "The file's column of distance jumps, or differs from the distance that was given."
    ),
    "speed-unknown": "The speed that gives the distance is not known for all of the time.",
    "unit-overridden": "A channel was read in another unit than its heading has.",
    "unused-option": "An option was given that nothing calls for.",
    "static-load-missing": "The signal swings about zero, and the life rests on its mean.",
    "mean-sign": "The mean is compressive, and the life rests on that sign.",
    # The life
    "no-verdict": "No life can be given at all. This one cannot be accepted.",
    "critical-point-unknown": "Another point than the one that is shown may be the critical one.",
    "few-cycles": "A handful of cycles did the damage.",
    "not-settled": "The record is too short for its life to have settled.",
    "overstress": "The stress passes the yield or the tensile strength.",
    "low-cycle": "The largest cycle is beyond the range in which an S-N curve holds.",
    "near-the-limit": "No damage was counted, but a slightly larger stress would do some.",
    # The curve and the method
    "default-material": "The built-in curve, or some of its values, was used.",
    "plain-steel-curve": "The built-in curve is for plain steel. It gives a weld's life too.",
    "estimated-curve": "Tests have not pinned the curve down.",
    "few-tests": "A fitted curve rests on few tests.",
    "lenient-method": "A chosen method tends to give too long a life.",
    "harsh-method": "A chosen method tends to give too short a life.",
    "filtered": "The signal was filtered before it was counted.",
    "spectrum-limits": "The PSD misses part of the signal.",
    "simulation-limits": "The simulated ride is at a limit of its model.",
    "simulated": "Something that the result rests on was simulated.",
    # Duties and bench plans
    "different-gauges": "Different gauges were taken for one point.",
    "mixed-methods": "Roads or records were rated by different curves or rules.",
    "unmeasured-road": "A road has no data, and is taken to do no damage.",
    "coefficients-differ": "The bench's coefficient is not that of a road.",
    "beyond-the-life": "The target is beyond the part's life.",
    "test-equivalence": "The bench tests match the duty only under an assumption.",
    "rig-limits": "A test asks the rig for a load that it may not be able to give.",
    "no-short-history": "A road's history could not be shortened.",
    "assumed-shape": "What a test proves rests on a Weibull shape that was assumed.",
    "unlike-histories": "Two histories that are compared lack a distance or a time in common.",
    "model-limits": "A fitted distribution or a bearing's formula is at a limit of its model.",
    "not-checked": "A check was not made, for lack of a value.",
    # Files
    "file-guess": "The file can be read in more than one way, and the likeliest was taken.",
    "rows-left-out": "Some rows were not read as samples.",
    "channel-left-out": "A column, channel or sheet was not read, or not rated.",
    "cut-off-file": "The file may have lost its end.",
    "missing-code": "A channel holds a value that loggers write for a missing sample.",
    "uneven-time": "Time repeats, runs backwards or is absent in places.",
    "missing-classes": "A table of cycles lacks some of its classes.",
    # Calibrations
    "not-calibrated": "The channel has no calibration that fits its wiring. It has no life.",
    "incomplete": "A step of the calibration has not been done.",
    "no-shunt": "No shunt was read, so the gain and the sign are taken from the wiring.",
    "no-load-steps": "No load steps were taken.",
    "no-coefficient": "A gauge has no coefficient.",
    "no-response": "A gauge does not follow the load.",
    "load-mismatch": "The typed loads disagree with the load cell.",
    "zero-mismatch": "The load steps disagree with the zero.",
    "suspect-point": "A point lies off the line.",
    "poor-fit": "The points stray from a straight line.",
    "few-points": "The line rests on few points.",
    "narrow-steps": "The load steps cover little of the rated load.",
    "one-way-steps": "The load was never taken down again, so hysteresis was not checked.",
    "no-tolerance": "A tolerance was not given, so the interval is too narrow.",
    "unexpected-coefficient": (
        "The coefficient is far from the typed one, or from the last calibration's."
    ),
    "load-cell-share": "The load cell is taken to carry a share of the axle's load.",
    "hot-spot-factor": "The stress includes a hot-spot factor.",
    "other-calibration": "The record is rated under a calibration that may not fit it.",
    # Records
    "triggered": "A trigger began the record, so it is harsher than its run.",
    "peaks-only": "Only peaks and valleys were kept.",
    "damaged-store": "Stored samples, or a row that the result rests on, failed their checksum.",
    "duplicate-record": "Two records hold the same samples, so their damage is counted twice.",
    "deleted-records": "The total includes records that were deleted, as they were last rated.",
    "result-behind": "The running result has not yet caught up after a restart.",
    "older-checks": (
        "The result was stored by an earlier release, and has not passed today's checks."
    ),
    "earlier-warning": "A warning that an earlier release stored as a sentence.",
}


def known_codes(codes: Iterable[str]) -> tuple[str, ...]:
    """Return the codes that a user accepts, each once. It refuses one that no finding has."""
    codes = tuple(dict.fromkeys([codes] if isinstance(codes, str) else codes))
    if unknown := [code for code in codes if code not in CODES]:
        from difflib import get_close_matches

        near = get_close_matches(unknown[0], CODES, 1)
        hint = f"Did you mean {near[0]}?" if near else "Each finding shows its code."
        raise InputError(
            f"No finding has the code {unknown[0]!r}. {hint}", code="unknown-choice", field="accept"
        )
    return codes
