"""`axlegauge psd`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from axlegauge.cli.options import File, Json, Strict, grouped
from axlegauge.cli.output import show, show_facts, show_json, show_table
from axlegauge.cli.trust import accepted, finish, show_verdict
from axlegauge.fatigue.analysis.spectral import SpectralAnalysis
from axlegauge.fatigue.damage.life import rounded
from axlegauge.formats.config.material_file import material_named
from axlegauge.formats.history.class_text import SIMULATED
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.options import RatingOptions, SignalOptions
from axlegauge.jobs.spectra import spectrum_of_file
from axlegauge.report.wording import figure
from axlegauge.signals.figures import sig_figs
from axlegauge.signals.psd import RESOLUTION_HZ


@grouped
def psd(
    file: File,
    *,
    field: Annotated[
        Path | None, Option(metavar="FILE", help="The field run that this bench run imitates.")
    ] = None,
    resolution: Annotated[float, Option(metavar="HZ", help="Between two lines.")] = RESOLUTION_HZ,
    form: Annotated[
        Literal["text", "csv"],
        Option("--format", metavar="text|csv", help="csv gives the density."),
    ] = "text",
    reading: FileOptions,
    signal: SignalOptions,
    rating: RatingOptions,
    strict: Strict = False,
    as_json: Json = False,
) -> None:
    """Show a history's spectrum and resonances, cross-check its damage, or compare two runs."""
    settings = rating.settings(material_named)
    found = spectrum_of_file(file, field, settings, signal.conversion(), reading, resolution)
    found = accepted(found, rating.accept)
    if as_json:
        show_json(asdict(found))
    elif form == "csv":
        lines = zip(found.psd.frequency_hz, found.psd.density, strict=True)
        show(f"frequency_hz,{'simulated_' * found.simulated}density")
        show("\n".join(f"{frequency!r},{density!r}" for frequency, density in lines))
    else:
        _show(found)
    finish(found, strict=strict)


def _show(found: SpectralAnalysis) -> None:
    psd, check, comparison = found.psd, found.cross_check, found.comparison
    if found.simulated:
        show(SIMULATED)
    if comparison:
        show(f"{comparison.verdict}\n")
        rows = (
            [f"{sig_figs(band.from_hz)} to {sig_figs(band.to_hz)}", f"{band.difference_db:+z.1f}"]
            for band in comparison.bands
            if band.counts
        )
        show_table(["band, Hz", "bench over field, dB"], rows)
        show()
    show_verdict(f"{found.channel}, in {found.unit or 'its own unit'}.", found)
    resonances = ", ".join(f"{sig_figs(one.frequency_hz)} Hz" for one in psd.resonances)
    show_facts(
        [
            ("Resonances", resonances or "none stands out"),
            ("Mean", figure(psd.mean)),
            ("RMS", f"{figure(psd.rms)}, or {figure(psd.standard_deviation)} about the mean"),
            ("Resolution", f"{sig_figs(psd.frequency_hz[1])} Hz, from {psd.averages} averages"),
        ]
    )
    if check:
        show(f"\n{check.verdict}")
        if check.resolution_hz != psd.frequency_hz[1]:
            show(
                f"For the slow sway, the lives use a resolution of {sig_figs(check.resolution_hz)} "
                "Hz."
            )
        show("These lives are on one slope and ignore the mean:\n")
        lives = {"rainflow": check.rainflow_s, **asdict(check.spectral_s)}
        rows = ([name.replace("_", " "), rounded(life_s / 3600)] for name, life_s in lives.items())
        show_table(["method", "life, hours"], rows)
