// Times whole processes on PLC programs, against `analyze` on grid 32.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workload } from "./families.mjs";
import { alternate, FEINT, fixed, printTable } from "./measure.mjs";
import { tankChain } from "./tank-chain.mjs";

const YARDSTICK = "analyze grid 32";
const CYCLES = 100_000;

export function benchPrograms(rounds) {
  const folder = mkdtempSync(join(tmpdir(), "feint-bench-"));
  const written = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const commands = {
    [YARDSTICK]: [...FEINT, "analyze", written("grid.json", JSON.stringify(workload("grid 32"))), "--json"],
  };
  commands["sweep day-tank"] = [...FEINT, "sweep", "day-tank", "--json"];
  for (const [count, hasAlarm] of [
    [3, false],
    [30, false],
    [30, true],
  ]) {
    const name = `tanks-${count}${hasAlarm ? "-alarm" : ""}`;
    const { cif, st, keys } = tankChain(count, hasAlarm);
    const program = { ...keys.program, file: written(`${name}.st`, st) };
    const scenario = written(`${name}.json`, JSON.stringify({ ...keys, program, model: written(`${name}.cif`, cif) }));
    for (const command of ["verify", "sweep"]) commands[`${command} ${name}`] = [...FEINT, command, scenario, "--json"];
  }
  // The levels of the three tanks rise and fall at different rates.
  const rows = Array.from({ length: CYCLES }, (_, cycle) => {
    const levels = [7, 11, 13].map((period) => Math.floor(cycle / period) % 6);
    return [cycle / 10, ...levels.flatMap((level) => [level <= 1, level >= 3]), levels[0] >= 4, levels[2] >= 4].map(
      Number,
    );
  });
  const log = written("log.csv", ["time,Low1,High1,Low2,High2,Low3,High3,Brim1,Brim3", ...rows].join("\n"));
  commands[`replay tanks-3, ${CYCLES.toLocaleString("en")} cycles`] = [
    ...FEINT,
    "replay",
    join(folder, "tanks-3.st"),
    log,
  ];
  const results = alternate(commands, rounds);
  rmSync(folder, { recursive: true });
  printTable(`PLC programs, median of ${rounds}`, [
    ["command", "s", "MB", "over grid 32"],
    ...Object.entries(results).map(([title, { seconds, megabytes }]) => [
      title,
      fixed(seconds),
      fixed(megabytes, 0),
      fixed(seconds / results[YARDSTICK].seconds),
    ]),
  ]);
}
