package ionlines.masses;

import ionlines.masses.Shape.Density;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * How far the magnets have shifted one injection. With few ions it may fit at several shifts, so each of them is weighed,
 * by its lines and by the spread of the other injections.
 */
final class Field {
    /** The spread of the injections that lie far from the others. */
    private static final double FAR_SIGMA = 1e-4;

    private static final double MAX_SHIFT = 3 * FAR_SIGMA;
    /** Shifts are tried at which a line meets a species: so many of the sharpest, and the best of those in full. */
    private static final int TRIED = 24;

    private static final int REFINED = 3;
    private static final int STEPS = 4;
    /** A shift that is this many nats behind the best does not count. */
    private static final double MAX_LAG = 15;

    /** The shifts of all injections: most are normal, and a share lies far out. */
    record Spread(double mean, double variance, double farShare) {
        /** One injection is taken to lie so far from the mean, since a few cannot show their spread. */
        private static final double USUAL_SIGMA = 1e-6;

        static final Spread UNKNOWN = new Spread(0, 1e-10, 0.02);

        static Spread of(List<Shift> shifts) {
            List<Shift> usual = shifts.stream().filter(shift -> !shift.far()).toList();
            double mean = usual.stream().mapToDouble(Shift::value).average().orElse(0);
            double squares = usual.stream()
                    .mapToDouble(shift -> Math.pow(shift.value() - mean, 2) + shift.variance())
                    .sum();
            return new Spread(
                    mean,
                    (squares + USUAL_SIGMA * USUAL_SIGMA) / Math.max(1, usual.size()),
                    (shifts.size() - usual.size() + 0.2) / (shifts.size() + 10));
        }

        double variance(boolean far) {
            return far ? variance + FAR_SIGMA * FAR_SIGMA : variance;
        }

        double logDensity(double shift, boolean far) {
            return Math.log((far ? farShare : 1 - farShare) / Math.sqrt(2 * Math.PI * variance(far)))
                    - Math.pow(shift - mean, 2) / variance(far) / 2;
        }

        boolean isFar(double shift) {
            return logDensity(shift, true) > logDensity(shift, false);
        }
    }

    /** One shift at which the injection fits. {@code score} is the logarithm of its weight, with a last slope left. */
    record Shift(double value, double variance, double slope, boolean far, double score) {
        Shift(double value, double variance, boolean far, double score) {
            this(value, variance, 0, far, score);
        }
    }

    /** A line as an ion of a species, at the best shift. Its plain variance gives the mean of any shape. */
    record Part(KeptLine line, Species species, double probability, double precision) {}

    /** A line and a species that some shift brings together. {@code height} is their best log-odds. */
    private record Pair(int line, Species species, double shift, double variance, double height) {}

    /** What a line says at one shift: its density, and the first two derivatives of its logarithm. */
    private record Vote(double density, double slope, double precision, double gain, double width) {}

    private final List<KeptLine> lines;
    private final double[] shares;
    private final Mixture mixture;
    private final Spread spread;
    private final List<Pair> pairs = new ArrayList<>();
    /** Where each line's pairs begin. */
    private final int[] firstPairs;
    /** The best comes first. */
    private final List<Shift> shifts = new ArrayList<>();

    Field(Injection injection, Mixture mixture, Spread spread) {
        this.mixture = mixture;
        this.spread = spread;
        lines = injection.lines();
        shares = new double[lines.size()];
        firstPairs = new int[lines.size() + 1];
        for (int i = 0; i < lines.size(); i++) {
            KeptLine line = lines.get(i);
            shares[i] = mixture.share(line, injection);
            for (Species species : mixture.near(line.place(), MAX_SHIFT)) {
                double variance = line.variance() + shares[i] * species.width() * species.width();
                double offset = line.place() - species.mean();
                if (Math.abs(offset) < MAX_SHIFT + Shape.NOISE_REACH * species.width()) {
                    double peak = species.count() / Math.sqrt(2 * Math.PI * variance) / mixture.background();
                    pairs.add(new Pair(i, species, offset / species.gain(), variance, Math.log(peak)));
                }
            }
            firstPairs[i + 1] = pairs.size();
        }
        search();
    }

    private void search() {
        List<Shift> starts = pairs.stream()
                .sorted(Comparator.comparingDouble(pair -> -pair.height()))
                .limit(TRIED)
                .map(pair -> new Shift(pair.shift(), pair.variance(), false, roughScore(pair)))
                .sorted(Comparator.comparingDouble(start -> -start.score()))
                .toList();
        shifts.add(refined(spread.mean(), spread.variance()));
        starts.stream()
                .takeWhile(start -> start.score() > starts.get(0).score() - MAX_LAG)
                .filter(this::isNew)
                .limit(REFINED)
                .map(start -> refined(start.value(), start.variance()))
                .filter(this::isNew)
                .forEachOrdered(shifts::add);
        shifts.sort(Comparator.comparingDouble(shift -> -shift.score()));
        double best = best().score();
        shifts.removeIf(shift -> shift.score() < best - MAX_LAG);
    }

    private boolean isNew(Shift shift) {
        for (Shift other : shifts) {
            if (Math.pow(shift.value() - other.value(), 2) < 4 * Math.min(shift.variance(), other.variance())) {
                return false;
            }
        }
        return true;
    }

