package ionlines.cli;

import ionlines.output.ListFormat;
import ionlines.station.Station;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs the station. */
@Command(
        name = "run",
        description = "Run the station until a signal, the source's end, or run.frames lists. SIGHUP reloads the file.")
final class RunCommand implements Callable<Integer> {
    private static final long STOP_WAIT_S = 20;

    private final Console console;

    @Parameters(paramLabel = "CONFIG", arity = "0..1", description = "The station's properties file.")
    @Nullable
    Path file;

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    RunCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        // Planning takes a moment, in which the signal would still end the process.
        CompletableFuture<Station> planned = new CompletableFuture<>();
        HangUp.handle(() -> planned.join().reload());
        Station station = settings.setup(file).station(console.in(), Main.Version.number());
        planned.complete(station);
        CompletableFuture<Integer> status = new CompletableFuture<>();
        Thread onSignal = new Thread(() -> stop(station, status), "stop");
        Runtime.getRuntime().addShutdownHook(onSignal);
        try {
            // Closed before the status is known, which lets the hook end the process: devices must be idle by then.
            try (station) {
                console.print(format.header());
                station.run(list -> console.print(format.text(list)));
            }
            status.complete(0);
        } catch (RuntimeException e) {
            if (removeHook(onSignal)) {
                throw e;
            }
            // The hook ends the process as soon as the status is known, which is before Main could say why.
            console.err().println("ionlines: " + Main.explain(e));
            return 1;
        } finally {
            status.complete(1);
            removeHook(onSignal);
        }
        return 0;
    }

    /** A signal is the normal way to end a station, so the status is the run's and not 128 plus the signal. */
    private static void stop(Station station, CompletableFuture<Integer> status) {
        station.stop();
        Runtime.getRuntime()
                .halt(status.completeOnTimeout(1, STOP_WAIT_S, TimeUnit.SECONDS).join());
    }

    /** Returns false if a signal has already started the hook. */
    private static boolean removeHook(Thread hook) {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
            return true;
        } catch (IllegalStateException alreadyRunning) {
            return false;
        }
    }
}
