import { statSync } from "node:fs";
import { dirname, extname } from "node:path";
import { Names } from "../automata/automaton.js";
import { determinized } from "../automata/determinize.js";
import { Budget } from "../base/budget.js";
import { InputError, located } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { commandLine, quote } from "../base/text.js";
import { normalized } from "../files/decode.js";
import { parseTree } from "../files/document.js";
import { fileLimits } from "../files/limits.js";
import { existingSpelling, readText } from "../files/read-text.js";
import { checkShape } from "../files/shape.js";
import { stem } from "../formats/model-file.js";
import { and, isIn, or } from "../model/expression.js";
import { partOf, plainSystem, variableOf } from "../model/plain.js";
import { settleAttacker } from "./attacker.js";
import { BUNDLED, bundledPath } from "./bundled.js";
import { renumbered, settleEvents } from "./events.js";
import type { LoadOptions } from "./options.js";
import { type Context, partsOf } from "./parts.js";
import { READINGS, type Scenario } from "./scenario.js";
import { scenarioSchema } from "./schema.js";
import { warnIfNeverUnsafe, warnOfForbidden, warnOfTwins } from "./slips.js";
import { settleSupervisor } from "./supervisor.js";
import { settleUnsafe } from "./unsafe.js";

/** `file` names the text in messages, and is what its paths are relative to. */
export function parseScenario(text: string, file: string, options: LoadOptions = {}): Scenario {
  if (options.unlisted !== undefined && !READINGS.includes(options.unlisted)) {
    throw new InputError(`unlisted must be allowed or disabled, not ${quote(options.unlisted)}`);
  }
  const limits = fileLimits(options);
  const tree = parseTree(normalized(text), file, limits);
  const source = checkShape(scenarioSchema, tree);
  const warnings: string[] = [];
  const context: Context = {
    tree,
    folder: dirname(file),
    limits,
    warn: (warning, path) => warnings.push(located(warning, tree.place(path))),
  };
  const plant = partsOf(source.plant, "plant", context);
  const events = settleEvents(plant, source, context);
  const names = new Names(events.names);
  const modules = plant.map(({ automaton }) =>
    renumbered(
      automaton,
      automaton.events.map((name) => names.add(name)),
    ),
  );
  const unsafe = settleUnsafe(plant, source.unsafe, context);
  warnOfTwins("states", plant, context);
  warnOfTwins("events", plant, context);
  warnIfNeverUnsafe(modules, unsafe, context);
  const supervisor = source.supervisor === undefined ? [] : partsOf(source.supervisor, "supervisor", context);
  warnOfForbidden(plant, supervisor, context);
  const given = (
    source.supervisor === undefined ? [] : settleSupervisor(source.supervisor, supervisor, events, context)
  ).map((module) => determinized(module, events.observable, new Budget()));
  const conditions = unsafe.map((condition) => {
    const terms = condition.map(({ module, states }) => ({
      holds: isIn(module, states),
      text: states.map((state) => `${modules[module].name}.${modules[module].states[state]}`).join(" or "),
    }));
    return {
      holds: and(terms.map(({ holds }) => holds)),
      text: terms.map(({ text }) => text).join(" and "),
      terms,
      place: () => tree.place(["unsafe"]),
    };
  });
  const holds = or(conditions.map((condition) => condition.holds));
  const system = plainSystem(modules, 0);
  const kindOf = (m: number): "plant" | "supervisor" => (m < modules.length ? "plant" : "supervisor");
  return {
    name: source.name?.trim() || stem(file),
    description: source.description?.replace(/\s+/g, " ").trim() ?? "",
    events,
    model: {
      variables: [...modules, ...given].map((module, m) => variableOf(module, kindOf(m))),
      events: events.names.map((name, event) => ({
        name,
        controllable: events.controllable[event] === 1,
        observable: events.observable[event] === 1,
      })),
      parts: [...modules, ...given].map((module, m) => partOf(module, kindOf(m), m)),
      initial: [],
      marked: [],
    },
    plant: system,
    damage: "hazards",
    hazards: [
      {
        name: null,
        holds,
        text: conditions.map(({ text }) => text).join(" or "),
        terms: conditions.length === 1 ? conditions[0].terms : conditions,
        conditions,
      },
    ],
    unsafe: holds,
    supervisor:
      given.length === 0
        ? { kind: "synthesized", system, bad: holds, nonblocking: false }
        : { kind: "given", system: plainSystem(given, modules.length) },
    monitor: "model",
    devices: [],
    unlisted: options.unlisted ?? source.unlisted ?? "allowed",
    attacker: settleAttacker(source.attacker, options, events, context),
    supervisorPlace: () => tree.place(["supervisor"]),
    warnings,
  };
}

/** A file wins over a bundled scenario of the same name; a folder does not. */
function pathOf(name: string): string {
  const path = existingSpelling(name);
  if (BUNDLED.includes(name) && (path === undefined || statSync(path).isDirectory())) return bundledPath(name);
  if (path !== undefined || /[./\\]/.test(name)) return path ?? name;
  throw new InputError(`there is no file or bundled scenario ${quote(name)}${suggestion(name, BUNDLED)}`);
}

/** Reads a scenario by its path, or a bundled one by its name. */
export function loadScenario(name: string, options: LoadOptions = {}): Scenario {
  const file = pathOf(name);
  if (/^\.(fsm|gen|wmod)$/i.test(extname(file))) {
    const advice = `write one around it with: ${commandLine(["feint", "init", file])}`;
    throw new InputError(`this is a model file, not a scenario; ${advice}`, { file });
  }
  return parseScenario(readText(file, fileLimits(options)), file, options);
}
