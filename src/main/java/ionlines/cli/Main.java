package ionlines.cli;

import ionlines.device.DeviceException;
import ionlines.device.link.NativeCode;
import ionlines.model.InputException;
import ionlines.setup.KernelWarmer;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line. Exit status: 0 done, 2 bad usage, configuration or input, 1 anything else. */
@Command(
        name = "ionlines",
        description = "Finds the spectral lines of stored ions: samples in, line lists out.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class)
public final class Main {
    private static final List<String> COMMANDS = List.of(
            "run",
            "analyze",
            "stack",
            "check",
            "simulate",
            "inspect",
            "convert",
            "spectrum",
            "pulse",
            "identify",
            "masses",
            "optics",
            "lifetime",
            "device",
            "snapshot",
            "journal");

    @Option(names = "--verbose", scope = ScopeType.INHERIT, description = "Show stack traces.")
    boolean verbose;

    private Main() {}

    /** Reads the version from the jar's manifest. */
    static final class Version implements CommandLine.IVersionProvider {
        static String number() {
            return Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)");
        }

        @Override
        public String[] getVersion() {
            return new String[] {"ionlines " + number()};
        }
    }

    public static void main(String[] args) {
        NativeCode.locate();
        LogPriorities.install();
        // A station needs the kernels at its first sample, and cannot wait for its file to say so.
        if (args.length > 0 && args[0].equals("run")) {
            KernelWarmer.start();
            // The file has not been read yet, so there is nothing to reload.
            HangUp.handle(() -> {});
        }
        Console console = new Console(
                new FileInputStream(FileDescriptor.in),
                new FileOutputStream(FileDescriptor.out),
                System.err,
                errorIsTerminal());
        System.exit(execute(console, args));
    }

    /** {@link System#console} asks about the other two streams, and lists are often piped while progress is watched. */
    private static boolean errorIsTerminal() {
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException notLinux) {
            return false;
        }
    }

    static int execute(Console console, String... args) {
        Main main = new Main();
        CommandLine commands = new CommandLine(main);
        // Reading a command's annotations is slow, so the others are left out when one is named.
        List<String> names = args.length > 0 && COMMANDS.contains(args[0]) ? List.of(args[0]) : COMMANDS;
        names.forEach(name -> commands.addSubcommand(command(name, console)));
        commands.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOut(new PrintWriter(console.out(), true, StandardCharsets.UTF_8))
                .setErr(new PrintWriter(console.err(), true, StandardCharsets.UTF_8))
                .setExecutionExceptionHandler((failure, command, parsed) -> main.report(failure, console.err()));
        try {
            return commands.execute(args);
        } catch (OutOfMemoryError e) {
            return main.report(e, console.err());
        }
    }

    private static Object command(String name, Console console) {
        return switch (name) {
            case "run" -> new RunCommand(console);
            case "analyze" -> new AnalyzeCommand(console);
            case "stack" -> new StackCommand(console);
            case "check" -> new CheckCommand(console);
            case "simulate" -> new SimulateCommand();
            case "inspect" -> new InspectCommand(console);
            case "convert" -> new ConvertCommand();
            case "spectrum" -> new SpectrumCommand(console);
            case "pulse" -> new PulseCommand(console);
            case "identify" -> new IdentifyCommand(console);
            case "masses" -> new MassesCommand(console);
            case "optics" -> new OpticsCommand(console);
            case "lifetime" -> new LifetimeCommand(console);
            case "device" -> new DeviceCommand(console);
            case "snapshot" -> new SnapshotCommand(console);
            default -> JournalCommand.create(console);
        };
    }

    static String explain(Throwable failure) {
        Throwable memory = failure instanceof OutOfMemoryError ? failure : failure.getCause();
        if (memory instanceof OutOfMemoryError) {
            return shortage(String.valueOf(memory.getMessage()));
        }
        return failure instanceof InputException
                        || failure instanceof DeviceException
                        || failure instanceof UncheckedIOException
                ? String.valueOf(failure.getMessage())
                : "internal error: " + failure + "; run again with --verbose, and report it";
    }

    /** Java throws the same error for threads and for several kinds of memory, which have different remedies. */
    private static String shortage(String message) {
        if (message.contains("native thread")) {
            return "out of threads; lower analysis.helpers, or raise the limit of tasks (ulimit -u, TasksMax)";
        }
        if (message.contains("heap") || message.contains("GC overhead") || message.contains("array size")) {
            return "out of memory on Java's heap; lower spectrum.length or spectrum.averages, or raise -Xmx in JAVA_OPTS";
        }
        return "out of memory outside Java's heap (" + message + "); check JAVA_OPTS and the machine's free memory";
    }

    private int report(Throwable failure, PrintStream err) {
        explain(failure).lines().forEach(line -> err.println("ionlines: " + line));
        if (verbose) {
            failure.printStackTrace(err);
        }
        return failure instanceof InputException ? 2 : 1;
    }
}
