package ionlines.tracks;

import ionlines.model.Event;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The decay constant of single ions, from all injections together. It is the number of decays over the time for which
 * ions were watched, which is the estimate of greatest likelihood whether or not they outlive the record.
 */
public final class SingleDecays implements Injections.Listener {
    private static final int MAX_IONS = 1_000_000;
    /** Unnamed lines are one species while they follow each other within this share, or two bins. */
    private static final double SAME_SPECIES = 2e-6;
    /** A line whose area falls by this many errors before it ends is several ions. */
    private static final double FADING_SIGMAS = 4;

    /**
     * One species.
     *
     * @param line the latest line of one of its ions
     * @param fading the lines that were left out, because they hold several ions
     */
    public record Result(Line line, long injections, long ions, long decays, long fading, double watchedS) {
        public double decayPerS() {
            return (double) decays / watchedS;
        }

        /** Without a decay, this is the rate that would have given one. */
        public double sigmaPerS() {
            return Math.sqrt((double) Math.max(1, decays)) / watchedS;
        }
    }

    /** One ion, and the time in which its decay would have been reported. */
    private record Watch(
            Line line,
            Optional<String> ion,
            long injection,
            double binHz,
            boolean fading,
            double fromS,
            double toS,
            boolean decayed) {
        Watch until(double endS) {
            return endS < toS ? new Watch(line, ion, injection, binHz, fading, fromS, endS, true) : this;
        }
    }

    private final int absentFrames;
    private final List<Watch> watches = new ArrayList<>();
    private final Map<Long, Double> endsS = new HashMap<>();
    private int firstOfRun;

    public SingleDecays(Tracker.Settings tracking) {
        absentFrames = tracking.maxAbsence() + 1;
    }

    /**
     * An ion counts from the end of its second frame, so that neither noise nor the chance of being found shortens or
     * lengthens its life. It counts until so early that the injection's last list could have told of its decay.
     */
    @Override
    public void injection(Injection injection) {
        double frameS = injection.first().durationS();
        for (Series series : injection.tracks()) {
            List<DecayFit.Point> points = series.points(series.moved() && series.hasFloors());
            if (points.size() >= 2 && !isFull()) {
                // The ion may have lived through only part of its first and last frames.
                boolean fading = DecayFit.of(points.subList(1, points.size() - 1))
                        .filter(fit -> fit.decayPerS() > FADING_SIGMAS * fit.sigmaPerS())
                        .isPresent();
                watches.add(new Watch(
                        series.line(),
                        series.ion(),
                        injection.number(),
                        frameS > 0 ? injection.first().averages() / frameS : 0,
                        fading,
                        points.get(1).timeS() + frameS / 2,
                        injection.endS() - (absentFrames + 1) * frameS,
                        false));
            }
        }
    }

    @Override
    public void event(Event event) {
        if (event.kind() != Event.Kind.APPEARED && !isFull()) {
            endsS.put(event.track(), event.atS());
        }
    }

    @Override
    public void endOfRun() {
        watches.subList(firstOfRun, watches.size())
                .replaceAll(watch ->
                        watch.until(endsS.getOrDefault(watch.line().track().orElseThrow(), Double.POSITIVE_INFINITY)));
        firstOfRun = watches.size();
        endsS.clear();
    }

    /** Tells whether more ions have come than it takes. */
    public boolean isFull() {
        return watches.size() + endsS.size() > MAX_IONS;
    }

    /** Returns the species by rising frequency. */
    public List<Result> results() {
        List<List<Watch>> species = new ArrayList<>();
        Map<String, List<Watch>> named = new HashMap<>();
        List<Watch> near = new ArrayList<>();
        double lastHz = Double.NEGATIVE_INFINITY;
        for (Watch watch : watches.stream()
                .filter(watch -> watch.toS() > watch.fromS())
                .sorted(Comparator.comparingDouble(watch -> watch.line().frequencyHz()))
                .toList()) {
            double hertz = watch.line().frequencyHz();
            List<Watch> own;
            if (watch.ion().isPresent()) {
                String name = watch.ion().get() + " "
                        + watch.line().identity().orElseThrow().harmonic();
                own = named.computeIfAbsent(name, key -> new ArrayList<>());
            } else {
                near = hertz - lastHz > Math.max(SAME_SPECIES * Math.abs(hertz), 2 * watch.binHz())
                        ? new ArrayList<>()
                        : near;
                lastHz = hertz;
                own = near;
            }
            if (own.isEmpty()) {
                species.add(own);
            }
            own.add(watch);
        }
        return species.stream()
                .map(SingleDecays::result)
                .filter(result -> result.ions() > 0)
                .toList();
    }

    private static Result result(List<Watch> all) {
        List<Watch> single = all.stream().filter(watch -> !watch.fading()).toList();
        return new Result(
                all.get(all.size() / 2).line(),
                single.stream().mapToLong(Watch::injection).distinct().count(),
                single.size(),
                single.stream().filter(Watch::decayed).count(),
                all.size() - single.size(),
                single.stream()
                        .mapToDouble(watch -> watch.toS() - watch.fromS())
                        .sum());
    }
}
