package ionlines.health;

import ionlines.text.Throttle;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the log when a problem begins, and when all are over. One that comes and goes is told once a minute. */
final class ProblemLog {
    private static final Logger LOG = LoggerFactory.getLogger(ProblemLog.class);

    private final Map<Problem, Throttle> throttles = new EnumMap<>(Problem.class);
    private final Set<Problem> told = EnumSet.noneOf(Problem.class);

    void note(Status status) {
        for (Problem problem : status.problems()) {
            if (!told.contains(problem)
                    && throttles
                            .computeIfAbsent(problem, first -> new Throttle())
                            .allows()) {
                LOG.warn("Not healthy ({}): {}.", problem.label(), problem.advice());
                told.add(problem);
            }
        }
        if (status.healthy() && !told.isEmpty()) {
            LOG.info("Healthy again.");
            told.clear();
        }
    }
}
