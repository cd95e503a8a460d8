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
import java.util.stream.Stream;

/** Ion masses from the published tables: AME, NUBASE for isomers, and electron binding energies. */
public final class MassTables {
    private static final int MAX_BYTES = 8 << 20;
    /** CODATA 2018, which AME2020 uses. */
    private static final double ELECTRON_U = 5.48579909065e-4;
    /** Half-lives in these units are shorter than a frame. */
    private static final Set<String> FLEETING = Set.of("", "us", "ns", "ps", "fs", "as", "zs", "ys");

    private static final Pattern AME_ROW =
            Pattern.compile(".[ \\d-]{3}[ \\d]{4}\\d[ \\d]{4}\\d[ \\d]{4}\\d [ A-Za-z]{3}.*");
    private static final Pattern NUBASE_ROW = Pattern.compile("\\d{3} \\d{4}[ W].*");

    /** Where an edition's mass excess starts, its error starts and ends, and its whole u start. */
    private record AmeColumns(int excess, int sigma, int end, int mass, int massEnd) {}

    /** Where an edition's excitation energy starts, its error starts and ends, and its half-life starts. */
    private record NubaseColumns(int energy, int sigma, int end, int halfLife) {
        String unit(Matcher row) {
            return columns(row, halfLife, halfLife + 9).equals("stbl")
                    ? "stbl"
                    : columns(row, halfLife + 9, halfLife + 11);
        }
    }

    /** 2020 widened the columns. The editions of 2016 and 2012 share theirs. */
    private static final List<AmeColumns> AME_EDITIONS =
            List.of(new AmeColumns(28, 42, 54, 106, 123), new AmeColumns(28, 41, 52, 96, 112));

    private static final List<NubaseColumns> NUBASE_EDITIONS =
            List.of(new NubaseColumns(42, 54, 65, 69), new NubaseColumns(38, 48, 56, 60));

    private record Kev(double value, double sigma) {}

    private final Map<Nuclide, Kev> excesses = new LinkedHashMap<>();
    private final Map<Nuclide, Kev> excitations = new HashMap<>();
    private final Map<Nuclide, List<Nuclide>> lastingIsomers = new HashMap<>();
    private final BindingEnergies bindings;
    private Optional<NubaseColumns> nubase = Optional.empty();

    public MassTables(Optional<Path> masses, Optional<Path> isomers, Optional<Path> binding) {
        masses.ifPresent(file -> read(file, "the mass table of AME2020, 2016 or 2012", AME_ROW, this::takeAtom));
        isomers.ifPresent(file -> read(file, "NUBASE2020, 2016 or 2012", NUBASE_ROW, this::takeIsomer));
        bindings = new BindingEnergies(binding);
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
        Kev excess = AME_EDITIONS.stream()
                .flatMap(edition -> excess(row, a, edition).stream())
                .findFirst()
                .orElseThrow(NumberFormatException::new);
        if (z >= 1 && z <= Elements.count()) {
            excesses.put(new Nuclide(z, a, ""), excess);
        }
    }

    /** The mass in u says the same as the excess, unless the columns are another edition's or the row is cut. */
    private static Optional<Kev> excess(Matcher row, int a, AmeColumns at) {
        try {
            Kev excess = new Kev(number(row, at.excess(), at.sigma()), number(row, at.sigma(), at.end()));
            double massU = number(row, at.mass(), at.mass() + 3) + 1e-6 * number(row, at.mass() + 4, at.massEnd());
            // The two are rounded apart: to the keV in an estimate, and to their errors in the rounded tables.
            boolean agree = Math.abs((massU - a) * Ion.KEV_PER_U - excess.value()) <= 2 + excess.sigma();
            return agree ? Optional.of(excess) : Optional.empty();
        } catch (NumberFormatException otherEdition) {
            return Optional.empty();
        }
    }

    private void takeIsomer(Matcher row) {
        // The old editions have no heading, so the first half-life tells them by its place.
        nubase = nubase.or(() -> NUBASE_EDITIONS.stream()
                .filter(edition -> edition.unit(row).matches("stbl|[yzafpnum]?s|[mhd]|[kMGTPEZY]?y"))
                .findFirst());
        int z = (int) number(row, 4, 7);
        // The old editions put the state's letter right behind the symbol, and 2020 in a column of its own.
        String name = columns(row, 11, 17).replaceAll("[\\d ]", "");
        if (z < 1
                || z > Elements.count()
                || columns(row, 7, 8).equals("0")
                || !name.matches(".+[mnpqrx]")
                || name.equals(Elements.symbol(z))) {
            return;
        }
        NubaseColumns at = nubase.orElseThrow(NumberFormatException::new);
        // In the old editions one column holds the energy's fourth decimal, or the error's fourth digit.
        int sigma = at.sigma() - (columns(row, at.sigma() - 2, at.sigma() - 1).isEmpty() ? 1 : 0);
        if (columns(row, at.energy(), sigma).matches("[\\d.#-]+")) {
            Nuclide isomer = new Nuclide(z, (int) number(row, 0, 3), name.substring(name.length() - 1));
            double sigmaKev = columns(row, sigma, at.end()).matches("[\\d.#]+") ? number(row, sigma, at.end()) : 0;
            excitations.put(isomer, new Kev(number(row, at.energy(), sigma), sigmaKev));
            if (!FLEETING.contains(at.unit(row))) {
                lastingIsomers
                        .computeIfAbsent(isomer.ground(), key -> new ArrayList<>())
                        .add(isomer);
            }
        }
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
        return charge * ELECTRON_U * Ion.KEV_PER_U - bindings.strippingEv(nuclide.z(), charge) / 1e3;
    }
}
