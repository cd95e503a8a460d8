package ionlines.station;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.device.Acquisition;
import ionlines.device.DeviceSource;
import ionlines.device.fpga.FpgaSettings;
import ionlines.device.fpga.FpgaStream;
import ionlines.device.fpga.RegisterMap;
import ionlines.device.fpga.ShotAcquisition;
import ionlines.device.fpga.Step;
import ionlines.device.frontend.Adf4351;
import ionlines.device.frontend.Attenuator;
import ionlines.device.frontend.FrontEndSettings;
import ionlines.device.frontend.FrontEndSource;
import ionlines.device.frontend.Pi4jPins;
import ionlines.device.hackrf.HackRfSettings;
import ionlines.device.hackrf.HackRfStream;
import ionlines.device.link.FtdiLink;
import ionlines.device.link.Link;
import ionlines.device.link.SerialLink;
import ionlines.device.link.UsbDevice;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Turns the hardware's keys into settings and sources, without touching a device. Problems go to the configuration. */
final class Devices {
    private static final double HACKRF_RATE_HZ = 10e6;
    private static final double USB_BYTES_PER_S = 42e6;
    private static final int UART_BITS_PER_BYTE = 10;

    private final Configuration config;
    private final FrontEndSettings frontEnd;

    Devices(Configuration config) {
        this.config = config;
        frontEnd = readFrontEnd();
    }

    FrontEndSettings frontEnd() {
        return frontEnd;
    }

    /** Runs a check that throws IllegalArgumentException, and notes that as a problem of the key. */
    private void check(Key<?> key, Runnable check) {
        try {
            check.run();
        } catch (IllegalArgumentException e) {
            config.problem(key, String.valueOf(e.getMessage()));
        }
    }

    private Optional<Integer> pin(Key<Long> key) {
        return config.find(key).map(Long::intValue);
    }

    private FrontEndSettings readFrontEnd() {
        double wantedHz = config.find(DeviceKeys.LO).orElse(0.0);
        Optional<Adf4351> synthesiser = Optional.empty();
        if (config.get(DeviceKeys.LO_TYPE).equals("adf4351")) {
            config.require(DeviceKeys.LOCK_PIN, "because nothing else shows that an ADF4351 works");
            if (wantedHz >= Adf4351.MIN_HZ && wantedHz <= Adf4351.MAX_HZ) {
                int powerStep = (Integer.parseInt(config.get(DeviceKeys.LO_POWER)) + 4) / 3;
                synthesiser = Optional.of(Adf4351.tune(config.get(DeviceKeys.LO_REFERENCE), wantedHz, powerStep));
            } else {
                config.problem(DeviceKeys.LO, "an ADF4351 needs a frequency from 34.375 to 4400 MHz");
            }
        }
        Optional<Attenuator> attenuator = Arrays.stream(Attenuator.values())
                .filter(part -> part.name().equalsIgnoreCase(config.get(DeviceKeys.ATTENUATOR)))
                .findAny();
        if (attenuator.isPresent()) {
            config.require(DeviceKeys.LATCH_PIN, "to make the attenuator take its setting");
            check(DeviceKeys.ATTENUATION, () -> attenuator.get().check(config.get(DeviceKeys.ATTENUATION)));
            if (synthesiser.isPresent()
                    && config.get(DeviceKeys.ATTENUATOR_SELECT).equals(config.get(DeviceKeys.LO_SELECT))) {
                config.problem(
                        DeviceKeys.ATTENUATOR_SELECT,
                        "the oscillator would latch the attenuator's bits; choose another");
            }
        }
        Set<Long> used = new HashSet<>();
        for (Key<Long> key : List.of(
                DeviceKeys.LOCK_PIN,
                DeviceKeys.LATCH_PIN,
                DeviceKeys.TRIGGER_IN,
                DeviceKeys.TRIGGER_OUT,
                DeviceKeys.RESET_IN,
                DeviceKeys.RESET_OUT)) {
            config.find(key)
                    .filter(pin -> !used.add(pin))
                    .ifPresent(pin -> config.problem(key, "pin " + pin + " has another job; choose a free one"));
        }
        return new FrontEndSettings(
                () -> new Pi4jPins(config.get(DeviceKeys.SPI_BUS).intValue()),
                synthesiser.map(Adf4351::outputHz).orElse(wantedHz),
                wantedHz == 0 || config.get(DeviceKeys.SIDEBAND).equals("upper"),
                synthesiser,
                config.get(DeviceKeys.LO_SELECT).intValue(),
                pin(DeviceKeys.LOCK_PIN),
                config.get(DeviceKeys.ATTENUATION),
                attenuator,
                config.get(DeviceKeys.ATTENUATOR_SELECT).intValue(),
                pin(DeviceKeys.LATCH_PIN),
                pin(DeviceKeys.TRIGGER_IN),
                pin(DeviceKeys.TRIGGER_OUT),
                config.get(DeviceKeys.TRIGGER_PERIOD),
                pin(DeviceKeys.RESET_IN),
                pin(DeviceKeys.RESET_OUT));
    }

