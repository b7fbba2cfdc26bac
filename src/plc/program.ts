/**
 * A checked PLC program, as plain data. Its memory is a row of numbered slots: structures, arrays and instances of
 * function blocks are laid out in it, and every call is inlined. No expression has a side effect.
 */
import type { SourceLocation } from "../base/errors.js";
import type { Warning } from "../base/warning.js";
import type { DataType } from "./data-types.js";

/** Some code that Feint cannot run. */
export interface OpaqueOrigin {
  /** A phrase for messages, such as `a string` or `the block PID, which has no source`. */
  readonly what: string;
  readonly location: SourceLocation;
}

/** One value in the program's memory. */
export interface Slot {
  /** The name as declared, with the path to it: `Pump`, `s1.delay.Q`, `window[2]`. */
  readonly name: string;
  readonly type: DataType;
  readonly initial: number;
  /**
   * What the slot is to the program as a whole. An `input` is a `VAR_INPUT` of the program, is at `%I`, or is at `%Q`
   * or `%M` and is read and never written. An `output` is a `VAR_OUTPUT` of the program or any other variable at `%Q`.
   * A `hidden` slot has no name that the program can use: it is a timer's clock, or holds a function's variable.
   */
  readonly role: "input" | "output" | "local" | "constant" | "hidden";
  /** The address of a located variable, in capitals: `%IX0.0`. */
  readonly address?: string;
  /** The names of other variables at the same address. */
  readonly aliases?: readonly string[];
  /** Its description, in the engineer's words. */
  readonly label?: string;
  /** Whether it lies within an instance of a function block, as against a program, a structure or an array. */
  readonly isInBlock?: boolean;
  /** Whether its declaration gives it an initial value. */
  readonly hasInitialValue?: boolean;
  /** Whether `initial` is only what it held when the file was saved, such as a button that was pressed just then. */
  readonly isSnapshot?: boolean;
  /** If it is an input that stands for a result of code that Feint cannot run, what that code is, and where. */
  readonly standsFor?: OpaqueOrigin;
  /** Where it is declared. */
  readonly location: SourceLocation;
}

/**
 * `and`, `or`, `xor` and `not` work on BOOL or on each bit, as the operation's type says. On BOOL, `and` and `or` do not
 * evaluate the second operand if the first decides. `select` (condition, if true, if false) evaluates only the operand
 * that it selects. `index` (value, low, high) gives value - low, and fails if the value is out of those bounds.
 * `min` and `max` give the first operand unless the second is beyond it, which matters if one is not a number.
 * `convert` brings a number into the operation's type: it wraps an integer, and cuts off a fraction.
 */
