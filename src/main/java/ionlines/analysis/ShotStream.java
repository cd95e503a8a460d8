package ionlines.analysis;

import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream of blocks into shots, averages them sample by sample, and analyses each average.
 *
 * <p>A shot with a hole or an invalid sample is left out of its average, and the list is flagged. It still counts
 * towards the list, so that lists keep coming whatever is lost.
 */
final class ShotStream implements Analysis {
    private static final int FIRST_CAPACITY = 1 << 16;

    private final ResultQueue results;
    private final CombAnalysis combAnalysis = new CombAnalysis();
    private final float[][] shot;
    private final double[][] sum;
    private final Set<Flag> flags = EnumSet.noneOf(Flag.class);
    private ShotSettings settings;
    private StreamInfo stream;
    private @Nullable Change coming;
    private long nextIndex;
    /** The index of the current shot's first sample; negative while waiting for a trigger. */
    private long shotStart;

    private int filled;
    private @Nullable Trigger lastTrigger;
    private Optional<Trigger> injection = Optional.empty();
    private long listStart;
    private long listEnd;
    private int shots;
    private int averaged;
    private long lostSamples;
    private long clipped;

    /** Whether the current shot is passed over, which only the first of a list can be. */
    private boolean shedding;

    /** Whether the analysis was behind when the last list or shed shot ended. A burst alone is no reason to shed. */
    private boolean late;

    ShotStream(ShotSettings settings, StreamInfo stream, Pace pace, Consumer<FrameResult> results) {
        this.settings = settings;
        this.stream = stream;
        this.results = new ResultQueue(pace, results);
        shot = new float[stream.planes()][settings.length() == 0 ? FIRST_CAPACITY : settings.length()];
        sum = new double[stream.planes()][settings.length()];
        nextIndex = stream.firstIndex();
        shotStart = settings.triggered() ? -1 : nextIndex;
    }

    @Override
    public void reconfigure(Change change) {
        coming = change;
    }

    /** The buffers follow the length of a shot by themselves. */
    private void follow(Change change) {
        coming = null;
        settings = (ShotSettings) change.settings();
        stream = change.stream();
        results.follow(change);
    }

    private long shotEnd() {
        return settings.length() == 0 ? Long.MAX_VALUE : shotStart + settings.length();
    }

    @Override
    public void accept(SampleBlock block) {
        long end = block.firstIndex() + block.length();
        if (settings.triggered()) {
            noteLoss(block.droppedBefore());
        }
        Trigger trigger = block.trigger();
        long from = block.firstIndex();
        if (settings.triggered() && trigger != null && !trigger.equals(lastTrigger)) {
            lastTrigger = trigger;
            long at = Math.max(from, trigger.index());
            take(block, from, at);
            if (shotStart >= 0 && block.firstIndex() > nextIndex) {
                endShot();
            }
            // A trigger in the middle of a shot is ignored, as the FPGA ignores it. One whose samples were dropped is
            // void.
            if (shotStart < 0 && trigger.injection() && (trigger.index() >= from || from == nextIndex)) {
                shotStart = at;
                injection = shots == 0 ? Optional.of(trigger) : injection;
            }
            from = at;
        }
        take(block, from, end);
        nextIndex = end;
    }

    private void noteLoss(long samples) {
        if (samples > 0) {
            lostSamples += samples;
            flags.add(Flag.GAP);
        }
    }

    /** Ends a list that a change does not wait for. A shot that is given up for it counts as lost. */
    private void cutShort(Change change, long at) {
        ShotSettings next = (ShotSettings) change.settings();
        boolean inShot = at > shotStart;
        if (next.length() == 0 || (inShot && change.waitsFor(shotEnd() - at))) {
            return;
        }
        long leftShots = (long) settings.averages() - shots;
        // The time between triggers is not known, so such shots are counted.
        boolean waits =
                settings.triggered() ? leftShots <= next.averages() : change.waitsFor(leftShots * settings.length());
        if (inShot) {
            noteLoss(at - shotStart - (shedding ? filled : 0));
            filled = 0;
            shedding = false;
            shotStart = settings.triggered() ? -1 : at;
        }
        if (shots > 0 && (inShot || !waits)) {
            flags.add(Flag.PARTIAL);
            emit(settings.length());
        }
    }

    private void take(SampleBlock block, long from, long to) {
        long at = from;
        while (shotStart >= 0 && at < to) {
            if (coming != null) {
                cutShort(coming, at);
            }
            if (shotStart < 0) {
                return;
            }
            if (coming != null && shots == 0 && at == shotStart) {
                follow(coming);
            }
            if (at < shotEnd()) {
                long end = Math.min(to, shotEnd());
                if (late) {
                    late = false;
                    shedding = !results.admits();
                }
                if (shedding) {
                    results.shed(end - at);
                    filled += (int) (end - at);
                } else {
                    copy(block, (int) (at - block.firstIndex()), at - shotStart, (int) (end - at));
                }
                at = end;
            }
            if (at >= shotEnd()) {
                endShot();
                skipLostShots(at);
            }
        }
    }

    /** Shots that were lost whole, in an outage, give no lists of their own. */
    private void skipLostShots(long index) {
        if (shotStart >= 0 && index >= shotEnd()) {
            long skipped = (index - shotStart) / settings.length() * settings.length();
            noteLoss(skipped);
            shotStart += skipped;
        }
    }

