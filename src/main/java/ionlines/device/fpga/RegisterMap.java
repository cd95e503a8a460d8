package ionlines.device.fpga;

import ionlines.model.InputException;
import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The fields of a board, from a file in the form of hdl-interface/registers.map. */
public final class RegisterMap {
    private static final int MAX_BYTES = 1 << 20;
    private static final String BUILT_IN = "registers.map";
    private static final Pattern ROW = Pattern.compile(
            "([\\w.-]+)\\s+(\\w+)\\s+(\\d\\d?):(\\d\\d?)\\s+(const|ro|rw|act)\\s+(\\w+|-)(?:\\s.*)?",
            Pattern.CASE_INSENSITIVE);

    private final String origin;
    private final Map<String, Field> fields = new LinkedHashMap<>();

    private RegisterMap(String origin, String text) {
        this.origin = origin;
        List<String> problems = new ArrayList<>();
        List<String> lines = text.lines().map(String::strip).toList();
        for (int i = 0; i < lines.size() && problems.size() < 20; i++) {
            try {
                if (!lines.get(i).isEmpty() && !lines.get(i).startsWith("#")) {
                    add(lines.get(i));
                }
            } catch (IllegalArgumentException e) {
                problems.add(origin + ":" + (i + 1) + ": " + e.getMessage());
            }
        }
        if (!problems.isEmpty()) {
            throw new InputException(String.join("\n", problems));
        }
    }

    /** Returns the map of the core that comes with the program. */
    public static RegisterMap builtIn() {
        try (InputStream in = Objects.requireNonNull(RegisterMap.class.getResourceAsStream(BUILT_IN))) {
            return new RegisterMap("the built-in register map", new String(in.readAllBytes(), StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static RegisterMap read(Path file) {
        return new RegisterMap(file.toString(), TextFiles.read(file, MAX_BYTES, "a register map"));
    }

    /** Reads a decimal or 0x number. A leading zero does not make it octal. */
    public static long number(String text) {
        if (!text.matches("\\d{1,12}|0[xX]\\p{XDigit}{1,12}")) {
            throw new IllegalArgumentException(Words.quoted(text) + " is neither a decimal nor a 0x number");
        }
        return text.matches("\\d+") ? Long.parseLong(text) : Long.parseLong(text.substring(2), 16);
    }

    private void add(String line) {
        Matcher row = ROW.matcher(line);
        if (!row.matches()) {
            throw new IllegalArgumentException(
                    "write: field, address, high:low bit, const|ro|rw|act, value or -, meaning");
        }
        long address = number(row.group(2));
        int high = Integer.parseInt(row.group(3));
        int low = Integer.parseInt(row.group(4));
        if (address > 255 || high > 31 || low > high) {
            throw new IllegalArgumentException("addresses run to 255, and bits from 31 down to 0");
        }
        Field field = new Field(
                row.group(1).toLowerCase(Locale.ROOT),
                (int) address,
                low,
                high - low + 1,
                Field.Access.valueOf(row.group(5).toUpperCase(Locale.ROOT)),
                row.group(6).equals("-") ? 0 : number(row.group(6)));
        if (field.value() > field.max()) {
            throw new IllegalArgumentException("the value does not fit into " + field.bits() + " bits");
        }
        for (Field other : fields.values()) {
            boolean overlaps = other.address() == address && other.extract(field.insert(0, field.max())) != 0;
            if (overlaps || other.name().equals(field.name())) {
                throw new IllegalArgumentException("has the name or the bits of " + other.name() + "; change one");
            }
        }
        fields.put(field.name(), field);
    }

    public List<Field> fields() {
        return List.copyOf(fields.values());
    }

    public boolean has(String name) {
        return fields.containsKey(name);
    }

    /** Throws IllegalArgumentException, with a whole sentence, if there is no such field. */
    public Field field(String name) {
        Field field = fields.get(name.toLowerCase(Locale.ROOT));
        if (field == null) {
            throw new IllegalArgumentException(
                    origin + " has no field " + Words.quoted(name) + "; it has " + String.join(", ", fields.keySet()));
        }
        return field;
    }
}
