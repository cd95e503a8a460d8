package ionlines.analysis;

import ionlines.dsp.Levels;
import ionlines.model.Flag;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream of blocks into frames, and analyses each.
 *
 * <p>Frames lie on a grid of sample indices, which each trigger starts anew. No segment spans a gap or an invalid
 * sample: the frame goes on with fewer segments, and is flagged. Between frames nothing is allocated. Not thread-safe.
 */
final class SchottkyStream implements Analysis {
    private static final double EMPTY_EVERY_S = 1;

    private final float clipLevel;
    private final ResultQueue results;
    private final StreamConverter converter;
    private SchottkySettings settings;
    private StreamInfo stream;
    private long leadSamples;
    private Deque<SchottkyFrame> spare = new ArrayDeque<>();

    private @Nullable Change coming;

    /** Null while a frame is being shed. */
    private @Nullable SchottkyFrame frame;

    private long nextInput;
    /** This and the next count samples after decimation. */
    private long frameStart;

    private long nextOutput;
    private boolean gap;
    private long lostSamples;
    private int unmarked;
    private long clipped;
    /** The input runs ahead of the frame by the filter's delay. */
    private long clippedAhead;

    /** The ends of the latest marked blocks, which may reach into later frames. */
    private long unlockedUntil;

    private long clippedUpstreamUntil;
    private @Nullable Trigger lastTrigger;
    private @Nullable Trigger comingTrigger;
    private @Nullable Trigger injection;
    private long triggeredStart = -1;
    private long nextEmptyIndex;

    SchottkyStream(SchottkySettings settings, StreamInfo stream, Pace pace, Consumer<FrameResult> results) {
        this.settings = settings;
        this.stream = stream;
        this.results = new ResultQueue(pace, results);
        leadSamples = settings.leadSamples();
        clipLevel = stream.clipLevel();
        converter = new StreamConverter(settings, stream, this::receive);
        frame = new SchottkyFrame(settings, stream);
        startAt(stream.firstIndex());
    }

    @Override
    public void reconfigure(Change change) {
        SchottkySettings next = (SchottkySettings) change.settings();
        coming = change;
        converter.remember(nextInput, leadSamples + next.leadSamples() + next.decimation());
    }

    /** Puts the coming settings in force, if their time has come and the samples that their filters need are at hand. */
    private boolean changeOver() {
        Change change = coming;
        if (change == null
                || (nextOutput != frameStart && change.waitsFor((frameEnd() - nextOutput) * settings.decimation()))) {
            return false;
        }
        SchottkySettings next = (SchottkySettings) change.settings();
        long start = nextOutput * settings.decimation() / next.decimation();
        long firstInput = start * next.decimation() - next.leadSamples();
        if (!converter.remembers(firstInput)) {
            return false;
        }
        if (nextOutput != frameStart) {
            emit(nextOutput);
        }
        triggeredStart = triggeredStart == frameStart ? start : -1;
        frameStart = start;
        nextOutput = start;
        // The rest of the block was booked to this frame, and may now lie in several.
        clippedUpstreamUntil = clipped > 0 ? nextInput : clippedUpstreamUntil;
        follow(change);
        converter.changeAt(firstInput, settings, stream);
        return true;
    }

    /** Where gaps take most of a stream, they would take the edge of every frame. After one, the filters start anew anyway. */
    private void changeAfterGap(Change change, long index) {
        jumpTo(converter.firstOutputIndex(index));
        follow(change);
        converter.change(settings, stream);
        startAt(index);
        triggeredStart = -1;
    }

    private void follow(Change change) {
        coming = null;
        settings = (SchottkySettings) change.settings();
        stream = change.stream();
        leadSamples = settings.leadSamples();
        results.follow(change);
        spare = new ArrayDeque<>();
        if (frame != null) {
            // There may be room for only one of the two.
            frame = null;
            frame = new SchottkyFrame(settings, stream);
        }
    }

    private void startAt(long index) {
        nextInput = index;
        frameStart = converter.firstOutputIndex(nextInput);
        nextOutput = frameStart;
    }

