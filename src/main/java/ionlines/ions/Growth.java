package ionlines.ions;

import ionlines.ions.Calibration.Point;
import ionlines.ions.Calibration.Value;
import ionlines.ions.RingLines.Hit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a first calibration, by growing it outwards from the reference, candidate by candidate. While the curve is too
 * loose to choose among lines, every choice is followed. Each path is scored by its likelihood over that of chance.
 */
final class Growth {
    /** Paths start with each of these scatters, which span the best rings and the worst. */
    private static final List<Double> SCATTERS = List.of(0.05e-6, 0.2e-6, 0.8e-6, 3.2e-6);

    private static final int PATHS_PER_SCATTER = 12;
    /** A path that is this many nats behind the best does not catch up. */
    private static final double MAX_LAG = 15;
    /** The best path must be so many times as likely as chance and all its rivals together. */
    private static final double MIN_ODDS = 20;

    /** The cost of choosing where the stored ions end. */
    private static final double EDGE_NATS = 2;

    private static final double GATE_SIGMAS = 4;

    /** Each path learns the share of candidates that have a line. The first guess weighs as much as so many. */
    private static final double PRIOR_TRIES = 6;
    /** Paths are compared a little beyond the candidate at hand. */
    private static final double LOOK_AHEAD = 1.2;

    private static final Comparator<Path> BEST_FIRST = Comparator.comparingDouble(path -> -path.score());

    /** The points of the best path and their names, its scatter and score, and whether it beats chance and its rivals. */
    record Start(List<Point> points, List<Anchor> names, double scatter, double score, boolean standsOut) {}

    private record Taken(Point point, Anchor name, @Nullable Taken before) {}

    /** A path up to some candidate. */
    private record Stretch(Calibration calibration, double score, Taken taken) {
        Stream<Taken> all() {
            return Stream.iterate(taken, Objects::nonNull, Taken::before);
        }
    }

    /** Of the candidates that it has {@code tried}, a path has {@code found} so many. It scored best at its peak. */
    private record Path(Stretch now, Stretch peak, double found, double tried) {
        Calibration calibration() {
            return now.calibration();
        }

        double score() {
            return now.score();
        }

        Path scored(double likelihoodRatio) {
            return at(new Stretch(calibration(), score() + Math.log(likelihoodRatio), now.taken()));
        }

        Path counted(double more) {
            return new Path(now, peak, found + more, tried + 1);
        }

        Path with(Choice choice) {
            Taken more = new Taken(choice.point(), choice.name(), now.taken());
            return at(new Stretch(calibration().with(List.of(choice.point())), score(), more));
        }

        private Path at(Stretch next) {
            return new Path(next, next.score() >= peak.score() ? next : peak, found, tried);
        }
    }

    private final RingLines lines;
    private final Harmonics harmonics;
    private final Anchor reference;
    private final double[] chances;

    Growth(RingLines lines, Harmonics harmonics, Anchor reference) {
        this.lines = lines;
        this.harmonics = harmonics;
        this.reference = reference;
        chances = IntStream.range(0, lines.size())
                .mapToDouble(line -> harmonics.total(line, (any, x) -> 1) * lines.size() / lines.span())
                .toArray();
    }

    /** Takes the calibrants by their distance from the reference. */
    Start grow(Point anchor, List<Place> outwards, Optional<Double> givenScatter) {
        double seen = Math.min(0.5, (double) lines.size() / (outwards.size() + 1));
        List<List<Path>> beams = new ArrayList<>();
        for (double scatter : givenScatter.map(List::of).orElse(SCATTERS)) {
            Calibration design = Calibration.design(lines.law(), lines.revolutionHz(), scatter);
            Stretch first = new Stretch(design.with(List.of(anchor)), 0, new Taken(anchor, reference, null));
            beams.add(List.of(new Path(first, first, PRIOR_TRIES * seen, PRIOR_TRIES)));
        }
        for (Place place : outwards) {
            beams.replaceAll(beam -> extended(beam, place));
            double best = beams.stream()
                    .mapToDouble(beam -> beam.get(0).score())
                    .max()
                    .orElseThrow();
            beams.replaceAll(beam ->
                    beam.stream().filter(path -> path.score() >= best - MAX_LAG).toList());
            beams.removeIf(List::isEmpty);
        }
        return winner(beams.stream()
                .flatMap(List::stream)
                .map(this::finished)
                .distinct()
                .toList());
    }

    private List<Path> extended(List<Path> beam, Place place) {
        List<Path> paths = new ArrayList<>();
        beam.forEach(path -> extend(path, place, paths));
        if (paths.size() == 1) {
            return paths;
        }
        paths.sort(BEST_FIRST);
        // Paths that predict alike for the next candidates are merged, or copies of one curve would fill the beam.
        List<Path> kept = new ArrayList<>();
        List<Outlook> outlooks = new ArrayList<>();
        for (Path path : paths) {
            Outlook outlook = Outlook.of(path.calibration(), LOOK_AHEAD * place.x());
            int same = 0;
            while (same < kept.size() && !outlooks.get(same).isLike(outlook)) {
                same++;
            }
            if (same < kept.size()) {
                kept.set(
                        same,
                        kept.get(same)
                                .scored(1
                                        + Math.exp(path.score() - kept.get(same).score())));
            } else if (kept.size() < PATHS_PER_SCATTER) {
                kept.add(path);
                outlooks.add(outlook);
            }
        }
        kept.sort(BEST_FIRST);
        return kept;
    }

