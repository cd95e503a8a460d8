package ionlines.masses;

import ionlines.ions.Calibration;
import ionlines.ions.Calibration.Point;
import ionlines.ions.Calibration.Value;
import ionlines.ions.Ion;
import ionlines.ions.Place;
import ionlines.linalg.Matrices;
import ionlines.masses.MassResult.Energy;
import ionlines.masses.MassResult.Mass;
import ionlines.masses.MassResult.Role;
import ionlines.model.Line.Measured;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Calibrates on the ions of known mass, less the outliers among them, and gives each ion's mass from all the others. */
final class MassFit {
    /** One good calibrant in two thousand lies so many standard deviations off. */
    private static final double MAX_PULL = 3.5;
    /** Outliers would hide each other in the scatter, so the search starts from this share of the calibrants. */
    private static final double CORE_SHARE = 0.75;
    /** With fewer calibrants, an outlier cannot be told from a bend. It then widens all errors. */
    private static final int MIN_TO_JUDGE = 6;

    private static final int CORE_PASSES = 3;

    private final Origin origin;
    private final List<MeasuredIon> ions;
    private final JointFit.Means joint;
    private final List<Point> points = new ArrayList<>();
    private final Set<Integer> calibrants = new TreeSet<>();
    private Calibration calibration;

    MassFit(Origin origin, List<MeasuredIon> ions, JointFit.Means joint) {
        this.origin = origin;
        this.ions = ions;
        this.joint = joint;
        for (int i = 0; i < ions.size(); i++) {
            MeasuredIon seen = ions.get(i);
            double variance =
                    joint.ownVariances()[i] + seen.biasVariance() + seen.place().variance();
            points.add(new Point(seen.place().x(), joint.ys()[i], variance, 1));
            if (!seen.doubtful() && !seen.ion().unknown()) {
                calibrants.add(i);
            }
        }
        calibration = fit();
        if (calibrants.size() >= MIN_TO_JUDGE) {
            dropOutliers(List.copyOf(calibrants));
        }
    }

    private Calibration fit() {
        return origin.calibration(calibrants(ion -> true));
    }

    private List<Point> calibrants(IntPredicate chosen) {
        return calibrants.stream().filter(chosen::test).map(points::get).toList();
    }

    private void dropOutliers(List<Integer> known) {
        for (int pass = 0; pass < CORE_PASSES; pass++) {
            double[] pulls = pulls();
            calibrants.clear();
            known.stream()
                    .sorted(Comparator.comparingDouble(ion -> pulls[ion]))
                    .limit((long) Math.ceil(CORE_SHARE * known.size()))
                    .forEach(calibrants::add);
            calibration = fit();
        }
        // Those that fit come back, and the worst that does not leaves. One that has left twice stays out.
        int[] departures = new int[ions.size()];
        while (true) {
            double[] pulls = pulls();
            // Student's t, to first order: the scatter is itself uncertain.
            double limit = MAX_PULL * (1 + (MAX_PULL * MAX_PULL + 1) / 4 / Math.max(1, calibrants.size() - 3));
            int worst = calibrants.stream()
                    .max(Comparator.comparingDouble(ion -> pulls[ion]))
                    .orElseThrow();
            if (!calibrants.addAll(known.stream()
                    .filter(ion -> pulls[ion] <= limit && departures[ion] < 2)
                    .toList())) {
                if (pulls[worst] <= limit || 2 * calibrants.size() <= known.size()) {
                    return;
                }
                calibrants.remove(worst);
                departures[worst]++;
            }
            calibration = fit();
        }
    }

    private double[] pulls() {
        double[] pulls = new double[ions.size()];
        Arrays.setAll(pulls, ion -> {
            Point point = points.get(ion);
            Value due = calibration.without(calibrants(sameNuclide(ion))).at(point.x());
            return Math.abs(point.y() - due.y())
                    / Math.sqrt(point.variance() + due.variance() + Math.pow(calibration.scatter(), 2));
        });
        return pulls;
    }

    /** A nuclide's charge states share its table value, so they are left out together. */
    private IntPredicate sameNuclide(int ion) {
        return other ->
                ions.get(other).ion().nuclide().equals(ions.get(ion).ion().nuclide());
    }

    Calibration calibration() {
        return calibration;
    }

