package ionlines.web;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import ionlines.upstream.Endpoint;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** A read-only HTTP server, with limits on its connections, its threads and the time that a client may take. */
final class HttpFront implements AutoCloseable {
    private static final int MAX_CONNECTIONS = 64;
    private static final int PATIENCE_S = 10;
    private static final long MIN_REST_NS = 2_000_000;
    private static final long MAX_REST_NS = 200_000_000;
    private static final String POLICY =
            "default-src 'self'; frame-ancestors 'self'; base-uri 'none'; form-action 'none'";

    private final Map<String, Function<Query, Response>> routes;
    private final HttpServer server;

    /** A slow client holds a thread, but not the one permit to work: however many ask, they get one core at most. */
    private final Semaphore working = new Semaphore(1, true);

    private final ThreadPoolExecutor threads =
            new ThreadPoolExecutor(0, MAX_CONNECTIONS, PATIENCE_S, TimeUnit.SECONDS, new SynchronousQueue<>(), job -> {
                Thread thread = new Thread(job, "web");
                thread.setDaemon(true);
                return thread;
            });

    HttpFront(Endpoint endpoint, Map<String, Function<Query, Response>> routes) {
        this.routes = routes;
        // The JDK's server takes its limits only from these.
        Map.of(
                        "jdk.httpserver.maxConnections", MAX_CONNECTIONS,
                        "sun.net.httpserver.maxReqTime", PATIENCE_S,
                        "sun.net.httpserver.maxRspTime", PATIENCE_S,
                        "sun.net.httpserver.idleInterval", PATIENCE_S,
                        "sun.net.httpserver.maxReqHeaderSize", 16_384,
                        "sun.net.httpserver.nodelay", true)
                .forEach((name, value) -> System.getProperties().putIfAbsent(name, value.toString()));
        try {
            server = HttpServer.create(endpoint.address(), MAX_CONNECTIONS);
        } catch (IOException e) {
            throw endpoint.refused("web.bind", e);
        }
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            Response response = respond(exchange);
            Headers headers = exchange.getResponseHeaders();
            headers.set("Content-Type", response.type());
            headers.set("Content-Security-Policy", POLICY);
            headers.set("X-Content-Type-Options", "nosniff");
            headers.set("Cache-Control", "no-store");
            headers.set("Allow", "GET, HEAD");
            boolean empty =
                    response.body().length == 0 || exchange.getRequestMethod().equals("HEAD");
            exchange.sendResponseHeaders(response.status(), empty ? -1 : response.body().length);
            if (!empty) {
                exchange.getResponseBody().write(response.body());
            }
        }
    }

    private Response respond(HttpExchange exchange) {
        Function<Query, Response> route = routes.get(exchange.getRequestURI().getPath());
        if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
            return Response.text(405, "This server is read-only.");
        }
        if (route == null) {
            return Response.text(404, "There is no such page. Try /, /health, /api/lines or /metrics.");
        }
        working.acquireUninterruptibly();
        try {
            long startNs = System.nanoTime();
            Response response = route.apply(
                    new Query(Objects.toString(exchange.getRequestURI().getQuery(), "")));
            // Resting keeps the server to a fifth of a core, and to a few hundred answers a second.
            LockSupport.parkNanos(Math.min(MAX_REST_NS, Math.max(MIN_REST_NS, 4 * (System.nanoTime() - startNs))));
            return response;
        } catch (IllegalArgumentException e) {
            return Response.text(400, String.valueOf(e.getMessage()));
        } finally {
            working.release();
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
