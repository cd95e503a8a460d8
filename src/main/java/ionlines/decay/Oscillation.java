package ionlines.decay;

/** A shape with its complex amplitude at the start. */
record Oscillation(Shape shape, double re, double im) {
    /** Samples are made in blocks, because the rounding errors of a recurrence grow with the square of its steps. */
    private static final int BLOCK_SAMPLES = 512;

    private static final double NEGLIGIBLE = 1e-12;

    double meanSquare() {
        return (re * re + im * im) * shape.meanSquare();
    }

    Oscillation until(double end) {
        return new Oscillation(shape.until(end), re, im);
    }

    Oscillation times(double factor) {
        return new Oscillation(shape, factor * re, factor * im);
    }

    /**
     * Adds the oscillation to the beginning of a record of {@code length} samples. To a real record, whose {@code
     * toIm} is empty, it adds its mirror image too.
     */
    void addTo(double[] toRe, double[] toIm, int length) {
        int count = Math.min(toRe.length, (int) Math.round(shape.end() * length));
        double[] block = new double[2 * Math.min(count, BLOCK_SAMPLES)];
        double sides = toIm.length == 0 ? 2 : 1;
        for (int from = 0; from < count; from += BLOCK_SAMPLES) {
            double t = (double) from / length;
            if (shape.envelope(t) < NEGLIGIBLE) {
                return;
            }
            int samples = Math.min(BLOCK_SAMPLES, count - from);
            double cos = sides;
            double sin = 0;
            if (from == 0 || !shape.isPole()) {
                shape.sample(from, from + samples, length, block);
            } else {
                // All blocks of a pole are alike, but for a factor.
                cos = sides * shape.envelope(t) * Math.cos(shape.path().phaseRad(t));
                sin = sides * shape.envelope(t) * Math.sin(shape.path().phaseRad(t));
            }
            addRealPart(block, re * cos - im * sin, re * sin + im * cos, toRe, from, samples);
            if (toIm.length > 0) {
                addRealPart(block, re * sin + im * cos, im * sin - re * cos, toIm, from, samples);
            }
        }
    }

    private static void addRealPart(double[] block, double re, double im, double[] to, int from, int samples) {
        for (int n = 0; n < samples; n++) {
            to[from + n] += re * block[2 * n] - im * block[2 * n + 1];
        }
    }
}
