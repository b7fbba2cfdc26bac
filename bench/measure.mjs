import { spawnSync } from "node:child_process";

export const FEINT = [process.execPath, "dist/feint.cjs"];

/** A command of Feint. `verify` exits 1 on an attack, which is no failure here. */
export const feint = (...words) => ["sh", "-c", '"$@"; [ $? -le 1 ]', "sh", ...FEINT, ...words, "--json"];

const hasGnuTime = spawnSync("time", ["-f", "%M", "true"]).status === 0;

/** One whole process: its seconds, its peak megabytes where GNU time is there to tell, and its output. */
export function measure([program, ...rest]) {
  const [command, words] = hasGnuTime ? ["time", ["-f", "%M", program, ...rest]] : [program, rest];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, words, { encoding: "utf8", maxBuffer: 1 << 28 });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${program} ${rest.join(" ")} failed: ${stderr}`);
  return { seconds, megabytes: hasGnuTime ? Number(stderr.trim().split("\n").at(-1)) / 1024 : Number.NaN, stdout };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs the commands in turn, round after round, so that a noisy spell falls on all of them alike. */
export function alternate(commands, rounds) {
  const names = Object.keys(commands);
  const samples = Array.from({ length: rounds }, () => names.map((name) => measure(commands[name])));
  const summary = (column) => ({
    seconds: median(samples.map((round) => round[column].seconds)),
    megabytes: median(samples.map((round) => round[column].megabytes)),
    stdout: samples[0][column].stdout,
  });
  return Object.fromEntries(names.map((name, column) => [name, summary(column)]));
}

export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  const line = (row) => `| ${row.map((cell, column) => String(cell).padEnd(widths[column])).join(" | ")} |`;
  console.log(
    [`\n${title}\n`, line(rows[0]), line(widths.map((width) => "-".repeat(width))), ...rows.slice(1).map(line)].join(
      "\n",
    ),
  );
}

export const fixed = (value, digits = 2) => (Number.isFinite(value) ? value.toFixed(digits) : "-");
