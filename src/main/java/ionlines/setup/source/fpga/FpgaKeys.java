package ionlines.setup.source.fpga;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.device.fpga.Step;
import ionlines.device.link.UsbId;
import ionlines.setup.source.Devices;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** The keys of the FPGA board. */
final class FpgaKeys {
    static final KeyGroup GROUP = new KeyGroup("FPGA", Effect.GAP);

    private static final ValueType<List<Step>> STEPS = new ValueType<>(
            "steps with semicolons between: write FIELD VALUE, expect FIELD VALUE, wait TIME (ms or s, up to 10 s)",
            entry -> Arrays.stream(entry.value().split(";"))
                    .filter(step -> !step.isBlank())
                    .map(Step::parse)
                    .toList(),
            steps -> steps.stream().map(Step::toString).collect(Collectors.joining("; ")));

    static final Key<Path> SERIAL = GROUP.key(
            "fpga.serial", ValueType.path(), "", "The serial port for the registers. Unset: they go over USB.");
    static final Key<Long> BAUD = GROUP.key("fpga.baud", whole(300, 12_000_000), "3000000", "Its speed.");
    static final Key<UsbId> USB = GROUP.key("fpga.usb", Devices.USB, "0403:6014", "The FT232H or FT2232H.");
    static final Key<String> SAMPLES =
            GROUP.key("fpga.samples", choice(List.of("usb", "serial")), "usb", "The link for the samples.");
    static final Key<Path> MAP = GROUP.key("fpga.register-map", ValueType.path(), "", "Another board's register map.");
    static final Key<List<Step>> STARTUP = GROUP.key(
            "fpga.startup",
            STEPS,
            "",
            "Runs at every connection, before the stream starts. `expect` waits up to a second.");
    static final Key<Double> CLOCK = GROUP.key(
            "fpga.clock",
            quantity("Hz", 1e3, 4e9),
            "60 MHz",
            "The ADC's clock. A calibrated value may differ from the core's by 0.1%.");
    static final Key<Long> DECIMATION = GROUP.key(
            "fpga.decimation",
            whole(1, 2048),
            "8",
            "The core's decimation, from 4 up; or 1 for real samples without mixer and filter, which in the trap modes come as shots from the board's memory. With more than 1 and no `source.center-frequency`, the trap modes get real samples from 0 Hz up.");
    static final Key<String> GAIN = GROUP.key(
            "fpga.gain",
            choice(List.of("1", "4", "16", "64")),
            "1",
            "Digital gain before the samples are cut to 16 bits. Powers allow for it.");
    static final Key<Double> FULL_SCALE = GROUP.key(
            "fpga.full-scale", quantity("V", 1e-6, 1e4), "", "The ADC's peak input. Unset: powers are in full scale².");
    static final Key<Boolean> TRIGGER =
            GROUP.key("fpga.trigger", flag(), "false", "Whether an edge on the core's trigger pin counts.");
    static final Key<String> PATTERN = GROUP.key(
            "fpga.pattern",
            choice(List.of("off", "counter", "checkerboard", "full-scale")),
            "off",
            "A test pattern in place of the ADC; lists are then flagged `simulated`.");

    private FpgaKeys() {}
}
