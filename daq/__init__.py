"""Acquisition: converters, pins, the sampling process, the recorder and the simulated rig."""

__all__: list[str] = []
