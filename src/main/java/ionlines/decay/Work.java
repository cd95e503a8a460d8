package ionlines.decay;

/** Counts what a search has done, so that it can stop at the same place on any machine. For one thread. */
final class Work {
    /** Drawing a shape and solving for it costs about as much as so many products with other shapes. */
    private static final int OWN_PRODUCTS = 8;

    /** Any record may take so many products, and a long one so many for each sample. */
    private static final long LEAST_BUDGET = 200_000_000;

    private static final long BUDGET_PER_SAMPLE = 2000;

    /** A lone ion takes a hundredth of this. */
    private static final long DECISION_PRODUCTS = 1_500_000;

    /** The search for ions may take so many decisions before it has found one. */
    private static final long FIRST_DECISIONS = 2;

    private final long budget;
    private long products;
    private long decisionStart;
    private long allowed;

    Work(int length) {
        budget = budget(length);
        allowed = FIRST_DECISIONS * DECISION_PRODUCTS;
    }

    /** Returns how many products one search of a record may take. */
    static long budget(int length) {
        return Math.max(LEAST_BUDGET, BUDGET_PER_SAMPLE * length);
    }

    /** Counts one look at some shapes in so many bins. */
    void spend(int shapes, int bins) {
        products += (long) bins * shapes * (shapes + OWN_PRODUCTS);
    }

    /** Begins one decision about a few lines, which may take only a part of the work. */
    void beginDecision() {
        decisionStart = products;
    }

    boolean isDecisionDue() {
        return products - decisionStart >= DECISION_PRODUCTS;
    }

    /** Each ion that is found pays for more work, so that little is spent on a shot of clouds. */
    void endDecision(boolean foundAnIon) {
        allowed += foundAnIon ? DECISION_PRODUCTS : 0;
    }

    /** Tells whether the search for ions has done so many times what it may. */
    boolean isSpent(int times) {
        return products >= times * Math.min(budget, allowed);
    }

    /** Returns the work in products of two bins. */
    long products() {
        return products;
    }
}
