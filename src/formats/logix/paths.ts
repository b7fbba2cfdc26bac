/** Follows the path in an operand, such as `Line[Which].Belt.Run` or `Flags.3`, to the parts that it may name. */
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { counted, quote } from "../../base/text.js";
import { DINT } from "../../plc/data-types.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import type { AstExpression, Span, TypedTerm } from "../../plc/syntax/tree.js";
import { parseExpression } from "../st/reader.js";
import { CannotRun } from "./code.js";
import { PACKING_PREFIX } from "./data-types.js";
import type { TagPart } from "./tag-part.js";
import { constantIn, constantValue, operation } from "./values.js";

/** What an operand names. With an index that is not constant it is one of several parts, all of one type. */
export interface TagOperand {
  readonly parts: readonly TagPart[];
  /** The position in `parts`. Its evaluation fails if a subscript is out of range, as the controller does. */
  readonly index?: TypedTerm;
}

export interface PathContext {
  readonly span: Span;
  /** What the first name of a path stands for. */
  root(name: string): TagOperand;
  /** The value of a subscript, as a position among `length` elements. */
  position(subscript: AstExpression, length: number): TypedTerm;
}

export const isPath = ({ form }: AstExpression): boolean => ["name", "member", "index", "bit"].includes(form);

/** Parses an expression that lies at one location, such as an operand or the target of an alias. */
export const parseOperand = (text: string, span: Span): AstExpression => parseExpression(text, () => span, "logix");

/** The part that an alias names. `root` finds the first name of its path. */
export function aliasedPart(path: string, root: (name: string) => TagPart, span: Span): TagPart {
  const position = (subscript: AstExpression, length: number): TypedTerm => {
    if (subscript.form === "literal" && subscript.value >= 0 && subscript.value < length)
      return constantValue(subscript.value);
    throw new InputError(`${quote(path)} has a subscript that is out of range, or is not a number`, span);
  };
  const context = { span, root: (name: string) => ({ parts: [root(name)] }), position };
  return operandAt(parseOperand(path, span), context).parts[0];
}

export function memberOf(whole: TagPart, name: string, span: Span, depth = 0): TagPart {
  const { type } = whole;
  if (type.form === "unknown") return whole.unknownPart(`.${name}`);
  if (type.form !== "structure")
    throw new InputError(`${quote(whole.name)} is a ${type.name}, and has no members`, span);
  const [member, alias] = [type.members.get(name.toUpperCase()), type.aliases?.get(name.toUpperCase())];
  if (member) return whole.memberPart(member);
  checkProgramLimit("nesting", depth, span);
  if (alias) return aliasedPart(alias, (first) => memberOf(whole, first, span, depth + 1), span);
  const names = [...type.members.values()].map((one) => one.name).filter((one) => !one.startsWith(PACKING_PREFIX));
  throw new InputError(`${type.name} has no member ${quote(name)}${suggestion(name, names)}`, span);
}

/** The operand for one of `length` parts within each part of `outer`. */
function within(
  outer: TagOperand,
  position: TypedTerm,
  length: number,
  part: (whole: TagPart, at: number) => TagPart,
  span: Span,
): TagOperand {
  const fixed = constantIn(position);
  if (fixed !== undefined) return { ...outer, parts: outer.parts.map((whole) => part(whole, fixed)) };
  checkProgramLimit("slots", outer.parts.length * length, span);
  const parts = outer.parts.flatMap((whole) => Array.from({ length }, (_, at) => part(whole, at)));
  return { parts, index: outer.index ? offsetOf(outer.index, length, position) : position };
}

const offsetOf = (row: TypedTerm, length: number, column: TypedTerm): TypedTerm =>
  operation("add", DINT, operation("mul", DINT, row, constantValue(length)), column);

export function operandAt(path: AstExpression, context: PathContext): TagOperand {
  const { span } = context;
  if (path.form === "name") return context.root(path.name.text);
  // TRUE and FALSE are no keywords in Logix, and people declare tags of those names.
  if (path.form === "literal" && path.kind === "bool") return context.root(path.value ? "True" : "False");
  if (path.form !== "member" && path.form !== "index" && path.form !== "bit")
    throw new InputError("a tag is needed here, and not a number or an expression", span);
  if (path.form === "member" && path.of.form === "name" && /^(\\|PROGRAM:)/.test(path.of.name.key))
    return context.root(`${path.of.name.text}.${path.name.text}`);
  const outer = operandAt(path.of, context);
  const [first] = outer.parts;
  if (path.form === "member")
    return { ...outer, parts: outer.parts.map((whole) => memberOf(whole, path.name.text, span)) };
  if (path.form === "bit") {
    for (const word of outer.parts) if (word.type.form === "unknown") word.guessType(DINT);
    const { kind, bits } = first.scalar;
    if (first.type.form !== "atomic" || kind === "real" || kind === "bool")
      throw new InputError(`${quote(first.name)} is a ${first.type.name}, and has no bits`, span);
    const position = context.position(path.bit, bits);
    if ((constantIn(position) ?? bits) > 52) throw new CannotRun("the upper bits of a word of 64");
    // A word whose bit number is a variable counts as read whole, so that it is not split into 32 variables.
    if (position.form !== "constant") for (const word of outer.parts) word.isRead = true;
    return within(outer, position, bits, (word, at) => word.bit(at), span);
  }
  const { type } = first;
  if (type.form === "unknown") {
    const numbers = path.indices.map((index) => constantIn(context.position(index, DINT.max)));
    if (numbers.includes(undefined))
      throw new CannotRun(`an index into ${first.name}, whose size is not in the export`);
    return { ...outer, parts: outer.parts.map((whole) => whole.unknownPart(`[${numbers}]`)) };
  }
  if (type.form !== "array") throw new InputError(`${quote(first.name)} is not an array`, span);
  const { dimensions } = type;
  if (path.indices.length !== dimensions.length)
    throw new InputError(`${quote(first.name)} has ${counted(dimensions.length, "dimension")}`, span);
  const position = path.indices
    .map((index, at) => context.position(index, dimensions[at]))
    .reduce((row, column, at) => offsetOf(row, dimensions[at], column));
  return within(outer, position, type.length, (array, at) => array.element(at), span);
}
