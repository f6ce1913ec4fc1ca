"""Checks that tell a spoiled stress signal from a sound one, with one module for each fault.

`survey.Survey` watches one channel as it streams by. `neighbours.compare_channels` then holds the
channels' summaries against each other. Call both, also for a single channel: a dead gauge is
reported by the second, since a neighbour can show that a faint signal is a real one.

What belongs here is seen in the samples alone, in MPa. What needs a material, a unit, a setting or
a life does not, nor do gaps, spikes, and faults of the converter's raw counts.
"""
