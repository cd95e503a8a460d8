package ionlines.setup.source;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.config.ValueType;
import ionlines.device.Acquisition;
import ionlines.device.Checklist;
import ionlines.device.DeviceSource;
import ionlines.device.frontend.Adf4351;
import ionlines.device.frontend.Attenuator;
import ionlines.device.frontend.FrontEnd;
import ionlines.device.frontend.FrontEndSettings;
import ionlines.device.frontend.FrontEndSource;
import ionlines.device.frontend.Pi4jPins;
import ionlines.device.link.UsbId;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.setup.keys.SourceKeys;
import ionlines.text.Words;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What all devices share: the front end before them, their tuning and their span. Problems go to the configuration. */
public final class Devices {
    public static final ValueType<UsbId> USB =
            ValueType.parsed("vendor:product or vendor:product:serial", UsbId::parse);

    private final Configuration config;
    private final FrontEndSettings frontEnd;

    public Devices(Configuration config) {
        this.config = config;
        frontEnd = readFrontEnd();
    }

    private Optional<Integer> pin(Key<Long> key) {
        return config.find(key).map(Long::intValue);
    }

    private FrontEndSettings readFrontEnd() {
        double wantedHz = config.find(FrontEndKeys.LO).orElse(0.0);
        Optional<Adf4351> synthesiser = Optional.empty();
        if (config.get(FrontEndKeys.LO_TYPE).equals("adf4351")) {
            config.require(FrontEndKeys.LOCK_PIN, "because nothing else shows that an ADF4351 works");
            if (wantedHz >= Adf4351.MIN_HZ && wantedHz <= Adf4351.MAX_HZ) {
                int powerStep = (Integer.parseInt(config.get(FrontEndKeys.LO_POWER)) + 4) / 3;
                synthesiser = Optional.of(Adf4351.tune(config.get(FrontEndKeys.LO_REFERENCE), wantedHz, powerStep));
            } else {
                config.problem(FrontEndKeys.LO, "an ADF4351 needs a frequency from 34.375 to 4400 MHz");
            }
        }
        Optional<Attenuator> attenuator = Arrays.stream(Attenuator.values())
                .filter(part -> part.name().equalsIgnoreCase(config.get(FrontEndKeys.ATTENUATOR)))
                .findAny();
        if (attenuator.isPresent()) {
            config.require(FrontEndKeys.LATCH_PIN, "to make the attenuator take its setting");
            config.check(FrontEndKeys.ATTENUATION, () -> attenuator.get().check(config.get(FrontEndKeys.ATTENUATION)));
            if (synthesiser.isPresent()
                    && config.get(FrontEndKeys.ATTENUATOR_SELECT).equals(config.get(FrontEndKeys.LO_SELECT))) {
                config.problem(
                        FrontEndKeys.ATTENUATOR_SELECT,
                        "the oscillator would latch the attenuator's bits; choose another");
            }
        }
        Set<Long> used = new HashSet<>();
        for (Key<Long> key : List.of(
                FrontEndKeys.LOCK_PIN,
                FrontEndKeys.LATCH_PIN,
                FrontEndKeys.TRIGGER_IN,
                FrontEndKeys.TRIGGER_OUT,
                FrontEndKeys.RESET_IN,
                FrontEndKeys.RESET_OUT)) {
            config.find(key)
                    .filter(pin -> !used.add(pin))
                    .ifPresent(pin -> config.problem(key, "pin " + pin + " has another job; choose a free one"));
        }
        return new FrontEndSettings(
                () -> new Pi4jPins(config.get(FrontEndKeys.SPI_BUS).intValue()),
                synthesiser.map(Adf4351::outputHz).orElse(wantedHz),
                wantedHz == 0 || config.get(FrontEndKeys.SIDEBAND).equals("upper"),
                synthesiser,
                config.get(FrontEndKeys.LO_SELECT).intValue(),
                pin(FrontEndKeys.LOCK_PIN),
                config.get(FrontEndKeys.ATTENUATION),
                attenuator,
                config.get(FrontEndKeys.ATTENUATOR_SELECT).intValue(),
                pin(FrontEndKeys.LATCH_PIN),
                pin(FrontEndKeys.TRIGGER_IN),
                pin(FrontEndKeys.TRIGGER_OUT),
                config.get(FrontEndKeys.TRIGGER_PERIOD),
                pin(FrontEndKeys.RESET_IN),
                pin(FrontEndKeys.RESET_OUT));
    }

    /** Returns the frequency at the digitizer's input of the wanted centre, or zero if none is set. */
    public double tuneHz() {
        double tuneHz =
                config.find(SourceKeys.CENTER).map(frontEnd::intermediateHz).orElse(0.0);
        if (tuneHz < 0) {
            config.problem(SourceKeys.CENTER, "lies on the other side of the oscillator; check frontend.sideband");
        }
        return Math.abs(tuneHz);
    }

    public double bandwidthHz(double fallbackHz, double mostHz) {
        double hz = config.find(SourceKeys.BANDWIDTH).orElse(fallbackHz);
        if (hz > mostHz) {
            config.problem(
                    SourceKeys.BANDWIDTH,
                    "this device gives " + Words.number(mostHz) + " Hz at most; lower it, or raise the sample rate");
        }
        return Math.min(hz, mostHz);
    }

    /** Tells whether the front end's pins mark injections. */
    public boolean hasTriggerPins() {
        return config.find(FrontEndKeys.TRIGGER_IN).isPresent()
                || config.find(FrontEndKeys.TRIGGER_OUT).isPresent();
    }

    /** Returns a source that connects when it is read, and again whenever the device has gone. */
    public SampleSource behindFrontEnd(StreamInfo info, Supplier<Acquisition> connector) {
        boolean waits = config.get(SourceKeys.WAIT).orElse(SourceKeys.underService());
        return new FrontEndSource(
                new DeviceSource(info, connector, waits, System::nanoTime), frontEnd, System::nanoTime);
    }

    /** Returns the checks of the front end, followed by those of the digitizer. */
    public SourceType.Selftest selftest(Consumer<Checklist> digitizer) {
        return out -> {
            // First, because it may hold the digitizer in reset. A missing lock says nothing about the digitizer,
            // though.
            Checklist pins = new Checklist(out);
            FrontEnd.selftest(frontEnd, pins);
            Checklist list = new Checklist(out);
            digitizer.accept(list);
            return pins.passed() && list.passed();
        };
    }
}
