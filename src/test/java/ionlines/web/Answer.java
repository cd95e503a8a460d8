package ionlines.web;

import ionlines.text.JsonTree;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** A JSON object that a route has given. */
record Answer(Map<?, ?> fields) {
    static Answer of(String json) {
        try {
            return new Answer(JsonTree.object(json));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    String text(String name) {
        return fields.get(name).toString();
    }

    double number(String name) {
        return value(fields.get(name));
    }

    List<Double> numbers(String name) {
        return ((List<?>) fields.get(name)).stream().map(Answer::value).toList();
    }

    List<Answer> objects(String name) {
        return ((List<?>) fields.get(name))
                .stream().map(item -> new Answer((Map<?, ?>) item)).toList();
    }

    private static double value(Object digits) {
        return Double.parseDouble(((JsonTree.Digits) digits).text());
    }
}
