package ionlines.recording.runs;

import ionlines.model.InputException;
import ionlines.recording.Recording;
import ionlines.recording.Times;
import java.util.List;
import java.util.OptionalLong;

/**
 * The rules by which recordings become streams.
 *
 * @param pickups how many files of one real channel make up a shot; 1 if each stands alone
 * @param wholeShots whether a recording that is no sequence is one shot
 * @param averaged whether shots are averaged
 * @param stacks whether a file is an injection of its own, unless its format has triggers
 */
public record Joining(Policy policy, int pickups, boolean wholeShots, boolean averaged, boolean stacks) {
    private static final double CLOCK_SLACK_S = 1e-6;

    /** When files that are alike are one stream. */
    public enum Policy {
        AUTO,
        ALWAYS,
        NEVER
    }

    public Joining withStacks(boolean wanted) {
        return new Joining(policy, pickups, wholeShots, averaged, wanted);
    }

    /** Tells whether this recording starts a stream in which each file is a shot. */
    boolean fileShots(Recording first) {
        return wholeShots && averaged && first.shotSamples == 0;
    }

    /** Tells whether any recording could follow this one in its stream. */
    boolean mayGoOn(Recording last) {
        return fileShots(last)
                || (!wholeShots
                        && last.shotSamples == 0
                        && last.shortfall.isEmpty()
                        && (policy == Policy.ALWAYS
                                || (policy == Policy.AUTO && last.splittable && (!stacks || last.triggers))));
    }

    boolean continues(Recording last, Recording next) {
        if (!mayGoOn(last) || !alike(last, next) || next.firstIndex != 0) {
            return false;
        }
        return fileShots(last) ? last.endIndex == next.endIndex : policy == Policy.ALWAYS || adjoin(last, next);
    }

    static boolean alike(Recording a, Recording b) {
        return a.sampleRateHz.equals(b.sampleRateHz)
                && a.centerHz.equals(b.centerHz)
                && a.bandwidthHz.equals(b.bandwidthHz)
                && a.complex() == b.complex()
                && a.channels.size() == b.channels.size()
                && a.shotSamples == b.shotSamples;
    }

    private static boolean adjoin(Recording last, Recording next) {
        boolean numbered = last.numbered.isPresent()
                && next.numbered
                        .filter(name -> name.follows(last.numbered.get()))
                        .isPresent();
        boolean counted =
                last.origin.isPresent() && next.origin.equals(OptionalLong.of(last.origin.getAsLong() + last.endIndex));
        if (last.start.isEmpty() || next.start.isEmpty() || last.sampleRateHz.isEmpty()) {
            return numbered || counted;
        }
        double rateHz = last.sampleRateHz.getAsDouble();
        double apartS = Times.seconds(last.start.get(), next.start.get());
        double missS = Math.abs(apartS - (double) (last.endIndex + lost(last, next)) / rateHz);
        double slackS = Math.max(CLOCK_SLACK_S, 0.5 / rateHz);
        // Some recorders stamp every file with the start of the run.
        boolean stampedAlike = apartS == 0 && last.startResolutionS >= 1;
        return counted
                || missS <= slackS
                || (numbered && (stampedAlike || missS <= slackS + 2 * last.startResolutionS));
    }

    /** Returns the samples that the recorder's own count shows to be missing between two files. */
    static long lost(Recording last, Recording next) {
        return last.origin.isPresent() && next.origin.isPresent()
                ? Math.max(0, next.origin.getAsLong() - last.origin.getAsLong() - last.endIndex)
                : 0;
    }

    /** Tells whether a recording holds one pickup of several. */
    boolean isPickup(Recording recording) {
        return pickups > 1 && recording.channels.size() == 1 && !recording.complex();
    }

    /** Returns the files that belong to the shot of the first: those taken at its time, or else the next ones. */
    List<Recording> shotOfFirst(List<Recording> waiting) {
        Recording first = waiting.get(0);
        if (!isPickup(first)) {
            return List.of(first);
        }
        return waiting.stream()
                .filter(other -> first.firstSampleS.isEmpty()
                        || first.start.isEmpty()
                        || other.start
                                .filter(time -> Math.abs(Times.seconds(first.start.get(), time)) <= CLOCK_SLACK_S)
                                .isPresent())
                .limit(pickups)
                .toList();
    }

    /** Returns the files of one shot as the channels of one recording. */
    Recording merged(List<Recording> shot) {
        Recording first = shot.get(0);
        if (!isPickup(first)) {
            return first;
        }
        if (shot.size() < pickups) {
            throw new InputException(first.name + ": has 1 channel(s), and its shot has " + shot.size() + " of "
                    + pickups + " files; give one file or one channel for each of comb.offsets");
        }
        for (Recording other : shot.subList(1, shot.size())) {
            if (!alike(first, other) || other.endIndex != first.endIndex) {
                throw new InputException(other.name + ": differs from " + first.name
                        + " in length or rate, so the two are not pickups of one shot; name a shot's files together");
            }
        }
        Recording all = new Recording(
                first.format,
                first.name,
                first.datatype,
                shot.stream().map(file -> file.channels.get(0)).toList(),
                first.samples);
        shot.forEach(file -> all.files.addAll(file.files));
        all.sampleRateHz = first.sampleRateHz;
        all.start = first.start;
        all.endIndex = first.endIndex;
        all.shotSamples = first.shotSamples;
        all.shortfall =
                shot.stream().map(file -> file.shortfall).max(String::compareTo).orElseThrow();
        return all;
    }
}
