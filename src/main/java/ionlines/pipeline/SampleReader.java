package ionlines.pipeline;

import ionlines.injections.InjectionMarks;
import ionlines.injections.InjectionSearch;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import ionlines.stack.Injection;
import ionlines.stack.InjectionCutter;
import ionlines.stack.Segmenting;
import ionlines.stack.StackGrid;
import ionlines.stack.StackSettings;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Cuts recordings of samples into injections. The first files of the whole list set the segments for all. */
final class SampleReader implements InjectionReader {
    private static final Logger LOG = LoggerFactory.getLogger(SampleReader.class);
    private static final int BLOCK_SAMPLES = 16384;

    /** The longest of so many files sets the segments, for the first may have been cut short. */
    private static final int MEASURED_FILES = 3;

    /** The kind of stream that is stacked, and how it is cut. */
    private record Kind(StreamInfo stream, Segmenting segmenting, StackSettings settings) {}

    private final RecordingStacker.Plan plan;
    private final AtomicBoolean warned = new AtomicBoolean();
    private volatile @Nullable Kind kind;

    /** Takes the files that may be measured beforehand. Without any, the first stream that is read sets the segments. */
    SampleReader(RecordingStacker.Plan plan, List<Path> files) throws InterruptedException {
        this.plan = plan;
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
        if (first != null) {
            begin(first, samples);
        } else if (failure != null) {
            throw failure;
        }
    }

    /** Returns the samples from one of the first injections to the next or, without two, those of a shot or of the file. */
    private long injectionSamples(SampleSource source) throws InterruptedException {
        long whole = source.pieces()
                .map(SampleSource.Pieces::samples)
                .orElse(source.info().samples().orElse(0));
        NavigableSet<Long> starts = new TreeSet<>();
        Optional<InjectionSearch> search = plan.injections(source).filter(InjectionSearch::marks);
        InjectionMarks marks = InjectionMarks.of(
                search,
                source.info(),
                BLOCK_SAMPLES,
                marked -> Optional.ofNullable(marked.trigger())
                        .filter(Trigger::injection)
                        .ifPresent(trigger -> starts.add(trigger.index())),
                () -> {});
        SampleBlock block = new SampleBlock(BLOCK_SAMPLES);
        // An extraction has its kick too, and begins a short injection without a beam.
        while (starts.size() < (search.isPresent() ? 3 : 2) && source.read(block)) {
            marks.accept(block);
        }
        return starts.stream()
                .skip(1)
                .mapToLong(start -> Math.min(whole, start - Objects.requireNonNull(starts.lower(start))))
                .max()
                .orElse(whole);
    }

    private Kind begin(StreamInfo stream, long injectionSamples) {
        Segmenting segmenting = plan.segmenting(stream, injectionSamples);
        Kind begun = new Kind(stream, segmenting, plan.settings(segmenting.grid()));
        kind = begun;
        return begun;
    }

    @Override
    public Optional<StackGrid> grid() {
        return Optional.ofNullable(kind).map(known -> known.segmenting().grid());
    }

    @Override
    public List<List<Path>> units(List<Path> files) {
        return plan.joined() && !files.isEmpty() ? List.of(files) : InjectionReader.super.units(files);
    }

    @Override
    public void read(List<Path> unit, Taker taker) throws InterruptedException {
        for (Supplier<SampleSource> stream : alone(() -> plan.streams(unit))) {
            if (!taker.wantsMore()) {
                return;
            }
            try (SampleSource source = alone(stream)) {
                Kind known = kind == null ? begin(source.info(), 0) : kind;
                if (isAlike(known.stream(), source.info())) {
                    cut(unit.get(0), source, known, taker);
                } else {
                    taker.unlike();
                }
            }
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

    private void cut(Path name, SampleSource source, Kind known, Taker taker) throws InterruptedException {
        Deque<Injection> cut = new ArrayDeque<>();
        InjectionCutter cutter =
                new InjectionCutter(known.segmenting(), known.settings(), source.info(), true, cut::add);
        InjectionMarks marks = InjectionMarks.of(
                alone(() -> plan.injections(source)), source.info(), BLOCK_SAMPLES, cutter::accept, () -> {
                    cutter.noteUnmarkedInjection();
                    warnOnce(name, FlagLog.UNMARKED);
                });
        SampleBlock block = new SampleBlock(BLOCK_SAMPLES);
        for (boolean more = true; more && taker.wantsMore(); ) {
            more = source.read(block);
            if (more) {
                marks.accept(block);
            } else {
                marks.finish();
                cutter.finish(source.info().flags());
            }
            while (!cut.isEmpty()) {
                taker.add(cut.remove());
            }
        }
        if (marks.foundNone()) {
            warnOnce(name, FlagLog.NONE_FOUND);
        }
    }

    private void warnOnce(Path name, String reason) {
        if (!warned.getAndSet(true)) {
            LOG.warn("{} is taken for one injection: {}.", name, reason);
        }
    }
}
