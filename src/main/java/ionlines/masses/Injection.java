package ionlines.masses;

import ionlines.ions.RingLines;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The lines of one filling of the ring, with each ion once. An ion keeps its momentum from frame to frame and from
 * harmonic to harmonic, so its further lines do not average that away.
 */
final class Injection {
    /** Two lines of one ion agree within so many errors. */
    private static final double MAX_APART = 4;
    /** Bounds the work at very high harmonics, where a partner proves nothing. */
    private static final int MAX_HARMONICS = 200;

    private final List<KeptList> frames = new ArrayList<>();
    private List<KeptLine> lines;

    Injection(KeptList first) {
        frames.add(first);
        lines = first.lines();
    }

    /** Returns them by rising frequency. */
    List<KeptLine> lines() {
        return lines;
    }

    List<KeptList> frames() {
        return frames;
    }

    KeptList first() {
        return frames.get(0);
    }

    private KeptList last() {
        return frames.get(frames.size() - 1);
    }

    /** Takes a frame if it shows the same filling: by its trigger, or because half of its lines were there before. */
    boolean join(KeptList frame) {
        if (!frame.follows(last())) {
            return false;
        }
        List<KeptLine> next = frame.lines();
        Map<Integer, Integer> tracks = new HashMap<>();
        IntStream.range(0, lines.size()).forEach(i -> tracks.put(lines.get(i).track(), i));
        int[] earlier = next.stream()
                .mapToInt(line -> line.track() != 0
                        ? tracks.getOrDefault(line.track(), -1)
                        : partner(lines, line.place(), line.variance()))
                .toArray();
        int[] shared =
                IntStream.range(0, next.size()).filter(i -> earlier[i] >= 0).toArray();
        if (Double.isNaN(frame.triggerS()) && 2 * shared.length < Math.min(next.size(), lines.size())) {
            return false;
        }
        double drift = RingLines.median(IntStream.of(shared)
                .mapToDouble(i -> next.get(i).place() - lines.get(earlier[i]).place()));
        List<KeptLine> all = new ArrayList<>(lines);
        for (int i = 0; i < next.size(); i++) {
            KeptLine line = next.get(i);
            if (earlier[i] >= 0) {
                all.set(earlier[i], all.get(earlier[i]).with(line, line.place() - drift, 0));
            } else {
                all.add(line.at(line.place() - drift));
            }
        }
        all.sort(Comparator.comparingDouble(KeptLine::place));
        lines = all;
        frames.add(frame);
        return true;
    }

    /** Returns the number of the nearer line beside a place, if it agrees within the errors, or else -1. */
    private static int partner(List<KeptLine> lines, double place, double variance) {
        int above = Sorted.firstFrom(lines, KeptLine::place, place);
        boolean below = above == lines.size()
                || (above > 0
                        && place - lines.get(above - 1).place()
                                < lines.get(above).place() - place);
        int nearest = below ? above - 1 : above;
        return nearest >= 0
                        && Math.pow(lines.get(nearest).place() - place, 2)
                                <= MAX_APART
                                        * MAX_APART
                                        * (variance + lines.get(nearest).variance())
                ? nearest
                : -1;
    }

    /** Merges each tone with those at its next harmonics. Takes the range of the ring's revolution frequencies. */
    void mergeHarmonics(Span revolutions) {
        List<KeptLine> rest = new ArrayList<>(lines);
        for (int i = 0; i < rest.size(); i++) {
            int[] harmonics = harmonics(rest.get(i), revolutions);
            for (int k = 0; k < harmonics.length && rest.get(i).harmonic() == 0; k++) {
                for (int other = harmonics[k] + 1; other < harmonics[k] + MAX_HARMONICS; other++) {
                    double step = Math.log((double) other / harmonics[k]);
                    KeptLine line = rest.get(i);
                    int found = partner(rest, line.place() + step, line.variance());
                    if (found <= i || !rest.get(found).isTone()) {
                        break;
                    }
                    KeptLine partner = rest.remove(found);
                    rest.set(i, line.with(partner, partner.place() - step, harmonics[k]));
                }
            }
        }
        lines = rest.size() < lines.size() ? rest : lines;
    }

    private static int[] harmonics(KeptLine line, Span revolutions) {
        int low = (int) Math.ceil(Math.exp(line.place() - revolutions.high()));
        int high = (int) Math.exp(line.place() - revolutions.low());
        return line.isTone() && high - low < MAX_HARMONICS
                ? IntStream.rangeClosed(low, high).toArray()
                : new int[0];
    }

    /** Tells whether the two were recorded at the same time. */
    boolean isDuring(Injection other) {
        return first().timeS() < other.last().timeS() + other.last().durationS()
                && other.first().timeS() < last().timeS() + last().durationS();
    }

    /** Marks the ions that another resonator has seen too. */
    void markCopies(Injection other, Span revolutions) {
        double theirs = other.lines.get(0).place();
        lines = lines.stream()
                .map(line -> IntStream.of(harmonics(line, revolutions))
                                .filter(harmonic -> line.harmonic() == 0 || line.harmonic() == harmonic)
                                .anyMatch(harmonic -> other.has(line, line.place() - Math.log(harmonic), theirs))
                        ? line.copied()
                        : line)
                .toList();
    }

    private boolean has(KeptLine line, double revolution, double lowest) {
        long first = Math.round(Math.exp(lowest - revolution));
        long last = Math.round(Math.exp(lines.get(lines.size() - 1).place() - revolution));
        for (long harmonic = first; harmonic <= Math.min(last, first + MAX_HARMONICS); harmonic++) {
            if (partner(lines, revolution + Math.log((double) harmonic), line.variance()) >= 0) {
                return true;
            }
        }
        return false;
    }
}