    MassResult result() {
        List<Mass> masses = IntStream.range(0, ions.size()).mapToObj(this::mass).toList();
        return new MassResult(masses, calibration.order(), calibration.scatter(), Math.sqrt(joint.varianceScale()));
    }

    private Mass mass(int index) {
        MeasuredIon seen = ions.get(index);
        Ion ion = seen.ion();
        Role role = seen.doubtful()
                ? Role.DOUBTFUL
                : ion.unknown() ? Role.UNKNOWN : calibrants.contains(index) ? Role.CALIBRANT : Role.OUTLIER;
        List<String> flags = new ArrayList<>(seen.flags());
        Optional<Integer> ground = IntStream.range(0, ions.size())
                .filter(other -> other != index && !ions.get(other).doubtful())
                .filter(other -> ions.get(other)
                        .ion()
                        .name()
                        .equals(ion.nuclide().ground().name(ion.charge())))
                .boxed()
                .findFirst();
        Optional<Energy> excitation = ground.map(other -> difference(index, other));
        List<Point> others = calibrants(sameNuclide(index).negate());
        Optional<Energy> excess;
        if (ground.filter(calibrants::contains).isPresent()) {
            Ion below = ions.get(ground.orElseThrow()).ion();
            excess = excitation.map(above -> new Energy(
                    below.excessKev() + above.kev(),
                    above.statisticalKev(),
                    Math.hypot(above.systematicKev(), below.sigmaKev())));
        } else {
            excess = others.isEmpty() ? Optional.empty() : Optional.of(excess(index));
            double x = seen.place().x();
            if (!others.isEmpty()
                    && (others.stream().allMatch(point -> point.x() < x)
                            || others.stream().allMatch(point -> point.x() > x))) {
                flags.add("extrapolated");
            }
        }
        Optional<Measured> above = excitation.map(energy -> new Measured(energy.kev(), energy.sigmaKev()));
        return new Mass(ion, role, excess, above, seen.lines(), seen.ions(), flags);
    }

    private Energy excess(int ion) {
        Energy shift = shift(new int[] {ion}, new double[] {1}, sameNuclide(ion), calibration.scatter());
        return new Energy(ions.get(ion).ion().excessKev() + shift.kev(), shift.statisticalKev(), shift.systematicKev());
    }

    /** Two states of one ion take the same orbits, so the scatter drops out of their difference. */
    private Energy difference(int isomer, int ground) {
        Energy shift = shift(
                new int[] {isomer, ground},
                new double[] {1, -1},
                sameNuclide(isomer).or(sameNuclide(ground)),
                0);
        double tableKev =
                ions.get(isomer).ion().excessKev() - ions.get(ground).ion().excessKev();
        return new Energy(tableKev + shift.kev(), shift.statisticalKev(), shift.systematicKev());
    }

    /** Returns how far a signed sum of masses lies from the table's, by the calibrants that are not left out. */
    private Energy shift(int[] members, double[] signs, IntPredicate leftOut, double scatter) {
        Calibration others = calibration.without(calibrants(leftOut));
        double[] xs = Arrays.stream(members).mapToDouble(i -> points.get(i).x()).toArray();
        double[] ys = Arrays.stream(members).mapToDouble(i -> joint.ys()[i]).toArray();
        double slope = others.slope(xs[0]);
        double shiftX = (Matrices.dot(ys, signs) - others.sum(xs, signs).y()) / slope;
        double kevPerX =
                1 / Place.xPerKev(ions.get(members[0]).ion(), origin.law().massRatio(xs[0]), origin.law());
        // The curve's doubt counts where the ion is, which need not be where the table has it.
        xs[0] += shiftX;
        double systematic = others.sum(xs, signs).variance();
        double[] factors = new double[ions.size()];
        for (int ion : calibrants) {
            if (!leftOut.test(ion)) {
                factors[ion] = -others.influence(points.get(ion), xs, signs);
                systematic -= factors[ion] * factors[ion] * joint.ownVariances()[ion];
            }
        }
        systematic = Math.max(0, systematic) + scatter * scatter;
        for (int i = 0; i < members.length; i++) {
            factors[members[i]] = signs[i];
            systematic += ions.get(members[i]).biasVariance();
        }
        double kevPerY = Math.abs(kevPerX / slope);
        return new Energy(
                kevPerX * shiftX, kevPerY * Math.sqrt(joint.variance(factors)), kevPerY * Math.sqrt(systematic));
    }
}
