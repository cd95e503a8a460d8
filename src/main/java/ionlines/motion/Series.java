package ionlines.motion;

import ionlines.linalg.Matrices;

/**
 * Measured offsets through a frame, in bins.
 *
 * @param weights inverse variances, but for a common factor; zero where nothing was there to measure
 */
record Series(double[] offsets, double[] weights) {
    int count() {
        int count = 0;
        for (double weight : weights) {
            count += weight > 0 ? 1 : 0;
        }
        return count;
    }

    double mean() {
        return Matrices.dot(offsets, weights) / Matrices.sum(weights, 0, weights.length);
    }

    /** Returns the variance about the mean, at a weight of one. */
    double variance() {
        double mean = mean();
        double squares = 0;
        for (int t = 0; t < offsets.length; t++) {
            squares += weights[t] * (offsets[t] - mean) * (offsets[t] - mean);
        }
        return squares / count();
    }

    /** Returns the variance of the noise, at a weight of one. Second differences hold next to nothing of a motion. */
    double noise() {
        double squares = 0;
        int count = 0;
        for (int t = 2; t < offsets.length; t++) {
            if (weights[t] > 0 && weights[t - 1] > 0 && weights[t - 2] > 0) {
                double bend = offsets[t] - 2 * offsets[t - 1] + offsets[t - 2];
                squares += bend * bend / (1 / weights[t] + 4 / weights[t - 1] + 1 / weights[t - 2]);
                count++;
            }
        }
        return 1e-12 + (count == 0 ? variance() : squares / count);
    }

    /** Returns the series less a multiple of other offsets. */
    Series less(double factor, double[] others) {
        double[] rest = offsets.clone();
        Matrices.addScaled(rest, -factor, others);
        return new Series(rest, weights);
    }

    /** Scales the weights in place, so that those which are not zero have a mean of one. */
    Series normalised() {
        Matrices.scale(weights, count() / Matrices.sum(weights, 0, weights.length));
        return this;
    }

    /** Tells whether it may hold a motion of so many nats: that shows as a slope or a bend, or makes neighbours alike. */
    boolean hintsAtMotion(double nats) {
        int count = count();
        double mean = mean();
        double[] misses = new double[count];
        for (int t = 0, i = 0; t < offsets.length; t++) {
            if (weights[t] > 0) {
                misses[i++] = Math.sqrt(weights[t]) * (offsets[t] - mean);
            }
        }
        double slope = 0;
        double bend = 0;
        for (int i = 0; i < count; i++) {
            double x = (2 * i + 1.0) / count - 1;
            slope += x * misses[i];
            bend += (x * x - 1.0 / 3) * misses[i];
        }
        double squares = Matrices.dot(misses, misses);
        double explained = (3 * slope * slope + 11.25 * bend * bend) / count / squares;
        double alike = Matrices.dot(misses, 0, misses, 1, count - 1) / squares;
        return explained > Math.min(0.5, 2 * nats / count) || alike > Math.sqrt(2 * nats / count);
    }
}