    @Override
    public void prepare(SampleBlock block) {
        converter.headStart().prepare(block);
    }

    @Override
    public void accept(SampleBlock block) {
        cut(block);
        converter.headStart().release(block);
    }

    private void cut(SampleBlock block) {
        if (block.shotStart()) {
            endAt(nextInput);
            clearFrame();
            if (coming != null) {
                follow(coming);
                converter.change(settings, stream);
            }
            startAt(block.firstIndex());
        }
        lostSamples += block.firstIndex() - nextInput;
        if (coming != null && block.firstIndex() > Math.max(nextInput, frameEnd() * settings.decimation())) {
            changeAfterGap(coming, block.firstIndex());
        }
        nextInput = block.firstIndex() + block.length();
        Trigger latest = block.trigger();
        if (latest != null && !latest.equals(lastTrigger)) {
            lastTrigger = latest;
            comingTrigger = latest;
        }
        if (block.unlocked()) {
            unlockedUntil = nextInput;
        }
        if (block.clippedUpstream()) {
            clippedUpstreamUntil = nextInput;
            // The device does not say how many samples; a quarter of each marked block errs on the safe side.
            clipped += (block.length() + 3) / 4;
        }
        // The filters need only be filled again by the time that the next frame begins.
        if (frame == null
                && comingTrigger == null
                && coming == null
                && nextInput <= frameEnd() * settings.decimation() - leadSamples) {
            return;
        }
        if (block.suspect()) {
            acceptSuspect(block);
        } else {
            converter.convert(block, 0, block.length());
        }
    }

    private long frameEnd() {
        return frameStart + settings.frameSamples();
    }

    private int averages() {
        return frame == null ? 0 : frame.spectrum().averages();
    }

    private void clearFrame() {
        if (frame != null) {
            frame.spectrum().clear();
        }
    }

    private void acceptSuspect(SampleBlock block) {
        int from = 0;
        while (from < block.length()) {
            int to = validRunEnd(block, from);
            if (to == from) {
                lostSamples++;
                from++;
            } else {
                converter.convert(block, from, to);
                from = to;
            }
        }
    }

    /** Counts clipped samples up to the next invalid one, going so little ahead that each is booked to its own frame. */
    private int validRunEnd(SampleBlock block, int from) {
        int limit = (int) Math.min(block.length(), from + settings.frameSamples() * settings.decimation() / 2);
        int to = Levels.first(block.re(), block.im(), from, limit, SampleBlock.INVALID_LEVEL);
        int edge = (int) Math.max(from, Math.min(to, frameEnd() * settings.decimation() - block.firstIndex()));
        clipped += Levels.count(block.re(), block.im(), from, edge, clipLevel);
        clippedAhead += Levels.count(block.re(), block.im(), edge, to, clipLevel);
        return to;
    }

    private void receive(float[] re, float[] im, int count, long firstIndex) {
        if (frame == null && firstIndex <= frameEnd()) {
            nextOutput = firstIndex;
        } else if (firstIndex != nextOutput) {
            jumpTo(firstIndex);
        }
        int done = 0;
        while (done < count) {
            long untilTrigger = beginAtTrigger();
            if (changeOver()) {
                return;
            }
            long frameEnd = frameEnd();
            int run = (int) Math.min(Math.min(count - done, untilTrigger), frameEnd - nextOutput);
            if (frame != null) {
                frame.spectrum().add(re, im, done, run);
            }
            done += run;
            nextOutput += run;
            if (nextOutput == frameEnd) {
                emit(frameEnd);
            }
        }
    }

