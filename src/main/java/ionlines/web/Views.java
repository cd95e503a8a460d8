package ionlines.web;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The spectra that pages have been shown, so that a paused page can still zoom. Nothing is kept while nobody looks. For
 * one thread at a time.
 */
final class Views {
    /** Of each kind. A page takes two views a second, so each of four pages has a second to ask for its own. */
    private static final int MAX_VIEWS = 8;

    /** Of each kind: 8 MB. One view is kept whatever its size. */
    private static final long MAX_BINS = 1 << 19;

    private final Map<Long, View> recent = new LinkedHashMap<>();
    /** Apart from the recent ones, so that other pages, which go on, do not push them out. */
    private final Map<Long, View> held = new LinkedHashMap<>();

    void shown(View view) {
        keep(recent, view);
    }

    Optional<View> hold(long seq) {
        Optional<View> view = Optional.ofNullable(held.getOrDefault(seq, recent.get(seq)));
        view.ifPresent(found -> keep(held, found));
        return view;
    }

    private static void keep(Map<Long, View> views, View view) {
        views.remove(view.seq());
        views.put(view.seq(), view);
        long bins = views.values().stream().mapToLong(View::bins).sum();
        Iterator<View> oldest = views.values().iterator();
        while (views.size() > MAX_VIEWS || (views.size() > 1 && bins > MAX_BINS)) {
            bins -= oldest.next().bins();
            oldest.remove();
        }
    }
}
