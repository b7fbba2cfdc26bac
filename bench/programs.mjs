// Times whole processes on PLC programs, against `analyze` on grid 32.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { workload } from "./families.mjs";
import { alternate, feint, fixed, printTable } from "./measure.mjs";
import { tankChain } from "./tank-chain.mjs";

const YARDSTICK = "analyze grid 32";

/** `own` are the user's scenarios, which are timed beside these. */
export function benchPrograms(rounds, own = []) {
  const folder = mkdtempSync(join(tmpdir(), "feint-bench-"));
  const written = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const commands = {
    [YARDSTICK]: feint("analyze", written("grid.json", JSON.stringify(workload("grid 32")))),
  };
  commands["sweep day-tank"] = feint("sweep", "day-tank");
  for (const [count, hasAlarm] of [
    [3, false],
    [30, false],
    [30, true],
  ]) {
    const name = `tanks-${count}${hasAlarm ? "-alarm" : ""}`;
    const { cif, st, keys } = tankChain(count, hasAlarm);
    const program = { ...keys.program, file: written(`${name}.st`, st) };
    const scenario = written(`${name}.json`, JSON.stringify({ ...keys, program, model: written(`${name}.cif`, cif) }));
    for (const command of ["verify", "sweep"]) commands[`${command} ${name}`] = feint(command, scenario);
  }
  for (const scenario of own)
    for (const command of ["verify", "sweep"]) commands[`${command} ${basename(scenario)}`] = feint(command, scenario);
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
