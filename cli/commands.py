"""The table of commands: where each one's code is, its place in the help, and its example.

A command's help is its function's docstring. The table names functions without importing them, so
that a command starts without loading the others.
"""

from typing import NamedTuple


class Command(NamedTuple):
    """A command's entry in the table.

    Attributes:
        function: Its module in this package and its function, such as `pull.view`.
        example: What follows the command's name in the example that ends its help.
    """

    function: str
    example: str


# By the user's job, in the order of the help. A name of two words is a subcommand.
BY_JOB = {
    "Work out a life": {
        "analyze": Command("analyze.analyze", "run.csv --material 10khsnd-housing --distance 12.4"),
        "mix": Command("mix.mix", "duty.toml --report duty.docx"),
        "batch": Command("batch.batch", "runs --channel spring_seat --output table.xlsx"),
        "compare": Command("compare.compare", "before.csv after.csv --plot spectra.png"),
        "housings": Command("housings.housings", "--data lab"),
        "strain-life": Command(
            "calculators.strain_life",
            "--amplitude 200 --notch 2.5 --k-prime 1200 --n-prime 0.2 --sigma-f 950 --b -0.09 "
            "--epsilon-f 0.26 --c -0.45",
        ),
        "bending-torsion": Command(
            "calculators.bending_torsion",
            "--bending-life 400000 --torsion-life 900000 --bending-slope 4 --torsion-slope 6",
        ),
    },
    "Look into a file": {
        "info": Command("info.info", "run.csv"),
        "cycles": Command("cycles.cycles", "run.csv --channel banjo --format table"),
        "count": Command("count.count", "run.csv --channel banjo --method from-to"),
        "psd": Command("psd.psd", "bench.csv --field run.csv"),
        "distance": Command("distance.distance", "drive.nmea"),
        "export": Command("export.export", "run.csv --output run.rsp"),
    },
    "Calibrate, and choose a curve": {
        "calibrate": Command("calibrate.calibrate", "steps.csv --load-tolerance 1"),
        "material list": Command("material.list_built_in", "--json"),
        "material compare": Command("material.compare", "10khsnd-housing ours.toml"),
        "material save": Command(
            "material.save", "ours.toml --endurance-limit 90 --slope 4 --knee 2e6 --psi 0.1"
        ),
        "material estimate": Command(
            "material.estimate", "--group cast-steel --tensile-strength 500 --roughness 200"
        ),
        "material part": Command("material.part", "specimen.toml --notch 2 --output part.toml"),
        "material fit": Command("material.fit", "tests.csv --psi 0.1 --output ours.toml"),
    },
    "Plan a bench test": {
        "bench-plan": Command(
            "bench_plan.bench_plan",
            "duty.toml --target 300000 --reliability 0.9 --parts 3 --output plan",
        ),
        "bench-result": Command(
            "bench_plan.bench_result", "--target-cycles 100000 --survived 270000 --parts 3"
        ),
        "norms": Command("bench_plan.norms", "--json"),
    },
    "Design a part": {
        "simulate": Command("simulate.simulate", "--road-class D --speed 30 --output ride.csv"),
        "design vehicle": Command("simulate.vehicle", "--output truck.toml"),
        "design sweep": Command(
            "simulate.sweep", "--road-class D --speeds 20,30,40 --coefficient 2"
        ),
        "design allocate": Command(
            "design.allocate",
            "--life 300000 --reliability 0.9 --units 10 --parts 5 --variation 0.3",
        ),
        "design weibull": Command("design.weibull", "lives.csv --plot lives.png"),
        "design correspond": Command(
            "design.correspond", "--fleet fleet.csv --bench bench.csv --life 300000"
        ),
        "design size": Command("design.size", "--cycles 1e6 --load 150 --arm 400"),
        "design bearings": Command("design.bearings", "--lives 14500,17350"),
    },
    "Run the appliance": {
        "demo": Command("demo.demo", "--port 8080"),
        "serve": Command("serve.serve", "--config wiring.toml"),
        "doctor": Command("doctor.doctor", "--demo"),
        "password": Command("access.password", "--url http://axle1.local:8000"),
        "token add": Command("access.add", "lab-pc --role read"),
        "token list": Command("access.list_tokens", "--data /var/lib/axlegauge"),
        "token revoke": Command("access.revoke", "3f9a61c2"),
    },
    "Fetch and keep records": {
        "pull": Command("pull.pull", "http://axle1.local:8000 lab"),
        "view": Command("pull.view", "--data lab"),
        "backup": Command("upkeep.backup", "/media/usb/axle1"),
        "check": Command("upkeep.check", "--data /media/usb/axle1"),
        "repair": Command("upkeep.repair", "/media/usb/mended"),
        "restore": Command("upkeep.restore", "/media/usb/axle1"),
    },
}
COMMANDS = {words: one for commands in BY_JOB.values() for words, one in commands.items()}

# The help of each command that only holds subcommands.
GROUPS = {
    "material": "List, add, compare, estimate and fit S-N curves.",
    "design": "Design to a required life, before there is a part.",
    "token": "Make, list and revoke the tokens of lab PCs.",
}


def example_of(words: str) -> str:
    """Return a command's example as a whole line. A group's is that of its first subcommand."""
    words = next(one for one in COMMANDS if one == words or one.startswith(f"{words} "))
    return f"axlegauge {words} {COMMANDS[words].example}"
