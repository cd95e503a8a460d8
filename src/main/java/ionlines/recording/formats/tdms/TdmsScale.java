package ionlines.recording.formats.tdms;

import ionlines.model.SampleBlock;
import ionlines.recording.Channel;
import ionlines.recording.Component;
import ionlines.recording.HeaderFields;
import ionlines.recording.SampleFormat;
import ionlines.recording.Store;
import ionlines.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What turns a waveform's stored numbers into its unit.
 *
 * @param chain polynomials by rising power, in the order in which they are applied
 */
record TdmsScale(List<double[]> chain) {
    private static final Logger LOG = LoggerFactory.getLogger(TdmsScale.class);

    /** The properties that it reads. LabVIEW chains two or three scales, so one digit numbers them. */
    static final String PROPERTIES =
            "NI_Scaling_Status|NI_Number_Of_Scales|NI_Scale\\[\\d]_(Scale_Type|Linear_(Slope|Y_Intercept)"
                    + "|(Linear|Polynomial|AdvancedAPI)_Input_Source|Polynomial_Coefficients(_Size|\\[\\d\\d?]))";

    private static final int MAX_SCALES = 10;
    private static final int MAX_COEFFICIENTS = 100;

    /** NI's converters are calibrated by a cubic, whose size need not be stated. */
    private static final int USUAL_COEFFICIENTS = 4;

    /** The input of a scale that takes the stored numbers. It is -1 if it was written as a signed number. */
    private static final long RAW = 0xFFFFFFFFL;

    /** As in npTDMS, the first of channel, group and file that has a scale yet to be applied counts. */
    static TdmsScale of(String place, List<HeaderFields> levels) {
        return levels.stream()
                .filter(fields -> !fields.text("NI_Scaling_Status").orElse("").equals("scaled"))
                .flatMap(fields -> of(place, fields).stream())
                .findFirst()
                .orElse(new TdmsScale(List.of()));
    }

    /** The last scale gives the result, and each names the one before it. */
    private static Optional<TdmsScale> of(String place, HeaderFields fields) {
        int described = IntStream.range(0, MAX_SCALES)
                        .filter(i -> !type(fields, i).isEmpty())
                        .max()
                        .orElse(-1)
                + 1;
        long index = (long) fields.number("NI_Number_Of_Scales", 0, MAX_SCALES).orElse(described) - 1;
        List<double[]> chain = new ArrayList<>();
        for (int steps = 0; index >= 0 && index != RAW && !type(fields, index).isEmpty(); steps++) {
            String type = type(fields, index);
            String prefix = "NI_Scale[" + index + "]_" + type + "_";
            switch (type) {
                case "Linear" ->
                    chain.add(0, new double[] {
                        fields.number(prefix + "Y_Intercept", -1e10, 1e10).orElse(0), fields.gain(prefix + "Slope")
                    });
                case "Polynomial" -> chain.add(0, coefficients(fields, prefix + "Coefficients"));
                case "AdvancedAPI" -> {}
                default -> {
                    LOG.warn(
                            "{}: a scale of the kind {} is not known, and is not applied. Powers are not in the channel's unit.",
                            place,
                            Words.quoted(type));
                    return Optional.empty();
                }
            }
            if (steps == MAX_SCALES) {
                throw fields.invalid(prefix + "Input_Source", "a scale that does not depend on itself");
            }
            index = (long)
                    fields.number(prefix + "Input_Source", -1, (double) RAW).orElse(-1);
        }
        return chain.isEmpty() ? Optional.empty() : Optional.of(new TdmsScale(chain));
    }

    private static String type(HeaderFields fields, long index) {
        String prefix = "NI_Scale[" + index + "]_";
        return fields.text(prefix + "Scale_Type")
                .or(() -> fields.text(prefix + "Linear_Slope").map(slope -> "Linear"))
                .orElse("");
    }

    private static double[] coefficients(HeaderFields fields, String name) {
        int count = (int) fields.number(name + "_Size", 1, MAX_COEFFICIENTS).orElse(USUAL_COEFFICIENTS);
        return IntStream.range(0, count)
                .mapToObj(i -> name + "[" + i + "]")
                .mapToDouble(
                        each -> fields.number(each, -1e30, 1e30).orElseThrow(() -> fields.invalid(each, "a number")))
                .toArray();
    }

    private double at(double stored) {
        double value = stored;
        for (int step = 0; step < chain.size(); step++) {
            double[] coefficients = chain.get(step);
            double sum = 0;
            for (int i = coefficients.length - 1; i >= 0; i--) {
                sum = sum * value + coefficients[i];
            }
            value = sum;
        }
        return value;
    }

    /** Returns the channel in its unit. A straight line costs nothing, since the decoder applies one anyway. */
    Channel applied(String name, Store store, SampleFormat format) {
        if (chain.stream().allMatch(coefficients -> coefficients.length == 2)) {
            double gain = chain.stream().mapToDouble(line -> line[1]).reduce(1, (a, b) -> a * b);
            Component real = new Component(0, gain, at(format.middle()), Double.POSITIVE_INFINITY);
            return format.complex()
                    ? Channel.of(name, store, real, new Component(1, gain, 0, real.rail()))
                    : Channel.of(name, store, real);
        } else if (format.complex()) {
            LOG.warn("The polynomial scale of {} is not applied, since its values are complex.", Words.quoted(name));
            return Channel.of(name, store, Component.plain(0), Component.plain(1));
        }
        return Channel.of(
                name,
                (parts, planes, clipLevel) -> new Curved(
                        store.open(parts, planes, Float.POSITIVE_INFINITY), this, format.middle(), planes, clipLevel),
                Component.plain(0));
    }

    /** Applies the scale to what another cursor has read. */
    private static final class Curved implements Store.Cursor {
        private final Store.Cursor stored;
        private final TdmsScale scale;
        private final double middle;
        private final int[] planes;
        private final float clipLevel;
        private boolean suspect;

        Curved(Store.Cursor stored, TdmsScale scale, double middle, int[] planes, float clipLevel) {
            this.stored = stored;
            this.scale = scale;
            this.middle = middle;
            this.planes = planes;
            this.clipLevel = clipLevel;
        }

        @Override
        public long seek(long index) {
            return stored.seek(index);
        }

        @Override
        public int read(long index, int most, SampleBlock block) {
            int count = stored.read(index, most, block);
            suspect = false;
            for (int plane : planes) {
                float[] values = block.plane(plane);
                for (int i = 0; i < count; i++) {
                    values[i] = (float) scale.at(values[i] + middle);
                    suspect |= Math.abs(values[i]) >= clipLevel || !SampleBlock.isValid(values[i]);
                }
            }
            return count;
        }

        @Override
        public boolean suspect() {
            return suspect;
        }

        @Override
        public void close() {
            stored.close();
        }
    }
}
