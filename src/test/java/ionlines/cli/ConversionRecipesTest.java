package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ionlines.Manual;
import ionlines.Prerequisite;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the recipes for other formats in docs/recordings.md, on files that those formats' own libraries wrote. */
@Tag("long")
class ConversionRecipesTest {
    private static final double[] LINES_HZ = {244_500_000, 245_300_000};

    /** The powers are so small that a fixed number of decimals would lose them. */
    private static final String SPECTRUM = """
            import numpy
            f = numpy.linspace(244e6, 246e6, 2001)
            psd = 1 + 30 * numpy.exp(-((f - 244.5e6) / 7e3) ** 2) + 50 * numpy.exp(-((f - 245.3e6) / 5e3) ** 2)
            psd = 1e-15 * psd * numpy.random.default_rng(1).gamma(400, 1 / 400, f.size)
            """;

    @TempDir
    Path dir;

    /** Debian's Python comes first, since it has Debian's packages. */
    private String shell(String script) throws IOException {
        Process process = new ProcessBuilder("sh", "-ec", "PATH=/usr/bin:$PATH\n" + script)
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .start();
        String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.onExit().join().exitValue()).as(out).isZero();
        return out;
    }

    private String[] aroundOurCommand(String heading) throws IOException {
        return Manual.block("recordings.md", heading).split("(?m)(?=^host/ionlines)|(?<=^host/ionlines.{1,99}\n)", -1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "HDF5 | h5py | ring.h5 | out = h5py.File(name, 'w'); out['f'] = f; out['psd'] = psd[None]; out.close()",
                "MATLAB | scipy | ring.mat | import scipy.io; scipy.io.savemat(name, {'f': f, 'psd': psd})",
                "Excel | openpyxl | ring.xlsx | out = openpyxl.Workbook(); [out.active.append(row) for row in zip(f, psd)]; out.save(name)"
            })
    void aRefusedFileGivesItsLinesOnceConverted(String format, String module, String name, String save)
            throws IOException {
        Prerequisite.command(
                "python3-numpy and python3-" + module, "/usr/bin/python3", "-c", "import numpy, " + module);
        Files.writeString(dir.resolve("make.py"), SPECTRUM + "import " + module + "\nname = '" + name + "'\n" + save);
        shell("python3 make.py");
        Invocation.of("spectrum", dir.resolve(name)).assertRefused(format, "which is not read");

        String[] recipe = aroundOurCommand(format);
        shell(recipe[0]);
        assertThat(TutorialTest.run(recipe[1].strip() + " --format jsonl", dir).numbers("frequency_hz"))
                .containsExactly(LINES_HZ, within(300.0));
    }

    /** ROOT is too large to ask for, so this runs only where it is on the path. */
    @Test
    void aHistogramGetsInAndATreeOfLinesGetsOut() throws IOException {
        assumeTrue(Stream.of(System.getenv("PATH").split(":")).anyMatch(bin -> Files.exists(Path.of(bin, "root.exe"))));
        shell("""
                root -l -b <<'END'
                TFile out("ring.root", "RECREATE");
                TH1D h("spectrum", "", 2000, 244e6, 246e6);
                for (int i = 0; i < 200000; i++) h.Fill(gRandom->Uniform(244e6, 246e6));
                for (int i = 0; i < 20000; i++) h.Fill(gRandom->Gaus(244.5e6, 5e3)), h.Fill(gRandom->Gaus(245.3e6, 3e3));
                h.Write();
                END
                """);
        Invocation.of("spectrum", dir.resolve("ring.root")).assertRefused("is a ROOT file");

        String[] recipe = aroundOurCommand("ROOT");
        shell(recipe[0]);
        TutorialTest.run(recipe[1].strip(), dir);
        shell(recipe[2]);

        String tree = shell("""
                root -l -b <<'END'
                ROOT::RDataFrame("lines", "lines.root").Foreach([](double f, double snr) { printf("\\"f\\":%.17g \\"snr\\":%.17g\\n", f, snr); }, {"frequency_hz", "snr_db"});
                END
                """);
        Invocation direct = Invocation.of("spectrum", dir.resolve("spectrum.txt"), "--format=jsonl");
        assertThat(Invocation.numbers(tree, "f"))
                .as(tree)
                .containsExactly(direct.numbers("frequency_hz"))
                .containsExactly(LINES_HZ, within(300.0));
        assertThat(Invocation.numbers(tree, "snr")).containsExactly(direct.numbers("snr_db"));
    }
}
