package ionlines.decay;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Transient mode beside harminv, on the same noisy copies of Belkić's Table 1, in the band from 15 to 16.2 Hz. */
public final class TransientBench {
    private static final int SHOTS = 40;
    private static final double LOW_HZ = 15;
    private static final double HIGH_HZ = 16.2;

    /** Finds the frequencies in a text file of complex samples. */
    private interface Finder {
        double[] hertz(Path file) throws IOException;
    }

    private TransientBench() {}

    public static void main(String[] args) throws IOException {
        List<Path> files = new ArrayList<>();
        for (int seed = 0; seed < SHOTS; seed++) {
            double[][] record = Transients.record(Transients.TABLE_1, Transients.LENGTH, Transients.RATE_HZ, 0.5, seed);
            // harminv counts frequencies as exp(-iωt).
            Stream<String> lines = IntStream.range(0, record[0].length)
                    .mapToObj(n -> String.format(Locale.ROOT, "%.6f%+.6fi", record[0][n], -record[1][n]));
            files.add(Files.write(Files.createTempFile("shot", ".txt"), lines.toList()));
        }
        try {
            System.out.println(
                    "| Program | ms per shot | All six within 5 mHz | Median error, mHz | False lines per shot |\n|---|---|---|---|---|");
            for (Path file : files) {
                ionlines(file);
            }
            report("ionlines", files, TransientBench::ionlines);
            for (String options : List.of("", "-d 1.1 -f 2", "-f 30", "-f 60", "-f 100 -A 0.1 -Q 100")) {
                report(("harminv " + options).strip(), files, file -> harminv(file, options));
            }
        } finally {
            for (Path file : files) {
                Files.delete(file);
            }
        }
    }

    /** Reads the same text as harminv does, so that both times hold the parsing. */
    private static double[] ionlines(Path file) throws IOException {
        List<String> lines = Files.readAllLines(file);
        double[][] record = new double[2][lines.size()];
        for (int n = 0; n < lines.size(); n++) {
            String line = lines.get(n);
            int sign = Math.max(line.lastIndexOf('+'), line.lastIndexOf('-'));
            record[0][n] = Double.parseDouble(line.substring(0, sign));
            record[1][n] = -Double.parseDouble(line.substring(sign, line.length() - 1));
        }
        TransientFinder.Range band =
                new TransientFinder.Range(LOW_HZ / Transients.RATE_HZ, HIGH_HZ / Transients.RATE_HZ);
        List<DampedLine> found = new TransientFinder(List.of(band), 0.01, true, IntStream::sequential)
                .find(record[0], record[1])
                .lines();
        return Transients.hertz(found, Transients.LENGTH, Transients.RATE_HZ);
    }

    private static double[] harminv(Path file, String options) throws IOException {
        String command = "harminv -F -t " + 1 / Transients.RATE_HZ + " " + options + " " + LOW_HZ + "-" + HIGH_HZ;
        Process process = new ProcessBuilder(command.split(" +"))
                .redirectInput(file.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (BufferedReader out = process.inputReader()) {
            return out.lines()
                    .skip(1)
                    .mapToDouble(line -> Double.parseDouble(line.substring(0, line.indexOf(','))))
                    .toArray();
        }
    }

    private static void report(String name, List<Path> files, Finder finder) throws IOException {
        List<Double> errorsHz = new ArrayList<>();
        int complete = 0;
        int falseLines = 0;
        long startNs = System.nanoTime();
        for (Path file : files) {
            double[] found = finder.hertz(file);
            int matched = 0;
            for (double[] truth : Transients.TABLE_1) {
                double errorHz = Arrays.stream(found)
                        .map(hertz -> Math.abs(hertz - truth[0]))
                        .min()
                        .orElse(HIGH_HZ - LOW_HZ);
                errorsHz.add(errorHz);
                matched += errorHz < 5e-3 ? 1 : 0;
            }
            complete += matched == Transients.TABLE_1.length ? 1 : 0;
            falseLines += found.length - matched;
        }
        double ms = (System.nanoTime() - startNs) * 1e-6 / SHOTS;
        Collections.sort(errorsHz);
        System.out.printf(
                Locale.ROOT,
                "| %s | %.1f | %d%% | %.2f | %.2f |%n",
                name,
                ms,
                100 * complete / SHOTS,
                1e3 * errorsHz.get(errorsHz.size() / 2),
                (double) falseLines / SHOTS);
    }
}
