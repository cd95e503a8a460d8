package ionlines.analysis;

import ionlines.Seeds;
import ionlines.baseline.Polyline;
import ionlines.dsp.Fft;
import ionlines.dsp.Window;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.StreamInfo;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The noise of a tank circuit with ions, from its formula. A bin is one hertz, and places count from the middle. */
final class PenningTrap {
    /** What an analysis gave. The lines' frequencies count from the middle. */
    record Seen(List<Line> lines, Set<Flag> flags) {
        List<Line> dips() {
            return lines.stream().filter(line -> line.method().equals("dip")).toList();
        }

        List<Line> peaks() {
            return lines.stream().filter(line -> !line.method().equals("dip")).toList();
        }
    }

    int bins = 512;
    int averages = 64;
    double centre = 0.4;
    double width = 120;
    double height = 100;
    /** The floor and the gain change by these shares from the middle to either end. */
    double floorSlope;

    double gainSlope;
    /** Place and width of each, by rising place. */
    double[][] ions = {};
    /** Place, area and standard deviation of each. In samples, each is a tone. */
    double[][] peaks = {};

    Window window = Window.HANN;
    boolean real;
    DipChoice choice = DipChoice.RESONATOR;

    PenningTrap ions(double... placesAndWidths) {
        ions = IntStream.range(0, placesAndWidths.length / 2)
                .mapToObj(i -> new double[] {placesAndWidths[2 * i], placesAndWidths[2 * i + 1]})
                .toArray(double[][]::new);
        return this;
    }

    PenningTrap tank(double otherCentre, double otherWidth) {
        centre = otherCentre;
        width = otherWidth;
        return this;
    }

    void sloping(double floor, double gain) {
        floorSlope = floor;
        gainSlope = gain;
    }

    private double density(double x) {
        double susceptance = 2 * (x - centre) / width;
        for (double[] ion : ions) {
            susceptance -= ion[1] / (2 * (x - ion[0]));
        }
        double across = 2 * x / bins;
        return (1 + floorSlope * across + height / (1 + susceptance * susceptance)) * (1 + gainSlope * across);
    }

    /** Returns the values of a spectrum without a window, whose points are independent. */
    double[] values(int seed) {
        SplittableRandom random = Seeds.random(seed).split();
        double[] y = new double[bins];
        for (int k = 0; k < bins; k++) {
            double x = k - bins / 2.0;
            double mean = density(x);
            for (double[] peak : peaks) {
                mean += peak[1]
                        * Math.exp(-Math.pow((x - peak[0]) / peak[2], 2) / 2)
                        / Math.sqrt(2 * Math.PI)
                        / peak[2];
            }
            // Wilson and Hilferty's cube is as good as a gamma variable from some tens of averages on.
            y[k] = mean
                    * (averages > 30
                            ? Math.pow(1 - 1.0 / 9 / averages + random.nextGaussian() / 3 / Math.sqrt(averages), 3)
                            : random.doubles(averages).map(u -> -Math.log(u)).sum() / averages);
        }
        return y;
    }

    Seen asSpectrum(double[] y) {
        double[] x = IntStream.range(0, y.length)
                .mapToDouble(k -> k - y.length / 2.0)
                .toArray();
        LineList list = new ReadySpectrum(
                        new Polyline(x, y), FloorSettings.DEFAULT.with(choice), Optional.empty(), 0.01, List.of())
                .list("t", List.of());
        return new Seen(list.lines(), list.flags());
    }

    Seen spectrum(int seed) {
        return asSpectrum(values(seed));
    }

    Seen schottky(int seed) {
        SchottkyFrame frame = frame(seed);
        Outcome outcome = frame.analyse(0, true);
        double middleHz = real ? bins / 2.0 : 0;
        return new Seen(
                outcome.lines().stream()
                        .map(line -> line.at(line.frequencyHz() - middleHz))
                        .toList(),
                outcome.flags());
    }

    /** Returns the spectrum as an analyser would save it: through a window, which the program is not told. */
    Seen windowed(int seed) {
        return asSpectrum(frame(seed).spectrum().power());
    }

    private SchottkyFrame frame(int seed) {
        SplittableRandom random = Seeds.random(seed).split();
        int length = real ? 2 * bins : bins;
        int count = length * averages;
        double middleHz = real ? bins / 2.0 : 0;
        double[] both = new double[2 * count];
        for (int k = 0; k < (real ? count / 2 : count); k++) {
            double size =
                    Math.sqrt(density((k < count / 2 ? k : k - count) / (double) averages - middleHz) / 2 / averages);
            both[2 * k] = size * random.nextGaussian();
            both[2 * k + 1] = size * random.nextGaussian();
        }
        new Fft(count).forward(both);
        float[][] samples = new float[2][count];
        for (int n = 0; n < count; n++) {
            for (double[] peak : peaks) {
                double phase = 2 * Math.PI * (middleHz + peak[0]) * n / length;
                both[2 * n] += Math.sqrt(peak[1]) * Math.cos(phase);
                both[2 * n + 1] -= Math.sqrt(peak[1]) * Math.sin(phase);
            }
            // The conjugate of a forward transform is an inverse one.
            samples[0][n] = (float) both[2 * n];
            samples[1][n] = real ? 0 : (float) -both[2 * n + 1];
        }
        Band span = real ? new Band(3, bins - 3) : new Band(-bins / 2.0, bins / 2.0);
        SchottkyFrame frame = new SchottkyFrame(
                new SchottkySettings(
                        0,
                        1,
                        span,
                        length,
                        averages,
                        window,
                        List.of(),
                        List.of(),
                        0.01,
                        0,
                        true,
                        true,
                        true,
                        true,
                        true,
                        bins / 20.0,
                        FloorSettings.DEFAULT.with(choice)),
                new StreamInfo(
                        length,
                        0,
                        !real,
                        1,
                        OptionalDouble.empty(),
                        0,
                        OptionalLong.empty(),
                        Optional.empty(),
                        Float.POSITIVE_INFINITY,
                        Set.of()));
        frame.spectrum().add(samples[0], samples[1], 0, count);
        return frame;
    }
}
