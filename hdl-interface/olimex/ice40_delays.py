"""The timing at the pins of a routed iCE40 HX8K, in nanoseconds, from IceStorm's netlist and table of delays."""

import re
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# The columns of the table: the fastest, the typical and the slowest chip.
CORNERS = range(3)
CELL = re.compile(r"^  (\w+) (?:#\((.*?)\n  \) )?\w+ \(\n(.*?)\n  \);", re.M | re.S)
PORT = re.compile(r"\.(\w+)\((.+)\)")


class Cell(NamedTuple):
    kind: str
    parameters: dict[str, str]
    nets: dict[str, str]


class Arc(NamedTuple):
    """A delay through a cell, which differs between a rising and a falling output."""

    source: str
    target: str
    rise: float
    fall: float


class Capture(NamedTuple):
    clock: str
    setup: float
    hold: float


class Output(NamedTuple):
    """When a pin changes, after the edge of a clock."""

    clock: str
    earliest: float
    latest: float


def database(name: str) -> Path:
    share = Path(shutil.which("icetime") or "icetime").parent.parent / "share"
    return next(share.glob(f"*ice[sb]*/**/{name}"))


def read_table() -> list[list[str]]:
    """Returns rows of cell, IOPATH or SETUP or HOLD, two ports, and delays."""
    rows, cell = [], ""
    for words in map(str.split, database("timings_hx8k.txt").read_text().splitlines()):
        if words[:1] == ["CELL"]:
            cell = words[1]
        elif words:
            rows.append([cell, *words])
    return rows


def read_pins(pins: str) -> dict[str, str]:
    """Returns the name of each ball that the constraints use."""
    return {ball: name for name, ball in re.findall(r"^set_io +(\S+) +(\w+)", Path(pins).read_text(), re.M)}


def clock_pads(layout: str, pins: str) -> Iterator[Cell]:
    """Yields the cells between the global input pins and their nets, which icetime leaves out."""
    chip = database("chipdb-8k.txt").read_text().partition("\n.net ")[0]
    set_bits = re.findall(r"\.extra_bit (.*)", Path(layout).read_text())
    for pin in chip.partition("\n.gbufpin\n")[2].partition("\n\n")[0].splitlines():
        x, y, z, number = pin.split()
        if any(f"padin_glb_netwk.{number} {bit}\n" in chip for bit in set_bits):
            pad, buffered = f"io_pad_{x}_{y}_{z}_dout", f"buffered_{number}"
            ball = re.findall(rf"\n(\w+) {x} {y} {z}\n", chip.partition(".pins ct256")[2])[0]
            yield Cell("IO_PAD", {}, {"PACKAGEPIN": read_pins(pins)[ball], "DOUT": pad})
            yield Cell("PRE_IO_GBUF", {}, {"PADSIGNALTOGLOBALBUFFER": pad, "GLOBALBUFFEROUTPUT": buffered})
            yield Cell("GlobalMux", {}, {"I": buffered, "O": f"net_{int(number) + 1}"})


def read_cells(layout: str, pins: str) -> list[Cell]:
    with tempfile.NamedTemporaryFile("r") as file:
        command = ["icetime", "-d", "hx8k", "-P", "ct256", "-p", pins, "-o", file.name, layout]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        # A global net has another name in each tile.
        text = re.sub(r"seg_\d+_\d+_glb_netwk_\d_", "net_", file.read())
    alias: dict[str, str] = {}

    def net(name: str) -> str:
        while name in alias:
            name = alias[name]
        return name

    for names in re.findall(r"assign (\S+) = (\S+);", text):
        one, other = map(net, names)
        if one != other:
            alias[one] = other
    return [*clock_pads(layout, pins)] + [
        Cell(kind, dict(PORT.findall(parameters)), {port: net(name) for port, name in PORT.findall(ports)})
        for kind, parameters, ports in CELL.findall(text)
    ]


def unused_paths(cell: Cell) -> set[tuple[str, str]]:
    """The table has the paths of every mode of a cell. Returns the pairs of ports that this cell's mode leaves out."""
    if cell.kind == "LogicCell40":
        inputs = ["in0", "in1", "in2", "in3"]
        if cell.parameters["SEQ_MODE"].startswith("4'b1"):
            return {(port, "lcout") for port in [*inputs, "sr"]}
        return {("clk", "lcout"), ("sr", "lcout"), *((port, "clk") for port in [*inputs, "ce", "sr"])}
    if cell.kind == "PRE_IO":
        mode = cell.parameters["PIN_TYPE"][-6:]
        paths = [
            (mode[:2] == "10", {("OUTPUTENABLE", "PADOEN")}),
            (mode[:2] == "11", {("OUTPUTENABLE", "OUTPUTCLK"), ("OUTPUTCLK", "PADOEN")}),
            (mode[:2] != "00" and mode[2:4] == "10", {("DOUT0", "PADOUT")}),
            (mode[:2] != "00" and mode[2:4] != "10", {("DOUT0", "OUTPUTCLK"), ("OUTPUTCLK", "PADOUT")}),
            (mode[5] == "1", {("PADIN", "DIN0")}),
            (mode[5] == "0", {("PADIN", "INPUTCLK"), ("INPUTCLK", "DIN0")}),
        ]
        return {pair for used, pairs in paths if not used for pair in pairs}
    return set()


