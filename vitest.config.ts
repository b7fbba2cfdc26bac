import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const filesWithProperties = () =>
  readdirSync("test", { recursive: true })
    .map((path) => `test/${path}`.replaceAll("\\", "/"))
    .filter((path) => /\.test\.tsx?$/.test(path) && /fast-check|properties\.js/.test(readFileSync(path, "utf8")));

export default defineConfig(({ mode }) => {
  // `npm run fuzz` damages many more files, from a fresh seed unless FUZZ_SEED gives one.
  const fuzz =
    mode === "fuzz"
      ? { FUZZ_RUNS: process.env.FUZZ_RUNS ?? "100000", FUZZ_SEED: process.env.FUZZ_SEED ?? String(Date.now()) }
      : {};
  // `npm run test:properties` draws several times as many cases for each property.
  const long = mode === "long" ? { PROPERTY_RUNS: process.env.PROPERTY_RUNS ?? "300" } : {};
  const include = mode === "long" ? filesWithProperties() : ["test/**/*.test.{ts,tsx}"];
  const common = {
    setupFiles: "test/support/setup.ts",
    testTimeout: mode === "fuzz" ? 0 : mode === "long" ? 600_000 : 120_000,
    hookTimeout: 240_000,
    env: { ...fuzz, ...long },
  };
  return {
    test: {
      projects: [
        { test: { ...common, name: "unit", include, exclude: ["test/system/**"] } },
        { test: { ...common, name: "system", include: ["test/system/*.test.ts"] } },
      ],
    },
  };
});
