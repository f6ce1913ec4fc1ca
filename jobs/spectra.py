"""The spectrum of a file: of its stress, or else of its signal as it stands."""

from pathlib import Path

from axlegauge.calibration.conversion import Conversion
from axlegauge.fatigue.analysis.spectral import SpectralAnalysis, analyze_spectrum
from axlegauge.fatigue.damage.settings import Settings
from axlegauge.fatigue.trust.measurement import Measurement, gap_findings, share_missed
from axlegauge.formats.history.history import History
from axlegauge.jobs.analysis import count_paths
from axlegauge.jobs.file_options import FileOptions
from axlegauge.jobs.summary import FileSignal
from axlegauge.signals.errors import Field, InputError
from axlegauge.signals.findings import note
from axlegauge.signals.psd import power_spectrum_of
from axlegauge.signals.units import find_unit


def spectrum_of_file(
    path: Path,
    field: Path | None,
    settings: Settings,
    conversion: Conversion,
    options: FileOptions,
    resolution_hz: float,
) -> SpectralAnalysis:
    """Return the power spectrum of a history, with a cross-check of its damage if it gives stress.

    `field` is the field run that this history imitates on a bench; the two are then compared.
    """
    if settings.target_km:
        raise InputError("A spectrum gives no life in km. Leave out ", Field("target"), ".")
    if path.exists() and not path.is_file():
        raise InputError(f"{path} has to be read twice for this. Save it as a file first.")
    history = History(path, options.dialect())
    if field or conversion != Conversion() or _gives_stress(history, options):
        counted = count_paths([path], settings, conversion, options)
        imitated = count_paths([field], settings, conversion, options) if field else None
        return analyze_spectrum(counted, imitated, resolution_hz)
    signal = FileSignal(history, options.channel)
    about = signal.summary
    with history.naming_the_file():
        psd = power_spectrum_of(signal.history(), about.samples, about.rate_hz, resolution_hz)
    message = "The signal gives no stress as it stands, so its damage is not cross-checked."
    of_the_spectrum = [note("spectrum-limits", text) for text in psd.warnings]
    missed = Measurement(
        name=about.name, missed=about.missed, missed_share=share_missed(about.samples, about.missed)
    )
    gaps = gap_findings(missed)
    return SpectralAnalysis(
        channel=about.name,
        unit=options.unit or about.unit,
        psd=psd,
        simulated=signal.simulated,
        findings=[*history.findings, *of_the_spectrum, *gaps, note("not-checked", message)],
    )


def _gives_stress(history: History, options: FileOptions) -> bool:
    with history.naming_the_file():
        columns = history.signals if options.channel is None else [history.find(options.channel)]
    spellings = [options.unit or history.channel(at).unit for at in columns]
    return any(unit and unit.quantity in ("stress", "strain") for unit in map(find_unit, spellings))
