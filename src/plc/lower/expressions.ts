import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { BOOL, type DataType, TIME } from "../data-types.js";
import type { PlcExpression } from "../program.js";
import { ast } from "../syntax/build.js";
import type { AstCall, AstExpression, AstUnit, Span, TermVariable, TypedTerm } from "../syntax/tree.js";
import { mayDivideByZero } from "../traversal.js";
import { type Storage, slotsOf } from "./builder.js";
import { isSelf } from "./declarations.js";
import { UnknownConstant } from "./layout.js";
import { assumed, type LoweringContext } from "./lowering.js";
import { derivedFrom, isUnknown, type Operand, type Unknown, unknownResult } from "./opaque.js";
import { type PartOf, Paths } from "./paths.js";
import { scalarShape, unitNames } from "./shapes.js";
import {
  binaryOperation,
  coerced,
  constantFolded,
  constantOf,
  describedType,
  logicalNot,
  type Typed,
  typed,
  unaryOperation,
  untypedNumber,
  withAnySign,
} from "./typing.js";
import type { CodeScope } from "./variables.js";

/** What the calls within an expression need. Each emits the call, and gives its result if it has one. */
export interface CallLowering {
  inline(call: AstCall, scope: CodeScope): Operand | undefined;
  /** Reads a property or, given a value, sets it. */
  property(part: PartOf, value?: Operand): Operand | undefined;
}

export class ExpressionChecker {
  readonly paths: Paths;

  constructor(
    private readonly lowering: LoweringContext,
    private readonly calls: () => CallLowering,
  ) {
    this.paths = new Paths(lowering, this);
  }

  constant(expression: AstExpression, type: DataType, unit: AstUnit | undefined): number {
    const value = this.value(expression, { unit });
    if (isUnknown(value)) throw new UnknownConstant(value.origin);
    const node = coerced(withAnySign(value, type, this.lowering.dialect), type, "the value here", expression.span);
    if (node.form !== "constant") throw new InputError("this must be a constant that can be computed", expression.span);
    return node.value;
  }

  condition(expression: AstExpression, scope: CodeScope): PlcExpression {
    const given = this.value(expression, scope);
    const value = isUnknown(given)
      ? (given.asType?.(BOOL) ?? typed(this.lowering.opaque.condition(given.origin, expression.span)))
      : given;
    if (value.type === BOOL || value.untyped) return coerced(value, BOOL, "a condition", expression.span);
    const cause = `a condition must be BOOL, but this is ${describedType(value)}; compare it with a value`;
    throw new InputError(cause, expression.span);
  }

  /** An expression that must have a single value. */
  value(expression: AstExpression, scope: CodeScope): Typed | Unknown {
    const result = this.evaluate(expression, scope);
    return "shape" in result ? this.lowering.builder.read(result, expression.span) : result;
  }

  /** An expression that must be something which can be assigned. */
  target(expression: AstExpression, scope: CodeScope): Storage | Unknown | PartOf {
    const result = this.resolve(expression, scope);
    if (expression.form === "name" && "node" in result)
      throw new InputError(`${quote(expression.name.text)} is a constant, and cannot be assigned`, expression.span);
    if ("node" in result || expression.form === "call")
      throw new InputError("only a variable can be assigned", expression.span);
    if ("shape" in result && result.readOnly)
      throw new InputError(`${quote(result.name)} ${result.readOnly}, and cannot be assigned`, expression.span);
    return result;
  }