export type PlcOperator =
  | ("and" | "or" | "xor" | "not" | "select" | "index" | "convert" | "round")
  | ("eq" | "ne" | "lt" | "le" | "gt" | "ge")
  | ("add" | "sub" | "mul" | "div" | "mod" | "pow" | "neg" | "abs" | "min" | "max")
  | ("shl" | "shr" | "rol" | "ror" | "fromBcd" | "toBcd")
  | ("sqrt" | "ln" | "log" | "exp" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan");

export interface PlcConstant {
  readonly form: "constant";
  readonly type: DataType;
  readonly value: number;
  /** Where it is written. */
  readonly location: SourceLocation;
}

/** The value of one slot. */
export interface SlotAccess {
  readonly form: "slot";
  readonly type: DataType;
  readonly slot: number;
}

/** The value of one of several slots: an element of an array, by an index that is not constant. */
export interface ElementAccess {
  readonly form: "element";
  readonly type: DataType;
  readonly slots: readonly number[];
  /** The position in `slots`. It is in range, or else its evaluation fails. */
  readonly index: PlcExpression;
}

export interface PlcOperation {
  readonly form: "operation";
  /** The type of the result. */
  readonly type: DataType;
  readonly operator: PlcOperator;
  readonly operands: readonly PlcExpression[];
  readonly location: SourceLocation;
}

export type PlcExpression = PlcConstant | SlotAccess | ElementAccess | PlcOperation;

/** Stores a value, which is already within the target's type. */
export interface PlcAssignment {
  readonly form: "assign";
  readonly target: SlotAccess | ElementAccess;
  readonly value: PlcExpression;
  /** The statement in the user's text. Within a standard function block, it is the call. */
  readonly location: SourceLocation;
}

export interface PlcBranch {
  readonly condition: PlcExpression;
  readonly body: readonly PlcStatement[];
}

/** Runs the first branch whose condition holds, or else `otherwise`. */
export interface PlcConditional {
  readonly form: "if";
  readonly branches: readonly PlcBranch[];
  readonly otherwise: readonly PlcStatement[];
}

/** A `block` runs its body once, and a `loop` again and again. An `exit` with its label leaves either. */
export interface PlcBlock {
  readonly form: "block" | "loop";
  readonly label: number;
  readonly body: readonly PlcStatement[];
  readonly location: SourceLocation;
}

export interface PlcExit {
  readonly form: "exit";
  readonly label: number;
}

export type PlcStatement = PlcAssignment | PlcConditional | PlcBlock | PlcExit;

/**
 * An instance of TON, TOF or TP. Its code is inlined as any other, and reads no absolute time: time passes by adding to
 * `clock` while `running` holds. The clock is 0 whenever the timer does not run. A Logix timer whose ACC is kept apart
 * adds the clock to ACC and clears the clock; unless it runs in every scan, it also compares the clock with its preset.
 * The numbers are slots.
 */
export interface PlcTimer {
  readonly name: string;
  /** A `STEP` is that of a chart. It runs while X holds, which is also its output, and has its time T for a preset. */
  readonly kind: "TON" | "TOF" | "TP" | "STEP";
  readonly running: number;
  readonly clock: number;
  /** The input PT. */
  readonly preset: number;
  /** The output Q. */
  readonly output: number;
  readonly location: SourceLocation;
}

/** Code that Feint cannot run. The body has assignments from input slots instead. */
export interface PlcOpaqueCode extends OpaqueOrigin {
  /** The input slots that stand for its results. It does no harm if no output depends on any of them. */
  readonly inputs: readonly number[];
  /** The slots that it is given. What it makes of them is not known. */
  readonly reads: readonly number[];
}

/** An assumption that Feint makes about the meaning of some statements, such as which compiler builds them. */
export interface PlcAssumption extends Warning {
  /** The slots that those statements may assign. It is a warning only if an output depends on one of them. */
  readonly slots: readonly number[];
}

export interface PlcProgram {
  readonly name: string;
  readonly location: SourceLocation;
  readonly slots: readonly Slot[];
  /** The statements of one scan. */
  readonly body: readonly PlcStatement[];
  readonly timers: readonly PlcTimer[];
  /** The hidden BOOL slot in which each scan leaves the value of the alarm, if the program was read with one. */
  readonly alarm?: number;
  /** The longest period of the tasks that run it, in milliseconds. */
  readonly interval?: number;
  readonly opaque: readonly PlcOpaqueCode[];
  readonly assumptions: readonly PlcAssumption[];
  /** What may be a mistake in its files, whatever the outputs depend on. */
  readonly warnings: readonly Warning[];
}

/** The most rounds that the loops of one scan may make in all. A loop that needs more is taken to have no end. */
export const MAX_LOOP_ROUNDS = 1_000_000;

/** If both ordinary code and code that cannot be run write `X`, the input for the latter is named `X@unknown`. */
export const UNKNOWN_SUFFIX = "@unknown";

/** The slots that have a name, by that name in capitals. Among `inputs`, `X` means `X@unknown` if there is one. */
export function slotsByName({ slots }: Pick<PlcProgram, "slots">, among?: "inputs"): Map<string, number> {
  const named = new Map<string, number>();
  slots.forEach(({ name, aliases = [], role }, slot) => {
    for (const each of role === "hidden" ? [] : [name, ...aliases]) {
      named.set(each.toUpperCase(), slot);
      if (among && each.endsWith(UNKNOWN_SUFFIX)) named.set(each.slice(0, -UNKNOWN_SUFFIX.length).toUpperCase(), slot);
    }
  });
  return named;
}

export function initialMemory({ slots }: PlcProgram): Float64Array {
  return Float64Array.from(slots, ({ initial }) => initial);
}
