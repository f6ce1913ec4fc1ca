"""Draws the schematics: `python hardware/draw.py` writes them to hardware/drawings/.

The four-channel build's pins and addresses come from its wiring file.
"""

import tomllib
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Literal

import schemdraw
from schemdraw import elements as elm

Point = tuple[float, float]

HERE = Path(__file__).parent
BUTTON_PIN, ALARM_PIN = 6, 5
ADDR_STRAPS = {0x48: "GND", 0x49: "3.3 V", 0x4A: "SDA", 0x4B: "SCL"}
NOTE = "#1a56a0"
LOAD = "#b3261e"


class Sheet:
    """A drawing on which everything is placed by its coordinates."""

    def __init__(self) -> None:
        self.drawing = schemdraw.Drawing(canvas="svg", show=False)
        self.drawing.config(fontsize=12, font="sans-serif", lw=1.5, bgcolor="white", margin=0.6)

    def add(self, element: elm.Element) -> elm.Element:
        return self.drawing.add(element)

    def text(
        self,
        at: Point,
        words: str,
        align: Literal["left", "center", "right"] = "center",
        color: str = "black",
    ) -> None:
        # schemdraw sets text a little high and to the right.
        label = elm.Label().at((at[0] - 0.1, at[1] - 0.08)).theta(0)
        self.add(label.label(words, halign=align, valign="center", ofst=0, color=color))

    def wire(self, *points: Point, color: str = "black") -> None:
        for start, end in pairwise(points):
            self.add(elm.Line().endpoints(start, end).color(color))

    def dots(self, *points: Point) -> None:
        for point in points:
            self.add(elm.Dot(radius=0.09).at(point))

    def part(
        self, part: elm.Element2Term, start: Point, end: Point, label: str, side: int = 1
    ) -> None:
        """The label goes above or to the right, or with `side` −1 below or to the left."""
        self.add(part.endpoints(start, end))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        if start[1] == end[1]:
            self.text((x, y + 0.65 * side), label)
        else:
            self.text((x + 0.5 * side, y), label, "left" if side > 0 else "right")

    def resistor(self, start: Point, end: Point, label: str, side: int = 1) -> None:
        self.part(elm.ResistorIEC(), start, end, label, side)

    def capacitor(self, start: Point, end: Point, label: str, side: int = 1) -> None:
        self.part(elm.Capacitor(), start, end, label, side)

    def ground(self, *points: Point) -> None:
        for point in points:
            self.add(elm.Ground().at(point).theta(0))

    def rail(self, at: Point, name: str) -> None:
        x, y = at
        self.wire(at, (x, y + 0.4))
        self.wire((x - 0.3, y + 0.4), (x + 0.3, y + 0.4))
        self.text((x, y + 0.75), name)

    def port(self, at: Point, name: str, side: int = 1) -> None:
        """The end of a wire that goes on elsewhere."""
        self.add(elm.Dot(open=True, radius=0.12).at(at))
        self.text((at[0] + 0.3 * side, at[1]), name, "left" if side > 0 else "right")

    def terminal(self, at: Point, name: str) -> None:
        self.add(elm.Dot(open=True, radius=0.14).at(at))
        self.text((at[0] + 0.15, at[1] + 0.4), name, "left")

    def box(self, low: Point, high: Point, name: str = "") -> None:
        (left, bottom), (right, top) = low, high
        self.wire(low, (right, bottom), high, (left, top), low)
        if name:
            self.text(((left + right) / 2, top - 0.65), name)

    def pins(self, x: float, names: dict[float, str], side: int) -> None:
        """Names inside a box's left edge, or with `side` −1 its right edge."""
        for y, name in names.items():
            self.text((x + 0.15 * side, y), name, "left" if side > 0 else "right")

    def follower(self, at: Point, name: str, numbers: tuple[int, int, int]) -> Point:
        """An amplifier of gain 1 with its + input at `at`. The numbers are +, − and output."""
        x, y = at
        out = (x + 3, y - 0.5)
        self.wire(at, (x + 0.6, y))
        self.wire((x + 0.6, y + 0.5), (x + 0.6, y - 1.5), (x + 2.4, y - 0.5), (x + 0.6, y + 0.5))
        self.wire((x + 2.4, y - 0.5), out, (x + 3, y - 2), (x, y - 2), (x, y - 1), (x + 0.6, y - 1))
        self.pins(x + 0.6, {y - 0.05: "+", y - 0.95: "−"}, 1)
        self.text((x + 1.9, y + 0.5), name)
        for place, number in zip(
            ((x + 0.35, y + 0.3), (x + 0.35, y - 0.7), (x + 2.6, y - 0.2)), numbers, strict=True
        ):
            self.text(place, str(number), color=NOTE)
        self.dots(out)
        return out

    def regulator(self, at: Point, name: str, before: str, after: str) -> None:
        x, y = at
        self.rail(at, "3.3 V")
        self.wire(at, (x + 1.5, y))
        self.box((x + 1.5, y - 1.4), (x + 5.5, y + 1.6), f"{name}\nTPS73625")
        self.pins(x + 1.5, {y: "IN", y - 0.7: "EN"}, 1)
        self.wire((x + 1, y), (x + 1, y - 0.7), (x + 1.5, y - 0.7))
        self.pins(x + 5.5, {y: "OUT", y - 0.7: "NR"}, -1)
        self.text((x + 3.5, y - 1.05), "GND")
        self.wire((x + 3.5, y - 1.4), (x + 3.5, y - 2))
        self.wire((x + 5.5, y), (x + 7, y))
        self.rail((x + 7, y), "2.5 V")
        self.capacitor(at, (x, y - 2), before, -1)
        self.capacitor((x + 7, y), (x + 7, y - 2), after)
        self.dots(at, (x + 1, y), (x + 7, y))
        self.ground((x, y - 2), (x + 3.5, y - 2), (x + 7, y - 2))


