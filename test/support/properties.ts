// How many cases a property draws. `npm test` runs the quick tier, and `npm run test:properties` the long one.

/** The cases that a usual property draws in the long tier. */
const LONG_RUNS = 300;
const QUICK_RUNS = 20;

export const SEED = Number(process.env.PROPERTY_SEED ?? 2005);
export const RUNS = Number(process.env.PROPERTY_RUNS ?? QUICK_RUNS);

/** The settings of a property that draws `count` cases in the long tier. PROPERTY_RUNS scales every property alike. */
export const runs = (count: number) => ({ numRuns: Math.max(2, Math.ceil((count * RUNS) / LONG_RUNS)) });

/** Whether the properties draw enough cases to be held to their counts of the rare ones. */
export const IS_LONG_TIER = RUNS >= LONG_RUNS;
