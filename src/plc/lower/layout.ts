/** Lays out the declared types and units of a program as shapes. */

import { addTo } from "../../base/arrays.js";
import { getOrCompute } from "../../base/cached.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { counted, grouped, quote } from "../../base/text.js";
import { BOOL, type DataType, DINT, ELEMENTARY_TYPES, INT } from "../data-types.js";
import type { Dialect } from "../dialect.js";
import type { OpaqueOrigin } from "../program.js";
import { ast } from "../syntax/build.js";
import { checkProgramLimit, Nesting } from "../syntax/limits.js";
import type {
  AstExpression,
  AstInitial,
  AstName,
  AstRange,
  AstType,
  AstUnit,
  AstVariable,
  AstWireType,
} from "../syntax/tree.js";
import { type Declarations, hasPart, typeNames } from "./declarations.js";
import { declaredOnce, typoHint } from "./names.js";
import {
  type ArrayBounds,
  isShared,
  memberNamed,
  opaqueShape,
  type RecordShape,
  type ScalarShape,
  type Shape,
  type ShapeMember,
  sameShape,
  scalarShape,
} from "./shapes.js";
import { STANDARD_BLOCK_NAMES } from "./standard-blocks.js";
import { constantOf, isWhole, type Typed, typed } from "./typing.js";

/** Gives the value of a constant expression in a type. It may use the constants of `unit`. */
export type ConstantEvaluator = (expression: AstExpression, type: DataType, unit: AstUnit | undefined) => number;

/** Thrown for a constant that Feint cannot compute. What is declared with it is then of an opaque type. */
export class UnknownConstant extends InputError {
  constructor(readonly origin: OpaqueOrigin) {
    super(`this must be a constant, and Feint cannot compute ${origin.what}`, origin.location);
  }
}

/** In a vendor's project, an array of more values is taken for a buffer or a log, and is given no slots. */
const LARGEST_BUFFER = 10_000;

/** Other names of elementary types. */
const SYNONYMS: Readonly<Record<string, string>> = {
  LTIME: "TIME",
  BIT: "BOOL",
  __XINT: "LINT",
  __UXINT: "ULINT",
  __XWORD: "LWORD",
  XINT: "LINT",
  UXINT: "ULINT",
  XWORD: "LWORD",
};

const OPAQUE_TYPES = [
  [/^(W?(STRING|CHAR)|T_MAXSTRING)$/, "text", "a string"],
  [/^L?(DATE|DT|TOD|TIME_OF_DAY|DATE_AND_TIME)$/, "text", "a date or a time of day"],
  [/^(PVOID|ANY(_[A-Z]+)?)$/, "pointer", "a pointer"],
] as const;

export class Shapes {
  private readonly unitVariables = new Map<AstUnit, readonly AstVariable[]>();
  /** The shape of each declaration that has been laid out. It is undefined while that is under way. */
  private readonly known = new Map<AstVariable | AstUnit, Shape | undefined>();
  private readonly enumerations = new Map<AstType, Shape>();
  /** The values of all enumerations, by their names in capitals. */
  private readonly enumerated = new Map<string, { readonly shape: ScalarShape; readonly value: number }[]>();
  private readonly nesting = new Nesting();

  constructor(
    readonly declarations: Declarations,
    readonly dialect: Dialect,
    private readonly evaluate: ConstantEvaluator,
    private readonly wireType: (wire: AstWireType, unit: AstUnit) => AstType,
  ) {}

  /** Makes the values of the declared enumerations known. */
  declareEnumerations(): void {
    for (const declaration of this.declarations.types.values())
      if (declaration.type.form === "enumeration") this.of(declaration);
  }

  /** The values that have this name, in `within` or in any enumeration. */
  enumerationValues({ key, span }: AstName, within?: Shape): Typed[] {
    return (this.enumerated.get(key) ?? [])
      .filter(({ shape }) => !within || sameShape(shape, within))
      .map(({ shape, value }) => typed(constantOf(value, shape.type, span)));
  }

