// Which of the plant's variables an attacker can make the supervisor wrong about. All others hold the same value in truth
// and in belief until the alarm, so one copy serves for both. Against one device, that leaves A nearly as small as Y.
import { support } from "../../bdd/logic.js";
import { variablesOf } from "../../model/expression.js";
import type { Update } from "../../model/model.js";
import type { Rule } from "../../model/system.js";
import type { Attacker } from "../../scenario/scenario.js";
import { writtenBy } from "./order.js";
import type { SymbolicLoop } from "./supervisor.js";

/** Pairs of a variable, and one whose value after the step can depend on it. Whether the step happens is another matter. */
function influences({ participants: movers, updates }: Rule): [number, number][] {
  const through = (deciding: readonly number[], { variable, value, when }: Update): [number, number][] =>
    [...deciding, ...variablesOf(value, when)].map((source) => [source, variable]);
  return [
    ...updates.flatMap((update) => through([], update)),
    ...movers.flatMap(({ location, options }) => {
      const forks = new Set(options.map(({ from }) => from)).size < options.length;
      const deciding = [location, ...(forks ? variablesOf(...options.map(({ guard }) => guard)) : [])];
      const written = options.flatMap((option) => option.updates.flatMap((update) => through(deciding, update)));
      return [...deciding.map((source): [number, number] => [source, location]), ...written];
    }),
  ];
}

/** What does not depend on the attacker, so that a sweep works it out once. */
export interface Dependence {
  /** By event. */
  readonly written: readonly (readonly number[])[];
  /** By variable, those that may diverge once it does. */
  readonly followers: readonly (readonly number[])[];
  /** Those that need a true copy whoever attacks. */
  readonly always: readonly number[];
}

export function dependenceOf({ plant: { scenario, manager, layout, steps }, events }: SymbolicLoop): Dependence {
  const { plant, supervisor, monitor } = scenario;
  const written = events.map((_, event) => [...new Set(writtenBy(plant.rule(event)))]);
  const followers = scenario.model.variables.map((): number[] => []);
  const always = plant.broken === undefined ? [] : [plant.broken];
  for (const event of events.keys())
    for (const [source, variable] of influences(plant.rule(event))) followers[source].push(variable);
  if (monitor === "model") return { written, followers, always };

  // With no monitor, a supervisor that has no transition for a reading stays where it is while the plant moves on.
  const copied = new Set(supervisor.system.variables);
  always.push(...plant.variables.filter((variable) => !copied.has(variable)));
  const owners = new Map(
    plant.variables.flatMap((variable) => layout.levels[variable].map((level) => [level, variable])),
  );
  events.forEach(({ expected }, event) => {
    if (scenario.events.controllable[event]) return;
    if (expected !== steps[event].guard) always.push(...written[event]);
    else for (const level of support(manager, expected)) followers[owners.get(level) as number].push(...written[event]);
  });
  return { written, followers, always };
}

export function divergent(
  { written, followers, always }: Dependence,
  attacker: Attacker,
  hasAlarm: boolean,
): Set<number> {
  const tampered = [...attacker.insert, ...attacker.erase, ...(hasAlarm ? [] : attacker.enable)];
  const variables = new Set([...always, ...tampered.flatMap((event) => written[event])]);
  for (const variable of variables) for (const follower of followers[variable]) variables.add(follower);
  return variables;
}
