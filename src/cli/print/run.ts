// One run as text or JSON lines, for `run`, and for `play` where there is no terminal.

import type { Analysis } from "../../attack/analysis.js";
import { InputError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { jsonText } from "../../formats/json.js";
import { freshSeed } from "../../loop/dice.js";
import { seededPlayers, witnessPlayers } from "../../loop/players.js";
import { type Simulation, type Step, simulation } from "../../loop/simulation.js";
import { strategyOf } from "../../loop/strategies.js";
import { DEEDS } from "../../scenario/actions.js";
import { outcomeInWords } from "../../wording/runs.js";
import { STORY_HEADINGS, setText } from "../../wording/witness.js";
import { columnWidths, heading, paragraph, tableRow } from "../layout.js";
import type { JsonFlag, RunFlags, ScenarioFlags } from "../options.js";
import { readAnalysis, replayCommand } from "../stages.js";
import { outputIsClosed, outputIsTerminal, print, styled } from "../terminal.js";

/** Steps are printed as they come, so the columns are sized on the first of them. */
const STEPS_SIZED = 200;

function stepRow({ step, event, action, inserted, enabled, read, state, unsafe, belief, alarm }: Step): string[] {
  const deeds = [
    action && DEEDS[action],
    inserted.length > 0 && `inserts ${inserted.join(" ")}`,
    enabled.length > 0 && `will allow ${enabled.join(" ")}`,
  ];
  return [
    String(step),
    event === null ? "(start)" : action === null ? `${event} (unseen)` : event,
    state + (unsafe ? " UNSAFE" : ""),
    deeds.filter(Boolean).join("; ") || "·",
    read.join(" ") || "·",
    alarm ? "ALARM" : setText(belief),
  ];
}

function* stepsOf(run: Simulation, most = Number.POSITIVE_INFINITY): Generator<Step> {
  for (let count = 0; count < most && !outputIsClosed(); count++) {
    const step = run.step();
    if (!step) return;
    yield step;
  }
}

function printSteps(run: Simulation): void {
  const first = [...stepsOf(run, STEPS_SIZED)];
  const headings = ["Step", ...STORY_HEADINGS];
  const widths = columnWidths([headings, ...first.map(stepRow)], "");
  print(...tableRow(headings, widths, [0]).map((line) => styled(line, "dim")));
  let alarm = false;
  for (const steps of [first, stepsOf(run)]) {
    for (const step of steps) {
      const row = stepRow(step);
      if (!outputIsTerminal)
        for (const [column, width] of columnWidths([row], "").entries())
          widths[column] = Math.max(widths[column], width);
      widths[0] = Math.max(widths[0], row[0].length);
      print(...tableRow(row, widths, [0]));
      alarm = step.alarm;
    }
  }
  const { result } = run;
  if (result)
    print(
      "",
      ...paragraph(
        `Outcome: ${result.outcome} after ${counted(result.steps, "step")}: ${outcomeInWords(result.outcome, alarm)}.`,
      ),
    );
}

export function printRun(name: string, flags: ScenarioFlags & RunFlags & JsonFlag): void {
  const analysis = readAnalysis(name, flags);
  const { policy, index, maxSteps, seed = freshSeed() } = flags;
  const run = simulation(analysis, seededPlayers(analysis, strategyOf(analysis, policy), seed, index), maxSteps);
  if (flags.json) {
    for (const step of stepsOf(run)) print(jsonText(step.step === 0 ? { ...step, seed, index, policy } : step));
    if (run.result) print(jsonText(run.result));
    return;
  }
  print(heading(`${analysis.scenario.name}: policy ${policy}, seed ${seed}, run ${index}`), "");
  printSteps(run);
  print(`Watch it: ${replayCommand(name, flags, { policy, index, maxSteps, seed })}`);
}

export function requireWitness({ witness }: Analysis, name: string): void {
  if (!witness) throw new InputError("the verdict is robust, so there is no witness to play", { file: name });
}

export function printWitnessRun(name: string, flags: ScenarioFlags): void {
  const analysis = readAnalysis(name, flags);
  requireWitness(analysis, name);
  const players = witnessPlayers(analysis);
  print(heading(`${analysis.scenario.name}: the witness of the verdict ${analysis.verdict}`), "");
  printSteps(simulation(analysis, players, Number.POSITIVE_INFINITY));
  const rest = players.remaining().map((event) => analysis.scenario.events.names[event]);
  if (rest.length > 0)
    print(...paragraph(`The alarm cannot stop these events, which do the damage: ${rest.join(" ")}`));
}
