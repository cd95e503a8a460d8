package ionlines.motion;

import java.util.Optional;

/** Looks for a coarse path in ever shorter parts of the segments, until the lines hardly move within one. */
final class CoarseSearch {
    /** A path through noise gains a few nats by its own choice, and is not worth refining. */
    private static final double HINT_NATS = 15;

    private CoarseSearch() {}

    static Optional<CoarsePath> in(Scene scene) {
        Optional<CoarsePath> best = Optional.empty();
        for (int parts = 1;
                scene.canCut(parts) && best.filter(CoarsePath::resolved).isEmpty();
                parts *= 4) {
            double toBeat = HINT_NATS;
            for (CoarsePath found : CoarsePath.candidates(scene, parts)) {
                if (found.nats() > toBeat) {
                    toBeat = found.nats();
                    best = Optional.of(found);
                }
            }
        }
        return best;
    }
}
