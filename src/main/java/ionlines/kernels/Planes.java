package ionlines.kernels;

/** Complex values from a place on in two arrays. It is pointed anew rather than made anew, to leave no garbage. */
public final class Planes {
    public float[] re = {};
    public float[] im = {};
    public int at;

    public Planes of(float[] re, float[] im, int at) {
        this.re = re;
        this.im = im;
        this.at = at;
        return this;
    }
}
