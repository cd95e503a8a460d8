package ionlines.recording;

import ionlines.baseline.Polyline;

/** A ready-made spectrum by rising x, and whether its file ends before the last point. */
public record StoredSpectrum(Polyline points, boolean truncated) {}
