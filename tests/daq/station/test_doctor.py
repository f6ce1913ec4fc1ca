import base64
import json
import os
import platform
import re
from contextlib import closing
from dataclasses import replace

import pytest

from axlegauge.api.credentials import Credentials
from axlegauge.daq.devices.bus import Bus
from axlegauge.daq.devices.bus_timing import time_bus_hz
from axlegauge.daq.devices.can_bus import can_send
from axlegauge.daq.devices.wiring import SpeedWiring
from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.sampling.link import SamplerLink
from axlegauge.daq.sampling.messages import SetWire, Started, UseRig
from axlegauge.daq.station.demo import WIRING
from axlegauge.daq.station.doctor import (
    Diagnosis,
    diagnose_disk,
    diagnose_samples,
    diagnose_speed,
    examine_sampler,
)
from axlegauge.daq.station.doctor_report import doctor_report
from axlegauge.daq.station.monitor import Monitor
from axlegauge.records.db.machine import Machine

from support.rig import Run, wiring_of
from support.service import axlegauge


def test_each_fault_is_named_with_its_remedy():
    wires = dict(zip(WIRING.front_ends, ("unplugged", "no-ready", "ads1015", "noisy"), strict=True))
    run = Run(WIRING, Hold(0))
    monitor = Monitor(WIRING, run.clock)
    run.listeners.append(monitor.add)
    for name, wire in wires.items():
        run.rig.set_wire(name, wire)
    run.settle().run(3)
    started = Started(real_time=True, bus_hz=400_000)
    found = {one.subject: one for one in diagnose_samples(started, WIRING, run.bursts, monitor)}
    for subject, outcome, remedy in [
        ("chip 0x48", "fault", "Check its wires"),
        ("chip 0x49, RDY", "fault", "ALERT/RDY"),
        ("chip 0x4a", "fault", "ADS1015"),
        ("load_cell", "warning", "earth the shield"),
        ("chip 0x4b, rate", "ok", "-2.4 % from nominal"),
    ]:
        assert (found[subject].outcome, remedy in found[subject].detail) == (outcome, True), subject


def diagnosed(wiring, set_hz, true_hz, wire="sound"):
    """What doctor says of a rig whose bus is slower than it is set to be."""

    def slow_and_time(run):
        run.rig.port.bus_hz, run.rig.port.overhead_s = true_hz, 100e-6
        run.timed_hz = time_bus_hz(Bus(run.rig.port, run.clock), [0x48], run.clock)

    run = Run(wiring, Hold(0), bus_hz=set_hz, prepare=slow_and_time)
    monitor = Monitor(wiring, run.clock)
    run.listeners.append(monitor.add)
    run.settle().rig.set_wire("spring_seat", wire)
    started = Started(real_time=True, bus_hz=set_hz, timed_bus_hz=run.timed_hz)
    found = diagnose_samples(started, wiring, run.run(0.6).bursts, monitor)
    return {one.subject: f"{one.outcome}: {one.detail}" for one in found}


@pytest.mark.parametrize(
    ("wiring", "true_khz"),
    [(WIRING, 160), (WIRING, 20), (wiring_of(4, ready_pin=None), 160)],
    ids=["an idle Pi 4", "crawling", "single-shot"],
)
def test_a_slowed_bus_is_named_as_the_cause_of_missed_conversions(wiring, true_khz):
    found = diagnosed(wiring, 400_000, 1000 * true_khz)
    assert f"warning: It is set to 400 kHz, and it runs at {true_khz} kHz" in found["bus"]
    assert "core_freq_min" in found["bus"]
    faults = [one for one in found.values() if one.startswith("fault")]
    assert faults
    assert all(re.match(r"fault: [\d.]+ % .* The cause is the slow bus", one) for one in faults)


def test_at_its_full_speed_the_same_bus_is_sound():
    assert {one[:3] for one in diagnosed(WIRING, 400_000, 400_000).values()} == {"ok:"}


@pytest.mark.parametrize(
    ("set_hz", "true_hz", "said"),
    [(400_000, 370_000, "ok"), (400_000, 250_000, "core_freq"), (100_000, 100_000, "baudrate")],
)
def test_a_bus_with_room_to_spare_is_not_blamed_for_a_bad_wire(set_hz, true_hz, said):
    found = diagnosed(wiring_of(), set_hz, true_hz, "losing-ready")
    assert said in found["bus"]
    assert re.match(r"fault: .* Check the wire from ALERT/RDY", found["chip 0x48, RDY"])


