"""The report's account of the housing and its calibration."""

from axlegauge.calibration.calibration import Calibration
from axlegauge.calibration.housing import Setup
from axlegauge.report.origins import Origins
from axlegauge.report.paper import Paper
from axlegauge.report.wording import TextTable, figure
from axlegauge.signals.dates import dated


def write_origins(paper: Paper, origins: Origins) -> None:
    """Add the section on where the data came from, with each calibration's gauges."""
    paper.heading("Housing and calibration")
    paper.facts(origins.facts)
    if not origins.calibrations:
        paper.text("The data came with no calibration. The settings say how they became stresses.")
    for calibration in origins.calibrations:
        housing = calibration.setup.housing
        made = dated(calibration.created_at[:10], calibration.dated_by)
        static_kn = calibration.channels[0].static_load_kn
        paper.heading(f"Calibration no. {calibration.version}", 2)
        paper.facts(
            [
                ("Housing", ", serial number ".join(filter(None, [housing.name, housing.serial]))),
                ("Rated axle load", f"{housing.rated_load_kn:g} kN"),
                (
                    "E, ν, yield",
                    f"{housing.modulus_mpa:g} MPa, {housing.poisson:g}, {housing.yield_mpa:g} MPa",
                ),
                ("Made", f"{made}, on a {housing.mount}"),
                ("Zero", f"under {static_kn:g} kN on the axle" if static_kn else "unloaded"),
                ("Review", calibration.review.verdict),
                *_stated_at(calibration.setup),
                ("Id", calibration.id),
            ]
        )
        paper.table(_gauges_table(calibration))


def _stated_at(setup: Setup) -> list[tuple[str, str]]:
    """Return a fact for each hot spot, and for each gauge or point with a curve of its own."""
    words: dict[str, list[str]] = {}
    for spot in setup.hot_spots:
        gauges = zip(spot.channels, spot.distances_mm, strict=True)
        words[spot.name] = [", ".join(f"{name} {mm:g} mm" for name, mm in gauges) + " from the toe"]
    for name, material in setup.materials.items():
        words.setdefault(name, []).append(material)
    for name, wall_mm in setup.thicknesses_mm.items():
        words.setdefault(name, []).append(f"a wall of {wall_mm:g} mm")
    return [(f"At {name}", "; ".join(own)) for name, own in words.items()]


def _gauges_table(calibration: Calibration) -> TextTable:
    rows = []
    for gauge, found in zip(calibration.setup.gauges, calibration.review.gauges, strict=True):
        interval: str = found.source or "-"
        if found.fit and found.source == "load-steps":
            interval = " to ".join(map(figure, found.fit.coefficient_interval))
        numbers = (gauge.gauge_factor, gauge.hot_spot_factor, found.coefficient_mpa_per_kn)
        rows.append(
            [gauge.name, gauge.position or "-", gauge.bridge, *map(figure, numbers), interval]
        )
    headings = [
        "gauge",
        "position",
        "bridge",
        "gauge factor",
        "hot-spot factor",
        "k, MPa/kN",
        "95 % interval",
    ]
    return TextTable(headings, rows, 3)
