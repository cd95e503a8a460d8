package ionlines.device;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Prerequisite;
import ionlines.cli.Invocation;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A process that a test talks to, line by line. */
public final class Child implements AutoCloseable {
    private static final String END = "\0";
    /** Longer than that of the rigs' scripts, which can say what they waited for. */
    private static final long PATIENCE_S = 150;

    private final Process process;
    private final BlockingQueue<String> out = new LinkedBlockingQueue<>();
    private final List<String> err = new CopyOnWriteArrayList<>();
    private final Thread errReader;

    public Child(List<String> command) throws IOException {
        process = new ProcessBuilder(command).start();
        read(process.getInputStream(), out::add, () -> out.add(END));
        errReader = read(process.getErrorStream(), err::add, () -> {});
    }

    private static Thread read(InputStream in, Consumer<String> lines, Runnable end) {
        Thread thread = new Thread(() -> {
            try {
                new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8))
                        .lines()
                        .forEach(lines);
            } catch (UncheckedIOException closed) {
                // The test is over.
            }
            end.run();
        });
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** Returns the command for the unmodified program. */
    public static List<String> program(String... args) {
        Stream<String> java = Stream.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "--enable-native-access=ALL-UNNAMED",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                "ionlines.cli.Main");
        return Stream.concat(java, Stream.of(args)).toList();
    }

    /** Runs a command with an emulated USB device; see usb_rig.py for the device's words. */
    public static Child withUsb(String device, List<String> command) throws IOException {
        Prerequisite.command(
                "umockdev, gir1.2-umockdev-1.0, python3-gi and python3-numpy",
                "umockdev-wrapper",
                "/usr/bin/python3",
                "-c",
                "import gi, numpy; gi.require_version('UMockdev', '1.0')");
        List<String> all = new ArrayList<>(List.of("umockdev-wrapper", "/usr/bin/python3", "src/test/rigs/usb_rig.py"));
        Collections.addAll(all, device.split(" "));
        all.add("--");
        all.addAll(command);
        return new Child(all);
    }

    public void send(String line) throws IOException {
        process.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        process.getOutputStream().flush();
    }

    /** Passes over the output up to the first line that fits, and returns that. */
    public String await(Predicate<String> wanted) throws InterruptedException {
        long endNs = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_S);
        while (true) {
            String line = out.poll(endNs - System.nanoTime(), TimeUnit.NANOSECONDS);
            assertThat(line).as(this::log).isNotNull().isNotEqualTo(END);
            if (wanted.test(line)) {
                return line;
            }
        }
    }

    public String await(String part) throws InterruptedException {
        return await(line -> line.contains(part));
    }

    public void awaitLog(String part) throws InterruptedException {
        for (int i = 0; i < 50 * PATIENCE_S && !log().contains(part) && process.isAlive(); i++) {
            Thread.sleep(20);
        }
        assertThat(log()).contains(part);
    }

    public String log() {
        return String.join("\n", err);
    }

    /** Waits for the end, and returns the output that is left. */
    public Invocation finish() throws InterruptedException {
        assertThat(process.waitFor(PATIENCE_S, TimeUnit.SECONDS)).as(this::log).isTrue();
        errReader.join();
        StringBuilder rest = new StringBuilder();
        for (String line = out.take(); !line.equals(END); line = out.take()) {
            rest.append(line).append('\n');
        }
        assertThat(log()).doesNotContain("FAULT", "\tat ");
        return new Invocation(process.exitValue(), rest.toString(), log());
    }

    @Override
    public void close() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }
}
