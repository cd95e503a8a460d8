package ionlines.retrieval;

import ionlines.fit.BoxScan;

/**
 * The covariance that everything else in a spectrum gives to a band's unwindowed bins. Without a window, a strong line
 * or a resonator leaks far; treating the leak as correlated noise removes it at the least cost in precision.
 */
final class Background {
    /** Within this many bins of the band, sources are placed one by one. */
    private static final int NEAR_BINS = 6;

    private final double[] power;
    private final double[] sums;

    /** Takes the expected power of every bin of the spectrum. */
    Background(double[] power) {
        this.power = power;
        sums = BoxScan.runningSums(power);
    }

    /** Returns the bins over which {@link #covariance} takes the band's own lines out. */
    BinRange reach(BinRange band) {
        return band.widened(Math.min(NEAR_BINS, (power.length - band.count()) / 2));
    }

    /**
     * Returns the covariance of the band without its own lines.
     *
     * @param near the expected power over {@link #reach}, without them
     */
    double[][] covariance(BinRange band, double[] near) {
        BinRange reach = reach(band);
        double level = near[0];
        for (double value : near) {
            level = Math.min(level, value);
        }
        // White noise stays white. What rises above it is summed as tones at every half bin, which is exact.
        Leaks tones = new Leaks(band, power.length);
        for (int i = 0; i + 1 < near.length; i++) {
            tones.add(reach.from() + i + 0.5, ((near[i] + near[i + 1]) / 2 - level) / 2);
        }
        int rest = power.length - reach.count();
        addFarSide(tones, reach.from(), -1, rest / 2, level);
        addFarSide(tones, reach.to(), 1, rest - rest / 2, level);
        double[][] covariance = tones.covariance();
        for (int k = 0; k < band.count(); k++) {
            covariance[k][k] += (level + near[k + band.from() - reach.from()]) / 2;
        }
        return covariance;
    }

    /** Gathers far sources in cells that widen with distance, and puts half of each cell at either edge. */
    private void addFarSide(Leaks tones, int edge, int direction, int extent, double level) {
        double carried = 0;
        int done = 0;
        while (done < extent) {
            int width = Math.min(extent - done, 2 + done / 3);
            int from = direction > 0 ? edge + done : edge - done - width;
            double excess = Math.max(0, sumTo(from + width) - sumTo(from) - level * width);
            // Half-integer positions leak the most; the average source leaks half as much.
            tones.add(edge + direction * done - 0.5, (carried + excess) / 4);
            carried = excess;
            done += width;
        }
        tones.add(edge + direction * done - 0.5, carried / 4);
    }

    /** Extends the running sum periodically, as the spectrum is. */
    private double sumTo(int bin) {
        return Math.floorDiv(bin, power.length) * sums[power.length] + sums[Math.floorMod(bin, power.length)];
    }
}
