package ionlines.pipeline;

import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import ionlines.stack.Injection;
import ionlines.stack.InjectionCutter;
import ionlines.stack.Rejection;
import ionlines.stack.Segmenting;
import ionlines.stack.Stack;
import ionlines.stack.StackGrid;
import ionlines.stack.StackPart;
import ionlines.stack.StackSettings;
import ionlines.stack.Stacker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stacks recordings in their order, while other threads read ahead. The segments and the lines to align on are taken from
 * the first files of the whole list, so every share of the list is aligned just as it would be in a single pass.
 */
public final class RecordingStacker {
    private static final Logger LOG = LoggerFactory.getLogger(RecordingStacker.class);

    private static final int BLOCK_SAMPLES = 16384;
    /** Each reader holds some injections. Those of so many are within the memory that a stack plans for. */
    private static final int MAX_READERS = 4;
    /** The longest of so many files sets the segments, for the first may have been cut short. */
    private static final int MEASURED_FILES = 3;
    /** If so many injections show nothing to align on, each share goes on looking by itself. */
    private static final int MAX_LEADING = 200;
    /** The log names no more files than this. */
    private static final int MAX_NAMED = 10;

    /** What the settings say. Each method throws InputException for what is wrong. */
    public interface Plan {
        /** Tells whether the files are one stream, whose triggers part the injections. */
        boolean joined();

        List<Supplier<SampleSource>> streams(List<Path> files);

        /** Takes an injection's length, or zero if it is not known. */
        Segmenting segmenting(StreamInfo stream, long injectionSamples);

        StackSettings settings(StackGrid grid);
    }

    /** The kind of stream that is stacked, how it is cut, and the sum so far. */
    private record Work(StreamInfo stream, Segmenting segmenting, Stacker stacker) {}

    private final Plan plan;
    private volatile @Nullable Work work;
    private long injections;
    private int named;

    public RecordingStacker(Plan plan) {
        this.plan = plan;
    }

    /** Stacks a share of the files, and tells {@code progress} how much of that is done. */
    public Stack stack(List<Path> files, StackPart.Share share, DoubleConsumer progress) throws InterruptedException {
        warnOfRepeats(files);
        // A pipe can be read only once.
        if (files.stream().allMatch(Files::isRegularFile)) {
            learn(files);
        }
        List<List<Path>> units = units(share.of(files));
        List<InOrder.Job> jobs = new ArrayList<>();
        for (List<Path> unit : units) {
            double done = (jobs.size() + 1.0) / units.size();
            jobs.add(steps -> {
                read(unit, true, () -> true, steps);
                steps.add(() -> progress.accept(done));
            });
        }
        // Without files to learn from, the first stream sets the work for those that follow.
        InOrder.run(
                jobs,
                work == null ? 1 : Math.min(MAX_READERS, Runtime.getRuntime().availableProcessors()));
        if (work == null) {
            throw new InputException(files.get(0) + ": there is nothing to stack; check the files");
        }
        return work.stacker().take();
    }

    private static void warnOfRepeats(List<Path> files) {
        Set<Path> seen = new HashSet<>();
        for (Path file : files) {
            if (!seen.add(file.toAbsolutePath().normalize())) {
                LOG.warn("{} is named more than once, so its noise adds up like a line; name each file once.", file);
                return;
            }
        }
    }

    private List<List<Path>> units(List<Path> files) {
        return plan.joined() && !files.isEmpty()
                ? List.of(files)
                : files.stream().map(List::of).toList();
    }

    private void learn(List<Path> files) throws InterruptedException {
        Stacker stacker = begin(files).stacker();
        BooleanSupplier wanted = () -> stacker.learning() && injections < MAX_LEADING;
        for (List<Path> unit : units(files)) {
            if (wanted.getAsBoolean()) {
                read(unit, false, wanted, Runnable::run);
            }
        }
        stacker.take();
    }

