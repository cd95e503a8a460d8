package ionlines.report;

import ionlines.dsp.Downconverter;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.model.Band;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;

/**
 * Makes a report's spectrogram from a stream's samples. The frames' own spectra would not do: a whole recording may be
 * one frame, and pulses and drift have been taken out of them. Not thread-safe.
 */
public final class SampleRows {
    /** Segments are shortened until a recording has so many, but not under the next. */
    private static final int WANTED_SEGMENTS = 512;

    private static final int MIN_LENGTH = 256;
    private static final int MAX_LENGTH = 1 << 16;
    /** Fewer averages than this show more speckle than lines. A short recording gets fewer, to have the rows below. */
    private static final int AVERAGES = 8;

    private static final int WANTED_ROWS = 64;

    private final Report report;
    private final Downconverter converter;
    private final Downconverter.Receiver receiver = this::receive;
    private final Periodogram row;
    private final long rowSamples;
    private final double rateHz;
    private final double binHz;
    private final int firstBin;
    private final double firstHz;
    private final double[] density;
    private long rowStart;
    private long next;

    /**
     * Prepares for a stream that is analysed with these settings.
     *
     * @param length of the analysis' segments, after decimation
     */
    public SampleRows(Report report, StreamInfo stream, double centerHz, int decimation, Band span, int length) {
        this.report = report;
        converter =
                new Downconverter(stream.sampleRateHz(), centerHz - stream.centerHz(), decimation, stream.complex());
        long samples = stream.samples().orElse(Long.MAX_VALUE) / decimation;
        long suited = Math.max(MIN_LENGTH, Long.highestOneBit(samples / WANTED_SEGMENTS));
        int chosen = (int) Math.min(Math.min(length, MAX_LENGTH), suited);
        int averages = (int) Math.max(1, Math.min(AVERAGES, samples / chosen / WANTED_ROWS));
        row = new Periodogram(chosen, averages, Window.HANN);
        rowSamples = (long) chosen * averages;
        rateHz = stream.sampleRateHz() / decimation;
        binHz = rateHz / chosen;
        int zeroBin = chosen / 2;
        firstBin = (int) Math.max(0, zeroBin + Math.floor((span.lowHz() - centerHz) / binHz));
        int endBin = (int) Math.min(chosen, zeroBin + Math.floor((span.highHz() - centerHz) / binHz) + 1);
        firstHz = centerHz + (firstBin - zeroBin) * binHz;
        density = new double[Math.max(0, endBin - firstBin)];
    }

    public void accept(SampleBlock block) {
        for (int from = 0; from < block.length(); ) {
            int to = block.suspect() ? from : block.length();
            while (to < block.length() && SampleBlock.isValid(block.re()[to]) && SampleBlock.isValid(block.im()[to])) {
                to++;
            }
            if (to > from) {
                converter.process(block.re(), block.im(), from, to - from, block.firstIndex() + from, receiver);
            }
            from = to + 1;
        }
    }

    private void receive(float[] re, float[] im, int count, long firstIndex) {
        if (firstIndex != next) {
            finish();
            rowStart = firstIndex;
            next = firstIndex;
        }
        for (int done = 0; done < count; ) {
            int run = (int) Math.min(count - done, rowStart + rowSamples - next);
            row.add(re, im, done, run);
            done += run;
            next += run;
            if (next == rowStart + rowSamples) {
                finish();
            }
        }
    }

    /** Hands over the row that has been begun. */
    public void finish() {
        if (row.averages() > 0) {
            double[] power = row.power();
            for (int k = 0; k < density.length; k++) {
                density[k] = power[firstBin + k] / binHz;
            }
            report.addRow((double) rowStart / rateHz, (double) next / rateHz, firstHz, binHz, density);
        }
        row.clear();
        rowStart = next;
    }
}
