"""Channels, their units, and checks on their samples."""

from axlegauge.signals.errors import InputError

__all__ = ["InputError"]
