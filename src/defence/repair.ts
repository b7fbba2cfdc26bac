import { dirname } from "node:path";
import { analyzeScenario } from "../analysis/engine-choice.js";
import { flagsOf } from "../base/arrays.js";
import { InputError } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { Analysis } from "../engine/analysis.js";
import { analyzeAttacker, buildExplicitLoop, type ExplicitLoop } from "../engine/explicit/result.js";
import { EventLists } from "../scenario/load/event-lists.js";
import { scenarioFromText } from "../scenario/load/load.js";
import { supervisedBy } from "../scenario/load/supervisor.js";
import { eligibleEvents, type Scenario } from "../scenario/scenario.js";
import { writeScenario } from "../scenario/write/write.js";
import { type Behaviour, surveyOf } from "./behaviour.js";
import { type Irreparable, obstacle } from "./obstacle.js";
import { robustSupervisor } from "./robust-supervisor.js";

export interface Repaired {
  readonly exists: true;
  /** The size of the new supervisor. */
  readonly states: number;
  readonly before: Behaviour;
  readonly after: Behaviour;
  /** The events that could occur with no attack, and now never can. */
  readonly lostEvents: readonly string[];
  /** How many of the plant's states it allows that the old supervisor kept the plant out of. */
  readonly newStates: number;
  /** Whether no event at all can occur. With nothing forced, no robust supervisor does better then. */
  readonly standsStill: boolean;
}

/** Allowing an erasable event blurs what the supervisor knows, so the orders to try differ in where those come. */
function preferences({ events, attacker, devices }: Scenario, prefer: readonly string[]): number[][] {
  const lists = new EventLists(events.names, devices);
  const use = { fits: (event: number) => events.controllable[event] === 1, quality: "controllable" };
  const first = prefer.flatMap((name) => lists.given([name], use, { file: "--prefer" }));
  const fixed = first.find((event) => !events.controllable[event]);
  if (fixed !== undefined)
    throw new InputError(`--prefer: ${quote(events.names[fixed])} is not controllable, so it is always kept`);
  const rest = eligibleEvents(events, "enable");
  const erasableLast = rest.toSorted((a, b) => Number(attacker.erase.includes(a)) - Number(attacker.erase.includes(b)));
  const orders = [erasableLast, erasableLast.toReversed(), rest].map((order) => [...new Set([...first, ...order])]);
  // Only an erasable event can crowd out another, so with none the order makes no difference.
  return rest.some((event) => attacker.erase.includes(event))
    ? [...new Map(orders.map((order) => [order.join(), order])).values()]
    : [rest];
}

/** The old description tells of the old supervisor. */
const DESCRIPTION = "The supervisor is a robust one that Feint synthesized.";

const faults = ({ canBlock, canDeadlock }: Behaviour): number => 2 * Number(canBlock) + Number(canDeadlock);

/** Where the new scenario is to go. */
export interface Destination {
  /** Paths in the text are relative to this file. With none, they are absolute. */
  readonly file?: string;
  readonly asJson: boolean;
}

/** The text of a scenario that is robust in memory, once the analysis has found the same of what it reads back. */
function confirmedText(loop: ExplicitLoop, { file, asJson }: Destination): string {
  const { scenario, budget } = loop;
  const { verdict, structure } = analyzeAttacker(loop, scenario.attacker);
  if (verdict !== "robust") throw new Error(`the synthesized supervisor is ${verdict}, not robust`);
  const text = writeScenario(scenario, asJson, file && dirname(file));
  const reread = analyzeScenario(
    scenarioFromText(text, file ?? "robust.yaml", { maxFileSize: 500 }),
    budget,
    "explicit",
  );
  // The size of A shows an attacker or a plant that the text has lost, and which would be robust for that alone.
  if (reread.verdict === "robust" && reread.counts().attack.states === BigInt(structure.size)) return text;
  throw new InputError("nothing was written, since as a scenario file it would not mean the same");
}

/** A new supervisor can run into what any scenario is refused for, or into what a file cannot say. */
function explainingRefusal<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`Feint made a supervisor, but cannot write it as a scenario: ${error.message}`);
  }
}

/** The synthesis does not count on forcing, so it would put a weaker supervisor, or none, in the place of this one. */
export const keepsOwnSupervisor = ({ verdict, scenario }: Analysis): boolean =>
  verdict === "robust" && scenario.events.forced.includes(1);

function unchanged(original: ExplicitLoop, destination: Destination): Repaired & { readonly text: string } {
  const { behaviour, events } = surveyOf(original);
  return {
    exists: true,
    states: original.supervisor.monitored.size,
    before: behaviour,
    after: behaviour,
    lostEvents: [],
    newStates: 0,
    standsStill: events.size === 0,
    text: confirmedText(original, destination),
  };
}

/** Tries a few orders of preference, keeps the supervisor that costs least, and checks it with the analysis. */
export function repair(
  analysis: Analysis,
  prefer: readonly string[],
  destination: Destination,
): Irreparable | (Repaired & { readonly text: string }) {
  const orders = preferences(analysis.scenario, prefer);
  const original = analysis.explicit(
    "a robust supervisor",
    "`harden` with no --out lists the devices to protect",
  ).arrays;
  const { scenario, plant, budget } = original;
  if (keepsOwnSupervisor(analysis)) return unchanged(original, destination);
  const impossible = obstacle(original);
  if (impossible) return impossible;
  const candidates = orders.map((order) => {
    const module = robustSupervisor(plant, scenario, order, budget);
    const loop = explainingRefusal(() =>
      buildExplicitLoop({ ...supervisedBy(scenario, module), description: DESCRIPTION }, budget, plant),
    );
    const survey = surveyOf(loop);
    return { loop, states: module.states.length, survey, after: survey.behaviour };
  });
  const [{ loop, states, survey, after }] = candidates.sort(
    (a, b) => faults(a.after) - faults(b.after) || b.after.plantStates - a.after.plantStates,
  );
  const old = surveyOf(original);
  const wasReached = flagsOf(old.states, plant.graph.size);
  return {
    exists: true,
    states,
    before: old.behaviour,
    after,
    lostEvents: scenario.events.names.filter((_, event) => old.events.has(event) && !survey.events.has(event)),
    newStates: survey.states.filter((state) => wasReached[state] === 0).length,
    standsStill: survey.events.size === 0,
    text: explainingRefusal(() => confirmedText(loop, destination)),
  };
}
