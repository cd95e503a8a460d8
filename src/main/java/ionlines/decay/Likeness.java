package ionlines.decay;

import ionlines.linalg.Medians;
import ionlines.model.LineFlag;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Ions of one shot share their fields. So what one window cannot tell about a line, the other lines decide. */
final class Likeness {
    /** So many lines must depart from the form of a line before that is taken for the instrument's doing. */
    private static final int MANY_LINES = 12;

    /** A line may depart so many times as far as the usual one. */
    private static final double USUAL_FACTOR = 4;

    /** A line of which the form leaves more than this share has unsure figures, however usual that is. */
    private static final double MAX_DEPARTURE = 0.05;

    private Likeness() {}

    /** Tells whether most lines plainly decay. Then so do those that are too weak to show it. */
    static boolean mostlyDecay(List<DampedLine> all) {
        List<DampedLine> lines =
                all.stream().filter(line -> line.parentBin().isEmpty()).toList();
        long decaying = lines.stream()
                .filter(line ->
                        line.decay() > 3 * line.decaySigma() || line.course().dephasing() > 0)
                .count();
        return 2 * decaying > lines.size();
    }

    /** Where most lines are single ions, a knot of poles is an imitation of ions that were not understood. */
    static List<Peak> amongIons(List<Peak> read, List<Peak> single) {
        List<Reach> reaches = read.stream()
                .map(peak -> peak.line().shape().reach().widened(1))
                .toList();
        boolean[] knotted = new boolean[read.size()];
        int alone = 0;
        for (int i = 0; i < read.size(); i++) {
            for (int j = 0; j < read.size() && !single.isEmpty(); j++) {
                knotted[i] |= i != j && reaches.get(i).meets(reaches.get(j));
            }
            alone += knotted[i] ? 0 : 1;
            if (alone > single.size()) {
                return read;
            }
        }
        return IntStream.range(0, read.size())
                .mapToObj(i -> knotted[i] ? read.get(i).with(read.get(i).line().flagged(LineFlag.MISFIT)) : read.get(i))
                .toList();
    }

    /**
     * Two poles of unlike width can be two ions or one misshapen line, and are taken as the other lines suggest. And
     * where many lines are misshapen, only those that are more so than the others keep their flags.
     */
    static List<Peak> judged(List<Peak> peaks, List<Peak> single) {
        long doubtful = peaks.stream().filter(peak -> !peak.blended().isEmpty()).count();
        long misshapen = Stream.concat(
                        peaks.stream(), single.stream().filter(ion -> ion.line().decay() > 0))
                .filter(peak -> peak.line().misfit() || peak.line().shape().isCurved())
                .filter(peak -> peak.blended().isEmpty())
                .count();
        if (misshapen <= Math.max(1, doubtful / 2)) {
            return peaks.stream()
                    .flatMap(peak -> peak.blended().isEmpty() ? Stream.of(peak) : peak.blended().stream())
                    .toList();
        }
        double[] departures = peaks.stream()
                .filter(peak -> !peak.line().flags().isEmpty())
                .mapToDouble(Peak::departure)
                .filter(Double::isFinite)
                .toArray();
        if (departures.length < MANY_LINES) {
            return peaks;
        }
        double allowed = Math.min(MAX_DEPARTURE, USUAL_FACTOR * Medians.of(departures, 0, departures.length));
        return peaks.stream()
                .map(peak -> peak.departure() < allowed ? peak.with(peak.line().trusted()) : peak)
                .toList();
    }
}
