// A checked scenario as text, for a thread or another machine. It holds the model itself, so unpacking reads no file,
// and every variable, value and event keeps its number. Only the release that packed it can unpack it.
import type { Module } from "../../automata/automaton.js";
import { memoized } from "../../base/cached.js";
import type { SourceLocation } from "../../base/errors.js";
import { constant, type Expression } from "../../model/expression.js";
import { believingSystem, withRules } from "../../model/lower.js";
import type { Kind, Model, Part } from "../../model/model.js";
import { partOf, plainSystem } from "../../model/plain.js";
import type { System } from "../../model/system.js";
import type { Controller, Events, Scenario } from "../scenario.js";

/** A plain automaton, less what its variable holds. Its transitions are in rows of from, event, to and weight. */
interface PackedModule extends Pick<Module, "alphabet" | "marked"> {
  readonly kind: Kind;
  readonly location: number;
  readonly span?: SourceLocation;
  readonly rows: readonly number[];
}

/** A system less its rules. Plain automata have no `enforcement`, and need only their variables. */
type PackedSystem = Pick<System, "variables"> | Omit<System, "rules" | "modules">;

const FLAGS = ["controllable", "observable", "forced", "internal"] as const;
type Flags<T> = Record<(typeof FLAGS)[number], T>;

const mapFlags = <T, U>(flags: Flags<T>, convert: (flag: T) => U): Flags<U> =>
  Object.fromEntries(FLAGS.map((key) => [key, convert(flags[key])])) as Flags<U>;

/** A supervisor without `believing`, which is derived again, and without `system` if that is the plant's. */
type PackedSupervisor = Omit<Controller, "system"> & { readonly system?: PackedSystem; believing?: undefined };

type Packed = Omit<Scenario, "events" | "model" | "plant"> & {
  readonly events: Flags<number[]> & Pick<Events, "names" | "needed">;
  readonly model: Omit<Model, "parts"> & { readonly parts: readonly (Part | PackedModule)[] };
  readonly plant: PackedSystem;
  readonly supervisor?: PackedSupervisor;
};

function packPart(part: Part): Part | PackedModule {
  if (part.form !== "automaton" || !part.module) return part;
  const { alphabet, marked, transitions } = part.module;
  const rows = transitions.flatMap(({ from, event, to, weight }) => [from, event, to, weight]);
  return { kind: part.kind, location: part.location, span: part.span, alphabet, marked, rows };
}

function unpackPart(part: Part | PackedModule, { variables }: Pick<Model, "variables">): Part {
  if (!("rows" in part)) return part;
  const { rows, alphabet, marked, kind, location, span } = part;
  const { name, labels = [], initial } = variables[location];
  const transitions = Array.from({ length: rows.length / 4 }, (_, at) => ({
    from: rows[4 * at],
    event: rows[4 * at + 1],
    to: rows[4 * at + 2],
    weight: rows[4 * at + 3],
  }));
  return partOf({ name, states: labels, initial, alphabet, marked, transitions }, kind, location, span);
}

const packSystem = (system: System): PackedSystem => (system.modules ? { variables: system.variables } : system);

function unpackSystem(system: PackedSystem, model: Model): System {
  if ("enforcement" in system && system.enforcement) return withRules(model, system, system.enforcement);
  const modules = new Map(
    model.parts.flatMap((part) => (part.form === "automaton" ? [[part.location, part.module]] : [])),
  );
  const own = system.variables.flatMap((variable) => modules.get(variable) ?? []);
  return plainSystem(own, system.variables[0]);
}

function packSupervisor({ system, ...rest }: Controller, plant: System): PackedSupervisor {
  return { ...rest, system: system === plant ? undefined : packSystem(system), believing: undefined };
}

function unpackSupervisor(packed: PackedSupervisor, model: Model, plant: System): Controller {
  const system = packed.system ? unpackSystem(packed.system, model) : plant;
  const believing = packed.kind === "synthesized" ? undefined : believingSystem(model, system);
  return { ...packed, system, ...(believing && { believing }) } as Controller;
}

const isExpression = (value: unknown): value is Expression =>
  typeof value === "object" && value !== null && "op" in value;

/** Packs a scenario. Expressions share operands, so the first line lists each once, and the second has their numbers. */
export function packScenario(scenario: Scenario): string {
  const { events, model, plant } = scenario;
  const packed: Packed = {
    ...scenario,
    events: { ...events, ...mapFlags(events, (flags) => [...flags]) },
    model: { ...model, parts: model.parts.map(packPart) },
    plant: packSystem(plant),
    supervisor: scenario.program ? undefined : packSupervisor(scenario.supervisor, plant),
  };
  const nodes: object[] = [];
  const numberOf = memoized((expression: Expression): number => {
    const operands = "operands" in expression && expression.operands.map(numberOf);
    return nodes.push(operands ? { op: expression.op, operands } : expression) - 1;
  });
  const body = JSON.stringify(packed, (_, value: unknown) => {
    if (typeof value === "number") return Number.isFinite(value) ? value : { nonFinite: String(value) };
    return isExpression(value) ? { node: numberOf(value) } : value;
  });
  return `${JSON.stringify(nodes)}\n${body}`;
}

/** Unpacks a scenario. It cannot look up lines, so its messages name only the scenario's file. */
export function unpackScenario(text: string): Scenario {
  const [head, body] = text.split("\n");
  const nodes: Expression[] = [];
  for (const node of JSON.parse(head)) {
    const operands = node.operands?.map((operand: number) => nodes[operand]);
    nodes.push(node.op === "constant" ? constant(node.value) : operands ? { op: node.op, operands } : node);
  }
  const packed: Packed = JSON.parse(body, (_, value) => {
    if (typeof value?.nonFinite === "string") return Number(value.nonFinite);
    return typeof value?.node === "number" ? nodes[value.node] : value;
  });
  const model = { ...packed.model, parts: packed.model.parts.map((part) => unpackPart(part, packed.model)) };
  const plant = unpackSystem(packed.plant, model);
  const location = (): SourceLocation => ({ file: packed.origin.file });
  return {
    ...packed,
    events: { ...packed.events, ...mapFlags(packed.events, (flags) => Uint8Array.from(flags)) },
    model,
    plant,
    ...(packed.supervisor && {
      supervisor: unpackSupervisor(packed.supervisor, model, plant),
      supervisorLocation: location,
    }),
    hazards: packed.hazards.map((hazard) => ({
      ...hazard,
      conditions: hazard.conditions.map((one) => ({ ...one, location })),
    })),
    origin: {
      ...packed.origin,
      sources: () => new Map(),
      locationOfState: location,
      locationOfEvent: location,
      locationOfKey: location,
    },
  } as Scenario;
}
