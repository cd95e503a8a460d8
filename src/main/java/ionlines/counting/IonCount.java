package ionlines.counting;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Counts the ions of one species in all its fillings. Staircases with steps of every height compete by their likelihood.
 * The finest stands for a smooth decay, and the steps can be told apart only if another beats it.
 */
public final class IonCount {
    /** The finest staircase has so many ions in the fullest filling. */
    private static final int FINEST_IONS = 30;

    /** Heights are tried in this ratio, for some rounds each. The best few are then refined. */
    private static final double HEIGHT_RATIO = 1.22;

    private static final int TRIAL_ROUNDS = 2;
    private static final int REFINED = 2;
    private static final int MAX_ROUNDS = 30;
    private static final double SETTLED_NATS = 0.05;

    /** The penalties for steps that can be told apart, and for ions that arrive during a filling. */
    private static final double STEPS_NATS = 3;

    private static final double ARRIVAL_NATS = 6;

    /** A filling with this many times the median level holds too many ions to be counted with the others. */
    private static final double MOST_LEVEL_RATIO = 8;

    /** These bound the work: frames are joined beyond the first, and the heights are tried on fillings of the second. */
    private static final int MAX_FRAMES = 8192;

    private static final int TRIAL_FRAMES = 2500;

    /** A model, and what the fillings hold by it. */
    private record Model(IonPower power, Population population, Tally tally) {
        static Model of(IonPower power, Population population, List<Filling> fillings) {
            return new Model(power, population, new Chain(power, population).tally(fillings));
        }

        double evidence() {
            return tally.logLikelihood - (population.arrivalsPerS() > 0 ? ARRIVAL_NATS : 0);
        }

        /** Beforehand, N ions a filling are 1/N² as likely as one. */
        double nats() {
            return evidence() - 2 * Math.log(population.meanIons());
        }

        /** Steps must show in the data. Without any, the fewest ions give the cautious limit on the half-life. */
        boolean beats(Model smooth) {
            return (tally.decays < 0.5 ? nats() - smooth.nats() : evidence() - smooth.evidence()) > STEPS_NATS;
        }
    }

    private enum Held {
        NOTHING,
        UNIT,
        RATE
    }

    private final int factor;
    private final double mostLevel;
    private final List<Filling> fillings;
    private final double finestUnit;
    private final Optional<Model> best;

    /** Takes one filling or more, each of which {@link Filling#isWatched}. */
    public IonCount(List<Filling> all) {
        factor = (all.stream().mapToInt(Filling::frames).max().orElseThrow() - 1) / MAX_FRAMES + 1;
        double[] levels = all.stream()
                .map(filling -> filling.coarser(factor))
                .mapToDouble(Filling::level)
                .sorted()
                .toArray();
        mostLevel = MOST_LEVEL_RATIO * levels[(levels.length - 1) / 2];
        fillings = all.stream().flatMap(filling -> counted(filling).stream()).toList();
        finestUnit = fillings.stream().mapToDouble(Filling::level).max().orElse(0) / FINEST_IONS;
        best = fillings.isEmpty() ? Optional.empty() : search();
    }

    private Optional<Filling> counted(Filling filling) {
        return Optional.of(factor == 1 ? filling : filling.coarser(factor))
                .filter(own -> own.isWatched() && own.level() <= mostLevel);
    }

    private Optional<Model> search() {
        long stride = fillings.stream().mapToLong(Filling::frames).sum() / TRIAL_FRAMES + 1;
        List<Filling> some = IntStream.range(0, fillings.size())
                .filter(i -> i % stride == 0)
                .mapToObj(fillings::get)
                .toList();
        IonPower.Range range = new IonPower.Range(
                Math.cbrt(fillings.stream().mapToDouble(Filling::weakest).min().orElseThrow()),
                Math.cbrt(fillings.stream().flatMapToDouble(Filling::seen).max().orElseThrow()));
        Comparator<Model> bestFirst = Comparator.comparingDouble(model -> -model.nats());
        Model steps = DoubleStream.iterate(
                        FINEST_IONS * finestUnit, unit -> unit > finestUnit * HEIGHT_RATIO, unit -> unit / HEIGHT_RATIO)
                .mapToObj(unit -> refined(guess(unit, range, some), some, TRIAL_ROUNDS, Held.NOTHING))
                .sorted(bestFirst)
                .limit(REFINED)
                .map(model -> settled(model, some, Held.NOTHING))
                .min(bestFirst)
                .orElseThrow();
        Model smooth = settled(guess(finestUnit, range, some), some, Held.UNIT);
        return Optional.of(steps)
                .filter(model -> model.beats(smooth))
                .map(model -> refined(
                        Model.of(model.power(), model.population(), fillings), fillings, MAX_ROUNDS, Held.NOTHING));
    }

