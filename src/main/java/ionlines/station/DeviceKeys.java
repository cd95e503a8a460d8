package ionlines.station;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Key;
import ionlines.config.ValueType;
import ionlines.device.fpga.Step;
import ionlines.device.frontend.Adf4351;
import ionlines.device.link.UsbId;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** The settings of the hardware. */
final class DeviceKeys {
    private static final KeyList DECLARED = new KeyList();
    private static final ValueType<Long> PIN = whole(0, 57);
    private static final ValueType<UsbId> USB =
            ValueType.parsed("vendor:product or vendor:product:serial", UsbId::parse);
    private static final ValueType<List<Step>> STEPS = new ValueType<>(
            "steps with semicolons between: write FIELD VALUE, expect FIELD VALUE, wait TIME (ms or s, up to 10 s)",
            entry -> Arrays.stream(entry.value().split(";"))
                    .filter(step -> !step.isBlank())
                    .map(Step::parse)
                    .toList(),
            steps -> steps.stream().map(Step::toString).collect(Collectors.joining("; ")));

    static final Key<Double> TIMEOUT = DECLARED.key(
            "source.timeout",
            quantity("s", 0.1, 3600),
            "2 s",
            "How long a device may be silent before it is reconnected.");

    static final Key<Path> SERIAL = DECLARED.key(
            "fpga.serial", ValueType.path(), "", "The serial port for the registers. Unset: they go over USB.");
    static final Key<Long> BAUD = DECLARED.key("fpga.baud", whole(300, 12_000_000), "3000000", "Its speed.");
    static final Key<UsbId> FPGA_USB = DECLARED.key("fpga.usb", USB, "0403:6014", "The FT232H or FT2232H.");
    static final Key<String> SAMPLES =
            DECLARED.key("fpga.samples", choice(List.of("usb", "serial")), "usb", "The link for the samples.");
    static final Key<Path> MAP =
            DECLARED.key("fpga.register-map", ValueType.path(), "", "Another board's register map.");
    static final Key<List<Step>> STARTUP = DECLARED.key(
            "fpga.startup",
            STEPS,
            "",
            "Runs at every connection, before the stream starts. `expect` waits up to a second.");
    static final Key<Double> CLOCK = DECLARED.key(
            "fpga.clock",
            quantity("Hz", 1e3, 4e9),
            "60 MHz",
            "The ADC's clock. A calibrated value may differ from the core's by 0.1%.");
    static final Key<Long> DECIMATION = DECLARED.key(
            "fpga.decimation",
            whole(1, 2048),
            "8",
            "The core's decimation, from 4 up; or 1 for real samples without mixer and filter, which in the trap modes come as shots from the board's memory.");
    static final Key<String> GAIN = DECLARED.key(
            "fpga.gain",
            choice(List.of("1", "4", "16", "64")),
            "1",
            "Digital gain before the samples are cut to 16 bits. Powers allow for it.");
    static final Key<Double> FULL_SCALE = DECLARED.key(
            "fpga.full-scale", quantity("V", 1e-6, 1e4), "", "The ADC's peak input. Unset: powers are in full scale².");
    static final Key<Boolean> FPGA_TRIGGER =
            DECLARED.key("fpga.trigger", flag(), "false", "Whether an edge on the core's trigger pin counts.");
    static final Key<String> PATTERN = DECLARED.key(
            "fpga.pattern",
            choice(List.of("off", "counter", "checkerboard", "full-scale")),
            "off",
            "A test pattern in place of the ADC; lists are then flagged `simulated`.");

