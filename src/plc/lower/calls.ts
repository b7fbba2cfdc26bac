/** Inlines the calls of functions, function blocks, programs and their parts. */

import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { BOOL } from "../data-types.js";
import { ast } from "../syntax/build.js";
import { Nesting } from "../syntax/limits.js";
import { type AstCall, type AstName, type AstUnit, lastName, type Span } from "../syntax/tree.js";
import { checkDirection, giveBack, matchedArguments } from "./arguments.js";
import { memberStorage, type Storage } from "./builder.js";
import { partNamed } from "./declarations.js";
import type { CallLowering, ExpressionChecker } from "./expressions.js";
import type { LoweringContext } from "./lowering.js";
import { isUnknown, type Operand, unknownResult } from "./opaque.js";
import { opaqueCall, sourcelessCall } from "./opaque-calls.js";
import type { PartOf } from "./paths.js";
import { type RecordShape, sameShape } from "./shapes.js";
import { LONG_INPUT_NAMES } from "./standard-blocks.js";
import { standardCall } from "./standard-calls.js";
import { standardFunction } from "./standard-functions.js";
import type { CodeScope, Frame } from "./variables.js";

/** Emits the body of a unit. `caller` is where a standard block is called, which its statements then point to. */
export type BodyLowering = (frame: Frame, unit: AstUnit, caller: Span) => void;

/** What is called. `frame` gives its variables, where `bound` has those that the call passes by reference. */
interface Callee {
  readonly unit: AstUnit;
  readonly parameter: (key: string) => Storage | undefined;
  readonly frame: (bound: ReadonlyMap<string, Storage>) => Frame;
}

export class CallInliner implements CallLowering {
  /** The functions, methods, actions and programs whose calls are being inlined, each with its instance. */
  private readonly active: { readonly unit: AstUnit; readonly instance?: number }[] = [];
  private readonly nesting = new Nesting();

  constructor(
    readonly lowering: LoweringContext,
    readonly checker: ExpressionChecker,
    private readonly body: BodyLowering,
  ) {}

  inline(call: AstCall, scope: CodeScope): Operand | undefined {
    return this.nesting.within(call.span, () => {
      const name = this.unitName(call, scope);
      return name ? this.unit(name, call, scope) : this.variable(call, scope);
    });
  }

  /** The name of the function or the program that is called, less that of its library. A variable's call has none. */
  private unitName({ callee }: AstCall, scope: CodeScope): AstName | undefined {
    const { declarations, variables } = this.lowering;
    const { paths } = this.checker;
    if (callee.form === "member" && callee.of.form === "name") {
      const { name } = callee.of;
      const isLibrary = !paths.isDeclared(name, scope) && !declarations.lists.has(name.key) && !variables.program(name);
      return isLibrary && declarations.project.usesLibraries ? callee.name : undefined;
    }
    if (callee.form !== "name") return undefined;
    const { name } = callee;
    if (!paths.isDeclared(name, scope)) return name;
    const unit = declarations.units.get(name.key);
    if (unit ? unit.kind !== "FUNCTION" : !standardFunction(name.key)) return undefined;
    // A variable may have the name of a function, as that of a function's own result does.
    const meant = scope.variables && this.checker.resolve(callee, scope);
    if (meant && ("frame" in meant || (isUnknown(meant) && meant.kind !== "text"))) return undefined;
    return meant && "shape" in meant && meant.shape.form === "record" && meant.shape.unit ? undefined : name;
  }

  private unit(name: AstName, call: AstCall, scope: CodeScope): Operand | undefined {
    const { declarations, variables } = this.lowering;
    const { key, text, span } = name;
    const unit = declarations.units.get(key);
    if (unit?.kind === "FUNCTION") return this.function(unit, call, scope);
    const standard = !unit && standardFunction(key);
    if (standard) return standardCall(this, key, standard, call, scope);
    const program = scope.variables && variables.program(name);
    if (program) return this.program(program, call, scope);
    if (unit ?? declarations.standardBlock(key))
      throw new InputError(`${quote(text)} is a type of block; declare an instance of it, and call that`, span);
    return sourcelessCall(this, name, call, scope);
  }

