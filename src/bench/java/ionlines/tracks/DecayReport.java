package ionlines.tracks;

import ionlines.counting.Decays;
import java.util.Locale;
import java.util.SplittableRandom;

/** Prints the half-life of single ions, from samples on, beside what their true decay times give. */
public final class DecayReport {
    private static final int IONS = 200;
    private static final int FRAMES = 40;
    /** When an ion that is found at once is watched. */
    private static final double FROM_S = 0.5;

    private static final double TO_S = 10;

    private DecayReport() {}

    public static void main(String[] args) {
        System.out.println("| dB a segment | Half-life, s | From the true times | Found | Ions | Decays |");
        System.out.println("|---".repeat(6) + "|");
        for (double snrDb : new double[] {6, 15}) {
            for (double halfLifeS : new double[] {3, 10}) {
                row(snrDb, halfLifeS);
            }
        }
    }

    private static void row(double snrDb, double halfLifeS) {
        SplittableRandom random = new SplittableRandom(Math.round(100 * snrDb + halfLifeS));
        SingleDecays decays = new SingleDecays(true);
        Injections injections = new Injections(SingleIon.TRACKING, decays);
        double watchedS = 0;
        int decayed = 0;
        for (int ion = 0; ion < IONS; ion++) {
            double decayS = halfLifeS / Math.log(2) * random.nextExponential();
            SingleIon.lists(snrDb, decayS, random.nextDouble(-600, 600), FRAMES, random)
                    .forEach(injections::add);
            watchedS += Math.max(0, Math.min(decayS, TO_S) - FROM_S);
            decayed += decayS > FROM_S && decayS < TO_S ? 1 : 0;
        }
        injections.finish();
        Decays parents = decays.results().stream()
                .filter(result -> Math.abs(result.line().frequencyHz() - SingleIon.PARENT_HZ) < 50)
                .findAny()
                .flatMap(CountedSpecies::decays)
                .orElseThrow();
        double foundS = Math.log(2) / parents.perS();
        System.out.printf(
                Locale.ROOT,
                "| %.0f | %.0f | %.2f | %.2f ± %.2f | %d | %d |%n",
                snrDb,
                halfLifeS,
                Math.log(2) * watchedS / decayed,
                foundS,
                foundS * parents.sigmaPerS() / parents.perS(),
                parents.ions(),
                parents.decays());
    }
}
