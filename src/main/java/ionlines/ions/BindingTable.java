package ionlines.ions;

import ionlines.model.InputException;
import ionlines.text.Row;
import ionlines.text.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads the rows of a table of electron energies: element, charge and eV, or an export of NIST's Atomic Spectra Database. */
final class BindingTable {
    private static final int MAX_BYTES = 8 << 20;
    private static final String KIND = "a table of element, charge and eV, or of NIST's ionization energies";

    private static final Pattern PLAIN_ROW =
            Pattern.compile("\"?([A-Za-z]{1,2})\"? *[,;\\t] *\"?\\+?(\\d{1,3})\"? *[,;\\t](.*)");
    private static final Pattern SEPARATOR = Pattern.compile("[,;\\t|]");
    /** Letters in brackets refer to the notes under the table. */
    private static final Pattern ENERGY_HEADING =
            Pattern.compile("(?:ionization|(?:total )?binding) energy *(?:\\([a-z]\\) *)?\\(ev\\)");
    /** Brackets mark a value from theory or interpolation, and may be followed by the error of its last digits. */
    private static final Pattern ENERGY = Pattern.compile("[\\[(]?([\\d.,eE+]+)(?:\\(\\d+\\))?[])]?");

    private static final Pattern SPECTRUM = Pattern.compile("([A-Za-z]{1,2}) ([IVXLC]{1,9})");

    /** An energy of the ion of that charge, and the line of the file that gives it. */
    record Entry(int line, int z, int charge, double ev) {}

    /** Where NIST's columns are; negative for those that were not asked for. */
    private record Columns(int number, int spectrum, int charge, int energy) {}

    private BindingTable() {}

    static List<Entry> read(Path file) {
        List<String> lines =
                TextFiles.read(file, MAX_BYTES, "a mass table").lines().toList();
        List<Entry> entries = new ArrayList<>();
        Optional<Columns> nist = Optional.empty();
        for (int i = 0; i < lines.size(); i++) {
            int line = i + 1;
            try {
                List<String> cells = cells(lines.get(i));
                nist = nist.isPresent() ? nist : columns(cells, file + ":" + line);
                (nist.isPresent() ? nistRow(line, cells, nist.get()) : plainRow(line, lines.get(i)))
                        .ifPresent(entries::add);
            } catch (NumberFormatException e) {
                throw new InputException(
                        file + ":" + line + ": not a row of " + KIND + "; use the file as published", e);
            }
        }
        // Deuterium is listed as an element, and a bare ion has no electron to bind.
        entries.removeIf(entry -> entry.z() < 1 || entry.z() > Elements.count() || entry.charge() >= entry.z());
        if (entries.isEmpty()) {
            throw new InputException(file + ": holds no row of " + KIND + "; check that this is the right file");
        }
        return entries;
    }

    /** NIST writes each cell as the formula ="...", so that a spreadsheet leaves its digits alone. */
    private static List<String> cells(String text) {
        return Row.split(text, SEPARATOR).stream()
                .map(cell -> cell.startsWith("=") ? cell.substring(1).strip() : cell)
                .toList();
    }

    private static Optional<Columns> columns(List<String> cells, String place) {
        List<String> names =
                cells.stream().map(cell -> cell.toLowerCase(Locale.ROOT)).toList();
        int number = names.indexOf("at. num");
        int spectrum = names.indexOf("sp. name");
        int charge = names.indexOf("ion charge");
        if (spectrum < 0 && (number < 0 || charge < 0)) {
            return Optional.empty();
        }
        int energy = IntStream.range(0, names.size())
                .filter(column -> ENERGY_HEADING.matcher(names.get(column)).matches())
                .findFirst()
                .orElseThrow(() -> new InputException(
                        place + ": has no column of ionization or binding energies in eV; choose eV on NIST's form"));
        return Optional.of(new Columns(number, spectrum, charge, energy));
    }

    /** Headings and notes give no entry, and neither does an energy that is not known. */
    private static Optional<Entry> nistRow(int line, List<String> cells, Columns at) {
        Matcher spectrum = SPECTRUM.matcher(cell(cells, at.spectrum()));
        boolean named = spectrum.matches();
        if (!(named || cell(cells, at.number()).matches("\\d{1,3}"))
                || cell(cells, at.energy()).isEmpty()) {
            return Optional.empty();
        }
        Matcher energy = ENERGY.matcher(cell(cells, at.energy()).replace(" ", ""));
        if (!energy.matches()) {
            throw new NumberFormatException();
        }
        return Optional.of(new Entry(
                line,
                named ? Elements.number(spectrum.group(1)) : Integer.parseInt(cell(cells, at.number())),
                named ? roman(spectrum.group(2)) - 1 : Integer.parseUnsignedInt(cell(cells, at.charge())),
                Row.number(energy.group(1))));
    }

    private static String cell(List<String> cells, int column) {
        return column >= 0 && column < cells.size() ? cells.get(column) : "";
    }

    private static int roman(String numeral) {
        int[] values = numeral.chars()
                .map(letter -> new int[] {1, 5, 10, 50, 100}["IVXLC".indexOf(letter)])
                .toArray();
        return IntStream.range(0, values.length)
                .map(i -> i + 1 < values.length && values[i] < values[i + 1] ? -values[i] : values[i])
                .sum();
    }

    private static Optional<Entry> plainRow(int line, String text) {
        Matcher row = PLAIN_ROW.matcher(text);
        if (!row.matches()) {
            return Optional.empty();
        }
        double ev = Double.parseDouble(
                row.group(3).replace("\"", "").replaceFirst("[,;\\s]++$", "").replace(',', '.'));
        return Optional.of(new Entry(line, Elements.number(row.group(1)), Integer.parseInt(row.group(2)), ev));
    }
}