def one_channel(s: Sheet) -> None:
    s.text((1, 10.2), "on the housing", color=NOTE)
    s.text((5.5, 10.2), "cable", color=NOTE)
    s.resistor((3, 8.5), (3, 6), "R4\ngauge", 1)
    s.resistor((0.5, 8.5), (0.5, 6), "R5\n100 kΩ", -1)
    for y in (8.5, 6):
        s.add(elm.Arrow().endpoints((0.5, y), (2.85, y)).linestyle("--"))
    s.text((0.6, 5.1), "clipped on for\nthe shunt step", color=NOTE)
    s.wire((3, 8.5), (10, 8.5))
    s.rail((10, 8.5), "2.5 V")
    s.wire((3, 6), (13.5, 6))
    s.wire((3, 6), (3, 3.5), (8, 3.5))
    s.resistor((8, 3.5), (8, 0.5), "R3\n350 Ω", -1)
    for y, name in ((8.5, "E+"), (6, "S+"), (3.5, "Q")):
        s.terminal((6.8, y), name)
    s.resistor((10, 8.5), (10, 6.2), "R1\n350 Ω")
    s.add(elm.Arc2(k=0.9).at((10, 6.2)).to((10, 5.8)))
    s.wire((10, 5.8), (10, 3.5), (13.5, 3.5))
    s.resistor((10, 3.5), (10, 0.5), "R2\n350 Ω")
    s.text((11, 3.9), "S−")
    s.wire((12.7, 6), (12.7, 8.5), (13.2, 8.5))
    s.resistor((13.2, 8.5), (15.7, 8.5), "R6 1 MΩ")
    s.resistor((13.5, 6), (16.5, 6), "R7 1 kΩ")
    s.resistor((13.5, 3.5), (16.5, 3.5), "R8 1 kΩ", -1)
    s.capacitor((16.5, 6), (16.5, 3.5), "C1\n330 nF", -1)
    for y in (6, 3.5):
        s.wire((16.5, y), (17.5, y))
    s.box((17.5, 1), (21.5, 8.5), "U1 ADS1115\nbreakout")
    s.pins(17.5, {6: "A0", 3.5: "A1"}, 1)
    s.pins(21.5, {6.5: "VDD", 5.3: "SDA", 4.1: "SCL", 2.9: "ADDR", 1.7: "GND"}, -1)
    for y, name in ((6.5, "3.3 V"), (5.3, "GPIO 2"), (4.1, "GPIO 3"), (1.7, "GND")):
        s.wire((21.5, y), (23, y))
        s.port((23, y), name)
    s.text((23.6, 7.5), "to the Pi", color=NOTE)
    s.wire((21.5, 2.9), (22.2, 2.9), (22.2, 0.5))
    s.dots((3, 8.5), (3, 6), (10, 8.5), (10, 3.5), (12.7, 6), (16.5, 6), (16.5, 3.5), (22.2, 1.7))
    s.ground((8, 0.5), (10, 0.5), (15.7, 8.5), (22.2, 0.5))
    s.regulator((7, -3), "U2", "C2\n1 µF", "C3\n1 µF")
    s.wire((14, -3), (16.5, -3))
    s.resistor((16.5, -3), (16.5, -5), "R9\n330 Ω")
    s.ground((16.5, -5))


