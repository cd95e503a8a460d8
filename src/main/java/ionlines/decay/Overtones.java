package ionlines.decay;

import ionlines.fit.Objective;
import ionlines.fit.Scoring;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;

/**
 * The harmonics of some overlapping ions. An overtone has no path of its own, so it needs far less to be believed than
 * a line does, and it tells the ion's frequency the better the higher it is.
 */
final class Overtones implements Objective<Overtones.Joint> {
    /** Four standard deviations of an amplitude whose place is known. */
    private static final double PRICE_NATS = 9;

    private static final int MAX_HARMONIC = 24;

    /** A symmetric pickup gives every other harmonic only, and a pulse's width can null one more. */
    private static final int MAX_MISSES = 3;

    /** How far the ion's own fit may be off, in nats. An overtone feels that with the square of its harmonic. */
    private static final double PATH_ERROR_NATS = 8;

    /** The start is near, so that one step mostly comes within a tenth of each error. */
    private static final Scoring SCORING = new Scoring(0.05, 10);

    /** The ions that have one harmonic, and the window that holds it. A negative one is folded at half the rate. */
    private record Harmonic(int number, double offsetBins, List<Integer> ions, Reach reach, Window window) {
        Shape of(Shape ion) {
            return overtone(ion, number, offsetBins);
        }
    }

    /** The fundamentals and each harmonic, with one path for each ion. */
    record Joint(Overtones model, WindowModel.Solution own, List<WindowModel.Solution> others) implements Point {
        @Override
        public double cost() {
            return own.cost() + others.stream().mapToDouble(Point::cost).sum();
        }

        @Override
        public Slope slope() {
            Slope sum = own.slope();
            model.addSlopes(others, sum);
            return sum;
        }
    }

    /** A line that is found to be an overtone. */
    record Overtone(int ion, int harmonic, Oscillation oscillation, double sigma) {}

    private final KnownLines known;
    private final List<KnownLine> self;
    private final Prices prices;
    private final Window window;
    private final WindowModel model;
    private final List<Harmonic> harmonics = new ArrayList<>();
    private final List<KnownLine> replaced = new ArrayList<>();

    /**
     * Looks for the overtones of some of a fit's shapes. Lines that are known at their places compete with them, and
     * those that lose are dropped.
     *
     * @param self the known lines that the fit stands for
     * @param zeroBin where the record has the frequency zero, of which harmonics are counted
     */
    Overtones(
            WindowFit fit, List<Integer> ions, KnownLines known, List<KnownLine> self, Prices prices, double zeroBin) {
        this.known = known;
        this.self = self;
        this.prices = prices;
        window = fit.window();
        model = new WindowModel(window, fit.shapes());
        Reach own = Reach.of(fit.shapes());
        int length = window.patterns().length();
        for (int h = 2, misses = 0; h <= MAX_HARMONIC && misses < MAX_MISSES && !ions.isEmpty(); h++, misses++) {
            double bin = zeroBin + h * (own.middle() - zeroBin);
            double folds = length * Math.rint(bin / length);
            // A mixer's filter passes no overtones beyond the span, but a bare converter folds them.
            if (folds != 0 && (zeroBin != 0 || !known.isReal())) {
                break;
            }
            int sign = known.isReal() && bin < folds ? -1 : 1;
            int number = sign * h;
            double offset = sign * (zeroBin * (1 - h) - folds);
            List<Shape> shapes = ions.stream()
                    .map(j -> overtone(fit.shape(j), number, offset))
                    .toList();
            Reach reach = Reach.of(shapes).widened(2);
            boolean clear = !reach.meets(own)
                    && harmonics.stream()
                            .noneMatch(other -> Math.abs(other.reach().middle() - reach.middle()) < Tangles.GAP_BINS)
                    && reach.width() < Bins.MAX_WINDOW_BINS / 2.0
                    && (!known.isReal() || new Reach(0, length / 2.0).holds(reach));
            List<KnownLine> beaten = new ArrayList<>();
            List<Integer> having = clear ? significant(fit, ions, shapes, h, beaten) : List.of();
            if (!having.isEmpty()) {
                harmonics.add(new Harmonic(number, offset, having, reach, known.window(reach, beaten)));
                replaced.addAll(beaten);
                misses = -1;
            }
        }
        // Until here they have kept each harmonic out of its neighbours' windows.
        replaced.forEach(known::drop);
    }

    private static Shape overtone(Shape ion, int harmonic, double offsetBins) {
        Path path = ion.path().times(harmonic);
        return ion.along(path.from(path.bin() + offsetBins)).until(ion.end());
    }

