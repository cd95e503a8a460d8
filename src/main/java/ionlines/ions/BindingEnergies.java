package ionlines.ions;

import ionlines.model.InputException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The energy that it takes to strip an atom, from total binding energies, from single ionisation steps or from a formula. */
final class BindingEnergies {
    private static final Logger LOG = LoggerFactory.getLogger(BindingEnergies.class);

    private static final double RYDBERG_EV = 13.6057;
    private static final double ELECTRON_EV = 510_999;
    private static final double FINE_STRUCTURE = 1 / 137.036;
    /** No step takes more than the last electron does, and two electrons together take 1.45 times that or more. */
    private static final double MOST_STEP = 1.2;
    /** No ground state has an electron further out. */
    private static final int LAST_SHELL = 7;

    private record Charged(int z, int charge) {}

    private final Optional<Path> file;
    private final Map<Charged, Double> tabledEv = new HashMap<>();
    /** Whether the table holds the steps from each charge to the next, and not the totals. */
    private final boolean steps;

    private boolean warned;

    /** The sizes of a table's energies tell its kind, for its heading may be missing, or name NIST's form and not the column. */
    BindingEnergies(Optional<Path> file) {
        this.file = file;
        Optional<Boolean> kind = Optional.empty();
        for (BindingTable.Entry entry : file.map(BindingTable::read).orElse(List.of())) {
            String place = file.orElseThrow() + ":" + entry.line();
            double lastEv = lastElectronEv(entry.z());
            double leastEv = RYDBERG_EV * Math.pow((entry.charge() + 1.0) / LAST_SHELL, 2);
            if (!(entry.ev() > leastEv && entry.ev() < MOST_STEP * lastEv * (entry.z() - entry.charge()))) {
                throw new InputException(place + ": no such ion has that binding energy; give the energies in eV");
            }
            // For one electron the two kinds are the same.
            if (entry.charge() < entry.z() - 1) {
                boolean step = entry.ev() < MOST_STEP * lastEv;
                if (kind.orElse(step) != step) {
                    throw new InputException(place + ": the table mixes total binding energies and single ionisation"
                            + " steps; keep one kind");
                }
                kind = Optional.of(step);
            }
            tabledEv.put(new Charged(entry.z(), entry.charge()), entry.ev());
        }
        steps = kind.orElse(false);
    }

    /** Dirac's energy of the 1s level. */
    private static double lastElectronEv(int z) {
        return ELECTRON_EV * (1 - Math.sqrt(1 - Math.pow(FINE_STRUCTURE * z, 2)));
    }

    /** Throws IllegalArgumentException with the end of a sentence that starts with the ion. */
    double strippingEv(int z, int charge) {
        if (!steps) {
            return totalEv(z, 0) - totalEv(z, charge);
        }
        double removedEv = stepsEv(z, 0, charge);
        if (!Double.isNaN(removedEv)) {
            return removedEv;
        }
        double leftEv = stepsEv(z, charge, z);
        if (Double.isNaN(leftEv)) {
            throw new IllegalArgumentException("needs ionisation steps of " + Elements.symbol(z) + " from the charge "
                    + charge + " up, and " + file.orElseThrow() + " lacks some; give ions.binding a full table");
        }
        return formulaEv(z, 0) - leftEv;
    }

    /** Returns not a number if a step is missing. */
    private double stepsEv(int z, int fromCharge, int toCharge) {
        return IntStream.range(fromCharge, toCharge)
                .mapToDouble(charge -> tabledEv.getOrDefault(new Charged(z, charge), Double.NaN))
                .sum();
    }

    private double totalEv(int z, int charge) {
        Double tabled = tabledEv.get(new Charged(z, charge));
        if (tabled != null || charge == z) {
            return tabled == null ? 0 : tabled;
        }
        return formulaEv(z, charge);
    }

    /** The neutral atom after Lunney et al., Rev. Mod. Phys. 75, 1021 (2003); an ion as unscreened shells. */
    private double formulaEv(int z, int charge) {
        if (file.isPresent() && !warned) {
            warned = true;
            LOG.warn(
                    "{} does not give the total binding energy of {} with the charge {}; a formula stands in for what it lacks.",
                    file.get(),
                    Elements.symbol(z),
                    charge);
        }
        if (charge == 0) {
            return 14.4381 * Math.pow(z, 2.39) + 1.55468e-6 * Math.pow(z, 5.35);
        }
        double shellsEv = IntStream.range(0, z - charge)
                .mapToDouble(electron -> RYDBERG_EV * z * z / (electron < 2 ? 1 : electron < 10 ? 4 : 9))
                .sum();
        return Math.min(totalEv(z, 0), shellsEv);
    }
}