  /** Emits an assignment. If the value is not known, the target takes that of an input. */
  store(given: Storage | Unknown | PartOf, value: Operand, span: Span): void {
    const { builder, opaque, variables } = this.lowering;
    if ("frame" in given) {
      this.calls().property(given, value);
      return;
    }
    const target = isUnknown(given) ? given : this.paths.unknownIfOpaque(given);
    const pointee = isUnknown(value) && value.kind === "pointer" ? value.memory : undefined;
    const isPointer = isUnknown(target) && (target.kind === "pointer" || target.kind === "pointee");
    // Assigning a variable to a reference or an interface takes its address. So may passing an instance to a library.
    const isShared = "shape" in value && (isPointer || (isUnknown(target) && value.shape.form === "record"));
    const addressed = isShared ? value : pointee;
    if (addressed) this.noteAddressOf(addressed, !isPointer);
    if (isUnknown(value) && value.kind === "pointer" && !pointee && !value.isEmpty && !isPointer)
      opaque.arePointersHanded = true;
    if (isUnknown(target)) {
      if ("shape" in value) builder.noteUsed(value);
      const isRebound = isUnknown(value) && value.kind === "pointer" && target.isReference;
      const pointers = target.kind === "pointee" && !isRebound ? "any" : undefined;
      const slots = target.memory && target.kind !== "pointer" ? variables.writable([target.memory]) : [];
      opaque.emit(target.origin, { slots, whole: target.whole, pointers }, span);
      return;
    }
    if (isUnknown(value)) this.storeUnknown(target, value, span);
    else builder.store(target, value, span);
  }

  private storeUnknown(target: Storage, { origin, asType }: Unknown, span: Span): void {
    const { builder, opaque } = this.lowering;
    const known = target.shape.form === "scalar" && asType?.(target.bit ? BOOL : target.shape.type);
    if (known) builder.store(target, known, span);
    else if (target.bit) builder.store(target, typed(opaque.condition(origin, span)), span);
    else opaque.emit(origin, { slots: slotsOf(target) }, span);
  }

  /** The slots outside a variable that the code of the instances within it may write. */
  writtenByCodeOf({ shape }: Storage): number[] {
    return this.lowering.variables.writableThrough(unitNames(shape), {});
  }

  /** Notes that a variable may be written through a pointer, and so may all that its code writes. */
  noteAddressOf(storage: Storage, isHanded: boolean): void {
    const { opaque, variables } = this.lowering;
    opaque.noteAddressOf([...variables.writable([storage]), ...this.writtenByCodeOf(storage)], isHanded);
  }

  evaluate(expression: AstExpression, scope: CodeScope): Operand {
    const result = this.resolve(expression, scope);
    return "frame" in result ? this.paths.unknownIfOpaque(this.calls().property(result) as Operand) : result;
  }

  /** What an expression stands for. A property is not yet read. */
  resolve(expression: AstExpression, scope: CodeScope): Operand | PartOf {
    this.lowering.builder.grow(1, expression.span);
    const result = this.meaning(expression, scope);
    return "frame" in result ? result : this.paths.unknownIfOpaque(result);
  }

  private meaning(expression: AstExpression, scope: CodeScope): Operand | PartOf {
    const { builder, dialect } = this.lowering;
    const { span } = expression;
    switch (expression.form) {
      case "literal": {
        const { kind, value } = expression;
        if (kind === "integer" || kind === "real") return untypedNumber(value, kind === "real", span);
        return typed(constantOf(value, kind === "bool" ? BOOL : TIME, span));
      }
      case "opaque":
        return unknownResult(expression.what, span);
      case "term":
        return this.term(expression.term, scope, span);
      case "typed":
        return this.paths.typedLiteral(expression.type, expression.value, scope);
      case "name":
        return this.paths.named(expression.name, scope);
      case "address":
        if (!scope.variables) throw new InputError("this must be a constant", span);
        return builder.atAddress(expression.address, span);
      case "member":
        return this.paths.member(expression.of, expression.name, scope);
      case "bit":
        return this.paths.bit(this.paths.storage(expression.of, scope), this.value(expression.bit, scope), span);
      case "index":
        return this.paths.indexed(this.paths.storage(expression.of, scope), expression.indices, scope, span);
      case "dereference": {
        const { instance } = scope.owner ?? scope;
        if (instance && isSelf(expression, "THIS")) return instance;
        const pointer = this.evaluate(expression.of, scope);
        if (isUnknown(pointer)) return { origin: pointer.origin, kind: "pointee" };
        throw new InputError('only a pointer has a "^"', span);
      }
      case "unary": {
        const apply = (known?: Typed) => known && unaryOperation(expression.operator, known, span, dialect);
        const operand = this.value(expression.operand, scope);
        if (!isUnknown(operand)) return apply(operand) as Typed;
        const isNot = expression.operator === "NOT";
        return derivedFrom(operand, (type) => (isNot && type === BOOL ? apply(operand.asType?.(type)) : undefined));
      }
      case "binary": {
        const result = this.binary(expression, scope);
        if (!expression.hasBareXor || !dialect.mayRankXorWithOr || isUnknown(result) || !scope.variables) return result;
        const cause = "CODESYS's manual leaves open whether this XOR is computed before the OR; add brackets";
        return { ...result, node: assumed(this.lowering, result.node, { code: "operator-order", cause }, span) };
      }
      case "call": {
        const result = this.calls().inline(expression, scope);
        if (result) return result;
        throw new InputError("this call gives no value; call it as a statement, and then read its outputs", span);
      }
    }
  }

