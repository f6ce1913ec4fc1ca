"""Runs all the checks of spoiled signals on some channels."""

import numpy as np

from axlegauge.signals.checks.neighbours import compare_channels
from axlegauge.signals.checks.survey import Survey
from axlegauge.signals.findings import on_channel


def surveyed(values, rate_hz, times_s=None, **known):
    survey = Survey(**known)
    survey.feed(
        np.arange(len(values)) / (rate_hz or 1) if times_s is None else times_s, values, rate_hz
    )
    return survey


def findings_of(channels, rate_hz, **known):
    """`channels` is one history in MPa, or several by name."""
    channels = channels if isinstance(channels, dict) else {"gauge": channels}
    surveys = {name: surveyed(values, rate_hz, **known) for name, values in channels.items()}
    own = [one for name, survey in surveys.items() for one in on_channel(survey.findings(), name)]
    return own + compare_channels({name: survey.activity() for name, survey in surveys.items()})


def verdicts(channels, rate_hz, **known):
    return [(one.code, one.severity) for one in findings_of(channels, rate_hz, **known)]
