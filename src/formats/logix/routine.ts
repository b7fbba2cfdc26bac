/** One run of a routine: its tags, its instructions, and the ways out of it. Every call is inlined. */

import { resultOrError } from "../../base/errors.js";
import { abridged, counted, quote } from "../../base/text.js";
import { type DataType, DINT } from "../../plc/data-types.js";
import {
  type AstExpression,
  type AstName,
  type AstStatement,
  lastName,
  type TypedTerm,
} from "../../plc/syntax/tree.js";
import type { XmlElement } from "../xml.js";
import { CannotRun, type Code } from "./code.js";
import { move } from "./copies.js";
import { evaluated } from "./expressions.js";
import { INSTRUCTIONS, type InstructionCall } from "./instructions.js";
import type { Operands } from "./operands.js";
import { unknownValue, unrunnable } from "./unrunnable.js";
import { and, compared, constantIn, constantValue, FALSE, operation, select } from "./values.js";

/** A program, or an instance of an Add-On Instruction. */
export interface Owner {
  readonly name: string;
  /** By their names in capitals. */
  readonly routines: ReadonlyMap<string, XmlElement>;
  readonly operands: Operands;
}

/** What a JSR or a FOR gives the routine that it calls. */
export interface Caller {
  readonly inputs?: readonly AstExpression[];
  readonly results?: readonly AstExpression[];
  /** Where BRK leads. */
  readonly leaveLoop?: () => void;
}

/** What a routine needs in order to call others. */
export interface Callees {
  routine(owner: Owner, name: string, caller?: Caller): void;
  /** Emits an Add-On Instruction, and gives the state of the rung after it. It gives nothing if there is no such one. */
  addOn(operands: Operands, call: InstructionCall, rung: TypedTerm): TypedTerm | undefined;
}

type LoopHeading = Pick<AstStatement & { form: "for" }, "counter" | "from" | "to" | "by">;

/** A label that is only emitted if something jumps to it. */
class Exit {
  private label: AstName | undefined;

  constructor(private readonly code: Code) {}

  readonly take = (): void => {
    this.label ??= this.code.label();
    this.code.jump(this.label);
  };

  leadHere(): void {
    if (this.label) this.code.mark(this.label);
  }
}

export class RoutineRun {
  readonly code: Code;
  readonly operands: Operands;
  readonly end: Exit;

  constructor(
    readonly owner: Owner,
    readonly callees: Callees,
    private readonly caller: Caller,
  ) {
    this.operands = owner.operands;
    this.code = owner.operands.code;
    this.end = new Exit(this.code);
  }

  /** Emits what `work` emits, and gives its result. If that cannot be run, it is all replaced by `instead`. */
  attempt<T>(work: () => T, instead: (obstacle: string) => T): T {
    const collected = resultOrError(CannotRun, () => this.code.collected(work));
    if (collected instanceof CannotRun) return instead(collected.message);
    const [statements, result] = collected;
    this.code.emitAll(statements);
    return result;
  }

  /** Whether a rung is true and a condition holds. Nothing of the condition is computed on a false rung. */
  tested(rung: TypedTerm, condition: () => TypedTerm): TypedTerm {
    const { code } = this;
    if (constantIn(rung) === 0) return FALSE;
    const [statements, value] = code.collected(() =>
      this.attempt(condition, (obstacle) => unknownValue(code, obstacle)),
    );
    if (statements.length === 0 || rung.form === "constant") {
      code.emitAll(statements);
      return and(rung, value);
    }
    const result = code.holding(FALSE);
    code.when(rung, () => {
      code.emitAll(statements);
      code.assign(result, value);
    });
    return result;
  }

  /** The value of an expression, or an input if it cannot be computed. */
  value(expression: AstExpression, type: DataType): TypedTerm {
    return this.attempt(
      () => evaluated(this.operands, expression, type),
      (obstacle) => unknownValue(this.code, obstacle, type),
    );
  }

