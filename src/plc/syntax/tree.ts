/**
 * The syntax tree of a PLC project, which every language and vendor's format is read into. It has the shape of
 * Structured Text: a reader of ladder or block diagrams gives the statements that they stand for.
 */
import type { InputError, SourceLocation } from "../../base/errors.js";
import type { Warning } from "../../base/warning.js";
import type { DataType } from "../data-types.js";
import type { Dialect } from "../dialect.js";
import type { PlcOperator, PlcTimer, Slot } from "../program.js";

/** A stretch of a file. In XML it is an element or a part of its text, and `within` says what an editor shows there. */
export interface Span extends SourceLocation {
  readonly endLine?: number;
  /** The column just after it. */
  readonly endColumn?: number;
}

interface Spanned {
  readonly span: Span;
}

export interface AstName extends Spanned {
  /** The name as it is written. It may be any text. */
  readonly text: string;
  /** The name in capitals, by which it is looked up. */
  readonly key: string;
}

/** An argument of a call: `value`, `name := value`, or `name => value` for an output. */
export interface AstArgument {
  readonly name?: AstName;
  readonly output?: boolean;
  /** Whether NOT stands before an output's name. */
  readonly negated?: boolean;
  readonly value: AstExpression;
}

export interface AstCall extends Spanned {
  readonly form: "call";
  readonly callee: AstExpression;
  readonly arguments: readonly AstArgument[];
}

/** A value or a type that Feint cannot compute with. `what` is a phrase for messages, such as "a string". */
export interface AstOpaque extends Spanned {
  readonly form: "opaque";
  readonly what: string;
}

