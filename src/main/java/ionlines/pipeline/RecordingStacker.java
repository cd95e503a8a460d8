package ionlines.pipeline;

import ionlines.injections.InjectionSearch;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StoredSpectrogram;
import ionlines.model.StreamInfo;
import ionlines.stack.Injection;
import ionlines.stack.Rejection;
import ionlines.stack.Segmenting;
import ionlines.stack.Stack;
import ionlines.stack.StackGrid;
import ionlines.stack.StackPart;
import ionlines.stack.StackSettings;
import ionlines.stack.Stacker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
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

    /** Each reader holds some injections. Those of so many are within the memory that a stack plans for. */
    private static final int MAX_READERS = 4;

    private static final int TELLING_FILES = 3;

    /** If so many injections show nothing to align on, each share goes on looking by itself. */
    private static final int MAX_LEADING = 200;
    /** The log names no more files than this. */
    private static final int MAX_NAMED = 10;

    /** What the settings say. Each method throws InputException for what is wrong. */
    public interface Plan {
        /** Returns how to read a spectrogram, if a file is one. */
        Optional<Function<Path, StoredSpectrogram>> spectrograms(Path file);

        /** Tells whether files may be one stream, whose triggers part the injections. */
        boolean joined();

        List<Supplier<SampleSource>> streams(List<Path> files);

        Optional<InjectionSearch> injections(SampleSource source);

        /** Takes an injection's length, or zero if it is not known. */
        Segmenting segmenting(StreamInfo stream, long injectionSamples);

        StackSettings settings(StackGrid grid);
    }

    private final Plan plan;
    private @Nullable Stacker stacker;
    private long injections;
    private int named;

    public RecordingStacker(Plan plan) {
        this.plan = plan;
    }

    /** Returns how many files are read at once. */
    public static int readers() {
        return Math.min(MAX_READERS, Runtime.getRuntime().availableProcessors());
    }

    /** Stacks a share of the files, and tells {@code progress} how much of that is done. */
    public Stack stack(List<Path> files, StackPart.Share share, DoubleConsumer progress) throws InterruptedException {
        warnOfRepeats(files);
        // A pipe can be read only once.
        boolean again = files.stream().allMatch(Files::isRegularFile);
        InjectionReader reader = reader(again ? files : List.of());
        if (again) {
            learn(reader, files);
        }
        List<List<Path>> units = reader.units(share.of(files));
        List<InOrder.Job> jobs = new ArrayList<>();
        for (List<Path> unit : units) {
            double done = (jobs.size() + 1.0) / units.size();
            jobs.add(steps -> {
                read(reader, unit, true, () -> true, steps);
                steps.add(() -> progress.accept(done));
            });
        }
        // Without files to learn from, the first stream sets the grid for those that follow.
        InOrder.run(jobs, again ? readers() : 1);
        if (reader.grid().isEmpty()) {
            throw new InputException(files.get(0) + ": there is nothing to stack; check the files");
        }
        return stacker(reader).take();
    }

    /** The first files tell what kind all are. One of them may be damaged. */
    private InjectionReader reader(List<Path> files) throws InterruptedException {
        for (Path file : files.subList(0, Math.min(files.size(), TELLING_FILES))) {
            Optional<Function<Path, StoredSpectrogram>> reading = plan.spectrograms(file);
            if (reading.isPresent()) {
                return new SpectrogramReader(reading.get(), file);
            }
        }
        return new SampleReader(plan, files);
    }

    private Stacker stacker(InjectionReader reader) {
        if (stacker == null) {
            StackGrid grid = reader.grid().orElseThrow();
            stacker = new Stacker(grid, plan.settings(grid));
        }
        return stacker;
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

    private void learn(InjectionReader reader, List<Path> files) throws InterruptedException {
        Stacker learner = stacker(reader);
        BooleanSupplier wanted = () -> learner.learning() && injections < MAX_LEADING;
        for (List<Path> unit : reader.units(files)) {
            if (wanted.getAsBoolean()) {
                read(reader, unit, false, wanted, Runnable::run);
            }
        }
        learner.take();
    }

    private void read(
            InjectionReader reader, List<Path> unit, boolean counted, BooleanSupplier wanted, InOrder.Steps steps)
            throws InterruptedException {
        try {
            reader.read(unit, new InjectionReader.Taker() {
                @Override
                public void add(Injection injection) throws InterruptedException {
                    steps.add(() -> {
                        stacker(reader).add(injection);
                        injections++;
                    });
                }

                @Override
                public void unlike() throws InterruptedException {
                    String message = unit.get(0) + ": its rate or tuning is not the first file's";
                    steps.add(() -> pass(reader, counted, Rejection.UNLIKE, message));
                }

                @Override
                public boolean wantsMore() {
                    return wanted.getAsBoolean();
                }
            });
        } catch (InputException e) {
            if (reader.grid().isEmpty() || unit.size() > 1) {
                throw e;
            }
            steps.add(() -> pass(reader, counted, Rejection.UNREADABLE, String.valueOf(e.getMessage())));
        }
    }

    private void pass(InjectionReader reader, boolean counted, Rejection reason, String message) {
        if (counted) {
            stacker(reader).reject(reason);
            if (named++ < MAX_NAMED) {
                LOG.warn("Passed over {}.", message);
            }
        }
    }
}
