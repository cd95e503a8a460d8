package ionlines.decay;

import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * A line of a transient: amplitude·exp(i·phase)·exp((2πi·bin - decay)·t), with t from 0 to 1 over the record, times
 * what its course says. Frequency, amplitude and phase are those at the start. Errors are one standard deviation.
 *
 * @param power the mean square over the record
 * @param snr the line's energy over the noise power of one bin
 * @param flags {@code MISFIT} if this form does not explain the line, {@code BLEND} if several lines would; the errors
 *     then hold the shortfall. {@code OVERTONE} if it has a parent
 * @param parentBin the {@code bin} of the line of whose motion it is a harmonic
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
        Set<LineFlag> flags,
        OptionalDouble parentBin) {

    /** A sudden change of frequency, through which the phase goes on unbroken. */
    public record Jump(double time, double timeSigma, double bins, double binsSigma) {}

    /**
     * How a line departs from a pole: by the factor exp((πi·drift - dephasing)·t²), by being zero from t = end on, and
     * by bends and jumps of its frequency. What the data do not show is as in {@link #STEADY}.
     *
     * @param drift what the frequency gains over the record, in bins, at the slope that it starts with
     * @param bends what t², t³ and so on add to the frequency, in bins
     * @param jumps by rising time
     */
    public record Course(
            double drift,
            double driftSigma,
            double dephasing,
            double dephasingSigma,
            double end,
            double endSigma,
            List<Double> bends,
            List<Jump> jumps) {
        public static final Course STEADY = new Course(0, 0, 0, 0, 1, 0);

        public Course {
            bends = List.copyOf(bends);
            jumps = List.copyOf(jumps);
        }

        /** Makes a course without bends and jumps. */
        public Course(
                double drift, double driftSigma, double dephasing, double dephasingSigma, double end, double endSigma) {
            this(drift, driftSigma, dephasing, dephasingSigma, end, endSigma, List.of(), List.of());
        }
    }

    /** Makes a line that is no overtone. */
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
            double snr,
            Course course,
            Set<LineFlag> flags) {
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
                course,
                flags,
                OptionalDouble.empty());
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
        List<Path.Jump> jumps = new ArrayList<>();
        course.jumps().forEach(jump -> jumps.add(new Path.Jump(jump.time(), jump.bins())));
        Path path = new Path(bin, course.drift(), course.bends(), jumps);
        return new Shape(path, true, decay, course.dephasing(), course.end(), 0);
    }

    /** Returns the height of the line's peak in the transform. */
    double height() {
        return amplitude * shape().mean();
    }

    /** Returns the line as it is in a record that many times as long. */
    DampedLine stretched(double factor) {
        return changed(shape().stretched(factor), factor, 1);
    }

    DampedLine movedTo(double otherBin) {
        return changed(shape().movedTo(otherBin), 1, 1);
    }

    /** Returns the line as it is in noise of that many times the power. */
    DampedLine inNoise(double factor) {
        return changed(shape(), 1, Math.sqrt(factor));
    }

    DampedLine flagged(LineFlag flag) {
        Set<LineFlag> more = EnumSet.of(flag);
        more.addAll(flags);
        return with(course, more, parentBin);
    }

    /** Returns the line without the doubts about its form. */
    DampedLine trusted() {
        return with(course, parentBin.isPresent() ? Set.of(LineFlag.OVERTONE) : Set.of(), parentBin);
    }

    DampedLine overtoneOf(DampedLine parent) {
        return with(course, flags, OptionalDouble.of(parent.bin)).flagged(LineFlag.OVERTONE);
    }

    DampedLine endingAt(double end, double endSigma) {
        Course ended = new Course(
                course.drift,
                course.driftSigma,
                course.dephasing,
                course.dephasingSigma,
                end,
                endSigma,
                course.bends,
                course.jumps);
        return with(ended, flags, parentBin);
    }

    /** Returns an overtone of this line, which has its errors, with an amplitude whose parts have that error. */
    DampedLine overtone(Oscillation own, int harmonic, double sigma) {
        double size = Math.hypot(own.re(), own.im());
        double share = own.shape().meanSquare();
        return new DampedLine(
                        own.shape().bin(),
                        harmonic * binSigma,
                        decay,
                        decaySigma,
                        size,
                        sigma,
                        Math.atan2(own.im(), own.re()),
                        Math.min(Math.PI, Math.hypot(harmonic * phaseSigmaRad, sigma / size)),
                        size * size * share,
                        2 * size * sigma * share,
                        size * size / (2 * sigma * sigma),
                        courseOf(own.shape(), harmonic, 1, 1),
                        flags)
                .overtoneOf(this);
    }

    boolean misfit() {
        return flags.contains(LineFlag.MISFIT);
    }

    private DampedLine with(Course newCourse, Set<LineFlag> newFlags, OptionalDouble newParent) {
        return new DampedLine(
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
                newCourse,
                Set.copyOf(newFlags),
                newParent);
    }

    private DampedLine changed(Shape shape, double stretch, double errorScale) {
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
                courseOf(shape, stretch, stretch, errorScale),
                flags,
                parentBin.isPresent() ? OptionalDouble.of(parentBin.getAsDouble() * stretch) : parentBin);
    }

    /** Returns the course of a shape that is this line's, scaled in frequency and in time. */
    private Course courseOf(Shape shape, double inFrequency, double inTime, double errorScale) {
        List<Path.Jump> scaled = new ArrayList<>(shape.path().jumps());
        scaled.sort(Comparator.comparingDouble(Path.Jump::time));
        List<Jump> jumps = new ArrayList<>();
        for (Jump own : course.jumps) {
            Path.Jump jump = scaled.get(jumps.size());
            jumps.add(new Jump(
                    jump.time(),
                    errorScale * own.timeSigma / inTime,
                    jump.bins(),
                    errorScale * own.binsSigma * inFrequency));
        }
        return new Course(
                shape.drift(),
                errorScale * course.driftSigma * inFrequency * inTime,
                shape.dephasing(),
                errorScale * course.dephasingSigma * inTime * inTime,
                shape.end(),
                errorScale * course.endSigma / inTime,
                shape.path().bends(),
                jumps);
    }
}
