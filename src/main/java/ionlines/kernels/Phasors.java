package ionlines.kernels;

/** What samples are turned by: a table of unit vectors from {@code at} on, and a rotor for them all. */
public final class Phasors {
    public final float[] cos;
    public final float[] sin;
    public int at;
    public float rotorRe = 1;
    public float rotorIm;

    public Phasors(int length) {
        cos = new float[length];
        sin = new float[length];
    }
}
