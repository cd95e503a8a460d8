package ionlines.device;

/** Short waits in the middle of talking to a device. */
public final class Pause {
    private Pause() {}

    /** Returns early, with the thread's interrupt still set, when the station is stopping. */
    public static void millis(long milliseconds) {
        try {
            Thread.sleep(milliseconds);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
