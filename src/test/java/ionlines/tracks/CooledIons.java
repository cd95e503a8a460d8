package ionlines.tracks;

import ionlines.model.Line;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/**
 * Fillings of cooled ions that share a line. Each ion's frequency wanders by itself, so that they beat. Bins are 32 Hz wide,
 * and a frame lasts a second.
 *
 * @param wanderHz rms
 * @param spreadHz rms, of the offsets that the ions keep
 * @param rippleHz how far the mains move all ions
 */
record CooledIons(int frames, double lifeS, double wanderHz, double spreadHz, double rippleHz) {
    static final double LINE_HZ = 245e6 - 800;

    private static final int RATE = SingleIon.RATE;

    /** The power of one ion over that of the noise in 1 Hz. */
    private static final double LEVEL = 600;

    private static final double WANDER_S = 0.05;

    /** The lists of one filling, and when its ions decay. */
    record Run(List<LineList> lists, double[] endsS) {}

    static int poisson(double mean, SplittableRandom random) {
        int count = 0;
        for (double at = random.nextExponential(); at < mean; at += random.nextExponential()) {
            count++;
        }
        return count;
    }

    static List<CountedSpecies> counted(List<Run> runs) {
        SingleDecays decays = new SingleDecays(true);
        Injections injections = new Injections(SingleIon.TRACKING, decays);
        runs.forEach(run -> run.lists().forEach(injections::add));
        injections.finish();
        return decays.results();
    }

    /** Returns the ions, the decays and the time of all ions, from the end of the second frame on. */
    double[] truth(List<Run> runs) {
        double[] endsS = runs.stream()
                .flatMapToDouble(run -> Arrays.stream(run.endsS()))
                .filter(endS -> endS > 2)
                .toArray();
        return new double[] {
            endsS.length,
            (double) Arrays.stream(endsS).filter(endS -> endS < frames).count(),
            Arrays.stream(endsS).map(endS -> Math.min(frames, endS) - 2).sum()
        };
    }

    private double[] endsS(int ions, SplittableRandom random) {
        return DoubleStream.generate(() -> lifeS * random.nextExponential())
                .limit(ions)
                .toArray();
    }

    /** Returns the beam's real and imaginary part, around its line and in units of one ion. */
    private double[][] beam(double[] endsS, int rate, SplittableRandom random) {
        double[][] beam = new double[2][frames * rate];
        double kept = Math.exp(-1 / (rate * WANDER_S));
        for (double endS : endsS) {
            double phaseRad = random.nextDouble(2 * Math.PI);
            double ownHz = spreadHz * random.nextGaussian();
            double hertz = wanderHz * random.nextGaussian();
            for (int i = 0; i < Math.min(beam[0].length, endS * rate); i++) {
                hertz = kept * hertz + wanderHz * Math.sqrt(1 - kept * kept) * random.nextGaussian();
                phaseRad += 2 * Math.PI * (hertz + ownHz) / rate;
                beam[0][i] += Math.cos(phaseRad);
                beam[1][i] += Math.sin(phaseRad);
            }
        }
        return beam;
    }

    /** Goes through the whole analysis. */
    Run fromSamples(int ions, SplittableRandom random) {
        double[] endsS = endsS(ions, random);
        double[][] beam = beam(endsS, RATE, random);
        double amplitude = Math.sqrt(2 * LEVEL / RATE);
        List<LineList> lists = SingleIon.analysed(32, frames, (n, sample) -> {
            double timeS = (double) n / RATE;
            double turn = 2 * Math.PI * (LINE_HZ - 245e6) * timeS + rippleHz / 50 * Math.sin(2 * Math.PI * 50 * timeS);
            sample[0] = amplitude * (beam[0][n] * Math.cos(turn) - beam[1][n] * Math.sin(turn)) + random.nextGaussian();
            sample[1] = amplitude * (beam[0][n] * Math.sin(turn) + beam[1][n] * Math.cos(turn)) + random.nextGaussian();
        });
        return new Run(lists, endsS);
    }

    /** Takes each frame's power for its line, with the noise and the threshold that the analysis would give it. */
    Run fromPowers(int ions, SplittableRandom random) {
        int rate = 64;
        double[] endsS = endsS(ions, random);
        double[][] beam = beam(endsS, rate, random);
        List<LineList> lists = new ArrayList<>();
        for (int frame = 0; frame < frames; frame++) {
            double power = 0;
            for (int i = frame * rate; i < (frame + 1) * rate; i++) {
                power += (beam[0][i] * beam[0][i] + beam[1][i] * beam[1][i]) / rate;
            }
            power += Math.sqrt(2 * power / LEVEL) * random.nextGaussian();
            lists.add(list(frame, power > 0.06 ? List.of(line(LINE_HZ, power, 0.25 * power)) : List.of()));
        }
        return new Run(lists, endsS);
    }

    static Line line(double hertz, double power, double sigma) {
        return new Line(
                hertz, 1, OptionalDouble.empty(), power, sigma, 10 * Math.log10(power * LEVEL / 48), "t", Map.of());
    }

    static LineList list(int frame, List<Line> lines) {
        return new LineList(
                "t", frame, Optional.empty(), frame, 1, OptionalDouble.empty(), "schottky", Set.of(), 32, 0, lines);
    }
}
