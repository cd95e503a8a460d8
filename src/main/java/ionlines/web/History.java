package ionlines.web;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.text.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The lines of the latest lists, in a ring. The lock is held only to add, or to copy. */
final class History {
    private static final int CAPACITY = 16_384;
    private static final int MAX_POINTS = 1000;

    /** Another line within {@code reachHz} may be the same. A negative track is none. */
    private record Point(double timeS, long track, double frequencyHz, double sigmaHz, double reachHz, double power) {}

    /** {@code stream} tells apart the streams of a run, in each of which track ids begin anew. */
    private record Frame(long seq, double timeS, long stream, boolean reconfigured, List<Point> points) {
        Optional<Point> onTrack(long track) {
            return points.stream()
                    .filter(point -> track >= 0 && point.track() == track)
                    .findAny();
        }
    }

    private final Deque<Frame> frames = new ArrayDeque<>();
    private int size;
    private long stream;
    private double lastStartS = Double.NEGATIVE_INFINITY;

    synchronized void add(LineList list) {
        // A stack's lines have no tracks, and its start lies before the latest frames'.
        if (list.corrections().isStack()) {
            return;
        }
        stream += list.startS() <= lastStartS ? 1 : 0;
        lastStartS = list.startS();
        double timeS = (double) list.time().orElseGet(Instant::now).toEpochMilli() * 1e-3;
        List<Point> points =
                list.lines().stream().map(line -> point(timeS, line)).toList();
        frames.add(new Frame(list.seq(), timeS, stream, list.flags().contains(Flag.RECONFIGURED), points));
        size += Math.max(1, points.size());
        while (size > CAPACITY && frames.size() > 1) {
            size -= Math.max(1, frames.remove().points().size());
        }
    }

    private static Point point(double timeS, Line line) {
        double reachHz = Math.max(5 * line.frequencySigmaHz(), line.fwhmHz().orElse(0) / 2);
        return new Point(
                timeS, line.track().orElse(-1), line.frequencyHz(), line.frequencySigmaHz(), reachHz, line.power());
    }

    /**
     * Returns the latest points of the line that a list has near a frequency, and the times of reloads. If that list is
     * not held, the line is looked for from the latest backwards.
     */
    String json(long seq, double frequencyHz, double withinHz) {
        List<Frame> all;
        synchronized (this) {
            all = new ArrayList<>(frames);
        }
        int start = IntStream.range(0, all.size())
                .filter(i -> all.get(i).seq() == seq)
                .findAny()
                .orElse(all.size() - 1);
        List<Point> found = follow(all, start, -1, frequencyHz, withinHz);
        Collections.reverse(found);
        follow(all, start, 1, frequencyHz, withinHz).stream()
                .filter(point -> !all.get(start).points().contains(point))
                .forEach(found::add);
        List<Point> shown = found.stream()
                .skip(Math.max(0, found.size() - MAX_POINTS))
                .sorted(Comparator.comparingDouble(Point::timeS))
                .toList();
        return Json.object(out -> {
            write(out, "time_s", shown, Point::timeS);
            write(out, "frequency_hz", shown, Point::frequencyHz);
            write(out, "frequency_sigma_hz", shown, Point::sigmaHz);
            write(out, "power", shown, Point::power);
            write(out, "reloads_s", all.stream().filter(Frame::reconfigured).toList(), Frame::timeS);
        });
    }

    /** Goes along a line's track and, where a reload or a new stream has ended that, on to the line in its place. */
    private static List<Point> follow(List<Frame> all, int start, int step, double frequencyHz, double withinHz) {
        List<Point> found = new ArrayList<>();
        Frame seen = null;
        for (int i = start; i >= 0 && i < all.size(); i += step) {
            Frame frame = all.get(i);
            Point last = found.isEmpty() ? new Point(0, -1, frequencyHz, 0, 0, 0) : found.get(found.size() - 1);
            Frame alike = seen != null && seen.stream() == frame.stream() ? seen : null;
            Optional<Point> next = frame.onTrack(alike == null ? -1 : last.track())
                    .or(() -> successor(frame, alike, last.frequencyHz(), withinHz));
            if (next.isPresent()) {
                found.add(next.get());
                seen = frame;
            }
        }
        return found;
    }

    /** A track that stood beside the line when it was last {@code seen} is a neighbour's. */
    private static Optional<Point> successor(Frame frame, @Nullable Frame seen, double frequencyHz, double withinHz) {
        ToDoubleFunction<Point> away = point -> Math.abs(point.frequencyHz() - frequencyHz);
        return frame.points().stream()
                .filter(point -> away.applyAsDouble(point) <= Math.max(withinHz, point.reachHz()))
                .filter(point -> seen == null || seen.onTrack(point.track()).isEmpty())
                .min(Comparator.comparingDouble(away));
    }

    private static <T> void write(JsonGenerator out, String name, List<T> shown, ToDoubleFunction<T> field)
            throws IOException {
        out.writeFieldName(name);
        out.writeArray(shown.stream().mapToDouble(field).toArray(), 0, shown.size());
    }
}
