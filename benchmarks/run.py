"""Prints the figures that the manual quotes. Name modules, such as `counting`, for only those."""

import sys
from importlib import import_module

ALL = "counting reading storing keeping housings load simulation memory trust"

print("| work | against | result | target |\n| --- | --- | --- | --- |")
for name in sys.argv[1:] or ALL.split():
    for row in import_module(name).rows():
        target = row.target + {True: ": met", False: ": **missed**", None: ""}[row.met]
        print(f"| {row.work} | {row.against} | {row.result} | {target} |", flush=True)
