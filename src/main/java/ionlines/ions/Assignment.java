package ionlines.ions;

import ionlines.model.Identity;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The identification of one list: finds the slope on which most lines agree, fits it, and labels what is unique. */
final class Assignment {
    private static final double GATE_SIGMAS = 3;
    /** For lists that state no errors. Two harmonics of one ion agree to 0.13 ppm in Chen's Table II. */
    private static final double MIN_PAIR_GATE = 3e-7;
    /** With more possible matches, some slope would fit by chance. */
    private static final int MAX_VOTES = 3000;

    /** A line as a harmonic of a candidate; {@code variance} is the line's and the scatter's. */
    private record Match(int line, Ion ion, long harmonic, double x, double y, double variance) {
        boolean fits(Calibration calibration) {
            return Math.abs(y - calibration.y(x)) <= GATE_SIGMAS * Math.sqrt(variance + calibration.variance(x));
        }
    }

    private final Identifier settings;
    private final RingLaw law;
    private final List<Line> lines;
    private final double revolutionHz;
    private final Match anchor;

    Assignment(Identifier settings, List<Line> lines, int referenceLine) {
        this.settings = settings;
        this.lines = lines;
        law = settings.law();
        revolutionHz = lines.get(referenceLine).frequencyHz() / (double) settings.referenceHarmonic();
        anchor = new Match(
                referenceLine, settings.reference(), settings.referenceHarmonic(), 0, 0, variance(referenceLine));
    }

    private double relativeSigma(int line) {
        return lines.get(line).frequencySigmaHz() / lines.get(line).frequencyHz();
    }

    private double variance(int line) {
        return Math.pow(relativeSigma(line), 2) + Math.pow(settings.tolerance() / GATE_SIGMAS, 2);
    }

    private double y(int line, long harmonic) {
        return law.y(lines.get(line).frequencyHz() / (double) harmonic / revolutionHz);
    }

    private long harmonic(int line, double y) {
        return Math.max(1, Math.round(lines.get(line).frequencyHz() / revolutionHz / law.frequencyRatio(y)));
    }

    List<Line> labelled() {
        double slope = law.slope(revolutionHz);
        Calibration prior = new Calibration(0, slope, anchor.variance(), 0, Math.pow(slope * law.slopeDoubt(), 2));
        List<OptionalLong> paired = IntStream.range(0, lines.size())
                .mapToObj(line -> pairedHarmonic(line, prior))
                .toList();
        List<Match> possible = possible(prior).stream()
                .filter(match -> paired.get(match.line()).orElse(match.harmonic()) == match.harmonic())
                .toList();
        Calibration rough = vote(possible, prior);
        Calibration fitted = rough.equals(prior) ? prior : fit(prior, unique(fitting(possible, rough)));
        List<Match> matches = fitting(possible, fitted);
        List<Match> unique = unique(matches);
        // Where rival slopes tie, one candidate in a line's wide gate proves nothing.
        List<Match> sure = new ArrayList<>(unique.stream()
                .filter(match -> !rough.equals(prior) || fitted.variance(match.x()) < 4 * match.variance())
                .toList());
        sure.add(anchor);
        Map<Integer, List<Match>> byLine = matches.stream().collect(Collectors.groupingBy(Match::line));
        List<Line> labelled = new ArrayList<>(lines);
        for (int i = 0; i < lines.size(); i++) {
            List<Match> own = byLine.getOrDefault(i, List.of());
            labelled.set(i, own.isEmpty() ? unknown(i, paired.get(i), fitted, sure) : ambiguous(i, own, fitted));
        }
        sure.forEach(match -> labelled.set(match.line(), lines.get(match.line()).with(identity(match, fitted))));
        return labelled;
    }

    private List<Match> possible(Calibration prior) {
        List<Match> matches = new ArrayList<>();
        for (Ion ion : settings.candidates()) {
            double ratio = ion.massToCharge() / settings.reference().massToCharge();
            double x = law.x(ratio);
            for (int i = 0; i < lines.size() && Math.abs(ratio - 1) <= settings.massWindow(); i++) {
                long harmonic = harmonic(i, prior.y(x));
                Match match = new Match(i, ion, harmonic, x, y(i, harmonic), variance(i));
                boolean taken = i == anchor.line() || (ion.equals(anchor.ion()) && harmonic == anchor.harmonic());
                if (!taken && match.fits(prior)) {
                    matches.add(match);
                }
            }
        }
        return matches;
    }

    private static List<Match> fitting(List<Match> matches, Calibration calibration) {
        return matches.stream().filter(match -> match.fits(calibration)).toList();
    }

    private static Calibration fit(Calibration prior, List<Match> matches) {
        Calibration calibration = prior;
        for (Match match : matches) {
            calibration = calibration.with(match.x(), match.y(), match.variance());
        }
        return calibration;
    }

