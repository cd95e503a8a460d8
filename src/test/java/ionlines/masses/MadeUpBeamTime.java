package ionlines.masses;

import ionlines.Seeds;
import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.ions.MadeUpRing;
import ionlines.ions.Nuclide;
import ionlines.masses.MassResult.Mass;
import ionlines.model.Line;
import ionlines.model.LineList;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** Injections of single ions into a {@link MadeUpRing}, each with its own momentum, and the lists of their tones. */
final class MadeUpBeamTime {
    static final double LEAST_WIDTH = 2.6e-7;
    static final double TRANSITION_GAMMA =
            1 / Math.sqrt(1 - Math.pow(MadeUpRing.TUNED_HZ * MadeUpRing.CIRCUMFERENCE_M / 299_792_458, 2));

    final MadeUpRing ring;
    /** How many ions of each species are stored in all. The first is the reference. */
    final Map<Ion, Integer> stored = new HashMap<>();

    final List<Ion> species = new ArrayList<>();
    final List<Ion> candidates;
    final Random random;
    int injections = 300;
    double momentumSpread = 5e-4;
    /** Of the rigidity, from one injection to the next. */
    double jitter = 3e-6;

    double falseLines = 0.03;
    int frames = 1;
    /** A species with at least so many ions in an injection makes one line of them all. */
    int manyAtOnce = Integer.MAX_VALUE;
    /** The middle of each resonator's band. */
    List<Double> bandsHz = List.of(245e6);

    double bandHz = 1.94e6;
    /** Has a variance of one. */
    ToDoubleFunction<Random> momentum = Random::nextGaussian;

    /** Stores so many species within 1.5% of the tuned one, with 1 to 300 ions each. Every fourth is unknown. */
    MadeUpBeamTime(long seed, int count) {
        ring = new MadeUpRing(Seeds.of(seed), 14, 36, 20, 0);
        random = new Random(Seeds.random(seed).nextLong());
        candidates = new ArrayList<>(ring.ions);
        List<Ion> near = new ArrayList<>(ring.ions.stream()
                .skip(1)
                .filter(ion -> Math.abs(ion.massToCharge() / MadeUpRing.TUNED_MASS_TO_CHARGE - 1) < 0.015)
                .toList());
        Collections.shuffle(near, random);
        add(ring.ions.get(0), 300);
        for (int i = 1; i < count; i++) {
            Ion ion = near.get(i);
            add(i % 4 == 0 ? unknown(ion, 150 * random.nextGaussian()) : ion, (int) Math.pow(300, random.nextDouble()));
        }
    }

    Ion unknown(Ion ion, double offsetKev) {
        candidates.remove(ion);
        candidates.add(ion.asUnknown());
        ring.offsetsKev.put(ion.nuclide(), offsetKev);
        return ion.asUnknown();
    }

    /** Returns an unknown isomer, whose energy is guessed 50 keV too high. */
    Ion isomer(Ion ground, double kev) {
        Nuclide nuclide = new Nuclide(ground.charge(), ground.nuclide().a(), "m");
        return unknown(MadeUpRing.ion(nuclide, ground.excessKev() + kev + 50), -50);
    }

    void add(Ion ion, int count) {
        species.add(ion);
        stored.put(ion, count);
    }

    Identifier byReference() {
        return ring.identifier(candidates, species.get(0));
    }

    private double revolutionHz(Ion ion, double rigidity) {
        double hertz = ring.revolutionHz(ion, rigidity);
        double slip =
                1 - Math.pow(hertz * MadeUpRing.CIRCUMFERENCE_M / 299_792_458, 2) - Math.pow(TRANSITION_GAMMA, -2);
        return hertz
                * (1 + slip * momentumSpread * momentum.applyAsDouble(random) + LEAST_WIDTH * random.nextGaussian());
    }

