"""Holds a result from kept data against one from the samples, under settings of every kind."""

from dataclasses import asdict, replace

import pytest

from axlegauge.fatigue import Settings

# They come from the spectrum's classes, each taken as its average, and so are approximate anyway.
BY_CLASSES = {"life_blocks_by_stress": 2e-3, "stress_margin": 1e-4}


def assert_alike(found, expected, rel=1e-9, where=""):
    """Numbers agree to `rel`, and all else is equal: every word, finding and verdict."""
    if hasattr(expected, "__dataclass_fields__"):
        found, expected = asdict(found), asdict(expected)
    if isinstance(expected, dict):
        assert found.keys() == expected.keys(), where
        for key, value in expected.items():
            assert_alike(found[key], value, BY_CLASSES.get(key, rel), f"{where}.{key}")
    elif isinstance(expected, list | tuple):
        assert len(found) == len(expected), where
        for one, other in zip(found, expected, strict=True):
            assert_alike(one, other, rel, where)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=rel, abs=1e-200), where
    else:
        assert found == expected, where


def random_settings(random, own=None):
    """Return any curve, rule and mean-stress correction, in place of those of `own`."""

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    settings = (own or Settings()).with_material(
        one_of(*["10khsnd-housing"] * 3, "iiw-fat80", "en1993-71")
    )
    curve = {}
    if settings.is_on_default_curve:
        curve = {
            "endurance_limit_mpa": one_of(None, random.uniform(70, 250)),
            "slope": one_of(None, 3, random.uniform(3, 12)),
            "psi": one_of(None, random.uniform(0, 0.3)),
            "scatter": one_of(None, 0.2),
            "mean_stress": one_of(
                "linear", "goodman", "gerber", "swt", "slope-ratio", "fkm", "none"
            ),
            "tensile_strength_mpa": random.uniform(450, 900),
            "slope_ratio": 1.3,
            "material": replace(settings.curve, shear=one_of(False, False, False, True)),
        }
    rule = one_of("haibach", "haibach", "miner", "elementary", "kogaev", "falling-limit")
    return replace(
        settings,
        **curve,
        rule=rule,
        falling_limit=0.5 if rule == "falling-limit" else None,
        corrected_sum=rule == "haibach" and one_of(False, True),
        residue=one_of("repeat", "half", "discard"),
        uncertainty_percent=one_of(None, 5),
        target_km=one_of(None, 1e5),
    )
