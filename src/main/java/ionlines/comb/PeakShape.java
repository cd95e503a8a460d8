package ionlines.comb;

import java.util.Optional;

/**
 * A peak of the comb spectrum, measured by direct sums. Frequencies are in cycles per sample.
 *
 * @param steepness how fast the spectrum falls with frequency, at half height
 */
record PeakShape(double frequency, double fwhm, double steepness) {
    private static final int BISECTIONS = 12;

    /** Takes a peak within about {@code step} of {@code near}; empty if there is none that falls to half its height. */
    static Optional<PeakShape> of(Pickups pickups, double near, double step) {
        double top = near;
        double height = pickups.mean(near);
        for (int i = -3; i <= 3; i++) {
            double value = pickups.mean(near + i * step / 3);
            if (value > height) {
                top = near + i * step / 3;
                height = value;
            }
        }
        // The top of a noisy peak is flat; its flanks fix its middle better.
        double low = 0;
        double high = 0;
        for (int round = 0; round < 2 && height > 0; round++) {
            low = crossing(pickups, top, -step / 2, height / 2);
            high = crossing(pickups, top, step / 2, height / 2);
            if (!Double.isFinite(low + high)) {
                return Optional.empty();
            }
            top = (low + high) / 2;
            height = pickups.mean(top);
        }
        double fwhm = high - low;
        if (!(height > 0 && fwhm > 0)) {
            return Optional.empty();
        }
        double fall = pickups.mean(top - 0.3 * fwhm)
                + pickups.mean(top + 0.3 * fwhm)
                - pickups.mean(top - 0.7 * fwhm)
                - pickups.mean(top + 0.7 * fwhm);
        return Optional.of(new PeakShape(top, fwhm, Math.max(fall / 0.8, 0.2 * height) / fwhm));
    }

    private static double crossing(Pickups pickups, double top, double step, double level) {
        double inside = 0;
        double outside = step;
        // Half a turn over the record is the widest that a train of separate pulses can be.
        while (pickups.mean(top + outside) > level) {
            inside = outside;
            outside *= 1.5;
            if (Math.abs(outside) * pickups.length() > 0.5) {
                return Double.NaN;
            }
        }
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = (inside + outside) / 2;
            if (pickups.mean(top + middle) > level) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        return top + (inside + outside) / 2;
    }
}
