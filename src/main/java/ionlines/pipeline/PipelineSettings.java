package ionlines.pipeline;

import ionlines.analysis.AnalysisSettings;
import ionlines.injections.InjectionSearch;
import ionlines.stack.LiveStacks;
import java.util.Optional;

/**
 * What a pipeline does with its stream.
 *
 * @param station the name in every list
 * @param sourceName what messages call the stream
 * @param helpers the threads that analyse frames side by side
 * @param checksClock whether the times of a live stream follow the computer's clock
 */
public record PipelineSettings(
        String station,
        String sourceName,
        AnalysisSettings analysis,
        RingSize ring,
        int helpers,
        boolean checksClock,
        Optional<InjectionSearch> injections,
        Optional<SnapshotSettings> snapshots,
        Optional<LiveStacks.Feed> stacks,
        Revision revision) {}
