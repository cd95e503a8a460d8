package ionlines.tracks;

import ionlines.model.Line;
import java.util.Objects;
import java.util.Optional;

/** What counting needs of a track, in little memory, for all injections are held until the end. */
final class KeptTrack {
    /** A shorter track may be noise, or a daughter that is not yet cooled, and founds no species. */
    private static final int LASTING_LINES = 3;

    /** Of the object itself and its line, roughly. */
    private static final int OWN_BYTES = 800;

    final Whereabouts place;
    final Line line;
    final boolean moved;
    final double meanPower;

    /** When the tracker saw it end. */
    Optional<Line.Measured> end = Optional.empty();

    private final int lines;

    /** From its first frame to its last. The second is over the floor, and is empty unless every line gave one. */
    private final float[][] powers = new float[2][0];

    KeptTrack(Series series, Injection injection) {
        place = Whereabouts.of(series, injection);
        line = series.line();
        moved = series.moved();
        lines = series.frames().size();
        meanPower = series.points(false).stream()
                .mapToDouble(DecayFit.Point::power)
                .average()
                .orElseThrow();
        for (int kind = 0; kind < (series.hasFloors() ? 2 : 1); kind++) {
            powers[kind] = new float[place.lastFrame() - place.firstFrame() + 1];
            for (int i = 0; i < lines; i++) {
                powers[kind][series.frames().get(i) - place.firstFrame()] +=
                        (float) (series.points(kind == 1).get(i).power() / meanPower * (kind == 1 ? floor() : 1));
            }
        }
    }

    /** Powers are kept relative to their mean, since those of a resonator may be too small for single precision. */
    private double floor() {
        return Objects.requireNonNull(line.extras().get(Line.Extra.FLOOR_PER_HZ))
                .value();
    }

    /** Returns about the power from which its line is found in a frame of so many segments: five deviations of the floor. */
    double threshold(int averages, boolean overFloor) {
        double peak = 5 / Math.sqrt(averages) + 12.0 / averages;
        return line.power() / (overFloor ? floor() : 1) * peak / Math.pow(10, line.snrDb() / 10);
    }

    boolean isLasting() {
        return lines >= LASTING_LINES;
    }

    boolean hasFloors() {
        return powers[1].length > 0;
    }

    long bytes() {
        return OWN_BYTES + (long) Float.BYTES * (powers[0].length + powers[1].length);
    }

    /** Adds its powers to those of as many of its injection's frames as are given. */
    void addTo(double[] sums, boolean overFloor) {
        float[] own = powers[overFloor ? 1 : 0];
        double scale = overFloor ? meanPower / floor() : meanPower;
        for (int i = 0; i < Math.min(own.length, sums.length - place.firstFrame()); i++) {
            sums[place.firstFrame() + i] += scale * own[i];
        }
    }
}
