/** The calls of code that Feint cannot run, and what each may write. */

import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { DINT } from "../data-types.js";
import type { AstCall, AstName } from "../syntax/tree.js";
import { type CallContext, giveBack } from "./arguments.js";
import { typoHint } from "./names.js";
import { derivedFrom, isUnknown, type Operand, type Unknown, unknownResult } from "./opaque.js";
import { holdsPointer } from "./shapes.js";
import { STANDARD_FUNCTION_NAMES } from "./standard-functions.js";
import { constantOf, typed } from "./typing.js";
import type { CodeScope } from "./variables.js";

/** Functions that Feint cannot run, and that write none of their arguments. */
const PURE_FUNCTIONS: readonly (readonly [name: RegExp, what: string])[] = [
  [/^W?(CONCAT|LEN|LEFT|RIGHT|MID|INSERT|DELETE|REPLACE|FIND)$|(^|_)W?(STRING|CHAR)(_|$)/, "a string"],
  [/(^|_)L?(DATE|DT|TOD|TIME_OF_DAY)(_|$)/, "a date or a time of day"],
  [/^(X?SIZEOF|__ISVALIDREF|BITADR|LOWER_BOUND|UPPER_BOUND|MEMCMP)$/, "an address or a size in memory"],
];
/** Functions that write only where their first argument leads. */
const MEMORY_FUNCTIONS = /^(SYS)?MEM(CPY|MOVE|SET)$/;

/** A function that no file declares. */
export function sourcelessCall(context: CallContext, name: AstName, call: AstCall, scope: CodeScope): Operand {
  const { declarations, builder } = context.lowering;
  const { text, key, span: location } = name;
  const pure = PURE_FUNCTIONS.find(([pattern]) => pattern.test(key))?.[1];
  const isAddress = /^(ADR|REF|ADRINST)$/.test(key);
  if (pure || isAddress) {
    // The size of a type is asked for by its name.
    const values = call.arguments.flatMap(({ value, output }) =>
      output || /SIZEOF/.test(key) ? [] : context.checker.evaluate(value, scope),
    );
    const [first, dimension] = values;
    if (/_BOUND$/.test(key) && first && "shape" in first && first.shape.form === "array") {
      const at = dimension && "node" in dimension && dimension.node.form === "constant" ? dimension.node.value : 0;
      const bounds = first.shape.dimensions[at - 1];
      if (bounds) return typed(constantOf(key[0] === "L" ? bounds.low : bounds.high, DINT, location));
    }
    for (const value of values) if ("shape" in value) builder.noteUsed(value);
    const result = unknownResult(pure ?? "a pointer", location);
    for (const argument of call.arguments) if (argument.output) giveBack(context, result, argument, scope);
    if (pure) return result;
    const memory = first && ("shape" in first ? first : isUnknown(first) ? first.memory : undefined);
    // Pointer arithmetic can lead from one element to the rest of its array.
    const whole = memory && (memory.array ?? memory);
    const isEmpty = !whole && !(first && isUnknown(first) && first.kind === "pointee");
    return { ...result, kind: "pointer", memory: whole, isEmpty };
  }
  if (!declarations.project.usesLibraries && declarations.isFirstMention(key)) {
    const units = Array.from(declarations.units.values(), (unit) => unit.name.text);
    const typo = typoHint(name, [...declarations.visibleNames(scope.unit), ...units], STANDARD_FUNCTION_NAMES);
    if (typo) throw new InputError(`there is no function or instance ${quote(text)}${typo}`, location);
  }
  const callee = unknownResult(`the function ${text}, which has no source`, location);
  return opaqueCall(context, callee, call, scope, MEMORY_FUNCTIONS.test(key) ? 1 : undefined);
}

/**
 * A call of code that Feint cannot run. It may write what follows `=>`, and what it is given the address of. A whole
 * structure, array or instance may be a VAR_IN_OUT; a single value is taken to be an input.
 */
export function opaqueCall(
  context: CallContext,
  callee: Unknown,
  call: AstCall,
  scope: CodeScope,
  written = call.arguments.length,
): Unknown {
  const { builder, opaque, variables } = context.lowering;
  const { origin, kind, whole, memory, types = [] } = callee;
  if (!scope.variables) return derivedFrom(callee);
  const slots = [...variables.writableThrough(types, {}), ...(memory ? variables.writable([memory]) : [])];
  let followsAny = kind === "pointee" || kind === "pointer" || types.length > 0;
  if (memory && kind !== "pointer") slots.push(...context.checker.writtenByCodeOf(memory));
  call.arguments.forEach(({ value: expression, output }, at) => {
    const value = output ? undefined : context.checker.evaluate(expression, scope);
    if (!value || "node" in value) return;
    const given = "shape" in value ? value : value.memory;
    if (given) builder.noteUsed(given);
    if (at >= written) return;
    const isPointer = isUnknown(value) && value.kind === "pointer";
    // Code with source may be behind a pointer, and may have a VAR_IN_OUT of any type.
    const mayWrite = given && (isPointer || given.shape.form !== "scalar" || followsAny);
    if (mayWrite) slots.push(...variables.writable([given]), ...context.checker.writtenByCodeOf(given));
    followsAny ||= given !== undefined && holdsPointer(given.shape);
    if (given && isPointer && kind === "foreign") context.checker.noteAddressOf(given, true);
    if (isUnknown(value) && !given && !value.isEmpty) followsAny ||= isPointer || value.kind === "pointee";
  });
  const pointers = followsAny ? "any" : written === call.arguments.length ? "handed" : undefined;
  opaque.emit(origin, { slots, whole, isCall: true, pointers }, call.span);
  for (const argument of call.arguments) if (argument.output) giveBack(context, derivedFrom(callee), argument, scope);
  return derivedFrom(callee);
}
