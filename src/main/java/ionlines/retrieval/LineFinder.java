package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.baseline.NoiseFloor;
import ionlines.denoise.Denoiser;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import ionlines.fit.WindowResponse;
import ionlines.linalg.Matrices;
import java.util.List;
import java.util.Optional;

/**
 * Finds the lines of one Schottky frame: the noise floor, a fit of each cluster of peaks, and for narrow lines a second
 * reading from the unwindowed bins. Not thread-safe.
 */
public final class LineFinder {
    /** Lines more than 110 dB under the strongest bin could be the rounding errors of single precision. */
    private static final double DYNAMIC_RANGE = 1e-11;

    /**
     * The outcome for a frame.
     *
     * @param lines by rising frequency
     * @param floor the noise power of each usable bin
     * @param crowded whether a cluster held more lines than could be fitted
     * @param misfit whether the floor disagrees with the bins between the lines
     */
    public record Result(List<FoundLine> lines, double[] floor, boolean crowded, boolean misfit) {
        /** Makes a result whose floor fits. */
        public Result(List<FoundLine> lines, double[] floor, boolean crowded) {
            this(lines, floor, crowded, false);
        }
    }

    private final WindowResponse response;
    private final Window window;
    private BinNoise noise;

    /** All frames must use this window. */
    public LineFinder(Window window) {
        this.window = window;
        noise = new BinNoise(window, 1);
        response = new WindowResponse(window);
    }

    /** Returns how noise scatters in the bins of the latest frame. */
    public BinNoise noise() {
        return noise;
    }

    static void requireFinite(double[] power) {
        if (!Double.isFinite(Matrices.sum(power, 0, power.length))) {
            throw new IllegalArgumentException("frame holds a sample that is not finite, or too large to be squared");
        }
    }

    /** Analyses a frame that holds at least one segment, and whose samples are finite and not all zero. */
    public Result find(Periodogram frame, LineSearch search) {
        return find(
                frame,
                search,
                (power, noise) -> new NoiseFloor(
                        power,
                        noise,
                        search.resonanceBins(),
                        frame.length() / 2.0 - search.usable().from(),
                        true),
                Optional.empty());
    }

    /** Does the same on another floor. With a denoiser, only the denoised spectrum's outstanding maxima are fitted. */
    public Result find(Periodogram frame, LineSearch search, Floor.Maker floors, Optional<Denoiser> denoiser) {
        if (frame.averages() == 0 || search.usable().to() > frame.length()) {
            throw new IllegalArgumentException(
                    "frame must hold a segment, with all of the usable bins " + search.usable());
        }
        double[] power = frame.power();
        requireFinite(power);
        double least = DYNAMIC_RANGE * Matrices.max(power);
        if (!(least > 0)) {
            throw new IllegalArgumentException("frame must not be all zero");
        }
        for (int k = 0; k < power.length; k++) {
            power[k] += least;
        }
        if (noise.averages() != frame.averages()) {
            noise = new BinNoise(window, frame.averages());
        }
        PeriodogramLines fitted = PeriodogramLines.of(power, search, noise, response, floors, denoiser);
        List<FoundLine> lines = new NarrowLines(frame, search, power, fitted, noise, response).lines();
        return new Result(
                Blends.flagged(lines), fitted.floor().level(), fitted.fit().crowded(), fitted.misfit());
    }
}
