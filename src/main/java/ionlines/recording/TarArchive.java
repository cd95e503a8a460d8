package ionlines.recording;

import ionlines.model.InputException;
import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds the members of an uncompressed tar file, to be read in place. Unlike the libraries, it takes a cut archive. */
public final class TarArchive {
    private static final int BLOCK = 512;
    private static final int MAX_MEMBERS = 10_000;
    private static final int MAX_EXTENSION_BYTES = 1 << 16;
    private static final Pattern PAX_FIELD = Pattern.compile("(?m)^\\d+ (path|size)=(.*)$");

    /** A plain file; {@code size} is what the archive really holds of it. */
    public record Member(String name, long offset, long size, boolean cut) {}

    private final FileBytes bytes;
    private final List<Member> members = new ArrayList<>();

    public TarArchive(FileBytes bytes) {
        this.bytes = bytes;
        Map<String, String> extended = new HashMap<>();
        long at = 0;
        for (int count = 0; recognises(bytes.at(at, BLOCK)); count++) {
            if (count == MAX_MEMBERS) {
                throw new InputException(file() + ": has more than " + MAX_MEMBERS + " members; unpack it first");
            }
            at = take(bytes.at(at, BLOCK), at + BLOCK, extended);
        }
    }

    public static boolean recognises(ByteBuffer header) {
        if (header.limit() < BLOCK) {
            return false;
        }
        long sum = 0;
        for (int i = 0; i < BLOCK; i++) {
            sum += i >= 148 && i < 156 ? ' ' : header.get(i) & 0xFF;
        }
        return sum == octal(header, 148, 8) && (header.get(155) == ' ' || header.get(155) == 0) && header.get(0) != 0;
    }

    private static String field(ByteBuffer header, int from, int length) {
        String text = new String(FileBytes.copy(header, from, length), StandardCharsets.UTF_8);
        return text.indexOf(0) < 0 ? text : text.substring(0, text.indexOf(0));
    }

    private static long octal(ByteBuffer header, int from, int length) {
        String digits = field(header, from, length).strip();
        return digits.matches("[0-7]+") ? Long.parseLong(digits, 8) : -1;
    }

    /** Returns where the next header is. Links are left out, since they could point anywhere. */
    private long take(ByteBuffer header, long dataAt, Map<String, String> extended) {
        // From 8 GiB on, the size is binary or stands in an extended header.
        long size = header.get(124) < 0 ? Long.reverseBytes(header.getLong(128)) : octal(header, 124, 12);
        String paxSize = extended.getOrDefault("size", "");
        size = Math.max(0, paxSize.matches("\\d{1,18}") ? Long.parseLong(paxSize) : size);
        long held = Math.min(size, bytes.size() - dataAt);
        char kind = (char) header.get(156);
        if (kind == 'x' || kind == 'L') {
            ByteBuffer content = bytes.at(dataAt, (int) Math.min(held, MAX_EXTENSION_BYTES));
            String text = field(content, 0, content.limit());
            if (kind == 'L') {
                extended.put("path", text);
            }
            PAX_FIELD.matcher(text).results().forEach(found -> extended.put(found.group(1), found.group(2)));
        } else {
            String prefix = field(header, 257, 6).equals("ustar") ? field(header, 345, 155) : "";
            String name = extended.getOrDefault("path", (prefix.isEmpty() ? "" : prefix + "/") + field(header, 0, 100));
            // macOS adds a member ._NAME of its own for each file.
            if ((kind == '0' || kind == 0) && !name.matches("(?s)(.*/)?\\._[^/]*")) {
                members.add(new Member(name, dataAt, held, held < size));
            }
            extended.clear();
        }
        return dataAt + (held + BLOCK - 1) / BLOCK * BLOCK;
    }

    public Path file() {
        return bytes.file();
    }

    public List<Member> ending(String ending) {
        return members.stream()
                .filter(member -> member.name().toLowerCase(Locale.ROOT).endsWith(ending))
                .toList();
    }

    /** Returns the member of this plain name in the folder of another. */
    public Member beside(Member other, String name) {
        String path = other.name().substring(0, other.name().lastIndexOf('/') + 1) + name;
        return members.stream()
                .filter(member -> member.name().equalsIgnoreCase(path))
                .findFirst()
                .orElseThrow(() -> new InputException(file() + ": holds no samples, for it has no member "
                        + Words.quoted(name) + "; check that the copy finished"));
    }

    public String text(Member member, int maxBytes) {
        if (member.cut() || member.size() > maxBytes) {
            throw new InputException(file() + ": its member " + Words.quoted(member.name()) + " is "
                    + (member.cut() ? "cut short" : "larger than " + (maxBytes >> 20) + " MiB")
                    + "; copy the file from its source again");
        }
        int size = (int) member.size();
        return TextFiles.decode(file(), FileBytes.copy(bytes.at(member.offset(), size), 0, size));
    }
}
