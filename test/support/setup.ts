import fc from "fast-check";
import { RUNS, SEED } from "./properties.js";

// Seeded, so a failure repeats. PROPERTY_SEED and PROPERTY_RUNS explore further.
fc.configureGlobal({ seed: SEED, numRuns: RUNS });
