package ionlines.motion;

import ionlines.dsp.Fft;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/** A frame of lines that move, in noise of unit power per bin. Paths give bins as a function of the time in segments. */
final class MovingScene {
    static final DoubleUnaryOperator STILL = time -> 0;

    /** A line's mean position while it is there, and its mean power over the frame. */
    record Truth(double bin, double power) {}

    final List<Truth> truth = new ArrayList<>();
    private final int length;
    private final int averages;
    private final SplittableRandom random;
    private final float[] re;
    private final float[] im;
    private DoubleUnaryOperator presence = time -> 1;
    private double originBin;

    MovingScene(int length, int averages, long seed) {
        this.length = length;
        this.averages = averages;
        random = new SplittableRandom(seed);
        originBin = -1000.0 * length;
        re = new float[length * averages];
        im = new float[re.length];
        for (int n = 0; n < re.length; n++) {
            re[n] = (float) (random.nextGaussian() * Math.sqrt(length / 2.0));
            im[n] = (float) (random.nextGaussian() * Math.sqrt(length / 2.0));
        }
    }

    /** Returns noise that has passed twice through one pole, as a magnet's field does. */
    DoubleUnaryOperator wander(double rmsBins, double memorySegments) {
        int perSegment = 16;
        double[] path = new double[averages * perSegment + 2];
        double step = 1 / (memorySegments * perSegment);
        double inner = 0;
        double outer = 0;
        for (int i = (int) (-6 / step); i < path.length; i++) {
            inner += 2 * rmsBins * Math.sqrt(step) * random.nextGaussian() - step * inner;
            outer += step * (inner - outer);
            path[Math.max(0, i)] = outer;
        }
        return time -> {
            int i = (int) (time * perSegment);
            return path[i] + (time * perSegment - i) * (path[i + 1] - path[i]);
        };
    }

    /** Multiplies the power of the lines that are added from now on. */
    MovingScene lasting(DoubleUnaryOperator power) {
        presence = power;
        return this;
    }

    MovingScene between(double start, double end) {
        return lasting(time -> time > start && time < end ? 1 : 0);
    }

    /** Puts zero hertz at a bin. Without this, it lies far below the span. */
    MovingScene from(double zeroBin) {
        originBin = zeroBin;
        return this;
    }

    /** Adds a tone somewhere within a bin. */
    MovingScene tone(double bin, double powerDb, DoubleUnaryOperator path) {
        return toneAt(bin + random.nextDouble(), powerDb, path);
    }

    MovingScene toneAt(double bin, double powerDb, DoubleUnaryOperator path) {
        double[] envelope = new double[2 * re.length];
        Arrays.setAll(envelope, i -> i % 2 == 0 ? Math.pow(10, powerDb / 20) : 0);
        return add(envelope, bin, Math.pow(10, powerDb / 10), path);
    }

    /** Adds a Gaussian band of noise of the given height. */
    MovingScene band(double bin, double sigmaBins, double heightDb, DoubleUnaryOperator path) {
        double height = Math.pow(10, heightDb / 10);
        double[] envelope = new double[2 * re.length];
        int reach = (int) (6 * sigmaBins * averages);
        for (int k = -reach; k <= reach; k++) {
            double size = Math.sqrt(height / averages / 2) * Math.exp(-Math.pow(k / sigmaBins / averages, 2) / 4);
            envelope[2 * Math.floorMod(k, re.length)] = size * random.nextGaussian();
            envelope[2 * Math.floorMod(k, re.length) + 1] = size * random.nextGaussian();
        }
        new Fft(re.length).forward(envelope);
        return add(envelope, bin + random.nextDouble(), height * sigmaBins * Math.sqrt(2 * Math.PI), path);
    }

    private MovingScene add(double[] envelope, double place, double power, DoubleUnaryOperator path) {
        double phaseRad = random.nextDouble(2 * Math.PI);
        double sum = 0;
        double weights = 0;
        for (int n = 0; n < re.length; n++) {
            double now = place + path.applyAsDouble((n + 0.5) / length);
            double weight = presence.applyAsDouble((n + 0.5) / length);
            double cos = Math.sqrt(weight) * Math.cos(phaseRad);
            double sin = Math.sqrt(weight) * Math.sin(phaseRad);
            re[n] += (float) (envelope[2 * n] * cos - envelope[2 * n + 1] * sin);
            im[n] += (float) (envelope[2 * n] * sin + envelope[2 * n + 1] * cos);
            phaseRad = (phaseRad + 2 * Math.PI * (now / length - 0.5)) % (2 * Math.PI);
            sum += weight * now;
            weights += weight;
        }
        truth.add(new Truth(sum / weights, power * weights / re.length));
        return this;
    }

    /** Multiplies the power of everything so far, the noise too. */
    MovingScene amplified(DoubleUnaryOperator gain) {
        double sum = 0;
        for (int n = 0; n < re.length; n++) {
            double now = gain.applyAsDouble((n + 0.5) / length);
            re[n] *= (float) Math.sqrt(now);
            im[n] *= (float) Math.sqrt(now);
            sum += now;
        }
        double mean = sum / re.length;
        truth.replaceAll(line -> new Truth(line.bin(), mean * line.power()));
        return this;
    }

    Periodogram frame() {
        Periodogram frame = new Periodogram(length, averages, Window.HANN);
        frame.add(re, im, 0, re.length);
        return frame;
    }

    MovingLines find(double falseAlarms, boolean drift) {
        BinRange all = new BinRange(0, length);
        LineFinder finder = new LineFinder(Window.HANN);
        LineSearch search = new LineSearch(all, List.of(all), falseAlarms, 0, true, length / 20.0);
        return MovingLines.find(frame(), search, finder::find, new MovingLines.Settings(drift, true, true, originBin));
    }

    MovingLines find() {
        return find(0.01, true);
    }
}
