package ionlines.model;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What a line is in the ring.
 *
 * @param ion empty for a line that no candidate fits, or more than one
 * @param harmonic zero if the line is ambiguous
 * @param harmonicAssumed whether nothing but nearness to the known ions gave an unknown line its harmonic
 * @param residualPpm measured over calibrated revolution frequency, less one
 * @param alternatives the candidates of an ambiguous line
 */
public record Identity(
        Optional<String> ion,
        long harmonic,
        boolean harmonicAssumed,
        OptionalDouble residualPpm,
        List<Identity> alternatives) {}
