package ionlines.upstream;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;

/** The names under which a station publishes. */
record Topics(String lines, String status) {
    /** Escapes the station's name as in a URL, so that it cannot add a level or act as a wildcard. */
    static Topics of(String root, String station) {
        String base =
                root + "/" + URLEncoder.encode(station, StandardCharsets.UTF_8).replace("+", "%20");
        return new Topics(base + "/lines", base + "/status");
    }
}
