package ionlines.setup.source;

import static ionlines.config.ValueType.choice;
import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.device.frontend.Adf4351;
import java.util.List;

/** The keys of the analogue front end, which may stand before any device. */
public final class FrontEndKeys {
    public static final KeyGroup GROUP = new KeyGroup("Front end", Effect.RESTART);

    private static final ValueType<Long> PIN = whole(0, 57);

    static final Key<Double> LO = GROUP.key(
            "frontend.lo.frequency",
            quantity("Hz", 1, 1e12),
            "",
            "The mixer's local oscillator. Unset: there is no mixer.",
            Effect.GAP);
    static final Key<String> LO_TYPE = GROUP.key(
            "frontend.lo.type",
            choice(List.of("fixed", "adf4351")),
            "fixed",
            "An ADF4351 is programmed, and its actual frequency is used.");
    static final Key<Double> LO_REFERENCE = GROUP.key(
            "frontend.lo.reference",
            quantity("Hz", Adf4351.MIN_REFERENCE_HZ, Adf4351.MAX_REFERENCE_HZ),
            "25 MHz",
            "The ADF4351's reference clock.",
            Effect.GAP);
    static final Key<String> LO_POWER = GROUP.key(
            "frontend.lo.power-dbm", choice(List.of("-4", "-1", "2", "5")), "5", "Its output power.", Effect.GAP);
    static final Key<Long> LO_SELECT =
            GROUP.key("frontend.lo.chip-select", whole(0, 2), "0", "The chip select that is wired to its LE.");
    static final Key<Long> LOCK_PIN = GROUP.key(
            "frontend.lo.lock-pin",
            PIN,
            "",
            "The input that is high while the oscillator is locked. Pins are BCM numbers.");
    static final Key<String> SIDEBAND = GROUP.key(
            "frontend.sideband",
            choice(List.of("upper", "lower")),
            "upper",
            "On which side of the oscillator the signal lies.",
            Effect.GAP);
    static final Key<Double> ATTENUATION = GROUP.key(
            "frontend.attenuation",
            quantity("dB", 0, 120),
            "0 dB",
            "Powers are given as they were before it.",
            Effect.GAP);
    static final Key<String> ATTENUATOR = GROUP.key(
            "frontend.attenuator.type",
            choice(List.of("fixed", "pe4302", "pe43711")),
            "fixed",
            "The part that is set to the attenuation.");
    static final Key<Long> ATTENUATOR_SELECT = GROUP.key(
            "frontend.attenuator.chip-select",
            whole(0, 2),
            "1",
            "A chip select that is wired to nothing, for clocking its bits.");
    static final Key<Long> LATCH_PIN = GROUP.key("frontend.attenuator.latch-pin", PIN, "", "The output to its LE.");
    static final Key<Long> SPI_BUS = GROUP.key("frontend.spi-bus", whole(0, 6), "0", "The bus of both parts.");
    static final Key<Long> TRIGGER_IN =
            GROUP.key("frontend.trigger.input-pin", PIN, "", "A rising edge here is an injection.");
    static final Key<Long> TRIGGER_OUT =
            GROUP.key("frontend.trigger.output-pin", PIN, "", "The station asks for injections by a short pulse here.");
    static final Key<Double> TRIGGER_PERIOD = GROUP.key(
            "frontend.trigger.period", quantity("s", 0.05, 1e6), "10 s", "The time between those pulses.", Effect.GAP);
    static final Key<Long> RESET_IN = GROUP.key(
            "frontend.reset.input-pin",
            PIN,
            "",
            "A rising edge here ends an injection: it starts a new frame, with no time since the trigger.");
    static final Key<Long> RESET_OUT = GROUP.key(
            "frontend.reset.output-pin", PIN, "", "Goes high for 10 ms at the start, to reset the digitizer.");

    private FrontEndKeys() {}
}
