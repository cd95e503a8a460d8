package ionlines.recording.formats.numpy;

import ionlines.model.InputException;
import ionlines.recording.Excerpt;
import ionlines.recording.ReadSettings;
import ionlines.recording.SpectrumMean;
import ionlines.recording.SpectrumPoints;
import ionlines.recording.StoredSpectrum;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A spectrum in a .npy or .npz file. The rows of a spectrogram are averaged. */
public final class NumpySpectrum {
    private static final int MAX_POINTS = 1 << 22;

    /** The names that the field's programs give to frequency, time and power. */
    private static final List<List<String>> KNOWN_NAMES = List.of(
            List.of("frequencies", "times", "psd_arrays"),
            List.of("f", "t", "Sxx"),
            List.of("frequencies", "psd"),
            List.of("frequency", "amplitude"),
            List.of("arr_0", "arr_1", "arr_2"),
            List.of("arr_0", "arr_1"));

    private NumpySpectrum() {}

    public static StoredSpectrum read(Path file, ReadSettings settings, boolean decibels) {
        List<NumpyArray> arrays = chosen(file, settings).stream()
                .map(member -> member.array().get())
                .toList();
        NumpyArray power = arrays.get(arrays.size() - 1);
        if (arrays.size() == 1 && Math.min(power.rows, power.columns) == 2) {
            boolean tall = power.columns == 2;
            return points(file, line(power, !tall, 0), line(power, !tall, 1), decibels);
        }
        double[] x = arrays.size() == 1 ? indices(power) : line(arrays.get(0), true, 0);
        NumpyArray times = arrays.size() == 3 ? arrays.get(1) : null;
        boolean acrossColumns = isAcrossColumns(arrays.get(0), x.length, times, power);
        double[] centres = centres(x, power, acrossColumns);
        double[] timesS = times == null || settings.excerpt().equals(Excerpt.WHOLE)
                ? new double[0]
                : line(times, times.rows == 1, 0);
        return points(
                file,
                centres,
                mean(power, acrossColumns, wantedRows(power, timesS, settings.excerpt()), decibels),
                decibels);
    }

    /** One frequency more than values means that they are the edges of the bins. */
    static double[] centres(double[] x, NumpyArray power, boolean acrossColumns) {
        long length = acrossColumns ? power.columns : power.rows;
        if (x.length - length != 0 && x.length - length != 1) {
            throw power.problem("has " + power.rows + " x " + power.columns + " values for " + x.length
                    + " frequencies; name the arrays of frequency and power with source.select");
        }
        return x.length == length
                ? x
                : IntStream.range(0, x.length - 1)
                        .mapToDouble(i -> (x[i] + x[i + 1]) / 2)
                        .toArray();
    }

    /** SciPy has a spectrum to a column, and the field's programs one to a row. Exact lengths count before edges. */
    static boolean isAcrossColumns(NumpyArray frequencies, int points, @Nullable NumpyArray times, NumpyArray power) {
        boolean downRows =
                frequencies.rows == 1 && points == power.rows && (times == null || times.columns == power.columns);
        if (downRows && points == power.columns && !power.place.endsWith("'psd_arrays'")) {
            boolean scipy = power.place.endsWith("'Sxx'");
            LoggerFactory.getLogger(NumpySpectrum.class)
                    .warn("{} is square, and is read with a spectrum to a {}.", power.place, scipy ? "column" : "row");
            return !scipy;
        }
        return points == power.columns || (!downRows && points == power.columns + 1);
    }

    static List<NumpyFile.Member> chosen(Path file, ReadSettings settings) {
        List<NumpyFile.Member> members = NumpyFile.members(file);
        if (!settings.names().isEmpty()) {
            return settings.named(file, members, NumpyFile.Member::name);
        }
        Map<String, NumpyFile.Member> byName = new LinkedHashMap<>();
        members.forEach(member -> byName.put(member.name(), member));
        return KNOWN_NAMES.stream()
                .filter(byName.keySet()::containsAll)
                .findFirst()
                .map(names -> names.stream()
                        .map(name -> Objects.requireNonNull(byName.get(name)))
                        .toList())
                .or(() -> Optional.of(members).filter(all -> all.size() == 1))
                .orElseThrow(() -> new InputException(file + ": holds "
                        + byName.keySet().stream().limit(8).map(Words::quoted).toList()
                        + "; name the arrays of frequency and power with source.select"));
    }

    private static int checked(NumpyArray array, long length) {
        if (length > MAX_POINTS || length > array.present) {
            throw array.problem(
                    length > array.present
                            ? "is empty or cut short; check that the copy finished"
                            : "has more than " + MAX_POINTS + " points; save a part of it");
        }
        return (int) length;
    }

    private static double[] indices(NumpyArray power) {
        return IntStream.range(0, checked(power, power.columns))
                .asDoubleStream()
                .toArray();
    }

    /** Returns one row, or one column. */
    static double[] line(NumpyArray array, boolean row, int number) {
        double[] values = new double[checked(array, row ? array.columns : array.rows)];
        array.forEach((r, c, value) -> {
            if ((row ? r : c) == number) {
                values[(int) (row ? c : r)] = value;
            }
        });
        return values;
    }

    static LongPredicate wantedRows(NumpyArray power, double[] atS, Excerpt excerpt) {
        if (excerpt.equals(Excerpt.WHOLE)) {
            return row -> true;
        }
        if (atS.length == 0 || excerpt.start().flatMap(Excerpt.Moment::utc).isPresent()) {
            throw power.problem("source.start and source.duration need an array of times, and count in its seconds");
        }
        double fromS = excerpt.start().map(Excerpt.Moment::elapsedS).orElse(0.0);
        double toS = fromS + excerpt.durationS().orElse(Double.POSITIVE_INFINITY);
        return row -> row < atS.length && atS[(int) row] >= fromS && atS[(int) row] < toS;
    }

    private static double[] mean(NumpyArray power, boolean acrossColumns, LongPredicate wanted, boolean decibels) {
        SpectrumMean mean = new SpectrumMean(checked(power, acrossColumns ? power.columns : power.rows), decibels);
        power.forEach((row, column, value) -> {
            if (wanted.test(acrossColumns ? row : column)) {
                mean.add((int) (acrossColumns ? column : row), value);
            }
        });
        long count = LongStream.range(0, Math.min(power.present, acrossColumns ? power.rows : power.columns))
                .filter(wanted)
                .count();
        if (count == 0) {
            throw power.problem("has no spectrum, or none within source.start and source.duration; check them");
        }
        SpectrumMean.report(power.place, List.of(mean));
        return mean.values();
    }

    private static StoredSpectrum points(Path file, double[] x, double[] y, boolean decibels) {
        SpectrumPoints points = new SpectrumPoints(file, decibels);
        for (int i = 0; i < x.length; i++) {
            points.add(x[i], y[i], ", point " + i);
        }
        return points.rising("");
    }
}
