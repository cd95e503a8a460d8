package ionlines.setup.source.fpga;

import ionlines.config.Configuration;
import ionlines.device.DeviceSource;
import ionlines.device.fpga.FpgaSelftest;
import ionlines.device.fpga.FpgaSettings;
import ionlines.device.fpga.FpgaStream;
import ionlines.device.fpga.RegisterMap;
import ionlines.device.fpga.ShotAcquisition;
import ionlines.device.fpga.Step;
import ionlines.device.link.FtdiLink;
import ionlines.device.link.Link;
import ionlines.device.link.SerialLink;
import ionlines.device.link.UsbDevice;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.setup.keys.CombKeys;
import ionlines.setup.keys.Mode;
import ionlines.setup.keys.ShotKeys;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.source.Devices;
import ionlines.setup.source.Input;
import ionlines.setup.source.SourceType;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Turns the board's keys into settings and a source, without touching it. Problems go to the configuration. */
public final class FpgaPlanner {
    private static final double USB_BYTES_PER_S = 42e6;
    private static final int UART_BITS_PER_BYTE = 10;

    private final Configuration config;
    private final Devices devices;

    public FpgaPlanner(Configuration config) {
        this.config = config;
        devices = new Devices(config);
    }

    Input input() {
        boolean triggers = devices.hasTriggerPins() || config.get(FpgaKeys.TRIGGER) || takesBoardShots();
        return new Input("the FPGA", Optional.of(source()), triggers);
    }

    SourceType.Selftest selftest() {
        FpgaSettings settings = settings();
        checkFields(settings, "bypass", "pattern");
        return devices.selftest(list -> FpgaSelftest.run(settings, list));
    }

    /** Returns the settings for talking to the board, whether or not a stream could run with them. */
    public FpgaSettings settings() {
        Optional<Path> serial = config.find(FpgaKeys.SERIAL);
        boolean samplesOnUart = config.get(FpgaKeys.SAMPLES).equals("serial");
        if (samplesOnUart) {
            config.require(FpgaKeys.SERIAL, "for fpga.samples = serial");
        }
        RegisterMap map = registerMap();
        List<Step> startup = config.find(FpgaKeys.STARTUP).orElse(List.of());
        startup.forEach(step -> config.check(FpgaKeys.STARTUP, () -> step.check(map)));
        int decimation = config.get(FpgaKeys.DECIMATION).intValue();
        if (decimation == 2 || decimation == 3) {
            config.problem(FpgaKeys.DECIMATION, "the core decimates by 4 or more, or by 1");
        }
        Supplier<Link> usb = () -> new FtdiLink(new UsbDevice(config.get(FpgaKeys.USB)));
        return new FpgaSettings(
                serial.isPresent()
                        ? () -> new SerialLink(
                                serial.get(), config.get(FpgaKeys.BAUD).intValue())
                        : usb,
                serial.isPresent() && !samplesOnUart ? Optional.of(usb) : Optional.empty(),
                samplesOnUart,
                map,
                startup,
                config.get(FpgaKeys.CLOCK),
                devices.tuneHz(),
                decimation,
                Integer.numberOfTrailingZeros(Integer.parseInt(config.get(FpgaKeys.GAIN))) / 2,
                config.get(SourceKeys.CHANNEL).intValue(),
                List.of("off", "counter", "checkerboard", "full-scale").indexOf(config.get(FpgaKeys.PATTERN)),
                config.get(FpgaKeys.TRIGGER),
                config.find(FpgaKeys.FULL_SCALE).orElse(1.0),
                config.get(SourceKeys.TIMEOUT));
    }

    private RegisterMap registerMap() {
        try {
            return config.find(FpgaKeys.MAP).map(RegisterMap::read).orElseGet(RegisterMap::builtIn);
        } catch (InputException e) {
            config.problem(e);
            return RegisterMap.builtIn();
        }
    }

    /** Notes a problem unless the map can take the fields of the settings, and has the others that are named. */
    private void checkFields(FpgaSettings settings, String... needed) {
        Stream.concat(Stream.of("run", "tag"), Stream.of(needed))
                .forEach(name -> config.check(FpgaKeys.MAP, () -> settings.map().field(name)));
        settings.fields().forEach((name, value) -> {
            if (value != 0 && (settings.bypass() || settings.decimation() >= 4)) {
                config.check(
                        name.equals("channel") ? SourceKeys.CHANNEL : FpgaKeys.MAP,
                        () -> settings.map().field(name).checkWritable(value));
            }
        });
    }

