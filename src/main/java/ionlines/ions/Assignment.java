package ionlines.ions;

import ionlines.ions.Calibration.Point;
import ionlines.ions.Calibration.Value;
import ionlines.ions.RingLines.Hit;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * The probability of every match between a list's lines and the candidates.
 *
 * <p>A line is a harmonic of a candidate, or a stranger. A match is weighed by the line's distance from the curve that
 * the other ions give, by its width and by its partners. The calibration, its scatter, the law of the widths and the
 * shares of seen candidates and of strangers are then fitted to the matches, and all that is repeated. The reference
 * only starts this off, so the outcome does not depend on which line it is.
 */
final class Assignment {
    /** The share of ions expected beyond the scatter, through a wrong table mass or a hidden blend. */
    private static final double STRAY_SHARE = 0.03;
    /** That guess weighs as much as so many ions, against the share that the list shows. */
    private static final double STRAY_SHARE_IONS = 30;
    /** Strays lie up to so many times the scatter away, if that is more than a wrong mass explains. */
    private static final double STRAY_SCATTERS = 4;
    /** The share of strangers that are no ion at all, and so follow no law of widths. */
    private static final double INTERFERENCE_SHARE = 0.1;

    private static final double GATE_SIGMAS = 4;
    /**
     * The scatter is approached from below. Among dense candidates, too wide a one brings in chance matches, which
     * then confirm it.
     */
    private static final double FIRST_SCATTER_SHARE = 0.25;

    private static final int MAX_ROUNDS = 20;
    /** So many lines and candidates give a calibration, unless a setting is wrong. */
    private static final int PLENTY = 10;
    /** A reference that lies further than this from the curve of the others is another ion. */
    private static final double MAX_REFERENCE_OFFSET = 1e-5;

    private final Anchor anchor;
    private final RingLines lines;
    private final List<Place> places;
    private final Place reference;
    private final Hit referenceHit;
    private final Harmonics harmonics;
    private final Widths widths;
    private final Optional<Double> givenScatter;
    private final double placesInBand;
    private final Growth.Start start;

    private Calibration calibration;
    private Map<Place, List<Point>> points = new HashMap<>();
    private Widths.Law widthLaw = (line, x) -> 1;
    private List<Match> matches = List.of();
    private double explained;
    private double strayShare = STRAY_SHARE;

    /** Takes lines by rising frequency. Their y is zero at the anchor's, which is called the reference here. */
    Assignment(Identifier settings, List<Line> rising, Anchor anchor) {
        this.anchor = anchor;
        int referenceLine = anchor.line();
        lines = new RingLines(
                rising, settings.law(), rising.get(referenceLine).frequencyHz() / (double) anchor.harmonic());
        Ion known = anchor.ion();
        reference = Place.of(known, known, lines.law(), lines.revolutionHz());
        referenceHit = lines.hit(referenceLine, anchor.harmonic());
        List<Place> others = settings.candidates().stream()
                .filter(ion -> settings.mayBeStored(ion, known))
                .filter(ion -> !(ion.nuclide().equals(known.nuclide()) && ion.charge() == known.charge()))
                .map(ion -> Place.of(ion, known, lines.law(), lines.revolutionHz()))
                .sorted(Comparator.comparingDouble(place -> Math.abs(place.x())))
                .toList();
        places = new ArrayList<>(others);
        places.add(reference);
        boolean[] all = new boolean[lines.size()];
        Arrays.fill(all, true);
        harmonics = new Harmonics(lines, all, 0, settings.massWindow());
        widths = new Widths(lines, all);
        givenScatter =
                settings.tolerance().stream().mapToObj(three -> three / 3).findAny();
        placesInBand = places.stream().mapToDouble(this::placesInBand).sum();
        explained = Acceptance.MAX_SEEN * Math.min(lines.size(), placesInBand);

        // The reference may be a stray like any other ion.
        Point first = new Point(0, 0, referenceHit.variance() + reference.variance() + reference.strayVariance(), 1);
        start = new Growth(lines, harmonics, anchor)
                .grow(
                        first,
                        others.stream().filter(place -> !place.ion().unknown()).toList(),
                        givenScatter);
        double scatter = givenScatter.orElse(FIRST_SCATTER_SHARE * start.scatter());
        calibration = calibrated()
                ? Calibration.design(lines.law(), lines.revolutionHz(), scatter).with(start.points())
                : fit(List.of(new Point(0, 0, referenceHit.variance() + reference.variance(), 1)));
        refine();
    }

