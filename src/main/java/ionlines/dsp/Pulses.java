package ionlines.dsp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Cuts short, tall pulses out of a frame, such as a kicker's or a converter's bad samples. They spread over the whole
 * spectrum, and make false lines where they ring or interfere. The pulses of a bunched beam are signal, and stay.
 */
public final class Pulses {
    /** A pulse has this many times the mean power. Complex noise has that in one sample of 1e11. */
    private static final double COMPLEX_RATIO = 25;
    /** The same for real noise, whose power has a longer tail. */
    private static final double REAL_RATIO = 46;
    /** The medians of their powers, over the means. */
    private static final double COMPLEX_MEDIAN = Math.log(2);

    private static final double REAL_MEDIAN = 0.455;
    /** A pulse lasts while the power stays over this many times the mean, with no pause longer than the next. */
    private static final double LASTING_RATIO = 7;

    private static final int PAUSE_SAMPLES = 8;
    /** Three bunches that meet have nine times the power of one, and a pulse must have more. */
    private static final double OVER_BUNCHES = 10;
    /** Among samples that nearly reach the limit in every segment, it must have this many times their power. */
    private static final double OUTSTANDING = 3;
    /** Enough to tell whether they are regular, with a bound on the work. */
    private static final int MAX_TESTED = 64;
    /** How many pulses may lie between two of one bunch: those of other bunches. */
    private static final int MAX_BETWEEN = 8;

    /** A pulse is seen down to 7 times the lines' power. It takes so many times as long again to fall 50 dB more. */
    private static final int RINGING = 5;
    /** Filling a gap costs much more than fading it. */
    private static final int MAX_FILLED = 16;

    /** Samples from {@code from} up to {@code to} of a segment, with the highest power at {@code at}. */
    private record Pulse(int from, int to, int at, double power) {}

    private final Periodogram frame;
    private final SegmentBins bins;
    private final double ratio;
    private final double medianShare;
    private final double typicalMean;

    private Pulses(Periodogram frame, boolean real) {
        this.frame = frame;
        bins = frame.bins();
        ratio = real ? REAL_RATIO : COMPLEX_RATIO;
        medianShare = real ? REAL_MEDIAN : COMPLEX_MEDIAN;
        typicalMean = median(IntStream.range(0, frame.averages())
                .mapToDouble(bins::meanPower)
                .toArray());
    }

    /**
     * Drops the segments that hold pulses. If that would be most of them, it fills the pulses' places from
     * the samples around them. If they are too many or too long for that, it fades them out, and scales what is left
     * to keep its power. That spreads a little of each line.
     *
     * @param real whether the samples are real, or real ones that were only shifted in frequency
     * @return how many samples were cut out
     */
    public static long cutOut(Periodogram frame, boolean real) {
        return new Pulses(frame, real).cutOut();
    }

    private static double median(double[] values) {
        Arrays.sort(values);
        return values[(values.length - 1) / 2];
    }

    private long cutOut() {
        // Peaks and means were noted as the segments came, so a clean frame costs no more than this.
        int[] suspects = IntStream.range(0, frame.averages())
                .filter(s -> bins.peakPower(s) > 0.8 * ratio * Math.min(bins.meanPower(s), typicalMean))
                .toArray();
        if (suspects.length == 0) {
            return 0;
        }
        double least = leastPower(suspects);
        SortedMap<Integer, BitSet> spoilt = new TreeMap<>();
        for (int segment : suspects) {
            if (bins.peakPower(segment) > least) {
                pulses(bins.samples(segment), least).forEach(pulse -> mark(segment, pulse, spoilt));
            }
        }
        int[] hit = spoilt.keySet().stream().mapToInt(Integer::intValue).toArray();
        if (hit.length == 0) {
            return 0;
        }
        if (2 * hit.length <= frame.averages()) {
            bins.drop(hit);
            frame.sumAgain();
            return (long) hit.length * frame.length();
        }
        long cut = 0;
        for (int segment : hit) {
            BitSet gap = spoilt.getOrDefault(segment, new BitSet());
            boolean fills =
                    hit.length <= MAX_FILLED && gap.cardinality() <= Math.min(Gaps.MAX_SAMPLES, frame.length() / 2);
            cut += fills ? fill(segment, gap) : fade(segment, least);
        }
        frame.sumAgain();
        return cut;
    }

    /** Notes the samples that a pulse spoils. It rings on under the lines, and so may reach into the next segment. */
    private void mark(int segment, Pulse pulse, Map<Integer, BitSet> spoilt) {
        int length = frame.length();
        int from = Math.max(0, pulse.from() - (pulse.at() - pulse.from()) * RINGING);
        int to = pulse.to() + (pulse.to() - 1 - pulse.at()) * RINGING;
        spoilt.computeIfAbsent(segment, s -> new BitSet()).set(from, Math.min(length, to));
        // Of a pulse that the segment's end cuts off, the length is not known.
        int beyond = pulse.to() + PAUSE_SAMPLES > length
                ? Math.max(to - length, PAUSE_SAMPLES * (1 + RINGING))
                : to - length;
        if (beyond > 0 && segment + 1 < frame.averages()) {
            spoilt.computeIfAbsent(segment + 1, s -> new BitSet()).set(0, Math.min(length, beyond));
        }
    }

    private int fill(int segment, BitSet gap) {
        float[][] samples = bins.samples(segment);
        Gaps.fill(samples, gap.stream().toArray());
        bins.replace(segment, samples[0], samples[1], 0);
        return gap.cardinality();
    }

