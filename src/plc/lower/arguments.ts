/** Matches the arguments of a call with its parameters, and gives outputs back. */
import { InputError } from "../../base/errors.js";
import { abridged, counted, quote } from "../../base/text.js";
import type { AstArgument, AstCall } from "../syntax/tree.js";
import type { ExpressionChecker } from "./expressions.js";
import type { LoweringContext } from "./lowering.js";
import { nearestName } from "./names.js";
import { derivedFrom, isUnknown, type Operand } from "./opaque.js";
import { unaryOperation } from "./typing.js";
import type { CodeScope } from "./variables.js";

export interface CallContext {
  readonly lowering: LoweringContext;
  readonly checker: ExpressionChecker;
}

/** The argument of each parameter, by its name in capitals. Those without a name take the `positional` ones in turn. */
export function matchedArguments(
  call: AstCall,
  callee: string,
  positional: readonly string[],
  all: readonly string[],
  otherNames?: ReadonlyMap<string, string>,
): Map<string, AstArgument> {
  const given = new Map<string, AstArgument>();
  const keys = new Set(all.map((name) => name.toUpperCase()));
  let position = 0;
  for (const argument of call.arguments) {
    const { name, value } = argument;
    const key = name ? (otherNames?.get(name.key) ?? name.key) : positional[position++]?.toUpperCase();
    if (key === undefined)
      throw new InputError(`${callee} takes only ${counted(positional.length, "argument")}`, value.span);
    if (name && !keys.has(key)) {
      const hint = nearestName(name, all) || `; it has ${abridged(all, 12)}`;
      throw new InputError(`${callee} has no parameter ${quote(name.text)}${hint}`, name.span);
    }
    if (given.has(key)) throw new InputError(`the parameter ${key} is given twice`, (name ?? value).span);
    given.set(key, argument);
  }
  return given;
}

export function checkDirection({ name, output = false }: AstArgument, isOutput: boolean): void {
  if (!name || output === isOutput) return;
  const right = isOutput ? 'an output, and takes "=>"' : 'an input, and takes ":="';
  throw new InputError(`${quote(name.text)} is ${right}`, name.span);
}

/** Emits the assignment of a callee's output to the variable that the argument names. */
export function giveBack(context: CallContext, result: Operand, argument: AstArgument, scope: CodeScope): void {
  const { value, negated } = argument;
  const { builder, dialect } = context.lowering;
  const { span } = value;
  const seen = "shape" in result ? context.checker.paths.unknownIfOpaque(result) : result;
  const given =
    negated && !isUnknown(seen)
      ? unaryOperation("NOT", "shape" in seen ? builder.read(seen, span) : seen, span, dialect)
      : seen;
  context.checker.store(context.checker.target(value, scope), isUnknown(given) ? derivedFrom(given) : given, span);
}
