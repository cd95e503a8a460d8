package ionlines.recording.formats.csv;

import ionlines.model.InputException;
import ionlines.recording.SpectrumMean;
import ionlines.recording.SpectrumPoints;
import ionlines.recording.StoredSpectrum;
import ionlines.text.Row;
import ionlines.text.TableLayout;
import ionlines.text.TextRows;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.LoggerFactory;

/**
 * The sweeps of rtl_power and its likes. A row is one tuning: date, time, lowest and highest frequency, step, number of
 * samples, and the bins in decibels. Rows of the same tuning are averaged as powers.
 */
final class RtlPower {
    private static final int TIME_CELLS = 2;
    private static final int FIRST_BIN = 4;

    private record Tuning(double stepHz, SpectrumMean mean) {}

    private RtlPower() {}

    /** A data logger's rows begin alike, but their numbers do not describe the row's length. */
    static boolean recognises(TableLayout layout) {
        Row row = first(layout);
        return row.cell(1).matches("\\d+:\\d\\d.*") && bins(numbers(row)) > 0;
    }

    /** Shorter rows above it are titles. */
    private static Row first(TableLayout layout) {
        return layout.sample()
                .filter(row -> row.width() > TIME_CELLS + FIRST_BIN)
                .findFirst()
                .orElse(Row.NONE);
    }

    private static double[] numbers(Row row) {
        return row.cells().stream().skip(TIME_CELLS).mapToDouble(Row::number).toArray();
    }

    /** rtl_power repeats its last bin, and cropping leaves up to two more. Returns 0 for a row that does not add up. */
    private static int bins(double[] row) {
        double bins = row.length > FIRST_BIN ? Math.rint((row[1] - row[0]) / row[2]) : 0;
        double spare = row.length - FIRST_BIN - bins;
        // The step has two decimals.
        return bins > 0 && Math.abs(spare - 1.5) <= 1.5 + bins * 0.005 / row[2]
                ? (int) Math.min(bins, row.length - FIRST_BIN)
                : 0;
    }

    static StoredSpectrum read(Path file, TableLayout layout, boolean decibels) {
        Map<Double, Tuning> tunings = new TreeMap<>();
        String shortfall = "";
        long firstLine = first(layout).line();
        try (TextRows in = layout.rows(firstLine)) {
            for (Row row; (row = in.next()) != null; ) {
                double[] numbers = numbers(row);
                int bins = bins(numbers);
                if (bins == 0 && !row.ended()) {
                    shortfall = "its last row is cut";
                    break;
                }
                Tuning tuning = bins == 0
                        ? null
                        : tunings.computeIfAbsent(
                                numbers[0], low -> new Tuning(stepHz(numbers, bins), new SpectrumMean(bins, true)));
                if (tuning == null || tuning.mean().points() != bins) {
                    throw new InputException(
                            file + ":" + row.line()
                                    + ": the row's bins do not fit its frequencies, or those of earlier sweeps; delete the row, or split the file there");
                }
                for (int i = 0; i < bins; i++) {
                    if (Double.isNaN(numbers[FIRST_BIN + i])
                            && !NumberTable.isGap(row.cell(TIME_CELLS + FIRST_BIN + i))) {
                        throw new InputException(file + ":" + row.line() + ": column "
                                + (TIME_CELLS + FIRST_BIN + i + 1) + " is not a number; correct or delete the row");
                    }
                    tuning.mean().add(i, numbers[FIRST_BIN + i]);
                }
            }
        }
        LoggerFactory.getLogger(RtlPower.class)
                .info("{}: sweeps of rtl_power from line {}, over {} tuning(s).", file, firstLine, tunings.size());
        SpectrumMean.report(file, tunings.values().stream().map(Tuning::mean).toList());
        SpectrumPoints points = new SpectrumPoints(file, decibels);
        double freeHz = Double.NEGATIVE_INFINITY;
        for (Map.Entry<Double, Tuning> entry : tunings.entrySet()) {
            Tuning tuning = entry.getValue();
            double[] levels = tuning.mean().values();
            for (int i = 0; i < levels.length; i++) {
                double hz = entry.getKey() + i * tuning.stepHz();
                // Neighbouring tunings may overlap.
                if (hz > freeHz) {
                    points.add(hz, levels[i], ", at " + hz + " Hz");
                    freeHz = hz + tuning.stepHz() / 2;
                }
            }
        }
        return points.rising(shortfall);
    }

    /** The span gives more digits of the step, unless cropping has rounded it. */
    private static double stepHz(double[] row, int bins) {
        double exact = (row[1] - row[0]) / bins;
        return Math.abs(exact - row[2]) <= 0.005 ? exact : row[2];
    }
}