    static final Key<UsbId> HACKRF_USB = DECLARED.key("hackrf.usb", USB, "1d50:6089", "The radio.");
    static final Key<Double> LNA = DECLARED.key(
            "hackrf.lna-gain",
            quantity("dB", 0, 40),
            "16 dB",
            "In steps of 8 dB. Powers are in full scale², after all gains.");
    static final Key<Double> VGA = DECLARED.key("hackrf.vga-gain", quantity("dB", 0, 62), "20 dB", "In steps of 2 dB.");
    static final Key<Boolean> AMPLIFIER =
            DECLARED.key("hackrf.amplifier", flag(), "false", "The input amplifier, of about 11 dB.");
    static final Key<Boolean> EXTERNAL_CLOCK = DECLARED.key(
            "hackrf.external-clock", flag(), "false", "Whether to flag lists `unlocked` while no clock is at CLKIN.");
    static final Key<Boolean> HACKRF_TRIGGER = DECLARED.key(
            "hackrf.trigger",
            flag(),
            "false",
            "Whether the stream waits for an edge at the radio's trigger pin. Later edges do nothing.");

    static final Key<Double> LO = DECLARED.key(
            "frontend.lo.frequency",
            quantity("Hz", 1, 1e12),
            "",
            "The mixer's local oscillator. Unset: there is no mixer.");
    static final Key<String> LO_TYPE = DECLARED.key(
            "frontend.lo.type",
            choice(List.of("fixed", "adf4351")),
            "fixed",
            "An ADF4351 is programmed, and its actual frequency is used.");
    static final Key<Double> LO_REFERENCE = DECLARED.key(
            "frontend.lo.reference",
            quantity("Hz", Adf4351.MIN_REFERENCE_HZ, Adf4351.MAX_REFERENCE_HZ),
            "25 MHz",
            "The ADF4351's reference clock.");
    static final Key<String> LO_POWER =
            DECLARED.key("frontend.lo.power-dbm", choice(List.of("-4", "-1", "2", "5")), "5", "Its output power.");
    static final Key<Long> LO_SELECT =
            DECLARED.key("frontend.lo.chip-select", whole(0, 2), "0", "The chip select that is wired to its LE.");
    static final Key<Long> LOCK_PIN = DECLARED.key(
            "frontend.lo.lock-pin",
            PIN,
            "",
            "The input that is high while the oscillator is locked. Pins are BCM numbers.");
    static final Key<String> SIDEBAND = DECLARED.key(
            "frontend.sideband",
            choice(List.of("upper", "lower")),
            "upper",
            "On which side of the oscillator the signal lies.");
    static final Key<Double> ATTENUATION = DECLARED.key(
            "frontend.attenuation", quantity("dB", 0, 120), "0 dB", "Powers are given as they were before it.");
    static final Key<String> ATTENUATOR = DECLARED.key(
            "frontend.attenuator.type",
            choice(List.of("fixed", "pe4302", "pe43711")),
            "fixed",
            "The part that is set to the attenuation.");
    static final Key<Long> ATTENUATOR_SELECT = DECLARED.key(
            "frontend.attenuator.chip-select",
            whole(0, 2),
            "1",
            "A chip select that is wired to nothing, for clocking its bits.");
    static final Key<Long> LATCH_PIN = DECLARED.key("frontend.attenuator.latch-pin", PIN, "", "The output to its LE.");
    static final Key<Long> SPI_BUS = DECLARED.key("frontend.spi-bus", whole(0, 6), "0", "The bus of both parts.");
    static final Key<Long> TRIGGER_IN =
            DECLARED.key("frontend.trigger.input-pin", PIN, "", "A rising edge here is an injection.");
    static final Key<Long> TRIGGER_OUT = DECLARED.key(
            "frontend.trigger.output-pin", PIN, "", "The station asks for injections by a short pulse here.");
    static final Key<Double> TRIGGER_PERIOD =
            DECLARED.key("frontend.trigger.period", quantity("s", 0.05, 1e6), "10 s", "The time between those pulses.");
    static final Key<Long> RESET_IN = DECLARED.key(
            "frontend.reset.input-pin",
            PIN,
            "",
            "A rising edge here ends an injection: it starts a new frame, with no time since the trigger.");
    static final Key<Long> RESET_OUT = DECLARED.key(
            "frontend.reset.output-pin", PIN, "", "Goes high for 10 ms at the start, to reset the digitizer.");

    private DeviceKeys() {}

    static List<Key<?>> all() {
        return DECLARED.all();
    }
}
