package ionlines.analysis;

import ionlines.dsp.Downconverter;
import ionlines.dsp.Interior;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Blocks that the source's thread has decimated, for the most part, before the analysis takes them. */
final class HeadStart {
    private static final int PLACES = 16;
    /** The ends of a block are converted twice. It must be so many times as long as the filter's lead to gain much. */
    private static final int LEAST_LEADS = 8;

    private final StreamInfo stream;
    private final SchottkySettings settings;
    private final long leadSamples;
    private final @Nullable Interior[] interiors = new Interior[PLACES];
    /** A place belongs to the source's thread while it is null here, and otherwise to the analysis. */
    private final AtomicReferenceArray<@Nullable SampleBlock> blocks = new AtomicReferenceArray<>(PLACES);

    /** Made when it is first needed, since filters that are too long to gain may be huge. */
    private @Nullable Downconverter twin;

    HeadStart(SchottkySettings settings, StreamInfo stream) {
        this.stream = stream;
        this.settings = settings;
        leadSamples = settings.leadSamples();
    }

    /** For the source's thread, which still owns the block. */
    void prepare(SampleBlock block) {
        int place = placeOf(null);
        if (place >= 0 && settings.decimation() > 1 && block.length() >= LEAST_LEADS * leadSamples) {
            twin = twin == null ? settings.converter(stream) : twin;
            Interior interior = interiors[place];
            if (interior == null) {
                interior = new Interior(block.capacity() / settings.decimation() + 1);
                interiors[place] = interior;
            }
            interior.fill(twin, block.re(), block.im(), block.length(), block.firstIndex());
            blocks.set(place, block);
        }
    }

    /** Returns what was prepared of the block, which is good until {@link #release}. */
    @Nullable
    Interior of(SampleBlock block) {
        int place = placeOf(block);
        return place < 0 ? null : interiors[place];
    }

    /** Must follow each block. */
    void release(SampleBlock block) {
        int place = placeOf(block);
        if (place >= 0) {
            blocks.set(place, null);
        }
    }

    private int placeOf(@Nullable SampleBlock block) {
        int place = PLACES - 1;
        while (place >= 0 && blocks.get(place) != block) {
            place--;
        }
        return place;
    }
}
