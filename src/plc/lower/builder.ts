/** Collects the slots and the statements of a checked program. */

import { getOrCompute } from "../../base/cached.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { BOOL, type DataType, ELEMENTARY_TYPES } from "../data-types.js";
import type { Dialect } from "../dialect.js";
import type { ElementAccess, PlcExpression, PlcStatement, PlcTimer, Slot, SlotAccess } from "../program.js";
import { checkProgramLimit } from "../syntax/limits.js";
import type { AstVariable } from "../syntax/tree.js";
import { type RecordShape, type Shape, type ShapeMember, sameShape, scalarShape } from "./shapes.js";
import { coerced, constantFolded, constantOf, converted, type Typed, typed, withAnySign } from "./typing.js";

/** A variable, or a part of one, in the program's memory. */
export interface Storage {
  /** The path to it, for messages. */
  readonly name: string;
  readonly shape: Shape;
  /** The slots at which it may start. There are several if an index is not constant, and `index` then selects one. */
  readonly starts: readonly number[];
  readonly index?: PlcExpression;
  /** The one bit of the integer that is meant. */
  readonly bit?: PlcExpression;
  /** The outermost array that it lies within. */
  readonly array?: Storage;
  /** Why it cannot be assigned, if it cannot. */
  readonly readOnly?: string;
}

export function memberStorage(whole: Storage, { variable, shape, offset }: ShapeMember): Storage {
  const name = `${whole.name}.${variable.name.text}`;
  const readOnly = variable.constant ? "is a constant" : whole.readOnly;
  const { starts, index, array } = whole;
  return { name, shape, starts: starts.map((start) => start + offset), index, array, readOnly };
}

/** All the slots that some storage may take up. */
export function slotsOf({ starts, shape }: Storage): number[] {
  return starts.flatMap((start) => shape.initial.map((_, offset) => start + offset));
}

/** What a declaration says of each of its slots. */
type SlotTraits = Omit<Slot, "name" | "type" | "initial">;

/** The role of a variable of the program itself, or a global one, before it is known whether it is ever assigned. */
export function declaredRole({ section, constant, address, role }: Partial<AstVariable>): Slot["role"] {
  if (role) return role;
  if (constant) return "constant";
  if (section === "VAR_INPUT" || address?.[1] === "I") return "input";
  return section === "VAR_OUTPUT" || address?.[1] === "Q" ? "output" : "local";
}

const SIZE_TYPES: Readonly<Record<string, string>> = { B: "BYTE", W: "WORD", D: "DWORD", L: "LWORD" };

export class ProgramBuilder {
  readonly slots: Slot[] = [];
  readonly timers: PlcTimer[] = [];
  /** The location of the call, while the statements of a standard block are being added. */
  caller: SourceLocation | undefined;
  private statements: PlcStatement[] = [];
  private readonly located = new Map<string, Storage>();
  private size = 0;
  private labels = 0;
  /** The slots that the current statement has used so far. */
  accessed = new Set<number>();

  constructor(private readonly dialect: Dialect) {}

  newLabel(): number {
    return this.labels++;
  }

  /** Counts terms towards the limit on the program's size. */
  grow(terms: number, location: SourceLocation): void {
    this.size += terms;
    checkProgramLimit("size", this.size, this.caller ?? location);
  }

  /** Gives a variable its slots. One at an occupied address shares the slots there, and sets their initial value. */
  declare(variable: AstVariable, shape: Shape, name: string): Storage {
    const { constant, aliases, label, initial } = variable;
    const { span: location } = variable.name;
    const address = variable.address?.replace(/^(%.)(?=\d)/, "$1X");
    const first = address === undefined || address.endsWith("*") ? undefined : this.located.get(address);
    if (first && sameShape(first.shape, shape)) {
      const slot = this.slots[first.starts[0]];
      if (shape.form === "scalar" && ![slot.name, ...(slot.aliases ?? [])].includes(name)) {
        const more = { initial: shape.initial[0], hasInitialValue: initial !== undefined };
        this.slots[first.starts[0]] = { ...slot, ...more, aliases: [...(slot.aliases ?? []), name] };
      }
      return { ...first, name };
    }
    if (first && this.dialect.addresses === "apart")
      throw new InputError(`${address} also holds ${quote(first.name)}, of another type; use one variable`, location);
    const [role, hasInitialValue] = [declaredRole(variable), initial !== undefined];
    const traits = { role, address, location, aliases, label, hasInitialValue, ...variable.traits };
    const storage = this.allocate(name, shape, traits);
    if (address && !first) this.located.set(address, storage);
    return constant ? { ...storage, readOnly: "is a constant" } : storage;
  }