  enumerationNames(): string[] {
    return [...this.enumerated.values()].flatMap((all) =>
      all.flatMap(({ shape, value }) => shape.type.values?.[value] ?? []),
    );
  }

  private once(declaration: AstVariable | AstUnit, lay: () => Shape): Shape {
    if (!this.known.has(declaration)) {
      this.known.set(declaration, undefined);
      this.known.set(declaration, this.nesting.within(declaration.name.span, lay));
    }
    const shape = this.known.get(declaration);
    if (!shape) throw new InputError(`${quote(declaration.name.text)} is defined by itself`, declaration.name.span);
    return shape;
  }

  /** The shape of a variable or a declared type, with its initial value. */
  of(variable: AstVariable, unit?: AstUnit): Shape {
    return this.once(variable, () => {
      const { name, type } = variable;
      try {
        const shape = this.ofType(type, unit, variable.section === "TYPE" ? name.text : undefined);
        if (!variable.initial) return shape;
        const initial = [...shape.initial];
        this.initialize(initial, 0, shape, variable.initial, unit);
        return { ...shape, initial };
      } catch (error) {
        if (!(error instanceof UnknownConstant)) throw error;
        return { ...opaqueShape(name.text, "foreign", error.origin), types: this.withCode(typeNames(type)) };
      }
    });
  }

  /** These names of types, if code with source can be reached from any of them, and otherwise none. */
  private withCode(keys: readonly string[]): string[] {
    const { declarations } = this;
    return [...declarations.reachedFrom(keys)].some((key) => declarations.units.has(key)) ? [...keys] : [];
  }

  /** The variables of a unit. A block or a function has EN and ENO, whether it declares them or not. */
  variablesOf(unit: AstUnit): readonly AstVariable[] {
    return getOrCompute(this.unitVariables, unit, () => {
      const [declared, { span }] = [declaredOnce(unit.variables), unit.name];
      const implicit = (unit.kind === "FUNCTION" || unit.kind === "FUNCTION_BLOCK" ? ["EN", "ENO"] : [])
        .filter((key) => !declared.has(key) && !this.declarations.variable(key))
        .map((key) =>
          ast.declare(key, BOOL.name, span, { section: key, role: "hidden", initial: ast.bool(true, span) }),
        );
      return [...unit.variables, ...implicit];
    });
  }

  /** The memory of one instance of a unit, or of one call. */
  ofUnit(unit: AstUnit): RecordShape {
    return this.once(unit, () => {
      const own = this.variablesOf(unit).filter((variable) => !isShared(variable));
      return { ...this.record(unit.name.text, own, unit), unit, timer: unit.timer };
    }) as RecordShape;
  }

  named(name: AstName): Shape | undefined {
    const { key, text, span: location } = name;
    const { types, units } = this.declarations;
    const [declared, unit] = [types.get(key), units.get(key) ?? this.declarations.standardBlock(key)];
    const elementary = ELEMENTARY_TYPES.get(!declared && Object.hasOwn(SYNONYMS, key) ? SYNONYMS[key] : key);
    if (elementary) return scalarShape(elementary);
    if (declared) return this.of(declared);
    if (unit?.base) {
      const what = `${text}, whose base ${unit.base.text} has no source`;
      return { ...opaqueShape(text, "foreign", { what, location }), types: [key] };
    }
    if (unit) return unit.kind === "FUNCTION_BLOCK" ? this.ofUnit(unit) : undefined;
    const [, kind, what] = OPAQUE_TYPES.find(([pattern]) => pattern.test(key)) ?? [];
    return kind && what ? opaqueShape(text, kind, { what, location }) : undefined;
  }

