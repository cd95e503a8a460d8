package ionlines.device.link;

import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Which USB device to use.
 *
 * @param serial the end of its serial number; empty for any
 */
public record UsbId(int vendor, int product, String serial) {
    public static final UsbId FT232H = new UsbId(0x0403, 0x6014, "");
    public static final UsbId FT2232H = new UsbId(0x0403, 0x6010, "");
    public static final UsbId HACKRF = new UsbId(0x1d50, 0x6089, "");

    private static final Pattern FORM = Pattern.compile("(\\p{XDigit}{4}):(\\p{XDigit}{4})(?::([\\w-]+))?");

    /** Reads vendor:product or vendor:product:serial. */
    public static UsbId parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            throw new IllegalArgumentException("is not a USB id");
        }
        return new UsbId(
                Integer.parseInt(form.group(1), 16),
                Integer.parseInt(form.group(2), 16),
                Objects.requireNonNullElse(form.group(3), ""));
    }

    @Override
    public String toString() {
        return String.format(Locale.ROOT, "%04x:%04x%s", vendor, product, serial.isEmpty() ? "" : ":" + serial);
    }
}
