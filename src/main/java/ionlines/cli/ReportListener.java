package ionlines.cli;

import ionlines.analysis.SchottkySettings;
import ionlines.analysis.ShotSettings;
import ionlines.model.Band;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import ionlines.pipeline.Pipeline;
import ionlines.report.Report;
import ionlines.report.SampleRows;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Puts a stream into a report, and passes its lists on. A ring's spectrogram comes from its samples, a trap's from its shots. */
final class ReportListener implements Pipeline.Listener {
    private final Report report;
    private final Pipeline.Listener next;
    private final List<Band> bands;
    private final @Nullable SampleRows rows;

    ReportListener(Report report, Pipeline pipeline, Pipeline.Listener next) {
        this.report = report;
        this.next = next;
        StreamInfo stream = pipeline.info();
        report.describe(pipeline.derived());
        report.beginStream(pipeline.sourceName(), (double) stream.firstIndex() / stream.sampleRateHz());
        bands = pipeline.settings() instanceof ShotSettings shots ? shots.bands() : List.of();
        rows = pipeline.settings() instanceof SchottkySettings frames
                ? new SampleRows(report, stream, frames.centerHz(), frames.decimation(), frames.span(), frames.length())
                : null;
    }

    @Override
    public void samples(SampleBlock block) {
        if (rows != null) {
            rows.accept(block);
        }
    }

    @Override
    public void list(LineList list, Optional<Spectrum> spectrum) {
        next.list(list, spectrum);
        report.add(list);
        if (rows == null) {
            spectrum.ifPresent(shot -> report.addRow(list.startS(), list.startS() + list.durationS(), searched(shot)));
        }
    }

    /** A comb spectrum is zero between its bands, where nothing was computed. */
    private Spectrum searched(Spectrum shot) {
        double[] curve = shot.curve().clone();
        for (int k = 0; k < curve.length; k++) {
            if (curve[k] == 0 && !Band.anyContains(bands, shot.firstHz() + k * shot.binHz())) {
                curve[k] = Double.NaN;
            }
        }
        return new Spectrum(shot.kind(), shot.firstHz(), shot.binHz(), curve, shot.model());
    }

    @Override
    public void progress(double share) {
        next.progress(share);
    }

    void finish() {
        if (rows != null) {
            rows.finish();
        }
    }
}
