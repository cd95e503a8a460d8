package ionlines.model;

import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;

/**
 * One spectral line. Errors are one standard deviation.
 *
 * @param frequencyHz absolute frequency of the centroid
 * @param fwhmHz the line's own width; empty when it is not resolved
 * @param power area above the baseline, as the mean of |v|², in V² or full scale²
 * @param snrDb height of the line's peak over the baseline
 * @param method the estimator that gave the figures
 * @param extras what only some modes and settings give
 * @param peakHz where the line is highest, if it is skewed
 */
public record Line(
        double frequencyHz,
        double frequencySigmaHz,
        OptionalDouble fwhmHz,
        double power,
        double powerSigma,
        double snrDb,
        String method,
        Map<Extra, Measured> extras,
        OptionalLong track,
        Optional<Identity> identity,
        OptionalDouble peakHz,
        Set<LineFlag> flags) {

    /** A value and its standard deviation. */
    public record Measured(double value, double sigma) {}

    /** The quantities that a line may also have. */
    public enum Extra {
        AMPLITUDE,
        PHASE_RAD,
        DECAY_PER_S,
        MASS_TO_CHARGE,
        DRIFT_HZ_PER_S,
        ENDS_S,
        HALF_LIFE_S,
        REST_HALF_LIFE_S,
        REST_DECAY_PER_S,
        /** The density of the noise under the line. Its error is not given out. */
        FLOOR_PER_HZ,
        STARTS_S,
        /** How far the beam lay from its mean over the frame while the line was there. Its error is not given out. */
        BEAM_OFFSET_HZ,
        /** The frequency of the line of which it is a side band or an overtone. Its error is not given out. */
        PARENT_HZ,
        JUMP_HZ,
        JUMP_S,
        CHARGE,
        MASS_U,
        PULSE_AREA,
        /** The error of the width of a trapped ion's dip. It has no error of its own. */
        FWHM_SIGMA_HZ
    }

    public Line {
        extras = Map.copyOf(extras);
        flags = flags.isEmpty() ? Set.of() : Collections.unmodifiableSet(EnumSet.copyOf(flags));
    }

    /** Makes a line that has no track, no name and no flag yet. */
    public Line(
            double frequencyHz,
            double frequencySigmaHz,
            OptionalDouble fwhmHz,
            double power,
            double powerSigma,
            double snrDb,
            String method,
            Map<Extra, Measured> extras) {
        this(
                frequencyHz,
                frequencySigmaHz,
                fwhmHz,
                power,
                powerSigma,
                snrDb,
                method,
                extras,
                OptionalLong.empty(),
                Optional.empty(),
                OptionalDouble.empty(),
                Set.of());
    }

    public boolean isFinite() {
        double sum = frequencyHz + frequencySigmaHz + fwhmHz.orElse(0) + power + powerSigma + snrDb + peakHz.orElse(0);
        for (Measured extra : extras.values()) {
            sum += extra.value() + extra.sigma();
        }
        return Double.isFinite(sum);
    }

    /** Tells whether it is a modulation of another line, which stands for both. */
    public boolean isSideband() {
        return flags.contains(LineFlag.SIDEBAND);
    }

    /** Returns it where it would stand had it been there throughout its frame, which is how lines can be compared. */
    public Line throughout() {
        Measured offset = extras.get(Extra.BEAM_OFFSET_HZ);
        return offset == null ? this : at(frequencyHz - offset.value());
    }

    /** Changes the frequency of its centroid, and nothing else. */
    public Line at(double hertz) {
        return new Line(
                hertz,
                frequencySigmaHz,
                fwhmHz,
                power,
                powerSigma,
                snrDb,
                method,
                extras,
                track,
                identity,
                peakHz,
                flags);
    }

    public Line shaped(OptionalDouble newPeakHz, Set<LineFlag> newFlags) {
        return new Line(
                frequencyHz,
                frequencySigmaHz,
                fwhmHz,
                power,
                powerSigma,
                snrDb,
                method,
                extras,
                track,
                identity,
                newPeakHz,
                newFlags);
    }

    public Line flagged(LineFlag flag) {
        Set<LineFlag> more = EnumSet.of(flag);
        more.addAll(flags);
        return shaped(peakHz, more);
    }

    public Line onTrack(long id) {
        return copy(extras, OptionalLong.of(id), identity);
    }

    public Line unnamed() {
        return copy(extras, track, Optional.empty());
    }

    public Line with(Identity found) {
        return copy(extras, track, Optional.of(found));
    }

    public Line with(Extra extra, Measured value) {
        Map<Extra, Measured> more = new HashMap<>(extras);
        more.put(extra, value);
        return copy(more, track, identity);
    }

    private Line copy(Map<Extra, Measured> more, OptionalLong id, Optional<Identity> found) {
        return new Line(
                frequencyHz,
                frequencySigmaHz,
                fwhmHz,
                power,
                powerSigma,
                snrDb,
                method,
                more,
                id,
                found,
                peakHz,
                flags);
    }
}
