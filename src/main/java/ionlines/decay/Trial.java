package ionlines.decay;

import java.util.ArrayList;
import java.util.List;

/**
 * A fit with a line replaced, removed or added. Only that line and its neighbours move, since the work of a
 * fit grows with the square of its lines and most trials fail.
 */
final class Trial {
    /** Lines that lie further apart than this, beyond twice their half widths, hardly move each other. */
    private static final double NEAR_BINS = 4;

    private final Window window;
    private final List<Shape> shapes;
    private final WindowFit near;

    private Trial(Window window, List<Shape> shapes, WindowFit near) {
        this.window = window;
        this.shapes = shapes;
        this.near = near;
    }

    /** Tries the fit without some of its lines and with others, and gives up once the cost's goal is out of reach. */
    static Trial of(WindowFit fit, List<Integer> removed, List<Shape> added, double goal) {
        Shape changed = added.isEmpty() ? fit.shape(removed.get(0)) : added.get(0);
        List<Shape> shapes = new ArrayList<>();
        List<Integer> members = new ArrayList<>(removed);
        List<Integer> places = new ArrayList<>();
        // What is added takes the place of what is removed, so that the other lines keep their indices.
        int addedAt = removed.isEmpty() ? fit.size() : removed.get(0);
        for (int j = 0; j <= fit.size(); j++) {
            if (j == addedAt && !added.isEmpty()) {
                places.add(shapes.size());
                shapes.add(changed);
            }
            if (j < fit.size() && !removed.contains(j)) {
                if (areNear(fit.shape(j), changed)) {
                    members.add(j);
                    places.add(shapes.size());
                }
                shapes.add(fit.shape(j));
            }
        }
        WindowFit near = WindowFit.rough(
                fit.windowOf(members), places.stream().map(shapes::get).toList(), goal);
        for (int i = 0; i < places.size(); i++) {
            shapes.set(places.get(i), near.shape(i));
        }
        return new Trial(fit.window(), shapes, near);
    }

    private static boolean areNear(Shape a, Shape b) {
        return a.reach()
                .widened(NEAR_BINS + a.halfWidthBins() + b.halfWidthBins())
                .meets(b.reach());
    }

    double cost() {
        return near.cost();
    }

    List<Shape> shapes() {
        return shapes;
    }

    /** Returns the whole fit with the change, and with all lines free to move. */
    WindowFit taken() {
        return near.window() == window ? near : WindowFit.rough(window, shapes, Double.POSITIVE_INFINITY);
    }
}
