package ionlines.pipeline;

import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;

/** The latest samples of a stream, by their index. Lost ones are NaN, which the analysis takes for a gap. */
final class SampleHistory {
    private final float[][] planes;
    private final int capacity;
    private long firstIndex;
    private long endIndex;

    SampleHistory(StreamInfo stream, int capacity) {
        this(stream.planes(), capacity, stream.firstIndex());
    }

    private SampleHistory(int planeCount, int capacity, long firstIndex) {
        this.capacity = capacity;
        this.firstIndex = firstIndex;
        planes = new float[planeCount][capacity];
        endIndex = firstIndex;
    }

    /** Returns a history with another capacity, and as many of the latest samples as it holds. */
    SampleHistory resized(int newCapacity) {
        if (newCapacity == capacity) {
            return this;
        }
        SampleHistory other =
                new SampleHistory(planes.length, newCapacity, Math.max(oldestIndex(), endIndex - newCapacity));
        while (other.endIndex < endIndex) {
            int from = (int) (other.endIndex % capacity);
            int to = (int) (other.endIndex % newCapacity);
            int count = (int) Math.min(endIndex - other.endIndex, Math.min(capacity - from, newCapacity - to));
            for (int p = 0; p < planes.length; p++) {
                System.arraycopy(planes[p], from, other.planes[p], to, count);
            }
            other.endIndex += count;
        }
        return other;
    }

    int capacity() {
        return capacity;
    }

    long oldestIndex() {
        return Math.max(firstIndex, endIndex - capacity);
    }

    long endIndex() {
        return endIndex;
    }

    void forgetBefore(long index) {
        firstIndex = Math.max(firstIndex, index);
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
        if (from < oldestIndex() || from >= endIndex) {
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
