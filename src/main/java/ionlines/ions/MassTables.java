package ionlines.ions;

import ionlines.model.InputException;
import ionlines.text.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Ion masses from the published tables: AME2020, NUBASE2020 for isomers, and electron binding energies. */
public final class MassTables {
    private static final int MAX_BYTES = 8 << 20;
    /** CODATA 2018, which AME2020 uses. */
    private static final double ELECTRON_U = 5.48579909065e-4;
    /** Half-lives in these units are shorter than a frame. */
    private static final Set<String> FLEETING = Set.of("", "us", "ns", "ps", "fs", "as", "zs", "ys");

    private static final Pattern AME_ROW =
            Pattern.compile(".[ \\d-]{3}[ \\d]{4}\\d[ \\d]{4}\\d[ \\d]{4}\\d [ A-Za-z]{3}.*");
    private static final Pattern NUBASE_ROW = Pattern.compile("\\d{3} \\d{4} .*");
    private static final Pattern BINDING_ROW =
            Pattern.compile("\"?([A-Za-z]{1,2})\"? *[,;\\t] *\"?(\\d{1,3})\"? *[,;\\t](.*)");

    private record Kev(double value, double sigma) {}

    private record Charged(int z, int charge) {}

    private final Map<Nuclide, Kev> excesses = new LinkedHashMap<>();
    private final Map<Nuclide, Kev> excitations = new HashMap<>();
    private final Map<Nuclide, List<Nuclide>> lastingIsomers = new HashMap<>();
    private final Map<Charged, Double> bindingsEv = new HashMap<>();

    public MassTables(Optional<Path> masses, Optional<Path> isomers, Optional<Path> binding) {
        masses.ifPresent(file -> read(file, "AME2020's mass table", AME_ROW, this::takeAtom));
        isomers.ifPresent(file -> read(file, "NUBASE2020", NUBASE_ROW, this::takeIsomer));
        binding.ifPresent(file -> read(file, "a table of element, charge and eV", BINDING_ROW, this::takeBinding));
    }

    private static void read(Path file, String kind, Pattern row, Consumer<Matcher> taker) {
        List<String> lines =
                TextFiles.read(file, MAX_BYTES, "a mass table").lines().toList();
        boolean any = false;
        for (int i = 0; i < lines.size(); i++) {
            Matcher match = row.matcher(lines.get(i));
            if (match.matches()) {
                any = true;
                try {
                    taker.accept(match);
                } catch (NumberFormatException e) {
                    throw new InputException(
                            file + ":" + (i + 1) + ": not a row of " + kind + "; use the file as published", e);
                }
            }
        }
        if (!any) {
            throw new InputException(file + ": holds no row of " + kind + "; check that this is the right file");
        }
    }

    private static String columns(Matcher row, int from, int to) {
        String text = row.group();
        return text.substring(Math.min(from, text.length()), Math.min(to, text.length()))
                .strip();
    }

    /** In an estimate, # stands for the decimal point. */
    private static double number(Matcher row, int from, int to) {
        String text = columns(row, from, to);
        return Double.parseDouble(text.replace("#", text.contains(".") ? "" : "."));
    }

    private void takeAtom(Matcher row) {
        int z = (int) number(row, 9, 14);
        int a = (int) number(row, 14, 19);
        double massU = number(row, 106, 109) + 1e-6 * number(row, 110, 123);
        // The mass excess says the same, unless the columns are those of another edition or the row is cut.
        if (Math.abs(a + number(row, 28, 42) / Ion.KEV_PER_U - massU) > 2e-6) {
            throw new NumberFormatException();
        }
        if (z >= 1 && z <= Elements.count()) {
            excesses.put(new Nuclide(z, a, ""), new Kev(number(row, 28, 42), number(row, 42, 54)));
        }
    }

