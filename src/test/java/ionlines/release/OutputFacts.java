package ionlines.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import ionlines.cli.Invocation;
import ionlines.device.Child;
import ionlines.model.Flag;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The JSON fields with their types, the CSV columns with their places, the flags and the metrics. */
final class OutputFacts {
    private static final double RATE_HZ = 1.024e6;
    private static final int FRAME = 1024 * 16;
    private static final String RING = """
            source.sample-rate = 1.024 MS/s
            source.center-frequency = 100 MHz
            source.bandwidth = 1 MHz
            spectrum.length = 1024
            spectrum.averages = 16
            ring.transition-gamma = 2
            ions.reference = 54Fe26+
            ions.reference-frequency = 100.05 MHz
            ions.reference-harmonic = 50
            ions.candidates = 54Fe26+=54, 56Co27+=55.853176, 52Mn25+=52.131290, 50Cr24+=50.046038
            """;
    private static final String TRAP = """
            source.type = simulator
            source.sample-rate = 1 MS/s
            run.frames = 1
            shot.length = 8192
            mass.references = 100 at 10 kHz
            simulation.paced = false
            simulation.ion.a.revolution-frequency = 10 kHz
            simulation.ion.a.half-life = 20 ms
            """;
    private static final String STATION = "src/test/rigs/small.properties";

    private final Path folder;
    private final Set<String> facts = new TreeSet<>();

    private OutputFacts(Path folder) {
        this.folder = folder;
    }

    /** Runs the commands on small scenes, in an empty folder. */
    static Set<String> all(Path folder) throws IOException, InterruptedException {
        OutputFacts output = new OutputFacts(folder);
        output.ring();
        output.traps();
        output.station();
        Stream.of(Flag.values()).forEach(flag -> output.facts.add("list: flag " + flag.label()));
        return output.facts;
    }

    private void ring() throws IOException {
        Path config = Files.writeString(folder.resolve("ring.properties"), RING);
        Path samples = Files.write(folder.resolve("ring.cf32"), ringSamples());
        Path curves = folder.resolve("curves.csv");
        String lists = run("analyze", samples, "-c", config, "--format", "jsonl", "--curves", curves);
        json("list", lists);
        csv("analyze --curves", Files.readString(curves));

        Path stored = Files.writeString(folder.resolve("lists.jsonl"), lists);
        json("identify", run("identify", stored, "-c", config));
        json("lifetime", run("lifetime", stored, "--gamma", "1.4", "--format", "jsonl"));
        csv("lifetime", run("lifetime", stored, "--format", "csv"));
        csv("lifetime --gamma", run("lifetime", stored, "--gamma", "1.4", "--format", "csv"));

        Path denoised = folder.resolve("denoised.csv");
        json("spectrum", run("spectrum", curves, "--format", "jsonl"));
        csv("list", run("spectrum", curves, "--format", "csv", "--curves", denoised));
        csv("spectrum --curves", Files.readString(denoised));
    }

    /** The reference, an ion that decays, one with two names, an unknown one, one that jumps, and a hole. */
    private static byte[] ringSamples() {
        ByteBuffer bytes = ByteBuffer.allocate(10 * FRAME * 8).order(ByteOrder.LITTLE_ENDIAN);
        SplittableRandom noise = new SplittableRandom(1);
        for (int n = 0; n < 10 * FRAME; n++) {
            double[] hertz = {50e3, 150.05e3, -50.05e3, 300e3, n < 5 * FRAME ? -300e3 : -290e3};
            double[] amplitudes = {1, Math.exp(-0.1 * n / FRAME), 0.5, 0.5, 0.5};
            for (double quarter : new double[] {0, 0.25}) {
                double value = noise.nextGaussian();
                for (int k = 0; k < hertz.length; k++) {
                    value += amplitudes[k] * Math.cos(2 * Math.PI * (hertz[k] * n / RATE_HZ - quarter));
                }
                bytes.putFloat(n == 9 * FRAME + 100 ? Float.NaN : (float) value);
            }
        }
        return bytes.array();
    }

    private void traps() throws IOException {
        Path config = Files.writeString(folder.resolve("trap.properties"), TRAP);
        for (String mode : List.of("transient", "comb")) {
            json(mode + " list", run("run", config, "-s", "analysis.mode=" + mode, "--format", "jsonl"));
            run("simulate", config, folder.resolve(mode + ".sigmf-meta"), "-s", "analysis.mode=" + mode);
            json(mode + " truth", Files.readString(folder.resolve(mode + ".truth.json")));
        }
    }

    private void station() throws IOException, InterruptedException {
        Path recording = folder.resolve("station.sigmf-meta");
        run("simulate", STATION, recording);
        json("ring truth", Files.readString(folder.resolve("station.truth.json")));
        json("inspect", run("inspect", recording, "--json", "-s", "source.bandwidth=100 kHz"));

        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path journal = folder.resolve("journal");
        try (Child station = new Child(Child.program(
                "run", STATION, "--format", "jsonl", "-s", "web.bind=" + port, "-s", "journal.directory=" + journal))) {
            station.await("frequency_hz");
            // The first heartbeat brings the backlog.
            while (!get(port, "/health").contains("stdout")) {
                Thread.sleep(50);
            }
            json("/health", get(port, "/health"));
            json("/api/lines", get(port, "/api/lines").replaceFirst("\"lines\".*", "\"lines\":[]}"));
            get(port, "/metrics")
                    .lines()
                    .filter(line -> line.startsWith("# TYPE "))
                    .forEach(line -> facts.add("/metrics: " + line.substring("# TYPE ".length())));
        }
        json(
                "journal export --runs",
                run("journal", "export", journal, "--runs").replaceFirst("\"settings\".*", "\"settings\":{}}"));
    }

    private static String get(int port, String route) throws IOException {
        HttpURLConnection connection = (HttpURLConnection)
                URI.create("http://127.0.0.1:" + port + route).toURL().openConnection(Proxy.NO_PROXY);
        try (InputStream body =
                connection.getResponseCode() < 400 ? connection.getInputStream() : connection.getErrorStream()) {
            return new String(body.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private static String run(Object... arguments) {
        Invocation run = Invocation.of(arguments);
        assertThat(run.status()).as(run.err()).isZero();
        return run.out();
    }

    private void csv(String output, String text) {
        String[] columns = text.lines().findFirst().orElseThrow().split(",", -1);
        for (int i = 0; i < columns.length; i++) {
            facts.add(String.format(Locale.ROOT, "%s: column %02d is %s", output, i + 1, columns[i]));
        }
    }

    private void json(String output, String text) throws IOException {
        try (JsonParser json = new JsonFactory().createParser(text)) {
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                String path =
                        json.getParsingContext().pathAsPointer().toString().replaceAll("/\\d+", "[]");
                if (token.isScalarValue() || token.isStructStart()) {
                    facts.add(output + ": " + (path.isEmpty() ? "/" : path) + " is " + kind(token));
                }
            }
        }
    }

    private static String kind(JsonToken token) {
        return switch (token) {
            case START_OBJECT -> "an object";
            case START_ARRAY -> "an array";
            case VALUE_STRING -> "text";
            case VALUE_TRUE, VALUE_FALSE -> "true or false";
            case VALUE_NULL -> "null";
            default -> "a number";
        };
    }
}