def bridge(s: Sheet) -> None:
    s.text((1, 13), "on the housing", color=NOTE)
    s.text((1.1, 5.5), "joined at\nthe gauge", "right", NOTE)
    s.text((4.8, 13), "cable and plug", color=NOTE)
    s.text((12, 13), "in the box, once for each channel", color=NOTE)
    s.add(elm.Line().endpoints((7, 12.5), (7, -0.5)).linestyle(":").color(NOTE).zorder(0))
    s.resistor((1.5, 9.5), (1.5, 7), "R4\ngauge", -1)
    s.wire((1.5, 9.5), (1.5, 11), (19, 11))
    s.rail((19, 11), "2.5 V")
    s.wire((1.5, 9.5), (8.5, 9.5))
    s.resistor((8.5, 9.5), (11.5, 9.5), "R5 100 kΩ")
    s.part(elm.Switch(), (11.5, 9.5), (11.5, 7), "K1\ncontact", -1)
    s.wire((11.5, 7), (1.5, 7), (1.5, 4), (9, 4))
    s.resistor((9, 4), (11.5, 4), "R3 350 Ω")
    s.wire((1.5, 5.5), (14.5, 5.5))
    s.port((14.5, 5.5), "S+")
    s.resistor((13, 5.5), (13, 3.3), "R6\n10 MΩ")
    s.resistor((17, 11), (17, 8), "R1\n350 Ω", -1)
    s.wire((17, 8), (17, 2), (5.5, 2), (5.5, 0.7), (21, 0.7))
    s.text((5.2, 1.35), "link in the plug;\nnone for a full bridge", "right", NOTE)
    s.resistor((17, 6.5), (19.5, 6.5), "R2 350 Ω")
    s.wire((19, 11), (21, 11))
    s.resistor((21, 11), (21, 8), "R7\n10 MΩ")
    s.wire((21, 8), (21, 0.7), (22, 0.7))
    s.port((22, 0.7), "S−")
    s.wire((7, -0.6), (9, -0.6))
    s.text((6.6, -0.6), "shield; half and full bridges", "right", NOTE)
    names = {11: "E+", 9.5: "SH1", 7: "SH2", 5.5: "S+", 4: "Q", 2: "H", 0.7: "S−", -0.6: "E−"}
    for y, name in names.items():
        s.terminal((7, y), name)
    s.dots((1.5, 9.5), (1.5, 7), (1.5, 5.5), (13, 5.5), (17, 11), (19, 11), (17, 6.5), (21, 0.7))
    s.ground((11.5, 4), (13, 3.3), (19.5, 6.5), (9, -0.6))

    s.port((8, -7), "the channel's shunt pin", -1)
    s.wire((8, -7), (9, -7))
    s.resistor((9, -7), (12.5, -7), "R18 2.2 kΩ")
    s.resistor((9, -7), (9, -9.3), "R19\n10 kΩ")
    transistor = s.add(elm.BjtNpn(circle=True).theta(0).anchor("base").at((12.5, -7)))
    x, y = transistor.absanchors["collector"]
    s.text((x + 0.6, -7), "Q1\n2N3904", "left")
    s.wire((x, y), (x, -5.5), (x + 2, -5.5))
    s.part(elm.Inductor2(), (x, -3), (x, -5.5), "K1\ncoil", -1)
    s.part(elm.Diode(), (x + 2, -5.5), (x + 2, -3), "D1\n1N4148")
    s.wire((x, -3), (x + 2, -3))
    s.rail((x, -3), "5 V")
    s.wire(transistor.absanchors["emitter"], (x, -9.3))
    s.dots((9, -7), (x, -5.5), (x, -3))
    s.ground((9, -9.3), (x, -9.3))


