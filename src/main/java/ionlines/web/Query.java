package ionlines.web;

/** The numbers in a request's query. A fault is an IllegalArgumentException that the client gets to see. */
record Query(String text) {
    double number(String name, double fallback) {
        for (String pair : text.split("&", -1)) {
            if (pair.startsWith(name + "=")) {
                String value = pair.substring(name.length() + 1);
                if (!value.matches("-?\\d{1,20}(\\.\\d{0,30})?([eE][-+]?\\d{1,2})?")) {
                    throw new IllegalArgumentException(name + " must be a number");
                }
                return Double.parseDouble(value);
            }
        }
        return fallback;
    }
}
