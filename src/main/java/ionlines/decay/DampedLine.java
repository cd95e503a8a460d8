package ionlines.decay;

import ionlines.model.LineFlag;
import java.util.EnumSet;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * A line of a transient: amplitude·exp(i·phase)·exp((2πi·bin - decay)·t), with t from 0 to 1 over the record, times
 * what its course says. Frequency, amplitude and phase are those at the start. Errors are one standard deviation.
 *
 * @param power the mean square over the record
 * @param snr the line's energy over the noise power of one bin
 * @param flags {@code MISFIT} if this form does not explain the line, {@code BLEND} if several lines would; the errors
 *     then hold the shortfall
 */
public record DampedLine(
        double bin,
        double binSigma,
        double decay,
        double decaySigma,
        double amplitude,
        double amplitudeSigma,
        double phaseRad,
        double phaseSigmaRad,
        double power,
        double powerSigma,
        double snr,
        Course course,
        Set<LineFlag> flags) {

    /** Start and end double a tail where they are in phase, and a fit to it may overshoot as much again. */
    private static final double TAIL_FACTOR = 4;

    /**
     * How a line departs from a pole: by the factor exp((πi·drift - dephasing)·t²), and by being zero from t = end on.
     * What the data do not show is as in {@link #STEADY}.
     *
     * @param drift what the frequency gains over the record, in bins
     */
    public record Course(
            double drift, double driftSigma, double dephasing, double dephasingSigma, double end, double endSigma) {
        public static final Course STEADY = new Course(0, 0, 0, 0, 1, 0);
    }

    /** Makes a line that is a pole. */
    public DampedLine(
            double bin,
            double binSigma,
            double decay,
            double decaySigma,
            double amplitude,
            double amplitudeSigma,
            double phaseRad,
            double phaseSigmaRad,
            double power,
            double powerSigma,
            double snr) {
        this(
                bin,
                binSigma,
                decay,
                decaySigma,
                amplitude,
                amplitudeSigma,
                phaseRad,
                phaseSigmaRad,
                power,
                powerSigma,
                snr,
                Course.STEADY,
                Set.of());
    }

    /** Returns the centroid of the line's spectrum, which a drift moves away from {@link #bin}. */
    public double middleBin() {
        return shape().middleBin();
    }

    /** Returns where a drifting line's spectrum is highest, unless it has drifted so far as to have several peaks. */
    public OptionalDouble peakBin() {
        return course.drift() == 0 ? OptionalDouble.empty() : shape().peakBin();
    }

    /** Returns the decay of a pole of this amplitude whose peak is as tall. */
    public double likeDecay() {
        return shape().likeDecay();
    }

    /** Returns the full width of the absorption line that decay and dephasing give, by Olivero's rule for a Voigt. */
    public double fwhmBins() {
        double lorentzian = decay / Math.PI;
        double gaussian = 2 * Math.sqrt(course.dephasing() * Math.log(2)) / Math.PI;
        return gaussian == 0
                ? lorentzian
                : 0.5346 * lorentzian + Math.sqrt(0.2166 * lorentzian * lorentzian + gaussian * gaussian);
    }

    /**
     * Adds the line to the samples of a record. If that is real, {@code im} is empty, and the line's mirror image is
     * added too.
     */
    public void addTo(double[] re, double[] im) {
        oscillation().addTo(re, im, re.length);
    }

    Oscillation oscillation() {
        return new Oscillation(shape(), amplitude * Math.cos(phaseRad), amplitude * Math.sin(phaseRad));
    }

    Shape shape() {
        return new Shape(bin, decay, course.drift(), course.dephasing(), course.end());
    }

    /** Returns the height of the line's peak in the transform. */
    double height() {
        return amplitude * shape().mean();
    }

    /** Tells whether the line is low enough to be a piece of the tail that a stronger line has if it ends. */
    boolean isUnderTailOf(DampedLine strong) {
        double tail = strong.amplitude / (2 * Math.PI * Math.abs(middleBin() - strong.middleBin()));
        return height() < Math.min(TAIL_FACTOR * tail, strong.height() / 2);
    }

    /** Returns the line as it is in a record that many times as long. */
    DampedLine stretched(double factor) {
        return changed(shape().stretched(factor), factor, 1, flags);
    }

    DampedLine movedTo(double otherBin) {
        return changed(shape().movedTo(otherBin), 1, 1, flags);
    }

    /** Returns the line as it is in noise of that many times the power. */
    DampedLine inNoise(double factor) {
        return changed(shape(), 1, Math.sqrt(factor), flags);
    }

    DampedLine flagged(LineFlag flag) {
        Set<LineFlag> more = EnumSet.of(flag);
        more.addAll(flags);
        return changed(shape(), 1, 1, Set.copyOf(more));
    }

    boolean misfit() {
        return flags.contains(LineFlag.MISFIT);
    }

    private DampedLine changed(Shape shape, double stretch, double errorScale, Set<LineFlag> newFlags) {
        double share = shape.meanSquare() / shape().meanSquare();
        return new DampedLine(
                shape.bin(),
                errorScale * binSigma * stretch,
                shape.decay(),
                errorScale * decaySigma * stretch,
                amplitude,
                errorScale * amplitudeSigma,
                phaseRad,
                Math.min(Math.PI, errorScale * phaseSigmaRad),
                power * share,
                errorScale * powerSigma * share,
                snr / (errorScale * errorScale),
                new Course(
                        shape.drift(),
                        errorScale * course.driftSigma() * stretch * stretch,
                        shape.dephasing(),
                        errorScale * course.dephasingSigma() * stretch * stretch,
                        shape.end(),
                        errorScale * course.endSigma() / stretch),
                newFlags);
    }
}
