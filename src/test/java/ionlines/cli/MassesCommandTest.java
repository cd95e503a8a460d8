package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.PublicData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MassesCommandTest {
    private static final String DEMO = "device-config/demo.properties";
    /** AME2020's mass excess of the atom. */
    private static final double IRON_KEV = -56_254.6;

    @TempDir
    Path folder;

    private Path lists;

    /** The demo's ions on the straight law, from their masses in u. */
    @BeforeEach
    void writeLists() throws IOException {
        double nickel = 57.9200258 / 28;
        double lightHz = 299_792_458 / 128.8;
        double slope = Math.pow(lightHz * 161 / 242.9e6, 2) - 1;
        String lines = Stream.of(nickel, 55.9250671 / 27, 53.9253823 / 26, 51.9318784 / 25, 49.9329070 / 24)
                .map(mass -> 161 * lightHz / Math.sqrt(1 + slope * Math.pow(mass / nickel, 2)))
                .map(hertz -> String.format(Locale.ROOT, "{\"frequency_hz\":%.2f,\"frequency_sigma_hz\":2}", hertz))
                .collect(Collectors.joining(",", "{\"lines\":[", "]}\n"));
        lists = Files.writeString(folder.resolve("lists.jsonl"), lines + lines + "{\"lines\":[]}\n");
    }

    @Test
    void aBadGuessComesBackAsTheAtomsMassExcess() throws IOException {
        Path plot = folder.resolve("residuals.svg");
        String unknown = "--set=ions.unknown=54Fe26+=53.9255, 53Fe26+=52.931";
        Invocation csv = Invocation.of("masses", lists, "-c", DEMO, unknown, "--format=csv", "--plot", plot);
        List<String> rows = csv.out().lines().toList();
        assertThat(rows).hasSize(6);
        assertThat(rows.get(0)).startsWith("ion,role,mass_excess_kev,mass_excess_sigma_kev,");
        String[] iron = rows.get(3).split(",", -1);
        assertThat(iron).startsWith("54Fe26+", "unknown");
        // The formula for the electrons' binding is good to a few keV here.
        assertThat(Double.parseDouble(iron[2])).isCloseTo(IRON_KEV, within(3.0));
        assertThat(Double.parseDouble(iron[8])).isCloseTo(-109.6, within(0.5));
        assertThat(csv.err()).contains("Lists: 2. Calibrants: 4.", "to be placed: 1.", "found for: 53Fe26+.");
        assertThat(Files.readString(plot)).contains("unknown: 1", ">54Fe26+<").doesNotContain("NaN");

        Invocation json = Invocation.of("masses", lists, "-c", DEMO, "--format=jsonl");
        assertThat(json.numbers("difference_kev")).hasSize(5).containsOnly(new double[] {0}, within(0.5));
        assertThat(json.out()).contains("\"flags\":[\"extrapolated\"]");
    }

    @Test
    void theRigidityGivesTheSameMassesAsTheReference() {
        Invocation known = Invocation.of("masses", lists, "-c", DEMO, "--format=jsonl");
        Invocation found = Invocation.of(
                "masses", lists, "-c", DEMO, "--format=jsonl", "-sions.reference=", "-sring.rigidity=5.47 T·m");
        assertThat(found.numbers("mass_excess_kev"))
                .hasSize(5)
                .containsExactly(known.numbers("mass_excess_kev"), within(0.5));
        Invocation.of("masses", lists, "-c", DEMO, "-sions.reference=", "-sring.rigidity=5.51")
                .assertRefused("lists.jsonl", "no scale", "ring.rigidity");
        Invocation.of("identify", lists, "-c", DEMO, "-sions.reference=", "-sring.energy=290 MeV/u")
                .assertRefused("ring.transition-gamma");
        Invocation.of("identify", lists, "-c", DEMO, "-sions.reference=")
                .assertRefused("ions.reference", "ring.rigidity");
    }

    @Test
    void aStationNamesItsIonsFromTheRigidity() {
        Invocation run = Invocation.of(
                "run",
                DEMO,
                "--format=jsonl",
                "-srun.frames=1",
                "-ssimulation.paced=false",
                "-sions.reference=",
                "-sring.rigidity=5.474");
        assertThat(run.out()).contains("\"58Ni28+\",\"harmonic\":161", "\"48V23+\",\"harmonic\":162");
    }

    /** Sixty lines measured at the ESR. Their author, D. Freire-Fernández, gives γt = 1.3956(1). */
    @Test
    void realWidthsGiveThePublishedTransitionGamma() throws IOException {
        String lines = Files.readAllLines(PublicData.file("masses/esr-peaks.csv")).stream()
                .skip(1)
                .map(row -> row.split(",", -1))
                .map(row -> "{\"frequency_hz\":%s,\"frequency_sigma_hz\":%s,\"fwhm_hz\":%s,\"power\":%s}"
                        .formatted(row[1], row[2], 2.355 * Double.parseDouble(row[3]), row[4]))
                .collect(Collectors.joining(",", "{\"lines\":[", "]}\n"));
        Path plot = folder.resolve("widths.svg");
        Invocation optics = Invocation.of(
                "optics",
                Files.writeString(folder.resolve("peaks.jsonl"), lines),
                "--format=jsonl",
                "--plot=" + plot,
                "-sions.masses=" + PublicData.file("masses/mass.mas20"),
                "-sions.candidates=" + PublicData.file("masses/esr-72ge.lpp"),
                "-sring.circumference=108.36",
                "-sring.rigidity=6.8");
        assertThat(optics.numbers("transition_gamma")).containsExactly(new double[] {1.3956}, within(0.0003));
        assertThat(optics.numbers("tuned_mass_to_charge")).containsExactly(new double[] {71.9046 / 32}, within(0.002));
        assertThat(plot).content().contains("class=\"law\"", "70Ga31+").doesNotContain("NaN");
    }

    @Test
    void opticsNeedsWidths() {
        Invocation.of("optics", lists, "-c", DEMO).assertRefused("lists.jsonl", "width");
    }

    @Test
    void whatCannotGiveAMassIsRefused() {
        Invocation.of("masses", lists).assertRefused("ions.reference");
        Invocation.of("masses", lists, "-c", DEMO, "--set=ions.unknown=54Xx26+")
                .assertRefused("ions.unknown", "54Xx26+");
        Invocation.of("masses", lists, "-c", DEMO, "--set=ions.reference-frequency=244MHz")
                .assertRefused("lists.jsonl", "no line near");
        Invocation.of("masses", lists, "-c", DEMO, "--set=ions.candidates=58Ni28+=57.92")
                .assertRefused("two named ions");
        Invocation.of("masses", lists, "-c", DEMO, "--plot=out.png").assertRefused(".svg");
    }
}
