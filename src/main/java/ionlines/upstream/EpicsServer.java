package ionlines.upstream;

import com.cosylab.epics.caj.cas.util.DefaultServerImpl;
import ionlines.health.Status;
import ionlines.health.Status.Loss;
import ionlines.health.Workers;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.upstream.EpicsVariable.Alarm;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Shows the latest list and the station's health as process variables. */
public final class EpicsServer implements Sink {
    private static final Set<Flag> GRAVE = Set.of(Flag.CLIPPED, Flag.UNLOCKED, Flag.MISTUNED, Flag.SILENT, Flag.FAILED);

    /**
     * What to serve, and where.
     *
     * @param maxLines the length of the waveforms
     */
    public record Settings(String prefix, Endpoint endpoint, int maxLines, String powerUnit) {}

    /** The list on show, the time that its variables bear, and since when they do by the steady clock. */
    private record Shown(LineList list, Instant time, long sinceNs) {
        /** Returns a time after this list's and before the next one's, for an archiver takes only rising times. */
        Instant staleTime(boolean live) {
            boolean recorded = !live && list.time().isPresent();
            return time.plusNanos(
                    recorded ? Math.max(1000, (long) (0.5e9 * list.durationS())) : System.nanoTime() - sinceNs);
        }
    }

    private final Settings settings;
    private final DefaultServerImpl variables = new EpicsNames();
    private final Map<EpicsVariable, ToDoubleFunction<Line>> waveforms = new LinkedHashMap<>();
    private final Map<Loss, EpicsVariable> losses = new EnumMap<>(Loss.class);
    private final EpicsVariable count;
    private final EpicsVariable run;
    private final EpicsVariable seq;
    private final EpicsVariable heartbeat;
    private final EpicsContext context;
    private @Nullable Shown shown;
    private long beats;

    public EpicsServer(Settings settings, Workers workers) {
        this.settings = settings;
        int length = settings.maxLines();
        waveforms.put(variable("FREQUENCY", length, "Hz", 3), Line::frequencyHz);
        waveforms.put(variable("FREQUENCY_SIGMA", length, "Hz", 3), Line::frequencySigmaHz);
        waveforms.put(variable("FWHM", length, "Hz", 3), line -> line.fwhmHz().orElse(0));
        waveforms.put(variable("POWER", length, settings.powerUnit(), 15), Line::power);
        waveforms.put(variable("POWER_SIGMA", length, settings.powerUnit(), 15), Line::powerSigma);
        waveforms.put(variable("PEAK", length, "Hz", 3), line -> line.peakHz().orElse(line.frequencyHz()));
        waveforms.put(
                variable("LINE_FLAGS", length, "", 0),
                line -> line.flags().stream().mapToInt(LineFlag::bit).sum());
        count = variable("COUNT", 1, "", 0);
        run = variable("RUN", 1, "", 0);
        seq = variable("SEQ", 1, "", 0);
        heartbeat = variable("HEARTBEAT", 1, "", 0);
        for (Loss loss : Loss.values()) {
            losses.put(loss, variable(loss.name(), 1, "", 0));
        }
        context = serve(settings.endpoint(), variables, workers);
    }

    private static EpicsContext serve(Endpoint endpoint, DefaultServerImpl variables, Workers workers) {
        EpicsContext context = null;
        try {
            context = new EpicsContext(endpoint.address());
            context.start(variables, workers);
            return context;
        } catch (IOException e) {
            if (context != null) {
                context.stop();
            }
            throw endpoint.refused("epics.bind", e);
        }
    }

    private EpicsVariable variable(String name, int length, String unit, int decimals) {
        String prefix = settings.prefix().endsWith(":") ? settings.prefix() : settings.prefix() + ":";
        EpicsVariable variable = new EpicsVariable(prefix + name, length, unit, decimals);
        variables.registerProcessVariable(variable);
        return variable;
    }

    @Override
    public synchronized void list(LineList list, byte[] json) {
        List<Line> lines = list.lines().stream()
                .sorted(Comparator.comparingDouble(Line::power).reversed())
                .limit(settings.maxLines())
                .sorted(Comparator.comparingDouble(Line::frequencyHz))
                .toList();
        boolean doubtful =
                !list.flags().isEmpty() || lines.size() < list.lines().size();
        Alarm alarm = !Collections.disjoint(list.flags(), GRAVE) ? Alarm.MAJOR : doubtful ? Alarm.MINOR : Alarm.NONE;
        Instant time = list.time().orElseGet(Instant::now);
        waveforms.forEach((variable, field) ->
                variable.set(time, alarm, lines.stream().mapToDouble(field).toArray()));
        count.set(time, alarm, lines.size());
        run.set(time, alarm, (double) Long.parseLong(list.run().orElse("0"), 16));
        // Last, so that a client that waits for it finds the rest in place.
        seq.set(time, alarm, (double) list.seq());
        shown = new Shown(list, time, System.nanoTime());
    }

    @Override
    public synchronized void heartbeat(Status status) {
        // The status may be a moment older than the list on show.
        if (!status.fresh() && shown != null && status.seq() == shown.list().seq()) {
            Instant since = shown.staleTime(status.throughput().source().live());
            waveforms.keySet().forEach(waveform -> waveform.markStale(since));
            count.markStale(since);
            run.markStale(since);
            seq.markStale(since);
        }
        losses.forEach((loss, variable) -> variable.set(
                status.time(), status.lost(loss) > 0 ? Alarm.MINOR : Alarm.NONE, (double) status.lost(loss)));
        heartbeat.set(status.time(), status.problems().isEmpty() ? Alarm.NONE : Alarm.MAJOR, (double) ++beats);
    }

    @Override
    public void close() {
        context.stop();
    }
}
