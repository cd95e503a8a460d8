package ionlines.ions;

import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Collects the ions that lines may be: by name, by range, or from a file. Faults are IllegalArgumentExceptions. */
public final class Candidates {
    private static final int MAX_IONS = 20_000;
    private static final int MAX_BYTES = 16 << 20;
    private static final Pattern NAME =
            Pattern.compile("(\\d{1,3})([A-Za-z]{1,3}) ?(\\d{1,3})\\+(?:\\s*=\\s*(\\d+\\.?\\d*)\\s*u?)?");
    private static final Pattern LIMITS = Pattern.compile("(?i)([ZAq])=(Z?-?\\d{0,3})(?:\\.\\.(Z?-?\\d{0,3}))?");
    private static final Pattern LISE_ROW =
            Pattern.compile("\\s*(\\d{1,3})([A-Za-z]{1,2})(?:\\s++(\\d{1,3})\\+){0,99}\\s*=.*");

    private final MassTables tables;
    private final Map<String, Ion> ions = new LinkedHashMap<>();

    public Candidates(MassTables tables) {
        this.tables = tables;
    }

    public List<Ion> all() {
        return List.copyOf(ions.values());
    }

    /** Takes names, ranges and files, with commas between. Files count from {@code folder}. */
    public void add(String entries, Path folder) {
        for (String entry : entries.split("[,;]", -1)) {
            String text = entry.strip();
            if (!text.isEmpty() && !addIons(text)) {
                Path file = TextFiles.resolve(folder, text);
                if (!Files.isRegularFile(file)) {
                    throw new IllegalArgumentException(Words.quoted(text)
                            + " is not an ion such as 54Fe26+, a range such as Z=20..30 A=40..70 q=Z-1..Z, or a file");
                }
                addFile(file);
            }
        }
    }

    private boolean addIons(String text) {
        if (NAME.matcher(text).matches()) {
            named(text);
        } else if (text.matches("(?i)[ZAq] *=.*")) {
            addRange(text);
        } else {
            return false;
        }
        return true;
    }

    /** Returns the ion of this name, which becomes a candidate if it is none yet. A mass of its own always counts. */
    public Ion named(String text) {
        try {
            Matcher name = NAME.matcher(text);
            if (!name.matches()) {
                throw new IllegalArgumentException("is not an ion; write it as 54Fe26+, or 72mGe32+ for an isomer");
            }
            Nuclide nuclide = nuclide(Integer.parseInt(name.group(1)), name.group(2));
            int charge = Integer.parseInt(name.group(3));
            if (charge < 1 || charge > nuclide.z()) {
                throw new IllegalArgumentException("has an impossible charge; give 1 to " + nuclide.z());
            }
            if (name.group(4) != null) {
                double massU = Double.parseDouble(name.group(4));
                if (Math.abs(massU - nuclide.a()) > 0.5) {
                    throw new IllegalArgumentException("is far from its mass number; give the ion's mass in u");
                }
                ions.put(nuclide.name(charge), tables.ion(nuclide, charge, massU));
            }
            return put(nuclide, charge);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(Words.quoted(text) + " " + e.getMessage(), e);
        }
    }

    /** 52mN is an isomer of nitrogen, and 52Mn and 52mn are manganese. */
    private static Nuclide nuclide(int a, String letters) {
        boolean isomer =
                letters.matches("[mnpqrx][A-Z].?") || (letters.matches("[mnpqrx].+") && Elements.number(letters) == 0);
        int z = Elements.number(isomer ? letters.substring(1) : letters);
        if (z == 0) {
            throw new IllegalArgumentException("names no element; check the symbol");
        }
        return new Nuclide(z, a, isomer ? letters.substring(0, 1) : "");
    }

    private Ion put(Nuclide nuclide, int charge) {
        if (ions.size() > MAX_IONS) {
            throw new IllegalArgumentException("makes more than " + MAX_IONS + " candidates; narrow the ranges");
        }
        return ions.computeIfAbsent(nuclide.name(charge), name -> tables.ion(nuclide, charge));
    }

    private void addRange(String text) {
        try {
            Map<String, List<String>> ends = new HashMap<>(Map.of("q", List.of("Z", "Z")));
            for (String part : text.replaceAll(" *(=|\\.\\.|-) *", "$1").split("\\s+", -1)) {
                Matcher limits = LIMITS.matcher(part);
                if (!limits.matches()) {
                    throw new NumberFormatException();
                }
                ends.put(
                        limits.group(1).toLowerCase(Locale.ROOT),
                        List.of(limits.group(2), Objects.requireNonNullElse(limits.group(3), limits.group(2))));
            }
            long found = 0;
            for (Nuclide ground : tables.groundStates()) {
                for (int charge = 1; charge <= ground.z(); charge++) {
                    int z = ground.z();
                    if (within(ends.get("z"), z, z)
                            && within(ends.get("a"), ground.a(), z)
                            && within(ends.get("q"), charge, z)) {
                        putWithIsomers(ground, charge);
                        found++;
                    }
                }
            }
            if (found == 0) {
                throw new IllegalArgumentException("holds no nuclide of ions.masses; check its limits");
            }
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException(
                    Words.quoted(text) + " is not a range such as Z=20..30 A=40..70 q=Z-1..Z", e);
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(Words.quoted(text) + " " + e.getMessage(), e);
        }
    }

    private void putWithIsomers(Nuclide ground, int charge) {
        tables.withIsomers(ground).forEach(state -> put(state, charge));
    }

    private static boolean within(@Nullable List<String> ends, int value, int z) {
        return ends == null || (value >= limit(ends.get(0), z) && value <= limit(ends.get(1), z));
    }

    private static int limit(String text, int z) {
        boolean fromZ = text.startsWith("Z") || text.startsWith("z");
        return !fromZ ? Integer.parseInt(text) : text.length() == 1 ? z : z + Integer.parseInt(text.substring(1));
    }

    private void addFile(Path file) {
        List<String> lines = TextFiles.read(file, MAX_BYTES, "a list of candidates")
                .lines()
                .map(String::strip)
                .toList();
        int lise = lines.indexOf("[Calculations]");
        int rows = lise >= 0 ? 0 : CandidateTable.read(file, this::addEntry);
        for (int i = lise + 1; lise >= 0 && i < lines.size() && !lines.get(i).startsWith("["); i++) {
            try {
                rows += addLiseRow(lines.get(i)) ? 1 : 0;
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(file + ":" + (i + 1) + ": " + e.getMessage(), e);
            }
        }
        if (rows == 0) {
            throw new IllegalArgumentException(
                    file + " names no ion such as 54Fe26+; in LISE++, calculate the yields before saving");
        }
    }

    private void addEntry(String text) {
        if (!addIons(text)) {
            named(text);
        }
    }

    /** A row gives the charge after each stripper; the last is the ring's. Nuclides without a mass are passed over. */
    private boolean addLiseRow(String row) {
        Matcher match = LISE_ROW.matcher(row);
        if (!match.matches()) {
            return false;
        }
        Nuclide ground = new Nuclide(Elements.number(match.group(2)), Integer.parseInt(match.group(1)), "");
        int charge = match.group(3) == null ? ground.z() : Integer.parseInt(match.group(3));
        boolean known = tables.groundStates().contains(ground) && charge >= 1 && charge <= ground.z();
        if (known) {
            putWithIsomers(ground, charge);
        }
        return known;
    }
}
