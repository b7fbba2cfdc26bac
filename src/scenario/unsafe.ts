import { Names } from "../automata/automaton.js";
import { InputError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import type { Path } from "../files/document.js";
import { namesAt } from "../files/shape.js";
import type { Context, Part } from "./parts.js";
import type { ScenarioSource } from "./schema.js";

/** A plant state is unsafe if, for some condition, each of its modules is in one of the states given. */
export type Condition = readonly { readonly module: number; readonly states: readonly number[] }[];

/** The conditions under `unsafe`, and the states that the plant's files call forbidden. */
export function settleUnsafe(plant: readonly Part[], source: ScenarioSource["unsafe"], { tree }: Context): Condition[] {
  const moduleNames = plant.map(({ automaton }) => automaton.name);
  const stateNames = plant.map(({ automaton }) => new Names(automaton.states));

  function findModule(name: string, path: Path): number {
    const module = moduleNames.indexOf(name);
    if (module >= 0 && module === moduleNames.lastIndexOf(name)) return module;
    if (module >= 0)
      throw new InputError(`two modules are named ${quote(name)}; give one another "name"`, tree.place(path));
    throw new InputError(`the plant has no module ${quote(name)}${suggestion(name, moduleNames)}`, tree.place(path));
  }

  function findState(module: number, name: string, path: Path): number {
    const state = stateNames[module].find(name);
    if (state !== undefined) return state;
    const owner = plant.length > 1 ? `the module ${quote(moduleNames[module])}` : "the plant";
    throw new InputError(
      `${owner} has no state ${quote(name)}${suggestion(name, stateNames[module].list)}`,
      tree.place(path),
    );
  }

  // Conditions on one module are merged, so that a long list of states costs one test.
  const alone = plant.map(({ automaton }) => [...automaton.forbidden]);
  const joint: Condition[] = [];
  (Array.isArray(source) ? source : source ? [source] : []).forEach((item, index) => {
    const path = Array.isArray(source) ? ["unsafe", index] : ["unsafe"];
    if (typeof item === "string" && plant.length > 1) {
      const owner =
        moduleNames[
          Math.max(
            0,
            stateNames.findIndex((names) => names.find(item) !== undefined),
          )
        ];
      throw new InputError(
        `the plant has modules, so say whose state is unsafe: {${owner}: ${item}}`,
        tree.place(path),
      );
    }
    const condition =
      typeof item === "string"
        ? [{ module: 0, states: [findState(0, item, path)] }]
        : Object.entries(item).map(([name, list]) => {
            const module = findModule(name, [...path, name]);
            const listed = Array.isArray(list) || typeof list === "string" ? namesAt(list, [...path, name]) : [];
            return {
              module,
              states: listed.map(([state, at]) => findState(module, typeof state === "string" ? state : "", at)),
            };
          });
    if (condition.length === 0 || condition.some(({ states }) => states.length === 0)) {
      throw new InputError(`an item of "unsafe" must give a state for each module that it names`, tree.place(path));
    }
    if (condition.length > 1) joint.push(condition);
    else for (const state of condition[0].states) alone[condition[0].module].push(state);
  });

  const conditions = [
    ...alone.flatMap((states, module) => (states.length > 0 ? [[{ module, states }]] : [])),
    ...joint,
  ];
  if (conditions.length > 0) return conditions;
  throw new InputError(`the scenario has no unsafe state; list at least one under "unsafe"`, tree.place(["unsafe"]));
}
