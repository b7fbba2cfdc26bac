/** The memory of the globals, of each program and of each instance, and the names by which code reaches it. */

import { getOrCompute } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { AstName, AstUnit, AstVariable } from "../syntax/tree.js";
import { memberStorage, type ProgramBuilder, type Storage, slotsOf } from "./builder.js";
import { type Declarations, hasPart, typeNames } from "./declarations.js";
import type { Shapes } from "./layout.js";
import { declaredOnce } from "./names.js";
import { isShared, type RecordShape, sameShape } from "./shapes.js";

/** The names that some code can use, beside the global ones. */
export interface CodeScope {
  readonly unit?: AstUnit;
  /** The variables, by their names in capitals. It is missing where only constants may be used. */
  readonly variables?: ReadonlyMap<string, Storage>;
  /** For the code of a method or a property, its instance. */
  readonly owner?: Frame;
  /** The whole memory, if it is that of a block's instance. */
  readonly instance?: Storage;
}

/** The variables of one program, instance or call. */
export interface Frame extends CodeScope {
  readonly unit: AstUnit;
  readonly variables: ReadonlyMap<string, Storage>;
}

export const localNamed = (key: string, { variables, owner }: CodeScope): Storage | undefined =>
  variables?.get(key) ?? owner?.variables.get(key);

export class Variables {
  /** Each variable that is no part of an instance, in the order in which they were given their memory. */
  readonly declared: { readonly variable: AstVariable; readonly storage: Storage; readonly scope: CodeScope }[] = [];
  /** The prefixes of names such as `Main.Pump`. A slot's name drops an `optional` one if it stays unambiguous. */
  readonly qualifiers = new Map<string, "optional" | "usual">();
  private readonly shared = new Map<AstVariable, Storage>();
  private readonly programs = new Map<string, Frame>();
  /** For the instance that starts at a slot, the variables that its last call gave it by reference. */
  private readonly bindings = new Map<string, ReadonlyMap<string, Storage>>();

  constructor(
    private readonly declarations: Declarations,
    private readonly shapes: Shapes,
    private readonly builder: ProgramBuilder,
  ) {}

  private declare(variable: AstVariable, scope: CodeScope, qualifier?: string): Storage {
    const name = qualifier === undefined ? variable.name.text : `${qualifier}.${variable.name.text}`;
    const storage = this.builder.declare(variable, this.shapes.of(variable, scope.unit), name);
    this.declared.push({ variable, storage, scope });
    return storage;
  }

  /** The storage of a global, or of another variable that all instances of `unit` share. */
  sharedStorage(variable: AstVariable, unit?: AstUnit): Storage {
    return getOrCompute(this.shared, variable, () => {
      if (variable.section === "VAR_EXTERNAL") {
        const storage = this.sharedStorage(this.declarations.external(variable.name));
        if (sameShape(this.shapes.of(variable, unit), storage.shape)) return storage;
        const { text, span } = variable.name;
        throw new InputError(`${quote(text)} is ${storage.shape.name} in its VAR_GLOBAL`, span);
      }
      const qualifier = variable.section === "VAR_STAT" ? unit?.name : variable.list;
      if (qualifier) this.qualifiers.set(qualifier.text, "usual");
      return this.declare(variable, { unit, variables: new Map() }, qualifier?.text);
    });
  }

  /** Gives a program its memory, and makes it known by its own name and by that of its instance. */
  declareProgram(unit: AstUnit, qualifier: string | undefined, isCalled: (variable: AstVariable) => boolean): Frame {
    const variables = new Map<string, Storage>();
    const frame = { unit, variables };
    for (const key of [unit.name.key, qualifier?.toUpperCase() ?? unit.name.key])
      if (!this.programs.has(key)) this.programs.set(key, frame);
    for (const [key, variable] of declaredOnce(this.shapes.variablesOf(unit))) {
      // An input that a caller sets is not an input of the PLC.
      const isSet = variable.section === "VAR_INPUT" && !variable.address && isCalled(variable);
      const own: AstVariable = isSet ? { ...variable, role: "local" } : variable;
      const isExternal = variable.section === "VAR_EXTERNAL";
      variables.set(key, isExternal ? this.sharedStorage(variable, unit) : this.declare(own, frame, qualifier));
    }
    return frame;
  }

  /** The program of a name, which other code may call, and reach into. */
  program({ key }: Pick<AstName, "key">): Frame | undefined {
    const unit = this.declarations.units.get(key);
    if (this.programs.has(key) || unit?.kind !== "PROGRAM") return this.programs.get(key);
    this.qualifiers.set(unit.name.text, "usual");
    return this.declareProgram(unit, unit.name.text, () => true);
  }

  /** The variables of an instance, or of one call. `bound` has those that this call gives it by reference. */
  frameOf(instance: Storage, { members }: RecordShape, unit: AstUnit, bound?: ReadonlyMap<string, Storage>): Frame {
    const whole = { ...instance, readOnly: undefined };
    const variables = new Map([...members].map(([key, member]) => [key, memberStorage(whole, member)]));
    for (const variable of unit.variables.filter(isShared))
      variables.set(variable.name.key, this.sharedStorage(variable, unit));
    const id = `${instance.starts} ${unit.name.key}`;
    if (bound) this.bindings.set(id, bound);
    for (const [key, storage] of this.bindings.get(id) ?? []) variables.set(key, storage);
    this.builder.grow(variables.size, unit.name.span);
    return { unit, variables, instance: whole };
  }

  /** The variables of some names, in capitals. */
  mentioned(keys: readonly string[], scope: CodeScope): Storage[] {
    return keys.flatMap((key) => {
      const global = this.declarations.variable(key)?.variable;
      return localNamed(key, scope) ?? (global ? this.sharedStorage(global) : []);
    });
  }

  /** The slots that code may write if it uses some names, in capitals: their variables, and what their code may write. */
  writableThrough(keys: readonly string[], scope: CodeScope): number[] {
    const { declarations } = this;
    const own = keys.flatMap((key) => localNamed(key, scope) ?? []);
    const types = keys.flatMap((key) => {
      const declared = declarations.variable(key, scope.unit);
      return declared ? typeNames(declared.variable.type) : [];
    });
    const self = scope.owner ?? scope;
    const usesItself = keys.some((key) => key === "THIS" || hasPart(self.unit, key));
    if (usesItself && self.unit) {
      own.push(...(self.variables?.values() ?? []));
      types.push(self.unit.name.key);
    }
    const others = [...declarations.reachedFrom([...keys, ...types])].flatMap((key) => {
      const unit = declarations.units.get(key);
      const globals = [...declarations.lists.values()].flatMap((list) => list.get(key) ?? []);
      const located = unit?.variables.filter((variable) => variable.address && isShared(variable)) ?? [];
      return [
        ...globals.map((global) => this.sharedStorage(global)),
        ...(this.program({ key })?.variables.values() ?? []),
        ...located.map((variable) => this.sharedStorage(variable, unit)),
      ];
    });
    return this.writable([...own, ...others]);
  }

  /** The slots of some variables, less those that the PLC reads anew in each scan. */
  writable(variables: readonly Storage[]): number[] {
    return variables.flatMap(slotsOf).filter((slot) => this.builder.slots[slot].role !== "input");
  }
}