def amplifier(s: Sheet) -> None:
    for y, name, label, side in ((10, "S+", "R8 1 kΩ", 1), (5.5, "S−", "R9 1 kΩ", -1)):
        s.resistor((0, y), (2.5, y), label, side)
        s.port((0, y), name, -1)
        s.wire((2.5, y), (6, y))
    s.capacitor((2.5, 10), (2.5, 5.5), "C1\n10 nF", -1)
    s.resistor((5, 9), (5, 6.5), "R10\n1 kΩ", -1)
    s.box((6, 4.8), (9.5, 11.8), "U1 INA333\ngain 101")
    for y in (9, 6.5):
        s.wire((5, y), (6, y))
    s.pins(6, {10: "IN+", 9: "RG", 6.5: "RG", 5.5: "IN−"}, 1)
    s.pins(9.5, {10: "OUT", 5.5: "REF"}, -1)
    for x, y, number in ((5.7, 10, 3), (5.7, 9, 8), (5.7, 6.5, 1), (5.7, 5.5, 2)):
        s.text((x, y + 0.3), str(number), color=NOTE)
    s.text((9.75, 10.3), "6", color=NOTE)
    s.text((9.75, 5.8), "5", color=NOTE)

    s.resistor((9.5, 10), (12.7, 10), "R11 47 kΩ")
    s.resistor((12.7, 10), (15.5, 10), "R12 47 kΩ")
    s.capacitor((15.5, 10), (15.5, 7.5), "C3\n10 nF", -1)
    s.wire((15.5, 10), (16.5, 10))
    filtered = s.follower((16.5, 10), "U2A", (3, 2, 1))
    s.wire((12.7, 10), (12.7, 11.6))
    s.capacitor((12.7, 11.6), (19.5, 11.6), "C2 22 nF")
    s.wire((19.5, 11.6), filtered)
    s.resistor(filtered, (22.5, 9.5), "R15 1 kΩ")

    s.rail((3.5, 2.9), "2.5 V")
    s.resistor((3.5, 2.9), (3.5, 0.7), "R13\n10 kΩ", -1)
    s.resistor((3.5, 0.7), (3.5, -1.5), "R14\n10 kΩ", -1)
    s.capacitor((5, 0.7), (5, -1.5), "C4\n1 µF")
    s.wire((3.5, 0.7), (7.5, 0.7))
    reference = s.follower((7.5, 0.7), "U2B", (5, 6, 7))
    s.wire(reference, (10.5, 5.5))
    s.wire((9.5, 5.5), (19.5, 5.5))
    s.text((13, 5.9), "1.25 V", color=NOTE)
    s.resistor((19.5, 5.5), (22.5, 5.5), "R16 1 kΩ")
    s.capacitor((22.5, 9.5), (22.5, 5.5), "C5\n10 nF", -1)
    for y, name in ((9.5, "A0"), (5.5, "A1")):
        s.wire((22.5, y), (23.3, y))
        s.port((23.3, y), f"U3 {name}")

    s.rail((14, 2), "3.3 V")
    s.wire((14, 2), (20.4, 2))
    for x, name in ((14, "C6"), (17.2, "C7"), (20.4, "C8")):
        s.capacitor((x, 2), (x, 0.4), f"{name}\n100 nF")
        s.ground((x, 0.4))
    supplies = "C6 at U1: pin 7 to 3.3 V, pin 4 to ground\n"
    supplies += "C7 at U2 (OPA2333): pin 8 to 3.3 V, pin 4 to ground\nC8 at U3"
    s.text((13.6, -1.5), supplies, "left", NOTE)
    s.dots((2.5, 10), (2.5, 5.5), (12.7, 10), (15.5, 10), (3.5, 0.7), (5, 0.7), (10.5, 5.5))
    s.dots((22.5, 9.5), (22.5, 5.5), (14, 2), (17.2, 2))
    s.ground((15.5, 7.5), (3.5, -1.5), (5, -1.5))


