// From a model to the systems that the engines run: the plant G, the watched plant H, and the supervisor S.
import { getOrCompute, memoized, once } from "../base/cached.js";
import { InputError, type SourceLocation } from "../base/errors.js";
import { distinct, quote } from "../base/text.js";
import { believedRulesOf } from "./believing.js";
import { and, binary, type Expression, not, TRUE, valueOfVariable, variablesOf } from "./expression.js";
import { InitialConditions } from "./initial-conditions.js";
import {
  BOOL_DOMAIN,
  type ConditionPart,
  eventsOf,
  type InvariantPart,
  type Kind,
  type Model,
  type Part,
  type Variable,
} from "./model.js";
import { staysInRange } from "./ranges.js";
import { rulesOf } from "./rules.js";
import { readsOf } from "./satisfy.js";
import { conjunctsOf } from "./substitute.js";
import type { Enforcement, System } from "./system.js";

const titleOf = (part: Part): string => `the ${part.kind} ${quote(part.form === "automaton" ? part.name : part.text)}`;

/** The variables that a part reads, for each of its edges or for its condition, with where that is written. */
function readings(part: Part): { variables: number[]; location?: SourceLocation }[] {
  if (part.form !== "automaton") return [{ variables: readsOf(part.holds), location: part.span }];
  return (part.module ? [] : part.edges).map(({ guard, updates, location = part.span }) => ({
    variables: variablesOf(guard, ...updates.flatMap(({ value, when }) => [value, when])),
    location,
  }));
}

/** Refuses a model in which parts of two kinds write one variable, or another part reads a variable of the supervisor. */
export function checkKinds({ parts, variables }: Model): void {
  const writers = new Map<number, Part>();
  for (const part of parts) {
    if (part.form !== "automaton") continue;
    for (const { updates, location = part.span } of part.edges) {
      for (const { variable } of updates) {
        const first = getOrCompute(writers, variable, () => part);
        if (first.kind === part.kind) continue;
        const cause = `${titleOf(first)} and ${titleOf(part)} both write ${quote(variables[variable].name)}`;
        throw new InputError(`${cause}; only parts of one kind may write a variable`, location);
      }
    }
  }
  for (const part of parts.filter(({ kind }) => kind !== "supervisor")) {
    for (const reading of readings(part)) {
      const read = reading.variables.find((variable) => variables[variable].kind === "supervisor");
      if (read === undefined) continue;
      const cause = `${titleOf(part)} reads ${quote(variables[read].name)}, which is the supervisor's`;
      throw new InputError(
        `${cause}; an attack can mislead the supervisor, so only it may depend on that`,
        reading.location,
      );
    }
  }
}

/** Whether a part is a requirement's condition or invariant that reads a variable of the supervisor. */
export const restsOnSupervisor = (part: Part, { variables }: Model): part is ConditionPart | InvariantPart =>
  part.form !== "automaton" &&
  part.kind === "requirement" &&
  readsOf(part.holds).some((variable) => variables[variable].kind === "supervisor");

/** The model without its supervisor parts, and without the initial and marking conditions that read them. */
export function withoutSupervisor(model: Model): Model {
  const isOwn = (holds: Expression): boolean =>
    readsOf(holds).every((variable) => model.variables[variable].kind !== "supervisor");
  const isKept = ({ kind }: { kind: Kind }): boolean => kind !== "supervisor";
  return {
    ...model,
    parts: model.parts.filter(isKept),
    initial: model.initial.filter(isKept),
    marked: model.marked.filter(isKept).map((one) => ({ ...one, holds: and(conjunctsOf(one.holds).filter(isOwn)) })),
  };
}

/** The model with the events that are in some automaton's alphabet, those of its inputs, and those that `isWanted`. */
export function withEventsInUse(model: Model, isWanted: (name: string) => boolean = () => false): Model {
  const used = new Set(model.parts.flatMap((part) => (part.form === "automaton" ? eventsOf(part) : [])));
  const kept = model.events.flatMap(({ name, sets }, event) =>
    sets || used.has(event) || isWanted(name) ? event : [],
  );
  if (kept.length === model.events.length) return model;
  const numbers = new Map(kept.map((event, number) => [event, number]));
  const renumbered = (list: readonly number[]): number[] => list.flatMap((event) => numbers.get(event) ?? []);
  const moved = <T extends { event: number }>(item: T): T[] =>
    renumbered([item.event]).map((event) => ({ ...item, event }));
  const parts = model.parts.flatMap((part): Part[] => {
    if (part.form !== "automaton") return part.form === "condition" ? moved(part) : [part];
    const [alphabet, monitors, channels] = [part.alphabet, part.monitors, part.channels ?? []].map(renumbered);
    return [{ ...part, alphabet, monitors, channels, edges: part.edges.flatMap(moved) }];
  });
  return { ...model, events: kept.map((event) => model.events[event]), parts };
}

