package ionlines.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hipparchus.complex.Complex;

/**
 * The shape of a tank circuit's noise, which trapped ions short: Re 1 / (1 + iB), with the susceptance
 * B = 2(x - centre) / width - Σ w / 2(x - ν). Places and widths are in bins.
 *
 * @param blur the variance by which it is smoothed beyond the window; above zero
 */
record Resonator(double centre, double width, Smear window, double blur, List<Ion> ions) {
    /** A mode at ν. Its width w is the full width that its dip has at the tank's centre. */
    record Ion(double place, double width) {}

    /** Those of the tank come first, and two for each ion follow. */
    static final int TANK_PARAMETERS = 3;

    static final int BLUR = 2;

    /** In bins². Hann's window has a third, and a spectrum that is interpolated fourfold has five. */
    private static final double USUAL_BLUR = 5;

    private static final double LEAST_ION_BINS = 1e-3;
    private static final double LEAST_TANK_BINS = 4;
    private static final int ROOT_STEPS = 60;

    /** Returns the same window and number of ions, with the parameters that begin at {@code values[at]}. */
    Resonator with(double[] values, int at) {
        List<Ion> moved = new ArrayList<>();
        for (int i = 0, next = at + TANK_PARAMETERS; i < ions.size(); i++, next += 2) {
            moved.add(new Ion(values[next], Math.exp(values[next + 1])));
        }
        return new Resonator(values[at], Math.exp(values[at + 1]), window, values[at + BLUR], moved);
    }

    /** Returns the parameters for a fit to so many bins, which may show only a part of the tank. */
    List<Parameter> parameters(int bins) {
        List<Parameter> parameters = new ArrayList<>();
        double widest = Math.log(30.0 * bins);
        parameters.add(Parameter.between("tank's centre", centre, -5.0 * bins, 6.0 * bins));
        parameters.add(Parameter.between("log of tank's width", Math.log(width), Math.log(LEAST_TANK_BINS), widest));
        parameters.add(Parameter.between("blur", blur, Smear.LEAST_BLUR, 20 * USUAL_BLUR)
                .withPrior(0, USUAL_BLUR));
        for (Ion ion : ions) {
            parameters.add(Parameter.between("ion's place", ion.place(), 0, bins - 1));
            parameters.add(
                    Parameter.between("log of ion's width", Math.log(ion.width()), Math.log(LEAST_ION_BINS), widest));
        }
        return parameters;
    }

    Resonator with(List<Ion> others) {
        return new Resonator(centre, width, window, blur, others);
    }

    /** Returns it behind another window, and without blur. */
    Resonator behind(Smear other) {
        return new Resonator(centre, width, other, Smear.LEAST_BLUR, ions);
    }

    double susceptance(double place) {
        double sum = 2 * (place - centre) / width;
        for (Ion ion : ions) {
            sum -= ion.width() / (2 * (place - ion.place()));
        }
        return sum;
    }

    /** Returns the shape in the bins from zero on. It is a sum of poles, one for the tank and one for each ion. */
    double[] curve(int bins) {
        double[] curve = new double[bins];
        for (Complex pole : poles()) {
            Complex slope = new Complex(2 / width);
            for (Ion ion : ions) {
                slope = slope.add(
                        pole.subtract(ion.place()).square().reciprocal().multiply(ion.width() / 2));
            }
            window.add(slope.multiplyPlusI().reciprocal(), pole, blur, curve);
        }
        return curve;
    }

    /** Solves B = i by Aberth's method, from where each pole would lie without the other ions. */
    private Complex[] poles() {
        Complex[] poles = new Complex[ions.size() + 1];
        // The tilt breaks the symmetry of an ion at the centre, whose poles part sideways if its dip is wide.
        poles[0] = new Complex(centre + (ions.isEmpty() ? 0 : width / 50), width / 2);
        for (int i = 0; i < ions.size(); i++) {
            Ion ion = ions.get(i);
            Complex bare = new Complex(2 * (ion.place() - centre) / width, -1);
            poles[i + 1] = bare.reciprocal().multiply(ion.width() / 2).add(ion.place());
        }
        boolean moved = !ions.isEmpty();
        for (int step = 0; step < ROOT_STEPS && moved; step++) {
            Complex[] before = Arrays.copyOf(poles, poles.length);
            moved = false;
            for (int i = 0; i < poles.length; i++) {
                poles[i] = poles[i].subtract(correction(poles, i));
                // The error is cubed at each step, so this one has left none.
                moved |= poles[i].subtract(before[i]).norm() > 1e-6 * Math.abs(poles[i].getImaginary());
            }
        }
        return poles;
    }

    private Complex correction(Complex[] poles, int index) {
        Complex pole = poles[index];
        Complex value = pole.subtract(centre).multiply(2 / width).subtract(Complex.I);
        Complex slope = new Complex(2 / width);
        Complex pull = Complex.ZERO;
        for (Ion ion : ions) {
            Complex inverse = pole.subtract(ion.place()).reciprocal();
            value = value.subtract(inverse.multiply(ion.width() / 2));
            slope = slope.add(inverse.square().multiply(ion.width() / 2));
            pull = pull.add(inverse);
        }
        for (int other = 0; other < poles.length; other++) {
            pull = other == index
                    ? pull
                    : pull.subtract(pole.subtract(poles[other]).reciprocal());
        }
        return value.divide(slope.add(value.multiply(pull)));
    }
}
