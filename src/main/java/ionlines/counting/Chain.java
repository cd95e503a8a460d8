package ionlines.counting;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The hidden Markov chain of the number of ions in each filling (Rabiner, Proc. IEEE 77, 257, 1989). Ions that happen to
 * lie very close beat slowly, so each filling is weighed under every pace of {@link IonPower}. Not thread-safe.
 */
final class Chain {
    /** A filling's numbers are followed up to this many times what its level suggests, and a few more. */
    private static final double HEADROOM = 1.5;

    private static final int SPARE_IONS = 3;

    /** A pace, and a number of ions, with less than these chances are not followed. */
    private static final double NEGLIGIBLE = 1e-4;

    private static final double RULED_OUT = 1e-9;

    private final IonPower power;
    private final Population population;

    /** By pace and {@link IonPower#index}; the first index is not used. */
    private final IonPower.Law[][] laws = new IonPower.Law[IonPower.PACES][IonPower.LAWS];

    private double[][] steps = {};
    private double stepsS;

    Chain(IonPower power, Population population) {
        this.power = power;
        this.population = population;
        IntStream.range(0, laws.length)
                .forEach(pace -> Arrays.setAll(laws[pace], i -> power.law(pace, Math.max(2, i))));
    }

    Tally tally(List<Filling> fillings) {
        Tally tally = new Tally();
        fillings.forEach(filling -> chances(filling, tally));
        return tally;
    }

    /** Returns the chance of each number of ions at each watched edge, and adds the filling to a tally. */
    double[][] chances(Filling filling, Tally tally) {
        int most = (int) Math.min(Population.MAX_IONS, HEADROOM * filling.level() / power.unit() + SPARE_IONS);
        double[] roots = Arrays.stream(filling.powers()).map(Math::cbrt).toArray();
        List<Pass> passes = IntStream.range(0, laws.length)
                .mapToObj(pace -> new Pass(filling, roots, most, pace))
                .toList();
        double best = passes.stream().mapToDouble(pass -> pass.nats).max().orElseThrow();
        double total = best
                + Math.log(passes.stream()
                        .mapToDouble(pass -> Math.exp(pass.nats - best))
                        .sum());
        double[][] chances = Matrices.zeros(passes.get(0).chances.length, most + 1);
        for (Pass pass : passes) {
            double share = Math.exp(pass.nats - total);
            if (share > NEGLIGIBLE) {
                pass.backward(share, tally);
                IntStream.range(0, chances.length).forEach(t -> Matrices.addScaled(chances[t], 1, pass.chances[t]));
            }
            tally.paces[pass.pace] += share;
        }
        Arrays.setAll(tally.first, n -> tally.first[n] + (n <= most ? chances[0][n] : 0));
        tally.logLikelihood += total;
        tally.durationS += filling.edgesS()[filling.frames()] - filling.edgesS()[filling.firstWatched()];
        return chances;
    }

    private double[][] steps(double frameS) {
        if (!(Math.abs(frameS - stepsS) < 1e-3 * frameS)) {
            stepsS = frameS;
            steps = population.steps(frameS, Population.MAX_IONS);
        }
        return steps;
    }

    /** One filling at one pace. */
    private final class Pass {
        final int pace;

        /** At each edge, by the frames up to it. After {@link #backward}, by all frames, and times the pace's share. */
        final double[][] chances;

        double nats;

        private final Filling filling;
        private final double[] roots;
        private final int first;

        /** How likely each frame's power is under each law; zero until it is needed. */
        private final double[][] densities;

        private final double[] scales;

        Pass(Filling filling, double[] roots, int most, int pace) {
            this.filling = filling;
            this.roots = roots;
            this.pace = pace;
            first = filling.firstWatched();
            scales = new double[filling.frames() - first];
            chances = Matrices.zeros(scales.length + 1, most + 1);
            densities = Matrices.zeros(scales.length, IonPower.index(most, most) + 1);
            System.arraycopy(population.first(), 0, chances[0], 0, most + 1);
            nats = Math.log(population.paces()[pace]);
            for (int t = 0; t < scales.length; t++) {
                scales[t] = forward(t);
                nats += Math.log(scales[t]);
            }
        }

        private double before(int frame) {
            return Double.isNaN(roots[frame - 1]) ? roots[frame] : roots[frame - 1];
        }

        private double density(int t, int index) {
            if (densities[t][index] == 0) {
                double root = roots[first + t];
                IonPower.Law law = laws[pace][index];
                densities[t][index] = root > 0
                        ? power.range().strayDensity() + (index == 0 ? 0 : law.density(root, before(first + t)))
                        : root == 0 && index > 0 ? law.missed() : 1;
            }
            return densities[t][index];
        }

        /** Carries the chances through a frame, and returns how likely its power was. */
        private double forward(int t) {
            double[][] moves = steps(filling.durationS(first + t));
            double[] from = chances[t];
            double[] to = chances[t + 1];
            for (int n = 0; n < from.length; n++) {
                for (int i = n + 1 < to.length ? 0 : 1; i < moves[n].length && from[n] > RULED_OUT; i++) {
                    to[n + 1 - i] += from[n] * moves[n][i] * density(t, IonPower.index(n, n + 1 - i));
                }
            }
            double total = Matrices.sum(to, 0, to.length);
            Matrices.scale(to, 1 / total);
            return total;
        }

        void backward(double share, Tally tally) {
            double[] later = new double[chances[0].length];
            Arrays.fill(later, share);
            Matrices.scale(chances[scales.length], share);
            for (int t = scales.length - 1; t >= 0; t--) {
                Matrices.scale(later, 1 / scales[t]);
                double[] weights = new double[densities[t].length];
                later = stepBack(t, later, weights, tally);
                addPowers(first + t, weights, densities[t], tally.powers[pace]);
            }
        }

        /** Takes how likely each number at a frame's end makes the later frames, and returns the same for its start. */
        private double[] stepBack(int t, double[] later, double[] weights, Tally tally) {
            double frameS = filling.durationS(first + t);
            double leftS = filling.edgesS()[filling.frames()] - filling.edgesS()[first + t] - frameS / 2;
            double[][] moves = steps(frameS);
            double[] earlier = new double[later.length];
            for (int n = 0; n < earlier.length; n++) {
                for (int i = n + 1 < later.length ? 0 : 1; i < moves[n].length && chances[t][n] > RULED_OUT; i++) {
                    int next = n + 1 - i;
                    int law = IonPower.index(n, next);
                    double onward = moves[n][i] * densities[t][law] * later[next];
                    double weight = chances[t][n] * onward;
                    earlier[n] += onward;
                    weights[law] += weight;
                    tally.watchedS += weight * frameS * (n + next) / 2;
                    tally.arrivals += i == 0 ? weight : 0;
                    tally.decays += weight * Math.max(0, i - 1);
                    tally.unwatchedS += weight * Math.max(0, i - 1) * leftS;
                }
                chances[t][n] *= earlier[n];
            }
            return earlier;
        }

        private void addPowers(int frame, double[] weights, double[] density, IonPower.Sums[] sums) {
            for (int i = 1; i < weights.length; i++) {
                if (weights[i] > 0 && roots[frame] > 0) {
                    sums[i].add(
                            weights[i] * (1 - power.range().strayDensity() / density[i]), roots[frame], before(frame));
                } else if (roots[frame] == 0) {
                    sums[i].addMissed(weights[i]);
                }
            }
        }
    }
}
