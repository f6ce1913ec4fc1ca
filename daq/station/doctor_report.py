"""The text that a user sends when asking for help: the machine, the checks and the latest log."""

import platform
import re
import subprocess
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from axlegauge.daq.devices.wiring import Wiring
from axlegauge.daq.station.doctor import Diagnosis, as_lines
from axlegauge.records.db.machine import Machine
from axlegauge.signals.dates import dated
from axlegauge.signals.errors import InputError, printable

_TITLE = "axlegauge doctor"
_LOG_LINES, _KERNEL_LINES, _LONGEST_LINE = 100, 30, 500
_PACKAGES = ("axlegauge", "adafruit-circuitpython-ads1x15", "gpiod", "RPi.GPIO", "python-can")
_JOURNAL = ("journalctl", "--no-pager", "--quiet", "--no-hostname", "--output=short-iso")
_OF_THE_HARDWARE = re.compile(
    r"i2c|voltage|gpio|\bv?can\d|tty(USB|ACM)|mmc.*error|ext4.*error", re.I
)
_OF_THE_BUS = re.compile(r"\[|core_freq|force_turbo|enable_uart|dtoverlay|dtparam=(i2c|uart|spi)")
# The service logs no secret. These are for what a library, or a line in the wrong place, let slip.
_SECRETS = re.compile(
    r"""
    axg_[\w-]+                                                # a token or a login
    | (?<![\w-]) (?:[a-z2-9]{4}-){3} [a-z2-9]{4} (?![\w-])    # the password
    | (?<=://) [^/\s@]+ (?=@)                                 # a user and password in an address
    | (?<=bearer\ ) \S+
    | (?P<name> (?:passw(?:or)?d|psk|secret|token|key|cookie|authorization) ["']? \s*[=:] \s* ) .+
    | [A-Za-z0-9+/]{60,} =*                                   # a line of a key, or a hash
    """,
    re.IGNORECASE | re.VERBOSE,
)


def require_replaceable(path: Path) -> None:
    """Refuse to write the report over any file but an earlier one, or one that is empty."""
    with suppress(OSError):
        if path.stat().st_size:
            with path.open("rb") as file:
                if file.read(len(_TITLE)) != _TITLE.encode():
                    raise InputError(f"{path} is there already. Give the report another name.")


def doctor_report(
    found: Sequence[Diagnosis], wiring: Wiring | None, *, simulated: bool, root: Path = Path("/")
) -> str:
    """Return the report on what `doctor` found, with no password, token or key in it.

    Args:
        found: The outcome of each check.
        wiring: What is wired, or None if its file could not be read.
        simulated: Whether the checks were of the simulated rig.
        root: The folder under which /proc, /etc and /boot lie.
    """
    config = _read(root / "boot/firmware/config.txt").splitlines()
    kernel_log = _run(*_JOURNAL, "--dmesg").splitlines()
    sections = {
        "Machine": [f"{name}: {value or 'not known'}" for name, value in _facts(root).items()],
        "Checks of the SIMULATED rig" if simulated else "Checks": as_lines(found),
        "Wiring": _wiring_lines(wiring) if wiring else [],
        "config.txt, of the bus and the ports": list(filter(_OF_THE_BUS.match, config)),
        "The kernel's log, of the hardware (it needs sudo)": [
            *filter(_OF_THE_HARDWARE.search, kernel_log)
        ][-_KERNEL_LINES:],
        "The service's log (it needs sudo)": _run(
            *_JOURNAL, "--unit=axlegauge", f"--lines={_LOG_LINES}"
        ).splitlines(),
    }
    lines = [f"{_TITLE}, {dated(*Machine().date())}"]
    for heading, own in sections.items():
        lines += ["", f"== {heading}", *map(_cleaned, own or ["nothing"])]
    return "\n".join([*lines, ""])


def _facts(root: Path) -> dict[str, str | None]:
    system = re.search(r'(?m)^PRETTY_NAME="?([^"\n]*)', _read(root / "etc/os-release"))
    return {
        "model": _read(root / "proc/device-tree/model").rstrip("\0"),
        "system": system[1] if system else platform.system(),
        "kernel": f"{platform.release()} {platform.machine()}",
        "core clock": _run("vcgencmd", "measure_clock", "core"),
        "throttling": _run("vcgencmd", "get_throttled"),
        "Python": platform.python_version(),
        **{name: _version(name) for name in _PACKAGES},
    }


def _wiring_lines(wiring: Wiring) -> list[str]:
    lines = [
        f"{channel.name}: bus {wiring.i2c_bus}, {chip.address:#04x} at {chip.rate_hz}/s, RDY on "
        f"{chip.ready_pin}, {ends.inputs}, ±{ends.range_v:g} V, gain "
        f"{ends.amplifier_gain:g}, excitation {ends.excitation_v:g} V"
        for chip in wiring.chips
        for channel in chip.channels
        for ends in [channel.front_end]
    ]
    if speed := wiring.speed:
        how = f"{speed.baud} baud" if speed.source == "nmea" else speed.interface
        lines.append(f"speed: {speed.source} on {speed.device}, {how}")
    return lines


def _cleaned(line: str) -> str:
    hidden = _SECRETS.sub(lambda found: f"{found['name'] or ''}[hidden]", line)
    return printable(hidden[:_LONGEST_LINE])


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "not installed"


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _run(*command: str) -> str:
    """Return what a command prints, or nothing if this machine lacks it or it fails."""
    try:
        done = subprocess.run(command, capture_output=True, timeout=60, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode(errors="replace").strip()
