package ionlines.ions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tables in the layouts of 2016 and 2012. */
class MassTablesTest {
    private static final String NUBASE = """
            026 0130   26Al   -12210.15     0.07                         717     ky 24     5+
            026 0131W  26Alm  -11981.85     0.07    228.306   0.013        6346.0ms 0.8    0+
            178 0720   178Hf  -52435.2      1.4                          stbl
            178 0721   178Hfm -51287.8      1.4    1147.416   0.006        4.0    s 0.2    8-
            178 0722   178Hfn -49989#      20#     2446#     20#          31      y 1      16+
            178 0723   178Hfp -49862.8      1.4    2572.4     0.3         68     us 2      14-
            """;

    @TempDir
    Path folder;

    /** Follows the published format: a1,i3,i5,i5,i5,1x,a3,a4,1x,f13.5,f11.5,f11.3,f9.3,1x,a2,f11.3,f9.3,1x,i3,1x,f12.5. */
    private static String ameRow(int z, int a, String symbol, double excessKev, double sigmaKev) {
        return String.format(
                Locale.ROOT,
                "0%3d%5d%5d%5d %-3s%4s %13.5f%11.5f%11.3f%9.3f B-%11.3f%9.3f %3d %012.5f%11.5f\n",
                a - 2 * z,
                a - z,
                z,
                a,
                symbol,
                "",
                excessKev,
                sigmaKev,
                8000.0,
                0.01,
                -1837.0,
                52.0,
                a - 1,
                1e6 + excessKev / 0.9314940954,
                sigmaKev);
    }

    private List<Ion> read(String nubase) throws IOException {
        String ame = "A heading\n" + ameRow(13, 26, "Al", -12210.15, 0.07) + ameRow(72, 178, "Hf", -52435.2, 1.4);
        Candidates candidates = new Candidates(new MassTables(
                Optional.of(Files.writeString(folder.resolve("mass16.txt"), ame)),
                Optional.of(Files.writeString(folder.resolve("nubase.txt"), nubase)),
                Optional.empty()));
        candidates.add("A=1..200", folder);
        return candidates.all();
    }

    @Test
    void theOldEditionsGiveTheirMassesAndLastingIsomers() throws IOException {
        List<Ion> ions = read(NUBASE);
        assertThat(ions.stream().map(Ion::name))
                .containsExactly("26Al13+", "26mAl13+", "178Hf72+", "178mHf72+", "178nHf72+");
        assertThat(ions.stream().mapToDouble(Ion::excessKev).toArray())
                .containsExactly(new double[] {-12210.15, -11981.844, -52435.2, -51287.784, -49989.2}, within(1e-6));
        assertThat(ions.get(2).sigmaKev()).isEqualTo(1.4);
        assertThat(ions.get(4).sigmaKev()).isCloseTo(20, within(0.1));
    }

    @Test
    void anotherLayoutIsRefusedByName() {
        assertThatThrownBy(() -> read(NUBASE.replaceAll("(?m)^(.{18}) *", "$1").replaceAll("  +", "  ")))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("nubase.txt:2", "NUBASE2020, 2016 or 2012");
    }
}
