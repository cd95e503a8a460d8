package ionlines.kernels;

/**
 * Where a kernel puts its values: in a row, or dealt in turn to two arrays, as a half-band filter wants them. Storing
 * costs more than computing, so dealing gets no pass of its own.
 */
public final class Outlet {
    float[] first = {};
    float[] second = {};
    int firstAt;
    int secondAt;
    boolean dealt;

    public Outlet inRow(float[] values, int at) {
        first = values;
        firstAt = at;
        dealt = false;
        return this;
    }

    public Outlet dealt(float[] first, int firstAt, float[] second, int secondAt) {
        this.first = first;
        this.firstAt = firstAt;
        this.second = second;
        this.secondAt = secondAt;
        dealt = true;
        return this;
    }

    /** The JIT keeps a copy in registers, where it would read the original again after each store of a vector. */
    Outlet copy() {
        Outlet copy = new Outlet().dealt(first, firstAt, second, secondAt);
        copy.dealt = dealt;
        return copy;
    }

    void put(int index, float value) {
        if (!dealt) {
            first[firstAt + index] = value;
        } else if (index % 2 == 0) {
            first[firstAt + index / 2] = value;
        } else {
            second[secondAt + index / 2] = value;
        }
    }
}
