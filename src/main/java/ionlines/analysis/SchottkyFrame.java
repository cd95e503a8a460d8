package ionlines.analysis;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Offset;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Pulses;
import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.model.Band;
import ionlines.model.Corrections;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import ionlines.motion.MovingLines;
import ionlines.motion.Presence;
import ionlines.motion.Slope;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.LineFinder;
import ionlines.retrieval.LineSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The segments of a frame, and the finder of their lines, which it puts into hertz. For one thread at a time. */
final class SchottkyFrame {
    /** The power of the rounding errors of single precision, relative to that of the samples. */
    private static final double ROUNDING = 1e-14;

    private final SchottkySettings settings;
    private final StreamInfo stream;
    private final double binHz;
    private final Periodogram frame;
    private final LineFinder finder;
    private final TrapFrame trap;

    SchottkyFrame(SchottkySettings settings, StreamInfo stream) {
        this.settings = settings;
        this.stream = stream;
        binHz = stream.sampleRateHz() / settings.decimation() / settings.length();
        frame = new Periodogram(settings.length(), settings.averages(), settings.window());
        finder = new LineFinder(settings.window());
        trap = new TrapFrame(settings.window());
    }

    Periodogram spectrum() {
        return frame;
    }

    private double hertz(double bin) {
        int zeroBin = settings.length() / 2;
        return settings.centerHz() + (bin - zeroBin) * binHz;
    }

    private double bin(double hertz) {
        return (hertz - hertz(0)) / binHz;
    }

    /**
     * Returns null if the frame is silent.
     *
     * @param clippedShare the share of its source samples that touch a rail
     * @param followed false if its lines cannot be followed through it, whatever the settings ask for
     */
    @Nullable
    Outcome analyse(double clippedShare, boolean followed) {
        int segments = frame.averages();
        Optional<Offset> offset = Offset.ifLarge(frame, bin(stream.centerHz()));
        offset.ifPresent(large -> large.addTo(frame, -1));
        long cut = settings.cutPulses() ? Pulses.cutOut(frame, !stream.complex() && settings.decimation() == 1) : 0;
        if (offset.isPresent()
                && !(Matrices.max(frame.power()) > ROUNDING * offset.get().power())) {
            // Without noise, the rounding errors would pass for lines.
            offset.get().addTo(frame, 1);
            offset = Optional.empty();
        }
        if (!(Matrices.max(frame.power()) > 0)) {
            return null;
        }
        BinRange usable = usable();
        LineSearch search = search(usable);
        if (settings.floor().dips() == DipChoice.RESONATOR) {
            offset.ifPresent(large -> large.addTo(frame, 1));
            return ofTrap(search, clippedShare, cut, segments);
        }
        boolean looksLikeTrap = settings.floor().dips() == DipChoice.AUTO
                && trap.recognises(frame, search, noise(), bin(stream.centerHz()));
        MovingLines found = MovingLines.find(
                frame,
                search,
                this::find,
                new MovingLines.Settings(
                        followed && settings.followDrift(),
                        followed && settings.followPresence(),
                        followed && settings.findSidebands(),
                        bin(0)));
        LineFinder.Result result = found.result();
        Optional<Offset> shown = offset.filter(large -> usable.holds(large.bin()));
        shown.ifPresent(large -> large.addTo(found.aligned().frame(), 1));
        List<Line> lines = Stream.concat(
                        found.lines().stream().map(line -> inHertz(line, usable, result.floor())),
                        shown.filter(large -> search.reports(large.bin())).stream()
                                .map(large -> asLine(large, result.floor()[place(large.bin(), usable)])))
                .sorted(Comparator.comparingDouble(Line::frequencyHz))
                .toList();
        Spectrum spectrum = spectrum(found.aligned().meanPower(), usable, result.floor());
        Set<Flag> flags = flags(result, clippedShare, cut);
        Flag.RESONATOR.addIf(looksLikeTrap, flags);
        lines = Distortion.without(lines, clippedShare, stream.clipLevel());
        double motionHz = found.commonBins() * binHz;
        return new Outcome(
                stream.complex() ? Spurs.flagged(lines, stream.centerHz(), binHz, motionHz) : lines,
                spectrum,
                flags,
                segments - frame.averages(),
                new Corrections(cut * settings.decimation(), motionHz, 0),
                new FrameEvidence(found.aligned(), usable.from(), spectrum, lines, noise()));
    }

