"""Rainflow counting, damage and life. Stress is in MPa; amplitude is half the range."""

from axlegauge.fatigue.assessment import Assessment, ChannelAssessment, assess
from axlegauge.fatigue.cycles import Cycles
from axlegauge.fatigue.rainflow import Rainflow, count_cycles
from axlegauge.fatigue.settings import Settings

__all__ = [
    "Assessment",
    "ChannelAssessment",
    "Cycles",
    "Rainflow",
    "Settings",
    "assess",
    "count_cycles",
]
