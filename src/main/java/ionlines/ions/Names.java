package ionlines.ions;

import ionlines.ions.Calibration.Value;
import ionlines.ions.RingLines.Hit;
import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides what each line of an {@link Assignment} is called: an ion, some alternatives, or a stranger with a mass. */
public final class Names {
    /** A less probable match is not worth listing. */
    private static final double MIN_ALTERNATIVE = 0.02;
    /** A line whose matches together are less probable than this is a stranger. */
    private static final double MIN_OPEN = 0.2;
    /** Where the curve is loose, so many candidates must hold most of the probability: a state and its isomers. */
    private static final int FEW = 3;
    /** The share of lines that disagree with another harmonic of their ion, through a hidden blend. */
    private static final double DISAGREEING_SHARE = 0.03;
    /** Two harmonics agree within so many standard deviations. */
    private static final double MAX_APART = 5;

    /** A user expects names for more than this share of so many lines. */
    private static final double FEW_NAMES_SHARE = 1 / 3.0;

    private static final int MANY_LINES = 10;

    private final Identifier settings;
    private final Assignment assignment;
    private final RingLines lines;
    private final Calibration calibration;
    /** Each line's matches, the most probable first. */
    private final List<List<Match>> matches = new ArrayList<>();

    private final boolean[] named;

    Names(Identifier settings, Assignment assignment) {
        this.settings = settings;
        this.assignment = assignment;
        lines = assignment.lines();
        calibration = assignment.calibration();
        named = new boolean[lines.size()];
        IntStream.range(0, lines.size()).forEach(line -> matches.add(new ArrayList<>()));
        assignment.matches().stream()
                .filter(match -> match.probability() >= MIN_ALTERNATIVE)
                .sorted(Comparator.comparingDouble(match -> -match.probability()))
                .forEach(match -> matches.get(match.line()).add(match));
        orderStates();
        followPartners();
        likeliest().forEach(match -> named[match.line()] = match.sure());
        doubtDisagreeingHarmonics();
    }

