package ionlines.ions;

import ionlines.model.Corrections;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;

/** An isochronous ring like the ESR, with made-up masses, and the lists that a good analysis would give of it. */
public final class MadeUpRing {
    public static final double CIRCUMFERENCE_M = 108.36;
    private static final double LIGHT_HZ = 299_792_458 / CIRCUMFERENCE_M;
    public static final double TUNED_MASS_TO_CHARGE = 2.247;
    public static final double TUNED_HZ = 1.9294e6;

    /** A line and what it truly is. */
    public record Truth(Ion ion, long harmonic, Line line) {}

    /** Bare ions within 7% of the tuned mass to charge, with their table masses. */
    public final List<Ion> ions = new ArrayList<>();
    /** By how much an ion's true mass exceeds the table's. */
    public final Map<Nuclide, Double> offsetsKev = new HashMap<>();

    private final Random random;
    private final double bendPpm;
    private final double scatterPpm;
    private final Map<Nuclide, Double> departures = new HashMap<>();
    private final Map<String, Double> qualities = new HashMap<>();

    /** The orbit is {@code bendPpm} longer at 4% in mass to charge, and has half that in the third order. */
    public MadeUpRing(long seed, int lowZ, int highZ, double bendPpm, double scatterPpm) {
        random = new Random(new Random(seed).nextLong());
        this.bendPpm = bendPpm;
        this.scatterPpm = scatterPpm;
        for (int z = lowZ; z <= highZ; z++) {
            for (int a = (int) Math.ceil(2.09 * z); a <= 2.40 * z; a++) {
                ions.add(ion(new Nuclide(z, a, ""), -1000 * a + 4000 * random.nextGaussian()));
            }
        }
        ions.sort(Comparator.comparingDouble(ion -> Math.abs(ion.massToCharge() - TUNED_MASS_TO_CHARGE)));
    }

    public static Ion ion(Nuclide nuclide, double excessKev) {
        return new Ion(
                nuclide, nuclide.z(), nuclide.a() + (excessKev - 511 * nuclide.z()) / 931_494.1, excessKev, 0, false);
    }

    public double massToCharge(Ion ion) {
        return (ion.massU() + offsetsKev.getOrDefault(ion.nuclide(), 0.0) / 931_494.1) / ion.charge();
    }

    /** {@code rigidity} is relative to the ring's. */
    public double revolutionHz(Ion ion, double rigidity) {
        double ratio = massToCharge(ion) / TUNED_MASS_TO_CHARGE;
        double straight =
                LIGHT_HZ / Math.sqrt(1 + (Math.pow(LIGHT_HZ / TUNED_HZ, 2) - 1) * Math.pow(ratio / rigidity, 2));
        double away = (ratio - 1) / 0.04;
        double departure = departures.computeIfAbsent(ion.nuclide().ground(), any -> random.nextGaussian());
        return straight * (1 + 1e-6 * (scatterPpm * departure - bendPpm * away * away * (1 + away / 2)));
    }

    /** Returns one list's lines in 6 MHz, by rising frequency. A third of the ions' harmonics are never seen. */
    public List<Truth> lines(double driftPpm) {
        double rigidity = 1 + 2e-6 * driftPpm * random.nextGaussian();
        List<Truth> lines = new ArrayList<>();
        for (Ion ion : ions) {
            double sigmaHz = Math.hypot(92, 27_000 * (massToCharge(ion) / TUNED_MASS_TO_CHARGE - 1));
            double revolutionHz = revolutionHz(ion, rigidity);
            for (long harmonic = 115; harmonic < 140; harmonic++) {
                double hertz = (double) harmonic * revolutionHz;
                if (Math.abs(hertz - 245e6) > 3e6) {
                    continue;
                }
                double quality = qualities.computeIfAbsent(ion.name() + harmonic, any -> random.nextDouble());
                if (quality > 1 / 3.0 || (harmonic == harmonic(ion) && ions.indexOf(ion) < 4)) {
                    double errorHz = 0.4 * Math.sqrt(sigmaHz) / Math.max(0.3, quality);
                    double fwhmHz = 2.355 * (sigmaHz + errorHz * random.nextGaussian());
                    lines.add(new Truth(ion, harmonic, line(hertz + errorHz * random.nextGaussian(), errorHz, fwhmHz)));
                }
            }
        }
        lines.sort(Comparator.comparingDouble(truth -> truth.line().frequencyHz()));
        return lines;
    }

    public static Line line(double hertz, double errorHz, double fwhmHz) {
        return new Line(hertz, errorHz, OptionalDouble.of(fwhmHz), 1, 0.1, 10, "shape", Map.of());
    }

    public static LineList list(List<Line> lines, Flag... flags) {
        return new LineList(
                "ring", 0, Optional.empty(), 0, 1, OptionalDouble.empty(), "schottky", Set.of(flags), 100, 0, lines);
    }

    /** Returns a list's lines as a stack of so many injections, which starts with that list. */
    public static LineList stackOf(LineList first, int injections) {
        return new LineList(
                first.station(),
                first.seq() + injections,
                first.time(),
                first.startS(),
                first.durationS(),
                OptionalDouble.empty(),
                "stack",
                Set.of(),
                first.averages(),
                0,
                OptionalDouble.empty(),
                new Corrections(0, 0, injections),
                first.lines(),
                List.of());
    }

    private long harmonic(Ion ion) {
        return Math.round(245e6 / revolutionHz(ion, 1));
    }

    /** The first four ions always have the line that this takes as the reference. */
    public Identifier identifier(List<Ion> candidates, Ion reference) {
        return new Identifier(
                candidates,
                new Scale.Reference(
                        reference,
                        (double) harmonic(reference) * revolutionHz(reference, 1),
                        harmonic(reference),
                        2e-5),
                new RingLaw.Isochronous(CIRCUMFERENCE_M),
                OptionalDouble.empty(),
                0.09);
    }

    /** Knows no line, and a rigidity that is off by a share. */
    public Identifier identifier(List<Ion> candidates, double offShare) {
        double beta = TUNED_HZ / LIGHT_HZ;
        double teslaMetres = beta / Math.sqrt(1 - beta * beta) * TUNED_MASS_TO_CHARGE * 931.4941e6 / 299_792_458;
        return new Identifier(
                candidates,
                new Scale.Rigidity(teslaMetres * (1 + offShare), CIRCUMFERENCE_M, 0.002),
                new RingLaw.Isochronous(CIRCUMFERENCE_M),
                OptionalDouble.empty(),
                0.09);
    }

    public static double rms(List<Double> values) {
        return Math.sqrt(
                values.stream().mapToDouble(value -> value * value).average().orElseThrow());
    }
}
