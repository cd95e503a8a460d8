package ionlines.decay;

import java.util.ArrayList;
import java.util.List;

/** A record's spectrum without the lines that have been found in it so far. For one thread. */
final class KnownLines {
    /** Lines that come this near to each other are fitted together. */
    static final double NEAR_BINS = 6;

    private final double[] re;
    private final double[] im;
    private final Work work;
    private final List<KnownLine> lines = new ArrayList<>();
    private final List<Reach> changes = new ArrayList<>();
    private double[] restRe;
    private double[] restIm;
    private Bins bins;

    /** The lines that the rest of the record lacks. */
    private List<KnownLine> subtracted = List.of();

    KnownLines(double[] re, double[] im, Bins bins, Work work) {
        this.re = re;
        this.im = im;
        this.bins = bins;
        this.work = work;
        restRe = re;
        restIm = im;
    }

    Bins bins() {
        return bins;
    }

    Work work() {
        return work;
    }

    boolean isReal() {
        return bins.isReal();
    }

    List<KnownLine> all() {
        return List.copyOf(lines);
    }

    boolean has(KnownLine line) {
        return lines.contains(line);
    }

    List<KnownLine> meeting(Reach reach) {
        List<KnownLine> near = new ArrayList<>();
        for (KnownLine line : lines) {
            if (line.reach().meets(reach)) {
                near.add(line);
            }
        }
        return near;
    }

    /** Returns a window that holds a stretch and some known lines. */
    Window window(Reach reach, List<KnownLine> back) {
        Reach all = reach;
        List<Oscillation> parts = new ArrayList<>();
        for (KnownLine line : back) {
            all = all.and(line.reach());
            parts.add(line.oscillation());
        }
        Window window = bins.window(all, parts, work);
        return isReal() ? window.withFreeOffset() : window;
    }

    void add(KnownLine line) {
        lines.add(line);
        line.parts().forEach(part -> changes.add(bins.takeOut(part)));
    }

    void drop(KnownLine line) {
        lines.remove(line);
        line.parts().forEach(part -> changes.add(bins.takeOut(part.times(-1))));
    }

    /** Puts a line's overtones back, and returns what stands for it then. */
    KnownLine bared(KnownLine line) {
        KnownLine bare = new KnownLine(line.oscillation());
        lines.set(lines.indexOf(line), bare);
        line.parts().stream().skip(1).forEach(part -> changes.add(bins.takeOut(part.times(-1))));
        return bare;
    }

    /** Returns where the spectrum has changed since this was last asked. */
    List<Reach> takeChanges() {
        List<Reach> all = List.copyOf(changes);
        changes.clear();
        return all;
    }

    /**
     * Takes the kept lines out of the samples, which is exact, and transforms them again. Returns false if there was
     * nothing to do.
     */
    boolean subtractKept() {
        if (lines.stream().filter(KnownLine::isKept).toList().equals(subtracted)) {
            return false;
        }
        restRe = subtracted.isEmpty() ? re.clone() : restRe;
        restIm = subtracted.isEmpty() ? im.clone() : restIm;
        subtracted.stream().filter(line -> !has(line)).forEach(line -> addToRest(line, 1));
        List<KnownLine> fresh = lines.stream()
                .filter(line -> line.isKept() && !subtracted.contains(line))
                .toList();
        fresh.forEach(line -> addToRest(line, -1));
        for (KnownLine line : fresh) {
            if (line.shape().has(Shape.Feature.END) && !line.lines().isEmpty()) {
                lines.set(lines.indexOf(line), Loss.timed(line, restRe, restIm));
            }
        }
        subtracted = lines.stream().filter(KnownLine::isKept).toList();
        bins = new Bins(restRe, restIm, bins.noise().least());
        lines.stream().filter(line -> !line.isKept()).forEach(line -> bins.takeOut(line.oscillation()));
        changes.clear();
        return true;
    }

    private void addToRest(KnownLine line, double factor) {
        line.parts().forEach(part -> part.times(factor).addTo(restRe, restIm, re.length));
    }

    /** Returns the real and the imaginary parts of the record without the lines that have been subtracted. */
    double[][] rest() {
        return new double[][] {restRe, restIm};
    }
}
