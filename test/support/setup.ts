import fc from "fast-check";

// Seeded, so a failure repeats. PROPERTY_SEED and PROPERTY_RUNS explore further.
fc.configureGlobal({
  seed: Number(process.env.PROPERTY_SEED ?? 2005),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 300),
});
