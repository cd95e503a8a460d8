package ionlines.tracks;

import ionlines.counting.Decays;
import ionlines.counting.Filling;
import ionlines.counting.IonCount;
import ionlines.counting.Staircase;
import ionlines.linalg.Matrices;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What counting made of one species: its decays if its steps can be told apart, and else the decay of its area. */
public final class CountedSpecies {
    /** A track's end is that of a step if it lies within so many of the step's errors. */
    private static final double SAME_END_SIGMAS = 4;

    /** The species in one injection. */
    record Stay(Injection injection, Filling filling, List<KeptTrack> tracks) {}

    /** The ions of one injection, whose tracks are not kept. */
    public record Counted(Injection injection, Staircase staircase) {}

    private final Line line;
    private final List<Stay> stays;
    private final IonCount count;
    private final Optional<Decays> decays;
    private final Optional<DecayFit> area;

    private CountedSpecies(Line line, List<Stay> stays) {
        this.stays = stays;
        this.line = line;
        List<Filling> fillings = stays.stream().map(Stay::filling).toList();
        count = new IonCount(fillings);
        decays = count.decays();
        area = decays.isPresent() ? Optional.empty() : SummedArea.fit(fillings);
    }

    /** Returns nothing for a species that was not watched for long enough. */
    static Optional<CountedSpecies> of(Line line, List<Stay> stays) {
        return Optional.of(stays)
                .filter(some -> !some.isEmpty())
                .map(some -> new CountedSpecies(line, some))
                .filter(species -> species.area.isPresent()
                        || species.decays.filter(counted -> counted.ions() > 0).isPresent());
    }

    /** Returns one of its lines. */
    public Line line() {
        return line;
    }

    public Optional<Decays> decays() {
        return decays;
    }

    /** Is present just if there are no {@link #decays}. */
    public Optional<DecayFit> area() {
        return area;
    }

    /** Returns the injections that the rate rests on. */
    public long injections() {
        return stays.size() - (area.isPresent() ? 0 : leftOut());
    }

    /** Returns the injections whose ions were not counted. */
    public long leftOut() {
        return stays.stream().filter(stay -> !count.counts(stay.filling())).count();
    }

    /** Returns the staircases in the order of their injections. */
    public Stream<Counted> staircases() {
        return stays.stream()
                .flatMap(stay -> count.staircase(stay.filling()).stream()
                        .map(steps -> new Counted(stay.injection(), timed(steps, stay.tracks()))));
    }

    /** Where a decay ended a track, the tracker has timed it within its frame. */
    private static Staircase timed(Staircase coarse, List<KeptTrack> tracks) {
        double lastS = Matrices.max(coarse.powers().edgesS());
        List<Line.Measured> ends = tracks.stream()
                .filter(KeptTrack::isLasting)
                .sorted(Comparator.comparingDouble(track -> -track.meanPower))
                .flatMap(track -> track.end.stream())
                // A track may go on into the next injection.
                .filter(end -> end.value() < lastS)
                .collect(Collectors.toCollection(ArrayList::new));
        List<Staircase.Step> steps = new ArrayList<>(coarse.steps());
        // From the last, because a line that ions share ends with the last of them.
        for (int i = steps.size() - 1; i >= 0; i--) {
            Staircase.Step step = steps.get(i);
            for (int k = 0; k < ends.size() && step.decay(); k++) {
                Line.Measured end = ends.get(k);
                if (end.sigma() > 0 && Math.abs(end.value() - step.atS()) < SAME_END_SIGMAS * step.sigmaS()) {
                    ends.remove(k);
                    steps.set(i, new Staircase.Step(end.value(), end.sigma(), true, step.ions()));
                    break;
                }
            }
        }
        return new Staircase(coarse.powers(), coarse.fromS(), coarse.ions(), steps);
    }
}
