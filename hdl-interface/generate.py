"""Makes the Verilog constants and the table of registers from registers.map. With --check, fails if they are stale."""

import re
import sys
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
PAGE = HERE.parent / "docs/protocol.md"


class Field(NamedTuple):
    name: str
    address: str
    bits: str
    access: str
    value: str
    meaning: str


def read_map() -> list[Field]:
    lines = (HERE / "registers.map").read_text().splitlines()
    return [Field(*line.split(None, 5)) for line in lines if line.strip() and not line.startswith("#")]


def verilog(fields: list[Field]) -> str:
    lines = ["// Generated from registers.map by generate.py. Do not edit."]
    for field in fields:
        name = "REG_" + re.sub(r"\W", "_", field.name).upper()
        high, low = map(int, field.bits.split(":"))
        lines.append(f"localparam {name}_ADDRESS = 8'h{int(field.address, 0):02X};")
        lines.append(f"localparam {name}_HIGH = {high}, {name}_LOW = {low};")
        if field.value != "-":
            lines.append(f"localparam {name}_VALUE = {high - low + 1}'h{int(field.value, 0):X};")
    return "\n".join(lines) + "\n"


def page(fields: list[Field]) -> str:
    """The registers are the last section of the page, and what stands before them is kept."""
    head = """## Registers

Generated from `hdl-interface/registers.map`. Registers have 32 bits. A `const` field must have its value, or the
program refuses the device; `rw` fields are read back after every write; writing an `act` field starts something.

| Field | Address | Bits | Access | Value at reset | Meaning |
|---|---|---|---|---|---|
"""
    rows = "".join("| " + " | ".join((f"`{field.name}`", *field[1:])) + " |\n" for field in fields)
    return PAGE.read_text().partition("## Registers\n")[0] + head + rows


def main() -> None:
    fields = read_map()
    for path, text in ((HERE / "rtl/registers.vh", verilog(fields)), (PAGE, page(fields))):
        if "--check" not in sys.argv:
            path.write_text(text)
        elif path.read_text() != text:
            sys.exit(f"{path} does not match registers.map; run: make -C hdl-interface generate")


if __name__ == "__main__":
    main()
