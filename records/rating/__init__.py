"""From a record's raw counts to its result, the same way live and afterwards.

The checks that need counts or a calibration belong here. Those that need only a stress history are
in `axlegauge.signals`, and the damage arithmetic is in `axlegauge.fatigue`.
"""
