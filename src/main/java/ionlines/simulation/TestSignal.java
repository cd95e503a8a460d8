package ionlines.simulation;

import ionlines.dsp.Fft;
import ionlines.model.Band;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import java.util.SplittableRandom;

/** Takes the place of a device in a speed trial: noise and tones, made about as cheaply as a device's are unpacked. */
public final class TestSignal implements SampleSource {
    private static final int PERIOD = 1 << 20;
    private static final int MAX_BLOCK = 1 << 14;
    private static final double NOISE = 0.01;

    private final StreamInfo info;
    private final SplittableRandom random = new SplittableRandom(1);
    private final float[] noise = new float[PERIOD + MAX_BLOCK];
    private final float[] signs = new float[noise.length];
    private final float[][] tones = new float[2][PERIOD + MAX_BLOCK];
    private long index;

    /** Spreads the tones over a band, each 20 dB over the noise in a bin of {@code binHz}. */
    public TestSignal(StreamInfo info, Band band, int toneCount, double binHz) {
        this.info = info;
        index = info.firstIndex();
        for (int i = 0; i < noise.length; i++) {
            noise[i] = (float) (NOISE * random.nextGaussian());
            signs[i] = random.nextBoolean() ? 1 : -1;
        }
        double[] series = new double[2 * PERIOD];
        for (int t = 0; t < toneCount; t++) {
            double hz = band.lowHz() + band.widthHz() * (t + random.nextDouble(0.3, 0.7)) / toneCount;
            int bin = Math.floorMod(Math.round((info.centerHz() - hz) / info.sampleRateHz() * PERIOD), PERIOD);
            series[2 * bin] = 10 * NOISE * Math.sqrt(2 * binHz / info.sampleRateHz());
        }
        new Fft(PERIOD).forward(series);
        for (int i = 0; i < tones[0].length; i++) {
            tones[0][i] = (float) series[2 * (i % PERIOD)];
            tones[1][i] = (float) series[2 * (i % PERIOD) + 1];
        }
    }

    @Override
    public StreamInfo info() {
        return info;
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public boolean read(SampleBlock block) {
        int count = Math.min(MAX_BLOCK, block.capacity());
        int at = (int) (index % PERIOD);
        for (int p = 0; p < info.planes(); p++) {
            // Noise that only repeated would be a forest of lines.
            int from = random.nextInt(PERIOD);
            int signsFrom = random.nextInt(PERIOD);
            float[] plane = block.plane(p);
            float[] signal = tones[p % 2];
            for (int i = 0; i < count; i++) {
                plane[i] = signal[at + i] + noise[from + i] * signs[signsFrom + i];
            }
        }
        block.describe(index, count, false);
        index += count;
        return true;
    }

    @Override
    public void close() {}
}
