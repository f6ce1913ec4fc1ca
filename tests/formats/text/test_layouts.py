"""One known history, at 10 samples a second, in the layouts that loggers give it."""

import math
from datetime import datetime, timedelta

import numpy as np
import pytest

from axlegauge.formats.tables.cycle_table import open_input
from axlegauge.formats.text.dialect import DialectOptions

LOAD = [round(110.3 + 250 * math.sin(1.07 * at) + 31 * math.sin(2.9 * at), 1) for at in range(60)]
START = datetime(2024, 5, 6, 12)


def rows(form, start=0, end=None):
    """Return a line for each sample: `v` is the load, `w` another channel, `t` the time in s."""
    return "".join(
        form.format(
            v=v,
            w=round(2000 - v / 7, 2),
            i=at,
            n=at + 1,
            t=f"{at / 10:.2f}",
            ms=100 * at,
            us=100_000 * at,
            part=100 * (at % 10),
            cycle=1 + at // 6,
            day=(stamp := (START + timedelta(seconds=at / 10)).isoformat(" ", "milliseconds"))[:10],
            clock=stamp[11:],
            second=stamp[11:19],
        )
        + "\n"
        for at, v in list(enumerate(LOAD))[start:end]
    )


def among(heading, form, *lines):
    return heading + rows(form, 0, 25) + "\n".join(lines) + "\n" + rows(form, 25)


def across(*forms, mark=","):
    return "".join(mark.join([*labels, *rows(form).split()]) + "\n" for *labels, form in forms)


def commas(text):
    return text.replace(".", ",")


PLAIN = "Time (s),Load (kN)\n"
TWO = rows("{t},{v}")
THREE = rows("{t},{v},{w}")
TABS = rows("{t}\t{v}\t{w}")
SPACED = rows("{t} {v} {w}")