    private static Collection<List<Match>> grouped(Stream<Match> matches, Function<Match, Object> key) {
        return matches.collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    /** The states of one ion share their departure from the curve. If each has a line, the heavier is the slower. */
    private void orderStates() {
        Function<Match, Object> family = match -> List.of(
                match.ion().nuclide().ground(),
                match.ion().charge(),
                match.hit().harmonic());
        Stream<Match> open = matches.stream().flatMap(List::stream).filter(match -> !match.sure());
        for (List<Match> group : grouped(open, family)) {
            List<Place> states = group.stream()
                    .map(Match::place)
                    .distinct()
                    .sorted(Comparator.comparingDouble(place -> -place.x()))
                    .toList();
            List<Match> rising = grouped(group.stream(), Match::line).stream()
                    .map(own -> own.get(0).withProbability(total(own)))
                    .filter(Match::sure)
                    .sorted(Comparator.comparingInt(Match::line))
                    .toList();
            for (int i = 0; rising.size() == states.size() && i < states.size(); i++) {
                Match old = rising.get(i);
                matches.set(
                        old.line(),
                        List.of(new Match(states.get(i), old.hit(), old.probability(), old.regular(), old.firm())));
            }
        }
    }

    /** An ion that has a sure line is known far better than the curve says, which may settle its other harmonics. */
    private void followPartners() {
        Map<Place, Hit> sure = new HashMap<>();
        likeliest().filter(Match::sure).forEach(match -> sure.putIfAbsent(match.place(), match.hit()));
        matches.replaceAll(own -> {
            if (own.isEmpty() || own.get(0).sure()) {
                return own;
            }
            List<Match> weighed = own.stream()
                    .map(match -> match.withProbability(match.probability() * gain(match, sure.get(match.place()))))
                    .toList();
            double sum = total(weighed) + Math.max(0, 1 - total(own));
            return weighed.stream()
                    .map(match -> match.withProbability(match.probability() / sum))
                    .filter(match -> match.probability() >= MIN_ALTERNATIVE)
                    .sorted(Comparator.comparingDouble(match -> -match.probability()))
                    .toList();
        });
    }

    private double gain(Match match, @Nullable Hit partner) {
        if (partner == null) {
            return 1;
        }
        Hit hit = match.hit();
        double pair = hit.variance() + partner.variance() + Math.pow(Harmonics.PAIR_SIGMA, 2);
        double curve = pair + Math.pow(calibration.scatter(), 2) + match.place().variance();
        return DISAGREEING_SHARE + RingLines.normal(hit.y() - partner.y(), pair) / RingLines.normal(0, curve);
    }

    private static double total(List<Match> matches) {
        return matches.stream().mapToDouble(Match::probability).sum();
    }

    /**
     * An ion has one revolution frequency, so a line keeps its name only if half of the ion's others agree with it.
     * Lines that stray from the curve have no say against those on it.
     */
    private void doubtDisagreeingHarmonics() {
        Collection<List<Match>> ions = grouped(likeliest().filter(Match::sure), Match::place);
        double[] usual = ions.stream()
                .filter(own -> own.size() > 1)
                .mapToDouble(own -> apart(own.get(0).hit(), own.get(1).hit()))
                .toArray();
        // Errors may be understated. A few pairs cannot show by how much, so they are given a factor of three.
        double scale =
                usual.length < 5 ? 3 : Math.max(1, RingLines.median(Arrays.stream(usual)) / RingLines.MEDIAN_DEVIATION);
        int referenceLine = assignment.matches().get(0).line();
        for (List<Match> own : ions) {
            boolean anyRegular = own.stream().anyMatch(match -> match.regular() > 0.5);
            for (Match match : own) {
                int votes = own.stream()
                        .filter(other -> other.line() != match.line() && (other.regular() > 0.5 || !anyRegular))
                        .mapToInt(other -> apart(match.hit(), other.hit()) <= MAX_APART * scale ? 1 : -1)
                        .sum();
                named[match.line()] = votes >= 0 || match.line() == referenceLine;
            }
        }
    }

    private static double apart(Hit one, Hit other) {
        return Math.abs(one.y() - other.y())
                / Math.sqrt(one.variance() + other.variance() + Math.pow(Harmonics.PAIR_SIGMA, 2));
    }

    /** Returns the match of each line that has one more probable than not. */
    public Stream<Match> likeliest() {
        return matches.stream()
                .filter(own -> !own.isEmpty() && own.get(0).probability() > 0.5)
                .map(own -> own.get(0));
    }

    public boolean contradicted() {
        return assignment.contradicted();
    }

    public boolean isNamed(int line) {
        return named[line];
    }

    public RingLines lines() {
        return lines;
    }

    public Anchor anchor() {
        return assignment.anchor();
    }

    /** If few lines have a name, says why, as the end of a sentence that starts with the list. */
    Optional<String> whyFew() {
        long names =
                IntStream.range(0, named.length).filter(line -> named[line]).count();
        if (named.length < MANY_LINES || (double) names >= FEW_NAMES_SHARE * named.length) {
            return Optional.empty();
        }
        long open = IntStream.range(0, named.length)
                .filter(line -> !named[line] && isOpen(line))
                .count();
        long strangers = named.length - names - open;
        return Optional.of("has names for only " + names + " of its " + named.length + " lines. " + open
                + " are in doubt between candidates, at a tolerance of "
                + Words.number(3e6 * calibration.scatter(), 2) + " ppm, and " + strangers + " fit none. "
                + (open >= strangers
                        ? "Narrow ions.candidates, or set ions.tolerance."
                        : "Add to ions.candidates, or widen ions.mass-window."));
    }

    public Calibration calibration() {
        return calibration;
    }

    /** Returns the lines by rising frequency, each with what it is. */
    List<Line> labelled() {
        boolean[] free = new boolean[named.length];
        IntStream.range(0, free.length).forEach(line -> free[line] = !named[line]);
        DoubleSummaryStatistics known = likeliest()
                .filter(match -> named[match.line()])
                .mapToDouble(match -> match.hit().y())
                .summaryStatistics();
        List<Harmonics.Choice> harmonics = new Harmonics(
                        lines, free, (known.getMin() + known.getMax()) / 2, settings.massWindow())
                .choices(assignment.widthLaw());
        return IntStream.range(0, lines.size())
                .mapToObj(line -> named[line]
                        ? lines.line(line).with(identity(matches.get(line).get(0)))
                        : isOpen(line) ? open(line) : stranger(line, harmonics.get(line)))
                .toList();
    }

    /** Far beyond the named ions the curve is so loose that every line meets some candidate, which says nothing. */
    private boolean isOpen(int line) {
        List<Match> own = matches.get(line);
        boolean few = total(own.subList(0, Math.min(FEW, own.size()))) > 0.5;
        return total(own) >= MIN_OPEN && (few || own.stream().anyMatch(Match::firm) || !assignment.calibrated());
    }

    private Identity identity(Match match) {
        RingLaw law = lines.law();
        double due = law.frequencyRatio(calibration.at(match.place().x()).y());
        double ppm = 1e6 * (law.frequencyRatio(match.hit().y()) / due - 1);
        return new Identity(
                Optional.of(match.ion().name()), match.hit().harmonic(), false, OptionalDouble.of(ppm), List.of());
    }

    private Line open(int line) {
        List<Identity> alternatives =
                matches.get(line).stream().map(this::identity).toList();
        return lines.line(line).with(new Identity(Optional.empty(), 0, false, OptionalDouble.empty(), alternatives));
    }

    private Line stranger(int line, Harmonics.Choice choice) {
        boolean proved = choice.proved() && !assignment.contradicted();
        Hit hit = lines.hit(line, choice.harmonic());
        double x = calibration.x(hit.y());
        Value due = calibration.at(x);
        double variance = hit.variance() + due.variance() + Math.pow(calibration.scatter(), 2);
        double sigmaX = Math.sqrt(variance + Math.pow(due.y() - hit.y(), 2)) / Math.abs(calibration.slope(x));
        RingLaw law = lines.law();
        double unit = anchor().ion().massToCharge();
        Line.Measured mass =
                new Line.Measured(unit * law.massRatio(x), unit * (law.massRatio(x + sigmaX) - law.massRatio(x)));
        if (!(mass.value() > 0 && Double.isFinite(mass.sigma()))) {
            return lines.line(line).unnamed();
        }
        return lines.line(line)
                .with(new Identity(Optional.empty(), hit.harmonic(), !proved, OptionalDouble.empty(), List.of()))
                .with(Line.Extra.MASS_TO_CHARGE, mass);
    }
}
