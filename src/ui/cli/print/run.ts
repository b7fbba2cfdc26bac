// One run as text or JSON lines, for `run`, and for `play` where there is no terminal.

import { searchedWarnings } from "../../../analysis/warnings/warnings.js";
import { witnessRun } from "../../../analysis/witness-run.js";
import { InputError } from "../../../base/errors.js";
import { counted } from "../../../base/text.js";
import { ACTION_LABELS } from "../../../engine/actions.js";
import type { Analysis } from "../../../engine/analysis.js";
import { jsonText } from "../../../formats/json.js";
import { freshSeed } from "../../../simulation/loop/dice.js";
import type { Moment, Players } from "../../../simulation/loop/loop.js";
import { strategyOf } from "../../../simulation/loop/planner.js";
import { seededPlayers, witnessPlayers } from "../../../simulation/loop/players.js";
import { type RunningLoop, type Step, simulation } from "../../../simulation/loop/simulation.js";
import { policyToShow } from "../../../simulation/policies/vocabulary.js";
import { hasComponents } from "../../wording/board.js";
import { arrivalOf, damageInWords, damageSentence } from "../../wording/hazards.js";
import { outcomeInWords } from "../../wording/runs.js";
import { beliefText, STEP_HEADINGS } from "../../wording/witness.js";
import { columnWidths, heading, paragraph, paragraphs, type Row, tableRow } from "../layout.js";
import type { JsonFlag, RunFlags, ScenarioFlags } from "../options.js";
import { readAnalysis, replayCommand } from "../stages.js";
import { outputIsClosed, print, styled, warn } from "../terminal.js";
import { arrangementFor, CHANGE_HEADINGS, changeRow, headingsFor, stepsWidth } from "./changes.js";

/** Steps are printed as they come, so the columns are sized on the first of them. */
const STEPS_SIZED = 200;

function deedsOf({ action, inserted, enabled }: Step): string[] {
  return [
    ...(action ? [ACTION_LABELS[action]] : []),
    ...(inserted.length > 0 ? [`inserts ${inserted.join(" ")}`] : []),
    ...(enabled.length > 0 ? [`will allow ${enabled.join(" ")}`] : []),
  ];
}

const eventOf = ({ event, action }: Step): string =>
  event === null ? "(start)" : action === null ? `${event} (unseen)` : event;

/** A row under STORY_HEADINGS. */
function stateRow({ arena }: Analysis, step: Step, { supervisorState }: Moment): Row {
  return [
    eventOf(step),
    step.state + (step.unsafe ? " UNSAFE" : ""),
    deedsOf(step).join("; ") || "·",
    step.read.join(" ") || "·",
    beliefText(arena, supervisorState),
  ];
}

function* stepsOf(run: RunningLoop, most = Number.POSITIVE_INFINITY): Generator<Step> {
  for (let count = 0; count < most && !outputIsClosed(); count++) {
    const step = run.step();
    if (!step) return;
    yield step;
  }
}

function printSteps(analysis: Analysis, players: Players, maxSteps: number): void {
  const isModular = hasComponents(analysis.scenario);
  /** The moments that ended this step and the one before it. */
  let recent: Moment[] = [];
  let event: string | null = null;
  const run = simulation(analysis, players, maxSteps, (moments) => {
    recent = [moments[moments.length - 1], ...recent.slice(0, 1)];
  });
  function* rowsOf(most?: number): Generator<Row> {
    for (const step of stepsOf(run, most)) {
      event = step.event;
      yield isModular
        ? changeRow(analysis, eventOf(step), deedsOf(step), recent[0], recent[1])
        : stateRow(analysis, step, recent[0]);
    }
  }

  const first = [...rowsOf(STEPS_SIZED)];
  const arrange = isModular ? arrangementFor(first, "Step  ") : (row: Row) => row;
  const headings = ["Step", ...headingsFor(analysis, arrange(isModular ? CHANGE_HEADINGS : STEP_HEADINGS))];
  const widths = columnWidths([headings, ...first.map((row) => ["", ...arrange(row)])], "", stepsWidth());
  print(...tableRow(headings, widths, [0]).map((line) => styled(line, "dim")));
  let count = 0;
  for (const rows of [first, rowsOf()]) {
    for (const row of rows) {
      const cells = [String(count++), ...arrange(row)];
      widen(widths, cells);
      print(...tableRow(cells, widths, [0]));
    }
  }

  const { result } = run;
  if (!result) return;
  const [{ plantState, alarm }, before] = recent;
  const by =
    event === null ? undefined : { source: before.plantState, event: analysis.scenario.events.names.indexOf(event) };
  const damage = result.outcome === "damage" ? damageInWords(analysis, { plantState, by }) : undefined;
  const words = outcomeInWords(result.outcome, alarm, damage);
  print("", ...paragraph(`Outcome: ${result.outcome} after ${counted(result.steps, "step")}: ${words}.`));
}

/** Lets the columns grow for a later row, as far as there is room. A step's number is never folded. */
function widen(widths: number[], row: Row): void {
  const spare = (): number => stepsWidth() - widths.reduce((sum, width) => sum + width + 2, -2);
  const [digits, ...needed] = columnWidths([row], "", Number.POSITIVE_INFINITY);
  if (digits > widths[0]) {
    widths[0]++;
    if (spare() < 0) widths[widths.indexOf(Math.max(...widths))]--;
  }
  for (const [at, width] of needed.entries()) widths[at + 1] += Math.max(0, Math.min(width - widths[at + 1], spare()));
}

/** With no policy, it takes the one that shows the verdict. */
export function printRun(
  name: string,
  flags: ScenarioFlags & Omit<RunFlags, "policy"> & Partial<RunFlags> & JsonFlag,
): void {
  const analysis = readAnalysis(name, flags);
  for (const warning of searchedWarnings(analysis)) warn(warning);
  const { policy = policyToShow(analysis.verdict), index, maxSteps, seed = freshSeed() } = flags;
  const players = seededPlayers(analysis, strategyOf(analysis, policy), seed, index);
  if (flags.json) {
    const run = simulation(analysis, players, maxSteps);
    for (const step of stepsOf(run)) print(jsonText(step.step === 0 ? { ...step, seed, index, policy } : step));
    if (run.result) print(jsonText(run.result));
    return;
  }
  print(heading(`${analysis.scenario.name}: policy ${policy}, seed ${seed}, run ${index}`), "");
  printSteps(analysis, players, maxSteps);
  print(`Watch it: ${replayCommand(name, flags, { policy, index, maxSteps, seed }, analysis.verdict)}`);
}

export function requireWitness({ verdict }: Analysis, name: string): void {
  if (verdict === "robust")
    throw new InputError("the verdict is robust, so there is no witness to play", { file: name });
}

export function printWitnessRun(name: string, flags: ScenarioFlags): void {
  const analysis = readAnalysis(name, flags);
  requireWitness(analysis, name);
  for (const warning of searchedWarnings(analysis)) warn(warning);
  const players = witnessPlayers(analysis);
  print(heading(`${analysis.scenario.name}: the witness of the verdict ${analysis.verdict}`), "");
  printSteps(analysis, players, Number.POSITIVE_INFINITY);
  const rest = players.remaining().map((event) => analysis.scenario.events.names[event]);
  if (rest.length === 0) return;
  const damage = damageSentence(analysis, arrivalOf(analysis, witnessRun(analysis)));
  print(...paragraphs([`The alarm cannot stop these events, which do the damage: ${rest.join(" ")}`, damage]));
}
