package ionlines.pipeline;

import ionlines.health.Health;
import ionlines.model.InputException;
import ionlines.model.SourceState;
import ionlines.recording.runs.Folder;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A pipeline for each stream in a followed folder. A file that cannot be analysed is counted, and the run goes on. */
public final class FolderPipelines implements Pipelines {
    private final Folder.Settings settings;
    private final Function<Folder.NamedSource, Pipeline> planner;
    private volatile @Nullable Folder folder;
    private volatile boolean stopped;
    private boolean stacks;

    public FolderPipelines(Folder.Settings settings, Function<Folder.NamedSource, Pipeline> planner) {
        this.settings = settings;
        this.planner = planner;
        stacks = settings.joining().stacks();
    }

    @Override
    public Optional<Pipeline> next(Health health) throws InterruptedException {
        Folder followed = folder;
        if (followed == null) {
            // Not before now: the progress may be kept with the journal, which must first be made and locked.
            followed = new Folder(settings, health::skippedFile, health::skippedFilesGone);
            synchronized (this) {
                folder = followed;
                reloaded(stacks);
            }
        }
        while (!stopped) {
            try {
                return followed.next().map(planner);
            } catch (InputException e) {
                followed.end(Optional.of(e));
            }
        }
        return Optional.empty();
    }

    private Optional<Folder> opened() {
        return Optional.ofNullable(folder);
    }

    @Override
    public Optional<Pipeline> first() {
        return Optional.empty();
    }

    @Override
    public Map<String, String> derived() {
        return Map.of("source", "the files that appear in " + settings.folder() + ", which set the rates");
    }

    @Override
    public void stored(long resumeIndex) {
        opened().orElseThrow().reached(resumeIndex);
    }

    @Override
    public void ended(Optional<InputException> failure) {
        opened().orElseThrow().end(failure);
    }

    @Override
    public SourceState state(SourceState stream) {
        return opened().map(Folder::state).orElse(stream);
    }

    @Override
    public synchronized void reloaded(boolean withStacks) {
        stacks = withStacks;
        opened().ifPresent(followed -> followed.reloaded(withStacks));
    }

    @Override
    public void stop() {
        stopped = true;
        opened().ifPresent(Folder::stop);
    }

    @Override
    public void close() {
        opened().ifPresent(Folder::close);
    }
}
