export const POLICIES = ["none", "random", "shortest", "optimal", "reckless"] as const;
export type PolicyName = (typeof POLICIES)[number];

export const DEFAULT_POLICY = "shortest";
export const DEFAULT_MAX_STEPS = 1000;
/** The batch kernel counts steps in 32 bits. */
export const MOST_STEPS = 1_000_000_000;
export const DEFAULT_RUNS = 10_000;

/** How a run ends. The first that holds counts. */
export const OUTCOMES = ["damage", "detected", "deadlock", "horizon"] as const;
export type Outcome = (typeof OUTCOMES)[number];
