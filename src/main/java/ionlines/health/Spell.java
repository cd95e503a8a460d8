package ionlines.health;

/** Measures how long something has held for certain, from readings that are taken now and then. */
final class Spell {
    private boolean held;
    private double lengthS;

    void read(boolean holds, double sinceLastS) {
        lengthS = holds && held ? lengthS + sinceLastS : 0;
        held = holds;
    }

    /** Hears that it has ceased between two readings. */
    void end() {
        read(false, 0);
    }

    boolean outlasts(double limitS) {
        return lengthS >= limitS;
    }
}
