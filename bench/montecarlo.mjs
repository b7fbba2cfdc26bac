// Times a step of the batch kernel beside a bare draw of its generator, the actor loop, and two threads. Then it
// times walks on plants that are too large to compile, against `analyze` on grid 32.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import seedrandom from "seedrandom";
import { analyze, monteCarlo, parseScenario, simulate } from "../dist/index.js";
import { workload } from "./families.mjs";
import { alternate, FEINT, fixed, median, printTable } from "./measure.mjs";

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

async function benchChains(rounds) {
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

/**
 * A hall of drives, each with a button, a motor and an end switch. The door may open only while the first drive is home,
 * and the attacker has that drive's switch. Most steps have no bearing on the hazard, as on a real plant.
 */
function hallModel(drives) {
  const instances = Array.from({ length: drives }, (_, at) => `d${at}: Drive();`);
  return `group def Drive():
  plant button: uncontrollable u_push, u_release;
    location released: initial; marked; edge u_push goto pushed;
    location pushed: edge u_release goto released;
  end
  plant motor: controllable c_on, c_off;
    location off: initial; marked; edge c_on goto on;
    location on: edge c_off goto off;
  end
  plant limit: uncontrollable u_leave, u_return;
    location home: initial; marked; edge u_leave when motor.on goto away;
    location away: edge u_return when motor.on goto home;
  end
  requirement motor.c_on needs button.pushed;
  requirement motor.c_off needs button.released;
end
${instances.join("\n")}
plant door: controllable c_open, c_close;
  location shut: initial; marked; edge c_open goto open;
  location open: edge c_close goto shut;
end
requirement door.c_open needs d0.motor.off and d0.limit.home and d1.button.pushed and d2.button.pushed and d3.limit.away;
requirement d0.motor.c_on needs door.shut and d4.button.pushed and d5.limit.away and d6.motor.on;
`;
}

const HALL = {
  model: "hall.cif",
  hazards: { "door open on a drive that is out": "door.open and d0.limit.away" },
  attacker: { compromised: ["d0.limit"] },
};

/** The difference of two jobs leaves out the analysis, and most of the distances that a policy needs first. */
function benchWalks(rounds, own) {
  const folder = mkdtempSync(join(tmpdir(), "feint-bench-"));
  const written = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  written("hall.cif", hallModel(24));
  const grid = [...FEINT, "analyze", written("grid.json", JSON.stringify(workload("grid 32"))), "--json"];
  const rows = [written("hall.json", JSON.stringify(HALL)), "pumping-station", ...own].flatMap((scenario) =>
    ["none", "random", "direct"].map((policy) => {
      const flags = ["--policy", policy, "--seed", "bench", "--workers", 1, "--json"];
      const job = (runs) => [...FEINT, "montecarlo", scenario, "--runs", runs, ...flags];
      const times = alternate({ grid, few: job(1000), many: job(4000) }, Math.min(rounds, 3));
      const [few, many] = [times.few, times.many].map(({ stdout }) => JSON.parse(stdout).steps);
      const pace = (many - few) / (times.many.seconds - times.few.seconds);
      const millions = (steps) => fixed(steps / 1e6);
      return [
        basename(scenario),
        policy,
        millions(pace),
        millions(pace * times.grid.seconds),
        millions(few),
        fixed(times.few.seconds),
      ];
    }),
  );
  rmSync(folder, { recursive: true });
  printTable("Monte Carlo on decision diagrams, on one thread; steps in millions", [
    ["scenario", "policy", "steps a second", "in the time of grid 32", "steps in 1,000 runs", "s for those, in all"],
    ...rows,
  ]);
}

/** `own` are the user's scenarios, which are walked beside these. */
export async function benchMonteCarlo(rounds, own = []) {
  await benchChains(rounds);
  benchWalks(rounds, own);
}
