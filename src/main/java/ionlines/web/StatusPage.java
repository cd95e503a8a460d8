package ionlines.web;

import ionlines.health.Health;
import ionlines.health.Status;
import ionlines.journal.Journal;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.upstream.Endpoint;
import ionlines.upstream.Sink;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sink behind the status page. It only keeps things; all formatting is done on the clients' threads. */
public final class StatusPage implements Sink {
    private static final List<String> FILES = List.of(
            "page.css",
            "icon.svg",
            "page.js",
            "station.js",
            "live.js",
            "past.js",
            "spectrum.js",
            "waterfall.js",
            "history.js",
            "pointer.js",
            "readout.js",
            "lines.js",
            "columns.js",
            "table.js",
            "stack.js",
            "ticks.js",
            "axis.js",
            "candidates.js",
            "overlay.js",
            "search.js",
            "marks.js",
            "period.js",
            "health.js",
            "text.js");
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private record Latest(LineList list, byte[] json, long count) {}

    private final Health health;
    private final Waterfall waterfall = new Waterfall();
    private final Offers offers = new Offers();
    private final Views views = new Views();
    private final History history = new History();
    private final HttpFront front;
    private volatile @Nullable Latest latest;
    private volatile @Nullable Latest stack;
    private volatile @Nullable View view;

    public StatusPage(Endpoint endpoint, Health health, Optional<Journal> journal) {
        this.health = health;
        Map<String, Function<Query, Response>> routes = new HashMap<>();
        routes.put("/", query -> resource("index.html"));
        FILES.stream().forEach(name -> routes.put("/" + name, query -> resource(name)));
        Stream.of("uPlot.iife.min.js", "uPlot.min.css")
                .forEach(name -> routes.put("/" + name, query -> resource(UPLOT + name)));
        routes.put("/health", query -> health());
        routes.put("/metrics", query -> metrics());
        routes.put(
                "/api/lines",
                query -> latest().map(last -> new Response(200, Response.JSON, last.json()))
                        .orElse(nothing()));
        routes.put("/page/view", this::view);
        routes.put("/page/stack", this::stack);
        routes.put(
                "/page/waterfall",
                query -> Response.json(waterfall.json(
                        Window.of(query),
                        query.whole("after", -1, Long.MAX_VALUE).orElse(-1))));
        routes.put(
                "/page/history",
                query -> Response.json(history.json(
                        query.whole("seq", 0, Long.MAX_VALUE).orElse(-1),
                        query.number("hz", 0),
                        query.number("within", 0))));
        Optional<Past> past = journal.map(Past::new);
        Response none = Response.text(404, "This station keeps no journal. Set journal.directory to have one.");
        routes.put(
                "/page/period",
                query -> past.map(stored -> stored.period(query)).orElse(none));
        routes.put(
                "/page/stored", query -> past.map(stored -> stored.list(query)).orElse(none));
        front = new HttpFront(endpoint, routes);
    }

    private static Response resource(String name) {
        try (InputStream in = Objects.requireNonNull(StatusPage.class.getResourceAsStream(name), name)) {
            return new Response(200, TYPES.get(name.replaceFirst(".*\\.", "")) + "; charset=utf-8", in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Response nothing() {
        return new Response(204, Response.JSON, new byte[0]);
    }

    private Optional<Latest> latest() {
        return Optional.ofNullable(latest);
    }

    private Response health() {
        Status status = health.status();
        return new Response(status.healthy() ? 200 : 503, Response.JSON, status.json());
    }

    private Response metrics() {
        Optional<Latest> last = latest();
        String text = Metrics.of(
                health.status(), last.map(Latest::list), last.map(Latest::count).orElse(0L));
        return new Response(200, Metrics.TYPE, text.getBytes(StandardCharsets.UTF_8));
    }

    private Response view(Query query) {
        Window window = Window.of(query);
        OptionalLong seq = query.whole("seq", 0, Long.MAX_VALUE);
        OptionalLong candidatesId = query.whole("candidates", 0, Long.MAX_VALUE);
        if (seq.isPresent()) {
            return views.hold(seq.getAsLong())
                    .map(held -> Response.json(held.json(window, candidatesId)))
                    .orElse(Response.text(410, "The station no longer holds this spectrum. Go on, and pause again."));
        }
        View shown = view;
        if (shown == null) {
            return nothing();
        }
        views.shown(shown);
        // The last of a burst has no row yet.
        waterfall.add(shown.list(), shown.spectrum());
        return Response.json(shown.json(window, candidatesId));
    }

    /** A frame follows a stack at once, so the latest stack is kept apart. */
    private Response stack(Query query) {
        long after = query.whole("after", -1, Long.MAX_VALUE).orElse(-1);
        return Optional.ofNullable(stack)
                .filter(last -> last.list().seq() > after)
                .map(last -> new Response(200, Response.JSON, last.json()))
                .orElse(nothing());
    }

    /** Takes a spectrum on the analysis thread, to be shown once its list has been stored. */
    public void offer(long seq, Spectrum spectrum) {
        offers.offer(seq, spectrum);
    }

    @Override
    public void list(LineList list, byte[] json) {
        history.add(list);
        Optional<Offers.Offer> offer = offers.take(list.seq());
        offer.filter(Offers.Offer::due)
                .ifPresentOrElse(due -> waterfall.add(list, due.spectrum()), () -> waterfall.passOver(list));
        offer.ifPresent(taken -> view = new View(list, json, taken.spectrum()));
        if (list.mode().equals(LineList.STACK_MODE)) {
            stack = new Latest(list, json, 0);
        }
        // Last, so that a page that has seen this list finds its spectrum too.
        latest = new Latest(list, json, latest().map(Latest::count).orElse(0L) + 1);
    }

    @Override
    public void heartbeat(Status status) {
        // Each request asks for the status itself.
    }

    @Override
    public void close() {
        front.close();
    }
}
