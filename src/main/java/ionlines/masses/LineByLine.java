package ionlines.masses;

import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.ions.Match;
import ionlines.ions.Names;
import ionlines.ions.Place;
import ionlines.ions.Scale;
import ionlines.model.InputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Surveys lists whose lines are of many ions each. Such a list names its lines by itself, and its errors hold. */
final class LineByLine {
    /** Each named line takes some 200 bytes. */
    private static final int MAX_LINES = 2_000_000;
    /** If neither all lists together nor so many by themselves have a scale, the settings are wrong. */
    private static final int MAX_FAILURES = 100;
    /** Each list's y is zero at the same ion, so the shift is only that one's error. This leaves it free. */
    private static final double SHIFT_PRIOR = 1e-5;
    /** A change of the magnets tilts the curve by 2β² times the shift that it gives, which is less than this factor. */
    private static final double TILT_PER_SHIFT = 2;

    private final Identifier identifier;
    private final Map<Ion, List<Sighting>> sightings = new LinkedHashMap<>();
    private final List<Origin> origins = new ArrayList<>();
    private long lines;

    private LineByLine(Identifier identifier) {
        this.identifier = identifier;
    }

    /** {@code hasScale} tells whether the lists have one together. Returns nothing if none has one by itself. */
    static Optional<Survey> survey(Identifier identifier, List<KeptList> lists, long repeated, boolean hasScale) {
        LineByLine fit = new LineByLine(identifier);
        int failures = 0;
        for (KeptList list : lists) {
            identifier.names(list.lines().stream().map(KeptLine::line).toList()).ifPresent(fit::add);
            failures += fit.origins.isEmpty() && !list.lines().isEmpty() ? 1 : 0;
            if (!hasScale && failures > MAX_FAILURES) {
                break;
            }
        }
        int used = fit.origins.size();
        return used == 0
                ? Optional.empty()
                : Optional.of(fit.survey(new Survey.Lists(used, lists.size() - used, repeated, false)));
    }

    private void add(Names names) {
        Origin own = Origin.of(identifier.law(), names);
        Ion common = identifier.scale() instanceof Scale.Reference reference
                ? reference.ion()
                : origins.isEmpty() ? own.ion() : origins.get(0).ion();
        double y = own.ion().equals(common)
                ? 0
                : names.calibration().at(own.place(common).x()).y();
        Origin origin = new Origin(own.law(), common, own.hertz(y));
        for (Match match : names.likeliest().toList()) {
            sightings
                    .computeIfAbsent(match.ion(), ion -> new ArrayList<>())
                    .add(Sighting.of(origins.size(), origin, match, names));
            lines++;
        }
        origins.add(origin);
        if (lines > MAX_LINES || sightings.size() > Survey.MAX_IONS) {
            throw new InputException("over " + MAX_LINES + " named lines or " + Survey.MAX_IONS
                    + " ions; give fewer lists, or narrow ions.candidates");
        }
    }

    private Survey survey(Survey.Lists counts) {
        double meanHz =
                origins.stream().mapToDouble(Origin::revolutionHz).average().orElseThrow();
        double drift = Math.sqrt(origins.stream()
                .mapToDouble(origin -> Math.pow(origin.revolutionHz() / meanHz - 1, 2))
                .average()
                .orElseThrow());
        Origin origin = new Origin(identifier.law(), origins.get(0).ion(), meanHz);
        List<SeenIon> ions = sightings.entrySet().stream()
                .map(ion -> SeenIon.of(origin.place(ion.getKey()), ion.getValue()))
                .sorted(Comparator.comparingDouble(seen -> seen.place().x()))
                .toList();
        Map<Integer, List<JointFit.Entry>> lists = new TreeMap<>();
        IntStream.range(0, ions.size()).forEach(ion -> {
            Place place = ions.get(ion).place();
            for (Sighting line : ions.get(ion).lines()) {
                lists.computeIfAbsent(line.list(), list -> new ArrayList<>())
                        .add(new JointFit.Entry(
                                ion, line.y(), 1 / line.variance(), SHIFT_PRIOR, TILT_PER_SHIFT * drift * place.x()));
            }
        });
        JointFit joint = new JointFit(
                ions.stream().mapToDouble(ion -> ion.lines().get(0).y()).toArray(), true);
        lists.values().forEach(joint::add);
        List<WidthLaw.Sample> widths =
                ions.stream().flatMap(ion -> ion.width(origin).stream()).toList();
        return new Survey(
                identifier, origin, ions.stream().map(SeenIon::measured).toList(), joint, widths, counts);
    }
}
