package ionlines.stack;

/**
 * What the first injections with lines have shown, by which all are judged and aligned.
 *
 * @param floor the noise power of each bin
 * @param levels each slice's usual noise level; zero where none is known
 * @param hidden the cells of spurs and excluded ranges, which stay where they are when the lines move
 * @param scatterCells the standard deviation of their shifts
 * @param id the same for references that were made of the same injections
 */
record Reference(Template template, double[] floor, double[] levels, boolean[] hidden, double scatterCells, long id) {
    /** Chance moves the level of a slice by a third at most, and a noisier injection would outweigh sixteen others. */
    private static final double MAX_LEVEL_RATIO = 4;
    /** A shift is unusual from this many times the scatter on. */
    private static final double USUAL_SIGMAS = 5;
    /** It must then lead by this much. One line that is taken for another leads by less, and two that match by half. */
    private static final double UNUSUAL_LEAD = 0.4;

    /** Tells whether some slice has another noise level, as with a spark or a receiver that was off. */
    static boolean isDisturbed(Injection injection, double[] levels) {
        for (int slice = 0; slice < injection.slices.size(); slice++) {
            if (injection.times.segments[slice] > 0
                    && levels[slice] > 0
                    && !(Math.abs(Math.log(injection.level(slice) / levels[slice])) < Math.log(MAX_LEVEL_RATIO))) {
                return true;
            }
        }
        return false;
    }

    /** Puts the floor in the place of the hidden cells. Moved with the lines, a spur would become a row of lines. */
    void cover(Injection injection) {
        for (int slice = 0; slice < injection.slices.size(); slice++) {
            float[] cells = injection.slices.get(slice);
            for (int cell = 0; cell < cells.length; cell++) {
                if (hidden[cell]) {
                    cells[cell] = (float) (Template.atCell(floor, cell) * injection.times.segments[slice]);
                }
            }
        }
    }

    boolean trusts(Template.Match match) {
        boolean usual = Math.abs(match.shiftCells()) < USUAL_SIGMAS * Math.max(1, scatterCells);
        return match.found() && (usual || match.lead() > UNUSUAL_LEAD);
    }

    Template.Match match(Injection injection) {
        return template.match(Template.contrast(injection.mean(), floor, hidden), injection.times.total());
    }
}
