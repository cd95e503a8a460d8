package ionlines.analysis;

import ionlines.dsp.Downconverter;
import ionlines.dsp.Window;
import ionlines.model.Band;
import ionlines.model.StreamInfo;
import ionlines.motion.MovingLines;
import ionlines.text.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * How a stream becomes line lists. The values have been checked against the stream.
 *
 * @param centerHz the absolute frequency that the mixer shifts to zero
 * @param span the frequencies that all filters pass unharmed
 * @param bands inside the span; empty for all of it
 * @param excluded ranges that give no lines and do not shape the floor
 * @param linesPerBand zero to find the count
 * @param resonanceHz full width of the narrowest hump that the noise floor may have
 */
public record SchottkySettings(
        double centerHz,
        int decimation,
        Band span,
        int length,
        int averages,
        Window window,
        List<Band> bands,
        List<Band> excluded,
        double falseAlarms,
        int linesPerBand,
        boolean refine,
        boolean cutPulses,
        boolean followDrift,
        boolean followPresence,
        boolean findSidebands,
        double resonanceHz,
        FloorSettings floor)
        implements AnalysisSettings {
    /** The spectra, the transform's tables and the fit of a line that covers a good part of the span. */
    private static final long WORKING_BYTES_PER_BIN = 200;

    /** The bins of a band, copied out in double precision, and the arrays' own headers. */
    private static final long WORKING_BYTES_PER_SEGMENT = 1000;

    @Override
    public String mode() {
        return "schottky";
    }

    @Override
    public Analysis start(StreamInfo stream, Pace pace, Consumer<FrameResult> results) {
        return new SchottkyStream(this, stream, pace, results);
    }

    /** Returns the memory that a frame and its analysis take. Drift is taken out of a copy of it. */
    public static long frameBytes(int length, int averages, boolean followDrift) {
        long copies = followDrift && averages >= MovingLines.LEAST_SEGMENTS ? 2 : 1;
        return (8 * copies * length + WORKING_BYTES_PER_SEGMENT) * averages + WORKING_BYTES_PER_BIN * length;
    }

    @Override
    public long usefulHelpers(long freeBytes) {
        return Math.max(0, freeBytes / frameBytes(length, averages, followDrift) - 1);
    }

    @Override
    public long inputSamples(long lists) {
        return Downconverter.inputCount(decimation, (long) Math.min((double) lists * (double) frameSamples(), 1e12));
    }

    @Override
    public long leadSamples() {
        return Downconverter.leadCount(decimation);
    }

    @Override
    public boolean contiguous() {
        return true;
    }

    @Override
    public Map<String, String> facts(StreamInfo stream) {
        double rateHz = stream.sampleRateHz() / decimation;
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("rate after decimation", Words.number(rateHz) + " S/s");
        facts.put("usable span", Words.band(span));
        facts.put("resolution", Words.number(rateHz / length, 6) + " Hz per bin");
        facts.put("frame", length + " x " + averages + " samples, " + Words.number(frameSamples() / rateHz, 6) + " s");
        facts.put("lists per second", Words.number(rateHz / (double) frameSamples(), 4));
        return facts;
    }

    @Override
    public String tooShort(StreamInfo stream, long samples) {
        return "too short: it gives " + Downconverter.outputCount(decimation, stream.firstIndex(), samples)
                + " samples for a segment of " + length
                + "; record for longer, or lower spectrum.length or ddc.decimation";
    }

    @Override
    public String whyEmpty() {
        return "gaps or triggers left no whole segment of " + (long) length * decimation
                + " samples; lower spectrum.length, or have longer messages or fewer triggers come";
    }

    /** Returns the samples of a frame, after decimation. */
    public long frameSamples() {
        return (long) length * averages;
    }

    Downconverter converter(StreamInfo stream) {
        return new Downconverter(stream.sampleRateHz(), centerHz - stream.centerHz(), decimation, stream.complex());
    }
}
