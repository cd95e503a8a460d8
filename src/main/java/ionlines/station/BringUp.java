package ionlines.station;

import ionlines.config.Configuration;
import ionlines.device.Checklist;
import ionlines.device.DeviceException;
import ionlines.device.fpga.Board;
import ionlines.device.fpga.Field;
import ionlines.device.fpga.FpgaSelftest;
import ionlines.device.fpga.FpgaSettings;
import ionlines.device.fpga.RegisterMap;
import ionlines.device.fpga.ShotReader;
import ionlines.device.fpga.Step;
import ionlines.device.frontend.FrontEnd;
import ionlines.device.hackrf.HackRfSelftest;
import ionlines.device.hackrf.HackRfSettings;
import ionlines.device.link.SerialLink;
import ionlines.device.link.UsbBus;
import ionlines.model.InputException;
import ionlines.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** What the device commands do. Each gives its results as lines of text. */
public final class BringUp {
    private final Configuration config;
    private final Devices devices;

    BringUp(Configuration config) {
        this.config = config;
        devices = new Devices(config);
    }

    /** Describes the supported USB devices and the serial ports. */
    public static List<String> list() {
        return Stream.concat(UsbBus.list().stream(), SerialLink.list().stream()).toList();
    }

    /** Returns whether all checks passed. */
    public boolean selftest(Consumer<String> out) {
        Checklist list = new Checklist(out);
        Runnable digitizer;
        if (Sources.type(config).equals("hackrf")) {
            HackRfSettings settings = devices.hackRf();
            digitizer = () -> HackRfSelftest.run(settings, list);
        } else {
            FpgaSettings settings = fpga("fpga or hackrf");
            devices.checkFields(settings, "bypass", "pattern");
            digitizer = () -> FpgaSelftest.run(settings, list);
        }
        config.throwProblems();
        // First, because it may hold the digitizer in reset. A missing lock says nothing about the digitizer, though.
        Checklist pins = new Checklist(out);
        FrontEnd.selftest(devices.frontEnd(), pins);
        digitizer.run();
        return pins.passed() && list.passed();
    }

    private FpgaSettings fpga(String allowed) {
        if (!Sources.type(config).equals("fpga")) {
            config.problem(
                    Keys.SOURCE_TYPE, "must be " + allowed + " for this command; name the station's file with -c");
        }
        return devices.fpga();
    }

    /** Reads the named fields, or all. */
    public void read(List<String> names, Consumer<String> out) {
        FpgaSettings settings = fpga("fpga");
        config.throwProblems();
        List<Field> fields = names.isEmpty()
                ? settings.map().fields()
                : usersWords(() -> names.stream().map(settings.map()::field).toList());
        try (Board board = new Board(settings)) {
            fields.forEach(field -> out.accept(shown(board, field.name())));
        }
    }

    /** Makes assignments of the form field=value, once all of them are known to be valid. */
    public void write(List<String> assignments, Consumer<String> out) {
        FpgaSettings settings = fpga("fpga");
        config.throwProblems();
        List<Step> steps = new ArrayList<>();
        for (String assignment : assignments) {
            String[] halves = assignment.split("=", 2);
            if (halves.length < 2) {
                throw new InputException(Words.quoted(assignment) + " has no value; write field=value");
            }
            steps.add(usersWords(() -> {
                Step step = new Step(Step.Kind.WRITE, halves[0].strip(), RegisterMap.number(halves[1].strip()));
                step.check(settings.map());
                return step;
            }));
        }
        try (Board board = new Board(settings)) {
            for (Step step : steps) {
                board.registers().write(step.field(), step.value());
                out.accept(shown(board, step.field()));
            }
        }
    }

    private static <T> T usersWords(Supplier<T> reader) {
        try {
            return reader.get();
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }

    private static String shown(Board board, String name) {
        long value = board.registers().read(name);
        return String.format(Locale.ROOT, "%s = %d (0x%X)", name, value, value);
    }

    /** Takes one shot, as CSV: on the trigger pin if that is enabled, and otherwise at once. */
    public void shot(Consumer<String> out) {
        FpgaSettings settings = fpga("fpga");
        int length = devices.shotLength(settings);
        config.throwProblems();
        try (ShotReader reader = new ShotReader(settings, length)) {
            if (!settings.triggerEnabled()) {
                reader.fire();
            }
            long startNs = System.nanoTime();
            Optional<ShotReader.Shot> shot = reader.next();
            for (; shot.isEmpty(); shot = reader.next()) {
                if (!settings.triggerEnabled() && (System.nanoTime() - startNs) * 1e-9 > 5 * settings.timeoutS()) {
                    throw new DeviceException("no whole shot came; run ionlines device selftest");
                }
            }
            if (!shot.get().whole()) {
                throw new DeviceException("the shot lost frames on its way; run ionlines device selftest");
            }
            print(shot.get(), settings.clockHz(), out);
        }
    }

    private static void print(ShotReader.Shot shot, double clockHz, Consumer<String> out) {
        if (shot.clipped()) {
            LoggerFactory.getLogger(BringUp.class).warn("The shot reaches the rails.");
        }
        float[][] channels = shot.channels();
        out.accept("time_s"
                + IntStream.range(0, channels.length)
                        .mapToObj(c -> ",channel_" + c)
                        .collect(Collectors.joining()));
        for (int i = 0; i < channels[0].length; i++) {
            StringBuilder row = new StringBuilder(Words.number(i / clockHz));
            for (float[] channel : channels) {
                row.append(',').append(Words.number(channel[i], 7));
            }
            out.accept(row.toString());
        }
    }
}
