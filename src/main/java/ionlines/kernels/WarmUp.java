package ionlines.kernels;

/**
 * Calls each kernel on a few values until the JIT has compiled it. Until then, vector code is a hundred times slower,
 * and real blocks would be long calls that count for little with the JIT.
 */
public final class WarmUp {
    /** Enough for the JIT to learn the types. Compiled sooner, a kernel may keep its vectors on the heap for good. */
    private static final int FULL_ROUNDS = 200;

    /** Empty calls cost nothing, and take each kernel past the JIT's threshold. */
    private static final int ROUNDS = 7000;

    private static final int COUNT = 64;

    /** One call of some kernels, on so many values. */
    private interface Round {
        void run(int round, int count);
    }

    private final Kernels kernels = KernelChoice.BEST;
    private final float[][] planes = new float[4][4 * COUNT + Kernels.SLACK];
    private final Planes in = new Planes().of(planes[0], planes[1], 0);
    private final Planes out = new Planes().of(planes[2], planes[3], 0);
    private final Outlet inRow = new Outlet().inRow(planes[2], 0);
    private final Outlet dealt = new Outlet().dealt(planes[2], 0, planes[3], 0);
    private final Field[] fields = {field('f', 32), field('i', 32), field('i', 16), field('i', 8)};
    private final float[][] taps = {new float[2], new float[4], new float[6]};
    private final Phasors phasors = new Phasors(2 * COUNT);
    private final double[][] rows = {{}, new double[COUNT + 1], new double[COUNT], new double[Kernels.SLACK]};

    private WarmUp() {}

    /** It is meant for a thread of its own, while a program starts. What all streams need comes first. */
    public static void run() {
        WarmUp warmUp = new WarmUp();
        repeat(warmUp::transform);
        repeat(warmUp::convert);
        repeat(warmUp::multiply);
    }

    private static void repeat(Round calls) {
        for (int round = 0; round < ROUNDS; round++) {
            // Counts that vary take every branch; one that was never taken would throw the compiled code away.
            calls.run(round, round < FULL_ROUNDS || round % 64 < 2 ? COUNT - round % 2 : 0);
        }
    }

    private void transform(int round, int count) {
        int length = count == 0 ? 0 : 2 * COUNT;
        kernels.peakAndEnergy(planes[0], planes[1], 0, count, planes[2], 0);
        kernels.radix4(in, length, 16, planes[0], out);
        kernels.radix2(in, length, phasors, out);
        kernels.mix(planes[0], planes[1], 0, count, phasors, outlet(round), outlet(round));
        kernels.transpose(planes[0], 0, length / 8, planes[2], 0);
        kernels.addPower(planes[0], planes[1], 1, count, taps[0], planes[2]);
    }

    private void convert(int round, int count) {
        for (Field field : fields) {
            kernels.unpack(planes[0], count, field, planes[2], 0);
        }
        kernels.copy(planes[0], count, outlet(round));
        for (float[] filter : taps) {
            kernels.halfBand(planes[0], planes[1], filter, count, inRow, outlet(round));
        }
    }

    private void multiply(int round, int count) {
        double[] row = rows[count == 0 ? 0 : 1 + round % 2];
        kernels.products(row, row, row, row, row, row, rows[3]);
    }

    private Outlet outlet(int round) {
        return round % 5 < 2 ? inRow : dealt;
    }

    private static Field field(char kind, int bits) {
        return new Field(kind, bits, false, 0, bits / 8, 1, 0);
    }
}
