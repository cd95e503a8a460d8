package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.baseline.Polyline;
import ionlines.ions.Candidates;
import ionlines.ions.Ion;
import ionlines.ions.MassTables;
import ionlines.model.InputException;
import ionlines.recording.Recorded.Sample;
import ionlines.recording.formats.Spectra;
import ionlines.recording.runs.FileSource;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One table, saved in random mixes of people's and instruments' habits, gives the same numbers or names the cause. */
class TableHabitsTest {
    private static final int TRIALS = Integer.getInteger("ionlines.trials", 250);
    private static final int ROWS = 24;

    /** A heading, and the power of ten of its unit. */
    private record Name(String text, int exponent) {}

    private static final List<Name> TIMES = List.of(
            new Name("t", 0),
            new Name("time (us)", -6),
            new Name("Time[ms]", -3),
            new Name("time_ns", -9),
            new Name("Time (microseconds)", -6),
            new Name("Zeit in µs", -6),
            new Name("t / ms", -3),
            new Name("time (s)", 0));
    private static final List<Name> VOLTS = List.of(
            new Name("CH1", 0), new Name("ch1 (mV)", -3), new Name("U [V]", 0), new Name("Channel 1 (millivolts)", -3));
    private static final List<Name> FREQUENCIES = List.of(
            new Name("f", 0),
            new Name("Frequency (MHz)", 6),
            new Name("freq_khz", 3),
            new Name("Frequency in gigahertz", 9));
    private static final List<Name> POWERS =
            List.of(new Name("power", 0), new Name("PSD (V²/Hz)", 0), new Name("Trace 1 [dBm]", 0));

    @TempDir
    Path dir;

    private final SplittableRandom random = new SplittableRandom(Long.getLong("ionlines.seed", 5));
    private String text = "";

    /** Whether the last table has a cell that is no number. */
    private boolean faulty;

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private boolean sometimes() {
        return random.nextInt(4) == 0;
    }

    /** Sixty-fourths, which a float holds exactly. */
    private static double value(int row) {
        return (row * 37 % 61 - 30) / 64.0;
    }

    private static String number(BigDecimal value, int style) {
        return switch (style) {
            case 0 -> value.stripTrailingZeros().toPlainString();
            case 1 -> String.format(Locale.ROOT, "%.9e", value);
            case 2 -> String.format(Locale.ROOT, "%+.8E", value);
            case 3 -> String.format(Locale.ROOT, "% .9f", value);
            default -> String.format(Locale.ROOT, "%21.9f", value);
        };
    }

    private Path table(Name x, Name y, BigDecimal first, BigDecimal step) throws IOException {
        String separator = any(List.of(",", ", ", ";", "\t", " ", "   ", " | "));
        boolean quoted = sometimes();
        boolean decimalComma = sometimes() && (quoted || !separator.contains(","));
        boolean index = sometimes();
        boolean remark = sometimes();
        String tail = sometimes() && !separator.isBlank() ? separator : "";
        String padding = sometimes() ? "\0" : "";
        int style = random.nextInt(5);
        faulty = random.nextInt(10) == 0;
        int spoilt = faulty ? random.nextInt(ROWS) : -1;

        List<String> names = new ArrayList<>(List.of(x.text(), y.text()));
        if (index) {
            names.add(0, "index");
        }
        if (remark) {
            names.add("note");
        }
        List<String> lines = new ArrayList<>(any(List.of(
                List.of(),
                List.of("Run 7 of 17.5.2025", ""),
                List.of("Model,X1", "Averages,16"),
                List.of("# made by a script; gain 2,5"))));
        lines.add(any(List.of("", "", "# ", "#", "% ", "// "))
                + String.join(sometimes() ? any(List.of(",", ";", "\t", "  ", " ")) : separator, names));
        if (sometimes()) {
            lines.add(any(List.of("", "# -----", "# recorded with the amplifier on")));
        }
        int traces = sometimes() ? 2 : 1;
        for (int row = 0; row < traces * ROWS; row++) {
            List<String> cells = new ArrayList<>(List.of(
                    number(
                            first.add(step.multiply(BigDecimal.valueOf(row % ROWS)))
                                    .movePointLeft(x.exponent()),
                            style),
                    row == spoilt
                            ? "0.5V"
                            : number(BigDecimal.valueOf(value(row)).movePointLeft(y.exponent()), style)));
            cells.replaceAll(cell -> decimalComma ? cell.replace('.', ',') : cell);
            if (index) {
                cells.add(0, Integer.toString(row % ROWS));
            }
            if (remark) {
                cells.add(any(List.of("ok", "high")));
            }
            cells.replaceAll(cell -> (quoted ? '"' + cell + '"' : cell) + padding);
            if (row == ROWS) {
                lines.addAll(any(List.of(
                        List.of("[Trace]", "Trace 2"), List.of("", ""), List.of(String.join(separator, names)))));
            }
            lines.add(String.join(separator, cells) + tail);
        }
        lines.addAll(any(List.of(
                List.of(),
                List.of(),
                List.of("END"),
                List.of("", "[Comments]", "Exposure\t10 s"),
                List.of("# 24 rows"))));
        return save(lines);
    }

