package ionlines.analysis;

import ionlines.model.SampleBlock;

/** Turns a stream of blocks into results. Not thread-safe. */
public interface Analysis {
    void accept(SampleBlock block);

    /**
     * Analyses what is left at the end of the stream, if that is enough or there is a loss to report.
     *
     * @param endIndex one past the source's last sample, delivered or not
     */
    void finish(long endIndex);
}