    private void refine() {
        for (int round = 0; round < MAX_ROUNDS; round++) {
            matches = weighed();
            double before = explained;
            double scatterBefore = calibration.scatter();
            explained = matches.stream().mapToDouble(Match::probability).sum();
            if (calibrated()) {
                recalibrate();
            }
            boolean settled = Math.abs(explained - before) < 0.1 + 0.002 * explained
                    && Math.abs(calibration.scatter() / scatterBefore - 1) < 0.01;
            if (settled && round > 0) {
                break;
            }
        }
    }

    private double placesInBand(Place place) {
        return (double) lines.harmonicsInBand(lines.law().slope(lines.revolutionHz()) * place.x(), 0);
    }

    /** Returns the expected number of each candidate's lines. At first, all have the same share. */
    private ToDoubleFunction<Place> linesSeen() {
        if (matches.isEmpty()) {
            return place -> placesInBand(place) * explained / Math.max(1, placesInBand);
        }
        Map<Place, Double> totals = new HashMap<>();
        matches.forEach(match -> totals.merge(match.place(), match.probability(), Double::sum));
        return place -> totals.getOrDefault(place, 0.0);
    }

    private Calibration fit(List<Point> all) {
        return givenScatter
                .map(scatter -> Calibration.design(lines.law(), lines.revolutionHz(), scatter)
                        .with(all))
                .orElseGet(() -> Calibration.withOwnScatter(lines.law(), lines.revolutionHz(), all));
    }

    private void recalibrate() {
        ToDoubleFunction<Place> seen = linesSeen();
        Map<Place, Double> surest = new HashMap<>();
        matches.forEach(match -> surest.merge(match.place(), match.probability(), Math::max));
        points = new HashMap<>();
        List<Point> all = new ArrayList<>();
        double ions = STRAY_SHARE_IONS;
        double strays = STRAY_SHARE * STRAY_SHARE_IONS;
        for (Match match : matches) {
            // An ion's harmonics share its departure from the curve, so together they are one point.
            // They also share their rivals, so a doubt does not shrink by being repeated.
            double part = match.probability()
                    * surest.getOrDefault(match.place(), 0.0)
                    / Math.max(Double.MIN_NORMAL, seen.applyAsDouble(match.place()));
            ions += part;
            strays += part * (1 - match.regular());
            double belongs = match.probability() * match.regular();
            // Doubtful matches count by their probability, or the scatter would come out too small.
            // But one that would bend the curve to itself must be nearly sure.
            boolean counts =
                    belongs > (match.firm() ? 0.02 : 0.85) && !match.ion().unknown();
            if (counts || match.line() == referenceHit.line()) {
                Hit hit = match.hit();
                Point point = new Point(
                        match.place().x(),
                        hit.y(),
                        hit.variance() + match.place().variance(),
                        part * match.regular());
                points.computeIfAbsent(match.place(), place -> new ArrayList<>())
                        .add(point);
                all.add(point);
            }
        }
        strayShare = strays / ions;
        calibration = fit(all);
        widthLaw = widths.law(matches.stream()
                .filter(match -> match.probability() > 0.5)
                .map(match -> new Widths.Sample(match.line(), match.place().x()))
                .toList());
    }

