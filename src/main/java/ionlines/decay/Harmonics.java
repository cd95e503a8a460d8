package ionlines.decay;

import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the overtones that could not be fitted with their ions: those of clouds, and those of ions that were not
 * understood. They are known by their places alone.
 */
final class Harmonics {
    private static final int MAX_HARMONIC = 12;

    /** An overtone has at most this share of its parent's power. */
    private static final double WEAKER = 0.3;

    /** A line is taken for an overtone only if it would lie at such a place by chance less often than this. */
    private static final double CHANCE = 0.05;

    private static final double USUAL_SHARE = 0.1;

    /** Where a harmonic of a line would be. */
    private record Place(int parent, Reach reach) {}

    private Harmonics() {}

    /** Returns the lines in their order, with those flagged that lie where a stronger one has a harmonic. */
    static List<DampedLine> flagged(List<DampedLine> lines, double zeroBin, double searchedBins) {
        List<Integer> strongestFirst = IntStream.range(0, lines.size())
                .filter(i -> lines.get(i).parentBin().isEmpty())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -lines.get(i).power()))
                .toList();
        // Where many overtones have been fitted, a weak line at such a place is far likelier to be another.
        boolean usual = strongestFirst.size() < (1 - USUAL_SHARE) * lines.size();
        List<Place> places = new ArrayList<>();
        int[] parents = new int[lines.size()];
        Arrays.fill(parents, -1);
        int[] children = new int[lines.size()];
        double coveredBins = 0;
        int next = 0;
        for (int i : strongestFirst) {
            for (;
                    WEAKER * lines.get(strongestFirst.get(next)).power()
                            > lines.get(i).power();
                    next++) {
                int parent = strongestFirst.get(next);
                for (int h = 2; h <= MAX_HARMONIC && parents[parent] < 0; h++) {
                    Place place = new Place(parent, harmonic(lines.get(parent), h, zeroBin));
                    places.add(place);
                    coveredBins += place.reach().width() / h;
                }
            }
            if (coveredBins > CHANCE * searchedBins && !usual) {
                break;
            }
            Reach own =
                    Reach.of(lines.get(i).middleBin()).widened(4 * lines.get(i).binSigma());
            for (Place place : places) {
                if (parents[i] < 0 && place.reach().meets(own)) {
                    parents[i] = place.parent();
                    children[place.parent()]++;
                }
            }
        }
        // One line at twice the frequency may well be another species, unless this trap is known to give overtones.
        int least = usual ? 1 : 2;
        List<DampedLine> flagged = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            DampedLine line = lines.get(i);
            if (parents[i] >= 0 && children[parents[i]] >= least) {
                line = line.overtoneOf(lines.get(parents[i]));
            } else if (children[i] >= least && isUndamped(line)) {
                // The overtones of one ion would have followed its path.
                line = line.flagged(LineFlag.BLEND);
            }
            flagged.add(line);
        }
        return flagged;
    }

    private static boolean isUndamped(DampedLine line) {
        return line.decay() < IonSearch.CLOUD_DECAY && line.shape().moves();
    }

    private static Reach harmonic(DampedLine line, int h, double zeroBin) {
        Shape shape = line.shape();
        boolean sharp = line.flags().isEmpty() && shape.isPole();
        Reach own = sharp
                ? Reach.of(line.bin()).widened(4 * line.binSigma())
                : shape.reach().widened(line.misfit() ? 3 : 1);
        return new Reach(zeroBin + h * (own.low() - zeroBin), zeroBin + h * (own.high() - zeroBin));
    }
}
