package ionlines.stack;

import ionlines.fit.Term;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;

/**
 * The errors of the places of a stack's lines. The scatter of the groups holds the noise and the chance of each ion's
 * momentum, but it misses three things: what all lines share, and the alignment has taken out; the chance of ions that
 * are too few to show a scatter; and the errors of the template, towards which every injection is drawn.
 */
final class PlaceErrors {
    /** A line's width counts as that of its neighbours would, were it measured on so many ions. */
    private static final double NEIGHBOUR_IONS = 30;
    /** The penalty for a scatter of the place that is free, and not that of single ions. */
    private static final double FREE_SCATTER_NATS = 3;

    private static final int BISECTIONS = 50;

    /** A line, the variances of its place in bins², and its number of {@link #ions}. */
    private record Place(DecayingLine line, double noise, double scatter, double ions) {
        double widthSquared() {
            return Math.pow(line.shape().widthBins(), 2);
        }
    }

    private final List<Place> places = new ArrayList<>();
    private final IdentityHashMap<DecayingLine, Double> sigmasBins = new IdentityHashMap<>();

    PlaceErrors(List<DecayModel.Fit> fits, Stack stack, int groups) {
        int injections = stack.injections();
        boolean aligned = stack.aligned();
        for (DecayModel.Fit fit : fits) {
            for (int i = 0; i < fit.lines().size(); i++) {
                places.add(new Place(
                        fit.lines().get(i), fit.noise()[i][Term.CENTRE], fit.scatter()[i][Term.CENTRE], ions(fit, i)));
            }
        }
        double shared = aligned ? sharedVariance() : 0;
        double[] variances = new double[places.size()];
        double[] ions = new double[places.size()];
        double all = 0;
        for (int i = 0; i < variances.length; i++) {
            Place place = places.get(i);
            double widthSquared = widthSquared(place);
            double chance = variance(place, shared, widthSquared, injections, groups) - place.noise();
            // That is known from the groups alone, so errors follow Student's law, which is wider.
            variances[i] = place.noise() + chance * (groups > 3 ? (groups - 1.0) / (groups - 3) : 1);
            // Changing intensities make the ions seem fewer than their place shows them to be.
            ions[i] = Math.max(place.ions(), widthSquared / variances[i]);
            all += Double.isNaN(ions[i]) ? 0 : ions[i];
        }
        // Each of n ions makes 1/n of its injection's shift, and is drawn by that share to its line in the template.
        double perInjection = Math.max(1, all / injections);
        double drawn = aligned ? -Math.expm1(-perInjection) / perInjection : 0;
        for (int i = 0; i < variances.length; i++) {
            // The template's line rests on the ions of the pilots alone, but on one at least.
            double template = Math.max(0, Math.min(ions[i], (double) injections / Pilots.count(stack.grid)) - 1);
            double factor = (1 + drawn * drawn * template) / Math.pow(1 - drawn, 2);
            sigmasBins.put(places.get(i).line(), Math.sqrt(variances[i] * factor));
        }
    }

    double sigmaBins(DecayingLine line) {
        return Objects.requireNonNull(sigmasBins.get(line));
    }

    /** Returns the number of single ions whose chance would scatter a line's power as it does. It may be infinite. */
    static double ions(DecayModel.Fit fit, int line) {
        return 1 / Math.max(0, fit.scatter()[line][DecayModel.MEAN_POWER] - fit.noise()[line][DecayModel.MEAN_POWER]);
    }

    /** Aligning takes the lines' weighted mean from each, and with it a variance v for which Σ v / (scatter + v) = 1. */
    private double sharedVariance() {
        double[] scatters = places.stream()
                .mapToDouble(Place::scatter)
                .filter(scatter -> scatter > 0 && Double.isFinite(scatter))
                .sorted()
                .toArray();
        double low = 0;
        double high = scatters.length < 2 ? 0 : scatters[1];
        for (int step = 0; step < BISECTIONS; step++) {
            double middle = (low + high) / 2;
            double sum = 0;
            for (double scatter : scatters) {
                sum += middle / (scatter + middle);
            }
            low = sum < 1 ? middle : low;
            high = sum < 1 ? high : middle;
        }
        return low;
    }

    /** A few ions may lie close together by chance, so the nearer lines have a say in the width that they were drawn from. */
    private double widthSquared(Place place) {
        double sum = 0;
        double weights = 0;
        for (Place other : places) {
            double distance = Math.abs(
                    other.line().shape().centre() - place.line().shape().centre());
            double weight = other.line().equals(place.line()) ? 0 : freedom(other, NEIGHBOUR_IONS) / (1 + distance);
            sum += weight * other.widthSquared();
            weights += weight;
        }
        double own = freedom(place, Double.MAX_VALUE);
        double share = weights > 0 ? NEIGHBOUR_IONS / (NEIGHBOUR_IONS + own) : 0;
        return share > 0 ? share * sum / weights + (1 - share) * place.widthSquared() : place.widthSquared();
    }

    private static double freedom(Place place, double most) {
        return place.ions() > 1 ? Math.min(most, place.ions() - 1) : 0;
    }

    /**
     * The place of n single ions has the variance width²/n. That competes with the measured scatter, which is all there is
     * to go by if it is the intensity that changes. A line that most injections lack is likelier to be of single ions.
     */
    private static double variance(Place place, double shared, double widthSquared, int injections, int groups) {
        double measured = Math.max(place.noise(), place.scatter() + shared);
        double single = place.noise() + widthSquared / Math.max(1, place.ions());
        // Only the groups that hold ions of the line show its scatter.
        double freedom = Math.max(0, -groups * Math.expm1(-place.ions() / groups) - 1);
        double ratio = measured / single;
        double nats = freedom / 2 * (ratio - 1 - Math.log(ratio));
        if (ratio < 1 && nats < FREE_SCATTER_NATS + Math.log(injections / place.ions())) {
            return (freedom * measured + (groups - 1) * single) / (freedom + groups - 1);
        }
        return measured;
    }
}