# The text, and then the channel's name, unit and rate if they are not Load, kN and 10.
READ = {
    # A table of another shape
    "long": ("Time (s),Sensor,Value,Unit\n" + rows("{t},Load,{v},kN\n{t},Seat,{w},MPa"),),
    "long, label first": ("tag;time_s;reading (kN)\n" + rows("Seat;{t};{w}\nLoad;{t};{v}"),),
    "long, unknown heading": ("t_s,where,F (kN)\n" + rows("{t},Load,{v}\n{t},Seat,{w}"),),
    "long, no heading": (rows("{t},Load,{v}\n{t},Seat,{w}"), "Load", None, 10),
    "long, stamped": (
        "timestamp,channel,value\n" + rows("{day} {clock},Load (kN),{v}\n{day} {clock},T (K),{w}"),
    ),
    "long, in blocks": (
        "Time (s),Channel,F (kN)\n" + rows("{t},Seat,{w}") + rows("{t},Load,{v}"),
    ),
    "long, numbered": ("time_s,ch,F (kN)\n" + rows("{t},1,{v}\n{t},2,{w}"), "ch 1", "kN", 10),
    "long, no time": ("gauge,F (kN)\n" + rows("Load,{v}\nSeat,{w}"), "Load", "kN", None),
    "long, two rates": (
        "Time (s),Signal,F (kN)\n" + rows("{t},Seat,{w}\n{t},Load,{v}\n{t}5,Seat,{w}"),
    ),
    "a state is no channel": (
        "Time (s),State,Load (kN)\n" + rows("{t},idle,{v}", 0, 20) + rows("{t},run,{v}", 20),
    ),
    "one id is no channel": ("Time (s),Device,Load (kN)\n" + rows("{t},rig7,{v}"),),
    "numbers as names": ("Time (s),101,102\n" + THREE, "101", None, 10),
    "positions as names": ("t_s,0.5,1.5\n" + THREE, "0.5", None, 10),
    "numbered names": (",1,2\n" + THREE, "column 2", None, 10),
    "pandas": (",0,1\n" + rows("{i},{v},{w}"), "column 2", None, None),
    "numbered columns": ("0,1,2\n" + THREE, "column 2", None, 10),
    "in rows, named": (across(("Time (s)", "{t}"), ("Load (kN)", "{v}"), ("Seat (kN)", "{w}")),),
    "in rows, with units": (commas(across(("Time", "s", "{t}"), ("Load", "kN", "{v}"), mark=";")),),
    "in rows, titled": ("Axle 4\n\n" + across(("time_s", "{t}"), ("Load (kN)", "{v}"), mark="\t"),),
    "in rows, no time": (across(("Load (kN)", "{v}"), ("Seat (kN)", "{w}")), "Load", "kN", None),
    "in rows, spaced": (across(("{t}",), ("{v}",), mark=" "), "column 2", None, 10),
    "one row": (across(("Load (kN)", "{v}")), "Load", "kN", None),
    "two clocks": ("Date/Time,Elapsed (s),Load (kN)\n" + rows("{day} {second},{t},{v}"),),
    "date, clock and millis": ("Date,Time,millis,Load (kN)\n" + rows("{day},{second},{ms},{v}"),),
    "a clock and its ms": ("Time,ms,Load (kN)\n" + rows("{second},{part},{v}"),),
    "a clock with no unit": ("Time,Timestamp,Load (kN)\n" + rows("{ms},{day} {clock},{v}"),),
    "a step's own clock": (
        "Step Time (s),Total Time (s),Load (kN)\n" + rows("0.{part:03},{t},{v}"),
    ),
    "unix time": ("timestamp,Load (kN)\n" + rows("171500000{t},{v}"),),
    "cycles beside a time": ("Time (s),Cycle,Load (kN)\n" + rows("{t},{cycle},{v}"),),
    "cycles": ("Cycle count,Load (kN),Stroke (mm)\n" + rows("{cycle},{v},{w}"), "Load", "kN", None),
    "cycles last": ("Load (kN);Zyklen\n" + rows("{v};{cycle}"), "Load", "kN", None),
    "N": ("N,Load (kN)\n" + rows("{cycle},{v}"), "Load", "kN", None),
    # The wrong heading row
    "settings in units": (
        "Time\tLoad\tSeat\ns\tkN\tkN\ndt =100 ms\tdt =100 ms\tdt =100 ms\n"
        + "-\tfg = 20 Hz\tfg = 20 Hz\n-\t2 mV/V\t2 mV/V\nok\tFull bridge\tHalf bridge\n" * 9
        + TABS,
    ),
    "settings below": ("Time,Load,Seat\ns,kN,kN\nGain,200,100\nOffset,0.5,-1.25\n" + THREE,),
    "settings above": ("Gain,200,100\nOffset,0.5,-1.25\nTime,Load,Seat\ns,kN,kN\n" + THREE,),
    "settings between": ("Time,Load,Seat\nRange,500,500\nUnit,kN,kN\n" + THREE,),
    "settings as pairs": ("Rate,10\nGain,2.5\nSamples,60\n" + PLAIN + TWO,),
    "many settings": ("".join(f"Setting {at},{at}.5\n" for at in range(150)) + PLAIN + TWO,),
    "settings with =": ("".join(f"key{at} = {at}\n" for at in range(90)) + PLAIN + TWO,),
    "statistics above": ("Time,Load,Seat\ns,kN,kN\nMax,391.2,2020.1\nMin,-170.2,1940.0\n" + THREE,),
    "channel numbers above": ("1,2,3\nTime,Load,Seat\ns,kN,kN\n" + THREE,),
    "channel numbers below": ("Time,Load,Seat\ns,kN,kN\n1,2,3\n" + THREE,),
    "channel codes": ("Time,Load,Seat\n,CH1,CH2\ns,kN,kN\n" + THREE,),
    "serial numbers": ("Time,Load,Seat\ns,kN,kN\n,40213,40377\n" + THREE,),
    "a count of rows": ("60 3\nTime Load Seat\ns kN kN\n" + SPACED,),
    "results above": (
        "No,Peak (kN),Width (mm)\n1,412.5,12.5\n2,398.1,12.4\n3,405.0,12.6\n\n"
        "Time (s),Load (kN),Seat (kN)\n" + THREE,
    ),
    "wider results": ("Area,Length,Peak,Modulus\n12.5,50,412.5,210000\n" + PLAIN + TWO,),
    "a calibration above": ("mV,kN\n0,0\n1.5,100\n3.0,200\n\n" + PLAIN + TWO,),
    "results below": (PLAIN + TWO + "\nResults\nPeak,391.2\nValley,-170.2\n",),
    "doubled tabs": ("Time (s)\t\tLoad (kN)\n" + rows("{t}\t\t{v}"),),
    "doubled tabs above": ("Time (s)\t\tLoad (kN)\t\tSeat (kN)\n" + TABS,),
    "doubled tabs below": ("Time (s)\tLoad (kN)\tSeat (kN)\n" + rows("{t}\t\t{v}\t\t{w}"),),
    "tabs by width": (
        "Time (s)\tLoad (kN)\n" + rows("{t}\t\t{v}", 0, 30) + rows("{t}000\t{v}", 30),
    ),
    "spaces in names": ("Run time (s) Axle load (kN) Seat (kN)\n" + SPACED, "Axle load", "kN", 10),
    "aligned names": (
        "  Run Time   Left Hub  Right Hub\n         s         kN         kN\n"
        + rows("{t:>10} {v:>10} {w:>10}"),
        "Left Hub",
        "kN",
        10,
    ),
    "names that fill their width": (
        "Test Time Left Wheel Hub Seat\n        s             kN   kN\n"
        + rows("{t:>9} {v:>14} {i:>4}"),
        "Left Wheel Hub",
        "kN",
        10,
    ),
    "uneven names": ("Time Axial Load Stroke\ns kN mm\n" + SPACED, "Axial Load", "kN", 10),
    "units after spaces": ("Time s Load kN Seat kN\n" + SPACED,),
    "a heading behind #": ("# rig 4\n# Time (s) Load (kN) Seat (kN)\n" + SPACED,),
    "units behind #": ("# Time,Load,Seat\n# s,kN,kN\n" + THREE,),
    "a mark before the data": ("[Header]\nrate=10\n" + PLAIN + "[Data]\n" + TWO,),
    "settings with spaces, and a last tab": (
        "03.04.2024\n09:30\n\nTime  1 - default sample rate\tLoad\tSeat\ns\tkN\tkN\n"
        + "\t".join(["T0 =03.04.2024 09:30:00"] * 3)
        + "\n-\tfg = 20 Hz\tfg = 20 Hz\n\n"
        + commas(rows("{t}\t{v}\t{w}\t")),
    ),
    # Names of the time
    "time last": ("Load (kN),Time since start\n" + rows("{v},{t}"),),
    "time as its unit": ("Load (kN),sec\n" + rows("{v},{t}"),),
    "Messzeit": ("Load (kN);Versuchszeit\n" + commas(rows("{v};{t}")),),
    "millis": ("millis(),Load (kN)\n" + rows("{ms},{v}"),),
    "micros": ("Load (kN),currentMicros\n" + rows("{v},{us}"),),
    "unix": ("unix_ms,Load (kN)\n" + rows("{ms},{v}"),),
    "a tempo that is a speed": ("Tempo,Load (kN)\n" + rows("{w},{v}"), "Load", "kN", None),
    # Lines that are not data
    "a closing line": (PLAIN + TWO + "End of data",),
    "a closing word": (PLAIN + TWO + "END\n",),
    "closing lines": (PLAIN + TWO + "*** 60 rows ***\nStopped at 12:00:06, by operator\n",),
    "a closing count": (PLAIN + TWO + "60 samples written\n",),
    "a closing tag": ("Load (kN)\n" + rows("{v}") + "<EOF>\n", "Load", "kN", None),
    "a message": (among(PLAIN, "{t},{v}", "WARNING: battery low, 3.4 V"),),
    "a timed message": (among(PLAIN, "{t},{v}", "2.45,Marker set"),),
    "a stamped message": (among(PLAIN, "{t},{v}", "2024-05-06 12:00:02 SD card flushed"),),
    "a rule": (among(PLAIN + "-------,-------\n", "{t},{v}", "==========="),),
    "a message in spaces": (among("Time Load Seat\ns kN kN\n", "{t} {v} {w}", "Paused by user"),),
    "a message in one column": (among("Load (kN)\n", "{v}", "Tare done"), "Load", "kN", None),
    "a boot message": ("ets Jun  8 2016 00:22:57\nrst:0x1 (POWERON_RESET)\n" + PLAIN + TWO,),
    "pairs": (rows("t_ms={ms} Load={v}kN Seat={w}kN"),),
    "pairs with units": (rows("Time: {ms} ms, Load: {v} kN, Temp: 21.5 C"),),
    "pairs on lines": (rows("Load: {v} kN\nSeat: {w} kN\n-----"), "Load", "kN", None),
    "pairs in tabs": (rows("millis:\t{ms}\t| Load (kN):\t{v}"),),
    "pairs with no colon": (rows("Load {v} kN"), "column 2", None, None),
    "teleplot": (rows(">Load:{v}\n>Seat:{w}"), "Load", None, None),
    "a monitor's rows": ("11:59:59.000 -> Load (kN),Seat (kN)\n" + rows("{clock} -> {v},{w}"),),
    "a monitor's numbers": (rows("{clock} -> {v}"), "column 2", None, 10),
    "a terminal's stamps": (rows("[{day} {clock}] Load = {v} kN"),),
    "a monitor and millis": (rows("{clock} -> ms:{ms},Load:{v}"), "Load", None, 10),
    "HX711": (
        "HX711 calibration sketch\nZero factor: 8421\n"
        + rows("Reading: {v} kg calibration_factor: -7050.00"),
        "Reading",
        "kg",
        None,
    ),
    "a closing count in spaces": ("Time Load Seat\ns kN kN\n" + SPACED + "60 samples written\n",),
    "a monitor's message": (among("", "{clock} > Load: {v} kN", "12:00:02.450 > Battery: 3.9 V"),),
}  # fmt: skip


def opened(save, text, **options):
    """Return each channel's unit, samples, rate and missed samples by name, and the findings."""
    history, found = open_input(save(text), DialectOptions(**options)), {}
    for group in history.groups(history.require_signals()):
        table, timeline = np.concatenate(list(history.read(group)), axis=1), history.timeline
        rate_hz = timeline.period_s and round(1 / timeline.period_s, 4)
        for at, values in zip(group, table.tolist(), strict=True):
            channel = history.channel(at)
            found[channel.name] = (channel.unit, rate_hz, timeline.missed, values)
    return found, history.findings


@pytest.mark.parametrize("layout", READ)
def test_a_layout_gives_the_history_with_no_doubt(save, layout):
    text, *stated = READ[layout]
    name, unit, rate_hz = stated or ("Load", "kN", 10)
    found, findings = opened(save, text)
    assert found.get(name) == (unit, rate_hz, 0, LOAD), found
    assert [one for one in findings if one.severity != "note"] == []