  /** Emits an instruction, and gives the state of the rung after it. */
  instruction(call: InstructionCall, rung: TypedTerm): TypedTerm {
    const { operands, code } = this;
    const { name, given } = call;
    code.grow(1);
    const builtIn = INSTRUCTIONS.get(name);
    const fallback = (obstacle: string, writes?: readonly number[]): TypedTerm =>
      unrunnable(operands, call, rung, `the instruction ${name}, with ${obstacle}`, writes);
    const after = this.attempt(() => this.callees.addOn(operands, call, rung) ?? this.flow(call, rung), fallback);
    if (after) return after;
    if (!builtIn) return unrunnable(operands, call, rung, `the instruction ${name}`);
    if (given.length !== builtIn.count)
      throw code.error(`${name} takes ${counted(builtIn.count, "operand")}, and has ${given.length} here`);
    if ("test" in builtIn) return this.tested(rung, () => builtIn.test(operands, call));
    return this.attempt(
      () => builtIn.run(operands, call, rung) ?? rung,
      (obstacle) =>
        name === "ONS"
          ? and(fallback(obstacle, [0]), unknownValue(code, obstacle))
          : fallback(obstacle, builtIn.writes),
    );
  }

  /** A loop that counts from `from` to `to`, as FOR does in both languages. */
  counting({ counter, from, to, by }: LoopHeading, body: () => void): void {
    const { code, operands } = this;
    const integer = (expression: AstExpression): TypedTerm => this.value(expression, DINT);
    const step = (): TypedTerm => (by ? integer(by) : constantValue(1));
    operands.write(operands.at(counter), integer(from));
    code.loop(() => {
      const [count, last] = [integer(counter), integer(to)];
      const isPast = select(compared("lt", step(), 0), compared("lt", count, last), compared("gt", count, last));
      code.when(isPast, () => code.emit({ form: "exit", span: code.span }));
      body();
      operands.write(operands.at(counter), operation("add", DINT, integer(counter), step()));
    });
  }

  private pass(values: readonly AstExpression[], targets: readonly AstExpression[], name: string): void {
    if (values.length < targets.length)
      throw this.code.error(`${name} and its JSR do not agree on the number of parameters, which is a major fault`);
    for (const [at, target] of targets.entries()) move(this.operands, values[at], this.operands.at(target));
  }

  /** Emits an instruction that leads to another routine or out of this one. It gives nothing for any other. */
  private flow(call: InstructionCall, rung: TypedTerm): TypedTerm | undefined {
    const { code, caller, owner, callees } = this;
    const from = (first: number): AstExpression[] =>
      call.given.slice(first).map((_, at) => call.expression(first + at));
    const callee = (): string => lastName(call.expression(0))?.text ?? "";
    if ((call.name === "JSR" || call.name === "FOR") && this.operands.memory.isPrescan)
      callees.routine(owner, callee());
    else if (call.name === "JSR")
      code.when(rung, () => {
        const count = call.given.length > 1 ? (constantIn(call.integer(1)) ?? 0) : 0;
        callees.routine(owner, callee(), { inputs: from(2).slice(0, count), results: from(2).slice(count) });
      });
    else if (call.name === "FOR")
      code.when(rung, () => {
        const done = new Exit(code);
        const [counter, first, to, by] = [1, 2, 3, 4].map((at) => call.expression(at));
        this.counting({ counter, from: first, to, by }, () =>
          callees.routine(owner, callee(), { leaveLoop: done.take }),
        );
        done.leadHere();
      });
    else if (call.name === "SBR") code.when(rung, () => caller.inputs && this.pass(caller.inputs, from(0), "SBR"));
    else if (call.name === "RET" || call.name === "TND" || call.name === "BRK")
      code.when(rung, () => {
        if (call.name === "RET") this.pass(from(0), caller.results ?? [], "RET");
        ((call.name === "BRK" && caller.leaveLoop) || this.end.take)();
      });
    else return undefined;
    return rung;
  }
}

/** The message for a routine that a program lacks. */
export function missingRoutine({ name, routines }: Owner, wanted: string): string {
  const names = [...routines.values()].map(({ attributes }) => attributes.Name);
  const others = names.length > 0 ? `, but only ${abridged(names, 8)}` : "";
  return `the export has no routine ${quote(wanted)} in ${name}${others}; export the whole program`;
}
