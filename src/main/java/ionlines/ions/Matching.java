package ionlines.ions;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Turns the odds of pairs into probabilities, where a line fills at most one slot and a slot holds at most one line.
 * Lines that compete form a group, in which all ways to pair them are summed exactly.
 */
final class Matching {
    /** The work doubles with each line of a group. A weak pair that would pass this gets a slot to itself. */
    private static final int MAX_GROUP = 6;
    /** Keeps the products of a group within the range of a double. */
    private static final double MAX_ODDS = 1e30;

    private record Pair(int index, int line, int slot, double odds) {}

    private static final class Group {
        final List<Integer> lines = new ArrayList<>();
        final Map<Integer, List<Pair>> slots = new LinkedHashMap<>();
    }

    private final List<Pair> pairs = new ArrayList<>();
    private final double[] totals;
    private int slots;

    Matching(int lines) {
        totals = new double[lines];
    }

    int newSlot() {
        return slots++;
    }

    /** Takes the odds of a pair against its line and its slot both staying single. */
    void add(int line, int slot, double odds) {
        pairs.add(new Pair(pairs.size(), line, slot, Math.min(MAX_ODDS, odds)));
        totals[line] += Math.min(MAX_ODDS, odds);
    }

    /** Returns the probability of each pair, in the order in which they were added. */
    double[] probabilities() {
        Group[] groups = new Group[totals.length];
        for (int line = 0; line < groups.length; line++) {
            groups[line] = new Group();
            groups[line].lines.add(line);
        }
        int[] holders = new int[slots];
        Arrays.fill(holders, -1);
        pairs.sort(Comparator.comparingDouble(pair -> -pair.odds() / (1 + totals[pair.line()])));
        for (Pair pair : pairs) {
            holders[pair.slot()] = holders[pair.slot()] < 0 ? pair.line() : holders[pair.slot()];
            Group own = groups[pair.line()];
            Group holder = groups[holders[pair.slot()]];
            boolean shared = own.equals(holder);
            if (!shared && own.lines.size() + holder.lines.size() <= MAX_GROUP) {
                own.lines.addAll(holder.lines);
                own.slots.putAll(holder.slots);
                holder.lines.forEach(line -> groups[line] = own);
                shared = true;
            }
            own.slots
                    .computeIfAbsent(shared ? pair.slot() : newSlot(), slot -> new ArrayList<>())
                    .add(pair);
        }
        double[] probabilities = new double[pairs.size()];
        IntStream.range(0, groups.length)
                .filter(line -> groups[line].lines.get(0) == line)
                .forEach(line -> solve(groups[line], probabilities));
        return probabilities;
    }

    /** Sums over the slots in turn, forwards and backwards. A state's bits are the lines that have a slot already. */
    private static void solve(Group group, double[] probabilities) {
        List<List<Pair>> slots = List.copyOf(group.slots.values());
        int states = 1 << group.lines.size();
        double[][] rest = new double[slots.size() + 1][states];
        Arrays.fill(rest[slots.size()], 1);
        for (int slot = slots.size() - 1; slot >= 0; slot--) {
            System.arraycopy(rest[slot + 1], 0, rest[slot], 0, states);
            for (Pair pair : slots.get(slot)) {
                int bit = 1 << group.lines.indexOf(pair.line());
                for (int state = 0; state < states; state++) {
                    rest[slot][state] += (state & bit) == 0 ? pair.odds() * rest[slot + 1][state | bit] : 0;
                }
            }
        }
        double[] before = new double[states];
        before[0] = 1 / rest[0][0];
        for (int slot = 0; slot < slots.size(); slot++) {
            double[] after = before.clone();
            for (Pair pair : slots.get(slot)) {
                int bit = 1 << group.lines.indexOf(pair.line());
                for (int state = 0; state < states; state++) {
                    if ((state & bit) == 0) {
                        after[state | bit] += before[state] * pair.odds();
                        probabilities[pair.index()] += before[state] * pair.odds() * rest[slot + 1][state | bit];
                    }
                }
            }
            before = after;
        }
    }
}