    /** Returns the power up to which a pulse is left alone, however far it stands over the noise. */
    private double leastPower(int[] suspects) {
        List<Long> times = new ArrayList<>();
        List<Pulse> pulses = new ArrayList<>();
        for (int i = 0; i < suspects.length && pulses.size() < MAX_TESTED; i++) {
            for (Pulse pulse : pulses(bins.samples(suspects[i]), 0)) {
                times.add((long) suspects[i] * frame.length() + pulse.at());
                pulses.add(pulse);
            }
        }
        double typicalPeak = median(IntStream.range(0, frame.averages())
                .mapToDouble(bins::peakPower)
                .toArray());
        if (areRegular(times, pulses)) {
            return OVER_BUNCHES
                    * Math.max(
                            typicalPeak,
                            median(pulses.stream().mapToDouble(Pulse::power).toArray()));
        }
        // A beam whose pulses hide in the noise lets one through now and then, too seldom to show their period.
        return 2 * suspects.length > frame.averages() && pulses.size() >= suspects.length
                ? 0
                : OUTSTANDING * typicalPeak;
    }

    /** Tells whether half of the pulses begin a row of three with one period, which is no longer than a segment. */
    private boolean areRegular(List<Long> times, List<Pulse> pulses) {
        int count = Math.min(times.size(), MAX_TESTED);
        int inRows = 0;
        for (int i = 0; i < count; i++) {
            // The highest sample lies anywhere near the middle of a pulse.
            double tolerance = 2 + (pulses.get(i).to() - pulses.get(i).from()) / 2.0;
            boolean inRow = false;
            for (int j = i + 1; j < Math.min(times.size(), i + MAX_BETWEEN); j++) {
                long period = times.get(j) - times.get(i);
                for (int k = j + 1; k < Math.min(times.size(), j + MAX_BETWEEN) && period <= frame.length(); k++) {
                    inRow |= Math.abs(times.get(k) - times.get(j) - period) <= tolerance;
                }
            }
            inRows += inRow ? 1 : 0;
        }
        return inRows >= Math.max(2, (count - 2) / 2.0);
    }

    private List<Pulse> pulses(float[][] samples, double leastPower) {
        double[] power = new double[frame.length()];
        for (int n = 0; n < power.length; n++) {
            power[n] = (double) samples[0][n] * samples[0][n] + (double) samples[1][n] * samples[1][n];
        }
        // The median is blind to the pulses. The other segments speak for a narrow line that fades in this one.
        int stride = 1 + power.length / 1024 | 1;
        double mean = median(IntStream.range(0, power.length / stride)
                        .mapToDouble(i -> power[i * stride])
                        .toArray())
                / medianShare;
        // Strong tones have a higher median than noise.
        mean = Math.min(mean, Arrays.stream(power).sum() / power.length);
        double limit = Math.max(leastPower, ratio * Math.max(mean, typicalMean));
        double lasting = LASTING_RATIO * mean * ratio / COMPLEX_RATIO;
        List<Pulse> pulses = new ArrayList<>();
        // Samples that are mostly zero have no noise to stand over.
        for (int n = 0; n < power.length && mean > 1e-12 * typicalMean; n++) {
            if (power[n] > limit) {
                int from = end(power, n, -1, lasting);
                int to = end(power, n, 1, lasting) + 1;
                int at = n;
                for (; n + 1 < to; n++) {
                    at = power[n + 1] > power[at] ? n + 1 : at;
                }
                pulses.add(new Pulse(from, to, at, power[at]));
            }
        }
        return pulses;
    }

    private static int end(double[] power, int start, int direction, double lasting) {
        int last = start;
        for (int n = start; n >= 0 && n < power.length && Math.abs(n - last) <= PAUSE_SAMPLES; n += direction) {
            last = power[n] > lasting ? n : last;
        }
        return last;
    }

    private int fade(int segment, double leastPower) {
        float[][] samples = bins.samples(segment);
        double[] gain = new double[frame.length()];
        Arrays.fill(gain, 1);
        for (Pulse pulse : pulses(samples, leastPower)) {
            // What rings on under the noise is gone after half as long again. An edge as long as that stays narrow in
            // the spectrum. One sample has no edge, and spreads no more than a sample of noise does.
            int edge = (pulse.to() - pulse.from()) / 2;
            for (int n = Math.max(0, pulse.from() - 2 * edge); n < Math.min(gain.length, pulse.to() + 2 * edge); n++) {
                int beyond = Math.max(pulse.from() - n, n + 1 - pulse.to()) - edge;
                gain[n] *= beyond <= 0 ? 0 : Math.pow(Math.sin(Math.PI / 2 * beyond / (edge + 1)), 2);
            }
        }
        double[] taper = frame.window().samples(gain.length);
        double whole = 0;
        double left = 0;
        int cut = 0;
        for (int n = 0; n < gain.length; n++) {
            whole += taper[n] * taper[n];
            left += Math.pow(taper[n] * gain[n], 2);
            cut += gain[n] < 1 ? 1 : 0;
        }
        // With most of a segment gone, this was no pulse but a burst or a decay, and is the signal.
        if (2 * left < whole) {
            return 0;
        }
        for (float[] plane : samples) {
            for (int n = 0; n < gain.length; n++) {
                plane[n] *= (float) (gain[n] * Math.sqrt(whole / left));
            }
        }
        bins.replace(segment, samples[0], samples[1], 0);
        return cut;
    }
}
