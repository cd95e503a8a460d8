package ionlines.web;

/** The range of frequencies that a page shows, and the most columns that it wants for them. */
record Window(double fromHz, double toHz, double columns) {
    /** About the pixels across a wide screen. It bounds the size of an answer. */
    private static final int MAX_COLUMNS = 2048;

    /** The bins from {@code from} until before {@code to}, in columns of which the last may be narrower. */
    record Bins(int from, int to, int perColumn) {
        int columns() {
            return (to - from + perColumn - 1) / perColumn;
        }

        int start(int column) {
            return Math.min(to, from + column * perColumn);
        }
    }

    static Window of(Query query) {
        return new Window(query.number("from", -1e15), query.number("to", 1e15), query.number("columns", 1000));
    }

    /** Returns the bins of an axis that reach over the range. */
    Bins of(double firstHz, double binHz, int bins) {
        int from = (int) Math.max(0, Math.min(bins, Math.floor((fromHz - firstHz) / binHz)));
        int to = (int) Math.max(from, Math.min(bins, Math.ceil((toHz - firstHz) / binHz) + 1));
        int perColumn = (int) Math.ceil((to - from) / Math.max(1, Math.min(MAX_COLUMNS, columns)));
        return new Bins(from, to, Math.max(1, perColumn));
    }
}