  /** A type that no file declares is taken for a library's, unless its name is plainly a typo. */
  required(name: AstName): Shape {
    const shape = this.named(name);
    if (shape) return shape;
    const { text, key, span } = name;
    const { types, units, project } = this.declarations;
    const unit = units.get(key);
    if (unit) throw new InputError(`${quote(text)} is a ${unit.kind}, and only a FUNCTION_BLOCK has instances`, span);
    const declared = [...types.values(), ...units.values()].map((other) => other.name.text);
    const typo =
      !project.usesLibraries &&
      this.declarations.isFirstMention(key) &&
      typoHint(name, [...declared, ...ELEMENTARY_TYPES.keys()], STANDARD_BLOCK_NAMES);
    if (typo) throw new InputError(`there is no type ${quote(text)}${typo}`, span);
    return opaqueShape(text, "foreign", { what: `${text}, which has no source`, location: span });
  }

  private bounds({ low, high }: AstRange, type: DataType, unit: AstUnit | undefined): ArrayBounds {
    if (!high) throw new InputError("bounds are written as low..high", low.span);
    const bounds = { low: this.evaluate(low, type, unit), high: this.evaluate(high, type, unit) };
    if (bounds.low > bounds.high)
      throw new InputError(`the bounds ${bounds.low}..${bounds.high} hold nothing`, low.span);
    return bounds;
  }

  private ofType(type: AstType, unit: AstUnit | undefined, name?: string): Shape {
    switch (type.form) {
      case "opaque":
        return opaqueShape(name ?? type.what, "foreign", { what: type.what, location: type.span });
      case "pointer": {
        const origin = { what: type.isReference ? "a reference" : "a pointer or an interface", location: type.span };
        return opaqueShape(name ?? "POINTER", type.isReference ? "pointee" : "pointer", origin);
      }
      case "wire":
        return this.ofType(this.wireType(type, unit as AstUnit), unit);
      case "named": {
        const shape = this.required(type.name);
        if (type.untyped && shape.form === "scalar") return { ...shape, untyped: true };
        if (!type.range || shape.form === "opaque") return shape;
        if (shape.form !== "scalar" || !isWhole(shape.type))
          throw new InputError("only an integer type has subranges", type.span);
        const check = [...this.declarations.units.values()].find(({ name }) =>
          /^CHECKL?RANGE(UN)?SIGNED$/.test(name.key),
        );
        const cause = `CODESYS has ${check?.name.text} check what is stored in this subrange, and Feint does not call it`;
        if (check) this.declarations.project.warnings.push({ code: "range-check", cause, location: type.span });
        // The bounds give the initial value. No compiler checks a stored value against them, unless it is told to.
        return { ...shape, initial: [this.bounds(type.range, shape.type, unit).low] };
      }
      case "array": {
        const element = this.nesting.within(type.span, () => this.ofType(type.element, unit));
        const width = element.initial.length;
        // An array of an opaque type has no slots either, and is treated as one value of that type.
        if (element.form === "opaque") return element;
        const dimensions = type.ranges.map((range) => this.bounds(range, DINT, unit));
        if (width === 0) throw new UnknownConstant({ what: `an array of ${element.name}`, location: type.span });
        const length = dimensions.reduce((product, { low, high }) => product * (high - low + 1), width);
        if (length > LARGEST_BUFFER && this.declarations.project.usesLibraries)
          throw new UnknownConstant({ what: `an array of ${grouped(length)} values`, location: type.span });
        checkProgramLimit("slots", length, type.span);
        const initial = Array.from({ length }, (_, at) => element.initial[at % width]);
        const ranges = dimensions.map(({ low, high }) => `${low}..${high}`).join(", ");
        return { form: "array", name: name ?? `ARRAY [${ranges}] OF ${element.name}`, dimensions, element, initial };
      }
      case "struct": {
        const base = type.base && this.required(type.base);
        if (base && base.form !== "record") return base;
        const members = [...Array.from(base?.members.values() ?? [], ({ variable }) => variable), ...type.members];
        return { ...this.record(name ?? "STRUCT", [...declaredOnce(members).values()], unit), timer: type.timer };
      }
      case "enumeration":
        // Variables that are declared together share their type.
        return getOrCompute(this.enumerations, type, () => this.enumeration(type, unit, name));
    }
  }

