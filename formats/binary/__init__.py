"""Readers and writers of binary formats, one module for each.

A reader runs in a process of its own, so that a damaged file cannot crash or hang the caller.
Delimited text is in `text`.
"""
