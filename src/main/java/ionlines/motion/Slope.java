package ionlines.motion;

/** A line's mean rate of motion and its standard deviation, in bins per segment. */
public record Slope(double value, double sigma) {
    public boolean isSignificant() {
        return Math.abs(value) > 3 * sigma;
    }
}
