package ionlines.simulation;

import ionlines.dsp.Widths;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The samples of one line: a carrier times a steady envelope or, for many ions, a slow Gaussian noise. */
final class LineSignal {
    /** Envelope points per standard deviation of frequency. Straight lines between them leave images 75 dB down. */
    private static final double OVERSAMPLING = 128;

    private final TrueLine line;
    private final double sampleRateHz;
    private final double cyclesPerSample;
    private final SplittableRandom random;
    private final long samplesPerPoint;
    private final double[] taps;
    private final double[] whiteRe;
    private final double[] whiteIm;
    private int oldest;
    private long samplesLeft;
    private double phaseCycles;
    private double envelopeRe = 1;
    private double envelopeIm;
    private double slopeRe;
    private double slopeIm;

    LineSignal(TrueLine line, double sampleRateHz, double centerHz, SplittableRandom random) {
        this.line = line;
        this.sampleRateHz = sampleRateHz;
        this.random = random;
        cyclesPerSample = (line.frequencyHz() - centerHz) / sampleRateHz;
        phaseCycles = random.nextDouble();
        double sigmaCycles = line.fwhmHz() / Widths.FWHM_PER_SIGMA / sampleRateHz;
        samplesPerPoint = (long) Math.max(1, Math.min(1e15, 1 / (OVERSAMPLING * sigmaCycles)));
        taps = sigmaCycles == 0
                ? new double[0]
                : gaussianTaps(Math.max(1 / OVERSAMPLING / 2, sigmaCycles * (double) samplesPerPoint));
        whiteRe = new double[taps.length];
        whiteIm = new double[taps.length];
        // Filling the filter makes the line stationary from its first sample.
        for (int i = 0; i < taps.length; i++) {
            aimAtNextPoint();
            envelopeRe += slopeRe * (double) samplesPerPoint;
            envelopeIm += slopeIm * (double) samplesPerPoint;
        }
        samplesLeft = taps.length == 0 ? Long.MAX_VALUE : 0;
    }

    /** Returns taps of unit energy whose power response is a Gaussian of the given width. */
    private static double[] gaussianTaps(double sigmaCycles) {
        double sigmaPoints = 1 / (2 * Math.PI * Math.sqrt(2) * sigmaCycles);
        int half = (int) Math.ceil(5.5 * sigmaPoints);
        double[] taps = IntStream.rangeClosed(-half, half)
                .mapToDouble(i -> Math.exp(-i * i / (2 * sigmaPoints * sigmaPoints)))
                .toArray();
        double norm = Math.sqrt(Arrays.stream(taps).map(tap -> tap * tap).sum());
        return Arrays.stream(taps).map(tap -> tap / norm).toArray();
    }

    private void aimAtNextPoint() {
        whiteRe[oldest] = random.nextGaussian() * Math.sqrt(0.5);
        whiteIm[oldest] = random.nextGaussian() * Math.sqrt(0.5);
        oldest = (oldest + 1) % taps.length;
        double re = 0;
        double im = 0;
        for (int i = 0; i < taps.length; i++) {
            int at = oldest + i < taps.length ? oldest + i : oldest + i - taps.length;
            re += taps[i] * whiteRe[at];
            im += taps[i] * whiteIm[at];
        }
        slopeRe = (re - envelopeRe) / (double) samplesPerPoint;
        slopeIm = (im - envelopeIm) / (double) samplesPerPoint;
        samplesLeft = samplesPerPoint;
    }

    double frequencyHz() {
        return line.frequencyHz();
    }

    /** Adds the next samples. The number of ions is held over the call. */
    void addTo(double[] re, double[] im, long firstIndex, double gain) {
        double amplitude =
                Math.sqrt(gain * line.power() * line.survival((firstIndex + re.length / 2.0) / sampleRateHz));
        double cos = amplitude * Math.cos(2 * Math.PI * phaseCycles);
        double sin = amplitude * Math.sin(2 * Math.PI * phaseCycles);
        double stepCos = Math.cos(2 * Math.PI * cyclesPerSample);
        double stepSin = Math.sin(2 * Math.PI * cyclesPerSample);
        for (int i = 0; i < re.length; i++) {
            if (samplesLeft == 0) {
                aimAtNextPoint();
            }
            samplesLeft--;
            re[i] += envelopeRe * cos - envelopeIm * sin;
            im[i] += envelopeRe * sin + envelopeIm * cos;
            envelopeRe += slopeRe;
            envelopeIm += slopeIm;
            double nextCos = cos * stepCos - sin * stepSin;
            sin = cos * stepSin + sin * stepCos;
            cos = nextCos;
        }
        phaseCycles = (phaseCycles + cyclesPerSample * re.length) % 1;
    }
}