  /** The memory at an address that the code names without a variable. */
  atAddress(written: string, location: SourceLocation): Storage {
    const address = written.replace(/^(%.)(?=\d)/, "$1X");
    if (address.endsWith("*")) throw new InputError(`${address} is no complete address`, location);
    const role = declaredRole({ address });
    const shape = scalarShape(ELEMENTARY_TYPES.get(SIZE_TYPES[address[2]]) ?? BOOL);
    return getOrCompute(this.located, address, () => this.allocate(address, shape, { role, address, location }));
  }

  allocate(name: string, shape: Shape, traits: SlotTraits): Storage {
    const start = this.slots.length;
    checkProgramLimit("slots", start + shape.initial.length, traits.location);
    const lay = (path: string, part: Shape, slot: SlotTraits): void => {
      const further = (step: string): readonly string[] | undefined => slot.aliases?.map((alias) => alias + step);
      if (part.form === "scalar")
        this.slots.push({ name: path, type: part.type, initial: shape.initial[this.slots.length - start], ...slot });
      else if (part.form === "array") {
        let indices: number[][] = [[]];
        for (const { low, high } of part.dimensions)
          indices = indices.flatMap((outer) => Array.from({ length: high - low + 1 }, (_, at) => [...outer, low + at]));
        for (const index of indices)
          lay(`${path}[${index}]`, part.element, { ...slot, aliases: further(`[${index}]`) });
      } else if (part.form === "record") {
        this.noteTimer(path, part, slot.location);
        for (const { variable, shape: inner } of part.members.values()) {
          const { section, constant, address, role, label = slot.label } = variable;
          const step = `.${variable.name.text}`;
          const hidden = slot.role === "hidden" || role === "hidden" || (part.unit?.isStandard && section === "VAR");
          // Only an address makes a variable within an instance a signal of the program.
          const isOwn = part.unit || address || role;
          const inherited: SlotTraits = {
            role: isOwn ? declaredRole({ constant, address, role }) : slot.role,
            address: isOwn ? address : slot.address,
            location: slot.location,
            aliases: further(step),
            label,
            hasInitialValue: slot.hasInitialValue || variable.initial !== undefined,
            isInBlock: slot.isInBlock || part.unit !== undefined,
          };
          lay(path + step, inner, hidden ? { role: "hidden", location: slot.location } : inherited);
        }
      }
    };
    lay(name, shape, traits);
    return { name, shape, starts: [start] };
  }

  private noteTimer(name: string, { timer, members }: RecordShape, location: SourceLocation): void {
    if (!timer) return;
    const [running, clock, preset, output] = [timer.running, timer.clock, timer.preset, timer.output].map(
      (key) => this.slots.length + (members.get(key) as ShapeMember).offset,
    );
    this.timers.push({ name, kind: timer.kind, running, clock, preset, output, location });
  }

  /** A new hidden slot. */
  temporary(type: DataType, location: SourceLocation, name = "a value within a statement"): SlotAccess {
    return { form: "slot", type, slot: this.allocate(name, scalarShape(type), { role: "hidden", location }).starts[0] };
  }

  /** Runs `work`, and returns the statements that it emits, instead of appending them, with its result. */
  collected<T>(work: () => T): [PlcStatement[], T] {
    const [outer, inner] = [this.statements, [] as PlcStatement[]];
    this.statements = inner;
    const result = work();
    this.statements = outer;
    return [inner, result];
  }

  emit(statement: PlcStatement): void {
    this.statements.push(statement);
  }

  emitAll(statements: readonly PlcStatement[]): void {
    for (const statement of statements) this.statements.push(statement);
  }

  assign(target: SlotAccess | ElementAccess, value: PlcExpression, location: SourceLocation): void {
    this.grow(1, location);
    this.emit({ form: "assign", target, value, location: this.caller ?? location });
  }

