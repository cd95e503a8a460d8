package ionlines.motion;

import ionlines.retrieval.FoundLine;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A line throughout a frame.
 *
 * @param aligned where it stands once its paths are taken out, with its mean power over the frame
 * @param paths its own, the beam's, both or none
 */
record TimedLine(FoundLine aligned, Presence presence, List<Path> paths) {
    TimedLine along(Path path) {
        return new TimedLine(
                aligned,
                presence,
                Stream.concat(paths.stream(), Stream.of(path)).toList());
    }

    TimedLine with(FoundLine figures) {
        return new TimedLine(figures, presence, paths);
    }

    /** Returns it as it stands in a band that is cut from the aligned frame, or the reverse. */
    TimedLine shifted(int bins, List<Path> newPaths) {
        return new TimedLine(aligned.shifted(bins), presence, newPaths);
    }

    double bin(double time) {
        double bin = aligned.bin();
        for (Path path : paths) {
            bin += path.scaling().at(aligned.bin()) * path.at(time);
        }
        return bin;
    }

    /** Returns it at its mean place while it is there, in the segments with these starts. */
    FoundLine atMean(double[] starts) {
        if (paths.isEmpty()) {
            return aligned;
        }
        double shift = shift(presence, starts);
        double sigma = Math.hypot(aligned.binSigma(), presence.errorOf(other -> shift(other, starts)));
        for (Path path : paths) {
            sigma = Math.hypot(sigma, path.meanSigma(aligned.bin(), starts.length));
        }
        return new FoundLine(
                aligned.bin() + shift,
                sigma,
                aligned.fwhmBins(),
                aligned.power(),
                aligned.powerSigma(),
                aligned.peak(),
                aligned.tone(),
                aligned.peakBin().stream().map(bin -> bin + shift).findAny(),
                aligned.flags());
    }

    private double shift(Presence weights, double[] starts) {
        return paths.stream()
                .mapToDouble(path -> path.mean(aligned.bin(), weights, starts))
                .sum();
    }

    Optional<Slope> slope() {
        return paths.stream()
                .flatMap(path -> path.slope(aligned.bin(), presence).stream())
                .reduce((one, other) -> new Slope(one.value() + other.value(), Math.hypot(one.sigma(), other.sigma())));
    }
}
