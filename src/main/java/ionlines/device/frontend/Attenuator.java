package ionlines.device.frontend;

/** The step attenuators. Neither can be read back. */
public enum Attenuator {
    PE4302(0.5, 31.5),
    PE43711(0.25, 31.75);

    private final double stepDb;
    private final double maxDb;

    Attenuator(double stepDb, double maxDb) {
        this.stepDb = stepDb;
        this.maxDb = maxDb;
    }

    /** Throws IllegalArgumentException, with a whole sentence, unless the part has this setting. */
    public void check(double db) {
        if (db < 0 || db > maxDb || db / stepDb != Math.rint(db / stepDb)) {
            throw new IllegalArgumentException(
                    "the " + this + " has steps of " + stepDb + " dB up to " + maxDb + " dB");
        }
    }

    /** Returns the byte for a controller that sends the top bit first, as a Raspberry Pi must. */
    byte word(double db) {
        int code = (int) (db / stepDb);
        return (byte) (this == PE4302 ? code : Integer.reverse(code) >>> 24);
    }
}
