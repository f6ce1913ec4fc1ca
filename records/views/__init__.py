"""A stored record, opened for reading: its samples, its trace, and its result under any settings.

A view never writes to the store.
"""
