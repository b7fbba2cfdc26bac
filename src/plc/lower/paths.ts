/** Resolves names, and the members, elements and bits of what they stand for, to slots. */
import { parse } from "node:path";
import { InputError } from "../../base/errors.js";
import { counted, quote } from "../../base/text.js";
import { DINT, LREAL } from "../data-types.js";
import type { PlcExpression } from "../program.js";
import { ast } from "../syntax/build.js";
import type { AstExpression, AstName, Span } from "../syntax/tree.js";
import { memberStorage, type Storage } from "./builder.js";
import { type Declared, hasPart, isSelf } from "./declarations.js";
import type { LoweringContext } from "./lowering.js";
import { nearestName, noSuchMember } from "./names.js";
import { derivedFrom, isUnknown, type Operand, type Unknown, unknownResult } from "./opaque.js";
import { memberNamed } from "./shapes.js";
import { coerced, constantFolded, constantOf, describedType, isWhole, type Typed, typed } from "./typing.js";
import { type CodeScope, type Frame, localNamed } from "./variables.js";

/** An action, a method or a property, of one program or instance. */
export interface PartOf {
  readonly frame: Frame;
  readonly name: AstName;
}

/** Checks the expressions within a path. */
interface Values {
  value(expression: AstExpression, scope: CodeScope): Typed | Unknown;
  evaluate(expression: AstExpression, scope: CodeScope): Operand;
}

export class Paths {
  constructor(
    private readonly lowering: LoweringContext,
    private readonly values: Values,
  ) {}

