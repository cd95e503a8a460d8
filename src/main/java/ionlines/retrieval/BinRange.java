package ionlines.retrieval;

/** The bins from {@code from} up to, but not including, {@code to}. */
public record BinRange(int from, int to) {
    /** Returns the bins within {@code reach} of the positions {@code low} to {@code high}. */
    public static BinRange around(double low, double high, double reach) {
        return new BinRange((int) Math.ceil(low - reach), (int) Math.floor(high + reach) + 1);
    }

    public int count() {
        return to - from;
    }

    /** Tells whether a position is nearer to one of these bins than to any other. */
    public boolean holds(double position) {
        return position >= from - 0.5 && position <= to - 0.5;
    }

    boolean holds(BinRange inner) {
        return inner.from >= from && inner.to <= to;
    }

    public BinRange widened(int bins) {
        return new BinRange(from - bins, to + bins);
    }

    public BinRange shifted(int bins) {
        return new BinRange(from + bins, to + bins);
    }

    public BinRange within(BinRange outer) {
        return new BinRange(Math.max(from, outer.from), Math.min(to, outer.to));
    }
}
