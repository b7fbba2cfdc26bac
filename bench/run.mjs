// npm run bench [-- analysis | montecarlo] [--rounds N]
import { availableParallelism, cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { benchAnalysis } from "./analysis.mjs";
import { benchMonteCarlo } from "./montecarlo.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: "string", default: "7" } },
});
const parts = { analysis: benchAnalysis, montecarlo: benchMonteCarlo };
const rounds = Number(values.rounds);
if (!(rounds >= 1) || positionals.some((name) => !Object.hasOwn(parts, name))) {
  console.error("usage: npm run bench -- [analysis] [montecarlo] [--rounds N]");
  process.exit(2);
}
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`,
);
for (const name of positionals.length > 0 ? positionals : Object.keys(parts)) await parts[name](rounds);
