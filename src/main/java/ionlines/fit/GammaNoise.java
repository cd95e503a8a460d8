package ionlines.fit;

import ionlines.dsp.BinNoise;
import ionlines.linalg.LogSum;
import ionlines.linalg.Series;

/** The noise of an averaged periodogram: cost = a · Σ (P/S - 1 - ln(P/S)), where a counts independent values a bin. */
public record GammaNoise(BinNoise noise) implements NoiseLaw {
    @Override
    public double cost(Curve values, Curve means) {
        return noise.shapePerBin() * LogSum.gammaDeviance(values.values(), means.values());
    }

    @Override
    public Curve weights(Curve means) {
        return means.dividing(Math.sqrt(noise.shapePerBin()));
    }

    @Override
    public Curve levels(Curve floor) {
        return floor;
    }

    @Override
    public Curve moved(Curve floor, double[] shifts) {
        double[] moved = new double[shifts.length];
        for (int k = 0; k < moved.length; k++) {
            moved[k] = floor.values()[k] * Series.exp(shifts[k]);
        }
        return new Curve(floor.from(), moved);
    }

    @Override
    public double[] ratios(Curve values, Curve means) {
        return BoxScan.ratios(values.values(), means.values());
    }

    @Override
    public double shape(int bins) {
        return noise.shape(bins);
    }
}
