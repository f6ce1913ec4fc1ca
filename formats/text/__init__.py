"""Delimited text: finding the dialect, the heading and the rows, and turning cells into numbers.

It says where the numbers are. What they mean is decided in `history` and `tables`.
"""
