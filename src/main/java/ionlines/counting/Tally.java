package ionlines.counting;

import java.util.Arrays;
import java.util.stream.IntStream;

/** What some fillings hold on average, given their powers and a model. */
final class Tally {
    final IonPower.Sums[][] powers = new IonPower.Sums[IonPower.PACES][IonPower.LAWS];

    /** The fillings by the pace of their beats. */
    final double[] paces = new double[IonPower.PACES];

    /** The fillings by their first number of ions. */
    final double[] first = new double[Population.MAX_IONS + 1];

    double logLikelihood;
    double decays;
    double arrivals;

    /** The time of all ions together, and what those that decayed would have added to it. */
    double watchedS;

    double unwatchedS;
    double durationS;

    Tally() {
        Arrays.stream(powers).forEach(pace -> Arrays.setAll(pace, i -> new IonPower.Sums()));
    }

    double ions() {
        return arrivals
                + IntStream.range(0, first.length)
                        .mapToDouble(n -> n * first[n])
                        .sum();
    }
}