def pi(s: Sheet) -> None:
    wiring = tomllib.loads((HERE / "four-channel.toml").read_text())
    for number, chip in enumerate(wiring["chip"]):
        x, y = 13.5 * (number % 2), 16.0 - 8 * (number // 2)
        (channel,) = chip["channel"]
        title = f"{channel['name']}, 0x{chip['address']:X}: shunt on GPIO {channel['shunt_pin']}"
        s.text((x + 3, y + 6.4), title, color=NOTE)
        s.box((x, y), (x + 4, y + 5.8), "U3 ADS1115")
        left = {4: ("A0", "R15"), 3: ("A1", "R16"), 1.6: ("VDD", "3.3 V"), 0.6: ("GND", "GND")}
        right = {
            3.4: ("ALERT/RDY", f"GPIO {chip['ready_pin']}"),
            2.4: ("SDA", "GPIO 2"),
            1.5: ("SCL", "GPIO 3"),
            0.6: ("ADDR", ADDR_STRAPS[chip["address"]]),
        }
        for edge, end, side, pins in ((x, x - 0.8, -1, left), (x + 4, x + 6, 1, right)):
            for height, (pin, goes_to) in pins.items():
                s.pins(edge, {y + height: pin}, -side)
                s.wire((edge, y + height), (end, y + height))
                s.port((end, y + height), goes_to, side)
        s.resistor((x + 5, y + 3.4), (x + 5, y + 5.4), "R17\n10 kΩ")
        s.wire((x + 5, y + 5.4), (x + 7.5, y + 5.4))
        s.port((x + 7.5, y + 5.4), "3.3 V")
        s.dots((x + 5, y + 3.4))

    s.regulator((-0.5, 4.6), "U4", "C9\n1 µF", "C10\n1 µF")
    s.port((0, -0.5), f"GPIO {BUTTON_PIN}", -1)
    s.wire((0.12, -0.5), (1.5, -0.5))
    s.capacitor((1.5, -0.5), (1.5, -2.5), "C11\n100 nF")
    s.resistor((1.5, -0.5), (4.5, -0.5), "R23 1 kΩ")
    s.part(elm.Button(), (4.5, -0.5), (7.5, -0.5), "SW1 record", -1)
    for y, gpio, resistor, led in (
        (4.6, wiring["lamp_pin"], "R20", "D2 recording"),
        (1, ALARM_PIN, "R21", "D3 alarm"),
    ):
        s.wire((13.5, y), (15, y))
        s.port((13.5, y), f"GPIO {gpio}", -1)
        s.resistor((15, y), (18, y), f"{resistor} 330 Ω")
        s.part(elm.LED(), (18, y), (22, y), led, -1)
        s.ground((22, y))
    s.resistor((14.7, 1), (14.7, -2), "R22\n4.7 kΩ")
    s.dots((1.5, -0.5), (14.7, 1))
    s.ground((1.5, -2.5), (7.5, -0.5), (14.7, -2))


def housing(s: Sheet) -> None:
    outline = [(0, 2), (1, 1.9), (2.8, 0.8), (8.3, 0.8), (9, 0.45), (11.5, 0.45), (11.5, 0)]
    for across in (-1, 1):
        for up in (-1, 1):
            s.wire(*((across * x, up * y) for x, y in outline))
        s.box((across * 5.8 - 0.8, 0.8), (across * 5.8 + 0.8, 1.15))
        for start, end in (
            ((across * 5.8, 3.2), (across * 5.8, 1.2)),
            ((across * 10.5, -2.5), (across * 10.5, -0.5)),
        ):
            s.add(elm.Arrow(headwidth=0.35, headlength=0.45).endpoints(start, end).color(LOAD))
        s.text((across * 5.8, 3.7), "F/2 on the spring seat", color=LOAD)
        s.text((across * 10.5, -3.2), "F/2 at the\nwheel's centre", color=LOAD)
    s.add(elm.Dot(open=True, radius=1.3).at((0, 0)))
    for x, y, name in ((-4.5, -0.8, "spring_seat"), (3.1, -0.8, "banjo"), (7.8, -0.8, "spindle")):
        s.add(
            elm.Line().endpoints((x - 0.25, y - 0.1), (x + 0.25, y - 0.1)).color(NOTE).linewidth(6)
        )
        s.text((x, y - 0.8), name, color=NOTE)
    s.text((0, -3.2), "Gauges lie along the axle, on the lower face.", color=NOTE)


SHEETS: dict[str, Callable[[Sheet], None]] = {
    "one-channel": one_channel,
    "four-channel-bridge": bridge,
    "four-channel-amplifier": amplifier,
    "four-channel-pi": pi,
    "housing": housing,
}


def svg(name: str) -> bytes:
    sheet = Sheet()
    SHEETS[name](sheet)
    return sheet.drawing.get_imagedata("svg") + b"\n"


if __name__ == "__main__":
    for name in SHEETS:
        (HERE / "drawings" / f"{name}.svg").write_bytes(svg(name))
