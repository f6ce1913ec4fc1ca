import json
from contextlib import closing

import pytest

from axlegauge.daq.rig.loads import Hold
from axlegauge.daq.sampling.link import SamplerLink
from axlegauge.daq.sampling.messages import SetWire, Started, UseRig
from axlegauge.daq.station.demo import WIRING
from axlegauge.daq.station.doctor import diagnose_disk, diagnose_samples, examine_sampler
from axlegauge.daq.station.monitor import Monitor
from axlegauge.records.db.machine import Machine

from support.rig import Run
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
    done = axlegauge("doctor", "--json", "--config", tmp_path / "w.toml")
    result = json.loads(done.stdout)
    assert (done.returncode, result["simulated"], result["faults"]) == (1, False, 1)
    assert "raspi-config" in result["checks"][0]["detail"]
