package ionlines.tracks;

import ionlines.model.Line;
import ionlines.model.LineList;

/** One line through time. */
final class Track {
    private static final double GATE_SIGMAS = 4;
    private static final double DRIFT_GAIN = 0.3;
    private static final double POWER_GAIN = 0.3;

    final long id;
    final long firstFrame;
    private Line last;
    private double lastStartS;
    private double lastDurationS;
    private long lastFrame;
    private double driftHzPerFrame;
    private double usualPower;

    Track(long id, Line line, LineList list, long frame) {
        this.id = id;
        firstFrame = frame;
        lastFrame = frame;
        last = line;
        lastStartS = list.startS();
        lastDurationS = list.durationS();
        usualPower = line.power();
    }

    double expectedHz(long frame) {
        return last.frequencyHz() + driftHzPerFrame * (double) (frame - lastFrame);
    }

    /** Returns how far from there the line may be. Its place grows less sure while it is not seen. */
    double reachHz(long frame, double stepHz) {
        return Math.max(stepHz, last.fwhmHz().orElse(0) / 2) * Math.sqrt((double) (frame - lastFrame))
                + GATE_SIGMAS * Math.sqrt(2) * last.frequencySigmaHz();
    }

    void follow(Line line, LineList list, long frame) {
        driftHzPerFrame += DRIFT_GAIN * (line.frequencyHz() - expectedHz(frame)) / (double) (frame - lastFrame);
        // The last frame is kept out, because the ion may have lived through only part of it.
        usualPower += POWER_GAIN * (last.power() - usualPower);
        last = line;
        lastStartS = list.startS();
        lastDurationS = list.durationS();
        lastFrame = frame;
    }

    long lastFrame() {
        return lastFrame;
    }

    double frequencyHz() {
        return last.frequencyHz();
    }

    double power() {
        return Math.max(usualPower, last.power());
    }

    /** Returns when it ended, taking a weak last frame for one that it lived through in part. */
    double endS() {
        return lastStartS + lastDurationS * (power() > 0 ? Math.max(0, last.power() / power()) : 1);
    }
}
