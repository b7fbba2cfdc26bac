// npm run bench [-- analysis | large | montecarlo] [--rounds N] [--scenario FILE]...
import { availableParallelism, cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { benchAnalysis } from "./analysis.mjs";
import { benchLarge } from "./large.mjs";
import { benchMonteCarlo } from "./montecarlo.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "7" }, scenario: { type: "string", multiple: true } },
});
const parts = { analysis: benchAnalysis, large: benchLarge, montecarlo: benchMonteCarlo };
const rounds = Number(values.rounds);
if (!(rounds >= 1) || positionals.some((name) => !Object.hasOwn(parts, name))) {
  console.error("usage: npm run bench -- [analysis] [large] [montecarlo] [--rounds N] [--scenario FILE]...");
  process.exit(2);
}
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(parts))
  await parts[name](rounds, values.scenario);
