// From a scenario's keys, and the flags that replace them, to a checked Scenario.
import { present } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { joined, quote } from "../../base/text.js";
import { stem } from "../../formats/model-file.js";
import { isIn, or } from "../../model/expression.js";
import { believingSystem, hasRequirements, Lowering, mayBreak, withFlag } from "../../model/lower.js";
import { plainSystem } from "../../model/plain.js";
import type { System } from "../../model/system.js";
import { lint } from "../lint/lint.js";
import { resolveProgram } from "../program/resolve-program.js";
import {
  type Events,
  type Hazard,
  INITIAL_VIEWS,
  MONITORS,
  READINGS,
  type Scenario,
  type SupervisedScenario,
} from "../scenario.js";
import { resolveAbout } from "./about.js";
import { resolveAttacker } from "./attacker.js";
import { type Context, lazyLocation } from "./context.js";
import { resolveDevices } from "./devices.js";
import { withForced } from "./events.js";
import { anyOf, brokenRequirement, findHazard, namesDamage, resolveHazards } from "./hazards.js";
import { originOf } from "./origin.js";
import { readSubject, type Subject } from "./subject.js";
import { resolveSupervisor, withoutMonitor, withSupervisorModules } from "./supervisor.js";
import { ConditionReader } from "./unsafe.js";

const RIVALS = [
  ["plant", "model"],
  ["requirements", "model"],
  ["unsafe", "hazards"],
] as const;

const WORDS = { unlisted: READINGS, monitor: MONITORS, initial: INITIAL_VIEWS };

function checkKeys(context: Context): void {
  const { source, options } = context;
  for (const [key, words] of Object.entries(WORDS)) {
    const value = options[key as keyof typeof WORDS];
    if (value !== undefined && !words.some((word) => word === value))
      throw new InputError(`${key} must be ${joined(words, "or")}, not ${quote(String(value))}`);
  }
  for (const key of ["values", "limits"] as const) {
    if (source.attacker?.[key] === undefined || source.program !== undefined) continue;
    const cause = `${quote(key)} are for the signals of a "program", and this scenario has none`;
    throw context.error(["attacker", key], cause);
  }
  for (const [key, rival] of RIVALS) {
    if (source[key] !== undefined && source[rival] !== undefined)
      throw context.error([key], `${quote(key)} cannot stand beside ${quote(rival)}, which takes its place`);
  }
}

/** Resolves `monitor` and `unlisted`. `unlisted` must be `disabled` if any event is forced, or there is no alarm. */
function resolveReading(events: Events, context: Context): Pick<SupervisedScenario, "unlisted" | "monitor"> {
  const { source, options } = context;
  const monitor = options.monitor ?? source.monitor ?? "model";
  const keys = (["monitor", "forced"] as const).filter((key) =>
    key === "monitor" ? monitor !== "model" : events.forced.includes(1),
  );
  const stated = options.unlisted ?? source.unlisted;
  // A flag overrules the file, so that it can be tried on any scenario.
  const clash = keys.find((key) => options.unlisted !== undefined || options[key] === undefined);
  if (stated === "allowed" && clash) {
    const other = clash === "monitor" ? `"monitor: ${monitor}"` : `"forced"`;
    const cause = `"unlisted: allowed" cannot stand beside ${other}, under which a supervisor disables all that it does not list`;
    throw new InputError(cause, context.locationOfKey("unlisted"));
  }
  return {
    monitor,
    unlisted: keys.length > 0 ? "disabled" : (stated ?? (source.model === undefined ? "allowed" : "disabled")),
  };
}

function statedHazards({ scope, automata }: Subject, plant: System, context: Context): Hazard[] {
  const reader = new ConditionReader(scope, plant);
  const forbidden = automata.plant.flatMap(({ automaton, path }, module) =>
    automaton.forbidden.map((state) => ({
      ...reader.among(module, [state]),
      location: () => context.tree.location(path),
    })),
  );
  return resolveHazards(reader, forbidden, context);
}

