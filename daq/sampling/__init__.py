"""The sampling process, which alone uses the bus, and the service's link to it.

It turns conversions into blocks of counts, with a gap for each one that was missed. It knows
nothing of calibrations or of the store.
"""
