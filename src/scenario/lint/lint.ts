// Warns of what is legal but is usually a mistake, and would make a scenario look safer than it is.
import { resolve } from "node:path";
import { abridged, quote } from "../../base/text.js";
import { valueName } from "../../model/model.js";
import type { ScenarioAutomaton } from "../load/automata.js";
import type { Context } from "../load/context.js";
import type { Subject } from "../load/subject.js";
import type { SupervisedScenario } from "../scenario.js";
import { type Drawing, drawingsOf } from "./drawings.js";
import { warnOfLookAlikes } from "./look-alikes.js";
import { warnOfChoices, warnOfUnobservableMoves, warnOfUnobservableObjections } from "./supervisor-steps.js";

type Systems = Pick<SupervisedScenario, "model" | "plant" | "hazards" | "supervisor">;

/** Warns of a file's components that are not used, since each role takes only those of one kind. */
function warnOfComponents({ plant, requirement, supervisor }: Subject["automata"], context: Context): void {
  const keyOf = (file = "", name = ""): string => `${resolve(context.folder, file)}\n${name}`;
  const keysOf = (parts: readonly ScenarioAutomaton[]): Set<string> =>
    new Set(parts.map(({ file, origin }) => keyOf(file, origin?.name)));
  const all = [...plant, ...requirement, ...supervisor].filter(({ origin }) => origin);
  const [used, seen] = [keysOf(all), new Set<string>()];
  const guarded = keysOf([...plant, ...requirement].filter(({ origin }) => origin));
  for (const { origin, file = "", path } of all) {
    if (seen.has(keyOf(file))) continue;
    seen.add(keyOf(file));
    const among = origin?.among ?? [];
    const left = among.filter(({ name }) => !used.has(keyOf(file, name)));
    if (left.length > 0) {
      const [names, titles] = [left.map(({ name }) => name), left.map(({ name, kind }) => `${quote(name)} (${kind})`)];
      const [noun, verb] = left.length > 1 ? ["components", "play"] : ["component", "plays"];
      const cause = `the ${noun} ${abridged(titles, 6)} of ${file} ${verb} no part; to take the whole file, give it as "model"`;
      context.warn("component-left-out", cause, context.tree.location(path), names);
    }
    for (const { name, forbidden } of among) {
      if (forbidden.length === 0 || guarded.has(keyOf(file, name))) continue;
      const cause = `${quote(name)} in ${file} has :forbidden states, which are unsafe only if it is a module of the plant`;
      context.warn("forbidden-ignored", `${cause}; add it with {file, component}`, context.tree.location(path), name);
    }
  }
}

/** Warns of unreachable states of a requirement or a supervisor. The plant's are left to the analysis. */
function warnOfStrandedStates(drawings: readonly Drawing[], context: Context): void {
  for (const { kind, title, states, initial, transitions, locationOf } of drawings) {
    if (kind === "plant") continue;
    const targets = states.map((): number[] => []);
    for (const { from, to } of transitions) targets[from].push(to);
    const reached = new Set(initial);
    for (const state of reached) for (const target of targets[state]) reached.add(target);
    const stranded = states.filter((_, state) => !reached.has(state));
    if (stranded.length === 0) continue;
    const names = `state${stranded.length > 1 ? "s" : ""} ${abridged(stranded.map(quote), 6)}`;
    const cause = `no transitions lead ${title} from its start to the ${names}`;
    context.warn("stranded-state", cause, locationOf("states", stranded[0]), stranded);
  }
}

/** Warns of several initial states that are not seen. Other tools assume that the supervisor sees which one it is. */
function warnOfStarts({ model, plant, supervisor }: Systems, context: Context): void {
  const isAsInThePaper =
    plant.modules && supervisor.system.modules && !(supervisor.kind === "synthesized" && supervisor.nonblocking);
  if (isAsInThePaper || (context.options.initial ?? context.source.initial)) return;
  for (const { variables, initial } of [plant, supervisor.system]) {
    const at = initial.values.findIndex(({ length }) => length > 1);
    if (at < 0) continue;
    const variable = model.variables[variables[at]];
    const values = initial.values[at].map((value) => valueName(variable, value));
    const cause = `there are several initial states (${quote(variable.name)} may start at ${abridged(values, 4)})`;
    const advice = `if the supervisor does, as in ESCET, write "initial: seen" or add --initial seen, which is also far quicker; if not, write "initial: unseen"`;
    const location = variable.location ?? context.locationOfKey("plant");
    context.warn("several-initial-states", `${cause}, and nobody sees which one it is; ${advice}`, location);
    return;
  }
}

/** Runs every check that needs no analysis. */
export function lint(subject: Subject, systems: Systems, context: Context): void {
  const { model, plant, supervisor, hazards } = systems;
  const drawings = drawingsOf(subject, context);
  warnOfLookAlikes(drawings, hazards, context);
  warnOfStrandedStates(drawings, context);
  warnOfComponents(subject.automata, context);
  warnOfStarts(systems, context);
  if (supervisor.kind === "synthesized" || supervisor.system.modules) return;
  warnOfUnobservableMoves(model, context);
  warnOfChoices(model, supervisor.system, context);
  warnOfUnobservableObjections(model, plant, supervisor.system, context);
}
