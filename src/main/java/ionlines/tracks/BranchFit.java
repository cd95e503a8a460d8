package ionlines.tracks;

import ionlines.linalg.Matrices;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A parent's decay constant, and that of its branch to one daughter, from all fillings together. As in {@link DecayFit},
 * the number of ions and any scatter beyond the stated errors are averaged over by their likelihood.
 */
public record BranchFit(Line.Measured totalPerS, Line.Measured partialPerS) {
    private static final int ROUGH_STEPS = 8;
    private static final double ROUGH_IONS = 1000;

    /** The errors of chance depend on the rates, so the average is made again with its own result. */
    private static final int ROUNDS = 2;

    private record Trial(double[] rates, double[] variances, double logLikelihood) {}

    /** How fast the parent's area falls, losses and all, and how far the decay constant may be taken to lie from that. */
    private record Fall(double perS, double reachPerS) {
        BranchFilter.Rates rates(double[] fitted) {
            return new BranchFilter.Rates(fitted[0], fitted[1], Math.max(0, perS - fitted[0]));
        }
    }

    /** Returns nothing if the fillings do not determine the rates. */
    static Optional<BranchFit> of(List<List<BranchFilter.Frame>> fillings) {
        Fall fall = fall(fillings);
        double[] rates = {fall.perS(), 0};
        for (int step = 0; step < ROUGH_STEPS; step++) {
            rates = trial(fillings, fall, rates, ROUGH_IONS, 1).rates();
        }
        Line.Measured[] means = {};
        for (int round = 0; round < ROUNDS; round++) {
            List<Trial> trials = new ArrayList<>();
            for (double scale : DecayFit.ERROR_SCALES) {
                for (double ions = 1; ions < DecayFit.MAX_IONS; ions *= 2) {
                    trials.add(trial(fillings, fall, rates, ions, scale));
                }
            }
            means = new Line.Measured[] {average(trials, 0), average(trials, 1)};
            rates = new double[] {means[0].value(), means[1].value()};
        }
        return Optional.of(new BranchFit(means[0], means[1]))
                .filter(fit -> Double.isFinite(
                        fit.totalPerS().sigma() + fit.partialPerS().sigma()));
    }

    private static Fall fall(List<List<BranchFilter.Frame>> fillings) {
        double logs = 0;
        double totalS = 0;
        for (List<BranchFilter.Frame> frames : fillings) {
            BranchFilter.Frame last = frames.get(frames.size() - 1);
            logs += Math.log(frames.get(0).parent().power() / last.parent().power());
            totalS += last.timeS() - frames.get(0).timeS();
        }
        return new Fall(logs / totalS, (Math.abs(logs) + fillings.size()) / totalS);
    }

    private static Trial trial(
            List<List<BranchFilter.Frame>> fillings, Fall fall, double[] from, double ions, double scale) {
        BranchFilter pass = new BranchFilter(fillings, fall.rates(from), 1 / ions, scale);
        double[][] sums = pass.sums;
        // Without a stable ion, only the bend of the daughter's growth tells the decay from the losses.
        double[] prior = {1, 0, from[0] - fall.perS()};
        for (int k = 0; k < 3; k++) {
            Matrices.addScaled(sums[k], prior[k] / (fall.reachPerS() * fall.reachPerS()), prior);
        }
        double determinant = sums[0][0] * sums[1][1] - sums[0][1] * sums[0][1];
        double total = (sums[0][1] * sums[1][2] - sums[1][1] * sums[0][2]) / determinant;
        double partial = (sums[0][1] * sums[0][2] - sums[0][0] * sums[1][2]) / determinant;
        double misfit = sums[2][2] + total * sums[0][2] + partial * sums[1][2];
        return new Trial(
                new double[] {from[0] + total, from[1] + partial},
                new double[] {sums[1][1] / determinant, sums[0][0] / determinant},
                DecayFit.logPrior(scale) - (misfit + pass.logDeterminant + Math.log(determinant)) / 2);
    }

    private static Line.Measured average(List<Trial> trials, int rate) {
        double best = trials.stream().mapToDouble(Trial::logLikelihood).max().orElseThrow();
        double[] moments = new double[3];
        for (Trial trial : trials) {
            double value = trial.rates()[rate];
            Matrices.addScaled(moments, Math.exp(trial.logLikelihood() - best), new double[] {
                1, value, trial.variances()[rate] + value * value
            });
        }
        double mean = moments[1] / moments[0];
        return new Line.Measured(mean, Math.sqrt(moments[2] / moments[0] - mean * mean));
    }
}
