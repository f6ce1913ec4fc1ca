"""Checks on a result: its measurement, the size and mean of its stress, its evidence and method.

Each gives `Finding`s, and `assessment` runs them all for every way to a life. Faults in the shape
of a signal, such as clipping or a dead gauge, are detected in `axlegauge.signals.checks`.
"""
