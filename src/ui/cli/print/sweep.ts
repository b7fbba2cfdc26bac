// A sweep as text and as CSV.

import { basename } from "node:path";
import { groupedBy } from "../../../base/arrays.js";
import { abridged, counted, printable } from "../../../base/text.js";
import { fit } from "../../../base/width.js";
import { attackerOfDevices, type Sweep, type SweepRow } from "../../../defence/sweep.js";
import type { ClosedLoop } from "../../../engine/analysis.js";
import { VERDICTS } from "../../../engine/verdicts.js";
import { POWERS, type Power, type Scenario } from "../../../scenario/scenario.js";
import { raceInWords, settingsInWords, verdictInWords } from "../../../wording/analysis.js";
import { isPlainName, type ScenarioFlags, siblingCommand } from "../../../wording/command.js";
import { csvLines } from "../../../wording/csv.js";
import { assumptionsInBrief, qualifierOf } from "../../../wording/passes.js";
import {
  harmlessInWords,
  hazardLabel,
  looseEventsInWords,
  type MatrixRow,
  matrixOf,
  noHazardsInWords,
  teamLabel,
  teamName,
  UNADDRESSED_MEANING,
} from "../../../wording/sweep.js";
import { heading, paragraph, paragraphs, proseWidth, table } from "../layout.js";
import { verdictBadge } from "./verdict.js";

/** The most requirements that the text shows for one device. */
const MOST_REQUIREMENTS = 2;
/** Past this many devices with one verdict, the text sums them up, since their broken requirements are listed anyway. */
const MOST_ALIKE = 8;

/** A row with the command that plays its witness, if it has one. */
type PlayableRow = SweepRow & { readonly play?: string };

/**
 * The values of `--compromised` that name this device. The flag takes a name for an event before it takes it for a
 * device, so a device with an event's name is given by its events.
 */
function flagValues({ devices, events }: Scenario, name: string): string[] {
  const namesake = events.names.includes(name) && devices.find((device) => device.name === name);
  const names = namesake
    ? namesake.events.flatMap((event) => (events.observable[event] ? events.names[event] : []))
    : [name];
  return names.map((item) => (isPlainName(item) ? item : `=${item}`));
}

/** The command that plays a row's witness, if it has one. Its flags replace the scenario's attacker with the row's devices. */
export function playFinding(name: string, flags: ScenarioFlags, scenario: Scenario, row: SweepRow): string | undefined {
  if (row.verdict === null || row.verdict === "robust") return undefined;
  const hazard = scenario.hazards.length > 1 ? (row.hazard ?? undefined) : flags.hazard;
  if (row.verdict === "unsafe") return siblingCommand("play", name, { ...flags, hazard }, "--witness");
  const has = (power: Power | "disable" | "replace"): boolean =>
    !scenario.program && Boolean(scenario.attacker[power]?.length);
  const disarmed = ([...POWERS, "disable", "replace"] as const).map((power) => [
    power,
    has(power) ? ["none"] : undefined,
  ]);
  const budget = row.leastBudget ?? flags.budget;
  const compromised = row.devices.flatMap((device) => flagValues(scenario, device));
  const whatIf = { ...flags, ...Object.fromEntries(disarmed), compromised, hazard, budget };
  return siblingCommand("play", name, whatIf, "--witness");
}

/** The rows as CSV. The columns that only some sweeps have come last, and only where they have something. */
export function sweepCsv(rows: readonly PlayableRow[]): string[] {
  const optional: [string, (row: SweepRow) => string | undefined][] = [
    ["severity", ({ severity }) => severity],
    ["least budget", ({ leastBudget }) => (leastBudget === null ? "more" : leastBudget?.toString())],
    ["breaks", ({ breaks }) => breaks?.map(({ text }) => text).join("; ")],
    ["standing", (row) => qualifierOf(row.verdict, row).slice(2, -1) || undefined],
    ["unaddressed", ({ unaddressed }) => unaddressed?.toString()],
  ];
  const extra = optional.filter(([, cell]) => rows.some((row) => cell(row) !== undefined));
  return csvLines([
    ["device", "second device", "hazard", "verdict", "error", "play", ...extra.map(([title]) => title)],
    ...rows.map((row) => {
      const { devices, hazard, verdict, error, play } = row;
      const cells = [devices[0], devices[1], hazard, verdict, error, play, ...extra.map(([, cell]) => cell(row))];
      return cells.map((cell) => cell ?? "");
    }),
  ]);
}

