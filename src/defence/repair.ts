import type { Analysis } from "../attack/analysis.js";
import { flagsOf } from "../automata/arrays.js";
import { Names } from "../automata/automaton.js";
import { reaches, shortestPath } from "../automata/reach.js";
import { InputError } from "../base/errors.js";
import { quote } from "../base/text.js";
import { analyzeAttacker, closeLoop, type ExplicitLoop } from "../explicit/analysis.js";
import { findEvent } from "../scenario/events.js";
import { eligibleEvents, type Scenario, unstoppableEvents } from "../scenario/scenario.js";
import { supervisedBy } from "../scenario/supervisor.js";
import { type Behaviour, surveyOf } from "./behaviour.js";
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
  /** Whether no event at all can occur. No robust supervisor does better then. */
  readonly standsStill: boolean;
}

export interface Irreparable {
  readonly exists: false;
  /** A shortest string of events to an unsafe state that no supervisor can stop. */
  readonly unstoppable: readonly string[];
  /** A minimal set of actuators, after whose protection a robust supervisor exists; `null` if no set does. */
  readonly actuators: readonly string[] | null;
}

function obstacle({ scenario, plant }: ExplicitLoop): Irreparable | undefined {
  const { events, attacker } = scenario;
  const { graph, isUnsafe } = plant;
  const isDoomedWith = (enable: readonly number[]): boolean =>
    graph.initial.some(reaches(graph, unstoppableEvents({ events, attacker: { ...attacker, enable } }), isUnsafe));
  const path = shortestPath(graph, graph.initial, unstoppableEvents(scenario), isUnsafe);
  if (!path) return undefined;
  const unstoppable = path.arcs.map((arc) => events.names[graph.rows.event[arc]]);
  if (isDoomedWith([])) return { exists: false, unstoppable, actuators: null };
  const harmless: number[] = [];
  for (const event of attacker.enable) if (!isDoomedWith([...harmless, event])) harmless.push(event);
  const actuators = attacker.enable.filter((event) => !harmless.includes(event));
  return {
    exists: false,
    unstoppable,
    actuators: actuators.map((event) => `actuator:${events.names[event]}`),
  };
}

/** Allowing an erasable event blurs what the supervisor knows, so the orders to try differ in where those come. */
function preferences({ events, attacker }: Scenario, prefer: readonly string[]): number[][] {
  const names = new Names(events.names);
  const first = prefer.map((name) => findEvent(names, name.normalize("NFC"), () => ({ file: "--prefer" })));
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

const faults = ({ canBlock, canDeadlock }: Behaviour): number => 2 * Number(canBlock) + Number(canDeadlock);

/** Tries a few orders of preference, keeps the supervisor that costs least, and checks it with the analysis. */
export function repair(
  analysis: Analysis,
  prefer: readonly string[],
): Irreparable | (Repaired & { scenario: Scenario }) {
  const original = analysis.explicit("a robust supervisor", "protect a device instead").arrays;
  const { scenario, plant, budget } = original;
  const orders = preferences(scenario, prefer);
  const impossible = obstacle(original);
  if (impossible) return impossible;
  const candidates = orders.map((order) => {
    const module = robustSupervisor(plant, scenario.attacker, order, budget);
    const loop = closeLoop(supervisedBy(scenario, module), budget, plant);
    const survey = surveyOf(loop);
    return { loop, states: module.states.length, survey, after: survey.behaviour };
  });
  const [{ loop, states, survey, after }] = candidates.sort(
    (a, b) => faults(a.after) - faults(b.after) || b.after.plantStates - a.after.plantStates,
  );
  const { verdict } = analyzeAttacker(loop, scenario.attacker);
  if (verdict !== "robust") throw new Error(`the synthesized supervisor is ${verdict}, not robust`);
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
    // The old description tells of the old supervisor.
    scenario: { ...loop.scenario, description: "The supervisor is a robust one that Feint synthesized." },
  };
}
