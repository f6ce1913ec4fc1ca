"""Signals against time, from a file of any format, and logs of a vehicle's speed.

Values stay in the file's own units. Choosing the channels to rate is a job, in `axlegauge.jobs`.
"""