    private double roughScore(Pair start) {
        double score = spread.logDensity(start.shift(), spread.isFar(start.shift()));
        for (int line = 0; line < lines.size(); line++) {
            double best = 0;
            for (int k = firstPairs[line]; k < firstPairs[line + 1]; k++) {
                Pair pair = pairs.get(k);
                double apart = pair.shift() - start.shift();
                best = Math.max(best, pair.height() - apart * apart / (pair.variance() + start.variance()) / 2);
            }
            score += best;
        }
        return score;
    }

    /** The doubt in the start widens the species for the first step, so that it finds those that are near. */
    private Shift refined(double start, double startVariance) {
        double shift = start;
        double variance = startVariance;
        for (int step = 0; ; step++) {
            boolean far = spread.isFar(shift);
            double precision = 1 / spread.variance(far);
            double slope = (spread.mean() - shift) * precision;
            double score = spread.logDensity(shift, far);
            for (int line = 0; line < lines.size(); line++) {
                Vote vote = vote(line, shift, step < STEPS / 2 ? variance : 0);
                slope += vote.slope();
                precision += vote.precision();
                score += step == STEPS ? Math.log(vote.density()) : 0;
            }
            variance = 1 / precision;
            if (step == STEPS) {
                return new Shift(shift, variance, slope, far, score + Math.log(variance) / 2);
            }
            shift += slope * variance;
        }
    }

    private Density density(Pair pair, double shift, double doubt) {
        double gain = pair.species().gain();
        double offset = gain * (pair.shift() - shift);
        double noise = lines.get(pair.line()).variance() + gain * gain * doubt;
        return mixture.shape().density(pair.species(), offset, 0, noise, shares[pair.line()]);
    }

    private Vote vote(int line, double shift, double doubt) {
        double sum = mixture.background();
        double slope = 0;
        double precision = 0;
        double gain = mixture.background();
        double best = mixture.background();
        double width = 0;
        for (int k = firstPairs[line]; k < firstPairs[line + 1]; k++) {
            Pair pair = pairs.get(k);
            Density density = density(pair, shift, doubt);
            double weight = density.value() * pair.species().gain();
            sum += density.value();
            slope += weight * density.slope();
            precision += weight * pair.species().gain() * density.precision();
            gain += weight;
            if (density.value() > best) {
                best = density.value();
                width = pair.species().width();
            }
        }
        return new Vote(sum, slope / sum, precision / sum, gain / sum, width);
    }

    Shift best() {
        return shifts.get(0);
    }

    /** Returns the probability of the best shift. */
    double probability() {
        return 1
                / shifts.stream()
                        .mapToDouble(shift -> Math.exp(shift.score() - best().score()))
                        .sum();
    }

    /** Returns where a line would be without the best shift. */
    double place(int line) {
        return lines.get(line).place() - best().value();
    }

    /** Adds each line where the other lines' shift puts it, since a line that fixed the shift could not seem off. */
    void addTo(Cells cells) {
        for (int line = 0; line < lines.size(); line++) {
            Shift shift = without(line);
            if (shift.variance() <= FAR_SIGMA * FAR_SIGMA / 2 || !shift.far()) {
                Vote vote = vote(line, shift.value(), shift.variance());
                cells.add(
                        lines.get(line),
                        lines.get(line).place() - vote.gain() * shift.value(),
                        vote.gain() * vote.gain() * shift.variance(),
                        shares[line],
                        vote.width());
            }
        }
    }

    /** Returns the mean and variance of the shifts, near or else far, as they would be without a line. */
    private Shift without(int line) {
        if (shifts.size() == 1 && !best().far()) {
            return without(line, best());
        }
        List<Shift> others = new ArrayList<>();
        for (Shift shift : shifts) {
            Shift other = without(line, shift);
            double density = vote(line, other.value(), other.variance()).density();
            others.add(new Shift(other.value(), other.variance(), other.far(), shift.score() - Math.log(density)));
        }
        Shift best =
                others.stream().max(Comparator.comparingDouble(Shift::score)).orElseThrow();
        double sum = 0;
        double mean = 0;
        double square = 0;
        for (Shift other : others) {
            double weight = other.far() == best.far() ? Math.exp(other.score() - best.score()) : 0;
            double apart = other.value() - best.value();
            sum += weight;
            mean += weight * apart;
            square += weight * (apart * apart + other.variance());
        }
        return new Shift(best.value() + mean / sum, square / sum - Math.pow(mean / sum, 2), best.far(), 0);
    }

    private Shift without(int line, Shift shift) {
        Vote own = vote(line, shift.value(), 0);
        double variance = 1 / Math.max(1 / spread.variance(shift.far()), 1 / shift.variance() - own.precision());
        return new Shift(shift.value() + (shift.slope() - own.slope()) * variance, variance, shift.far(), 0);
    }

    /** Returns the likely names of all lines at the best shift. */
    List<Part> parts() {
        List<Part> parts = new ArrayList<>();
        for (int line = 0; line < lines.size(); line++) {
            double sum = vote(line, best().value(), 0).density();
            for (Pair pair : pairs.subList(firstPairs[line], firstPairs[line + 1])) {
                Density density = density(pair, best().value(), 0);
                if (density.value() > 1e-3 * sum) {
                    parts.add(new Part(lines.get(line), pair.species(), density.value() / sum, 1 / pair.variance()));
                }
            }
        }
        return parts;
    }
}