const verdictText = (row: SweepRow): string =>
  row.verdict ? row.verdict + qualifierOf(row.verdict, row) : "no verdict";

/** One row on one line, to show while the sweep goes on. */
export function rowLine(row: SweepRow): string {
  const hazard = row.hazard === null ? "" : `: ${row.hazard}`;
  return printable(`  ${verdictText(row).padEnd(10)}  ${teamName(row.devices)}${hazard}`);
}

function cellText(row: SweepRow, maxBudget?: number): string {
  const { verdict, leastBudget } = row;
  const isRanked = verdict !== null && leastBudget !== undefined;
  return verdictText(row) + (isRanked ? ` (${leastBudget ?? `>${maxBudget}`})` : "");
}

/** The requirements that each device lets an attacker break, the devices that reach farthest first. */
function brokenRequirements(sweep: Pick<Sweep, "results" | "about">): string[] {
  const rows = sweep.results.flatMap(({ devices, breaks, breaksComplete }) => {
    const others = breaks?.filter(({ aboutOthers }) => aboutOthers) ?? [];
    return breaks?.length ? { name: teamLabel(sweep, devices), breaks, others, breaksComplete } : [];
  });
  if (rows.length === 0) return [];
  const reaching = rows.toSorted((a, b) => b.others.length - a.others.length);
  const lines = reaching.flatMap(({ name, breaks, others, breaksComplete }) => {
    const counts = `${counted(others.length, "requirement")} about other components, ${breaks.length - others.length} about itself`;
    // One line of a model may restrict many events alike.
    const apart = others.filter(({ line }, at) => line === undefined || line !== others[at - 1]?.line);
    const shown = others.length > 0 ? apart.slice(0, MOST_REQUIREMENTS) : breaks.slice(0, 1);
    return [
      ...paragraph(`${name}: ${breaksComplete ? "" : "at least "}${counts}`, "  "),
      ...shown.flatMap(({ text, file, line }) => {
        const where = file === undefined ? "" : `${basename(file)}${line === undefined ? "" : `:${line}`}: `;
        return `    ${fit(where + text, proseWidth() - 4)}`;
      }),
    ];
  });
  return [heading("What each lets an attacker break"), ...lines, "--json and --csv list them all."];
}

/** Each verdict that was found, with its meaning and the commands that play it. */
function findings(scenario: Scenario, results: readonly PlayableRow[]): string[] {
  return VERDICTS.flatMap((verdict) => {
    const commands = new Set(results.flatMap((row) => (row.verdict === verdict && row.play) || []));
    if (commands.size === 0) return [];
    const [first, ...rest] = paragraph(`${verdict}: ${verdictInWords(scenario, verdict)}`);
    const isLong = scenario.damage === "requirements" && commands.size > MOST_ALIKE;
    const shown = isLong ? [[...commands][0], "The other devices are played likewise."] : [...commands];
    return [first.replace(verdict, verdictBadge(verdict)), ...rest, ...shown.map((line) => `  ${line}`)];
  });
}

/** Each cause for having no verdict, once, with the devices that it holds for. */
function causes(results: readonly SweepRow[]): string[] {
  const byCause = groupedBy(results, ({ error }) => (error === undefined ? [] : [error]));
  return paragraphs(
    [...byCause].map(([error, rows]) => {
      const teams = new Set(rows.map(({ devices }) => teamName(devices)));
      return `No verdict for ${abridged([...teams], MOST_ALIKE)}: ${error}`;
    }),
  );
}

