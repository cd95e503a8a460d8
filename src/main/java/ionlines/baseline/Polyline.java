package ionlines.baseline;

import java.util.Arrays;

/** Straight lines through two or more points of rising x, carried on beyond the ends. */
public record Polyline(double[] x, double[] y) {
    public double at(double position) {
        int found = Arrays.binarySearch(x, position);
        if (found >= 0) {
            return y[found];
        }
        int left = Math.max(0, Math.min(x.length - 2, -found - 2));
        return y[left] + (y[left + 1] - y[left]) * (position - x[left]) / (x[left + 1] - x[left]);
    }
}