    /** Returns the samples per shot, or zero for all that the board holds. */
    public int shotLength(FpgaSettings settings) {
        checkFields(settings, "shots", "shot.length", "shot.depth-log2", "trigger.fire");
        int length = config.find(ShotKeys.LENGTH).orElse(0L).intValue();
        if (length % 2 != 0) {
            config.problem(ShotKeys.LENGTH, "the core takes samples in pairs; make it even");
        }
        return length;
    }

    private SampleSource shots(FpgaSettings settings) {
        int length = shotLength(settings);
        boolean comb = Mode.of(config) == Mode.COMB;
        int channels = comb ? config.get(CombKeys.OFFSETS).size() : 1;
        StreamInfo info = DeviceSource.describe(
                settings.clockHz(),
                0,
                false,
                channels,
                settings.clockHz() / 2,
                0,
                Float.POSITIVE_INFINITY,
                settings.pattern() == 0 ? Set.of() : Set.of(Flag.SIMULATED));
        return devices.behindFrontEnd(
                info, () -> new ShotAcquisition(settings, length, comb ? 0 : settings.channel(), channels));
    }

    /** Tells whether the shots come from the board's memory, which is so for raw samples in the shot modes. */
    private boolean takesBoardShots() {
        return Mode.of(config) != Mode.SCHOTTKY && config.get(FpgaKeys.DECIMATION) == 1;
    }

    private SampleSource source() {
        FpgaSettings settings = settings();
        if (takesBoardShots()) {
            return shots(settings);
        }
        checkFields(settings);
        double rateHz = settings.sampleRateHz();
        if (config.find(SourceKeys.SAMPLE_RATE)
                .filter(hz -> Math.abs(hz / rateHz - 1) > 1e-9)
                .isPresent()) {
            config.problem(
                    SourceKeys.SAMPLE_RATE,
                    "the rate is fpga.clock over fpga.decimation; set those, and remove this key");
        }
        double linkBytesPerS =
                settings.samplesOnUart() ? (double) config.get(FpgaKeys.BAUD) / UART_BITS_PER_BYTE : USB_BYTES_PER_S;
        if (settings.byteRate() > linkBytesPerS) {
            config.problem(
                    FpgaKeys.DECIMATION,
                    "the samples take " + Words.number(settings.byteRate() / 1e6, 3) + " MB/s, and the link carries "
                            + Words.number(linkBytesPerS / 1e6, 3) + "; raise the decimation");
        }
        // A trap's signal lies near 0 Hz. Left there, it stays real, and its phases repeat from shot to shot.
        boolean inPhaseOnly = Mode.of(config) != Mode.SCHOTTKY
                && config.find(SourceKeys.CENTER).isEmpty();
        boolean complex = !settings.bypass() && !inPhaseOnly;
        double widthHz = inPhaseOnly ? rateHz / 2 : rateHz;
        double bandwidthHz = devices.bandwidthHz(
                settings.bypass() ? rateHz / 2 : FpgaSettings.CLEAN_FRACTION * widthHz,
                FpgaSettings.MAX_FRACTION * widthHz);
        if (complex) {
            config.require(SourceKeys.CENTER, "to tune the core's mixer");
            // A real signal has a mirror image beyond every multiple of half the clock.
            double offHz = Math.abs(Math.IEEEremainder(settings.tuneHz(), settings.clockHz() / 2));
            if (config.find(SourceKeys.CENTER).isPresent() && offHz < bandwidthHz / 2) {
                config.problem(
                        SourceKeys.CENTER,
                        "the span would hold mirror images, because the ADC sees it at "
                                + Words.number(settings.tuneHz())
                                + " Hz; move it away from the multiples of half of fpga.clock");
            }
        }
        StreamInfo info = DeviceSource.describe(
                rateHz,
                settings.actualTuneHz(),
                complex,
                1,
                bandwidthHz,
                FpgaStream.firstIndex(settings),
                (float) settings.fullScale(),
                settings.pattern() == 0 ? Set.of() : Set.of(Flag.SIMULATED));
        return devices.behindFrontEnd(info, () -> new FpgaStream(settings, inPhaseOnly));
    }
}
