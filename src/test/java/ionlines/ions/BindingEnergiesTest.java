package ionlines.ions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ionlines.PublicData;
import ionlines.model.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The energies are NIST's (Kramida et al., Atomic Spectra Database), and so are the layouts. */
class BindingEnergiesTest {
    private static final String STEPS = """
            At. num|Sp. Name|Ion Charge|Prefix|Ionization Energy (a) (eV)|Suffix|Uncertainty (b) (eV)|References
            4|Be I|0||9.322699||0.000007|L1,L2
            4|Be II|+1||18.21115||0.00004|L3
            4|Be III|+2|[|153.896205|]|0.000004|L4
            4|Be IV|+3|(|217.71858459|)|0.0000001|L5
            103|Lr CII|+101|||||
            """;
    private static final String TOTALS = """
            At. num|Sp. Name|Ion Charge|El. Name|Binding Energy (eV)|Uncertainty (eV)
            4|Be I|0|Beryllium|399.14864|0.00005
            4|Be II|+1|Beryllium|389.82595|0.00005
            4|Be III|+2|Beryllium|371.614789|0.000004
            4|Be IV|+3|Beryllium|217.71858459|0.0000001
            """;
    private static final String NOTES = "Notes:\n(a) A blank energy is unknown, but the ground state is known.\n";

    @TempDir
    Path folder;

    private BindingEnergies read(String text) throws IOException {
        return new BindingEnergies(Optional.of(Files.writeString(folder.resolve("binding.csv"), text)));
    }

    private void assertBeryllium(String text) throws IOException {
        BindingEnergies table = read(text);
        assertThat(new double[] {table.strippingEv(4, 1), table.strippingEv(4, 3), table.strippingEv(4, 4)})
                .as(text)
                .containsExactly(new double[] {9.3227, 181.4301, 399.1486}, within(1e-3));
    }

    /** Takes a cell of a row with x for its text, and the separator behind it. */
    @ParameterizedTest
    @ValueSource(strings = {"\"=\"\"x\"\"\",", "=\"x\",", "\"x\"\t", "\"x\";", " x |"})
    void nistsExportsOfStepsAndOfTotalsGiveTheSameEnergies(String cell) throws IOException {
        for (String table : new String[] {STEPS, TOTALS, TOTALS.replace("Binding", "Total Binding")}) {
            String heading = table.lines().findFirst().orElseThrow().replace("|", cell.substring(cell.length() - 1));
            assertBeryllium(table.lines()
                    .skip(1)
                    .map(row -> Stream.of(row.split("\\|", -1))
                            .map(text -> cell.replace("x", text))
                            .collect(Collectors.joining()))
                    .collect(Collectors.joining("\r\n", heading + "\r\n", "\r\n" + NOTES)));
        }
    }

    @Test
    void anIonIsKnownByItsSpectrumOrByItsNumbers() throws IOException {
        assertBeryllium("""
                Sp. Name,Ionization Energy (eV)
                Be I,9.3226990(70)
                Be II,18.211153(40)
                Be III,[153.8961980(40)]
                Be IV,(217.7185766(10))
                """);
        assertBeryllium(STEPS.replaceAll("\\|(Sp. Name|[A-Z][a-z] [IVC]+)\\|", "|"));
    }

    @Test
    void plainRowsAreToldApartByTheirSizes() throws IOException {
        assertBeryllium("Be,0,9.322699\nBe,1,18.21115\nBe,2,153.896205\nBe,3,217.718585\n");
        assertBeryllium("Element;Q;Ionization\nBe;0;399,14864\nBe;1;389,82595\nBe;3;217,718585;\nBe;4;0\n");
    }

    @Test
    void theLastStepsServeTheIonsThatHaveNoOtherElectrons() throws IOException {
        BindingEnergies table = read("U,89,32836.5\nU,90,129570.3\nU,91,131821\n");

        assertThat(table.strippingEv(92, 92) - table.strippingEv(92, 89)).isCloseTo(294_227.8, within(0.01));
        assertThatThrownBy(() -> table.strippingEv(92, 88))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContainingAll("steps of U", "88", "binding.csv", "full table");
    }

    @Test
    void thePublishedStepsAgreeWithThePublishedTotals() {
        BindingEnergies steps = new BindingEnergies(Optional.of(PublicData.file("masses/ionization.csv")));
        BindingEnergies totals = new BindingEnergies(Optional.of(PublicData.file("masses/binding_energy.csv")));
        for (int z = 1; z <= 92; z++) {
            for (int charge = Math.max(1, z - 3); charge <= z; charge++) {
                // The steps lack the whole atom's energy, for which the formula stands in.
                assertThat(steps.strippingEv(z, charge)).isCloseTo(totals.strippingEv(z, charge), within(3000.0));
            }
        }
    }

    @Test
    void whatIsWrongIsRefusedWithItsLine() {
        assertRefused("Be,0,399.1\nBe,1,18.2\n", "binding.csv:2", "mixes");
        assertRefused("U,89,294.2\n", "binding.csv:1", "in eV");
        assertRefused(STEPS.replace("(eV)", "(cm-1)"), "binding.csv:1", "choose eV");
        assertRefused(STEPS.replace("18.21115", "n/a"), "binding.csv:3", "as published");
        assertRefused(STEPS.replace("18.21115", "18.2.1"), "binding.csv:3", "in eV");
        assertRefused(NOTES, "binding.csv", "holds no row");
    }

    private void assertRefused(String text, String... words) {
        assertThatThrownBy(() -> read(text)).isInstanceOf(InputException.class).hasMessageContainingAll(words);
    }
}
