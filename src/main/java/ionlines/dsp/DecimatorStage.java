package ionlines.dsp;

/** One filter and rate reduction, for one plane. It gives an output only once all its taps rest on real input. */
interface DecimatorStage {
    /** Replaces the first {@code count} values, at most one mixer run, by their outputs and returns how many. */
    int process(float[] values, int count);

    /** Forgets all input. */
    void reset();
}
