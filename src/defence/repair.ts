import { dirname } from "node:path";
import { analyzeScenario } from "../analysis/engine-choice.js";
import { present } from "../base/arrays.js";
import { InputError, resultOrError } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { Analysis } from "../engine/analysis.js";
import { explicitResultOf } from "../engine/explicit/engine.js";
import { analyzeAttacker, buildExplicitLoop, type ExplicitLoop } from "../engine/explicit/result.js";
import { replacementsOf } from "../engine/powers.js";
import { EventLists } from "../scenario/load/event-lists.js";
import { scenarioFromText } from "../scenario/load/load.js";
import { supervisedBy } from "../scenario/load/supervisor.js";
import { eligibleEvents, isStartSeen, type Scenario } from "../scenario/scenario.js";
import { writeScenario } from "../scenario/write/write.js";
import { type Behaviour, surveyOf } from "./behaviour.js";
import { type Irreparable, obstacle } from "./obstacle.js";
import { type Price, priceOf } from "./price.js";
import { robustSupervisor } from "./robust-supervisor.js";

export interface Repaired extends Price {
  readonly exists: true;
  /** The size of the new supervisor. */
  readonly states: number;
}

/**
 * The orders in which to try allowing events. Allowing an erasable event costs the supervisor knowledge, so those move
 * about.
 */
function preferences({ events, attacker, devices }: Scenario, prefer: readonly string[]): number[][] {
  const lists = new EventLists(events.names, devices);
  const use = { fits: (event: number) => events.controllable[event] === 1, quality: "controllable" };
  const first = prefer.flatMap((name) => lists.given([name], use, { file: "--prefer" }));
  const fixed = first.find((event) => !events.controllable[event]);
  if (fixed !== undefined)
    throw new InputError(`--prefer: ${quote(events.names[fixed])} is not controllable, so it is always kept`);
  const rest = eligibleEvents(events, "enable");
  const hidden = new Set([...attacker.erase, ...replacementsOf(attacker).keys()]);
  const erasableLast = rest.toSorted((a, b) => Number(hidden.has(a)) - Number(hidden.has(b)));
  const orders = [erasableLast, erasableLast.toReversed(), rest].map((order) => [...new Set([...first, ...order])]);
  // Only an event that can be erased or replaced can crowd out another, so with none the order makes no difference.
  return rest.some((event) => hidden.has(event))
    ? [...new Map(orders.map((order) => [order.join(), order])).values()]
    : [rest];
}

/** Replaces the scenario's description, which is about the old supervisor. */
const DESCRIPTION = "The supervisor is a robust one that Feint synthesized.";

const faults = ({ canBlock, canDeadlock }: Behaviour): number => 2 * Number(canBlock) + Number(canDeadlock);

/** Where the new scenario is to be written, and in which format. */
export interface Destination {
  /** The file to which paths in the text are relative. With none, they are absolute. */
  readonly file?: string;
  readonly asJson: boolean;
}

/** Writes a robust scenario as text, and checks that the text, read back and analysed, is robust too. */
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
  // A text that lost part of the attacker or the plant could be robust for that reason, so the size of A must match
  // too.
  if (reread.verdict === "robust" && reread.counts().attack.states === BigInt(structure.size)) return text;
  throw new InputError("nothing was written, since as a scenario file it would not mean the same");
}

/** Adds context to an InputError about the synthesized supervisor, which the user never wrote. */
function explainingRefusal<T>(work: () => T): T {
  const result = resultOrError(InputError, work);
  if (!(result instanceof InputError)) return result;
  throw new InputError(`Feint made a supervisor, but cannot write it as a scenario: ${result.message}`);
}

/** What a supervisor of this scenario could count on, and the synthesis does not. */
export function unusedAdvantages(scenario: Scenario): string[] {
  const { events, attacker } = scenario;
  return present([
    events.forced.includes(1) && "forced commands",
    attacker.budget !== undefined && "the attacker's budget",
    attacker.burst !== undefined && "the attacker's burst",
    isStartSeen(scenario) && "seeing the initial state",
  ]);
}

/** Whether the supervisor is robust already, and the synthesis might put a weaker one, or none, in its place. */
export const keepsOwnSupervisor = ({ verdict, scenario }: Analysis): boolean =>
  verdict === "robust" && unusedAdvantages(scenario).length > 0;

function unchanged(original: ExplicitLoop, destination: Destination): Repaired & { readonly text: string } {
  const survey = surveyOf(original);
  const [states, text] = [original.supervisor.monitored.size, confirmedText(original, destination)];
  return { exists: true, states, ...priceOf(original, survey, survey), text };
}

/** Lists the events that the new supervisor never allows under `needed`, so that `verify` warns of the loss. */
function needing(loop: ExplicitLoop, lost: readonly string[]): ExplicitLoop {
  const { events } = loop.scenario;
  const isNeeded = (event: number): boolean => events.needed?.includes(event) || lost.includes(events.names[event]);
  const needed = [...events.names.keys()].filter(isNeeded);
  return needed.length === 0 ? loop : { ...loop, scenario: { ...loop.scenario, events: { ...events, needed } } };
}

/** Refuses a program, which has no supervisor to replace. */
export function checkRepairable({ program, origin }: Scenario): void {
  if (!program) return;
  const advice =
    "`harden` with no --out lists the signals to protect, `sweep` those that matter, and `verify --why` checks a change to the code";
  throw new InputError(`--out writes a supervisor, and cannot rewrite a program; ${advice}`, { file: origin.file });
}

/** Tries a few orders of preference, keeps the supervisor that costs least, and checks it with the analysis. */
export function repair(
  analysis: Analysis,
  prefer: readonly string[],
  destination: Destination,
): Irreparable | (Repaired & { readonly text: string }) {
  checkRepairable(analysis.scenario);
  const orders = preferences(analysis.scenario, prefer);
  const original = explicitResultOf(
    analysis,
    "a robust supervisor",
    "`harden` with no --out lists the devices to protect",
  );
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
  const [{ loop, states, survey }] = candidates.sort(
    (a, b) => faults(a.after) - faults(b.after) || b.after.plantStates - a.after.plantStates,
  );
  const price = priceOf(original, surveyOf(original), survey);
  const text = explainingRefusal(() => confirmedText(needing(loop, price.lostWork), destination));
  return { exists: true, states, ...price, text };
}