    /** A dip is no power that could be followed through the frame, so the frame is taken as it is. */
    private Outcome ofTrap(LineSearch search, double clippedShare, long cut, int segments) {
        BinRange usable = search.usable();
        TrapFrame.Result found = trap.find(frame, search, noise(), finder, this::find);
        double[] floor = found.peaks().floor();
        List<Line> peaks = found.peaks().lines().stream()
                .map(peak -> inHertz(peak, floor[place(peak.bin(), usable)], method(peak), Map.of()))
                .sorted(Comparator.comparingDouble(Line::frequencyHz))
                .toList();
        peaks = Distortion.without(peaks, clippedShare, stream.clipLevel());
        Stream<Line> dips = found.resonator().dips().stream()
                .filter(dip -> search.reports(usable.from() + dip.line().bin()))
                .map(dip -> inHertz(
                        dip.line().shifted(usable.from()),
                        floor[(int) Math.round(dip.line().bin())],
                        "dip",
                        Map.of(Line.Extra.FWHM_SIGMA_HZ, new Line.Measured(dip.fwhmSigmaBins() * binHz, 0))));
        return new Outcome(
                Stream.concat(
                                dips,
                                (stream.complex() ? Spurs.flagged(peaks, stream.centerHz(), binHz) : peaks).stream())
                        .sorted(Comparator.comparingDouble(Line::frequencyHz))
                        .toList(),
                spectrum(frame.power(), usable, floor),
                flags(found.peaks(), clippedShare, cut),
                segments - frame.averages(),
                new Corrections(cut * settings.decimation(), 0, 0));
    }

    private Spectrum spectrum(double[] power, BinRange usable, double[] floor) {
        return new Spectrum(
                Spectrum.Kind.PERIODOGRAM,
                hertz(usable.from()),
                binHz,
                densities(Arrays.copyOfRange(power, usable.from(), usable.to())),
                densities(floor));
    }

    private static Set<Flag> flags(LineFinder.Result result, double clippedShare, long cut) {
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        Flag.CROWDED.addIf(result.crowded(), flags);
        // Distortion is no steady noise, and has a flag of its own.
        Flag.MISFIT.addIf(result.misfit() && clippedShare == 0, flags);
        Flag.BLANKED.addIf(cut > 0, flags);
        return flags;
    }

    private LineSearch search(BinRange usable) {
        return new LineSearch(
                usable,
                bands(usable),
                settings.falseAlarms(),
                settings.linesPerBand(),
                settings.refine(),
                settings.resonanceHz() / binHz,
                settings.excluded().stream()
                        .map(band -> bins(band, usable.from(), usable.to()))
                        .filter(bins -> bins.count() > 0)
                        .toList());
    }

    private BinNoise noise() {
        // The finder's latest frame may have been a part of this one.
        return finder.noise().averages() == frame.averages()
                ? finder.noise()
                : new BinNoise(settings.window(), frame.averages());
    }

    private LineFinder.Result find(Periodogram segments, LineSearch search) {
        return finder.find(
                segments,
                search,
                settings.floor().maker(hertz(search.usable().from()), binHz, search.resonanceBins(), stream.centerHz()),
                Optional.of(settings.floor().baseline().denoiser())
                        .filter(denoiser -> settings.floor().byProminence()));
    }

    private double[] densities(double[] perBin) {
        double[] perHz = new double[perBin.length];
        Matrices.addScaled(perHz, 1 / binHz, perBin);
        return perHz;
    }

    private BinRange usable() {
        int from = (int) Math.max(0, Math.ceil(bin(settings.span().lowHz()) - 1e-6));
        int to =
                (int) Math.min(settings.length(), Math.floor(bin(settings.span().highHz()) + 1e-6) + 1);
        return new BinRange(from, to);
    }

