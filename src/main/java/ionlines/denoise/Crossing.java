package ionlines.denoise;

/** Where a sampled curve passes a level. */
final class Crossing {
    private Crossing() {}

    /** Walks down from a summit in steps of ±1, and interpolates. Returns NaN if the curve ends first. */
    static double from(double[] curve, int summit, int step, double level) {
        for (int i = summit; i + step >= 0 && i + step < curve.length; i += step) {
            if (curve[i + step] <= level) {
                return i + step * (curve[i] - level) / (curve[i] - curve[i + step]);
            }
        }
        return Double.NaN;
    }
}
