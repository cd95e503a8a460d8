package ionlines.masses;

import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;

/** The ions of a beam time with their mean frequencies and their widths, from which masses and optics follow. */
public final class Survey {
    /** The work grows with the cube of this. */
    static final int MAX_IONS = 1500;

    /**
     * What became of the lists.
     *
     * @param passedOver those that were unlocked or mistuned, or whose lines could not be placed
     * @param repeated those whose samples are in others that were used
     * @param ionByIon whether the lines were taken as single ions
     */
    public record Lists(long used, long passedOver, long repeated, boolean ionByIon) {}

    private final Identifier identifier;
    private final Origin origin;
    private final List<MeasuredIon> ions;
    private final JointFit joint;
    private final List<WidthLaw.Sample> widths;
    private final Lists lists;

    /** Takes the ions by rising mass to charge, in the order of the fit. */
    Survey(
            Identifier identifier,
            Origin origin,
            List<MeasuredIon> ions,
            JointFit joint,
            List<WidthLaw.Sample> widths,
            Lists lists) {
        this.identifier = identifier;
        this.origin = origin;
        this.ions = ions;
        this.joint = joint;
        this.widths = widths;
        this.lists = lists;
    }

    public Lists lists() {
        return lists;
    }

    /** Returns the ions that were asked for, but have no line. */
    public List<Ion> missing() {
        Set<Ion> seen = ions.stream().map(MeasuredIon::ion).collect(Collectors.toSet());
        return identifier.candidates().stream()
                .filter(ion -> ion.unknown() && !seen.contains(ion))
                .toList();
    }

    public MassResult masses() {
        return massFit().result();
    }

    private MassFit massFit() {
        return new MassFit(origin, ions, joint.solve());
    }

    /** Returns nothing if the widths do not show the ring's setting. */
    public Optional<Optics> optics(OptionalDouble circumferenceM) {
        return Optics.of(origin, massFit().calibration(), widths, circumferenceM);
    }
}
