package ionlines.recording.formats.numpy;

import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.StoredSpectrogram;
import ionlines.recording.FileNames;
import ionlines.recording.ReadSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;

/** A spectrogram in an .npz file: an array of frequencies, one of times, and one of powers. */
public final class NumpySpectrogram {
    /** Frequencies and times may lie off their even steps by this share of one, and by what single precision loses. */
    private static final double EVEN_SHARE = 0.1;

    private final Path file;
    private final NumpyArray power;
    private final boolean acrossColumns;
    private final double[] hertz;
    private final double[] timesS;

    private NumpySpectrogram(Path file, List<NumpyArray> arrays) {
        this.file = file;
        power = arrays.get(2);
        NumpyArray times = arrays.get(1);
        double[] x = NumpySpectrum.line(arrays.get(0), true, 0);
        acrossColumns = NumpySpectrum.isAcrossColumns(arrays.get(0), x.length, times, power);
        hertz = NumpySpectrum.centres(x, power, acrossColumns);
        timesS = NumpySpectrum.line(times, times.rows == 1, 0);
        long rows = acrossColumns ? power.rows : power.columns;
        if (rows < 2 || (timesS.length != rows && timesS.length != rows + 1)) {
            throw power.problem("has " + rows + " spectra for " + timesS.length + " times, and two or more are needed;"
                    + " name the arrays of frequency, time and power with source.select");
        }
    }

    /** Tells whether a file holds the three arrays, under known names or under those of {@code source.select}. */
    public static boolean isOne(Path file, ReadSettings settings) {
        try {
            return FileNames.ending(file).equals("npz")
                    && Files.isRegularFile(file)
                    && arrays(file, settings)
                            .filter(all -> !all.get(2).format.complex() && all.get(2).rows > 1)
                            .isPresent();
        } catch (InputException e) {
            return false;
        }
    }

    private static Optional<List<NumpyArray>> arrays(Path file, ReadSettings settings) {
        return Optional.of(NumpySpectrum.chosen(file, settings))
                .filter(members -> members.size() == 3)
                .map(members ->
                        members.stream().map(member -> member.array().get()).toList());
    }

    /** Reads the rows within the excerpt, unless they take more than {@code maxBytes}. */
    public static StoredSpectrogram read(Path file, ReadSettings settings, boolean decibels, long maxBytes) {
        NumpySpectrogram stored = new NumpySpectrogram(
                file,
                arrays(file, settings)
                        .orElseThrow(
                                () -> new InputException(file + ": is no spectrogram, as the first file is; name the"
                                        + " arrays of frequency, time and power with source.select")));
        if (stored.power.rows * stored.power.columns > maxBytes / Float.BYTES) {
            throw stored.power.problem("takes more than the " + (maxBytes >> 20)
                    + " MiB of memory that are free for it; save a part of it, or raise -Xmx in JAVA_OPTS");
        }
        return stored.read(settings, decibels);
    }

    private StoredSpectrogram read(ReadSettings settings, boolean decibels) {
        // SciPy gives the frequencies of complex samples from zero up, and then the negative ones.
        Integer[] order = IntStream.range(0, hertz.length).boxed().toArray(Integer[]::new);
        Arrays.sort(order, Comparator.comparingDouble(k -> hertz[k]));
        int[] places = new int[order.length];
        IntStream.range(0, order.length).forEach(place -> places[order[place]] = place);
        double[] rising = Arrays.stream(order).mapToDouble(k -> hertz[k]).toArray();
        double stepHz = step(rising, "frequencies");
        double stepS = step(timesS, "times");
        float[][] rows = new float[(int) (acrossColumns ? power.rows : power.columns)][hertz.length];
        power.forEach((row, column, value) -> {
            if (value < 0 && !decibels) {
                throw power.problem("has negative powers; if they are decibels, set spectrum.decibels = true");
            }
            rows[(int) (acrossColumns ? row : column)][places[(int) (acrossColumns ? column : row)]] =
                    (float) (decibels ? Math.pow(10, value / 10) : value);
        });
        LongPredicate wanted = NumpySpectrum.wantedRows(power, timesS, settings.excerpt());
        List<float[]> kept = IntStream.range(0, rows.length)
                .filter(wanted::test)
                .mapToObj(row -> isWhole(rows[row]) ? rows[row] : new float[0])
                .toList();
        if (kept.size() < 2) {
            throw power.problem("has fewer than two spectra within source.start and source.duration; check them");
        }
        return new StoredSpectrogram(settings.centerHz().orElse(0) + rising[0], stepHz, hertz.length, stepS, kept);
    }

    private static boolean isWhole(float[] row) {
        return IntStream.range(0, row.length).allMatch(k -> SampleBlock.isValid(row[k]));
    }

    private double step(double[] values, String name) {
        double step = (values[values.length - 1] - values[0]) / (values.length - 1);
        double limit = EVEN_SHARE * step
                + Math.ulp((float) Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1])));
        if (!(step > 0)
                || IntStream.range(0, values.length)
                        .anyMatch(i -> !(Math.abs(values[i] - values[0] - i * step) <= limit))) {
            throw new InputException(file + ": its " + name + " do not rise in even steps; save it on an even grid");
        }
        return step;
    }
}
