package ionlines.analysis;

import ionlines.comb.Amplifier;
import ionlines.comb.Calibration;
import ionlines.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells what comb mode has found of its set-up: once, and again for each new kind of finding. Any thread may use it. */
final class CalibrationLog {
    private static final Logger LOG = LoggerFactory.getLogger(CalibrationLog.class);
    /** A set-up that wavers must not flood the log. */
    private static final int MAX_REPORTS = 20;
    /** Under this Q, a low pass of second order is one of first order. */
    private static final double PLAIN_QUALITY = 0.3;

    private final Set<List<Object>> told = ConcurrentHashMap.newKeySet();

    void report(Calibration found, double givenGamma, double rateHz) {
        List<Object> kind = List.of(
                found.polarities(),
                found.contradicted(),
                found.misfit(),
                found.sines().size(),
                found.amplifier().isFlat());
        if (told.size() >= MAX_REPORTS || !told.add(kind)) {
            return;
        }
        String gamma = String.format(Locale.ROOT, "%.5f ± %.5f", found.gamma(), found.gammaSigma());
        LOG.info(
                "Calibrated on the bunch at {}: gamma {}; delays {} ns; polarities {}; amplifier {}.",
                hertz(found.frequency(), rateHz),
                gamma,
                found.delays().stream()
                        .map(delay -> Words.number(delay / rateHz * 1e9, 3))
                        .collect(Collectors.joining(", ")),
                found.polarities().stream()
                        .map(sign -> sign > 0 ? "+" : sign < 0 ? "-" : "none")
                        .collect(Collectors.joining(", ")),
                described(found.amplifier(), rateHz));
        found.sines().forEach(sine -> LOG.info("A steady sine at {} is ignored.", hertz(sine, rateHz)));
        for (int c = 0; c < found.polarities().size(); c++) {
            if (found.polarities().get(c) == 0) {
                LOG.warn("The pickup of channel {} is dead, and is left out; check its cable and amplifier.", c);
            }
        }
        if (found.contradicted()) {
            LOG.warn(
                    "comb.gamma is {}, but the data show {}, which is used. Correct it, or set it to auto; a delay of the trigger or of all cables has the same effect.",
                    Words.number(givenGamma),
                    gamma);
        }
        if (found.misfit()) {
            LOG.warn(
                    "The strongest bunch does not look like pulses at these pickups; check comb.offsets, and the cables for echoes.");
        }
    }

    private static String hertz(double frequency, double rateHz) {
        return Words.number(frequency * rateHz, 6) + " Hz";
    }

    private static String described(Amplifier amplifier, double rateHz) {
        List<String> parts = new ArrayList<>();
        if (amplifier.highPass() > 0) {
            parts.add(
                    "AC-coupled, and differentiating under " + Words.number(amplifier.highPass() * rateHz, 2) + " Hz");
        }
        if (amplifier.hasLowPass()) {
            boolean plain = amplifier.quality() < PLAIN_QUALITY;
            String corner = Words.number(amplifier.resonance() * (plain ? amplifier.quality() : 1) * rateHz, 3) + " Hz";
            parts.add(
                    amplifier.quality() > 1
                            ? "ringing at " + corner + " with a Q of " + Words.number(amplifier.quality(), 2)
                            : "a low pass at " + corner);
        }
        return parts.isEmpty() ? "flat" : String.join(", and ", parts);
    }
}
