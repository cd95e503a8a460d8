package ionlines.decay;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the ions of a record that drift, jump, are lost or have overtones, and takes them out. Poles could only imitate
 * them. What is left is for diagonalization to read.
 */
final class SingleIons {
    /** The first round finds the ions, the second what their tails hid, and the others correct both. */
    private static final int MAX_ROUNDS = 4;

    /** A smaller change of an ion's bins moves none of its figures by much more than its error. */
    private static final double CHANGE_NATS = 3;

    private final KnownLines known;
    private final Work work;
    private List<Reach> tooWide = List.of();
    private boolean unfinished;
    private final List<Peak> earlier = new ArrayList<>();

    /**
     * Searches a record.
     *
     * @param shortened true if it is the beginning of a longer one, in which the ions that last have been looked for
     */
    static SingleIons of(double[] re, double[] im, Plan plan, boolean shortened) {
        SingleIons ions = new SingleIons(re, im, 0);
        if (plan.seeksIons()) {
            ions.search(plan, shortened);
        }
        int length = re.length / TransientFinder.SHORTENING;
        if (ions.tooWide.isEmpty() || length < TransientFinder.MIN_LENGTH) {
            return ions;
        }
        // A strong ion that is lost early has a tail over much of the spectrum, so it has to go before all else.
        double[][] rest = ions.known.rest();
        double[] earlyIm = Arrays.copyOf(rest[1], Math.min(length, im.length));
        List<Peak> early = of(Arrays.copyOf(rest[0], length), earlyIm, plan.near(ions.tooWide, re.length), true)
                .peaks();
        if (early.isEmpty()) {
            return ions;
        }
        double[] restRe = re.clone();
        double[] restIm = im.clone();
        List<Peak> stretched = early.stream()
                .map(peak -> peak.stretched((double) re.length / length))
                .toList();
        stretched.forEach(peak -> peak.parts().forEach(part -> part.times(-1).addTo(restRe, restIm, re.length)));
        ions = new SingleIons(restRe, restIm, ions.bins().noise().least());
        ions.search(plan, shortened);
        ions.earlier.addAll(stretched);
        return ions;
    }

    private SingleIons(double[] re, double[] im, double leastPower) {
        work = new Work(re.length);
        known = new KnownLines(re, im, new Bins(re, im, leastPower), work);
    }

    private void search(Plan plan, boolean shortened) {
        int length = bins().length();
        Windows windows = new Windows(known.bins(), plan, shortened);
        if (windows.isFilledByPoles()) {
            return;
        }
        Tracks tracks = new Tracks(known.bins(), plan.withMargins(length, known.isReal()), work);
        IonJudge judge = new IonJudge(known, windows, plan, shortened);
        IonSearch search = new IonSearch(known, tracks, windows, judge);
        for (int round = 0; round < MAX_ROUNDS; round++) {
            unfinished = !search.explainAll();
            if (round == 0) {
                judge.forgetDoubts();
            }
            judge.judgeAll(known.all());
            List<KnownLine> kept = kept();
            List<Window> before = kept.stream().map(this::around).toList();
            if (!known.subtractKept()) {
                break;
            }
            tracks.restart(known.bins());
            List<KnownLine> timed = kept();
            for (int i = 0; i < timed.size(); i++) {
                judge.mark(timed.get(i), differ(before.get(i), around(kept.get(i))));
            }
        }
        tooWide = search.tooWide();
        known.bins().putAllBack();
    }

    private List<KnownLine> kept() {
        return known.all().stream().filter(KnownLine::isKept).toList();
    }

    private Window around(KnownLine line) {
        return known.window(line.reach(), List.of());
    }

    /** The noise changes when an ion's tail had passed for noise. */
    private static boolean differ(Window before, Window now) {
        double[] change = now.data().clone();
        Matrices.addScaled(change, -before.unit() / now.unit(), before.data());
        return Matrices.dot(change, change) / 2 > CHANGE_NATS || before.noisePower() > 1.3 * now.noisePower();
    }

    /** Returns the ions and their overtones, wherever those lie. */
    List<Peak> peaks() {
        List<Peak> peaks = new ArrayList<>(earlier);
        for (KnownLine ion : kept()) {
            List<Oscillation> parts = ion.parts();
            for (int i = 0; i < ion.lines().size(); i++) {
                peaks.add(new Peak(ion.lines().get(i), List.of(parts.get(i))));
            }
        }
        return peaks;
    }

    /** Returns the real and the imaginary parts of the record without the ions. */
    double[][] rest() {
        return known.rest();
    }

    /** Returns the spectrum of that. */
    Bins bins() {
        return known.bins();
    }

    /** Tells whether the search ran out of work before it ran out of tracks. */
    boolean unfinished() {
        return unfinished;
    }
}
