package ionlines.simulation;

import ionlines.dsp.Widths;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** The complex samples of a Schottky resonator in a storage ring. The same settings give the same samples. */
public final class Simulator implements SimulatedSource {
    public static final int MAX_LINES = 2000;

    /** Samples are made in pieces of this size, whatever the reader's block. It is also the resolution of a decay. */
    private static final int PIECE = 256;
    /** Up to this many ions decay one by one; more follow the exponential. */
    private static final int MAX_FOLLOWED = 1000;

    private final SimulationSettings settings;
    private final List<TrueLine> lines = new ArrayList<>();
    /** A line for each species and harmonic, and the tones of those that are made of single ions. */
    private final List<TrueLine> species = new ArrayList<>();

    private final Map<TrueLine, List<TrueLine>> singles = new HashMap<>();
    private final LineSignal[] signals;
    private final List<DaughterSignal> daughters = new ArrayList<>();
    /** The bands, and with them the floor unless the beam moves. */
    private final ShapedNoise noise;

    private final Optional<ShapedNoise> floor;
    private final BeamPath path;
    private final Interference interference;
    private final Digitizer digitizer;
    private final double[] re = new double[PIECE];
    private final double[] im = new double[PIECE];
    private volatile StreamInfo info;
    private long nextIndex;
    private double reserved;

    public Simulator(SimulationSettings settings) {
        this.settings = settings;
        SplittableRandom random = new SplittableRandom(settings.seed());
        settings.ions().forEach(ion -> addLines(ion, random.split()));
        lines.sort(Comparator.comparingDouble(TrueLine::frequencyHz));
        RingSpectrum spectrum = new RingSpectrum(settings, lines);
        boolean moves = settings.drift().movesBeam();
        SplittableRandom forMotion = new SplittableRandom(~settings.seed());
        path = new BeamPath(settings, forMotion.split());
        noise = new ShapedNoise(
                spectrum.length(),
                moves ? sample -> spectrum.bands(sample, path.shiftHz()) : spectrum::at,
                random.split());
        floor = moves
                ? Optional.of(new ShapedNoise(spectrum.length(), sample -> spectrum.floor(), forMotion.split()))
                : Optional.empty();
        interference = new Interference(settings, random.split());
        signals = lines.stream()
                .filter(line -> !spectrum.holds(line))
                .map(line -> new LineSignal(line, settings.sampleRateHz(), settings.centerHz(), random.split()))
                .toArray(LineSignal[]::new);
        digitizer = new Digitizer(settings.adcBits(), settings.sampleRateHz(), settings.paced());
        info = new StreamInfo(
                settings.sampleRateHz(),
                settings.centerHz(),
                true,
                1,
                settings.bandwidthHz(),
                0,
                settings.samples(),
                Optional.of(Instant.now()),
                digitizer.clipLevel(),
                Set.of(Flag.SIMULATED));
    }

    private void addLines(SimulationSettings.Ion ion, SplittableRandom random) {
        if (!ion.single()) {
            List<TrueLine> own = linesOf(ion, decayTimesS(ion, (long) ion.count(), random));
            reserve(ion, own.size());
            reserve(ion, addDaughters(ion, own, random));
            lines.addAll(own);
            species.addAll(own);
            return;
        }
        List<TrueLine> means = linesOf(ion, List.of());
        // By the mean number, so that no later injection fails by chance.
        reserve(ion, means.size() * Math.max(1, ion.count()));
        species.addAll(means);
        means.forEach(mean -> singles.put(mean, new ArrayList<>()));
        for (double offset : SingleIons.offsets(ion, random)) {
            List<Double> decayTimesS = decayTimesS(ion, 1, random);
            List<TrueLine> tones = new ArrayList<>();
            for (TrueLine mean : means) {
                TrueLine tone = mean.tone(offset, power(ion, 1, mean.coreHz() * (1 + offset)), decayTimesS);
                tones.add(tone);
                Objects.requireNonNull(singles.get(mean)).add(tone);
            }
            addDaughters(ion, tones, random);
            lines.addAll(tones);
        }
    }

    private void reserve(SimulationSettings.Ion ion, double count) {
        reserved += count;
        if (reserved > MAX_LINES) {
            throw new InputException("simulation: with " + ion.name() + ", the ions give over " + MAX_LINES
                    + " lines in the span; " + (ion.single() ? "lower their count, " : "")
                    + "raise their revolution-frequency, or lower source.sample-rate");
        }
    }

    private static List<Double> decayTimesS(SimulationSettings.Ion ion, long count, SplittableRandom random) {
        return Double.isInfinite(ion.halfLifeS()) || count > MAX_FOLLOWED
                ? List.of()
                : random.doubles(count)
                        .map(u -> -ion.halfLifeS() * Math.log1p(-u) / Math.log(2))
                        .sorted()
                        .boxed()
                        .toList();
    }

    private double halfSpanHz() {
        return Math.min(settings.sampleRateHz(), settings.bandwidthHz().orElse(settings.sampleRateHz())) / 2;
    }

    /** Many ions have random phases, so their powers add, not their amplitudes. */
    private double onResonance(SimulationSettings.Ion ion, double count) {
        return settings.chargePower() * ion.charge() * ion.charge() * count;
    }

    private double power(SimulationSettings.Ion ion, double count, double frequencyHz) {
        return onResonance(ion, count) * settings.response(frequencyHz);
    }

