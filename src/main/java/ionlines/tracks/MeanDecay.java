package ionlines.tracks;

import ionlines.model.Line;

/** The weighted mean of a species' decay constants so far. Its error allows for any scatter beyond theirs. */
public final class MeanDecay {
    private final Line line;
    private Whereabouts latest;
    private long injections = 1;
    private long fits;
    private double weights;
    private double mean;
    private double squares;

    MeanDecay(Line line, Whereabouts first) {
        this.line = line;
        latest = first;
    }

    void add(Whereabouts place, DecayFit fit) {
        injections += place.injection() == latest.injection() ? 0 : 1;
        latest = place;
        double weight = Math.pow(fit.sigmaPerS(), -2);
        double off = fit.decayPerS() - mean;
        fits++;
        weights += weight;
        mean += weight / weights * off;
        squares += weight * off * (fit.decayPerS() - mean);
    }

    /** Two lines that are there at the same time are two species. */
    boolean couldBe(Whereabouts place) {
        return place.injection() != latest.injection()
                || place.firstFrame() > latest.lastFrame()
                || place.lastFrame() < latest.firstFrame();
    }

    /** Returns its first line. */
    public Line line() {
        return line;
    }

    public long injections() {
        return injections;
    }

    public double decayPerS() {
        return mean;
    }

    public double sigmaPerS() {
        return Math.sqrt(Math.max(1, squares / (double) Math.max(1, fits - 1)) / weights);
    }
}