  /** A call of an instance, or of an action or a method. */
  private variable(call: AstCall, scope: CodeScope): Operand | undefined {
    const { span } = call;
    const meant = this.checker.resolve(call.callee, scope);
    if ("frame" in meant) return this.part(meant, call, scope);
    if (isUnknown(meant)) return opaqueCall(this, meant, call, scope);
    if (!("shape" in meant) || meant.shape.form !== "record" || !meant.shape.unit)
      throw new InputError("only a function or an instance of a function block can be called", span);
    const instance = this.lowering.builder.pinned(meant, span);
    return this.invoke(this.calleeIn(instance, meant.shape, meant.shape.unit), call, scope);
  }

  /** A unit whose variables are the members of `memory`. */
  private calleeIn(memory: Storage, shape: RecordShape, unit: AstUnit, owner?: Frame): Callee {
    const parameter = (key: string): Storage | undefined => {
      const member = shape.members.get(key);
      return member && memberStorage(memory, member);
    };
    const { variables } = this.lowering;
    return { unit, parameter, frame: (bound) => ({ ...variables.frameOf(memory, shape, unit, bound), owner }) };
  }

  program(frame: Frame, call: AstCall, scope: CodeScope, body = frame.unit): undefined {
    const { unit, variables } = frame;
    const withBound = (bound: ReadonlyMap<string, Storage>): Frame =>
      bound.size === 0 ? frame : { ...frame, variables: new Map([...variables, ...bound]) };
    this.invoke({ unit, parameter: (key) => variables.get(key), frame: withBound }, call, scope, body);
  }

  private part({ frame, name }: PartOf, call: AstCall, scope: CodeScope): Operand | undefined {
    const part = partNamed(frame.unit, name.key, "ACTION", "METHOD");
    if (!part) throw new InputError(`${quote(name.text)} is a property, and cannot be called`, name.span);
    return part.kind === "METHOD" ? this.function(part, call, scope, frame) : this.program(frame, call, scope, part);
  }

  property({ frame, name }: PartOf, value?: Operand): Operand | undefined {
    const part = partNamed(frame.unit, name.key, value ? "SET" : "GET");
    if (!part) throw new InputError(`${quote(name.text)} cannot be ${value ? "assigned" : "read"}`, name.span);
    const call = ast.call(ast.variable(name.text, name.span));
    return this.nesting.within(name.span, () => this.function(part, call, frame, frame, value));
  }

  /** A function, a method, a getter or a setter. Each call has memory of its own. */
  function(unit: AstUnit, call: AstCall, scope: CodeScope, owner?: Frame, assigned?: Operand): Operand | undefined {
    const { builder, shapes, declarations } = this.lowering;
    const { span } = call;
    if (!scope.variables) {
      const what = `an initial value that ${unit.name.text} computes`;
      if (declarations.project.usesLibraries) return unknownResult(what, span);
      throw new InputError("this must be a constant", span);
    }
    const shape = shapes.ofUnit(unit);
    const memory = builder.allocate(unit.name.text, shape, { role: "hidden", location: span });
    builder.reset(memory, span);
    const own = [...shape.members.values()].find(({ variable }) => variable.section === "FUNCTION");
    const result = own && memberStorage(memory, own);
    if (result && assigned) this.checker.store(result, assigned, span);
    this.invoke(this.calleeIn(memory, shape, unit, owner), call, scope);
    return result;
  }

