import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

/** The files of unit tests whose text matches a pattern. */
const unitTestsWith = (pattern) =>
  readdirSync("test", { recursive: true })
    .map((path) => `test/${path}`.replaceAll("\\", "/"))
    .filter((path) => /^(?!test\/system).*\.test\.tsx?$/.test(path) && pattern.test(readFileSync(path, "utf8")));

export default defineConfig(({ mode }) => {
  // `npm run fuzz` damages many more files, from a fresh seed unless FUZZ_SEED gives one.
  const fuzz =
    mode === "fuzz"
      ? { FUZZ_RUNS: process.env.FUZZ_RUNS ?? "100000", FUZZ_SEED: process.env.FUZZ_SEED ?? String(Date.now()) }
      : {};
  // `npm run test:properties` draws several times as many cases for each property.
  const long = mode === "long" ? { PROPERTY_RUNS: process.env.PROPERTY_RUNS ?? "300" } : {};
  const units = unitTestsWith(mode === "long" ? /fast-check|properties\.js/ : /./);
  const mocking = unitTestsWith(/vi\.mock\(/).filter((path) => units.includes(path));
  const common = {
    setupFiles: "test/support/setup.ts",
    testTimeout: mode === "fuzz" ? 0 : mode === "long" ? 600_000 : 120_000,
    hookTimeout: 240_000,
    env: { ...fuzz, ...long },
  };
  const unit = { ...common, maxWorkers: "100%", sequence: { groupOrder: 1 } };
  return {
    test: {
      projects: [
        // Unit tests share their modules, which are slow to load and to warm up, unless they replace one.
        { test: { ...unit, name: "unit", include: units, exclude: mocking, isolate: false } },
        { test: { ...unit, name: "mocking", include: mocking } },
        { test: { ...common, name: "system", include: ["test/system/*.test.ts"] } },
      ],
    },
  };
});