    private void copy(SampleBlock block, int from, long position, int count) {
        if (position + count > settings.maxLength()) {
            throw new InputException("the stream is longer than the " + settings.maxLength()
                    + " samples that fit into one shot; set shot.length");
        }
        int invalid = 0;
        for (int p = 0; p < shot.length; p++) {
            if (position + count > shot[p].length) {
                shot[p] = Arrays.copyOf(shot[p], (int) Math.min(settings.maxLength(), 2 * (position + count)));
            }
            System.arraycopy(block.plane(p), from, shot[p], (int) position, count);
        }
        for (int i = from; i < from + count && block.suspect(); i++) {
            float largest = 0;
            for (int p = 0; p < shot.length; p++) {
                largest = Math.max(largest, Math.abs(block.plane(p)[i]));
            }
            invalid += SampleBlock.isValid(largest) ? 0 : 1;
            clipped += SampleBlock.isValid(largest) && largest >= stream.clipLevel() ? 1 : 0;
        }
        filled += count - invalid;
        if (block.clippedUpstream()) {
            flags.add(Flag.CLIPPED);
        }
        if (block.unlocked()) {
            flags.add(Flag.UNLOCKED);
        }
    }

    private void endShot() {
        if (shedding) {
            noteLoss(settings.length() - filled);
            filled = 0;
            shedding = false;
            late = true;
        } else {
            endShot(settings.length());
        }
        shotStart = settings.triggered() ? -1 : shotStart + settings.length();
        if (shots == settings.averages()) {
            emit(settings.length());
        }
    }

    private void endShot(int length) {
        listStart = shots++ == 0 ? shotStart : listStart;
        listEnd = shotStart + length;
        noteLoss(length - filled);
        if (filled == length) {
            averaged++;
            for (int p = 0; p < shot.length; p++) {
                sum[p] = sum[p].length == length ? sum[p] : new double[length];
                for (int n = 0; n < length; n++) {
                    sum[p][n] += shot[p][n];
                }
            }
        }
        filled = 0;
    }

    @Override
    public void deliver() {
        results.deliverReady();
    }

    @Override
    public boolean awaitsTrigger() {
        return shotStart < 0;
    }

    @Override
    public boolean shedding() {
        return shedding;
    }

    @Override
    public void finish(long endIndex) {
        int length = settings.length();
        if (length == 0) {
            length = (int) Math.min(settings.maxLength(), endIndex - shotStart);
            if (length >= ShotSettings.minLength(settings.comb().isPresent())) {
                endShot(length);
            }
        } else {
            noteLoss(endIndex - nextIndex);
        }
        if (shots > 0 || lostSamples > 0 || results.owesReport()) {
            listStart = shots == 0 ? nextIndex : listStart;
            if (shots < settings.averages()) {
                flags.add(Flag.PARTIAL);
            }
            emit(length);
        }
        results.deliverAll();
    }

    private void emit(int length) {
        if (clipped > 0) {
            flags.add(Flag.CLIPPED);
        }
        FrameResult bare = FrameResult.bare(
                listStart, length, shots == 0 ? nextIndex : listEnd, injection, averaged, lostSamples, flags);
        // An oscillation clips at its start only.
        double clippedShare = clipped == 0 ? 0 : Math.min(1, Math.cbrt((double) clipped / length / shots));
        double[][] total = sum.clone();
        Arrays.fill(sum, new double[0]);
        flags.clear();
        shots = 0;
        averaged = 0;
        lostSamples = 0;
        clipped = 0;
        // A helper may still be at work when the settings change.
        ShotSettings used = settings;
        StreamInfo info = stream;
        results.submit(
                () -> bare.averages() == 0
                        ? bare
                        : bare.analysed(() -> analyse(used, info, total, bare.averages(), clippedShare)),
                () -> {});
        late = !results.admits();
    }

    /** Returns null if the shots are silent. A helper may run it. */
    private @Nullable Outcome analyse(
            ShotSettings settings, StreamInfo stream, double[][] total, int count, double clippedShare) {
        for (double[] plane : total) {
            Arrays.setAll(plane, n -> plane[n] / count);
        }
        if (Arrays.stream(total).flatMapToDouble(Arrays::stream).allMatch(value -> value == 0)) {
            return null;
        }
        boolean comb = settings.comb().isPresent();
        Outcome outcome = comb
                ? combAnalysis.analyse(total, settings, stream)
                : TransientAnalysis.analyse(total, settings, stream, clippedShare > 0);
        List<Line> lines = strongestPerBand(
                settings,
                outcome.lines().stream()
                        .filter(line -> !Band.anyContains(settings.excluded(), line.frequencyHz()))
                        .toList());
        // Clipped pulses keep their times, but a clipped oscillation has harmonics.
        return outcome.with(comb ? lines : Distortion.without(lines, clippedShare, stream.clipLevel()));
    }

    private static List<Line> strongestPerBand(ShotSettings settings, List<Line> lines) {
        if (settings.linesPerBand() == 0) {
            return lines;
        }
        return settings.bands().stream()
                .flatMap(band -> lines.stream()
                        .filter(line -> band.contains(line.frequencyHz()))
                        .sorted(Comparator.comparingDouble(line -> -line.power()))
                        .limit(settings.linesPerBand()))
                .sorted(Comparator.comparingDouble(Line::frequencyHz))
                .toList();
    }
}
