package ionlines.dsp;

/** What {@link Kernels#mix} multiplies by: a table of unit vectors from {@code at} on, and a rotor for them all. */
final class Phasors {
    final float[] cos;
    final float[] sin;
    int at;
    float rotorRe = 1;
    float rotorIm;

    Phasors(int length) {
        cos = new float[length];
        sin = new float[length];
    }
}