    /** What a curve predicts on both sides of the reference. */
    private record Outlook(Value one, Value other, double scatter) {
        static Outlook of(Calibration calibration, double x) {
            return new Outlook(calibration.at(x), calibration.at(-x), calibration.scatter());
        }

        boolean isLike(Outlook rival) {
            return alike(one, rival.one) && alike(other, rival.other);
        }

        private boolean alike(Value a, Value b) {
            double least = Math.min(a.variance(), b.variance()) + scatter * scatter;
            return Math.pow(a.y() - b.y(), 2) + Math.abs(a.variance() - b.variance()) <= least;
        }
    }

    private void extend(Path path, Place place, List<Path> paths) {
        Value due = path.calibration().at(place.x());
        double own = place.variance() + Math.pow(path.calibration().scatter(), 2);
        double variance = own + due.variance();
        long places = lines.harmonicsInBand(due.y(), Math.sqrt(variance));
        if (places == 0) {
            paths.add(path);
            return;
        }
        double seen = path.found() / path.tried();
        List<Choice> choices = new ArrayList<>();
        for (Hit hit : lines.near(due.y(), variance, GATE_SIGMAS)) {
            if (hit.line() != reference.line()) {
                double ratio = RingLines.normal(hit.y() - due.y(), variance + hit.variance())
                        * harmonics.evidence(hit.line(), hit.harmonic())
                        / chances[hit.line()];
                Point point = new Point(place.x(), hit.y(), hit.variance() + place.variance(), 1);
                Anchor name = new Anchor(hit.line(), place.ion(), hit.harmonic());
                add(choices, new Choice(point, name, seen * ratio / (double) places));
            }
        }
        choices.sort(Comparator.comparingDouble(choice -> -choice.ratio()));
        if (!choices.isEmpty()
                && 4 * due.variance() <= own + choices.get(0).point().variance()) {
            // A wrong line would hardly move so firm a curve, so one path stands for all the choices.
            double total =
                    1 - seen + choices.stream().mapToDouble(Choice::ratio).sum();
            Path scored = path.scored(total).counted(1 - (1 - seen) / total);
            paths.add(choices.get(0).ratio() > total / 2 ? scored.with(choices.get(0)) : scored);
            return;
        }
        paths.add(path.scored(1 - seen).counted(0));
        choices.stream()
                .limit(PATHS_PER_SCATTER)
                .forEach(choice ->
                        paths.add(path.scored(choice.ratio()).counted(1).with(choice)));
    }

    private record Choice(Point point, Anchor name, double ratio) {}

    /** Harmonics that agree are one choice. */
    private static void add(List<Choice> choices, Choice choice) {
        Point point = choice.point();
        for (int i = 0; i < choices.size(); i++) {
            Point other = choices.get(i).point();
            if (Math.pow(other.y() - point.y(), 2) <= 9 * (other.variance() + point.variance())) {
                Choice finer = point.variance() < other.variance() ? choice : choices.get(i);
                choices.set(
                        i,
                        new Choice(
                                finer.point(),
                                finer.name(),
                                choice.ratio() + choices.get(i).ratio()));
                return;
            }
        }
        choices.add(choice);
    }

    /** Returns a path with its log-likelihood over that of chance. The ring may store nothing beyond its peak. */
    private Stretch finished(Path path) {
        Stretch whole = finished(path.now(), 0);
        Stretch cut = finished(path.peak(), EDGE_NATS);
        return cut.score() > whole.score() ? cut : whole;
    }

    /** The more lines it explains, the fewer are left for chance to make. */
    private Stretch finished(Stretch stretch, double cost) {
        double explained = (double) stretch.all()
                        .map(taken -> taken.name().line())
                        .distinct()
                        .count()
                - 1;
        double left = lines.size() - explained;
        double gain = explained + left * Math.log(left / lines.size());
        return new Stretch(stretch.calibration(), stretch.score() + gain - cost, stretch.taken());
    }

    private static Start winner(List<Stretch> paths) {
        Stretch best =
                paths.stream().max(Comparator.comparingDouble(Stretch::score)).orElseThrow();
        List<Point> points = best.all().map(Taken::point).toList();
        double against = Math.exp(-best.score());
        for (Stretch path : paths) {
            long missed = points.stream()
                    .filter(point -> !fits(path.calibration(), point))
                    .count();
            against += 2 * missed >= points.size() ? Math.exp(path.score() - best.score()) : 0;
        }
        return new Start(
                points,
                best.all().map(Taken::name).toList(),
                best.calibration().scatter(),
                best.score(),
                against * MIN_ODDS <= 1);
    }

    private static boolean fits(Calibration calibration, Point point) {
        Value due = calibration.at(point.x());
        double variance = due.variance() + point.variance() + Math.pow(calibration.scatter(), 2);
        return Math.pow(point.y() - due.y(), 2) <= GATE_SIGMAS * GATE_SIGMAS * variance;
    }
}