    private List<BinRange> bands(BinRange usable) {
        if (settings.bands().isEmpty()) {
            return List.of(usable);
        }
        List<BinRange> bands = new ArrayList<>();
        int taken = usable.from();
        for (Band band : settings.bands()) {
            BinRange bins = bins(band, taken, usable.to());
            if (bins.count() > 0) {
                bands.add(bins);
                taken = bins.to();
            }
        }
        return bands;
    }

    private BinRange bins(Band band, int least, int most) {
        return new BinRange((int) Math.max(least, Math.min(most, Math.round(bin(band.lowHz())))), (int) Math.max(
                least, Math.min(most, Math.round(bin(band.highHz())) + 1)));
    }

    private Line.Measured inSeconds(Presence.Edge edge) {
        return new Line.Measured(edge.time() / binHz, edge.sigma() / binHz);
    }

    private static int place(double bin, BinRange usable) {
        return (int) Math.max(0, Math.min(usable.count() - 1, Math.round(bin) - usable.from()));
    }

    /** The errors are those of any tone over that floor. */
    private Line asLine(Offset offset, double floor) {
        double share = Math.sqrt(2 * floor / offset.power() / frame.averages());
        return new Line(
                hertz(offset.bin()),
                Math.sqrt(3) / (2 * Math.PI) * share * binHz,
                OptionalDouble.empty(),
                offset.power(),
                share * offset.power(),
                10 * Math.log10(offset.power() / Segments.WINDOW_NOISE_BINS / floor),
                "fshr",
                Map.of(Line.Extra.FLOOR_PER_HZ, new Line.Measured(floor / binHz, 0)));
    }

    private Line inHertz(MovingLines.Moving moving, BinRange usable, double[] floor) {
        FoundLine line = moving.line();
        // Its errors have grown since its fit was judged, by what the segments showed.
        line = line.flaggedIf(line.flags().isEmpty() && line.isVague(), LineFlag.MISFIT);
        int at = place(line.bin(), usable);
        Map<Line.Extra, Line.Measured> extras = new EnumMap<>(Line.Extra.class);
        moving.slope()
                .filter(Slope::isSignificant)
                .map(slope -> new Line.Measured(slope.value() * binHz * binHz, slope.sigma() * binHz * binHz))
                .ifPresent(slope -> extras.put(Line.Extra.DRIFT_HZ_PER_S, slope));
        if (settings.followPresence()) {
            moving.presence().start().ifPresent(edge -> extras.put(Line.Extra.STARTS_S, inSeconds(edge)));
            moving.presence().end().ifPresent(edge -> extras.put(Line.Extra.ENDS_S, inSeconds(edge)));
        }
        if (!moving.presence().isSteady() && moving.beamBins() != 0) {
            extras.put(Line.Extra.BEAM_OFFSET_HZ, new Line.Measured(moving.beamBins() * binHz, 0));
        }
        moving.parent()
                .ifPresent(parent -> extras.put(
                        Line.Extra.PARENT_HZ, new Line.Measured(hertz(parent.bin()), parent.binSigma() * binHz)));
        return inHertz(line, floor[at], method(line), extras);
    }

    private static String method(FoundLine line) {
        return line.tone() ? "fshr" : "shape";
    }

    private Line inHertz(FoundLine line, double floor, String method, Map<Line.Extra, Line.Measured> further) {
        Map<Line.Extra, Line.Measured> extras = new EnumMap<>(Line.Extra.class);
        extras.putAll(further);
        extras.put(Line.Extra.FLOOR_PER_HZ, new Line.Measured(floor / binHz, 0));
        return new Line(
                        hertz(line.bin()),
                        line.binSigma() * binHz,
                        line.fwhmBins() > 0 ? OptionalDouble.of(line.fwhmBins() * binHz) : OptionalDouble.empty(),
                        line.power(),
                        line.powerSigma(),
                        10 * Math.log10(line.peak() / floor),
                        method,
                        extras)
                .shaped(line.peakBin().stream().map(this::hertz).findAny(), line.flags());
    }
}
