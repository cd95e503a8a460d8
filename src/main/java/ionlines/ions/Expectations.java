package ionlines.ions;

import ionlines.model.Expectation;
import ionlines.model.Expectation.Candidate;
import ionlines.model.Expectation.Point;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/** Says where an identifier's candidates are expected. */
public final class Expectations {
    /** Over 10% of mass to charge, cubics between so many points are good to a part in a billion. */
    private static final int POINTS = 32;
    /** Gives a lone candidate a curve too. */
    private static final double MARGIN = 1e-4;

    private static final double REACH_SIGMAS = 3;

    private final Identifier identifier;
    private final List<Candidate> candidates;
    private final Expectation bySettings;

    public Expectations(Identifier identifier) {
        this.identifier = identifier;
        List<Ion> ions = identifier.candidates().stream()
                .sorted(Comparator.comparingDouble(Ion::massToCharge))
                .toList();
        candidates = ions.stream()
                .map(ion -> new Candidate(ion.name(), ion.massToCharge()))
                .toList();
        Ion centre = centre(ions.get(ions.size() / 2));
        bySettings = new Expectation(candidates, curve(centre, ratio -> designed(centre, ratio)), false);
    }

    /** Returns what holds for a list that has no calibration. */
    public Expectation bySettings() {
        return bySettings;
    }

    public Expectation of(Names names) {
        return new Expectation(candidates, curve(centre(names.anchor().ion()), ratio -> measured(names, ratio)), true);
    }

    private Ion centre(Ion middle) {
        return identifier.scale() instanceof Scale.Reference reference ? reference.ion() : middle;
    }

    private Point designed(Ion centre, double massToCharge) {
        RingLaw law = identifier.law();
        double centreHz = identifier.scale().revolutionHz(centre, law);
        double hertz = centreHz * law.frequencyRatio(law.slope(centreHz) * law.x(massToCharge / centre.massToCharge()));
        Ion there = new Ion(centre.nuclide(), 1, massToCharge, 0, 0, false);
        return new Point(massToCharge, hertz, hertz * identifier.scale().window(there, law));
    }

    private Point measured(Names names, double massToCharge) {
        RingLaw law = identifier.law();
        Calibration calibration = names.calibration();
        Calibration.Value due =
                calibration.at(law.x(massToCharge / names.anchor().ion().massToCharge()));
        double ratio = law.frequencyRatio(due.y());
        double hertz = names.lines().revolutionHz() * ratio;
        double sigma = Math.hypot(Math.sqrt(due.variance()), calibration.scatter()) / law.yPerRelativeStep(ratio);
        return new Point(massToCharge, hertz, REACH_SIGMAS * sigma * hertz);
    }

    private List<Point> curve(Ion centre, DoubleFunction<Point> at) {
        double low = Math.max(
                candidates.get(0).massToCharge() * (1 - MARGIN), centre.massToCharge() * (1 - identifier.massWindow()));
        double high = Math.min(
                candidates.get(candidates.size() - 1).massToCharge() * (1 + MARGIN),
                centre.massToCharge() * (1 + identifier.massWindow()));
        return IntStream.range(0, low < high ? POINTS : 0)
                .mapToObj(i -> at.apply(low + (high - low) * i / (POINTS - 1)))
                .filter(point -> point.revolutionHz() > 0 && Double.isFinite(point.reachHz()))
                .toList();
    }
}
