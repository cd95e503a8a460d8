"""Checks a routed design against the timing of the parts on its pins. Usage: pin_budget.py LAYOUT.asc PINS.pcf

It prints the slack of each rule in nanoseconds, at the worst of IceStorm's three corners, and fails if one is negative.
"""

import sys

from ice40_delays import CORNERS, Timing, read_cells, read_pins, read_table

Slacks = dict[str, float]

# These change slowly, or are synchronised inside, or are clocks.
UNTIMED = ("oscillator", "reset_request", "led_", "trigger", "spi_", "uart_", "sram_cs_n", "ft_clk", "adc_clk")
FT_OUTPUTS = ("ft_data", "ft_oe_n", "ft_rd_n", "ft_wr_n")
FT_INPUTS = ("ft_data", "ft_rxf_n", "ft_txe_n")
SRAM_OUTPUTS = ("sram_address", "sram_data", "sram_oe_n")


def ft232h(timing: Timing) -> Slacks:
    # FTDI's data sheet FT_000288, section 4.4
    period, setup, hold, earliest, latest = 1000 / 60, 7.5, 0.0, 0.0, 9.0
    # A lead of 15 cm, and the difference that 5 cm make.
    flight, skew = 0.8, 0.3
    outputs, inputs = timing.outputs(*FT_OUTPUTS), timing.inputs(*FT_INPUTS)
    assert outputs.clock == inputs.clock == "ft_clk"
    return {
        "FT232H outputs, set-up": period - setup - 2 * flight - outputs.latest,
        "FT232H outputs, hold": outputs.earliest - hold,
        "FT232H inputs, set-up": period - latest - skew - inputs.setup,
        "FT232H inputs, hold": earliest - skew - inputs.hold,
    }


def adc(timing: Timing) -> Slacks:
    # The AD9226's output delay
    period, earliest, latest = 1000 / 60, 3.5, 7.0
    # How much longer the way through an ADC's clock lead and data lead is than the FPGA's clock lead.
    least, most = -0.5, 3.0
    inputs = timing.inputs("adc_data")
    assert inputs.clock == "adc_clk"
    return {
        "ADC inputs, set-up": period - latest - most - inputs.setup,
        "ADC inputs, hold": earliest + least - inputs.hold,
    }


def sram(timing: Timing) -> Slacks:
    # The K6R4016V1D-10. Its address set-up, and its hold times after a write, are zero.
    period, access, pulse = 20.0, 10.0, 7.0
    # A track of 5 cm; and how much a half period may differ, mainly by the clock net's rise and fall.
    track, duty = 0.35, 0.5
    bus, write, inputs = timing.outputs(*SRAM_OUTPUTS), timing.outputs("sram_we_n"), timing.inputs("sram_data")
    assert bus.clock == write.clock == inputs.clock
    return {
        "SRAM read, set-up": period - bus.latest - 2 * track - access - inputs.setup,
        "SRAM read, hold": bus.earliest - inputs.hold,
        "SRAM write, set-up": write.earliest - bus.latest - track,
        "SRAM write, hold": period / 2 - duty + bus.earliest - write.latest - track,
        "SRAM write, pulse": period / 2 - duty - (write.latest - write.earliest) - pulse,
    }


PARTS = ((ft232h, FT_OUTPUTS + FT_INPUTS), (adc, ("adc_data",)), (sram, (*SRAM_OUTPUTS, "sram_we_n")))


def main() -> None:
    cells, table = read_cells(*sys.argv[1:]), read_table()
    slacks: Slacks = {}
    for corner in CORNERS:
        timing = Timing(cells, table, corner)
        assert timing.pins == set(read_pins(sys.argv[2]).values()), "the layout and the constraints differ in pins"
        forgotten = {pin for pin in timing.pins if not pin.startswith(UNTIMED)}
        for part, names in PARTS:
            if timing.named(names):
                forgotten -= set(timing.named(names))
                slacks |= {rule: min(slack, slacks.get(rule, slack)) for rule, slack in part(timing).items()}
        if forgotten:
            sys.exit(f"no rule covers {', '.join(sorted(forgotten))}; add one to {sys.argv[0]}")
    for rule, slack in slacks.items():
        print(f"{rule:24}{slack:6.2f} ns")
    missed = [f"{rule} by {-slack:.2f} ns" for rule, slack in slacks.items() if slack < 0]
    if missed:
        sys.exit(f"{sys.argv[1]} misses its pin timing: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
