// Times a step of the batch kernel beside a bare draw of its generator, the actor loop, and two threads.
import seedrandom from "seedrandom";
import { analyze, monteCarlo, parseScenario, simulate } from "../dist/index.js";
import { workload } from "./families.mjs";
import { fixed, median, printTable } from "./measure.mjs";

const MAX_STEPS = 10_000;

/** A grid whose pits only rarely do damage, so that the attacker keeps working and runs are long. */
function longRunning(name) {
  const scenario = workload(name);
  scenario.plant.transitions.push(...scenario.unsafe.map((pit) => [pit, "fall", "fallen", 1e-6]));
  return analyze(
    parseScenario(
      JSON.stringify({
        ...scenario,
        unsafe: ["fallen"],
        attacker: { ...scenario.attacker, enable: ["fall"], erase: [...scenario.attacker.erase, "fall"] },
      }),
    ),
  );
}

async function nanosecondsEach(work) {
  const started = performance.now();
  const count = await work();
  return ((performance.now() - started) * 1e6) / count;
}

function bareDraws(count = 50_000_000) {
  const draw = seedrandom.alea("bench");
  let sum = 0;
  for (let i = 0; i < count; i++) sum += draw();
  return sum > 0 ? count : 0;
}

export async function benchMonteCarlo(rounds) {
  const analysis = longRunning("grid 8");
  const kernel = (policy, runs, workers) => async () =>
    (await monteCarlo(analysis, { policy, runs, workers, seed: "bench", maxSteps: MAX_STEPS })).steps;
  const rows = [];
  for (const policy of ["none", "shortest", "optimal", "random"]) {
    const actor = () => simulate(analysis, { policy, seed: "bench", maxSteps: MAX_STEPS }).run().steps;
    await kernel(policy, 100, 1)();
    const samples = [];
    for (let round = 0; round < rounds; round++) {
      samples.push([
        await nanosecondsEach(bareDraws),
        await nanosecondsEach(kernel(policy, 3000, 1)),
        await nanosecondsEach(actor),
      ]);
    }
    const [draw, step, actorStep] = [0, 1, 2].map((column) => median(samples.map((sample) => sample[column])));
    rows.push([
      policy,
      fixed(step, 1),
      fixed(draw, 1),
      fixed(step / draw),
      fixed(actorStep, 0),
      fixed(actorStep / step, 0),
    ]);
  }
  printTable(`Monte Carlo on one thread, median of ${rounds}`, [
    ["policy", "ns a step", "ns a draw", "draws a step", "actor loop, ns", "times as fast"],
    ...rows,
  ]);

  const speedups = [];
  for (let round = 0; round < rounds; round++) {
    speedups.push(
      (await nanosecondsEach(kernel("shortest", 40_000, 1))) / (await nanosecondsEach(kernel("shortest", 40_000, 2))),
    );
  }
  console.log(
    `\nTwo threads are ${fixed(median(speedups))} times as fast as one, on 40,000 runs, starting them included.`,
  );
}
