package ionlines.tracks;

import ionlines.linalg.Matrices;
import ionlines.model.Evidence;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One line through time: where it is expected, how strong it is, and whether it is still there. */
final class Track {
    private static final double GATE_SIGMAS = 4;
    /** The weight of the latest frame in the running means of the speed, its scatter and the power. */
    private static final double GAIN = 0.3;
    /** Until its own speed is known, a line may move this many times the usual step. */
    private static final double YOUNG_STEPS = 2;
    /** Two slopes predict a move to about this share of their difference, if the path between them is curved. */
    private static final double BEND_SHARE = 0.25;
    /** Beside a stronger line there is always evidence, so a track lasts only so many frames without a line. */
    private static final int MAX_UNSEEN_FRAMES = 64;

    final long id;
    final long firstFrame;
    final double firstS;
    /** The latest line, and the one before, which a decay cannot have cut short. */
    private Line last;

    private Line typical;
    private LineList lastList;
    private long lastFrame;
    private long aliveFrame;
    private int sightings = 1;
    /** Its place in the latest frame in which it was placed, moved with the beam since. */
    private double placeHz;

    private long placedFrame;
    private double speedHzPerFrame;
    private double missSquares;
    private double usualPower;
    /** Whether it stayed behind when the beam last moved, as a spur does. */
    boolean fixed;

    private @Nullable Ending ending;
    private double tracePower;
    private double latestTracePower;
    private int traces;

    Track(long id, Line line, LineList list, long frame) {
        this.id = id;
        firstFrame = frame;
        firstS = list.startS();
        lastFrame = frame;
        aliveFrame = frame;
        placedFrame = frame;
        last = line;
        typical = line;
        lastList = bare(list);
        placeHz = line.frequencyHz();
        usualPower = line.power();
        tracePower = line.power();
    }

    private static LineList bare(LineList list) {
        return list.with(List.of(), List.of());
    }

    double expectedHz(long frame) {
        return placeHz + speedHzPerFrame * (double) (frame - placedFrame);
    }

    /** Returns how far from there the line may be. Its place grows less sure while it is not seen. */
    double reachHz(long frame, double stepHz) {
        double step = Math.max(
                sightings < 3 ? YOUNG_STEPS * stepHz : stepHz, last.fwhmHz().orElse(0) / 2);
        return step * Math.sqrt((double) Math.min(frame - placedFrame, 9))
                + GATE_SIGMAS * Math.sqrt(Math.max(missSquares, 2 * Math.pow(last.frequencySigmaHz(), 2)));
    }

    static double slopeHzPerS(Line line) {
        Line.Measured slope = line.extras().get(Line.Extra.DRIFT_HZ_PER_S);
        return slope == null ? 0 : slope.value();
    }

    boolean isSloped() {
        return slopeHzPerS(last) != 0;
    }

    /** Returns how far a line is from where this one's slope and its own would lead, less what a bend allows. */
    double missBySlopesHz(Line line, LineList list) {
        double seconds = list.startS() + list.durationS() / 2 - lastList.startS() - lastList.durationS() / 2;
        double miss = line.frequencyHz() - last.frequencyHz() - (slopeHzPerS(last) + slopeHzPerS(line)) / 2 * seconds;
        return Math.max(0, Math.abs(miss) - BEND_SHARE * Math.abs(slopeHzPerS(last) - slopeHzPerS(line)) * seconds);
    }

    /** Returns how unlike its power a line's is, as a logarithm. */
    double unlikeness(Line line) {
        return line.power() > 0 && power() > 0 ? Math.abs(Math.log(line.power() / power())) : 0;
    }

    void moveWithBeam(double hertz) {
        placeHz += hertz;
    }

    /** Takes its line. One that it {@code shares} with a crossing track says nothing of either's place or power. */
    void follow(Line line, LineList list, long frame, boolean shares) {
        if (!shares) {
            double miss = line.frequencyHz() - expectedHz(frame);
            double frames = (double) (frame - placedFrame);
            // At first all steps count alike, but for the doubt whether it moves at all.
            speedHzPerFrame += Math.max(GAIN, 1 / (sightings + 0.5)) * miss / frames;
            missSquares += GAIN * (miss * miss / frames - missSquares);
            placeHz = line.frequencyHz();
            placedFrame = frame;
            usualPower += GAIN * (last.power() - usualPower);
            typical = last;
            last = line;
        }
        sightings++;
        lastList = bare(list);
        lastFrame = frame;
        aliveFrame = frame;
    }

    /** Weighs the power at its place. That times its end, and keeps it alive through frames that gave no line. */
    void weigh(Evidence evidence, LineList list, long frame) {
        boolean seen = lastFrame == frame;
        Optional<Evidence.Trace> found = evidence.along(
                placedFrame == frame ? placeHz : expectedHz(frame),
                Math.min(typical.fwhmHz().orElse(0), last.fwhmHz().orElse(0)));
        if (seen) {
            ending = found.filter(trace -> trace.powers().length > 1).isPresent() ? new Ending(list.startS()) : null;
        }
        found.ifPresent(trace -> {
            double nats = (ending == null ? new Ending(0) : ending).add(trace, list.startS(), tracePower);
            if (!seen && !(nats > 0 && frame - lastFrame <= MAX_UNSEEN_FRAMES)) {
                return;
            }
            aliveFrame = frame;
            // A frame counts only once the next has shown that the line outlived it. The first may have begun late.
            if (traces > 1) {
                tracePower += Math.max(GAIN / 3, 1.0 / traces) * (latestTracePower - tracePower);
            }
            traces++;
            latestTracePower = Math.max(
                    0, Matrices.sum(trace.powers(), 0, trace.powers().length) / trace.powers().length - trace.noise());
        });
    }

    void keepAlive(long frame) {
        aliveFrame = frame - lastFrame <= MAX_UNSEEN_FRAMES ? frame : aliveFrame;
    }

    long lastFrame() {
        return lastFrame;
    }

    long aliveFrame() {
        return aliveFrame;
    }

    int sightings() {
        return sightings;
    }

    /** Tells whether it is too narrow for the frame to give it a width, as a single ion's line is. */
    boolean isUnresolved() {
        return typical.fwhmHz().isEmpty() || last.fwhmHz().isEmpty();
    }

    double frequencyHz() {
        return last.frequencyHz();
    }

    double power() {
        return Math.max(usualPower, last.power());
    }

    /** Without segments to go by, a weak last frame is taken for one that it lived through in part. */
    Line.Measured end() {
        double share = power() > 0 ? Math.max(0, last.power() / power()) : 1;
        return ending != null
                ? new Line.Measured(ending.atS(), ending.sigmaS())
                : new Line.Measured(
                        lastList.startS() + lastList.durationS() * share, lastList.durationS() / Math.sqrt(12));
    }
}
