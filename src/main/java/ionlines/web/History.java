package ionlines.web;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.text.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The lines of the latest lists, in a ring. The lock is held only to add, or to copy. */
final class History {
    private static final int CAPACITY = 16_384;
    private static final int MAX_POINTS = 1000;

    /** {@code stream} tells apart the streams of a run, in each of which track ids begin anew. */
    private record Point(double timeS, long stream, long track, double frequencyHz, double sigmaHz, double power) {}

    private final Deque<Point> points = new ArrayDeque<>();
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
        for (Line line : list.lines()) {
            if (points.size() == CAPACITY) {
                points.remove();
            }
            points.add(new Point(
                    timeS, stream, line.track().orElse(-1), line.frequencyHz(), line.frequencySigmaHz(), line.power()));
        }
    }

    /** Returns a track's latest points or, for a negative id, those near a frequency. */
    String json(double track, double frequencyHz, double withinHz) {
        List<Point> all;
        long current;
        synchronized (this) {
            all = new ArrayList<>(points);
            current = stream;
        }
        List<Point> found = all.stream()
                .filter(point -> track >= 0
                        ? point.stream() == current && (double) point.track() == track
                        : Math.abs(point.frequencyHz() - frequencyHz) <= withinHz)
                .toList();
        List<Point> shown = found.stream()
                .skip(Math.max(0, found.size() - MAX_POINTS))
                .sorted(Comparator.comparingDouble(Point::timeS))
                .toList();
        return Json.object(out -> {
            write(out, "time_s", shown, Point::timeS);
            write(out, "frequency_hz", shown, Point::frequencyHz);
            write(out, "frequency_sigma_hz", shown, Point::sigmaHz);
            write(out, "power", shown, Point::power);
        });
    }

    private static void write(JsonGenerator out, String name, List<Point> shown, ToDoubleFunction<Point> field)
            throws IOException {
        out.writeFieldName(name);
        out.writeArray(shown.stream().mapToDouble(field).toArray(), 0, shown.size());
    }
}
