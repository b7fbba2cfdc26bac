/** The call of a standard function, with its EN and ENO. */

import { InputError } from "../../base/errors.js";
import { BOOL } from "../data-types.js";
import type { AstCall } from "../syntax/tree.js";
import { mayDivideByZero } from "../traversal.js";
import { type CallContext, checkDirection, giveBack, matchedArguments } from "./arguments.js";
import { assumed, unstatedDialect } from "./lowering.js";
import { derivedFrom, isUnknown, type Operand } from "./opaque.js";
import type { StandardFunction } from "./standard-functions.js";
import { constantFolded, constantOf, type Typed, typed, untypedNumber } from "./typing.js";
import type { CodeScope } from "./variables.js";

export function standardCall(
  context: CallContext,
  name: string,
  { inputs, extensible, apply }: StandardFunction,
  call: AstCall,
  scope: CodeScope,
): Operand {
  const { builder, dialect, isDialectStated, assumptions } = context.lowering;
  const { checker } = context;
  const { span } = call;
  const count = call.arguments.filter((argument) => !/^ENO?$/.test(argument.name?.key ?? "")).length;
  const names = [...inputs];
  while (extensible && names.length < count) names.push(`IN${Number(names[names.length - 1].slice(2)) + 1}`);
  const given = matchedArguments(call, name, names, [...names, "EN", "ENO"]);
  for (const [key, argument] of given) checkDirection(argument, key === "ENO");
  const [en, eno] = [given.get("EN"), given.get("ENO")];
  const enabled = en && checker.condition(en.value, scope);
  const isLazy = dialect.selectsLazily && /^(SEL|MUX)/.test(name);
  const values = names.map((key): Operand => {
    const argument = given.get(key);
    // An editor leaves out an input that nothing is connected to.
    if (!argument && !extensible && call.arguments.length > 0 && call.arguments.every((other) => other.name))
      return untypedNumber(0, false, span);
    if (!argument) throw new InputError(`${name} needs its input ${key}`, span);
    const value =
      name === "MOVE" && !en ? checker.evaluate(argument.value, scope) : checker.value(argument.value, scope);
    // Every input is evaluated, so a division fails even where SEL does not select it, or EN is false.
    if (isLazy || !("node" in value) || !mayDivideByZero(value.node)) return value;
    return { ...value, node: builder.snapshot(value.node, span) };
  });
  const [first, unknown] = [values[0], values.find(isUnknown)];
  if (unknown || ("shape" in first && first.shape.form !== "scalar")) {
    for (const value of values)
      if (isUnknown(value) && value.kind === "pointer" && value.memory) checker.noteAddressOf(value.memory, true);
    const isCopy = name === "MOVE" && !enabled;
    if (eno)
      giveBack(context, unknown && name !== "MOVE" ? unknown : typed(enabled ?? constantOf(1, BOOL, span)), eno, scope);
    return isCopy || !unknown ? first : derivedFrom(unknown);
  }
  builder.grow(values.length, span);
  const { valid, ...result } = apply({
    name,
    inputs: values.map((value) => ("shape" in value ? builder.read(value, span) : (value as Typed))),
    location: span,
    dialect,
    operation: (operator, type, ...operands) => constantFolded(operator, type, operands, span),
    shared: (node) => builder.shared(node, span),
    dependsOnCompiler: (node, difference) => {
      if (isDialectStated) return node;
      if (scope.variables) return assumed(context.lowering, node, unstatedDialect(difference), span);
      assumptions.push({ ...unstatedDialect(difference), location: span });
      return node;
    },
  });
  let both = enabled ?? valid ?? constantOf(1, BOOL, span);
  if (enabled && valid) both = constantFolded("and", BOOL, [enabled, valid], span);
  const ok = eno ? builder.snapshot(both, span) : both;
  const { type } = result.node;
  let { node } = result;
  if (ok.form !== "constant" || !ok.value)
    node = constantFolded("select", type, [ok, node, constantOf(0, type, span)], span);
  if (!eno) return { ...result, node };
  // The variable that takes ENO may be one of the inputs.
  node = builder.snapshot(node, span);
  giveBack(context, typed(ok), eno, scope);
  return { ...result, node };
}
