"""Channels, their units, and checks on their samples."""

from axlegauge.signals.errors import InputError
from axlegauge.signals.findings import Finding

__all__ = ["Finding", "InputError"]
