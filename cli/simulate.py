"""`axlegauge simulate`, `axlegauge design sweep` and `axlegauge design vehicle`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from axlegauge.cli.assessment_text import show_basis
from axlegauge.cli.options import Accept, Json, Strict, grouped
from axlegauge.cli.output import show, show_facts, show_json, show_table, tell
from axlegauge.cli.trust import accepted, finish, show_verdict
from axlegauge.design.ride import description
from axlegauge.design.vehicle import TYPICAL_TRUCK, vehicle_facts
from axlegauge.fatigue.damage.life import Life
from axlegauge.formats.config.material_file import material_named
from axlegauge.formats.config.vehicle_file import read_vehicle, write_vehicle
from axlegauge.formats.export.ride_file import ride_csv
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.formats.io.output_file import require_suffix, write_file
from axlegauge.jobs.options import RatingOptions
from axlegauge.jobs.ride_options import NamedFile, RideOptions, SweepOptions
from axlegauge.report.design_plots import SUFFIXES, plot_sweep
from axlegauge.report.wording import figure, life_cell, met_cell, share
from axlegauge.signals.errors import InputError, printable
from axlegauge.signals.figures import sig_figs

RoadFile = Annotated[
    Path | None, Option(metavar="FILE", help="A profile: columns distance_m and elevation_m.")
]
VehicleFile = Annotated[
    Path | None, Option(metavar="FILE", help="A .toml file. By default a typical laden 6x6.")
]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw it as .png, .svg or .pdf.")]


def _named(path: Path | None) -> NamedFile | None:
    return NamedFile(path, printable(path.name)) if path else None


@grouped
def simulate(
    *,
    output: Annotated[Path, Option(metavar="FILE", help="The .csv file to write.")],
    road: RoadFile = None,
    speed_file: Annotated[
        Path | None,
        Option(metavar="FILE", help="A varying speed: columns distance_m, speed_kmh and stop_s."),
    ] = None,
    vehicle: VehicleFile = None,
    options: RideOptions,
    accept: Accept = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Drive a truck over a road, and write the load on one of its axles."""
    require_suffix(output, ".csv")
    if any(one and one.resolve() == output.resolve() for one in (road, speed_file)):
        raise InputError(f"{output} is an input. Give --output another name.")
    ride = options.ride(_named(road), _named(speed_file), _named(vehicle))
    about = accepted(ride.summary, accept)
    write_file(output, ride_csv(ride))
    if as_json:
        show_json(asdict(about) | {"file": str(output)})
    else:
        show_verdict(f"{SIMULATED}\nThe {description(about)}.", about)
        show_facts(
            [
                ("Static load, kN", figure(about.static_kn)),
                ("Least and most, kN", f"{figure(about.min_kn)} and {figure(about.max_kn)}"),
                ("Standard deviation, kN", figure(about.deviation_kn)),
                ("Time off the ground", share(about.airborne_share)),
                ("Time on the bump stop", share(about.bump_stop_share)),
                ("Nearest class of ISO 8608", about.road_class),
                ("Samples", f"{about.samples} at {about.rate_hz:g} Hz"),
            ]
        )
        show(
            f"\nFor its life: axlegauge analyze {output} --distance "
            f"{sig_figs(about.distance_km, 5)} --coefficient MPA_PER_KN"
        )
    tell(f"Wrote {output}")
    finish(about, strict=strict)


@grouped
def sweep(
    *,
    road: RoadFile = None,
    vehicle: VehicleFile = None,
    options: SweepOptions,
    rating: RatingOptions,
    plot: Plot = None,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Work out the life on one road at each of several speeds."""
    if plot:
        require_suffix(plot, *SUFFIXES)
    found = options.sweep(_named(road), _named(vehicle), rating.settings(material_named))
    if plot:
        plot_sweep(found, plot)
        tell(f"Wrote {plot}")
    if as_json:
        show_json(asdict(found))
    else:
        show_verdict(
            f"{SIMULATED}\nThe {found.force} force at axle {found.axle} of {found.vehicle} on "
            f"{found.road}, over {sig_figs(found.distance_km, 5)} km.",
            found,
        )
        show()
        rows = (
            [
                figure(one.speed_kmh),
                life_cell(Life(life_km=one.life_km), one.life_status),
                *([met_cell(one.target.met)] if one.target else []),
                one.trust,
                figure(one.max_kn),
                figure(one.deviation_kn, 3),
                share(one.airborne_share),
            ]
            for one in found.speeds
        )
        headings = ["km/h", "life", *["target"] * bool(rating.target), "trust"]
        show_table([*headings, "most, kN", "deviation, kN", "off the ground"], rows, left=0)
        show_basis(found.settings)
    finish(found, strict=strict)


def vehicle(
    file: Annotated[
        Path | None, Argument(metavar="FILE", help="A .toml file. By default the typical truck.")
    ] = None,
    output: Annotated[
        Path | None, Option(metavar="FILE", help="Write it as a new .toml file, to be edited.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show a vehicle's axle loads and natural frequencies."""
    found = read_vehicle(file) if file else TYPICAL_TRUCK
    if output:
        write_vehicle(found, output)
        tell(f"Wrote {output}")
    if as_json:
        show_json(asdict(vehicle_facts(found)))
        return
    show(found.name + ": typical values, of no real truck" * found.typical)
    show_facts(
        [
            ("Mass, kg", figure(found.mass_kg)),
            ("Axle loads from the front, kN", ", ".join(map(figure, found.static_kn))),
            ("Natural frequencies, Hz", ", ".join(figure(hz, 3) for hz in found.natural_hz)),
        ]
    )