class Timing:
    """One corner. A path that it cannot follow, such as one through a block RAM, is an error."""

    def __init__(self, cells: list[Cell], table: list[list[str]], corner: int) -> None:
        self.pins = {cell.nets["PACKAGEPIN"] for cell in cells if cell.kind == "IO_PAD"}
        self.arcs_from: dict[str, list[Arc]] = defaultdict(list)
        self.arcs_to: dict[str, list[Arc]] = defaultdict(list)
        self.launches: dict[str, list[Arc]] = defaultdict(list)
        self.captures: dict[str, list[Capture]] = defaultdict(list)
        rows = defaultdict(list)
        for kind, check, first, second, *delays in table:
            if check in ("IOPATH", "SETUP", "HOLD") and "*" not in delays[0]:
                ns = [float(delay.split(":")[corner]) / 1000 for delay in delays]
                rows[kind].append((check, first.split(":")[-1], second.split(":")[-1], ":" in first, ns))
        for cell in cells:
            unused = unused_paths(cell)
            for check, first, second, clocked, ns in rows[cell.kind]:
                source, target = cell.nets.get(first), cell.nets.get(second)
                if not source or not target or source in ("gnd", "vcc") or (first, second) in unused:
                    continue
                if check == "SETUP":
                    self.captures[source].append(Capture(target, ns[0], -float("inf")))
                elif check == "HOLD":
                    self.captures[source].append(Capture(target, -float("inf"), ns[0]))
                elif clocked:
                    self.launches[target].append(Arc(source, target, *ns))
                else:
                    self.arcs_from[source].append(Arc(source, target, *ns))
                    self.arcs_to[target].append(Arc(source, target, *ns))

    def clock(self, net: str) -> tuple[str, float]:
        """Returns where a clock comes from, a pin or a register, and how late its rising edge is at this net."""
        if net in self.pins or net in self.launches:
            return net, 0.0
        (arc,) = self.arcs_to[net]
        origin, delay = self.clock(arc.source)
        return origin, delay + arc.rise

    def needs(self, net: str, least: float = 0.0, most: float = 0.0) -> Iterator[Capture]:
        """Yields the set-up and hold time, against a clock's origin, of each register that a pin reaches."""
        for capture in self.captures[net]:
            origin, delay = self.clock(capture.clock)
            yield Capture(origin, most + capture.setup - delay, delay + capture.hold - least)
        if not self.captures[net] and not self.arcs_from[net]:
            raise ValueError(f"cannot follow a path beyond {net}")
        for arc in self.arcs_from[net]:
            if arc.target in self.pins:
                raise ValueError(f"{arc.target} follows an input without a register")
            yield from self.needs(arc.target, least + min(arc.rise, arc.fall), most + max(arc.rise, arc.fall))

    def changes(self, net: str, least: float = 0.0, most: float = 0.0) -> Iterator[Output]:
        """Yields the times, from a clock's origin, at which each register that drives a pin changes it."""
        for arc in self.launches.get(net, []):
            origin, delay = self.clock(arc.source)
            yield Output(origin, delay + min(arc.rise, arc.fall) + least, delay + max(arc.rise, arc.fall) + most)
        if net not in self.launches and not self.arcs_to[net] and not net.endswith("_oe"):
            raise ValueError(f"cannot follow a path back from {net}")
        for arc in self.arcs_to[net]:
            if arc.source in self.pins:
                raise ValueError(f"an output follows {arc.source} without a register")
            yield from self.changes(arc.source, least + min(arc.rise, arc.fall), most + max(arc.rise, arc.fall))

    def named(self, names: tuple[str, ...]) -> list[str]:
        return [pin for pin in self.pins if pin.split("[")[0] in names]

    def inputs(self, *names: str) -> Capture:
        """Returns the worst of these pins or buses, which must share a clock."""
        needs = [need for pin in self.named(names) for need in self.needs(pin)]
        (clock,) = {need.clock for need in needs}
        return Capture(clock, max(need.setup for need in needs), max(need.hold for need in needs))

    def outputs(self, *names: str) -> Output:
        """Returns the worst of these pins or buses, which must share a clock."""
        changes = [change for pin in self.named(names) for change in self.changes(pin)]
        (clock,) = {change.clock for change in changes}
        return Output(clock, min(change.earliest for change in changes), max(change.latest for change in changes))
