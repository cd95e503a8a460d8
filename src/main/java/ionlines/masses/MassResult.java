package ionlines.masses;

import ionlines.ions.Ion;
import ionlines.model.Line.Measured;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Measured masses, and the calibration behind them.
 *
 * @param masses by rising mass to charge
 * @param order the order of the calibration that the data ask for
 * @param scatter the ions' relative standard deviation of frequency about it, beyond their errors
 * @param errorScale the factor by which the lines' errors were raised, to match their scatter between lists
 */
public record MassResult(List<Mass> masses, int order, double scatter, double errorScale) {
    /** What an ion did for the calibration. */
    public enum Role {
        CALIBRANT,
        /** It was asked for. */
        UNKNOWN,
        /** It is too far from its table value to calibrate. */
        OUTLIER,
        /** Its lines may be another ion's. */
        DOUBTFUL;

        public String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** An energy with the two parts of its standard deviation. */
    public record Energy(double kev, double statisticalKev, double systematicKev) {
        public double sigmaKev() {
            return Math.hypot(statisticalKev, systematicKev);
        }
    }

    /**
     * The result for one ion.
     *
     * @param excess the mass excess of its atom; empty if it is the only calibrant
     * @param excitationKev an isomer's energy, if its ground state was seen in the same charge state
     * @param lines how many lines, of all lists and harmonics, it rests on
     * @param ions how many single ions it rests on; zero if its lines are of many
     */
    public record Mass(
            Ion ion,
            Role role,
            Optional<Energy> excess,
            Optional<Measured> excitationKev,
            int lines,
            int ions,
            List<String> flags) {}
}
