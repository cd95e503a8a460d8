package ionlines;

import java.util.SplittableRandom;

/** Lets {@code -Dionlines.seed} give a test other noise, to show that it does not lean on its own. */
public final class Seeds {
    private static final long OFFSET = Long.getLong("ionlines.seed", 0) << 32;

    private Seeds() {}

    public static long of(long seed) {
        return OFFSET + seed;
    }

    public static SplittableRandom random(long seed) {
        return new SplittableRandom(of(seed));
    }
}