  private term(term: Exclude<TypedTerm, TermVariable>, scope: CodeScope, span: Span): Operand {
    const nodeOf = (part: TypedTerm): PlcExpression => (this.value(ast.term(part, span), scope) as Typed).node;
    if (term.form === "constant") return typed(constantOf(term.value, term.type, span));
    if (term.form === "operation")
      return typed(constantFolded(term.operator, term.type, term.operands.map(nodeOf), span));
    const options = term.variables.map((variable) => this.paths.storage(ast.term(variable, span), scope) as Storage);
    return { ...options[0], starts: options.map(({ starts }) => starts[0]), index: nodeOf(term.index) };
  }

  private binary(
    { operator, left, right, span }: AstExpression & { form: "binary" },
    scope: CodeScope,
  ): Typed | Unknown {
    const { builder, dialect } = this.lowering;
    const sign = operator.replace(/_(THEN|ELSE)$/, "");
    let first = this.value(left, scope);
    const [calls, second] = builder.collected((): Typed | Unknown => {
      const value = this.value(right, scope);
      // Where both sides are evaluated, the left does not guard a division on the right.
      const isEager = !dialect.shortCircuits && (operator === "AND" || operator === "OR") && scope.variables;
      if (!isEager || isUnknown(value) || !mayDivideByZero(value.node)) return value;
      return { ...value, node: builder.snapshot(value.node, span) };
    });
    const mayBeBool = [first, second].every((side) => isUnknown(side) || side.type === BOOL || side.untyped);
    const isLogical = (sign === "AND" || sign === "OR") && mayBeBool;
    const shortCircuits = isLogical && (dialect.shortCircuits || sign !== operator);
    if (calls.length === 0) return this.operation(sign, first, second, span);
    // A call on the right may change what the left has read.
    if (!isUnknown(first) && !dialect.shortCircuits) first = { ...first, node: builder.snapshot(first.node, span) };
    const result = this.operation(sign, first, second, span);
    if (!shortCircuits || (!isUnknown(result) && result.type !== BOOL)) {
      builder.emitAll(calls);
      return result;
    }
    // The calls on the right are made only if the left does not decide.
    const slot = builder.temporary(BOOL, span);
    this.store({ name: "a condition", shape: scalarShape(BOOL), starts: [slot.slot] }, first, span);
    builder.branch(sign === "AND" ? slot : logicalNot(slot, span), () => builder.emitAll(calls));
    return this.operation(sign, typed(slot), second, span);
  }

  /** A member of a library's variable takes its type from what it is compared or joined with. */
  private operation(sign: string, left: Typed | Unknown, right: Typed | Unknown, span: Span): Typed | Unknown {
    const { dialect } = this.lowering;
    if (!isUnknown(left) && !isUnknown(right)) return binaryOperation(sign, left, right, span, dialect);
    const sides = [left, right];
    const inType = (type: DataType): Typed | undefined => {
      const [a, b] = sides.map((side) => (isUnknown(side) ? side.asType?.(type) : side));
      return a && b && binaryOperation(sign, a, b, span, dialect);
    };
    const [unknown, known] = [sides.find(isUnknown) as Unknown, sides.find((side): side is Typed => !isUnknown(side))];
    if (/^[<=>]/.test(sign))
      return derivedFrom(unknown, (type) => (known && type === BOOL ? inType(known.type) : undefined));
    if (unknown.kind === "pointer") return unknown;
    const isLogical = /^(AND|X?OR)$/.test(sign) && (!known || known.type === BOOL);
    return derivedFrom(unknown, (type) => (isLogical && type === BOOL ? inType(BOOL) : undefined));
  }
}