/** The operator of a checked program for each sign of Structured Text. */
export const BINARY_OPERATORS: Readonly<Record<string, PlcOperator>> = {
  ...{ OR: "or", XOR: "xor", AND: "and", "=": "eq", "<>": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" },
  ...{ "+": "add", "-": "sub", "*": "mul", "/": "div", MOD: "mod", "**": "pow" },
};

export type AstOperator =
  | ("OR" | "XOR" | "AND" | "OR_ELSE" | "AND_THEN")
  | ("=" | "<>" | "<" | "<=" | ">" | ">=")
  | ("+" | "-" | "*" | "/" | "MOD" | "**");

export interface TermVariable {
  readonly form: "variable";
  readonly type: DataType;
  /** Its name in capitals. */
  readonly key: string;
}

/** A term of a language with typing rules of its own, such as Logix. Its reader types it, and lowering does not. */
export type TypedTerm =
  | TermVariable
  | ({ readonly type: DataType } & (
      | { readonly form: "constant"; readonly value: number }
      | { readonly form: "operation"; readonly operator: PlcOperator; readonly operands: readonly TypedTerm[] }
      // The variable at position `index` of a list.
      | { readonly form: "oneOf"; readonly index: TypedTerm; readonly variables: readonly TermVariable[] }
    ));

export type AstExpression =
  | AstCall
  | AstOpaque
  | (Spanned &
      (
        | { readonly form: "literal"; readonly kind: "bool" | "integer" | "real" | "time"; readonly value: number }
        | { readonly form: "typed"; readonly type: AstName; readonly value: AstExpression }
        | { readonly form: "name"; readonly name: AstName }
        | { readonly form: "address"; readonly address: string }
        | { readonly form: "member"; readonly of: AstExpression; readonly name: AstName }
        | { readonly form: "bit"; readonly of: AstExpression; readonly bit: AstExpression }
        | { readonly form: "index"; readonly of: AstExpression; readonly indices: readonly AstExpression[] }
        | { readonly form: "term"; readonly term: Exclude<TypedTerm, TermVariable> }
        | { readonly form: "dereference"; readonly of: AstExpression }
        | { readonly form: "unary"; readonly operator: "NOT" | "-" | "+"; readonly operand: AstExpression }
        | {
            readonly form: "binary";
            readonly operator: AstOperator;
            readonly left: AstExpression;
            readonly right: AstExpression;
            /** Whether it is an OR whose right side is an XOR with no brackets. */
            readonly hasBareXor?: boolean;
          }
      ));

/** `low..high`, or one value. */
export interface AstRange {
  readonly low: AstExpression;
  readonly high?: AstExpression;
}

export type AstBody = readonly AstStatement[];

/** Code that Feint cannot run. Each variable that it may write is given the value of an input instead. */
export interface AstOpaqueCode extends AstOpaque {
  /** The variables that it may write, with all their parts. `unit` is all that its unit declares, but for inputs. */
  readonly writes: readonly AstExpression[] | "unit";
  /** The words of a text that was not parsed, in capitals. It may also write any variable of such a name. */
  readonly mentions?: readonly string[];
  /** The values that it is given. */
  readonly reads?: readonly AstExpression[];
  /** What to do instead, if it is a body in a language that is not read. A program that is only that is refused. */
  readonly wayRound?: string;
}

export type AstStatement =
  | AstCall
  | AstOpaqueCode
  | (Spanned &
      (
        | {
            readonly form: "assign";
            readonly target: AstExpression;
            readonly value: AstExpression;
            /** Whether it is Rockwell's `[:=]`, whose target is cleared when the controller starts. */
            readonly nonRetentive?: boolean;
          }
        | {
            readonly form: "if";
            readonly branches: readonly { readonly condition: AstExpression; readonly body: AstBody }[];
            readonly otherwise: AstBody;
          }
        | {
            readonly form: "case";
            readonly selector: AstExpression;
            readonly branches: readonly { readonly labels: readonly AstRange[]; readonly body: AstBody }[];
            readonly otherwise: AstBody;
          }
        | {
            readonly form: "for";
            readonly counter: AstExpression;
            readonly from: AstExpression;
            readonly to: AstExpression;
            readonly by?: AstExpression;
            readonly body: AstBody;
          }
        | { readonly form: "while" | "repeat"; readonly condition: AstExpression; readonly body: AstBody }
        | { readonly form: "exit" | "continue" | "return" }
        // A jump leads, forwards or back, to a label in its own list of statements or in one around that.
        | { readonly form: "jump" | "label"; readonly name: AstName }
        // Statements whose meaning rests on something unstated or unconfirmed. They become a `PlcAssumption`.
        | { readonly form: "assuming"; readonly code: string; readonly cause: string; readonly body: AstBody }
        // A diagram whose order is not stated: its statements by position, and the rank of each in file order.
        | { readonly form: "networks"; readonly body: AstBody; readonly otherOrder: readonly number[] }
      ));

/** An initial value: an expression, `[1, 2(5)]` for an array, or `(high := 6)` for a structure or an instance. */
export type AstInitial =
  | AstExpression
  | (Spanned &
      (
        | { readonly form: "items"; readonly items: readonly { readonly count: number; readonly value?: AstInitial }[] }
        | {
            readonly form: "fields";
            readonly fields: readonly { readonly name: AstName; readonly value: AstInitial }[];
          }
      ));

/**
 * Makes each instance of a block or a structure a `PlcTimer`. The fields name its members, in capitals. The clock and
 * the preset are a TIME, or an integer that counts milliseconds.
 */
export interface AstTimer extends Record<"running" | "clock" | "preset" | "output", string> {
  readonly kind: PlcTimer["kind"];
}

/** The type of a wire in a diagram, which is that of the value that it carries. */
export interface AstWireType extends Spanned {
  readonly form: "wire";
  readonly value: AstExpression;
}

export type AstType =
  | AstOpaque
  | AstWireType
  | (Spanned &
      // An `untyped` one holds numbers that were written without a type, and so take that of whatever they meet.
      (
        | { readonly form: "named"; readonly name: AstName; readonly range?: AstRange; readonly untyped?: boolean }
        | { readonly form: "array"; readonly ranges: readonly AstRange[]; readonly element: AstType }
        | {
            readonly form: "struct";
            readonly members: readonly AstVariable[];
            readonly base?: AstName;
            readonly timer?: AstTimer;
          }
        | {
            readonly form: "enumeration";
            readonly values: readonly { readonly name: AstName; readonly value?: AstExpression }[];
            readonly base?: AstName;
          }
        // A pointer, a reference or an interface. What is written through one may be any variable whose address is taken.
        | { readonly form: "pointer"; readonly isReference?: boolean }
      ));

/** The declaration of a variable, of a structure's member, or of a type. */
export interface AstVariable {
  readonly name: AstName;
  /** The keyword that opens its section, such as `VAR_INPUT`, `STRUCT` or `TYPE`. */
  readonly section: string;
  readonly constant?: boolean;
  /** In capitals: `%IX0.0`. */
  readonly address?: string;
  readonly type: AstType;
  readonly initial?: AstInitial;
  /** What its slots are, where the reader knows more than the declaration shows. */
  readonly traits?: Pick<Slot, "isInBlock" | "hasInitialValue" | "isSnapshot">;
  /** The role of its slots, where neither its section nor its address says. What a reader makes up is `hidden`. */
  readonly role?: Slot["role"];
  /** Further names by which a scenario or a log may call it. The code cannot use them. */
  readonly aliases?: readonly string[];
  /** Its description, in the engineer's words. */
  readonly label?: string;
  /** The list of globals that declares it, as in `GVL.Pump`. */
  readonly list?: AstName;
  /** Whether the code must name that list. */
  readonly qualifiedOnly?: boolean;
  /** The arguments of an instance's constructor, FB_init. */
  readonly arguments?: readonly AstArgument[];
}

export const ACTION_QUALIFIERS = ["N", "S", "R", "P", "P1", "P0", "L", "D", "SD", "DS", "SL"] as const;
export type ActionQualifier = (typeof ACTION_QUALIFIERS)[number];

/** An entry in a step's action block. It names one of the chart's actions, or a BOOL variable. */
export interface AstAssociation extends Spanned {
  readonly action: AstExpression;
  readonly qualifier: ActionQualifier;
  readonly duration?: AstExpression;
}

export interface AstStep {
  readonly name: AstName;
  readonly initial: boolean;
  readonly associations: readonly AstAssociation[];
  /** The code that CODESYS runs when the step is entered, while it is active, and when it is left. */
  readonly entry?: AstBody;
  readonly active?: AstBody;
  readonly exit?: AstBody;
}

export interface AstTransition extends Spanned {
  readonly from: readonly AstName[];
  readonly to: readonly AstName[];
  readonly priority?: number;
  /** What runs whenever the condition is tested, just before that. */
  readonly before: AstBody;
  readonly condition: AstExpression;
}

export interface AstChartAction {
  readonly name: AstName;
  readonly body: AstBody;
}

/** A sequential function chart. Each list is in the order of the declarations. */
export interface AstChart {
  readonly steps: readonly AstStep[];
  readonly transitions: readonly AstTransition[];
  readonly actions: readonly AstChartAction[];
  /** While either holds, each call first puts the chart back to its start. With `init` it then does no more. */
  readonly init?: AstExpression;
  readonly reset?: AstExpression;
}

/**
 * A program organisation unit, or a part of one. A part sees the variables of its owner, and is called by its name. An
 * `ACTION`, which also serves for a subroutine, has no variables of its own.
 */
export interface AstUnit {
  readonly kind: "PROGRAM" | "FUNCTION_BLOCK" | "FUNCTION" | "ACTION" | "METHOD" | "GET" | "SET";
  readonly name: AstName;
  /** Those of a function, a method or a property include its value, under its own name and in the section `FUNCTION`. */
  readonly variables: readonly AstVariable[];
  readonly body: AstBody;
  /** The chart that it runs instead of a body. */
  readonly chart?: AstChart;
  /** The error and the warnings of its body. They are reported only if it runs, since editors save unfinished units. */
  readonly refusal?: InputError;
  readonly warnings?: readonly Warning[];
  /** Its actions, its methods, and the getters and setters of its properties. */
  readonly parts?: readonly AstUnit[];
  /** The block that it extends. */
  readonly base?: AstName;
  readonly timer?: AstTimer;
  /** Whether it is built in. Its own variables are then hidden, and its statements point to the call. */
  readonly isStandard?: boolean;
}

/** A program that a configuration runs. */
export interface AstProgramInstance {
  readonly name: AstName;
  readonly program: AstName;
  /** The period of its task: a TIME. */
  readonly interval?: AstExpression;
  /** The condition whose rising edge starts its task, if it does not run in every scan. */
  readonly trigger?: AstExpression;
  /** What its inputs and outputs are connected to. */
  readonly arguments?: readonly AstArgument[];
}

/** What the files of one PLC declare. Each reader adds to it. */
export interface AstProject {
  readonly types: AstVariable[];
  readonly units: AstUnit[];
  readonly globals: AstVariable[];
  /** The entries of VAR_CONFIG, whose names are paths with dots. */
  readonly settings: AstVariable[];
  /** In the order in which they run. */
  readonly instances: AstProgramInstance[];
  /** What may be a mistake in the files, whether or not an output depends on it. */
  readonly warnings: Warning[];
  /** The timers whose slots are globals of their own, and not members of one instance. */
  timers?: readonly (AstTimer & { readonly name: AstName })[];
  /** The alarm's condition, if the reader has parsed it because its language has names of its own. */
  alarm?: AstExpression;
  /** The dialect, if the kind of file says which. */
  dialect?: Dialect;
  /** Whether it uses libraries whose source is not given. A name that nothing declares is then taken for one of theirs. */
  usesLibraries?: boolean;
}

export function emptyProject(): AstProject {
  return { types: [], units: [], globals: [], settings: [], instances: [], warnings: [] };
}

/** The name that a variable's path ends in, indices aside. */
export function lastName(path: AstExpression): AstName | undefined {
  if (path.form === "index") return lastName(path.of);
  return path.form === "name" || path.form === "member" ? path.name : undefined;
}
