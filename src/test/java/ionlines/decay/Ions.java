package ionlines.decay;

import ionlines.Seeds;
import ionlines.dsp.Fft;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Real shots of ions as a trap has them, in white noise of unit variance. Time runs from 0 to 1. */
final class Ions {
    static final int LENGTH = 2048;

    /** An ion's amplitude, and the cycles that it has done, over time. */
    record Ion(DoubleUnaryOperator envelope, DoubleUnaryOperator cycles) {
        static Ion steady(double bin, double amplitude, double decay) {
            return drifting(bin, amplitude, decay, 0);
        }

        static Ion drifting(double bin, double amplitude, double decay, double driftBins) {
            return new Ion(t -> amplitude * Math.exp(-decay * t), t -> (bin + driftBins * t / 2) * t);
        }

        static Ion dephasing(double bin, double amplitude, double time) {
            return new Ion(t -> amplitude * Math.exp(-t * t / (time * time)), t -> bin * t);
        }

        static Ion lost(double bin, double amplitude, double end) {
            return new Ion(t -> t < end ? amplitude : 0, t -> bin * t);
        }
    }

    private Ions() {}

    static TransientFinder.Result found(long seed, Ion... ions) {
        return found(seed, bin -> 0, ions);
    }

    /** Adds further noise, whose amplitude in each bin is {@code colour} times that of the white noise. */
    static TransientFinder.Result found(long seed, DoubleUnaryOperator colour, Ion... ions) {
        SplittableRandom random = Seeds.random(seed).split();
        double[] samples = IntStream.range(0, LENGTH)
                .mapToDouble(n -> random.nextGaussian())
                .toArray();
        Fft fft = new Fft(LENGTH);
        fft.forwardReal(samples);
        for (int k = 0; k < LENGTH; k++) {
            samples[k] *= Math.hypot(1, colour.applyAsDouble(Math.max(1, Math.floorDiv(k, 2))));
        }
        fft.inverseReal(samples);
        for (Ion ion : ions) {
            double phaseRad = random.nextDouble(2 * Math.PI);
            for (int n = 0; n < LENGTH; n++) {
                double t = (double) n / LENGTH;
                samples[n] += ion.envelope().applyAsDouble(t)
                        * Math.cos(2 * Math.PI * ion.cycles().applyAsDouble(t) + phaseRad);
            }
        }
        TransientFinder.Range all = new TransientFinder.Range(1.5 / LENGTH, 0.5 - 1.5 / LENGTH);
        return new TransientFinder(List.of(all), 0.01, true, IntStream::sequential).find(samples, new double[0]);
    }

    /** Returns the lines of each of so many shots. */
    static List<List<DampedLine>> shots(int count, Ion... ions) {
        return IntStream.range(0, count)
                .parallel()
                .mapToObj(seed -> found(seed, ions).lines())
                .toList();
    }
}
