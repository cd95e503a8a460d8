package ionlines.dsp;

import ionlines.kernels.Outlet;

/** One filter and rate reduction, for one plane. It gives an output only once all its taps rest on real input. */
interface DecimatorStage {
    /** Returns where the next input is to be put, at most one mixer run of it. */
    Outlet inlet();

    /** Takes in so many values from the inlet, and returns how many outputs they gave. */
    int process(int count, Outlet out);

    /** Forgets all input. */
    void reset();
}