    private Work begin(List<Path> files) throws InterruptedException {
        StreamInfo first = null;
        InputException failure = null;
        long samples = 0;
        for (int i = 0, measured = 0; i < files.size() && measured < MEASURED_FILES; i++) {
            try (SampleSource source =
                    plan.streams(List.of(files.get(i))).get(0).get()) {
                first = first == null ? source.info() : first;
                samples = Math.max(samples, injectionSamples(source));
                measured++;
            } catch (InputException e) {
                failure = failure == null ? e : failure;
            }
        }
        if (first == null) {
            throw Objects.requireNonNull(failure);
        }
        return begin(first, samples);
    }

    /** Returns the samples from the first trigger to the second or, without two, those of a shot or of the file. */
    private long injectionSamples(SampleSource source) throws InterruptedException {
        long whole = source.pieces()
                .map(SampleSource.Pieces::samples)
                .orElse(source.info().samples().orElse(0));
        SampleBlock block = new SampleBlock(BLOCK_SAMPLES);
        Trigger first = null;
        while (source.read(block)) {
            Trigger latest = block.trigger();
            if (first != null && latest != null && !latest.equals(first)) {
                return Math.min(whole, latest.index() - first.index());
            }
            first = latest != null && latest.injection() ? latest : null;
        }
        return whole;
    }

    private Work begin(StreamInfo stream, long injectionSamples) {
        Segmenting segmenting = plan.segmenting(stream, injectionSamples);
        StackGrid grid = segmenting.grid();
        work = new Work(stream, segmenting, new Stacker(grid, plan.settings(grid)));
        return work;
    }

    private void read(List<Path> unit, boolean counted, BooleanSupplier wanted, InOrder.Steps steps)
            throws InterruptedException {
        try {
            for (Supplier<SampleSource> stream : alone(() -> plan.streams(unit))) {
                try (SampleSource source = alone(stream)) {
                    Work known = work == null ? begin(source.info(), 0) : work;
                    if (isAlike(known.stream(), source.info())) {
                        cut(source, known, wanted, steps);
                    } else {
                        steps.add(() -> pass(
                                counted,
                                Rejection.UNLIKE,
                                unit.get(0) + ": its rate or tuning is not the first file's"));
                    }
                }
            }
        } catch (InputException e) {
            if (work == null || unit.size() > 1) {
                throw e;
            }
            steps.add(() -> pass(counted, Rejection.UNREADABLE, String.valueOf(e.getMessage())));
        }
    }

    /** The plan reads the configuration, which is for one thread at a time. */
    private synchronized <T> T alone(Supplier<T> planning) {
        return planning.get();
    }

    private static boolean isAlike(StreamInfo a, StreamInfo b) {
        return a.sampleRateHz() == b.sampleRateHz()
                && a.centerHz() == b.centerHz()
                && a.complex() == b.complex()
                && a.span().equals(b.span());
    }

    private void pass(boolean counted, Rejection reason, String message) {
        if (counted && work != null) {
            work.stacker().reject(reason);
            if (named++ < MAX_NAMED) {
                LOG.warn("Passed over {}.", message);
            }
        }
    }

    private void cut(SampleSource source, Work known, BooleanSupplier wanted, InOrder.Steps steps)
            throws InterruptedException {
        Deque<Injection> cut = new ArrayDeque<>();
        InjectionCutter cutter = new InjectionCutter(known.segmenting(), source.info(), true, cut::add);
        SampleBlock block = new SampleBlock(BLOCK_SAMPLES);
        for (boolean more = true; more && wanted.getAsBoolean(); ) {
            more = source.read(block);
            if (more) {
                cutter.accept(block);
            } else {
                cutter.finish(source.info().flags());
            }
            while (!cut.isEmpty()) {
                Injection injection = cut.remove();
                steps.add(() -> {
                    known.stacker().add(injection);
                    injections++;
                });
            }
        }
    }
}