  /** An enumeration that gives its values numbers is an integer type with named constants. */
  private enumeration({ values, base, span }: AstType & { form: "enumeration" }, unit?: AstUnit, name?: string): Shape {
    const names = [...declaredOnce(values).values()].map((value) => value.name.text);
    const title = name ?? `(${names[0]}, …)`;
    let type: DataType = { kind: "enumeration", name: title, bits: 32, min: 0, max: names.length - 1, values: names };
    const { integerEnumerations } = this.dialect;
    if (integerEnumerations || values.some(({ value }) => value)) {
      const integer = base ? ELEMENTARY_TYPES.get(base.key) : INT;
      if (!integer || !isWhole(integer)) throw new InputError("an enumeration's base must be an integer type", span);
      type = { ...integer, values: values.some(({ value }) => value) ? undefined : names };
    }
    // A value may be computed from an earlier one.
    const shape: ScalarShape = { form: "scalar", name: title, type, initial: [0] };
    let number = -1;
    const numbers = values.map(({ name: { key }, value }) => {
      number = value ? this.evaluate(value, type, unit) : number + 1;
      addTo(this.enumerated, key, { shape, value: number });
      return number;
    });
    return { ...shape, initial: [integerEnumerations && numbers.includes(0) ? 0 : numbers[0]] };
  }

  private record(name: string, variables: readonly AstVariable[], unit: AstUnit | undefined): RecordShape {
    const members = new Map<string, ShapeMember>();
    const initial: number[] = [];
    for (const variable of variables) {
      const shape = this.of(variable, unit);
      members.set(variable.name.key, { variable, shape, offset: initial.length });
      checkProgramLimit("slots", initial.length + shape.initial.length, variable.name.span);
      for (const value of shape.initial) initial.push(value);
    }
    return { form: "record", name, members, initial };
  }

  /** Writes an initial value over the slots of `row` from `start` on. */
  initialize(row: number[], start: number, shape: Shape, given: AstInitial, unit: AstUnit | undefined): void {
    const misfit = (span: SourceLocation): InputError =>
      new InputError(`this initial value does not fit the type ${shape.name}`, span);
    if (shape.form === "opaque") return;
    if (given.form === "fields") {
      if (shape.form !== "record") throw misfit(given.span);
      for (const { name, value } of given.fields) {
        if (hasPart(shape.unit, name.key))
          throw new UnknownConstant({ what: "a property that is given an initial value", location: name.span });
        const member = memberNamed(shape, name);
        this.initialize(row, start + member.offset, member.shape, value, unit);
      }
    } else if (given.form === "items") {
      if (shape.form !== "array") throw misfit(given.span);
      const width = shape.element.initial.length;
      const room = shape.initial.length / width;
      // The rows of an array with several dimensions may have brackets of their own.
      const flat = (items: typeof given.items): typeof given.items =>
        items.flatMap((item) => (item.count === 1 && item.value?.form === "items" ? flat(item.value.items) : [item]));
      let at = 0;
      for (const { count, value } of shape.element.form === "array" ? given.items : flat(given.items)) {
        if (at + count > room) throw new InputError(`the array has only ${counted(room, "element")}`, given.span);
        for (const end = at + count; at < end; at++)
          if (value) this.initialize(row, start + at * width, shape.element, value, unit);
      }
    } else if (shape.form === "scalar") row[start] = this.evaluate(given, shape.type, unit);
    else if (given.form === "name" || given.form === "member" || given.form === "call")
      throw new UnknownConstant({ what: "an initial value that is taken from another variable", location: given.span });
    else throw misfit(given.span);
  }
}
