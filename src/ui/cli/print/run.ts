// One run as text or JSON lines, for `run`, and for `play` where there is no terminal.

import { arrivalOf } from "../../../analysis/damage.js";
import { witnessRun } from "../../../analysis/witness-run.js";
import { InputError } from "../../../base/errors.js";
import { counted } from "../../../base/text.js";
import { actionLabel } from "../../../engine/actions.js";
import { type Analysis, hasProgram } from "../../../engine/analysis.js";
import { readingOf } from "../../../engine/arena.js";
import { jsonText } from "../../../formats/json.js";
import { namesOf } from "../../../scenario/scenario.js";
import { freshSeed } from "../../../simulation/loop/dice.js";
import type { Moment, Players } from "../../../simulation/loop/loop.js";
import { checkPlaysOn, openingWith, seededPlayers, witnessPlayers } from "../../../simulation/loop/players.js";
import { loadPolicy } from "../../../simulation/loop/policy-module.js";
import { happeningsIn, type RunningLoop, type Step, simulation } from "../../../simulation/loop/simulation.js";
import { policyToShow } from "../../../simulation/policies/vocabulary.js";
import { requireAttack } from "../../../wording/attack-check.js";
import { hasComponents } from "../../../wording/board.js";
import { type ScenarioFlags, watchCommand } from "../../../wording/command.js";
import { damageInWords, damageSentence } from "../../../wording/hazards.js";
import { verdictLabel } from "../../../wording/passes.js";
import { plcStepOf, programRows } from "../../../wording/program.js";
import { whyDropped } from "../../../wording/readings.js";
import { outcomeInWords } from "../../../wording/runs.js";
import { beliefText } from "../../../wording/witness.js";
import { readAnalysis, warnOfSearched } from "../from-flags.js";
import { columnWidths, heading, paragraph, paragraphs, type Row, tableRow } from "../layout.js";
import type { JsonFlag, RunFlags } from "../options.js";
import { outputIsClosed, print, styled } from "../terminal.js";
import { changeRow, layoutFor, stepsWidth } from "./changes.js";

/** The count of steps on which the columns are sized. The later ones are printed as they come. */
const STEPS_SIZED = 200;
/** The room that the column of step numbers takes. */
const INDENT = "Step  ";

/** The moments of a step, and the one that ended the step before it. */
interface StepMoments {
  readonly moments: readonly Moment[];
  readonly before?: Moment;
}

const lastOf = ({ moments }: StepMoments): Moment => moments[moments.length - 1];

const isInternal = ({ scenario }: Analysis, { moments: [{ event }] }: StepMoments): boolean =>
  scenario.events.internal[event] === 1;

/** What the attacker does in a step, and any reading that the supervisor drops. */
function attackerLines(analysis: Analysis, step: Step, latest: StepMoments): string[] {
  const { action, inserted, enabled, held = [], remaining } = step;
  const { arena, scenario } = analysis;
  const dropped = happeningsIn(latest.moments).flatMap(({ from, arc }) => {
    const event = arc < 0 ? undefined : readingOf(arena, arc);
    if (event === undefined) return [];
    const reason = whyDropped(analysis, arena.supervisorState(from), event);
    return reason ? `(the supervisor drops ${scenario.events.names[event]}: ${reason})` : [];
  });
  const hasSpent = inserted.length > 0 || (action !== null && action !== "pass");
  return [
    ...(action && !isInternal(analysis, latest) ? [actionLabel(action, step.with)] : []),
    ...(inserted.length > 0 ? [`inserts ${inserted.join(" ")}`] : []),
    ...(hasSpent && remaining?.budget !== undefined ? [`has ${remaining.budget} left of its budget`] : []),
    ...(enabled.length > 0 ? [`will allow ${enabled.join(" ")}`] : []),
    ...(held.length > 0 ? [`holds back ${held.join(" ")}`] : []),
    ...dropped,
  ];
}

function eventCell(analysis: Analysis, { event, action }: Step, latest: StepMoments): string {
  if (event === null) return "(start)";
  return action === null ? `${event} (unseen)` : isInternal(analysis, latest) ? `${event} (internal)` : event;
}

