package ionlines.model;

/** The centre and the rate that a receiver says it has. Either is NaN if it does not say. */
public record Tuning(double centerHz, double rateHz) {
    public static final Tuning UNKNOWN = new Tuning(Double.NaN, Double.NaN);

    /** Returns how far off a line at the edge of the span would be, if the stream were taken as it is described. */
    public double errorHz(StreamInfo described) {
        // A stream without a centre is meant to give offsets.
        double centerOff = described.centerHz() == 0 ? 0 : Math.abs(centerHz - described.centerHz());
        double rateOff = Math.abs(rateHz - described.sampleRateHz());
        return (Double.isNaN(centerOff) ? 0 : centerOff) + (Double.isNaN(rateOff) ? 0 : rateOff / 2);
    }
}
