package ionlines.dsp;

/**
 * Calls each kernel on a few values until the JIT has compiled it. Until then, vector code is a hundred times slower,
 * and real blocks would be long calls that count for little with the JIT.
 */
final class WarmUp {
    /** Enough for the JIT to learn the types. Compiled sooner, a kernel may keep its vectors on the heap for good. */
    private static final int FULL_ROUNDS = 200;

    /** Empty calls cost nothing, and take each kernel past the JIT's threshold. */
    private static final int ROUNDS = 7000;

    private static final int COUNT = 64;

    private WarmUp() {}

    static void run(Kernels kernels) {
        int[] words = new int[2 * COUNT];
        float[][] planes = new float[4][2 * COUNT + Kernels.SLACK];
        float[] six = new float[6];
        Phasors phasors = new Phasors(COUNT);
        float[] two = new float[2];
        for (int round = 0; round < ROUNDS; round++) {
            // Counts that vary take every branch; one that was never taken would throw the compiled code away.
            int count = round < FULL_ROUNDS || round % 64 < 2 ? COUNT - round % 2 : 0;
            kernels.unpack16(words, count, 1, planes[0], planes[1]);
            kernels.unpack32(words, count, round % 4 < 2, 1, planes[0], planes[1]);
            kernels.peakAndEnergy(planes[0], planes[1], count, planes[2], 0);
            kernels.mix(planes[0], planes[1], 0, count, phasors, planes[2], planes[3]);
            kernels.split(planes[0], 0, count / 2, planes[2], planes[3], 0);
            kernels.halfBand(planes[0], planes[1], round % 8 == 0 ? two : six, count, planes[2]);
            kernels.radix4(planes[0], planes[1], count == 0 ? 0 : 2 * COUNT, 16, planes[2], planes[2], planes[3], 0);
            kernels.radix2(planes[0], count == 0 ? 0 : COUNT);
            kernels.addPower(planes[0], planes[1], 1, count, two, planes[2]);
        }
    }
}
