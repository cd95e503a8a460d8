package ionlines.ions;

/** A straight line y = offset + slope·x in a {@link RingLaw}'s coordinates, with the covariance of the two. */
record Calibration(double offset, double slope, double offsetVariance, double covariance, double slopeVariance) {
    double y(double x) {
        return offset + slope * x;
    }

    double variance(double x) {
        return Math.max(0, offsetVariance + 2 * covariance * x + slopeVariance * x * x);
    }

    /** Takes in a point. Doing so for each in turn is the weighted least-squares fit. */
    Calibration with(double x, double y, double pointVariance) {
        double total = variance(x) + pointVariance;
        double withOffset = offsetVariance + covariance * x;
        double withSlope = covariance + slopeVariance * x;
        double surprise = (y - y(x)) / total;
        return new Calibration(
                offset + withOffset * surprise,
                slope + withSlope * surprise,
                offsetVariance - withOffset * withOffset / total,
                covariance - withOffset * withSlope / total,
                slopeVariance - withSlope * withSlope / total);
    }
}