    /** Returns the frequency at the digitizer's input of the wanted centre, or zero if none is set. */
    private double tuneHz() {
        double tuneHz = config.find(Keys.CENTER).map(frontEnd::intermediateHz).orElse(0.0);
        if (tuneHz < 0) {
            config.problem(Keys.CENTER, "lies on the other side of the oscillator; check frontend.sideband");
        }
        return Math.abs(tuneHz);
    }

    /** Returns the settings for talking to the board, whether or not a stream could run with them. */
    FpgaSettings fpga() {
        Optional<Path> serial = config.find(DeviceKeys.SERIAL);
        boolean samplesOnUart = config.get(DeviceKeys.SAMPLES).equals("serial");
        if (samplesOnUart) {
            config.require(DeviceKeys.SERIAL, "for fpga.samples = serial");
        }
        RegisterMap map = registerMap();
        List<Step> startup = config.find(DeviceKeys.STARTUP).orElse(List.of());
        startup.forEach(step -> check(DeviceKeys.STARTUP, () -> step.check(map)));
        int decimation = config.get(DeviceKeys.DECIMATION).intValue();
        if (decimation == 2 || decimation == 3) {
            config.problem(DeviceKeys.DECIMATION, "the core decimates by 4 or more, or by 1");
        }
        Supplier<Link> usb = () -> new FtdiLink(new UsbDevice(config.get(DeviceKeys.FPGA_USB)));
        return new FpgaSettings(
                serial.isPresent()
                        ? () -> new SerialLink(
                                serial.get(), config.get(DeviceKeys.BAUD).intValue())
                        : usb,
                serial.isPresent() && !samplesOnUart ? Optional.of(usb) : Optional.empty(),
                samplesOnUart,
                map,
                startup,
                config.get(DeviceKeys.CLOCK),
                tuneHz(),
                decimation,
                Integer.numberOfTrailingZeros(Integer.parseInt(config.get(DeviceKeys.GAIN))) / 2,
                config.get(Keys.CHANNEL).intValue(),
                List.of("off", "counter", "checkerboard", "full-scale").indexOf(config.get(DeviceKeys.PATTERN)),
                config.get(DeviceKeys.FPGA_TRIGGER),
                config.find(DeviceKeys.FULL_SCALE).orElse(1.0),
                config.get(DeviceKeys.TIMEOUT));
    }

    private RegisterMap registerMap() {
        try {
            return config.find(DeviceKeys.MAP).map(RegisterMap::read).orElseGet(RegisterMap::builtIn);
        } catch (InputException e) {
            config.problem(e);
            return RegisterMap.builtIn();
        }
    }

    /** Notes a problem unless the map can take the fields of the settings, and has the others that are named. */
    void checkFields(FpgaSettings settings, String... needed) {
        Stream.concat(Stream.of("run", "tag"), Stream.of(needed))
                .forEach(name -> check(DeviceKeys.MAP, () -> settings.map().field(name)));
        settings.fields().forEach((name, value) -> {
            if (value != 0 && (settings.bypass() || settings.decimation() >= 4)) {
                check(
                        name.equals("channel") ? Keys.CHANNEL : DeviceKeys.MAP,
                        () -> settings.map().field(name).checkWritable(value));
            }
        });
    }

    /** Returns the samples per shot, or zero for all that the board holds. */
    int shotLength(FpgaSettings settings) {
        checkFields(settings, "shots", "shot.length", "shot.depth-log2", "trigger.fire");
        int length = config.find(Keys.SHOT_LENGTH).orElse(0L).intValue();
        if (length % 2 != 0) {
            config.problem(Keys.SHOT_LENGTH, "the core takes samples in pairs; make it even");
        }
        return length;
    }

    private SampleSource fpgaShots(FpgaSettings settings) {
        int length = shotLength(settings);
        boolean comb = Mode.of(config) == Mode.COMB;
        int channels = comb ? config.get(TrapKeys.OFFSETS).size() : 1;
        StreamInfo info = DeviceSource.describe(
                settings.clockHz(),
                0,
                false,
                channels,
                settings.clockHz() / 2,
                0,
                Float.POSITIVE_INFINITY,
                settings.pattern() == 0 ? Set.of() : Set.of(Flag.SIMULATED));
        return behindFrontEnd(
                info, () -> new ShotAcquisition(settings, length, comb ? 0 : settings.channel(), channels));
    }

    /** Tells whether the shots come from the board's memory, which is so for raw samples in the shot modes. */
    static boolean takesBoardShots(Configuration config) {
        return Sources.type(config).equals("fpga")
                && Mode.of(config) != Mode.SCHOTTKY
                && config.get(DeviceKeys.DECIMATION) == 1;
    }

