// Times `feint replay` on 100,000 cycles, as a multiple of `feint analyze` on the workload "grid 32".
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workload } from "./families.mjs";
import { alternate, FEINT, fixed, measure, printTable } from "./measure.mjs";

const CYCLES = 100_000;
const DEFAULT_PROGRAMS = ["timers", "numbers"].map((name) => `test/formats/log/matiec/${name}.st`);

/** A long log of a program: the inputs of the log beside it again and again, with the outputs that Feint computes. */
function longLog(program, folder) {
  const short = program.replace(/\.st$/, ".csv");
  const { compared } = JSON.parse(measure([...FEINT, "replay", program, short, "--json"]).stdout);
  const outputs = compared.map((name) => name.toUpperCase());
  const [header, ...rows] = readFileSync(short, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const inputsOf = (row) => row.filter((_, at) => at > 0 && !outputs.includes(header[at].toUpperCase()));
  const lines = Array.from({ length: CYCLES }, (_, cycle) => [cycle / 20, ...inputsOf(rows[cycle % rows.length])]);
  const path = join(mkdtempSync(join(folder, "log-")), "long.csv");
  writeFileSync(path, [["time", ...inputsOf(header)], ...lines].join("\n"));
  writeFileSync(path, measure([...FEINT, "replay", program, path]).stdout);
  return path;
}

/** Of `files`, it takes the programs. Each needs a log of the same name beside it. */
export function benchReplay(rounds, files = []) {
  const given = files.filter((file) => file.endsWith(".st"));
  const programs = given.length > 0 ? given : DEFAULT_PROGRAMS;
  const folder = mkdtempSync(join(tmpdir(), "feint-bench-"));
  const grid = join(folder, "grid.json");
  writeFileSync(grid, JSON.stringify(workload("grid 32")));
  const replays = programs.map((program) => [
    program,
    [...FEINT, "replay", program, longLog(program, folder), "--json"],
  ]);
  const results = alternate({ grid: [...FEINT, "analyze", grid, "--json"], ...Object.fromEntries(replays) }, rounds);
  rmSync(folder, { recursive: true });
  const rows = programs.map((program) => {
    const { seconds, megabytes, stdout } = results[program];
    const { cycles, compared } = JSON.parse(stdout);
    assert.equal(cycles, CYCLES);
    return [program, compared.length, fixed(seconds), fixed(megabytes, 0), fixed(seconds / results.grid.seconds)];
  });
  printTable(`Replaying 100,000 cycles; grid 32 takes ${fixed(results.grid.seconds)} s`, [
    ["program", "outputs", "seconds", "MB", "× grid 32"],
    ...rows,
  ]);
}
