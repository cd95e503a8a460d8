package ionlines.simulation;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;

/** The ions of a line that come one by one: how they are drawn, and what the truth file says of them. */
final class SingleIons {
    private final List<TrueLine> tones = new ArrayList<>();
    private final List<Integer> injections = new ArrayList<>();

    /** Draws the ions of one filling, and returns by what share each one's frequency is higher than the core's. */
    static double[] offsets(SimulationSettings.Ion species, SplittableRandom random) {
        DoubleStream.Builder offsets = DoubleStream.builder();
        // The arrivals of a process of unit rate, up to the mean, are a Poisson number.
        for (double at = random.nextExponential(); at < species.count(); at += random.nextExponential()) {
            boolean inTail = species.spread() > 0 && random.nextDouble() < species.tailShare();
            offsets.add(species.spread() * random.nextGaussian()
                    + (inTail ? species.tailLength() * random.nextExponential() : 0));
        }
        return offsets.build().toArray();
    }

    void add(int injection, List<TrueLine> more) {
        tones.addAll(more);
        more.forEach(tone -> injections.add(injection));
    }

    Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("ions", tones.size());
        fields.put(
                "ion_injections",
                injections.stream().mapToInt(Integer::intValue).toArray());
        fields.put(
                "ion_frequencies_hz",
                tones.stream().mapToDouble(TrueLine::coreHz).toArray());
        double[] decaysS = tones.stream()
                .flatMap(tone -> tone.decayTimesS().stream())
                .mapToDouble(Double::doubleValue)
                .toArray();
        if (decaysS.length > 0) {
            fields.put("ion_decay_times_s", decaysS);
        }
        return fields;
    }
}