    private Path save(List<String> lines) throws IOException {
        String end = any(List.of("\n", "\r\n", "\r"));
        String charset = any(List.of("UTF-8", "UTF-8", "UTF-16", "windows-1252"));
        text = (charset.equals("UTF-8") && sometimes() ? "\uFEFF" : "")
                + String.join(end, lines)
                + (sometimes() ? "" : end);
        return Files.writeString(dir.resolve("table.csv"), text, Charset.forName(charset));
    }

    private void assertNamesTheCause(InputException refusal) {
        assertThat(faulty).as(refusal.getMessage() + "\n" + text).isTrue();
        assertThat(refusal.getMessage())
                .as(text)
                .containsPattern("table.csv:\\d+: column \\d holds '0.5V'|table.csv:\\d+: column \\d holds '0,5V'");
    }

    @Test
    void samples() throws Exception {
        for (int trial = 0; trial < TRIALS; trial++) {
            Path file = table(any(TIMES), any(VOLTS), new BigDecimal("-4e-6"), new BigDecimal("0.4e-6"));
            try {
                FileSource source = new FileSource(file, Recorded.AS_IS);
                assertThat(source.info().sampleRateHz()).as(text).isEqualTo(2.5e6);
                assertThat(Recorded.all(source).stream().map(Sample::re))
                        .as(text)
                        .containsExactlyElementsOf(IntStream.range(0, ROWS)
                                .mapToObj(row -> (float) value(row))
                                .toList());
            } catch (InputException refusal) {
                assertNamesTheCause(refusal);
            }
        }
    }

    @Test
    void spectra() throws IOException {
        for (int trial = 0; trial < TRIALS; trial++) {
            Path file = table(any(FREQUENCIES), any(POWERS), new BigDecimal("244e6"), new BigDecimal("1250"));
            try {
                Polyline spectrum =
                        Spectra.read(file, Recorded.AS_IS, Optional.of(false)).points();
                assertThat(spectrum.x())
                        .as(text)
                        .containsExactly(
                                IntStream.range(0, ROWS)
                                        .mapToDouble(row -> 244e6 + 1250 * row)
                                        .toArray(),
                                within(1e-6));
                assertThat(spectrum.y())
                        .as(text)
                        .containsExactly(IntStream.range(0, ROWS)
                                .mapToDouble(TableHabitsTest::value)
                                .toArray());
            } catch (InputException refusal) {
                assertNamesTheCause(refusal);
            }
        }
    }

    @Test
    void candidates() throws IOException {
        List<String> ions = List.of("54Fe26+=53.9254", "52mMn25+ = 51.9322", "58Ni 28+=57.92 u", "44Sc21+=43.9479");
        for (int trial = 0; trial < TRIALS; trial++) {
            String separator = any(List.of(",", ", ", ";", "\t", " | "));
            boolean decimalComma = sometimes();
            String quote = sometimes() ? "\"" : "";
            boolean index = sometimes();
            String rest = any(
                    List.of("", "", separator, separator + "seen in run 7", separator + "240875579", " # bare, 26+"));
            List<String> lines = new ArrayList<>(any(List.of(
                    List.of(),
                    List.of("Ions of 17.5.2025", ""),
                    List.of("# ion" + separator + "note"),
                    List.of("% 56Fe26+"))));
            for (int row = 0; row < ions.size(); row++) {
                lines.add((index ? row + separator : "")
                        + quote
                        + ions.get(row).replace('.', decimalComma ? ',' : '.')
                        + quote
                        + rest);
            }
            lines.addAll(any(List.of(List.of(), List.of("end of list"), List.of("", "Total" + separator + "four"))));
            Candidates candidates =
                    new Candidates(new MassTables(Optional.empty(), Optional.empty(), Optional.empty()));
            candidates.add(save(lines).toString(), dir);
            assertThat(candidates.all().stream().map(Ion::name))
                    .as(text)
                    .containsExactly("54Fe26+", "52mMn25+", "58Ni28+", "44Sc21+");
            assertThat(candidates.all().stream().map(Ion::massU))
                    .as(text)
                    .containsExactly(53.9254, 51.9322, 57.92, 43.9479);
        }
    }
}
