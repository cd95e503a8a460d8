package ionlines.health;

/**
 * Counts the files, messages and lists that were of no use since the last useful list. Such a list makes up for one miss,
 * since a single odd file or shot is no reason to call anyone.
 */
final class Misses {
    private final Spell inDebt = new Spell();
    private long credit;

    void add(long count) {
        credit -= count;
    }

    void clear() {
        credit = 1;
        inDebt.end();
    }

    void age(double elapsedS) {
        inDebt.read(credit < 0, elapsedS);
    }

    boolean outlast(double limitS) {
        return inDebt.outlasts(limitS);
    }
}
