package ionlines.recording;

import ionlines.baseline.Polyline;
import ionlines.model.InputException;
import java.nio.file.Path;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** Gathers and checks the points of a ready-made spectrum. */
public final class SpectrumPoints {
    private static final double MAX_VALUE = 1e100;
    private static final int MIN_POINTS = 3;

    private final Path file;
    private final DoubleStream.Builder xs = DoubleStream.builder();
    private final DoubleStream.Builder ys = DoubleStream.builder();
    private int count;
    private double lastX;
    private double direction;

    public SpectrumPoints(Path file) {
        this.file = file;
    }

    public int count() {
        return count;
    }

    /** {@code place} follows the file's name in messages. */
    public void add(double x, double y, String place) {
        if (!(Math.abs(x) <= MAX_VALUE && Math.abs(y) <= MAX_VALUE)) {
            throw new InputException(file + place + ": not a number within ±1e100; correct or delete it");
        }
        direction = count == 1 ? Math.signum(x - lastX) : direction;
        if (count > 0 && (x - lastX) * direction <= 0) {
            throw new InputException(file + place + ": x repeats or turns back; sort the rows, save more digits,"
                    + " or with decimal commas put ; between columns");
        }
        xs.add(x);
        ys.add(y);
        lastX = x;
        count++;
    }

    /** {@code shortfall} says in what way the file is cut short, and is empty if it is whole. */
    public StoredSpectrum rising(String shortfall) {
        if (count < MIN_POINTS) {
            throw new InputException(file + ": " + count + " rows of numbers found, and " + MIN_POINTS
                    + " are needed; save x and y in the first two columns, without units or thousands separators");
        }
        if (!shortfall.isEmpty()) {
            LoggerFactory.getLogger(SpectrumPoints.class)
                    .warn("{} is truncated: {}. Reading what is there.", file, shortfall);
        }
        return new StoredSpectrum(new Polyline(rising(xs), rising(ys)), !shortfall.isEmpty());
    }

    private double[] rising(DoubleStream.Builder column) {
        double[] values = column.build().toArray();
        return direction > 0
                ? values
                : IntStream.range(0, count)
                        .mapToDouble(i -> values[count - 1 - i])
                        .toArray();
    }
}
