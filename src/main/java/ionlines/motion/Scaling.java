package ionlines.motion;

/** How far the lines at each bin move, for each bin that those at the reference move. */
record Scaling(double perBin, double referenceBin) {
    /** All lines move alike, as when an oscillator drifts. */
    static final Scaling UNIFORM = new Scaling(0, 0);

    /** Lines move in proportion to their frequency, as the magnets move them. Zero hertz lies at {@code originBin}. */
    static Scaling proportional(double originBin, double referenceBin) {
        return new Scaling(1 / (referenceBin - originBin), referenceBin);
    }

    double at(double bin) {
        return 1 + perBin * (bin - referenceBin);
    }

    /** Returns a uniform one if, for a shift, that puts no line among so many bins further off than a tolerance. */
    Scaling unlessWithin(double toleranceBins, int bins, double shiftBins) {
        return perBin * bins * shiftBins < toleranceBins ? UNIFORM : this;
    }

    boolean isUniform() {
        return perBin == 0;
    }
}
