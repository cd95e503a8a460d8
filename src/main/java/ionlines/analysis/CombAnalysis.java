package ionlines.analysis;

import ionlines.comb.CombFinder;
import ionlines.model.Corrections;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;

/** Finds the bunches of a shot in comb mode, and puts them into hertz. */
final class CombAnalysis {
    private static final int DRAWN_POINTS = 20_000;

    private final CalibrationLog log = new CalibrationLog();

    Outcome analyse(double[][] shot, ShotSettings settings, StreamInfo stream) {
        double rateHz = stream.sampleRateHz();
        double lowest = (double) CombFinder.MIN_TURNS / shot[0].length;
        List<CombFinder.Range> ranges = settings.bands().stream()
                .map(band -> new CombFinder.Range(
                        Math.max(lowest, band.lowHz() / rateHz), Math.max(lowest, band.highHz() / rateHz)))
                .toList();
        CombFinder.Result result = new CombFinder(
                        settings.comb().orElseThrow(), ranges, settings.falseAlarms(), settings.discriminate())
                .find(shot);
        List<Line> lines = result.lines().stream()
                .map(line -> new Line(
                        line.frequency() * rateHz,
                        line.frequencySigma() * rateHz,
                        OptionalDouble.of(line.fwhm() * rateHz),
                        line.power(),
                        2 * line.power() * line.amplitudeSigma() / line.amplitude(),
                        20 * Math.log10(line.amplitude() / line.amplitudeSigma()),
                        "chimera",
                        Map.of(
                                Line.Extra.AMPLITUDE,
                                new Line.Measured(line.amplitude(), line.amplitudeSigma()),
                                Line.Extra.PULSE_AREA,
                                new Line.Measured(line.area(), line.areaSigma()))))
                .toList();
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        Flag.CROWDED.addIf(result.crowded(), flags);
        result.calibration().ifPresent(found -> {
            Flag.MISFIT.addIf(
                    found.contradicted() || found.misfit() || found.polarities().contains(0), flags);
            log.report(found, settings.comb().orElseThrow().gamma(), rateHz);
        });
        return new Outcome(lines, spectrum(result.scan(), rateHz), flags, 0, Corrections.NONE);
    }

    /** Keeps the highest of each run of the scan's values, so that no peak is lost. */
    private static Spectrum spectrum(CombFinder.Scan scan, double rateHz) {
        float[] values = scan.values();
        int run = values.length / DRAWN_POINTS + 1;
        double[] curve = new double[(values.length + run - 1) / run];
        for (int i = 0; i < values.length; i++) {
            curve[i / run] = Math.max(curve[i / run], values[i]);
        }
        double firstHz = (scan.first() + (run - 1) / 2.0 * scan.step()) * rateHz;
        return new Spectrum(Spectrum.Kind.COMB, firstHz, run * scan.step() * rateHz, curve, new double[0]);
    }
}
