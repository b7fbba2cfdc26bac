// What the report finds out about a scenario before it says anything.

import { unmonitoredVerdict } from "../../analysis/unmonitored.js";
import { notesOf, warningsOf } from "../../analysis/warnings/warnings.js";
import { Budget } from "../../base/budget.js";
import { LimitError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { warningTexts } from "../../base/warning.js";
import { assetsOf, sweptDevices } from "../../defence/devices.js";
import { minimalProtections, type Protections } from "../../defence/protections.js";
import { type Sweep, sweepDevices } from "../../defence/sweep.js";
import { DEFAULT_THRESHOLD } from "../../defence/verify.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import { compromising } from "../../scenario/load/attacker.js";
import type { Hazard } from "../../scenario/scenario.js";
import { type Matrix, matrixOf } from "../wording/sweep.js";
import { withBudget } from "./allowance.js";
import { affordableAttackers, optional } from "./optional.js";

const MOST_PROTECTIONS = 20;
/** Bounds on the attackers that a search for protections may try. Few assets can take exponentially many. */
const [FEWEST_TRIALS, MOST_TRIALS] = [20, 2000];

export interface Attack {
  readonly analysis: Analysis;
  /** Set if this is not the scenario's own attacker, but one that has this device alone. */
  readonly device?: string;
}

export interface Findings {
  readonly analysis: Analysis;
  /** Each with the verdict for the scenario's attacker. */
  readonly hazards: readonly (Hazard & { readonly verdict: Verdict })[];
  /** Missing if it is too large, as are the protections. */
  readonly sweep?: Sweep & { readonly matrix: Matrix };
  readonly protections?: Protections;
  /** The attack to show: the scenario's own, or, where that does no damage, the worst that the sweep found. */
  readonly attack?: Attack;
  /** The verdict with no monitor, where the scenario's may be owed to one and this is quick to tell. */
  readonly unmonitored?: Verdict;
  readonly warnings: readonly string[];
  /** What the passes, and the advice that rests on them, do not cover. */
  readonly notes: readonly string[];
}

async function sweepOf(analysis: Analysis): Promise<Findings["sweep"]> {
  const { scenario, loop, budget } = analysis;
  const { length } = sweptDevices(scenario);
  if (length > affordableAttackers(analysis)) return undefined;
  const found = await sweepDevices(loop, {
    onProgress: (done) => budget.report(`the sweep of ${counted(length, "device")}`, done),
  });
  return { ...found, matrix: matrixOf(found) };
}

function protectionsOf(analysis: Analysis): Protections | undefined {
  const { scenario, budget } = analysis;
  const affordable = affordableAttackers(analysis);
  if (assetsOf(scenario).length > affordable) return undefined;
  const most = Math.max(FEWEST_TRIALS, Math.min(MOST_TRIALS, affordable));
  const bounded = new Budget({
    maxStates: budget.maxStates,
    maxMemory: budget.maxMemory,
    onProgress({ stage, count }) {
      if (stage === "attackers tried" && count > most) throw new LimitError("too many attackers for a report");
      budget.report(stage, count);
    },
  });
  return minimalProtections(withBudget(analysis, bounded), DEFAULT_THRESHOLD, MOST_PROTECTIONS);
}

function attackToShow(analysis: Analysis, swept: Sweep | undefined): Attack | undefined {
  if (analysis.verdict !== "robust") return { analysis };
  const { scenario, loop } = analysis;
  const worst = swept?.results.find(({ verdict }) => verdict !== null && verdict !== "robust");
  const device = sweptDevices(scenario).find(({ name }) => name === worst?.devices[0]);
  return device && { analysis: loop.attack(compromising(scenario.events, device.events)), device: device.name };
}

export async function findingsOf(analysis: Analysis): Promise<Findings> {
  const { scenario, verdict } = analysis;
  const isSettled = scenario.hazards.length === 1 || verdict === "robust";
  const hazards = scenario.hazards.map((hazard) => ({
    ...hazard,
    verdict: isSettled ? verdict : analysis.verdictFor(hazard.holds),
  }));
  const swept = await optional(() => sweepOf(analysis));
  const protections = await optional(() => protectionsOf(analysis));
  const doubts = [{ warnings: warningTexts(warningsOf(analysis)), notes: notesOf(analysis) }, swept, protections];
  return {
    analysis,
    hazards,
    sweep: swept,
    protections,
    attack: await optional(() => attackToShow(analysis, swept)),
    unmonitored: unmonitoredVerdict(analysis),
    warnings: [...new Set(doubts.flatMap((some) => some?.warnings ?? []))],
    notes: [...new Set(doubts.flatMap((some) => some?.notes ?? []))],
  };
}