  private invoke({ unit, parameter, frame }: Callee, call: AstCall, scope: CodeScope, body = unit): undefined {
    const { builder, dialect, shapes, declarations } = this.lowering;
    const { checker } = this;
    const { span } = call;
    const sections = /^(VAR_INPUT|VAR_IN_OUT|VAR_OUTPUT|EN|ENO)$/;
    const parameters = shapes.variablesOf(unit).filter(({ section }) => sections.test(section));
    const names = parameters.map(({ name }) => name.text);
    const positional = names.filter((_, at) => parameters[at].section.startsWith("VAR"));
    const otherNames = unit.isStandard ? LONG_INPUT_NAMES : undefined;
    const given = matchedArguments(call, unit.name.text, positional, names, otherNames);
    const bound = new Map<string, Storage>();
    // A function that is not enabled gives nothing back but ENO. A block gives the outputs that it has kept.
    const [copies, copiesIfEnabled]: (() => void)[][] = [[], []];
    const hasMemory = unit.kind === "FUNCTION_BLOCK" || unit.kind === "PROGRAM";
    for (const { name, section, type } of parameters) {
      const argument = given.get(name.key);
      if (!argument) continue;
      const own = parameter(name.key) ?? (frame(bound).variables.get(name.key) as Storage);
      const isOutput = section === "VAR_OUTPUT" || section === "ENO";
      checkDirection(argument, isOutput);
      const value = isOutput ? undefined : checker.evaluate(argument.value, scope);
      const isReference = section === "VAR_IN_OUT" || (!hasMemory && type.form === "pointer" && type.isReference);
      const takesAny = own.shape.form === "opaque";
      if (value && isReference && "shape" in value && !value.bit)
        if (takesAny || (dialect.inOutByReference && sameShape(own.shape, value.shape))) {
          bound.set(name.key, builder.pinned(value, span));
          continue;
        }
      if (value) checker.store(own, value, argument.value.span);
      const isVariable = !value || "shape" in value || (isUnknown(value) && (value.kind !== "result" || value.memory));
      if (isOutput || (section === "VAR_IN_OUT" && (isVariable || !(takesAny || dialect.inOutByReference))))
        (!hasMemory && name.key !== "ENO" ? copiesIfEnabled : copies).push(() => giveBack(this, own, argument, scope));
    }
    const run = (): void => {
      this.run(frame(bound), body, span);
      for (const copy of copiesIfEnabled) copy();
    };
    const [en, eno] = ["EN", "ENO"].map((key) => {
      const flag = parameter(key);
      return flag?.shape.form === "scalar" && flag.shape.type === BOOL ? flag : undefined;
    });
    const section = parameters.find(({ name }) => name.key === "EN")?.section;
    const isUsed = section === "EN" && declarations.enabled.has(lastName(call.callee)?.key ?? "");
    if (en && body === unit && (isUsed || (section === "VAR_INPUT" && dialect.declaredEnControls))) {
      const enabled = builder.read(en, span);
      if (eno) builder.store(eno, enabled, span);
      builder.branch(enabled.node, run);
    } else run();
    for (const copy of copies) copy();
  }

  /** Emits a body. One that calls itself cannot be inlined, and so cannot be run. */
  run(frame: Frame, unit: AstUnit, span: Span): void {
    const { declarations, opaque, variables } = this.lowering;
    const self = frame.owner ?? frame;
    const instance = unit.kind === "FUNCTION" ? undefined : self.instance?.starts[0];
    if (this.active.some((other) => other.unit === unit && other.instance === instance)) {
      const { text, key } = unit.name;
      if (!declarations.project.usesLibraries)
        throw new InputError(`${quote(text)} calls itself, which the standard forbids`, span);
      const own = variables.writable([...frame.variables.values(), ...self.variables.values()]);
      const slots = [...own, ...variables.writableThrough([key, self.unit.name.key], {})];
      opaque.emit({ what: `${text}, which calls itself`, location: span }, { slots, pointers: "any" }, span);
      return;
    }
    this.active.push({ unit, instance });
    this.body(frame, unit, span);
    this.active.pop();
  }
}
