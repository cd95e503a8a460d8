package ionlines.station;

import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.setup.Setup;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** The small simulated station in this process, with a file that a test may edit. */
final class RunningStation implements AutoCloseable {
    final Path file;
    final List<LineList> lists = new ArrayList<>();

    private final List<String> lines = new ArrayList<>();
    private final BlockingQueue<LineList> printed = new LinkedBlockingQueue<>();
    private final Station station;
    private final CompletableFuture<Void> ended;

    /** Takes settings for the file, or with -s before them for the command line. */
    RunningStation(Path folder, InputStream stdin, String... settings) throws IOException {
        file = folder.resolve("station.properties");
        lines.addAll(Files.readAllLines(Path.of("src/test/rigs/small.properties")));
        // However busy the machine is, nothing is to be shed.
        edit("source.buffer = 100 s", "station.check-clock = false", "detection.false-alarms = 1e-6");
        edit(Arrays.stream(settings).filter(line -> !line.startsWith("-s")).toArray(String[]::new));
        List<String> overrides = Arrays.stream(settings)
                .filter(line -> line.startsWith("-s"))
                .map(line -> line.substring(2))
                .toList();
        station = new Setup(file, overrides).station(stdin, "test");
        ended = CompletableFuture.runAsync(() -> station.run(printed::add), job -> new Thread(job).start());
    }

    RunningStation(Path folder, String... settings) throws IOException {
        this(folder, InputStream.nullInputStream(), settings);
    }

    private void edit(String... settings) throws IOException {
        for (String setting : settings) {
            lines.removeIf(line -> line.startsWith(setting.split("=", 2)[0]));
            lines.add(setting);
        }
        Files.write(file, lines);
    }

    /** Returns the first list under the edited file. */
    LineList reload(String... settings) throws IOException, InterruptedException {
        edit(settings);
        station.reload();
        return await(list -> list.flags().contains(Flag.RECONFIGURED));
    }

    LineList await(Predicate<LineList> wanted) throws InterruptedException {
        while (true) {
            LineList list = printed.poll(100, TimeUnit.MILLISECONDS);
            if (list == null) {
                // Throws what has ended the station.
                ended.getNow(null);
                continue;
            }
            lists.add(list);
            if (wanted.test(list)) {
                return list;
            }
        }
    }

    LineList before(LineList list) {
        return lists.get(lists.indexOf(list) - 1);
    }

    @Override
    public void close() {
        station.stop();
        ended.join();
        station.close();
    }
}
