package ionlines.pipeline;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;

/** The latest samples of a stream, by their index. Lost ones are NaN, which the analysis takes for a gap. */
final class SampleHistory {
    private final float[][] planes;
    private final int capacity;
    private final long firstIndex;
    private long endIndex;

    SampleHistory(StreamInfo stream, int capacity) {
        this.capacity = capacity;
        planes = new float[stream.planes()][capacity];
        firstIndex = stream.firstIndex();
        endIndex = firstIndex;
    }

    void add(SampleBlock block) {
        for (int p = 0; p < planes.length; p++) {
            for (long lost = Math.max(endIndex, block.firstIndex() - capacity); lost < block.firstIndex(); lost++) {
                planes[p][(int) (lost % capacity)] = Float.NaN;
            }
            int at = (int) (block.firstIndex() % capacity);
            int head = Math.min(block.length(), capacity - at);
            System.arraycopy(block.plane(p), 0, planes[p], at, head);
            System.arraycopy(block.plane(p), head, planes[p], 0, block.length() - head);
        }
        endIndex = block.firstIndex() + block.length();
    }

    /** Copies up to {@code most} samples, and returns how many: none if the first is no longer there. */
    int copy(long from, int most, float[][] out) {
        if (from < Math.max(firstIndex, endIndex - capacity) || from >= endIndex) {
            return 0;
        }
        int count = (int) Math.min(most, endIndex - from);
        int at = (int) (from % capacity);
        int head = Math.min(count, capacity - at);
        for (int p = 0; p < planes.length; p++) {
            System.arraycopy(planes[p], at, out[p], 0, head);
            System.arraycopy(planes[p], 0, out[p], head, count - head);
        }
        return count;
    }
}
