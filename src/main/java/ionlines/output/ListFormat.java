package ionlines.output;

import ionlines.model.LineList;

/** The ways to print line lists. */
public enum ListFormat {
    TABLE,
    JSONL,
    CSV,
    NONE;

    /** Returns what comes before the first list. */
    public String header() {
        return this == CSV ? CsvLines.HEADER : "";
    }

    /** Returns one list as whole lines of text. */
    public String text(LineList list) {
        return switch (this) {
            case TABLE -> TableLines.text(list);
            case JSONL -> JsonLines.text(list) + "\n";
            case CSV -> CsvLines.text(list);
            case NONE -> "";
        };
    }
}
