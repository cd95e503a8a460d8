package ionlines.simulation;

/** The tone of one daughter at one harmonic, which begins off its place and is cooled in. */
final class DaughterSignal {
    private final SimulationSettings settings;
    private final double bornS;
    private final double cooledHz;
    private final double recoilHz;
    private final double powerOnResonance;
    private double phaseRad;

    DaughterSignal(SimulationSettings settings, double bornS, double cooledHz, double recoil, double powerOnResonance) {
        this.settings = settings;
        this.bornS = bornS;
        this.cooledHz = cooledHz;
        this.powerOnResonance = powerOnResonance;
        recoilHz = recoil * cooledHz;
        phaseRad = 2 * Math.PI * cooledHz * bornS % (2 * Math.PI);
    }

    /** Adds the next samples. Its frequency is held over the call. */
    void addTo(double[] re, double[] im, long firstIndex, double beamShiftHz) {
        double ageS = (firstIndex + re.length / 2.0) / settings.sampleRateHz() - bornS;
        if (ageS <= 0) {
            return;
        }
        double hertz = cooledHz + recoilHz * Math.exp(-ageS / settings.drift().coolingS());
        double amplitude = Math.sqrt(powerOnResonance * settings.response(hertz + beamShiftHz));
        double stepRad = 2 * Math.PI * (hertz - settings.centerHz()) / settings.sampleRateHz();
        for (int i = 0; i < re.length; i++) {
            re[i] += amplitude * Math.cos(phaseRad + i * stepRad);
            im[i] += amplitude * Math.sin(phaseRad + i * stepRad);
        }
        phaseRad = (phaseRad + stepRad * re.length) % (2 * Math.PI);
    }
}