    SampleSource fpgaSource() {
        FpgaSettings settings = fpga();
        if (takesBoardShots(config)) {
            return fpgaShots(settings);
        }
        checkFields(settings);
        double rateHz = settings.sampleRateHz();
        if (config.find(Keys.SAMPLE_RATE)
                .filter(hz -> Math.abs(hz / rateHz - 1) > 1e-9)
                .isPresent()) {
            config.problem(
                    Keys.SAMPLE_RATE, "the rate is fpga.clock over fpga.decimation; set those, and remove this key");
        }
        double linkBytesPerS =
                settings.samplesOnUart() ? (double) config.get(DeviceKeys.BAUD) / UART_BITS_PER_BYTE : USB_BYTES_PER_S;
        if (settings.byteRate() > linkBytesPerS) {
            config.problem(
                    DeviceKeys.DECIMATION,
                    "the samples take " + Words.number(settings.byteRate() / 1e6, 3) + " MB/s, and the link carries "
                            + Words.number(linkBytesPerS / 1e6, 3) + "; raise the decimation");
        }
        double bandwidthHz = bandwidthHz(
                settings.bypass() ? rateHz / 2 : FpgaSettings.CLEAN_FRACTION * rateHz,
                FpgaSettings.MAX_FRACTION * rateHz);
        if (!settings.bypass()) {
            config.require(Keys.CENTER, "to tune the core's mixer");
            // A real signal has a mirror image beyond every multiple of half the clock.
            double offHz = Math.abs(Math.IEEEremainder(settings.tuneHz(), settings.clockHz() / 2));
            if (config.find(Keys.CENTER).isPresent() && offHz < bandwidthHz / 2) {
                config.problem(
                        Keys.CENTER,
                        "the span would hold mirror images, because the ADC sees it at "
                                + Words.number(settings.tuneHz())
                                + " Hz; move it away from the multiples of half of fpga.clock");
            }
        }
        StreamInfo info = DeviceSource.describe(
                rateHz,
                settings.actualTuneHz(),
                !settings.bypass(),
                1,
                bandwidthHz,
                FpgaStream.firstIndex(settings),
                (float) settings.fullScale(),
                settings.pattern() == 0 ? Set.of() : Set.of(Flag.SIMULATED));
        return behindFrontEnd(info, () -> new FpgaStream(settings));
    }

    private double bandwidthHz(double fallbackHz, double mostHz) {
        double hz = config.find(Keys.BANDWIDTH).orElse(fallbackHz);
        if (hz > mostHz) {
            config.problem(
                    Keys.BANDWIDTH,
                    "this device gives " + Words.number(mostHz) + " Hz at most; lower it, or raise the sample rate");
        }
        return Math.min(hz, mostHz);
    }

    HackRfSettings hackRf() {
        config.require(Keys.CENTER, "to tune the radio");
        double rateHz = config.find(Keys.SAMPLE_RATE).orElse(HACKRF_RATE_HZ);
        if (rateHz < 2e6 || rateHz > 20e6 || rateHz != Math.rint(rateHz)) {
            config.problem(Keys.SAMPLE_RATE, "a HackRF takes 2 to 20 MS/s, in whole hertz");
            rateHz = HACKRF_RATE_HZ;
        }
        HackRfSettings settings = new HackRfSettings(
                () -> new UsbDevice(config.get(DeviceKeys.HACKRF_USB)),
                (long) rateHz,
                tuneHz(),
                stepped(DeviceKeys.LNA, 8),
                stepped(DeviceKeys.VGA, 2),
                config.get(DeviceKeys.AMPLIFIER),
                config.get(DeviceKeys.EXTERNAL_CLOCK),
                config.get(DeviceKeys.HACKRF_TRIGGER),
                config.get(DeviceKeys.TIMEOUT));
        if (config.find(Keys.CENTER).isPresent() && (settings.tunedHz() < 1e6 || settings.tunedHz() > 6e9)) {
            config.problem(
                    Keys.CENTER, "the radio would be tuned to " + settings.tunedHz() + " Hz; it covers 1 MHz to 6 GHz");
        }
        return settings;
    }

    private int stepped(Key<Double> key, int stepDb) {
        if (config.get(key) % stepDb != 0) {
            config.problem(key, "must be a multiple of " + stepDb + " dB");
        }
        return config.get(key).intValue();
    }

    SampleSource hackRfSource() {
        HackRfSettings settings = hackRf();
        StreamInfo info = DeviceSource.describe(
                (double) settings.sampleRateHz(),
                settings.actualCenterHz(),
                true,
                1,
                bandwidthHz(settings.bandwidthHz(), settings.bandwidthHz()),
                0,
                1,
                Set.of());
        return behindFrontEnd(info, () -> new HackRfStream(settings));
    }

    private SampleSource behindFrontEnd(StreamInfo info, Supplier<Acquisition> connector) {
        return new FrontEndSource(new DeviceSource(info, connector, System::nanoTime), frontEnd, System::nanoTime);
    }
}
