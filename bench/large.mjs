// Times whole processes on plants that only the symbolic engine can take, against `analyze` on grid 32.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { workload } from "./families.mjs";
import { alternate, FEINT, fixed, measure, printTable } from "./measure.mjs";

const STATION = "pumping-station";
const YARDSTICK = "analyze grid 32";

/** The difference of two jobs leaves out the analysis, and the distances that the policy needs first. */
function stepsASecond(scenario, policy) {
  const [few, many] = [100, 500].map((runs) => {
    const flags = ["--policy", policy, "--runs", runs, "--seed", "bench", "--workers", 1, "--json"];
    const { seconds, stdout } = measure([...FEINT, "montecarlo", scenario, ...flags]);
    return { seconds, steps: JSON.parse(stdout).steps };
  });
  return Math.round((many.steps - few.steps) / (many.seconds - few.seconds) / 1000) * 1000;
}

/** `own` are the user's scenarios, which are timed beside these. */
export function benchLarge(rounds, own = []) {
  const folder = mkdtempSync(join(tmpdir(), "feint-bench-"));
  const commands = {};
  const add = (title, ...words) => {
    commands[title] = [...FEINT, ...words, "--json"];
  };
  for (const name of ["grid 32", "cells 50", "cells 500"]) {
    const scenario = join(folder, `${name.replace(" ", "-")}.json`);
    writeFileSync(scenario, JSON.stringify(workload(name)));
    add(`analyze ${name}`, "analyze", scenario);
  }
  add(`analyze ${STATION}`, "analyze", STATION);
  add("the same, with every device compromised", "analyze", STATION, "--compromised", "all");
  add(`sweep ${STATION}`, "sweep", STATION);
  add(`harden ${STATION}`, "harden", STATION);
  for (const scenario of own)
    for (const command of ["analyze", "sweep"]) add(`${command} ${basename(scenario)}`, command, scenario);
  const results = alternate(commands, rounds);
  rmSync(folder, { recursive: true });

  printTable(`Large plants, median of ${rounds}`, [
    ["command", "states of A", "s", "MB", "over grid 32"],
    ...Object.entries(results).map(([title, { seconds, megabytes, stdout }]) => [
      title,
      JSON.parse(stdout).attack?.states.toExponential(1) ?? "",
      fixed(seconds),
      fixed(megabytes, 0),
      fixed(seconds / results[YARDSTICK].seconds),
    ]),
  ]);
  printTable("Monte Carlo on diagrams, on one thread", [
    ["scenario", "policy", "steps a second"],
    ...[STATION, ...own].flatMap((scenario) =>
      ["random", "shortest"].map((policy) => [
        basename(scenario),
        policy,
        stepsASecond(scenario, policy).toLocaleString("en"),
      ]),
    ),
  ]);
}
