package ionlines.web;

import ionlines.health.Health;
import ionlines.health.Status;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import ionlines.upstream.Endpoint;
import ionlines.upstream.Sink;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sink behind the status page. It only keeps things; all formatting is done on the clients' threads. */
public final class StatusPage implements Sink {
    /** Nobody can watch more, and a spectrum may be large. */
    private static final long VIEW_NS = TimeUnit.MILLISECONDS.toNanos(200);

    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private record Latest(LineList list, byte[] json, long count) {}

    private record Offer(long seq, Spectrum spectrum) {}

    private final Health health;
    private final Waterfall waterfall = new Waterfall();
    private final History history = new History();
    private final HttpFront front;
    private volatile @Nullable Latest latest;
    private volatile @Nullable Offer offer;
    private volatile @Nullable View view;
    private long offeredNs = System.nanoTime() - VIEW_NS;

    public StatusPage(Endpoint endpoint, Health health) {
        this.health = health;
        Map<String, Function<Query, Response>> routes = new HashMap<>();
        routes.put("/", query -> resource("index.html"));
        Stream.of("page.css", "page.js", "plots.js", "tables.js", "icon.svg")
                .forEach(name -> routes.put("/" + name, query -> resource(name)));
        Stream.of("uPlot.iife.min.js", "uPlot.min.css")
                .forEach(name -> routes.put("/" + name, query -> resource(UPLOT + name)));
        routes.put("/health", query -> health());
        routes.put("/metrics", query -> metrics());
        routes.put(
                "/api/lines",
                query -> latest().map(last -> new Response(200, Response.JSON, last.json()))
                        .orElse(nothing()));
        routes.put("/page/view", this::view);
        routes.put("/page/waterfall", query -> Response.json(waterfall.json(query.number("after", -1))));
        routes.put(
                "/page/history",
                query -> Response.json(
                        history.json(query.number("track", -1), query.number("hz", 0), query.number("within", 0))));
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
        View shown = view;
        return shown == null
                ? nothing()
                : Response.json(shown.json(
                        query.number("from", -1e15), query.number("to", 1e15), query.number("columns", 1000)));
    }

    /** Takes a spectrum on the analysis thread, to be shown once its list has been stored. */
    public void offer(long seq, Spectrum spectrum) {
        if (offer == null && System.nanoTime() - offeredNs >= VIEW_NS) {
            offeredNs = System.nanoTime();
            offer = new Offer(seq, spectrum);
        }
    }

    @Override
    public void list(LineList list, byte[] json) {
        latest = new Latest(list, json, latest().map(Latest::count).orElse(0L) + 1);
        history.add(list);
        Offer waiting = offer;
        if (waiting != null && waiting.seq() <= list.seq()) {
            offer = null;
            if (waiting.seq() == list.seq()) {
                waterfall.add(list.seq(), waiting.spectrum());
                view = new View(json, waiting.spectrum());
            }
        }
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