def test_the_sampling_process_times_its_bus():
    """Its further bits take 7 ms, so no machine's noise makes it look ten times as fast."""
    with closing(SamplerLink(UseRig(WIRING, Hold(0), True, time_bus=True, slowed_hz=10e3))) as link:
        assert link.started.timed_bus_hz < 100e3 < link.started.bus_hz


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Stands in for one of the system's commands, with one that prints a text."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def install(name, text):
        (tmp_path / f"{name}.txt").write_text(text)
        (tmp_path / name).write_text('#!/bin/sh\ncat "$0.txt"\n')
        (tmp_path / name).chmod(0o755)

    return install


@pytest.mark.parametrize(
    ("flags", "kind", "modes", "is_fault"),
    [
        (["UP"], "can", {}, True),
        (["UP"], "can", {"ctrlmode": ["FD"]}, True),
        (["UP"], "can", {"ctrlmode": ["LISTEN-ONLY"]}, False),
        (["NOARP"], "can", {}, False),
        (["UP"], "vcan", {}, False),
    ],
)
def test_a_can_interface_that_could_send_is_a_fault(command, flags, kind, modes, is_fault):
    link = {"flags": flags, "linkinfo": {"info_kind": kind, "info_data": modes}}
    command("ip", json.dumps([link]))
    assert bool(can_send("can7")) == is_fault
    if is_fault:
        wiring = replace(WIRING, speed=SpeedWiring(source="j1939", device="can7"))
        assert "not listen-only" in next(diagnose_speed(wiring)).detail


def test_the_report_has_the_machine_and_the_log_and_no_secret(tmp_path, command):
    credentials = Credentials(tmp_path)
    password, token = credentials.reset_password(), credentials.add("lab", "read")[1]
    key = base64.b64encode(bytes(range(48))).decode()
    kept = "Record 1b9d6bcd-bbfd-4b2d-9b5d-ab8dfbbd4bed was cut short"
    slips = [f"login {password} failed", f"GET /?t={token}", key, "http://me:hunter2@pi/", kept]
    slips += [
        "psk=open sesame",
        '{"password": "hunter2"}',
        "Bearer hunter2",
        "\x1b[2Ji2c timed out",
    ]
    command("journalctl", "\n".join(slips))
    for name, text in {
        "proc/device-tree/model": "Raspberry Pi 4 Model B Rev 1.4\0",
        "boot/firmware/config.txt": "[pi4]\ncore_freq_min=500\n# hunter2\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    found = [Diagnosis("bus", "ok", "It runs.")]
    report = doctor_report(found, WIRING, simulated=False, root=tmp_path)
    for secret in (password, token[4:], key, "hunter2", "sesame", "\x1b", "SIMULATED"):
        assert secret not in report
    for fact in ("Rev 1.4\n", platform.release(), "[pi4]\ncore_freq_min=500", kept, "0x4b at 860"):
        assert fact in report


def test_it_listens_to_a_real_sampling_process():
    """Whether the other chips miss conversions depends on the machine, so that is left open."""
    with closing(SamplerLink(UseRig(WIRING, Hold(0)))) as sampler:
        sampler.send(SetWire("spring_seat", "unplugged"))
        found = {one.subject: one.outcome for one in examine_sampler(sampler, WIRING)}
    assert (found["bus"], found["chip 0x48"]) == ("ok", "fault")


@pytest.mark.parametrize(("free", "outcome"), [(1e8, "fault"), (1e9, "warning"), (1e10, "ok")])
def test_the_disk_must_hold_a_week(tmp_path, free, outcome):
    machine = Machine()
    machine.free_bytes = lambda folder: free
    assert diagnose_disk(tmp_path / "not yet", machine, WIRING).outcome == outcome


def test_with_no_bus_it_says_so_and_does_not_simulate(tmp_path):
    wiring = 'excitation_v=2.5\ni2c_bus=250\n[[chip]]\naddress=0x48\n[[chip.channel]]\nname="a"\n'
    (tmp_path / "w.toml").write_text(f"{wiring}range_v=0.256\namplifier_gain=1\n")
    asked = "doctor", "--json", "--config", tmp_path / "w.toml", "--report"
    assert axlegauge(*asked, tmp_path / "w.toml").returncode == 2
    done = axlegauge(*asked, tmp_path / "report.txt")
    assert "FAULT    bus and wiring" in (tmp_path / "report.txt").read_text(encoding="utf-8")
    result = json.loads(done.stdout)
    assert (done.returncode, result["simulated"], result["faults"]) == (1, False, 1)
    assert "raspi-config" in result["checks"][0]["detail"]