    List<LineList> lists() {
        List<List<Ion>> fillings = new ArrayList<>();
        for (int i = 0; i < injections; i++) {
            fillings.add(new ArrayList<>());
        }
        for (Ion ion : species) {
            for (int i = 0; i < stored.get(ion); i++) {
                fillings.get(stored.get(ion) >= manyAtOnce ? i % injections : random.nextInt(injections))
                        .add(ion);
            }
        }
        List<LineList> lists = new ArrayList<>();
        for (int i = 0; i < injections; i++) {
            double rigidity = 1 + jitter * random.nextGaussian();
            List<Ion> ions = fillings.get(i);
            double[] hertz = ions.stream()
                    .mapToDouble(ion -> revolutionHz(ion, rigidity))
                    .toArray();
            for (int frame = 0; frame < frames; frame++) {
                for (double middleHz : bandsHz) {
                    lists.add(list(i, frame, middleHz, lines(ions, hertz, middleHz)));
                }
            }
        }
        return lists;
    }

    private List<Line> lines(List<Ion> ions, double[] revolutionsHz, double middleHz) {
        List<Line> lines = new ArrayList<>();
        for (int i = 0; i < ions.size(); i++) {
            int count = ions.lastIndexOf(ions.get(i)) + 1 - i;
            if (count >= manyAtOnce) {
                lines.add(line(Arrays.copyOfRange(revolutionsHz, i, i + count), middleHz, ions.get(i)));
                i += count - 1;
                continue;
            }
            for (double h = Math.ceil((middleHz - bandHz / 2) / revolutionsHz[i]);
                    h * revolutionsHz[i] < middleHz + bandHz / 2;
                    h++) {
                lines.add(tone(h * revolutionsHz[i], Math.pow(ions.get(i).charge(), 2)));
            }
        }
        if (random.nextDouble() < falseLines) {
            lines.add(tone(middleHz + bandHz * (random.nextDouble() - 0.5), 100));
        }
        lines.sort(Comparator.comparingDouble(Line::frequencyHz));
        return lines;
    }

    private Line line(double[] revolutionsHz, double middleHz, Ion ion) {
        double mean = Arrays.stream(revolutionsHz).average().orElseThrow();
        double harmonic = Math.rint(middleHz / mean);
        double widthHz = harmonic
                * MadeUpRing.rms(Arrays.stream(revolutionsHz)
                        .mapToObj(hertz -> hertz - mean)
                        .toList());
        double power = revolutionsHz.length * Math.pow(ion.charge(), 2);
        return new Line(
                harmonic * mean + 2 * random.nextGaussian(),
                2,
                OptionalDouble.of(2.355 * widthHz),
                power,
                50,
                20,
                "shape",
                Map.of());
    }

    private Line tone(double hertz, double power) {
        return new Line(hertz + random.nextGaussian(), 1, OptionalDouble.empty(), power, 50, 20, "fshr", Map.of());
    }

    private LineList list(int injection, int frame, double middleHz, List<Line> lines) {
        double startS = 10 * injection + 0.125 * frame;
        return new LineList(
                "at" + middleHz,
                (long) injection * frames + frame,
                Optional.of(Instant.ofEpochMilli((long) (1000 * startS))),
                startS,
                0.125,
                OptionalDouble.of(0.125 * frame),
                "schottky",
                Set.of(),
                4,
                0,
                lines);
    }

    static Survey survey(Identifier identifier, List<LineList> lists) {
        BeamTime beamTime = new BeamTime(identifier);
        lists.forEach(beamTime::add);
        return beamTime.survey().orElseThrow();
    }

    Survey survey() {
        return survey(byReference(), lists());
    }

    double pull(Mass mass) {
        MassResult.Energy excess = mass.excess().orElseThrow();
        double trueKev =
                mass.ion().excessKev() + ring.offsetsKev.getOrDefault(mass.ion().nuclide(), 0.0);
        return (excess.kev() - trueKev) / excess.sigmaKev();
    }
}