    /** Returns the matches, with their probabilities under the present calibration. */
    private List<Match> weighed() {
        ToDoubleFunction<Place> seen = linesSeen();
        Acceptance acceptance = new Acceptance();
        places.forEach(place -> acceptance.add(place.x(), placesInBand(place), seen.applyAsDouble(place)));
        // Strangers are stored where the candidates are.
        Widths.Law stored = (line, x) -> widthLaw.ratio(line, x) * acceptance.gain(x);
        double strangerDensity = (Math.max(0, lines.size() - explained) + 1) / lines.span();
        double[] asStranger = new double[lines.size()];
        Arrays.setAll(
                asStranger,
                line -> strangerDensity
                        * (INTERFERENCE_SHARE + (1 - INTERFERENCE_SHARE) * harmonics.total(line, stored)));
        double scatterVariance = Math.pow(calibration.scatter(), 2);
        List<Match> found = new ArrayList<>();
        Matching matching = new Matching(lines.size());
        List<Match> given = new ArrayList<>();
        for (Place place : places) {
            Value due =
                    calibration.without(points.getOrDefault(place, List.of())).at(place.x());
            double own = place.variance() + scatterVariance;
            double strayVariance = place.strayVariance() + STRAY_SCATTERS * STRAY_SCATTERS * scatterVariance;
            boolean isReference = place.equals(reference);
            List<Hit> hits = lines.near(due.y(), due.variance() + own + strayVariance, GATE_SIGMAS);
            hits.removeIf(hit ->
                    hit.line() == referenceHit.line() || (isReference && hit.harmonic() == referenceHit.harmonic()));
            if (isReference) {
                hits.add(referenceHit);
            }
            double odds = acceptance.odds(place.x(), seen.applyAsDouble(place));
            Map<Long, Integer> slots = new HashMap<>();
            for (Hit hit : hits) {
                double variance = due.variance() + own + hit.variance();
                double regular = (1 - strayShare) * RingLines.normal(hit.y() - due.y(), variance);
                double density = regular
                        + strayShare * RingLines.normal(hit.y() - due.y(), variance + strayVariance)
                        + Double.MIN_NORMAL;
                Match match = new Match(place, hit, 1, regular / density, due.variance() <= own + hit.variance());
                if (hit.line() == referenceHit.line()) {
                    given.add(match);
                    continue;
                }
                double likelihood = density
                        * harmonics.evidence(hit.line(), hit.harmonic())
                        * widthLaw.ratio(hit.line(), place.x());
                int slot = slots.computeIfAbsent(hit.harmonic(), harmonic -> matching.newSlot());
                matching.add(hit.line(), slot, odds * likelihood / asStranger[hit.line()]);
                found.add(match);
            }
        }
        double[] probabilities = matching.probabilities();
        for (int i = 0; i < found.size(); i++) {
            given.add(found.get(i).withProbability(probabilities[i]));
        }
        return given;
    }

    /** Returns whether other ions than the reference fix the curve. */
    boolean calibrated() {
        return start.standsOut();
    }

    /** Returns whether the lines speak against the reference, its harmonic or the ring's figure. */
    boolean contradicted() {
        return calibrated()
                ? Math.abs(calibration.at(0).y()) > Math.max(MAX_REFERENCE_OFFSET, GATE_SIGMAS * calibration.scatter())
                : lines.size() >= PLENTY && placesInBand >= PLENTY;
    }

    /** Returns the log-likelihood of the first calibration, over that of chance. */
    double score() {
        return start.score();
    }

    Anchor anchor() {
        return anchor;
    }

    /** Tells whether a calibration that is grown from the other anchor would be this one. */
    boolean agreesWith(Anchor other) {
        return matches.stream().map(Match::anchor).anyMatch(other::equals);
    }

    /** Tells whether the two give most lines the same names, even if one of them has started from a wrong anchor. */
    boolean agreesWith(Assignment other) {
        List<Anchor> theirs = other.start.names();
        return 2 * theirs.stream().filter(this::agreesWith).count() > theirs.size();
    }

    /** Returns the middle one of the lines that are surely a calibrant's, by mass to charge. */
    Anchor middleAnchor() {
        List<Match> sure = matches.stream()
                .filter(match ->
                        match.sure() && match.regular() > 0.5 && !match.ion().unknown())
                .sorted(Comparator.comparingDouble(match -> match.place().x()))
                .toList();
        return sure.isEmpty() ? anchor : sure.get(sure.size() / 2).anchor();
    }

    RingLines lines() {
        return lines;
    }

    /** Returns the reference's match first. */
    List<Match> matches() {
        return matches;
    }

    Calibration calibration() {
        return calibration;
    }

    Widths.Law widthLaw() {
        return widthLaw;
    }
}
