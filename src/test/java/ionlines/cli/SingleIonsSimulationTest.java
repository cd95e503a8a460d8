package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Rate;
import ionlines.Seeds;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SingleIonsSimulationTest {
    /** The first species has γ = 1.25, for which the ring is tuned. The second has a slip factor of -0.0149. */
    private static final String RING = """
            source.type = simulator
            source.sample-rate = 20 kS/s
            source.center-frequency = 200.002 MHz
            ring.circumference = 89.9377374 m
            simulation.transition-gamma = 1.25
            simulation.spread-floor = 0.26 ppm
            simulation.single-ions = true
            simulation.charge-power = 1e-4
            simulation.resonator.height = 0
            simulation.ion.tuned.revolution-frequency = 2 MHz
            simulation.ion.tuned.count = 0.4
            simulation.ion.tuned.momentum-spread = 0.01%
            simulation.ion.other.revolution-frequency = 2.040867 MHz
            simulation.ion.other.count = 3
            simulation.ion.other.momentum-spread = 0.01%
            """;

    @TempDir
    Path folder;

    private Invocation simulate(String... settings) throws IOException {
        Path ring = Files.writeString(folder.resolve("ring.properties"), RING);
        return Invocation.of(Stream.concat(
                        Stream.of("simulate", ring, folder.resolve("out.sigmf-meta")),
                        Stream.concat(Stream.of("simulation.seed=" + Seeds.of(1)), Stream.of(settings))
                                .map(setting -> "--set=" + setting))
                .toArray());
    }

    /** Returns an array of the truth file, for each line. */
    private List<double[]> truth(String name) throws IOException {
        return Pattern.compile("\"" + name + "\" : \\[([^\\]]*)]")
                .matcher(Files.readString(folder.resolve("out.truth.json")))
                .results()
                .map(array -> Stream.of(array.group(1).split(","))
                        .filter(number -> !number.isBlank())
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
    }

    @Test
    void speciesHavePoissonNumbersAndTheWidthsOfTheirSlipFactors() throws IOException {
        simulate("simulation.duration=10s", "simulation.injection.period=10ms");

        double slip = 1 - Math.pow(0.6 * 2.040867 / 2, 2) - 0.64;
        double[] means = {0.4, 3};
        double[] centresHz = {200e6, 98 * 2.040867e6};
        double[] spreads = {0.26e-6, Math.hypot(0.26e-6, slip * 1e-4)};
        for (int species = 0; species < 2; species++) {
            int[] counts = new int[1000];
            Arrays.stream(truth("ion_injections").get(species)).forEach(injection -> counts[(int) injection]++);
            List<Integer> fillings = IntStream.of(counts).boxed().toList();
            Rate.mean(fillings, count -> count, count -> 1).assertNear("ions a filling", means[species], 0);
            Rate.share(fillings, count -> count == 0).assertNear("empty fillings", Math.exp(-means[species]), 0);
            double centreHz = centresHz[species];
            double sigmaHz = centreHz * spreads[species];
            List<Double> ionsHz = Arrays.stream(truth("ion_frequencies_hz").get(species))
                    .boxed()
                    .toList();
            Rate.mean(ionsHz, hz -> Math.pow((hz - centreHz) / sigmaHz, 2), hz -> 1)
                    .assertNear("variance", 1, 0.02);
        }
    }

    @Test
    void theSamplesHoldTheTonesOfTheTruthFile() throws IOException {
        simulate(
                "simulation.duration=4.096s",
                "simulation.injection.period=0.8192s",
                "simulation.injection.jitter=1ppm",
                "simulation.ion.other.momentum-spread=0.02%");
        double[] foundHz = Invocation.of(
                        "analyze",
                        folder.resolve("out.sigmf-meta"),
                        "--format=jsonl",
                        "--set=spectrum.length=16384",
                        "--set=spectrum.averages=1")
                .numbers("frequency_hz");

        List<Double> trueHz = truth("ion_frequencies_hz").stream()
                .flatMapToDouble(Arrays::stream)
                .boxed()
                .toList();
        assertThat(foundHz.length).isCloseTo(trueHz.size(), within(2));
        Rate.share(trueHz, hz -> Arrays.stream(foundHz).anyMatch(found -> Math.abs(found - hz) < 0.2))
                .assertAtLeast("ions that were found", 0.95);
    }

    @Test
    void refusesWhatCannotBeSimulated() throws IOException {
        simulate("simulation.single-ions=false").assertRefused("tuned.count", "simulation.single-ions");
        simulate("ring.circumference=200m").assertRefused("revolution-frequency", "faster than light");
        simulate("simulation.ion.other.count=1e9").assertRefused("with other", "lower their count");
    }
}
