package ionlines.tracks;

import ionlines.model.Line;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Finds how far the whole beam has moved from one list to the next: the shift that lays most tracks onto lines. */
final class BeamShift {
    private static final int VOTERS = 32;
    private static final int PROPOSERS = 6;
    /** A track proposes only lines whose power is within this logarithm of its own. */
    private static final double LIKE_POWER = 1.2;
    /** A step needs more than one line to show it, since a lone line that leaps is an ion and its daughter. */
    private static final double STEP_VOTES = 1.3;

    private final List<Track> voters;
    private final List<Line> lines;
    private final double[] hertz;
    private final long frame;
    private final double stepHz;

    private BeamShift(List<Track> tracks, List<Line> lines, long frame, double stepHz) {
        this.lines = lines;
        this.frame = frame;
        this.stepHz = stepHz;
        hertz = lines.stream().mapToDouble(Line::frequencyHz).toArray();
        voters = tracks.stream()
                .filter(track -> !track.fixed && track.lastFrame() == frame - 1)
                .sorted(Comparator.comparingDouble(track -> -track.power()))
                .limit(VOTERS)
                .toList();
    }

    static double of(List<Track> tracks, List<Line> lines, long frame, double stepHz) {
        return lines.isEmpty() ? 0 : new BeamShift(tracks, lines, frame, stepHz).find();
    }

    private double find() {
        double best = 0;
        double still = votes(0, false);
        double most = STEP_VOTES;
        // Spurs hold on at no shift, so a step is judged by the tracks that it alone finds a line for.
        for (Track track : voters.subList(0, still > 0.8 * voters.size() ? 0 : voters.size()).stream()
                .filter(voter -> vote(voter, 0) == 0)
                .limit(PROPOSERS)
                .toList()) {
            for (Line line : lines) {
                double shift = line.frequencyHz() - track.expectedHz(frame);
                double votes = track.unlikeness(line) < LIKE_POWER ? votes(shift, true) : 0;
                if (votes > most && votes(shift, false) + votes > still) {
                    most = votes;
                    best = shift;
                }
            }
        }
        return refined(best);
    }

    /** The median miss of three tracks or more is the beam's, and the rest is each one's own. */
    private double refined(double shift) {
        double[] misses = voters.stream()
                .filter(track -> vote(track, shift) > 0)
                .mapToDouble(track -> missHz(track, shift))
                .sorted()
                .toArray();
        return misses.length < 3 ? shift : shift + (misses[(misses.length - 1) / 2] + misses[misses.length / 2]) / 2;
    }

    private double votes(double shift, boolean lostOnly) {
        double votes = 0;
        for (Track track : voters) {
            votes += lostOnly && vote(track, 0) > 0 ? 0 : vote(track, shift);
        }
        return votes;
    }

    private double vote(Track track, double shift) {
        double miss = missHz(track, shift) / track.reachHz(frame, stepHz);
        boolean alike = track.unlikeness(lines.get(nearest(track, shift))) < LIKE_POWER;
        return alike ? Math.max(0, 1 - miss * miss) : 0;
    }

    private double missHz(Track track, double shift) {
        return hertz[nearest(track, shift)] - track.expectedHz(frame) - shift;
    }

    private int nearest(Track track, double shift) {
        double wanted = track.expectedHz(frame) + shift;
        int found = Arrays.binarySearch(hertz, wanted);
        int above = Math.min(hertz.length - 1, found < 0 ? -found - 1 : found);
        return above > 0 && wanted - hertz[above - 1] < hertz[above] - wanted ? above - 1 : above;
    }
}
