// A supervisor that is given as automata, and a scenario with another supervisor than its own.
import { type Module, Names } from "../../automata/automaton.js";
import { isDeterministic } from "../../automata/composition.js";
import { determinized } from "../../automata/determinize.js";
import { Budget } from "../../base/budget.js";
import type { SourceLocation } from "../../base/errors.js";
import { abridged, quote } from "../../base/text.js";
import { believingSystem, checkingAllInvariants, Lowering } from "../../model/lower.js";
import type { Model } from "../../model/model.js";
import { plainSystem, withPlainAutomata } from "../../model/plain.js";
import type { Controller, Events, SupervisedScenario } from "../scenario.js";
import type { ScenarioAutomaton } from "./automata.js";
import type { Context } from "./context.js";
import { moduleOver } from "./events.js";

/** Warns of controllable events that a lone supervisor never names. Other tools leave them free; the paper disables them. */
function warnOfUnnamed(title: string, entry: ScenarioAutomaton, events: Events, context: Context): void {
  const named = new Set(entry.automaton.events);
  const unnamed = events.names.filter((name, event) => events.controllable[event] && !named.has(name));
  if (unnamed.length === 0) return;
  const [them, list] = [unnamed.length > 1 ? "them" : "it", abridged(unnamed.map(quote), 6)];
  const cause = `${title} never names the controllable event${unnamed.length > 1 ? "s" : ""} ${list}`;
  const effect = `and so always disables ${them}, where MDESops and libFAUDES leave ${them} free`;
  const advice = `for that, put it under "modules"${entry.file ? "" : `; if you mean it, list ${them} as its "alphabet"`}`;
  // Whoever types a supervisor, and lets the attacker enable an event, most likely knows that the event is disabled.
  const enabled = entry.file === undefined ? [context.source.attacker?.enable].flat() : [];
  const warnings = unnamed.every((name) => enabled.includes(name)) ? context.warningsOnPass : context.warnings;
  const location = context.tree.location(entry.path);
  warnings.push({ code: "unnamed-command", subject: unnamed, cause: `${cause}, ${effect}; ${advice}`, location });
}

/** The supervisor's modules over the plant's events, each determinized with respect to the observable events. */
export function resolveSupervisor(parts: readonly ScenarioAutomaton[], events: Events, context: Context): Module[] {
  const names = new Names(events.names);
  const budget = new Budget({ maxStates: context.options.maxStates });
  return parts.map((entry) => {
    const { automaton, path } = entry;
    const isLone = !path.includes("modules");
    const title = isLone && entry.file === undefined ? "the supervisor" : `the supervisor ${quote(automaton.name)}`;
    const module = moduleOver(names, entry, title, context);
    const unobservable = module.transitions.find(({ from, event, to }) => !events.observable[event] && from !== to);
    if (unobservable || !isDeterministic(module))
      warnOfObserver(context, title, context.tree.location(path), unobservable && events.names[unobservable.event]);
    if (!isLone || automaton.declaresAlphabet) return determinized(module, events.observable, budget);
    warnOfUnnamed(title, entry, events, context);
    return determinized({ ...module, alphabet: [...events.names.keys()] }, events.observable, budget);
  });
}

/** Warns that a supervisor moves on the event `unobservable` or, if none is given, that it is nondeterministic. */
export function warnOfObserver(context: Context, title: string, at?: SourceLocation, unobservable?: string): void {
  const fault =
    unobservable === undefined ? "is nondeterministic" : `moves on the unobservable event ${quote(unobservable)}`;
  const effect = "it stands for its observer, which may allow more than you meant";
  context.warn("supervisor-as-observer", `${title} ${fault}, so ${effect}`, at);
}

/** A model with these modules in place of its supervisor parts, and the supervisor that they make. */
export function withSupervisorModules(
  model: Model,
  modules: readonly Module[],
): { model: Model; supervisor: Controller } {
  const parts = model.parts.filter(({ kind }) => kind !== "supervisor");
  return {
    model: withPlainAutomata({ ...model, parts }, modules, "supervisor"),
    supervisor: { kind: "given", system: plainSystem(modules, model.variables.length) },
  };
}

/** The scenario with another supervisor, which must be deterministic, and disables all that it does not list. */
export function supervisedBy(scenario: SupervisedScenario, module: Module): SupervisedScenario {
  return {
    ...scenario,
    ...withSupervisorModules(scenario.model, [module]),
    unlisted: "disabled",
    unstated: scenario.unstated.filter((key) => key !== "supervisor"),
    warnings: [],
    warningsOnPass: [],
  };
}

/** The scenario under `--monitor none`. Forged readings can then lead the supervisor's copy to break an invariant. */
export function withoutMonitor(scenario: SupervisedScenario): SupervisedScenario {
  const { model, supervisor: own } = scenario;
  const supervisor =
    "believing" in own && own.believing ? { ...own, system: checkingAllInvariants(model, own.system) } : own;
  return { ...scenario, supervisor, monitor: "none", unlisted: "disabled" };
}

/** The scenario under `supervisor: alone`, for a model whose supervisor is `given`. */
export function withSupervisorAlone(scenario: SupervisedScenario): SupervisedScenario {
  const { model, initial, origin, monitor } = scenario;
  const system = new Lowering(model, { file: origin.file }, initial === "seen").supervisor("alone");
  const supervisor: Controller = { kind: "alone", system, believing: believingSystem(model, system) };
  const alone = { ...scenario, supervisor };
  return monitor === "none" ? withoutMonitor(alone) : alone;
}
