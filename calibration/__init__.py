"""From a converter's counts, or a signal in any unit, to stress."""

from axlegauge.calibration.bridges import Bridge

__all__ = ["Bridge"]