    /** Returns the ions that have a harmonic, and adds the known lines that it stands for to {@code beaten}. */
    private List<Integer> significant(
            WindowFit fit, List<Integer> ions, List<Shape> overtones, int h, List<KnownLine> beaten) {
        Reach reach = Reach.of(overtones).widened(2);
        List<KnownLine> rivals = known.meeting(reach);
        rivals.removeIf(rival -> self.contains(rival)
                || replaced.contains(rival)
                || !reach.widened(Window.MARGIN_BINS).holds(rival.reach()));
        if (rivals.size() > IonMoves.MAX_SHAPES) {
            return List.of();
        }
        Window window = known.window(reach, rivals);
        List<Shape> shapes = new ArrayList<>(overtones);
        rivals.forEach(rival -> shapes.add(rival.shape()));
        WindowFit all = WindowFit.fixed(window, shapes);
        double leastNats = ions.stream().mapToDouble(fit::nats).min().orElseThrow();
        for (int r = rivals.size() - 1; r >= 0; r--) {
            KnownLine rival = rivals.get(r);
            List<Shape> fewer = new ArrayList<>(all.shapes());
            fewer.remove(overtones.size() + r);
            WindowFit without = WindowFit.fixed(window, fewer);
            double rivalNats = rival.oscillation().meanSquare() / window.noisePower();
            double allowed = prices.of(rival.shape()) + Math.min(0.5, PATH_ERROR_NATS * h * h / leastNats) * rivalNats;
            if (without.cost() < all.cost() + Math.min(allowed, 0.7 * rivalNats)) {
                all = without;
                beaten.add(rival);
            }
        }
        double[] worth = all.worth();
        List<Integer> having = new ArrayList<>();
        for (int i = 0; i < ions.size(); i++) {
            WindowFit.Left left = all.leftUnder(i);
            if (worth[i] > PRICE_NATS * (left.isNoise() ? 1 : left.nats() / left.bins())) {
                having.add(ions.get(i));
            }
        }
        return having;
    }

    /** Tells whether the shape of that index has any. */
    boolean belongTo(int ion) {
        return harmonics.stream().anyMatch(harmonic -> harmonic.ions().contains(ion));
    }

    /** Fits the paths to the fundamentals and their overtones together. */
    Joint fitted() {
        return SCORING.minimise(this, model.parameters()).point();
    }

    /** Returns the fundamentals, with the errors that the overtones leave them. */
    WindowFit fundamentals(Joint joint) {
        int count = model.parameters().size();
        Slope further = new Slope(new double[count], Matrices.zeros(count, count));
        addSlopes(joint.others(), further);
        return new WindowFit(window, joint.own(), further.information());
    }

    List<Overtone> overtones(Joint joint) {
        List<Overtone> overtones = new ArrayList<>();
        for (int i = 0; i < harmonics.size(); i++) {
            Harmonic harmonic = harmonics.get(i);
            WindowModel.Solution solution = joint.others().get(i);
            List<Oscillation> lines = new WindowFit(harmonic.window(), solution, new double[0][]).oscillations();
            double[][] covariance = solution.gram().inverse();
            for (int j = 0; j < lines.size(); j++) {
                double sigma = harmonic.window().unit() * Math.sqrt(Math.abs(covariance[2 * j][2 * j]));
                overtones.add(new Overtone(harmonic.ions().get(j), Math.abs(harmonic.number()), lines.get(j), sigma));
            }
        }
        return overtones;
    }

    @Override
    public Joint at(double[] values) {
        WindowModel.Solution own = model.at(values);
        List<WindowModel.Solution> others = new ArrayList<>();
        for (Harmonic harmonic : harmonics) {
            List<Shape> shapes = new ArrayList<>();
            harmonic.ions().forEach(j -> shapes.add(harmonic.of(own.shapes().get(j))));
            others.add(new WindowModel(harmonic.window(), shapes).atStart());
        }
        return new Joint(this, own, others);
    }

    private void addSlopes(List<WindowModel.Solution> others, Slope sum) {
        for (int i = 0; i < harmonics.size(); i++) {
            Harmonic harmonic = harmonics.get(i);
            Slope slope = others.get(i).slope();
            int[] places = new int[slope.gradient().length];
            double[] factors = new double[places.length];
            int at = 0;
            for (int j : harmonic.ions()) {
                double[] own = model.overtoneFactors(j, harmonic.number());
                for (int p = 0; p < own.length; p++, at++) {
                    places[at] = model.offset(j) + p;
                    factors[at] = own[p];
                }
            }
            for (int p = 0; p < places.length; p++) {
                sum.gradient()[places[p]] += factors[p] * slope.gradient()[p];
                for (int q = 0; q < places.length; q++) {
                    sum.information()[places[p]][places[q]] += factors[p] * factors[q] * slope.information()[p][q];
                }
            }
        }
    }
}
