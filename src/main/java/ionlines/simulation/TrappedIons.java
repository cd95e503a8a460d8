package ionlines.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Single ions in a linear trap, other ones in each shot. They do not decay: they drift, jump and get lost.
 *
 * @param meanCount how many a shot has, drawn evenly from the species
 * @param chargeSpread the relative scatter of the charges within a species, whose mass is sharp
 * @param driftHzPerS the mean; each ion has half to one and a half times that
 * @param jumpHz the largest jump, up or down; the least is a tenth of it
 * @param duty the share of a period that an ion spends in the pickup, which sets its overtones; zero for none
 */
public record TrappedIons(
        double meanCount,
        double chargeSpread,
        double driftHzPerS,
        double jumpsPerS,
        double jumpHz,
        double lossesPerS,
        double duty) {
    private static final int HARMONICS = 7;

    /** The pickup's edges are rounded, which takes so many nepers from a harmonic for each square of its number. */
    private static final double ROUNDING = 0.02;

    /** One ion. A jump or an end that does not happen comes after the shot. */
    record Ion(
            String name,
            double frequencyHz,
            double amplitude,
            double phaseRad,
            double driftHzPerS,
            double jumpS,
            double jumpHz,
            double endS) {
        Map<String, Object> truth(long shot, double durationS) {
            Map<String, Object> fields = new LinkedHashMap<>();
            fields.put("shot", shot);
            fields.put("ion", name);
            fields.put("frequency_hz", frequencyHz);
            fields.put("amplitude", amplitude);
            fields.put("phase_rad", phaseRad);
            fields.put("drift_hz_per_s", driftHzPerS);
            if (jumpS < Math.min(endS, durationS)) {
                fields.put("jump_hz", jumpHz);
                fields.put("jump_s", jumpS);
            }
            if (endS < durationS) {
                fields.put("ends_s", endS);
            }
            return fields;
        }
    }

    /** Returns the ions of one shot, by rising frequency. */
    List<Ion> drawn(List<TrapSettings.Ion> species, long seed, long shot) {
        SplittableRandom random = new SplittableRandom(new SplittableRandom(seed).nextLong() + shot).split();
        List<Ion> ions = new ArrayList<>();
        // The arrivals of a Poisson process, counted up to the mean.
        for (double at = random.nextExponential();
                at < meanCount && !species.isEmpty();
                at += random.nextExponential()) {
            TrapSettings.Ion kind = species.get(random.nextInt(species.size()));
            double charge = Math.exp(chargeSpread * random.nextGaussian());
            ions.add(new Ion(
                    kind.name(),
                    kind.frequencyHz() * Math.sqrt(charge),
                    kind.amplitude() * charge,
                    random.nextDouble(-Math.PI, Math.PI),
                    driftHzPerS * random.nextDouble(0.5, 1.5),
                    random.nextExponential() / jumpsPerS,
                    jumpHz * random.nextDouble(0.1, 1) * (random.nextBoolean() ? 1 : -1),
                    random.nextExponential() / lossesPerS));
        }
        ions.sort(Comparator.comparingDouble(Ion::frequencyHz));
        return ions;
    }

    /** Overtones beyond half the rate are left out, as a digitizer's filter would. */
    void addTo(float[] samples, Ion ion, double rateHz) {
        int harmonics = duty == 0 ? 1 : (int) Math.max(1, Math.min(HARMONICS, rateHz / 2 / ion.frequencyHz()));
        double[] heights = new double[harmonics];
        Arrays.setAll(heights, i -> ion.amplitude() * (i == 0 ? 1 : height(i + 1) / height(1)));
        for (int n = 0; n < samples.length && n / rateHz < ion.endS(); n++) {
            double t = n / rateHz;
            double cycles =
                    (ion.frequencyHz() + ion.driftHzPerS() * t / 2) * t + ion.jumpHz() * Math.max(0, t - ion.jumpS());
            double first = Math.cos(2 * Math.PI * cycles + ion.phaseRad());
            double before = 1;
            double cos = first;
            double sum = 0;
            for (double height : heights) {
                sum += height * cos;
                double next = 2 * first * cos - before;
                before = cos;
                cos = next;
            }
            samples[n] += (float) sum;
        }
    }

    private double height(int harmonic) {
        return Math.sin(Math.PI * duty * harmonic) / harmonic * Math.exp(-ROUNDING * harmonic * harmonic);
    }
}
