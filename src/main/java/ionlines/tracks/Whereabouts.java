package ionlines.tracks;

import java.util.List;
import java.util.Optional;

/**
 * Where and when a track was, by which it is told to its species.
 *
 * @param name its ion and harmonic, if the lists give them
 * @param injection the number of its injection
 */
record Whereabouts(Optional<String> name, double hertz, double binHz, long injection, int firstFrame, int lastFrame) {
    static Whereabouts of(Series series, Injection injection) {
        List<Integer> frames = series.frames();
        return new Whereabouts(
                series.ion()
                        .map(ion -> ion + " "
                                + series.line().identity().orElseThrow().harmonic()),
                series.usualHz(),
                injection.binHz(),
                injection.number(),
                frames.get(0),
                frames.get(frames.size() - 1));
    }

    /** Tells whether it is there only while another of its injection is, give or take a frame. */
    boolean isDuring(Whereabouts other) {
        return firstFrame >= other.firstFrame - 1 && lastFrame <= other.lastFrame + 1;
    }
}
