package ionlines.web;

import ionlines.health.Problem;
import ionlines.health.Status;
import ionlines.health.Status.Flow;
import ionlines.health.Status.Loss;
import ionlines.model.Flag;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.text.Words;
import java.util.Optional;

/** A status in Prometheus' text format. */
final class Metrics {
    static final String TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private final StringBuilder text = new StringBuilder();
    private final String station;
    private String family = "";

    private Metrics(String station) {
        this.station = station.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    }

    static String of(Status status, Optional<LineList> latest, long lists) {
        Metrics metrics = new Metrics(status.station());
        Status.Throughput throughput = status.throughput();
        metrics.family("healthy", "Whether /health answers 200.").value("", status.healthy() ? 1 : 0);
        metrics.family("problem", "One for each reason for which the station is not healthy.");
        for (Problem problem : Problem.values()) {
            metrics.value(
                    ",problem=\"" + problem.label() + "\"", status.problems().contains(problem) ? 1 : 0);
        }
        metrics.family("lists_total", "Line lists of this run.").value("", (double) lists);
        metrics.family("load_ratio", "Share of the time in which the analysis is busy.")
                .value("", throughput.load());
        metrics.family("duty_cycle_ratio", "Share of the latest frames that was not shed.")
                .value("", status.dutyCycle());
        metrics.family("buffer_fill_ratio", "Share of the sample buffer in use.")
                .value("", throughput.source().bufferFill());
        throughput.source().rateError().ifPresent(error -> {
            metrics.family("sample_rate_hertz", "The sample rate, measured against the computer's clock.")
                    .value("", throughput.source().rateHz() * (1 + error));
            metrics.family("sample_rate_error_ratio", "That rate over the nominal one, less one.")
                    .value("", error);
        });
        metrics.family("journal_failing", "Whether the journal cannot be written.")
                .value("", status.journalFailing() ? 1 : 0);
        metrics.family("reload_failing", "Whether the latest reload was refused.")
                .value("", status.reloadError().isPresent() ? 1 : 0);
        metrics.family("source_state", "One for what the source is doing.");
        for (Flow flow : Flow.values()) {
            metrics.value(",state=\"" + flow.label() + "\"", flow == throughput.flow() ? 1 : 0);
        }
        metrics.family("backlog_lists", "Lists that wait for a sink.");
        throughput
                .backlog()
                .forEach((sink, waiting) ->
                        waiting.ifPresent(count -> metrics.value(",sink=\"" + sink + "\"", (double) count)));
        metrics.family("sink_stalled", "Whether a sink has stopped taking its lists.");
        throughput
                .backlog()
                .keySet()
                .forEach(sink -> metrics.value(
                        ",sink=\"" + sink + "\"", throughput.stalledSinks().contains(sink) ? 1 : 0));
        for (Loss loss : Loss.values()) {
            metrics.family(loss.label() + "_total", "The status counter " + loss.label() + ".")
                    .value("", (double) status.lost(loss));
        }
        latest.ifPresent(metrics::describe);
        return metrics.text.toString();
    }

    private void describe(LineList list) {
        family("last_seq", "Number of the latest list.").value("", (double) list.seq());
        family("lines", "Lines in the latest list.").value("", list.lines().size());
        family("flag", "One for each flag of the latest list.");
        for (Flag flag : Flag.values()) {
            value(",flag=\"" + flag.label() + "\"", list.flags().contains(flag) ? 1 : 0);
        }
        family("flagged_lines", "Lines of the latest list that have each flag.");
        for (LineFlag flag : LineFlag.values()) {
            value(",flag=\"" + flag.label() + "\"", (double) list.lines().stream()
                    .filter(line -> line.flags().contains(flag))
                    .count());
        }
    }

    private Metrics family(String name, String help) {
        family = "ionlines_" + name;
        text.append("# HELP " + family + " " + help + "\n");
        text.append("# TYPE " + family + (name.endsWith("_total") ? " counter\n" : " gauge\n"));
        return this;
    }

    private void value(String labels, double value) {
        text.append(family + "{station=\"" + station + "\"" + labels + "} " + Words.number(value, 16) + "\n");
    }
}
