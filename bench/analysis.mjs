// Times the whole `feint analyze --json` process beside foma doing one stage of it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workload } from "./families.mjs";
import { alternate, FEINT, fixed, measure, printTable } from "./measure.mjs";

const STAGES = {
  "grid 32": "product",
  "corridor 2000": "product",
  "conveyor 18": "observer",
  "cells 12": "",
  "ring 40": "",
  "grid 57": "",
};

const exported = (scenario, structure) =>
  JSON.parse(measure([...FEINT, "export", scenario, "--structure", structure, "--format", "json"]).stdout);

/** AT&T's tabular format, with state 0 initial and every state final. `symbols` numbers the events across files. */
function writeAtt(path, { states, initial, transitions, unobservable }, symbols, hide) {
  const numbers = new Map([...new Set([initial, ...states])].map((state, number) => [state, number]));
  const lines = transitions.map(([from, event, to]) => {
    if (!symbols.has(event)) symbols.set(event, hide && unobservable.includes(event) ? "@0@" : `e${symbols.size}`);
    return [numbers.get(from), numbers.get(to), symbols.get(event), symbols.get(event)].join("\t");
  });
  writeFileSync(path, `${[...lines, ...numbers.values()].join("\n")}\n`);
  return ["-e", `read att ${path}`];
}

function fomaCommand(scenario, stage) {
  const symbols = new Map();
  const inputs = stage === "product" ? ["attacker-observer", "supervisor-under-attack"] : ["plant"];
  const reads = inputs.flatMap((structure) =>
    writeAtt(`${scenario}.${structure}.att`, exported(scenario, structure), symbols, stage === "observer"),
  );
  return [
    "foma",
    "-e",
    "set minimal OFF",
    ...reads,
    "-e",
    stage === "product" ? "intersect net" : "determinize net",
    "-s",
  ];
}

export function benchAnalysis(rounds) {
  const hasFoma = spawnSync("foma", ["-v"]).status === 0;
  if (!hasFoma) console.log("foma is not installed, so Feint is timed alone. On Debian: apt-get install foma");
  const folder = mkdtempSync(join(tmpdir(), "feint-bench-"));
  const commands = {};
  for (const [name, stage] of Object.entries(STAGES)) {
    const scenario = join(folder, `${name.replace(" ", "-")}.json`);
    writeFileSync(scenario, JSON.stringify(workload(name)));
    commands[name] = [...FEINT, "analyze", scenario, "--json", "--engine", "explicit"];
    if (hasFoma && stage) commands[`foma ${name}`] = fomaCommand(scenario, stage);
  }
  const results = alternate(commands, rounds);
  rmSync(folder, { recursive: true });

  const attackOf = (name) => JSON.parse(results[name].stdout).attack;
  const rows = Object.entries(STAGES).map(([name, stage]) => {
    const [feint, foma, attack] = [results[name], results[`foma ${name}`], attackOf(name)];
    if (foma && stage === "product") {
      const [, states, arcs] = [...foma.stdout.matchAll(/(\d+) states?, (\d+) arcs?/g)].at(-1).map(Number);
      assert.deepEqual(
        { states, arcs },
        { states: attack.states, arcs: attack.transitions },
        `foma's product on ${name}`,
      );
    }
    const peer = foma
      ? [
          stage,
          fixed(foma.seconds),
          fixed(foma.megabytes, 0),
          fixed(feint.seconds / foma.seconds),
          fixed(feint.megabytes / foma.megabytes),
        ]
      : Array(5).fill("-");
    return [
      name,
      attack.states.toLocaleString("en"),
      attack.transitions.toLocaleString("en"),
      fixed(feint.seconds),
      fixed(feint.megabytes, 0),
      ...peer,
    ];
  });
  const headings = [
    "workload",
    "states of A",
    "arcs",
    "Feint s",
    "MB",
    "foma's stage",
    "foma s",
    "MB",
    "time ratio",
    "memory ratio",
  ];
  printTable(`The whole analysis, median of ${rounds}${hasFoma ? "; foma's products have A's counts" : ""}`, [
    headings,
    ...rows,
  ]);

  const perArc = (name, key) => results[name][key] / attackOf(name).transitions;
  const start = alternate(
    { node: [process.execPath, "-e", "0"], feint: [...FEINT, "analyze", "paper-example"] },
    6 * rounds,
  );
  printTable("Comparisons within Feint", [
    ["measure", "value"],
    ["cells 12 over grid 32, time", fixed(results["cells 12"].seconds / results["grid 32"].seconds)],
    ["grid 57 over grid 32, time per arc", fixed(perArc("grid 57", "seconds") / perArc("grid 32", "seconds"))],
    ["grid 57 over grid 32, memory per arc", fixed(perArc("grid 57", "megabytes") / perArc("grid 32", "megabytes"))],
    ["analyze paper-example, over node -e 0", `${fixed(1000 * (start.feint.seconds - start.node.seconds), 0)} ms`],
  ]);
}