    /** Begins a new frame if a trigger is due. Returns the samples that are left until the next one. */
    private long beginAtTrigger() {
        Trigger trigger = comingTrigger;
        if (trigger == null) {
            return Long.MAX_VALUE;
        }
        long left = Math.floorDiv(trigger.index() - 1, settings.decimation()) + 1 - nextOutput;
        if (left > 0) {
            return left;
        }
        long inputIndex = nextOutput * settings.decimation();
        if (frame == null || averages() > 0) {
            emit(nextOutput);
        } else if (frameStart == triggeredStart && nextOutput > frameStart && inputIndex >= nextEmptyIndex) {
            // Triggers that come faster than segments give empty lists rather than silence, but too few to flush a
            // journal.
            nextEmptyIndex =
                    inputIndex + Math.max(settings.inputSamples(1), (long) (EMPTY_EVERY_S * stream.sampleRateHz()));
            emit(nextOutput);
        }
        clearFrame();
        frameStart = nextOutput;
        triggeredStart = nextOutput;
        injection = trigger.injection() ? trigger : null;
        comingTrigger = null;
        return Long.MAX_VALUE;
    }

    private void jumpTo(long index) {
        gap = true;
        long frameEnd = frameEnd();
        if (index >= frameEnd) {
            if (nextOutput > frameStart) {
                emit(frameEnd);
            }
            // Frames that were lost whole give no list. The next one tells of them.
            gap = gap || index > frameEnd;
            frameStart += (index - frameStart) / settings.frameSamples() * settings.frameSamples();
            clipped += clippedAhead;
            clippedAhead = 0;
        }
        nextOutput = index;
        if (frame != null) {
            frame.spectrum().skipTo(index - frameStart);
        }
    }

    @Override
    public void noteUnmarkedInjection() {
        unmarked++;
    }

    @Override
    public void deliver() {
        results.deliverReady();
    }

    @Override
    public boolean shedding() {
        return frame == null;
    }

    @Override
    public void finish(long endIndex) {
        if (frame == null) {
            results.shed(Math.max(0, nextInput - frameStart * settings.decimation()));
            frameStart = Math.max(frameStart, nextInput / settings.decimation());
        }
        endAt(endIndex);
        results.deliverAll();
    }

    private void endAt(long endIndex) {
        lostSamples += Math.max(0, endIndex - nextInput);
        gap |= lostSamples > 0;
        if (averages() > 0 || gap || results.owesReport()) {
            submit(gap ? Math.max(nextOutput, frameStart) : frameStart + (long) averages() * settings.length());
            frame = nextFrame();
        }
    }

    /** Ends the frame, and begins the next one or decides to shed it. */
    private void emit(long end) {
        if (frame == null) {
            results.shed((end - frameStart) * settings.decimation());
            moveTo(end);
        } else {
            submit(end);
        }
        frame = nextFrame();
    }

    private @Nullable SchottkyFrame nextFrame() {
        if (!results.admits()) {
            return null;
        }
        return spare.isEmpty() ? new SchottkyFrame(settings, stream) : spare.pop();
    }

    private void moveTo(long end) {
        frameStart = end;
        clipped = clippedAhead;
        clippedAhead = 0;
    }

    private void submit(long end) {
        long samples = (end - frameStart) * settings.decimation();
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        Flag.GAP.addIf(gap || lostSamples > 0, flags);
        long firstInput = frameStart * settings.decimation();
        Flag.CLIPPED.addIf(clipped > 0 || clippedUpstreamUntil > firstInput, flags);
        Flag.UNLOCKED.addIf(unlockedUntil > firstInput, flags);
        Flag.PARTIAL.addIf(end - frameStart < settings.frameSamples(), flags);
        Flag.UNMARKED.addIf(unmarked > 0, flags);
        // A line has one start and one end in a frame, and a path has one leap.
        boolean followed = unmarked <= 1;
        FrameResult bare = FrameResult.bare(
                firstInput,
                samples,
                firstInput + samples,
                Optional.ofNullable(injection),
                averages(),
                lostSamples,
                flags);
        double clippedShare = Math.min(1, (double) clipped / (double) samples);
        SchottkyFrame full = frame;
        Deque<SchottkyFrame> home = spare;
        moveTo(end);
        gap = false;
        lostSamples = 0;
        unmarked = 0;
        results.submit(
                () -> full == null || bare.averages() == 0
                        ? bare
                        : bare.analysed(() -> full.analyse(clippedShare, followed)),
                () -> {
                    if (full != null) {
                        full.spectrum().clear();
                        home.push(full);
                    }
                });
    }
}
