package ionlines.ions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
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
        return read(
                "A heading\n" + ameRow(13, 26, "Al", -12210.15, 0.07) + ameRow(72, 178, "Hf", -52435.2, 1.4), nubase);
    }

    private List<Ion> read(String ame, String nubase) throws IOException {
        Candidates candidates = new Candidates(new MassTables(
                Optional.of(Files.writeString(folder.resolve("mass16.txt"), ame)),
                Optional.of(Files.writeString(folder.resolve("nubase.txt"), nubase)),
                Optional.empty()));
        candidates.add("A=1..300", folder);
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

    /** Rows of AME2016 (Wang et al., Chin. Phys. C 41, 030003): a neutron, an estimate, and a mass below a whole u. */
    @Test
    void publishedMassesAreRead() throws IOException {
        List<Ion> ions = read("""
                0  1    1    0    1  n         8071.31713    0.00046      0.0      0.0   B-    782.347    0.000   1 008664.91582    0.00049
                  -1    2    3    5 Li   -p   11678.886     50.000     5266.132   10.000 B- -25460#    2003#      5 012537.800     53.677
                  -3    1    4    5 Be    x   37139#      2003#          18#     401#    B-      *                5 039870#      2150#
                   0    8    8   16 O         -4737.00135    0.00016   7976.206    0.000 B- -15417.254    8.321  15 994914.61960    0.00017
                """, NUBASE);
        assertThat(ions)
                .extracting(Ion::name, Ion::excessKev, Ion::sigmaKev)
                .containsExactly(
                        tuple("5Li3+", 11678.886, 50.0),
                        tuple("5Be4+", 37139.0, 2003.0),
                        tuple("16O8+", -4737.00135, 0.00016));
    }

    /**
     * Rows of NUBASE2016 and 2012 (Audi et al., Chin. Phys. C 41, 030001 and 36, 1157), up to the spin. An x pads a
     * symbol of one letter, and i marks an analogue state, which is no isomer.
     */
    @Test
    void publishedIsomersAreRead() throws IOException {
        String ame = ameRow(5, 8, "B", 0, 0)
                + ameRow(48, 96, "Cd", 0, 0)
                + ameRow(75, 172, "Re", 0, 0)
                + ameRow(90, 229, "Th", 0, 0)
                + ameRow(92, 235, "U", 0, 0)
                + ameRow(93, 236, "Np", 0, 0)
                + ameRow(94, 237, "Pu", 0, 0);
        List<Ion> ions = read(ame, """
                001 0000   1 n      8071.3171   0.0005                       613.9    s 0.6    1/2+
                008 0058   8Bxi    33546        8     10624       8     RQ                     0+
                096 0481W  96Cdm  -50270#     400#     5300#   2000#         300     ms 110    16+
                172 0751W  172Rem -41540#     110#        0#    100#      *   55      s 5      (2)
                229 0901W  229Thm  29586.8      2.8       0.0076  0.0005      >1      m        3/2+#
                235 0921W  235Uxm  40920.8      1.8       0.0765  0.0004     ~26      m        1/2+
                236 0931   236Npm  43439        7        60      50     IT*   22.5    h 0.4    1
                236 0933   236Npp  43618       14       240      50     AD                     (3-)
                237 0941W  237Pum  45239.0      2.2     145.543   0.008      180     ms 20     1/2+
                237 0942W  237Pun  47990      250      2900     250            1.1   us 0.1
                """);
        assertThat(ions)
                .filteredOn(ion -> ion.sigmaKev() > 0)
                .extracting(Ion::name, Ion::excessKev, Ion::sigmaKev)
                .containsExactly(
                        tuple("96mCd48+", 5300.0, 2000.0),
                        tuple("172mRe75+", 0.0, 100.0),
                        tuple("229mTh90+", 0.0076, 0.0005),
                        tuple("235mU92+", 0.0765, 0.0004),
                        tuple("236mNp93+", 60.0, 50.0),
                        tuple("237mPu94+", 145.543, 0.008));
    }

    @Test
    void anotherLayoutIsRefusedByName() {
        assertThatThrownBy(() -> read(NUBASE.replaceAll("(?m)^(.{18}) *", "$1").replaceAll("  +", "  ")))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("nubase.txt:2", "NUBASE2020, 2016 or 2012");
    }
}