/** The text of `feint sweep`. It leaves out the cause `fatalLimit`, which the command prints as its error. */
export function sweepText(
  loop: ClosedLoop,
  sweep: Omit<Sweep, "results"> & { results: readonly PlayableRow[] },
  withPairs: boolean,
  maxBudget?: number,
  fatalLimit?: string,
): string[] {
  const { scenario } = loop;
  const { results } = sweep;
  const matrix = matrixOf(sweep);
  const { rows } = matrix;
  const verdictsOf = ({ cells }: MatrixRow): string[] => cells.map((cell) => (cell ? cellText(cell, maxBudget) : "·"));
  const pairs = rows.filter(({ devices, cells }) => devices.length > 1 && cells.some((cell) => cell?.verdict));
  const isLikeFirst = (row: MatrixRow): boolean => verdictsOf(row)[0] === verdictsOf(rows[0])[0];
  const isUniform =
    rows.length > MOST_ALIKE &&
    rows.every((row) => row.devices.length === 1 && row.cells[0]?.breaks?.length && isLikeFirst(row));
  const headings = ["Compromised", ...matrix.hazards.map((name) => hazardLabel(sweep, name))];
  // The settings with no address have a table of their own.
  const [addressed, unaddressed] = [false, true].map((isUnaddressed) => {
    const some = rows.filter(({ cells }) => cells.some((cell) => cell?.unaddressed) === isUnaddressed);
    if (some.length === 0 || isUniform) return [];
    return table([headings, ...some.map((row) => [teamLabel(sweep, row.devices), ...verdictsOf(row)])]);
  });
  // Like `robust`, `late-alarm` holds only if the supervisor has its monitor, so it needs the same assumptions.
  const isPassing = results.some(
    ({ verdict }) => verdict === "robust" || (verdict === "late-alarm" && !scenario.program),
  );
  const everyDevice = attackerOfDevices(scenario, scenario.devices);
  const failing = matrix.failing.map(
    (hazard) =>
      `With no attack at all, the plant reaches ${hazard === null ? "an unsafe state" : `the hazard "${hazard}"`}, so no device is needed for that.`,
  );
  const blocks = [
    [heading(scenario.name)],
    [
      ...paragraphs([
        ...failing,
        failing.length > 0 && raceInWords(loop.attack(attackerOfDevices(scenario, []))),
        results.length === 0 &&
          `The ${scenario.program ? "program has no signal that an output or the alarm depends on" : "plant has no observable event on a wire"}, so there is no device to try.`,
      ]),
      ...(isUniform ? [`Each of ${counted(rows.length, "device")} is enough alone: ${verdictsOf(rows[0])[0]}.`] : []),
      ...addressed,
      ...(unaddressed.length > 0 ? [...paragraph(UNADDRESSED_MEANING), ...unaddressed] : []),
      ...paragraphs([
        harmlessInWords(matrix, sweep),
        maxBudget !== undefined && rows.length > 0 && "In brackets: the least budget that gives the verdict.",
        noHazardsInWords(sweep),
        withPairs && pairs.length === 0 && "No pair is worse than both its devices alone.",
        withPairs &&
          pairs.length > 0 &&
          `${counted(pairs.length, "pair")} did worse than either device alone${pairs.some(({ cells }) => cells.includes(undefined)) ? "; a dot marks no worse" : ""}.`,
      ]),
      ...causes(results.filter(({ error }) => error !== fatalLimit)),
    ],
    brokenRequirements(sweep),
    findings(scenario, results),
    paragraphs([
      ...settingsInWords(scenario),
      looseEventsInWords(sweep),
      ...(isPassing ? assumptionsInBrief(loop, everyDevice) : sweep.notes),
    ]),
  ];
  return blocks.filter(({ length }) => length > 0).flatMap((block, at) => (at > 0 ? ["", ...block] : block));
}