/** The model with the flag `broken` as its last variable. */
export function withFlag(model: Model): Model {
  const name = distinct([...model.variables.map((variable) => variable.name), "broken"]).at(-1) as string;
  const flag: Variable = { name, kind: "requirement", role: "broken", ...BOOL_DOMAIN, initial: [0] };
  return { ...model, variables: [...model.variables, flag] };
}

export const hasRequirements = ({ parts }: Model): boolean => parts.some(({ kind }) => kind === "requirement");

/** Whether any step might set the flag. If none can, H is G. */
export function mayBreak(model: Model): boolean {
  const mayOverflow = (part: Part): boolean =>
    part.form === "automaton" &&
    !part.module &&
    part.edges.some(({ guard, updates }) => updates.some((one) => staysInRange(one, guard, model.variables) !== TRUE));
  return hasRequirements(model) || model.parts.some((part) => part.kind === "plant" && mayOverflow(part));
}

const invariantsOf = ({ parts }: Model, kinds: readonly Kind[]): Expression[] =>
  parts.flatMap((part) => (part.form === "invariant" && kinds.includes(part.kind) ? part.holds : []));

/** A system with the rules that follow from `enforcement`, each made when it is first asked for. */
export function withRules(model: Model, system: Omit<System, "rules">, enforcement: Enforcement): System {
  const make = enforcement.isBelieving
    ? believedRulesOf(model, enforcement)
    : rulesOf(model, enforcement, system.broken);
  return { ...system, enforcement, rules: memoized(make) };
}

/** The steps that a model's supervisor takes when it believes a reading for which it has none. */
export function believingSystem(model: Model, supervisor: System): System | undefined {
  return supervisor.enforcement && withRules(model, supervisor, { ...supervisor.enforcement, isBelieving: true });
}

/** The same system, but each step checks every invariant, for states in which one may be false already. */
export function checkingAllInvariants(model: Model, system: System): System {
  const { enforcement } = system;
  if (!enforcement) return system;
  const unsure = invariantsOf(model, enforcement.enforced);
  return unsure.length > enforcement.unsure.length ? withRules(model, system, { ...enforcement, unsure }) : system;
}

/**
 * Builds the systems of one model, which share its initial states. `location` is for errors that have no better one.
 * With `hasFreeInputs` an input starts at any value, and otherwise at its first.
 */
export class Lowering {
  private readonly start: () => InitialConditions;

  constructor(
    private readonly model: Model,
    location?: SourceLocation,
    hasFreeInputs = false,
  ) {
    this.start = once(() => new InitialConditions(model, location, hasFreeInputs));
  }

  /** The plant G. If it reads a requirement's variable, the requirements run beside it without blocking it. */
  plant(): System {
    const { parts, variables } = this.model;
    const isRead = parts
      .filter(({ kind }) => kind === "plant")
      .flatMap(readings)
      .some((reading) => reading.variables.some((variable) => variables[variable].kind === "requirement"));
    return this.system(["plant"], isRead);
  }

  /** The watched plant H: G with the requirements as monitors, which set the model's last variable, `broken`. */
  watchedPlant(): System {
    return this.system(["plant"], true, this.model.variables.length - 1);
  }

  /** The supervisor S, which holds a copy of the plant. */
  supervisor(kind: "given" | "alone"): System {
    return kind === "given"
      ? this.system(["plant", "requirement", "supervisor"], false)
      : this.system(["plant", "supervisor"], true);
  }

  private system(enforced: readonly Kind[], isWatched: boolean, broken?: number): System {
    const { model } = this;
    const start = this.start();
    const kinds = isWatched ? [...enforced, "requirement"] : enforced;
    const variables = model.variables.flatMap(({ kind, role }, variable) =>
      (role === "broken" ? variable === broken : kinds.includes(kind)) ? variable : [],
    );
    const isUnsure = (holds: Expression): boolean => !start.ensures(holds);
    const objecting = enforced.filter((kind) => kind !== "plant");
    const unsure = invariantsOf(model, objecting).filter(isUnsure);
    const intact = and(broken === undefined ? [] : invariantsOf(model, ["requirement"]).filter(isUnsure));
    const flagValues = [intact, not(intact)].flatMap((side, value) => (start.meets(side) ? value : []));
    const flagged =
      broken !== undefined && flagValues.length > 1 ? binary("!=", valueOfVariable(broken), intact) : TRUE;

    const own = new Set(variables);
    const markings = [...model.parts.flatMap((part) => (part.form === "automaton" ? part : [])), ...model.marked]
      .filter(({ kind }) => kinds.includes(kind))
      .flatMap((one) => conjunctsOf("marked" in one ? one.marked : one.holds));
    const system = {
      variables,
      broken,
      initial: {
        values: variables.map((variable) => (variable === broken ? flagValues : start.values[variable])),
        holds: and([start.tiesAmong(variables), flagged]),
      },
      marked: and(markings.filter((holds) => readsOf(holds).every((variable) => own.has(variable)))),
    };
    return withRules(model, system, { enforced, isWatched, unsure });
  }
}