/** A step as rows. A plant of many components shows what changed, and a plant of one automaton its new state. */
function stepRows(analysis: Analysis, step: Step, latest: StepMoments): Row[] {
  if (hasProgram(analysis)) return programRows(analysis, plcStepOf(analysis, latest.moments, latest.before));
  const [event, moves] = [eventCell(analysis, step, latest), attackerLines(analysis, step, latest)];
  if (hasComponents(analysis.scenario)) return [changeRow(analysis, event, moves, lastOf(latest), latest.before)];
  const state = step.state + (step.unsafe ? " UNSAFE" : "");
  const belief = beliefText(analysis.arena, lastOf(latest).supervisorState);
  return [[event, state, moves.join("; ") || "·", step.read.join(" ") || "·", belief]];
}

function* stepsOf(run: RunningLoop, most = Number.POSITIVE_INFINITY): Generator<Step> {
  for (let count = 0; count < most && !outputIsClosed(); count++) {
    const step = run.step();
    if (!step) return;
    yield step;
  }
}

function printSteps(analysis: Analysis, players: Players, maxSteps: number): void {
  let latest: StepMoments = { moments: [] };
  const run = simulation(analysis, players, maxSteps, (moments) => {
    latest = { moments, before: latest.moments.at(-1) };
  });
  function* rowsOf(most?: number): Generator<{ readonly label: string; readonly row: Row }> {
    for (const step of stepsOf(run, most))
      yield* stepRows(analysis, step, latest).map((row, at) => ({ label: at === 0 ? String(step.step) : "", row }));
  }

  const first = [...rowsOf(STEPS_SIZED)];
  const sized = first.map(({ row }) => row);
  const { headings, arrange } = layoutFor(analysis, sized, INDENT);
  const top = ["Step", ...headings];
  const widths = columnWidths([top, ...sized.map((row) => ["", ...arrange(row)])], "", stepsWidth());
  print(...tableRow(top, widths, [0]).map((line) => styled(line, "dim")));
  for (const rows of [first, rowsOf()]) {
    for (const { label, row } of rows) {
      const cells = [label, ...arrange(row)];
      widen(widths, cells);
      print(...tableRow(cells, widths, [0]));
    }
  }

  const { result } = run;
  if (!result) return;
  const { plantState, alarm } = lastOf(latest);
  const by = latest.before && { source: latest.before.plantState, event: latest.moments[0].event };
  const damage = result.outcome === "damage" ? damageInWords(analysis, { plantState, by }) : undefined;
  const words = outcomeInWords(result.outcome, alarm, damage, hasProgram(analysis) ? "program" : "supervisor");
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

/** Prints one run. With no policy, it takes the one that shows the verdict. */
export async function printRun(
  name: string,
  flags: ScenarioFlags & Omit<RunFlags, "policy"> & Partial<RunFlags> & JsonFlag & { readonly from?: string },
): Promise<void> {
  const analysis = readAnalysis(name, flags);
  warnOfSearched(analysis);
  const { policy = policyToShow(analysis.verdict), index, maxSteps, seed = freshSeed(), from } = flags;
  if (from !== undefined) checkPlaysOn(policy);
  const seeded = seededPlayers(analysis, await loadPolicy(policy), seed, index);
  const players = from === undefined ? seeded : openingWith(analysis, requireAttack(analysis, from), seeded);
  if (flags.json) {
    const run = simulation(analysis, players, maxSteps);
    for (const step of stepsOf(run)) print(jsonText(step.step === 0 ? { ...step, seed, index, policy } : step));
    if (run.result) print(jsonText(run.result));
    return;
  }
  print(heading(`${analysis.scenario.name}: policy ${policy}, seed ${seed}, run ${index}`), "");
  printSteps(analysis, players, maxSteps);
  print(`Watch it: ${watchCommand(name, flags, { policy, index, maxSteps, seed, from }, analysis.verdict)}`);
}

export function requireWitness(analysis: Analysis, name: string): void {
  if (analysis.verdict === "robust")
    throw new InputError(`the verdict is ${verdictLabel(analysis)}, so there is no witness to play`, { file: name });
}

export function printWitnessRun(name: string, flags: ScenarioFlags): void {
  const analysis = readAnalysis(name, flags);
  requireWitness(analysis, name);
  warnOfSearched(analysis);
  const players = witnessPlayers(analysis);
  print(heading(`${analysis.scenario.name}: the witness of the verdict ${verdictLabel(analysis)}`), "");
  printSteps(analysis, players, Number.POSITIVE_INFINITY);
  const rest = namesOf(analysis.scenario.events, players.remaining());
  if (rest.length === 0) return;
  const damage = damageSentence(analysis, arrivalOf(analysis, witnessRun(analysis)));
  print(...paragraphs([`The alarm cannot stop these events, which do the damage: ${rest.join(" ")}`, damage]));
}