  /** Emits an IF, whose branches are what the two functions emit. */
  branch(condition: PlcExpression, ifTrue: () => void, ifFalse?: () => void): void {
    const [[body], [otherwise]] = [this.collected(ifTrue), this.collected(() => ifFalse?.())];
    if (condition.form === "constant") this.emitAll(condition.value ? body : otherwise);
    else this.emit({ form: "if", branches: [{ condition, body }], otherwise });
  }

  /** The value that an expression has now, kept in a slot of its own. */
  snapshot(node: PlcExpression, location: SourceLocation): PlcExpression {
    if (node.form === "constant") return node;
    const slot = this.temporary(node.type, location);
    this.assign(slot, node, location);
    return slot;
  }

  /** An expression with the same value that is cheap to evaluate more than once. */
  shared(node: PlcExpression, location: SourceLocation): PlcExpression {
    return node.form === "slot" ? node : this.snapshot(node, location);
  }

  /** The same storage, with its index evaluated once and for all. */
  pinned(storage: Storage, location: SourceLocation): Storage {
    return storage.index ? { ...storage, index: this.snapshot(storage.index, location) } : storage;
  }

  /** Notes that the current statement uses all of some storage. */
  noteUsed(storage: Storage): void {
    for (const slot of slotsOf(storage)) this.accessed.add(slot);
  }

  /** The assignment of one slot to another of its type. It is not emitted. */
  copy(from: number, to: number, location: SourceLocation): PlcStatement {
    const target = { form: "slot", type: this.slots[to].type, slot: to } as const;
    return { form: "assign", target, value: { ...target, slot: from }, location };
  }

  /** The slot at an offset within some storage. */
  access({ starts, index }: Storage, offset: number, location: SourceLocation): SlotAccess | ElementAccess {
    this.grow(starts.length, location);
    const { type } = this.slots[starts[0] + offset];
    for (const start of starts) this.accessed.add(start + offset);
    if (!index) return { form: "slot", type, slot: starts[0] + offset };
    return { form: "element", type, slots: starts.map((start) => start + offset), index };
  }

  read(storage: Storage, location: SourceLocation): Typed {
    const { shape, bit, name } = storage;
    if (shape.form !== "scalar") {
      const hint = shape.form === "record" && shape.members.has("Q") ? `; did you mean ${quote(`${name}.Q`)}?` : "";
      const cause = `${quote(name)} is of type ${shape.name}, and a single value is needed here${hint}`;
      throw new InputError(cause, location);
    }
    const node = this.access(storage, 0, location);
    if (bit === undefined) return shape.untyped ? { ...typed(node), untyped: true } : typed(node);
    const shifted = constantFolded("shr", node.type, [node, bit], location);
    const lowest = constantFolded("and", node.type, [shifted, constantOf(1, node.type, location)], location);
    return typed(converted(lowest, BOOL, location));
  }

  /** Stores a value, or copies a structure or an array. */
  store(target: Storage, value: Typed | Storage, location: SourceLocation): void {
    const { shape, bit } = target;
    if (shape.form !== "scalar") {
      const found = "shape" in value ? value.shape : scalarShape(value.type);
      if (!("shape" in value) || !sameShape(shape, found))
        throw new InputError(`${quote(target.name)} must be ${shape.name}, but this is ${found.name}`, location);
      const [to, from] = [this.pinned(target, location), this.pinned(value, location)];
      for (let at = 0; at < shape.initial.length; at++)
        this.assign(this.access(to, at, location), this.access(from, at, location), location);
      return;
    }
    const { type } = shape;
    const slot = this.access(target, 0, location);
    const given = "shape" in value ? this.read(value, location) : value;
    let node = coerced(withAnySign(given, type, this.dialect), bit ? BOOL : type, quote(target.name), location);
    if (bit) {
      const mask = constantFolded("shl", type, [constantOf(1, type, location), bit], location);
      const set = constantFolded("or", type, [slot, mask], location);
      node = constantFolded("select", type, [node, set, constantFolded("xor", type, [set, mask], location)], location);
    }
    this.assign(slot, node, location);
  }

  /** Gives some storage its initial value again. */
  reset(storage: Storage, location: SourceLocation): void {
    storage.shape.initial.forEach((value, offset) => {
      const slot = this.access(storage, offset, location);
      this.assign(slot, constantOf(value, slot.type, location), location);
    });
  }
}
