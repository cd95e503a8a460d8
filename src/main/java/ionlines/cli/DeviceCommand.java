package ionlines.cli;

import ionlines.device.DeviceException;
import ionlines.device.fpga.Board;
import ionlines.device.fpga.Field;
import ionlines.device.fpga.FpgaSettings;
import ionlines.device.fpga.RegisterMap;
import ionlines.device.fpga.ShotReader;
import ionlines.device.fpga.Step;
import ionlines.device.link.SerialLink;
import ionlines.device.link.UsbBus;
import ionlines.device.soapy.SoapyLibrary;
import ionlines.model.InputException;
import ionlines.setup.DevicePlanner;
import ionlines.setup.Setup;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The bring-up commands. */
@Command(name = "device", description = "Find, test and poke the hardware.")
final class DeviceCommand {
    private final Console console;

    DeviceCommand(Console console) {
        this.console = console;
    }

    private void println(String line) {
        console.print(line + "\n");
    }

    @Command(description = "List the supported USB devices, the serial ports and SoapySDR's receivers.")
    int list(
            @Option(names = "--network", description = "Also use SoapySDR's drivers that search the network.")
                    boolean network) {
        List<String> lines = Stream.of(UsbBus.list(), SerialLink.list(), SoapyLibrary.list(network))
                .flatMap(List::stream)
                .toList();
        lines.forEach(this::println);
        if (lines.isEmpty()) {
            console.err().println("No device found.");
        }
        return 0;
    }

    @Command(description = "Check lock, identity, registers, test pattern and throughput.")
    int selftest(
            @Mixin SettingsOptions settings,
            @Parameters(paramLabel = "CONFIG", arity = "0..1", description = "The station's properties file.") @Nullable
                    Path file) {
        Setup setup = file == null ? settings.setup() : settings.setup(file);
        return setup.plan(DevicePlanner::selftest).run(this::println) ? 0 : 1;
    }

    @Command(description = "Read fields of the FPGA's registers; all, if none is named.")
    int read(@Mixin SettingsOptions settings, @Parameters(paramLabel = "FIELD") @Nullable List<String> names) {
        FpgaSettings fpga = settings.setup().plan(DevicePlanner::board);
        List<Field> fields = names == null
                ? fpga.map().fields()
                : usersWords(() -> names.stream().map(fpga.map()::field).toList());
        try (Board board = new Board(fpga)) {
            fields.forEach(field -> show(board, field.name()));
        }
        return 0;
    }

    @Command(description = "Write fields of the FPGA's registers, and read them back.")
    int write(
            @Mixin SettingsOptions settings,
            @Parameters(paramLabel = "FIELD=VALUE", arity = "1..*") List<String> assignments) {
        FpgaSettings fpga = settings.setup().plan(DevicePlanner::board);
        // Nothing is written until all are known to be valid.
        List<Step> steps = assignments.stream()
                .map(assignment -> usersWords(() -> step(assignment, fpga.map())))
                .toList();
        try (Board board = new Board(fpga)) {
            for (Step step : steps) {
                board.registers().write(step.field(), step.value());
                show(board, step.field());
            }
        }
        return 0;
    }

    private static Step step(String assignment, RegisterMap map) {
        String[] halves = assignment.split("=", 2);
        if (halves.length < 2) {
            throw new InputException(Words.quoted(assignment) + " has no value; write field=value");
        }
        Step step = new Step(Step.Kind.WRITE, halves[0].strip(), RegisterMap.number(halves[1].strip()));
        step.check(map);
        return step;
    }

    private static <T> T usersWords(Supplier<T> reader) {
        try {
            return reader.get();
        } catch (IllegalArgumentException e) {
            throw new InputException(String.valueOf(e.getMessage()), e);
        }
    }

    private void show(Board board, String name) {
        long value = board.registers().read(name);
        println(String.format(Locale.ROOT, "%s = %d (0x%X)", name, value, value));
    }

    @Command(description = "Take one shot of all the FPGA's channels, as CSV.")
    int shot(@Mixin SettingsOptions settings) {
        DevicePlanner.Shot plan = settings.setup().plan(DevicePlanner::shot);
        FpgaSettings fpga = plan.board();
        try (ShotReader reader = new ShotReader(fpga, plan.length())) {
            if (!fpga.triggerEnabled()) {
                reader.fire();
            }
            long startNs = System.nanoTime();
            Optional<ShotReader.Shot> shot = reader.next();
            for (; shot.isEmpty(); shot = reader.next()) {
                if (!fpga.triggerEnabled() && (System.nanoTime() - startNs) * 1e-9 > 5 * fpga.timeoutS()) {
                    throw new DeviceException("no whole shot came; run ionlines device selftest");
                }
            }
            if (!shot.get().whole()) {
                throw new DeviceException("the shot lost frames on its way; run ionlines device selftest");
            }
            print(shot.get(), fpga.clockHz());
        }
        return 0;
    }

    private void print(ShotReader.Shot shot, double clockHz) {
        if (shot.clipped()) {
            LoggerFactory.getLogger(DeviceCommand.class).warn("The shot reaches the rails.");
        }
        float[][] channels = shot.channels();
        println("time_s"
                + IntStream.range(0, channels.length)
                        .mapToObj(c -> ",channel_" + c)
                        .collect(Collectors.joining()));
        for (int i = 0; i < channels[0].length; i++) {
            StringBuilder row = new StringBuilder(Words.number(i / clockHz));
            for (float[] channel : channels) {
                row.append(',').append(Words.number(channel[i], 7));
            }
            println(row.toString());
        }
    }
}