/** The plant, what counts as damage in it, and its supervisor. */
function resolveSystems(
  subject: Subject,
  initial: SupervisedScenario["initial"],
  context: Context,
): Pick<SupervisedScenario, "model" | "plant" | "damage" | "hazards" | "supervisor"> {
  const { source } = context;
  const { modules, automata, supervisorKind } = subject;
  const isRequired = hasRequirements(subject.model);
  const forbids = automata.plant.some(({ automaton }) => automaton.forbidden.length > 0);
  const damage = namesDamage(context) || (forbids && !isRequired) ? "hazards" : "requirements";
  if (damage === "requirements" && !isRequired) {
    const cause = modules
      ? "the scenario has no unsafe state"
      : "the scenario has no unsafe state, and the model no requirement";
    const advice = `list at least one under "unsafe" or "hazards"${modules ? "" : ", or try --unsafe with an expression"}`;
    throw new InputError(`${cause}; ${advice}`, context.locationOfKey("unsafe"));
  }

  const hasFlag = damage === "requirements" || (supervisorKind === "synthesized" && mayBreak(subject.model));
  const model = hasFlag ? withFlag(subject.model) : subject.model;
  const flag = model.variables.length - 1;
  const home = (): SourceLocation => context.locationOfKey(modules ? "requirements" : "model");
  const lowering = new Lowering(model, lazyLocation(home), initial === "seen");
  const watched = hasFlag ? lowering.watchedPlant() : undefined;
  const plant = (damage === "requirements" && watched) || (modules ? plainSystem(modules, 0) : lowering.plant());

  const hazards = damage === "requirements" ? [brokenRequirement(flag, home)] : statedHazards(subject, plant, context);
  const resolved = { model, plant, damage, hazards } as const;

  if (automata.supervisor.length > 0) {
    const given = resolveSupervisor(automata.supervisor, subject.events, context);
    return { ...resolved, ...withSupervisorModules(model, given) };
  }
  if (supervisorKind !== "synthesized") {
    const system = lowering.supervisor(supervisorKind);
    return { ...resolved, supervisor: { kind: supervisorKind, system, believing: believingSystem(model, system) } };
  }
  const bad = or([...(hasFlag ? [isIn(flag, [1])] : []), ...(isRequired ? [] : [anyOf(hazards)])]);
  const nonblocking = source.nonblocking === undefined ? isRequired || !modules : /true/i.test(source.nonblocking);
  return { ...resolved, supervisor: { kind: "synthesized", system: watched ?? plant, bad, nonblocking } };
}

function unstatedKeys(
  { model, supervisor }: Pick<SupervisedScenario, "model" | "supervisor">,
  { source, options }: Context,
): SupervisedScenario["unstated"] {
  if (source.model === undefined) return [];
  const isGivenByDefault = source.supervisor === undefined && supervisor.kind === "given";
  const hasNoMonitorKey = (options.monitor ?? source.monitor) === undefined;
  return present([hasNoMonitorKey && "monitor", isGivenByDefault && hasRequirements(model) && "supervisor"] as const);
}

export function resolveScenario(context: Context): Scenario {
  const { source, options, file } = context;
  checkKeys(context);
  if (source.program !== undefined) return resolveProgram(context);
  const subject = readSubject(context);
  const devices = resolveDevices(subject.model, subject.events, subject.lists, context);
  const events = withForced(subject.events, devices, context);
  const reading = resolveReading(events, context);
  const initial = options.initial ?? source.initial ?? "unseen";
  const systems = resolveSystems(subject, initial, context);
  lint(subject, systems, context);
  const attacker = resolveAttacker(events, devices, context);
  const hazards =
    options.hazard === undefined
      ? systems.hazards
      : [findHazard(systems.hazards, options.hazard, context.flagLocation("hazard"))];
  const supervisorKey =
    source.supervisor === undefined ? (["model", "requirements"] as const).find((key) => source[key]) : undefined;
  const scenario: SupervisedScenario = {
    name: source.name?.trim() || stem(file),
    description: source.description?.replace(/\s+/g, " ").trim() ?? "",
    ...context.findings(),
    events,
    ...systems,
    hazards,
    unsafe: anyOf(hazards),
    ...reading,
    initial,
    unstated: unstatedKeys(systems, context),
    devices,
    about: resolveAbout([...devices.map(({ name }) => name), ...events.names], context),
    attacker,
    origin: originOf(subject, systems.hazards, context),
    supervisorLocation: () => context.locationOfKey(supervisorKey ?? "supervisor"),
  };
  return reading.monitor === "none" ? withoutMonitor(scenario) : scenario;
}
