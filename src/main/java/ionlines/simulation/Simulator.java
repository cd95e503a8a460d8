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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;

/** The complex samples of a Schottky resonator in a storage ring. The same settings give the same samples. */
public final class Simulator implements SimulatedSource {
    public static final int MAX_LINES = 2000;

    /** Samples are made in pieces of this size, whatever the reader's block. It is also the resolution of a decay. */
    private static final int PIECE = 256;
    /** Up to this many ions decay one by one; more follow the exponential. */
    private static final int MAX_FOLLOWED = 1000;

    private final SimulationSettings settings;
    private final List<TrueLine> lines = new ArrayList<>();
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
        List<Double> decayTimesS = Double.isInfinite(ion.halfLifeS()) || ion.count() > MAX_FOLLOWED
                ? List.of()
                : random.doubles(ion.count())
                        .map(u -> -ion.halfLifeS() * Math.log1p(-u) / Math.log(2))
                        .sorted()
                        .boxed()
                        .toList();
        Double daughter = settings.drift().daughters().get(ion.name());
        double[] recoils = random.doubles(decayTimesS.size(), -1, 1).toArray();
        double halfHz = Math.min(settings.sampleRateHz(), settings.bandwidthHz().orElse(settings.sampleRateHz())) / 2;
        long harmonic = Math.max(1, (long) Math.ceil((settings.centerHz() - halfHz) / ion.revolutionHz()));
        for (; harmonic * ion.revolutionHz() < settings.centerHz() + halfHz; harmonic++) {
            if (lines.size() + daughters.size() >= MAX_LINES) {
                throw new InputException("simulation: with " + ion.name() + ", the ions give over " + MAX_LINES
                        + " lines in the span; raise their revolution-frequency, or lower source.sample-rate");
            }
            double frequencyHz = harmonic * ion.revolutionHz();
            // One ion has one momentum. Many have random phases, so their powers add, not their amplitudes.
            double spread = ion.count() == 1 ? 0 : ion.spread();
            double power = settings.chargePower() * ion.charge() * ion.charge() * (double) ion.count();
            for (int i = 0; daughter != null && i < recoils.length; i++) {
                double cooledHz = frequencyHz * (1 + daughter);
                if (Math.abs(cooledHz - settings.centerHz()) < halfHz) {
                    daughters.add(new DaughterSignal(
                            settings,
                            decayTimesS.get(i),
                            cooledHz,
                            recoils[i] * settings.drift().recoil(),
                            power / (double) ion.count()));
                }
            }
            lines.add(new TrueLine(
                    ion.name(),
                    harmonic,
                    ion.revolutionHz(),
                    frequencyHz,
                    Widths.FWHM_PER_SIGMA * spread * frequencyHz,
                    spread > 0 ? ion.tailShare() : 0,
                    ion.tailLength() * frequencyHz,
                    power * settings.response(frequencyHz),
                    ion.halfLifeS(),
                    decayTimesS));
        }
    }

    /** Returns the lines in the span, by rising frequency. */
    List<TrueLine> lines() {
        return List.copyOf(lines);
    }

    @Override
    public List<Map<String, Object>> truth() {
        return lines.stream().map(TrueLine::fields).toList();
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
