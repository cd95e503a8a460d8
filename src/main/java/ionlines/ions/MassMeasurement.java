package ionlines.ions;

import ionlines.model.Flag;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Gathers the ions of many lists of one ring setting, and measures their masses from all of them together. */
public final class MassMeasurement {
    /** Each line is kept, in some 80 bytes. */
    public static final int MAX_LINES = 2_000_000;
    /** The work grows with the cube of this. */
    public static final int MAX_IONS = 1500;
    /** A change of the magnets tilts the curve by 2β² times the shift that it gives, which is less than this factor. */
    private static final double TILT_PER_SHIFT = 2;

    private final Identifier identifier;
    private final Map<Ion, List<Sighting>> sightings = new LinkedHashMap<>();
    private final List<Double> revolutionsHz = new ArrayList<>();
    private int lines;
    private long passedOver;

    public MassMeasurement(Identifier identifier) {
        this.identifier = identifier;
    }

    /** Names the list's lines anew, and keeps them. Returns false if that passes a limit. */
    public boolean add(LineList list) {
        // An oscillator that is off adds to every frequency, which no drift of the ring does.
        Optional<Names> found =
                list.flags().contains(Flag.UNLOCKED) ? Optional.empty() : identifier.names(list.lines());
        if (found.isEmpty()) {
            passedOver++;
            return true;
        }
        Names names = found.get();
        for (Match match : names.likeliest().toList()) {
            sightings
                    .computeIfAbsent(match.ion(), ion -> new ArrayList<>())
                    .add(Sighting.of(revolutionsHz.size(), match, names));
            lines++;
        }
        revolutionsHz.add(names.lines().revolutionHz());
        return lines <= MAX_LINES && sightings.size() <= MAX_IONS;
    }

    public int lists() {
        return revolutionsHz.size();
    }

    /** Returns how many lists had no reference line, or were flagged {@code unlocked}. */
    public long passedOver() {
        return passedOver;
    }

    /** Returns the ions that were asked for, but have no line. */
    public List<Ion> missing() {
        return identifier.candidates().stream()
                .filter(ion -> ion.unknown() && !sightings.containsKey(ion))
                .toList();
    }

    /** Needs at least one list that was not passed over. */
    public MassResult result() {
        double meanHz = revolutionsHz.stream().mapToDouble(hz -> hz).average().orElseThrow();
        double drift = Math.sqrt(revolutionsHz.stream()
                .mapToDouble(hz -> Math.pow(hz / meanHz - 1, 2))
                .average()
                .orElseThrow());
        List<SeenIon> ions = sightings.entrySet().stream()
                .map(ion -> SeenIon.of(
                        Place.of(ion.getKey(), identifier.reference(), identifier.law(), meanHz), ion.getValue()))
                .sorted(Comparator.comparingDouble(seen -> seen.place().x()))
                .toList();
        return new MassFit(identifier, meanHz, ions, new JointFit(ions, TILT_PER_SHIFT * drift)).result();
    }
}
