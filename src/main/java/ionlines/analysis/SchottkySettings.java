package ionlines.analysis;

import ionlines.dsp.Window;
import ionlines.model.Band;
import java.util.List;

/**
 * How a stream becomes line lists. The values have been checked against the stream.
 *
 * @param centerHz the absolute frequency that the mixer shifts to zero
 * @param span the frequencies that all filters pass unharmed
 * @param findSkirts true if the instrument's bandwidth is unknown, so that its skirts must be found in the spectrum
 * @param bands inside the span; empty for all of it
 * @param linesPerBand zero to find the count
 * @param resonanceHz full width of the narrowest hump that the noise floor may have
 */
public record SchottkySettings(
        double centerHz,
        int decimation,
        Band span,
        boolean findSkirts,
        int length,
        int averages,
        Window window,
        List<Band> bands,
        double falseAlarms,
        int linesPerBand,
        boolean refine,
        double resonanceHz) {

    /** Returns the samples of a frame, after decimation. */
    public long frameSamples() {
        return (long) length * averages;
    }
}
