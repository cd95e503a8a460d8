package ionlines.web;

import java.nio.charset.StandardCharsets;

/** What a route answers. */
record Response(int status, String type, byte[] body) {
    static final String JSON = "application/json";

    static Response json(String text) {
        return new Response(200, JSON, text.getBytes(StandardCharsets.UTF_8));
    }

    static Response text(int status, String text) {
        return new Response(status, "text/plain; charset=utf-8", (text + "\n").getBytes(StandardCharsets.UTF_8));
    }
}
