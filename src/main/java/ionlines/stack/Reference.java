package ionlines.stack;

/**
 * What the first injections with lines have shown, by which all are judged and aligned.
 *
 * @param floor the noise power of each bin
 * @param levels each slice's usual noise level; zero where none is known
 * @param hidden the cells of spurs and excluded ranges, which stay where they are when the lines move
 * @param prior how their shifts were spread
 * @param id the same for references that were made of the same injections
 */
record Reference(Template template, double[] floor, double[] levels, boolean[] hidden, ShiftPrior prior, long id) {
    /** Chance moves the level of a slice by a third at most, and a noisier injection would outweigh sixteen others. */
    private static final double MAX_LEVEL_RATIO = 4;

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
                    cells[cell] = (float) (Contrast.atCell(floor, cell) * injection.times.segments[slice]);
                }
            }
        }
    }

    Template.Match match(Injection injection) {
        return template.match(Contrast.of(injection.mean(), injection.times.total(), floor, hidden), prior);
    }
}
