// From the keys of a scenario that has `program` to a checked Scenario.

import { resolve } from "node:path";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { Path } from "../../files/document.js";
import { inFolder } from "../../files/paths.js";
import { stem } from "../../formats/model-file.js";
import type { Model } from "../../model/model.js";
import { resolveAbout } from "../load/about.js";
import { powerlessWarnings } from "../load/attacker.js";
import type { Context } from "../load/context.js";
import { anyOf, findHazard, namesDamage, resolveHazards } from "../load/hazards.js";
import { originOf } from "../load/origin.js";
import { ConditionReader } from "../load/unsafe.js";
import type { About, Attacker, Device, Events, ProgramScenario, Scenario } from "../scenario.js";
import { connectProgram } from "./connect.js";
import { plantOf } from "./plant-model.js";
import { givenItems, signalDevices, signalEvents } from "./signal-lists.js";
import type { WiredProgram } from "./wired-program.js";

/** The keys of a scenario with a supervisor, and those of its attacker. */
const OF_SUPERVISORS = [
  "requirements",
  "supervisor",
  "nonblocking",
  "unlisted",
  "monitor",
  "initial",
  "events",
  "forced",
];
const OF_EVENTS = ["insert", "erase", "enable", "disable", "replace", "budget", "burst", "interruptible"];

function refuseOtherKeys(context: Context): void {
  const { source, options, tree } = context;
  const isSet = (map: object | null | undefined, key: string): boolean =>
    Object.entries(map ?? {}).some(([name, value]) => name === key && value !== undefined);
  function refuse(keys: readonly string[], map: object | null | undefined, path: Path, reason: string): void {
    for (const key of keys) {
      if (isSet(options, key))
        throw new InputError(`this flag cannot apply to a "program": ${reason}`, context.flagLocation(key));
      if (isSet(map, key))
        throw new InputError(`${quote(key)} cannot stand beside "program": ${reason}`, tree.location([...path, key]));
    }
  }
  refuse(["plant"], source, [], `give the plant as a CIF "model"`);
  refuse(OF_SUPERVISORS, source, [], "the program takes the supervisor's place, and reads signals and not events");
  refuse(OF_EVENTS, source.attacker, ["attacker"], `its attacker forges the signals that it has "compromised"`);
}

/** The events of a wired program. All but those of the signals are internal. */
function eventsOf({ events }: Model, { plantEvents, cycleEvent }: WiredProgram): Events {
  return {
    names: events.map(({ name }) => name),
    controllable: new Uint8Array(events.length),
    observable: new Uint8Array(events.length).fill(1),
    forced: new Uint8Array(events.length),
    internal: new Uint8Array(events.length).fill(1).fill(0, plantEvents, cycleEvent),
  };
}

function attackerOn(program: WiredProgram, devices: readonly Device[], context: Context): Attacker {
  const { source, options } = context;
  const written = context.mentions(source.attacker?.compromised, ["attacker", "compromised"]);
  const given = options.compromised && givenItems(options.compromised, context.flagLocation("compromised"));
  // A flag replaces the file's list, but a fault in the file is still one.
  if (given) signalEvents(program, devices, written);
  const items = given ?? written;
  const events = signalEvents(program, devices, items);
  const attacker = { insert: events, erase: events, enable: [] };
  const location = (): SourceLocation =>
    items[0]?.[1]() ?? (source.attacker === undefined ? { file: context.file } : context.locationOfKey("attacker"));
  const names = items.map(([name]) => name);
  context.warnings.push(...powerlessWarnings(attacker, location, program, names));
  return attacker;
}

/** The longest description of a variable that serves as a label. */
const LONGEST_LABEL = 48;

/** The `about` key. A device of one signal that it does not describe has the description of that signal's variable. */
function aboutWithLabels(
  { code, signals }: WiredProgram,
  devices: readonly Device[],
  context: Context,
): Scenario["about"] {
  const names = devices.map(({ name }) => name);
  const about = resolveAbout(names, context);
  const undescribed = new Set(names.filter((name) => !about.devices.some((one) => one.name === name)));
  const labelled = signals.flatMap(({ name, slot }): About[] => {
    const text = code.slots[slot].label?.replace(/\s+/g, " ").trim();
    if (!text || !undescribed.has(name)) return [];
    return [text.length <= LONGEST_LABEL ? { name, label: text } : { name, description: text }];
  });
  return { ...about, devices: [...about.devices, ...labelled] };
}

export function resolveProgram(context: Context): ProgramScenario {
  const { source, options, file } = context;
  refuseOtherKeys(context);
  if (source.model === undefined)
    throw new InputError(`"program" needs a "model" of the plant, in CIF`, context.locationOfKey("program"));
  const modelFile = inFolder(context.folder, source.model);
  const { program, model, warn } = connectProgram(modelFile, context);
  const plant = plantOf(model, { file: modelFile });
  if (!namesDamage(context)) {
    const advice = `list at least one under "unsafe" or "hazards", or try --unsafe with an expression`;
    throw new InputError(`the scenario has no unsafe state; ${advice}`, context.locationOfKey("unsafe"));
  }
  const all = resolveHazards(new ConditionReader(model, plant), [], context);
  const hazards =
    options.hazard === undefined ? all : [findHazard(all, options.hazard, context.flagLocation("hazard"))];
  warn(anyOf(all));
  const devices = signalDevices(program, context);
  const attacker = attackerOn(program, devices, context);
  return {
    name: source.name?.trim() || stem(file),
    description: source.description?.replace(/\s+/g, " ").trim() ?? "",
    ...context.findings(),
    events: eventsOf(model, program),
    model,
    plant,
    damage: "hazards",
    hazards,
    unsafe: anyOf(hazards),
    program,
    devices,
    about: aboutWithLabels(program, devices, context),
    attacker,
    origin: originOf({ model, modelFile: resolve(modelFile) }, all, context),
  };
}