    private static Model guess(double unit, IonPower.Range range, List<Filling> some) {
        double[] counts = new double[Population.MAX_IONS + 1];
        some.forEach(filling ->
                counts[(int) Math.max(1, Math.min(Population.MAX_IONS, Math.round(filling.level() / unit)))]++);
        double meanS = some.stream()
                .mapToDouble(filling -> filling.edgesS()[filling.frames()] - filling.edgesS()[0])
                .average()
                .orElseThrow();
        return Model.of(
                IonPower.guess(unit, range),
                new Population(
                        0.5 / meanS,
                        0.1 / meanS,
                        Population.smoothed(counts),
                        Population.shares(new double[IonPower.PACES])),
                some);
    }

    /** Refines a model with ions that arrive and without, and returns the better. */
    private Model settled(Model start, List<Filling> some, Held held) {
        Model open = refined(start, some, MAX_ROUNDS, held);
        Population without = open.population().with(open.population().decayPerS(), 0);
        Model closed = refined(Model.of(open.power(), without, some), some, MAX_ROUNDS, held);
        return open.nats() > closed.nats() ? open : closed;
    }

    /** Expectation and maximisation in turn. */
    private Model refined(Model start, List<Filling> some, int rounds, Held held) {
        Model model = start;
        for (int round = 0; round < rounds; round++) {
            Tally tally = model.tally();
            Population population = new Population(
                    held == Held.RATE
                            ? model.population().decayPerS()
                            : tally.decays / Math.max(1e-9 * tally.durationS, tally.watchedS),
                    tally.arrivals / tally.durationS,
                    Population.smoothed(tally.first),
                    Population.shares(tally.paces));
            model = Model.of(model.power().fitted(tally.powers, finestUnit, held == Held.UNIT), population, some);
            if (!(Math.abs(model.tally().logLikelihood - tally.logLikelihood) > SETTLED_NATS)) {
                break;
            }
        }
        return model;
    }

    /** Returns nothing if the steps cannot be told apart. */
    public Optional<Decays> decays() {
        return best.map(model -> {
            Tally tally = model.tally();
            long decays = Math.round(tally.decays);
            return new Decays(
                    Math.max(decays, Math.round(tally.ions())),
                    decays,
                    tally.watchedS,
                    decays == 0 ? 0 : tally.unwatchedS * (double) decays / tally.decays,
                    decays == 0 ? 1 : widening(model));
        });
    }

    /**
     * At another rate, doubtful steps are read so as to suit it. The share of the change that they follow in this way is
     * the share of the information that is missing (Meng and Rubin, JASA 86, 899, 1991).
     */
    private double widening(Model model) {
        double change = Math.min(0.5, 1 / Math.sqrt(model.tally().decays));
        double[] followed = DoubleStream.of(-change, change)
                .map(by -> {
                    Population own = model.population();
                    Population other = own.with(own.decayPerS() * Math.exp(by), own.arrivalsPerS());
                    Tally tally = refined(Model.of(model.power(), other, fillings), fillings, TRIAL_ROUNDS, Held.RATE)
                            .tally();
                    return Math.log(tally.decays / tally.watchedS);
                })
                .toArray();
        return 1 / Math.sqrt(1 - Math.max(0, Math.min(0.99, (followed[1] - followed[0]) / (2 * change))));
    }

    /** Tells whether one of the fillings was counted. */
    public boolean counts(Filling filling) {
        return best.isPresent() && counted(filling).isPresent();
    }

    /** Returns nothing for a filling that was not counted. */
    public Optional<Staircase> staircase(Filling filling) {
        return best.flatMap(model -> counted(filling)
                .map(own -> Staircase.of(
                        own,
                        model.power().unit(),
                        new Chain(model.power(), model.population()).chances(own, new Tally()))));
    }
}
