// What the report finds out about a scenario before it says anything.

import { unmonitoredVerdict } from "../../analysis/second-opinion.js";
import { notesOf, warningsOf } from "../../analysis/warnings/warnings.js";
import { present } from "../../base/arrays.js";
import { LimitError } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { type Doubts, doubtsOf } from "../../base/warning.js";
import { assetsOf, sweptDevices } from "../../defence/devices.js";
import { type Grounds, groundsOf } from "../../defence/grounds.js";
import { minimalProtections, type Protections } from "../../defence/protections.js";
import { attackerOfDevices, hazardRank, rankOf, type Sweep, sweepDevices } from "../../defence/sweep.js";
import { verdictsOf } from "../../defence/trial.js";
import { DEFAULT_THRESHOLD, withQuickWitness } from "../../defence/verify.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import type { Hazard } from "../../scenario/scenario.js";
import { type Matrix, matrixOf } from "../../wording/sweep.js";
import { type Measure, measuresOf } from "./measures.js";
import { affordableAttackers, isCountable, optional, withLimits } from "./optional.js";

const MOST_PROTECTIONS = 20;
/** Bounds on the attackers that a search for protections may try. Few assets can take exponentially many. */
const [FEWEST_TRIALS, MOST_TRIALS] = [20, 2000];
const TRIAL_STAGES = ["attackers tried", "commands tried"];
/** The largest budget that the sweep tries. */
export const MOST_BUDGET = 16;
/** The cost of trying those budgets, as a multiple of the cost of one attacker. */
const BUDGETS_COST = 50;

/** An attack to show. */
export interface Attack {
  readonly analysis: Analysis;
  /** The one device that the attacker has, if it is not the scenario's own attacker. */
  readonly device?: string;
}

/** The results that the report shows. An optional one is missing if it is too costly to compute. */
export interface Findings extends Doubts {
  readonly analysis: Analysis;
  /** Whether all of A can be built, for its counts and for runs. */
  readonly isCountable: boolean;
  /** The hazards with their verdicts against the scenario's attacker, the worst first. */
  readonly hazards: readonly (Hazard & { readonly verdict: Verdict })[];
  readonly sweep?: Sweep & { readonly matrix: Matrix };
  readonly protections?: Protections;
  /** The plant as it is, and then each way to protect it. */
  readonly measures?: readonly Measure[];
  /** What the verdict rests on, if it is `robust`. */
  readonly grounds?: Grounds;
  /** The attack to show: the scenario's own, or, where that does no damage, the worst that the sweep found. */
  readonly attack?: Attack;
  /** The verdict with no monitor, where the scenario's may be owed to one and this is quick to tell. */
  readonly unmonitored?: Verdict;
  /** What the passes, and the advice that rests on them, do not cover. */
  readonly notes: readonly string[];
}

async function sweepOf(analysis: Analysis): Promise<Findings["sweep"]> {
  const { scenario, loop, budget } = analysis;
  const { length } = sweptDevices(scenario);
  const affordable = affordableAttackers(analysis);
  if (length > affordable) return undefined;
  const ranks = !scenario.program && scenario.damage === "hazards" && length * BUDGETS_COST <= affordable;
  const found = await sweepDevices(loop, {
    maxBudget: ranks ? MOST_BUDGET : undefined,
    onProgress: (done) => budget.report(`the sweep of ${counted(length, "device")}`, done),
  });
  return { ...found, matrix: matrixOf(found) };
}

/** The same analysis, for a search that gives up once it has tried more attackers than a report can afford. */
function withFewTrials(analysis: Analysis): Analysis {
  const most = Math.max(FEWEST_TRIALS, Math.min(MOST_TRIALS, affordableAttackers(analysis)));
  return withLimits(analysis, analysis.budget.maxStates, ({ stage, count }) => {
    if (TRIAL_STAGES.includes(stage) && count > most) throw new LimitError("too many attackers for a report");
  });
}

function protectionsOf(analysis: Analysis): Protections | undefined {
  if (assetsOf(analysis.scenario).length > affordableAttackers(analysis)) return undefined;
  return minimalProtections(withFewTrials(analysis), DEFAULT_THRESHOLD, MOST_PROTECTIONS);
}

function attackToShow(analysis: Analysis, swept: Sweep | undefined): Attack | undefined {
  const { scenario, loop } = analysis;
  const shown = (one: Analysis): Analysis => (isCountable(one) ? one : withQuickWitness(one));
  if (analysis.verdict !== "robust") return { analysis: shown(analysis) };
  const worst = swept?.results.find(({ verdict }) => verdict !== null && verdict !== "robust");
  const device = sweptDevices(scenario).find(({ name }) => name === worst?.devices[0]);
  return device && { analysis: shown(loop.attack(attackerOfDevices(scenario, [device]))), device: device.name };
}

export async function findingsOf(analysis: Analysis): Promise<Findings> {
  const { scenario, verdict } = analysis;
  const verdicts = verdictsOf(analysis);
  const hazards = scenario.hazards
    .map((hazard, at) => ({ ...hazard, verdict: verdicts[at] }))
    .sort(
      (a, b) => hazardRank(scenario, a.name) - hazardRank(scenario, b.name) || rankOf(a.verdict) - rankOf(b.verdict),
    );
  const swept = await optional(() => sweepOf(analysis));
  const protections = await optional(() => protectionsOf(analysis));
  const own = { ...doubtsOf(warningsOf(analysis)), notes: notesOf(analysis) };
  const sources = present([own, swept, protections]);
  // The sweep forges every signal of a program, so its notes hold those of any other attacker.
  const noted = scenario.program && swept?.notes.length ? [swept] : sources;
  return {
    analysis,
    isCountable: isCountable(analysis),
    hazards,
    sweep: swept,
    protections,
    measures: await optional(() => measuresOf(analysis, protections, swept)),
    grounds: verdict === "robust" ? await optional(() => groundsOf(withFewTrials(analysis))) : undefined,
    attack: await optional(() => attackToShow(analysis, swept)),
    unmonitored: unmonitoredVerdict(analysis),
    inDoubt: sources.some((some) => some.inDoubt),
    warnings: [...new Set(sources.flatMap((some) => some.warnings))],
    accepted: [...new Set(sources.flatMap((some) => some.accepted))],
    notes: [...new Set(noted.flatMap((some) => some.notes))],
  };
}