    /** Returns a species' harmonics in the span, or one more than can be made. */
    private List<TrueLine> linesOf(SimulationSettings.Ion ion, List<Double> decayTimesS) {
        List<TrueLine> own = new ArrayList<>();
        // One ion has one momentum.
        double spread = ion.count() == 1 && !ion.single() ? 0 : ion.spread();
        long harmonic = Math.max(1, (long) Math.ceil((settings.centerHz() - halfSpanHz()) / ion.revolutionHz()));
        for (;
                harmonic * ion.revolutionHz() < settings.centerHz() + halfSpanHz() && own.size() <= MAX_LINES;
                harmonic++) {
            double frequencyHz = harmonic * ion.revolutionHz();
            own.add(new TrueLine(
                    ion.name(),
                    harmonic,
                    ion.revolutionHz(),
                    frequencyHz,
                    Widths.FWHM_PER_SIGMA * spread * frequencyHz,
                    spread > 0 ? ion.tailShare() : 0,
                    ion.tailLength() * frequencyHz,
                    power(ion, ion.count(), frequencyHz),
                    ion.halfLifeS(),
                    decayTimesS,
                    settings.drift().feedings().getOrDefault(ion.name(), Feeding.NONE)));
        }
        return own;
    }

    /** Takes the harmonics of the same parents, and returns how many signals their daughters give. */
    private int addDaughters(SimulationSettings.Ion ion, List<TrueLine> parents, SplittableRandom random) {
        Double shift = settings.drift().daughters().get(ion.name());
        if (shift == null || parents.isEmpty()) {
            return 0;
        }
        List<Double> bornS = parents.get(0).decayTimesS();
        double[] recoils = random.doubles(bornS.size(), -1, 1).toArray();
        double count = ion.single() ? 1 : ion.count();
        int before = daughters.size();
        for (int k = 0; k < parents.size() && daughters.size() - before <= MAX_LINES; k++) {
            double cooledHz = parents.get(k).coreHz() * (1 + shift);
            for (int i = 0; i < recoils.length && Math.abs(cooledHz - settings.centerHz()) < halfSpanHz(); i++) {
                daughters.add(new DaughterSignal(
                        settings,
                        bornS.get(i),
                        cooledHz,
                        recoils[i] * settings.drift().recoil(),
                        onResonance(ion, count) / count));
            }
        }
        return daughters.size() - before;
    }

    /** Returns the lines in the span, by rising frequency. Each single ion has its own. */
    List<TrueLine> lines() {
        return List.copyOf(lines);
    }

    /** Returns a line for each species and harmonic. That of single ions is their mean, and lists them. */
    @Override
    public List<Map<String, Object>> truth() {
        return truth(Stream.of(this));
    }

    /** Returns its lines with the single ions of some fillings, which are numbered in their order. */
    List<Map<String, Object>> truth(Stream<Simulator> fillings) {
        Map<List<Object>, SingleIons> stored = new HashMap<>();
        singles.keySet().forEach(mean -> stored.put(mean.key(), new SingleIons()));
        Iterator<Simulator> each = fillings.iterator();
        for (int number = 0; !stored.isEmpty() && each.hasNext(); number++) {
            for (var line : each.next().singles.entrySet()) {
                stored.getOrDefault(line.getKey().key(), new SingleIons()).add(number, line.getValue());
            }
        }
        return species.stream()
                .sorted(Comparator.comparingDouble(TrueLine::frequencyHz))
                .map(line -> {
                    Map<String, Object> fields = line.fields();
                    Optional.ofNullable(stored.get(line.key())).ifPresent(ions -> fields.putAll(ions.fields()));
                    return fields;
                })
                .toList();
    }

    @Override
    public StreamInfo info() {
        return info;
    }

    @Override
    public boolean live() {
        return settings.paced();
    }

    @Override
    public boolean read(SampleBlock block) throws InterruptedException {
        int count = (int) Math.min(block.capacity(), settings.samples().orElse(Long.MAX_VALUE) - nextIndex);
        if (count == 0) {
            return false;
        }
        if (nextIndex == 0) {
            digitizer.start();
            info = info.startingAt(Instant.now());
        }
        float clipLevel = info.clipLevel();
        boolean suspect = false;
        for (int i = 0; i < count; i++) {
            int at = (int) ((nextIndex + i) % PIECE);
            if (at == 0) {
                makePiece(nextIndex + i);
            }
            block.re()[i] = digitizer.read(re[at]);
            block.im()[i] = digitizer.read(im[at]);
            suspect |= Math.abs(block.re()[i]) >= clipLevel || Math.abs(block.im()[i]) >= clipLevel;
        }
        block.describe(nextIndex, count, suspect);
        nextIndex += count;
        digitizer.awaitSample(nextIndex);
        return true;
    }

    private void makePiece(long firstIndex) {
        Arrays.fill(re, 0);
        Arrays.fill(im, 0);
        noise.addTo(re, im);
        for (LineSignal signal : signals) {
            signal.addTo(re, im, firstIndex, settings.shiftGain(signal.frequencyHz(), path.shiftHz()));
        }
        for (DaughterSignal daughter : daughters) {
            daughter.addTo(re, im, firstIndex, path.shiftHz());
        }
        if (floor.isPresent()) {
            path.applyTo(re, im, firstIndex);
            floor.get().addTo(re, im);
        }
        interference.applyTo(re, im);
    }

    @Override
    public void close() {}
}