    private void takeIsomer(Matcher row) {
        String state = columns(row, 16, 17);
        if (state.matches("[mnpqrx]") && columns(row, 42, 54).matches("[\\d.#-]+")) {
            Nuclide isomer = new Nuclide((int) number(row, 4, 7), (int) number(row, 0, 3), state);
            double sigmaKev = columns(row, 54, 65).matches("[\\d.#]+") ? number(row, 54, 65) : 0;
            excitations.put(isomer, new Kev(number(row, 42, 54), sigmaKev));
            if (!FLEETING.contains(columns(row, 78, 80)) || columns(row, 69, 78).equals("stbl")) {
                lastingIsomers
                        .computeIfAbsent(isomer.ground(), key -> new ArrayList<>())
                        .add(isomer);
            }
        }
    }

    private void takeBinding(Matcher row) {
        double ev = Double.parseDouble(
                row.group(3).replace("\"", "").replaceFirst("[,;\\s]++$", "").replace(',', '.'));
        if (!(ev >= 0 && ev < 1e7)) {
            throw new NumberFormatException();
        }
        bindingsEv.put(new Charged(Elements.number(row.group(1)), Integer.parseInt(row.group(2))), ev);
    }

    Set<Nuclide> groundStates() {
        if (excesses.isEmpty()) {
            throw new IllegalArgumentException("needs a mass table; set ions.masses, or write NAME=MASS");
        }
        return excesses.keySet();
    }

    /** Returns a ground state and its isomers that live a millisecond or more. */
    List<Nuclide> withIsomers(Nuclide ground) {
        return Stream.concat(Stream.of(ground), lastingIsomers.getOrDefault(ground, List.of()).stream())
                .toList();
    }

    /** Throws IllegalArgumentException with the end of a sentence that starts with the ion. */
    Ion ion(Nuclide nuclide, int charge) {
        if (!groundStates().contains(nuclide.ground())) {
            throw new IllegalArgumentException("is not in ions.masses; check the name, or write NAME=MASS");
        }
        if (!nuclide.state().isEmpty() && !excitations.containsKey(nuclide)) {
            throw new IllegalArgumentException("is not a known isomer; set ions.isomers, or write NAME=MASS");
        }
        Kev ground = Objects.requireNonNull(excesses.get(nuclide.ground()));
        Kev excitation = excitations.getOrDefault(nuclide, new Kev(0, 0));
        double excessKev = ground.value() + excitation.value();
        double massU = nuclide.a() + (excessKev - strippedKev(nuclide, charge)) / Ion.KEV_PER_U;
        return new Ion(nuclide, charge, massU, excessKev, Math.hypot(ground.sigma(), excitation.sigma()), false);
    }

    /** Returns an ion whose own mass is given. */
    Ion ion(Nuclide nuclide, int charge, double massU) {
        double excessKev = (massU - nuclide.a()) * Ion.KEV_PER_U + strippedKev(nuclide, charge);
        return new Ion(nuclide, charge, massU, excessKev, 0, false);
    }

    /** Returns by how much an ion is lighter than its atom. */
    private double strippedKev(Nuclide nuclide, int charge) {
        return charge * ELECTRON_U * Ion.KEV_PER_U - (bindingEv(nuclide.z(), 0) - bindingEv(nuclide.z(), charge)) / 1e3;
    }

    private double bindingEv(int z, int charge) {
        Double tabled = bindingsEv.get(new Charged(z, charge));
        if (tabled != null || charge == z) {
            return tabled == null ? 0 : tabled;
        }
        // The neutral atom after Lunney et al., Rev. Mod. Phys. 75, 1021 (2003); an ion as unscreened shells.
        double atomEv = 14.4381 * Math.pow(z, 2.39) + 1.55468e-6 * Math.pow(z, 5.35);
        double shellsEv = IntStream.range(0, z - charge)
                .mapToDouble(electron -> 13.6057 * z * z / (electron < 2 ? 1 : electron < 10 ? 4 : 9))
                .sum();
        return charge == 0 ? atomEv : Math.min(bindingEv(z, 0), shellsEv);
    }
}