  /** Turns a variable of an opaque type, which has no slots, into an `Unknown`. */
  unknownIfOpaque<T extends Operand>(value: T): T | Unknown {
    if (!("shape" in value) || value.shape.form !== "opaque") return value;
    const { origin, kind, types } = value.shape;
    const whole = value.name.replace(/\[.*/, "");
    const path = value.index ? undefined : value.name;
    return this.foreign({ origin, kind, types, whole, isReference: kind === "pointee" }, path);
  }

  /** A library's variable, or a part of one. If it has a path, it can be read as an input of that name. */
  private foreign(unknown: Unknown, path: string | undefined): Unknown {
    if (path === undefined || unknown.kind !== "foreign") return { ...unknown, path: undefined, asType: undefined };
    return { ...unknown, path, asType: (type) => this.lowering.opaque.member(unknown, path, type) };
  }

  /** A member or an element of what is not known. */
  private partOf(unknown: Unknown, step: string | undefined): Unknown {
    if (unknown.kind === "pointer" || unknown.kind === "pointee") return { origin: unknown.origin, kind: "pointee" };
    return this.foreign(unknown, unknown.path && step && unknown.path + step);
  }

  storage(expression: AstExpression, scope: CodeScope): Storage | Unknown {
    const result = this.values.evaluate(expression, scope);
    if (!("node" in result)) return result;
    throw new InputError(`this is a single value of type ${result.type.name}, and has no parts`, expression.span);
  }

  typedLiteral(typeName: AstName, literal: AstExpression, scope: CodeScope): Typed | Unknown {
    const { shapes } = this.lowering;
    const shape = shapes.required(typeName);
    if (shape.form === "opaque") return { origin: shape.origin, kind: "result" };
    if (shape.form !== "scalar") throw new InputError(`${shape.name} has no literals`, typeName.span);
    const { type } = shape;
    if (literal.form !== "name") {
      const value = this.values.value(literal, scope);
      return isUnknown(value) ? value : { type, node: coerced(value, type, "this literal", literal.span) };
    }
    const { name } = literal;
    const [value] = shapes.enumerationValues(name, shape);
    if (value) return value;
    const hint = nearestName(name, type.values ?? []);
    throw new InputError(`${shape.name} has no value ${quote(name.text)}${hint}`, name.span);
  }

  /** Whether a variable, a constant or a part of the unit has this name. */
  isDeclared({ key }: AstName, scope: CodeScope): boolean {
    const isPart = hasPart((scope.owner ?? scope).unit, key);
    return Boolean(localNamed(key, scope) ?? this.lowering.declarations.variable(key, scope.unit) ?? isPart);
  }

  /** The value of a constant, or else the storage of a variable. */
  private variable({ variable, unit }: Declared, name: AstName, scope: CodeScope, storage?: Storage): Operand {
    const { shapes, variables, declarations } = this.lowering;
    if (variable.constant && !variable.address) {
      const shape = shapes.of(variable, unit);
      if (shape.form === "scalar") return typed(constantOf(shape.initial[0], shape.type, variable.name.span));
    }
    if (scope.variables) return storage ?? variables.sharedStorage(variable, unit);
    if (!variable.constant && !declarations.project.usesLibraries)
      throw new InputError(`${quote(name.text)} is a variable, and a constant is needed here`, name.span);
    return unknownResult(`an initial value that is taken from ${quote(name.text)}`, name.span);
  }

  named(name: AstName, scope: CodeScope): Operand | PartOf {
    const { declarations, shapes } = this.lowering;
    const { key, text, span } = name;
    const [declared, local] = [declarations.variable(key, scope.unit), localNamed(key, scope)];
    const self = scope.owner ?? scope;
    if (!local && self.variables && hasPart(self.unit, key)) return { frame: self as Frame, name };
    const [value, ...namesakes] =
      local || (declared && !declared.variable.qualifiedOnly) ? [] : shapes.enumerationValues(name);
    if (value) return namesakes.length > 0 ? { ...value, namesakes } : value;
    if (declared) return this.variable(declared, name, scope, local);
    if (local) return local;
    if (key === "THIS" && self.instance)
      return { origin: { what: "a pointer", location: span }, kind: "pointer", memory: self.instance };
    const visible = (): string[] => declarations.visibleNames(scope.unit);
    const mayBeForeign = declarations.project.usesLibraries && !declarations.isAlarm;
    if (mayBeForeign && key === "PI") return typed(constantOf(Math.PI, LREAL, span));
    // A name that is one edit from a declared one is a typo, unless it is so short that all names are that close.
    const isTypo = (): boolean =>
      key.length >= 4 && declarations.isFirstMention(key) && nearestName(name, visible(), 1) !== "";
    if (key === "NULL" || (mayBeForeign && !isTypo())) {
      const origin = { what: `${text}, which no file declares`, location: span };
      return this.foreign({ origin, kind: "foreign", whole: text }, scope.variables && text);
    }
    const hint = nearestName(name, [...visible(), ...shapes.enumerationNames()]);
    throw new InputError(`${quote(text)} is not declared${hint}`, span);
  }

  /** `Type.Value` of an enumeration, `List.Name` of a global, or `Program.Name`; undefined if `first` is none of those. */
  private qualified(first: AstName, name: AstName, scope: CodeScope): Operand | PartOf | undefined {
    const { declarations, shapes, variables } = this.lowering;
    const list = declarations.lists.get(first.key);
    const variable = list?.get(name.key);
    if (variable) return this.variable({ variable }, name, scope);
    if (list) throw noSuchMember(first.text, name, [...list.values()]);
    const unit = declarations.units.get(first.key);
    const declared = unit && declarations.variable(name.key, unit);
    if (declared?.variable.constant && (!scope.variables || unit?.kind !== "PROGRAM"))
      return this.variable(declared, name, { unit });
    const program = scope.variables && variables.program(first);
    if (program) return this.inFrame(program, name);
    if (declarations.types.get(first.key)) return this.typedLiteral(first, ast.variable(name.text, name.span), scope);
    // A file of Structured Text does not say which list its globals are in, unless by its own name.
    const global = declarations.lists.get("")?.get(name.key);
    if (global && (/^GVL/.test(first.key) || parse(global.name.span.file).name.toUpperCase() === first.key))
      return this.variable({ variable: global }, name, scope);
    if (!global || shapes.named(first)) return undefined;
    const hint = `if it is a list of globals, write ${quote(name.text)} alone`;
    throw new InputError(`${quote(first.text)} is not declared; ${hint}`, first.span);
  }

  private inFrame(frame: Frame, name: AstName): Operand | PartOf {
    if (frame.variables.has(name.key) || hasPart(frame.unit, name.key)) return this.named(name, frame);
    throw noSuchMember(frame.unit.name.text, name, frame.unit.variables);
  }

  member(of: AstExpression, name: AstName, scope: CodeScope): Operand | PartOf {
    const { builder, variables, declarations } = this.lowering;
    const self = scope.owner ?? scope;
    if (isSelf(of, "THIS") && self.unit && self.variables) return this.inFrame(self as Frame, name);
    const qualified =
      of.form === "name" &&
      (!this.isDeclared(of.name, scope) || (!scope.variables && declarations.types.has(of.name.key))) &&
      this.qualified(of.name, name, scope);
    if (qualified) return qualified;
    const whole = this.storage(of, scope);
    if (isUnknown(whole)) return this.partOf(whole, `.${name.text}`);
    const { shape } = whole;
    if (shape.form === "scalar") {
      // A variable may have the name of its enumeration.
      if (of.form === "name" && declarations.types.get(of.name.key)?.type.form === "enumeration")
        return this.typedLiteral(of.name, ast.variable(name.text, name.span), scope);
      // CODESYS lets a constant name a bit.
      if (isWhole(shape.type) && declarations.variable(name.key, scope.unit)?.variable.constant)
        return this.bit(whole, this.values.value(ast.variable(name.text, name.span), scope), name.span);
    }
    if (shape.form !== "record")
      throw new InputError(`${quote(whole.name)} is of type ${shape.name}, and has no members`, name.span);
    const { unit } = shape;
    const isOutside = unit && !unit.isStandard && !shape.members.has(name.key);
    if (isOutside && (hasPart(unit, name.key) || declarations.variable(name.key, unit)?.unit))
      return this.inFrame(variables.frameOf(builder.pinned(whole, name.span), shape, unit), name);
    const member = memberNamed(shape, name);
    const storage = memberStorage(whole, member);
    const settable = ["STRUCT", "VAR_INPUT", "VAR_IN_OUT", "EN"].includes(member.variable.section);
    const isReference = member.shape.form === "opaque";
    return settable || isReference ? storage : { ...storage, readOnly: "is not an input of its block" };
  }

  bit(whole: Storage | Unknown, bit: Typed | Unknown, span: Span): Storage | Unknown {
    const number = !isUnknown(bit) && bit.node.form === "constant" ? bit.node.value : undefined;
    if (isUnknown(whole)) return this.partOf(whole, number === undefined ? undefined : `.${number}`);
    if (isUnknown(bit)) return { ...derivedFrom(bit), memory: whole };
    const { shape, name } = whole;
    if (shape.form !== "scalar" || !isWhole(shape.type) || !isWhole(bit.type) || (number ?? 0) >= shape.type.bits)
      throw new InputError(`${quote(name)} is of type ${shape.name}, and has no bit ${number ?? "of that kind"}`, span);
    if ((number ?? 0) >= 53) return { ...unknownResult("a value of more than 53 bits", span), memory: whole };
    const bounds = [0, shape.type.bits - 1].map((value) => constantOf(value, DINT, span));
    const position = constantFolded("index", DINT, [bit.node, ...bounds], span);
    return { ...whole, name: `${name}.${number ?? "…"}`, bit: position };
  }

  indexed(array: Storage | Unknown, given: readonly AstExpression[], scope: CodeScope, span: Span): Operand {
    const indices = given.map((index) => this.values.value(index, scope));
    if (isUnknown(array)) {
      const fixed = indices.flatMap((index) =>
        "node" in index && index.node.form === "constant" ? index.node.value : [],
      );
      return this.partOf(array, fixed.length === indices.length ? `[${fixed}]` : undefined);
    }
    const unknown = indices.find(isUnknown);
    if (unknown) return { ...derivedFrom(unknown), memory: array };
    if (array.shape.form !== "array") throw new InputError(`${quote(array.name)} is not an array`, span);
    const { dimensions, element, initial } = array.shape;
    if (indices.length !== dimensions.length) {
      const cause = `${quote(array.name)} has ${counted(dimensions.length, "dimension")}, not ${indices.length}`;
      throw new InputError(cause, span);
    }
    let { starts, index } = array;
    let stride = initial.length;
    const steps = dimensions.map(({ low, high }, at) => {
      const [subscript, { span }] = [indices[at] as Typed, given[at]];
      const number = (value: number): PlcExpression => constantOf(value, DINT, span);
      if (!isWhole(subscript.type))
        throw new InputError(`an index must be an integer, but this is ${describedType(subscript)}`, span);
      const position = constantFolded("index", DINT, [subscript.node, number(low), number(high)], span);
      const length = high - low + 1;
      stride /= length;
      if (position.form === "constant") {
        starts = starts.map((start) => start + position.value * stride);
        return low + position.value;
      }
      starts = starts.flatMap((start) => Array.from({ length }, (_, step) => start + step * stride));
      index = index
        ? constantFolded("add", DINT, [constantFolded("mul", DINT, [index, number(length)], span), position], span)
        : position;
      return "…";
    });
    this.lowering.builder.grow(starts.length, span);
    return { ...array, name: `${array.name}[${steps}]`, shape: element, starts, index, array: array.array ?? array };
  }
}