    /** Tries the slope of each match. Returns the one that explains most lines, or the prior if a rival does as well. */
    private static Calibration vote(List<Match> possible, Calibration prior) {
        if (possible.isEmpty() || possible.size() > MAX_VOTES) {
            return prior;
        }
        List<Calibration> trials = new ArrayList<>();
        long most = 0;
        for (Match match : possible) {
            Calibration trial = fit(prior, List.of(match));
            // Its doubt is left out, or a match that says little about the slope would explain everything.
            Calibration sharp = new Calibration(0, trial.slope(), prior.offsetVariance(), 0, 0);
            long votes = fitting(possible, sharp).stream()
                    .mapToInt(Match::line)
                    .distinct()
                    .count();
            if (votes > most) {
                trials.clear();
                most = votes;
            }
            if (votes == most) {
                trials.add(fit(prior, unique(fitting(possible, sharp))));
            }
        }
        Calibration best = trials.stream()
                .min(Comparator.comparingDouble(Calibration::slopeVariance))
                .orElseThrow();
        boolean agreed = trials.stream()
                .allMatch(trial -> Math.abs(trial.slope() - best.slope())
                        <= GATE_SIGMAS * Math.sqrt(trial.slopeVariance() + best.slopeVariance()));
        return agreed ? best : prior;
    }

    /** Keeps the matches that have neither their line, nor their ion and harmonic, in common with another. */
    private static List<Match> unique(List<Match> matches) {
        Map<Integer, Long> perLine =
                matches.stream().collect(Collectors.groupingBy(Match::line, Collectors.counting()));
        Function<Match, String> place = match -> match.ion().name() + match.harmonic();
        Map<String, Long> perPlace = matches.stream().collect(Collectors.groupingBy(place, Collectors.counting()));
        return matches.stream()
                .filter(match -> perLine.getOrDefault(match.line(), 0L) == 1
                        && perPlace.getOrDefault(place.apply(match), 0L) == 1)
                .toList();
    }

    private Identity identity(Match match, Calibration calibration) {
        double ppm = 1e6 * (law.frequencyRatio(match.y()) / law.frequencyRatio(calibration.y(match.x())) - 1);
        return new Identity(
                Optional.of(match.ion().name()), match.harmonic(), false, OptionalDouble.of(ppm), List.of());
    }

    private Line ambiguous(int line, List<Match> matches, Calibration calibration) {
        List<Identity> alternatives = matches.stream()
                .map(match -> identity(match, calibration))
                .sorted(Comparator.comparingDouble(
                        identity -> Math.abs(identity.residualPpm().orElseThrow())))
                .toList();
        return lines.get(line).with(new Identity(Optional.empty(), 0, false, OptionalDouble.empty(), alternatives));
    }

    private Line unknown(int line, OptionalLong paired, Calibration calibration, List<Match> known) {
        double middle = (known.stream().mapToDouble(Match::y).min().orElseThrow()
                        + known.stream().mapToDouble(Match::y).max().orElseThrow())
                / 2;

        long harmonic = paired.orElse(harmonic(line, middle));
        double x = (y(line, harmonic) - calibration.offset()) / calibration.slope();
        double sigmaX = Math.sqrt(variance(line) + calibration.variance(x)) / Math.abs(calibration.slope());
        double unit = settings.reference().massToCharge();
        Line.Measured mass =
                new Line.Measured(unit * law.massRatio(x), unit * (law.massRatio(x + sigmaX) - law.massRatio(x)));
        if (!(mass.value() > 0 && Double.isFinite(mass.sigma()))) {
            return lines.get(line);
        }
        return lines.get(line)
                .with(new Identity(Optional.empty(), harmonic, paired.isEmpty(), OptionalDouble.empty(), List.of()))
                .with(Line.Extra.MASS_TO_CHARGE, mass);
    }

    /** Two neighbouring harmonics of one ion lie a revolution frequency apart, which gives their numbers. */
    private OptionalLong pairedHarmonic(int line, Calibration calibration) {
        double hertz = lines.get(line).frequencyHz();
        Set<Long> found = new HashSet<>();
        for (int other = 0; other < lines.size(); other++) {
            double stepHz = lines.get(other).frequencyHz() - hertz;
            if (Math.abs(Math.abs(stepHz) / revolutionHz - 1)
                    <= settings.massWindow() * Math.abs(calibration.slope())) {
                long harmonic = Math.round(hertz / Math.abs(stepHz));
                double mismatch = y(line, harmonic) - y(other, harmonic + (stepHz > 0 ? 1 : -1));
                if (Math.abs(mismatch)
                        <= Math.max(
                                MIN_PAIR_GATE,
                                (GATE_SIGMAS + 1) * Math.hypot(relativeSigma(line), relativeSigma(other)))) {
                    found.add(harmonic);
                }
            }
        }
        return found.size() == 1 ? OptionalLong.of(found.iterator().next()) : OptionalLong.empty();
    }
}
