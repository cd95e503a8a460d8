package ionlines.web;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** The numbers in a request's query. A fault is an IllegalArgumentException that the client gets to see. */
record Query(String text) {
    double number(String name, double fallback) {
        Optional<String> value = value(name);
        if (value.isPresent() && !value.get().matches("-?\\d{1,20}(\\.\\d{0,30})?([eE][-+]?\\d{1,2})?")) {
            throw new IllegalArgumentException(name + " must be a number");
        }
        return value.map(Double::parseDouble).orElse(fallback);
    }

    OptionalLong whole(String name, long least, long most) {
        return value(name).isPresent() ? OptionalLong.of(required(name, least, most)) : OptionalLong.empty();
    }

    long required(String name, long least, long most) {
        return value(name)
                .filter(digits -> digits.matches("-?\\d{1,18}"))
                .map(Long::parseLong)
                .filter(number -> number >= least && number <= most)
                .orElseThrow(() -> new IllegalArgumentException(name + " must be a whole number from " + least
                        + (most < Long.MAX_VALUE ? " to " + most : " on")));
    }

    private Optional<String> value(String name) {
        return Stream.of(text.split("&", -1))
                .filter(pair -> pair.startsWith(name + "="))
                .map(pair -> pair.substring(name.length() + 1))
                .findFirst();
    }
}
