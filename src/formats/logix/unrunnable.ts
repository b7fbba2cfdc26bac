/** Code that Feint cannot run: what it may write. Where an output depends on that, it becomes an input. */
import { unlessRefused } from "../../base/errors.js";
import { BOOL, type DataType } from "../../plc/data-types.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstExpression, TermVariable, TypedTerm } from "../../plc/syntax/tree.js";
import { childrenOf } from "../xml.js";
import { CannotRun, type Code } from "./code.js";
import { isString } from "./data-types.js";
import type { InstructionCall } from "./instructions.js";
import type { Operands } from "./operands.js";
import { isPath, parseOperand } from "./paths.js";
import type { TagPart } from "./tag-part.js";
import { and } from "./values.js";

/**
 * The positions of the operands that some instructions write, counted from the end if negative. These hand the rung's
 * state on unchanged. Any other may write all its operands, and may be a condition.
 */
const WRITTEN = new Map(
  Object.entries({
    "GSV CONCAT MID INSERT DELETE DTOS STOD RTOS STOR UPPER LOWER FIND SWPB TOD FRD TO_BCD BCD_TO": [-1],
    "SSV EVENT IOT SFR SFP": [],
    "MSG ALMD ALMA": [0],
    PID: [0, 3],
    FAL: [0, 4],
    FSC: [0],
    "AVE STD": [2, 3],
    SRT: [0, 2],
    "BSL BSR": [0, 1],
    "FFL LFL": [1, 2],
    "FFU LFU": [0, 1, 2],
    SQO: [2, 3],
    SQL: [0, 2],
  }).flatMap(([names, written]) => names.split(" ").map((name) => [name, written as number[]] as const)),
);

/** The instructions that write one value. Others go on from the element that they are given, through its array. */
const SINGLE_VALUED = /^(PID|DTOS|STOD|RTOS|STOR|FIND|SWPB|TOD|FRD|TO_BCD|BCD_TO|CPT|MOVE?|ADD|SUB|MUL|DIV|:=)$/;

/** The attributes by which SSV can stop a task, a program or a module. */
const STOPPING_ATTRIBUTES = /^(TASK INHIBITTASK|TASK DISABLEUPDATEOUTPUTS|PROGRAM DISABLEFLAG|MODULE MODE)$/;

/** What may change when code writes to a path. With `runsOn`, that is all of the array that it is an element of. */
export function writtenThrough(operands: Operands, path: AstExpression, runsOn: boolean): readonly TagPart[] {
  if (!isPath(path)) return [];
  try {
    const [, { parts }] = operands.code.collected(() => operands.at(path));
    const isElement = runsOn && path.form === "index" && !isString(parts[0].type);
    return isElement ? [...new Set(parts.map((part) => part.parent as TagPart))] : parts;
  } catch (error) {
    if (error instanceof CannotRun && "of" in path) return writtenThrough(operands, path.of, false);
    throw error;
  }
}

/** The same for the text of an operand that may not be a tag at all. */
export function writtenThroughText(operands: Operands, text: string | undefined, runsOn: boolean): readonly TagPart[] {
  if (!text) return [];
  return unlessRefused(() => writtenThrough(operands, parseOperand(text, operands.code.span), runsOn)) ?? [];
}

/** A value that Feint cannot compute. Its name says where it is needed, so that a scenario can wire it. */
export function unknownValue(code: Code, what: string, type: DataType = BOOL): TypedTerm {
  const { span } = code;
  const stem = (span.within ?? "").replace(/\broutine /, "").replace(/\W+/g, "_");
  const count = code.unknowns.get(stem) ?? 0;
  code.unknowns.set(stem, count + 1);
  const name = count === 0 ? stem : `${stem}_${count + 1}`;
  const variable: TermVariable = { form: "variable", type, key: name.toUpperCase() };
  code.variables.push(ast.declare(name, type.name, span, { role: "local", label: what }));
  code.opaque(what, [variable]);
  return variable;
}

/** The tags that a message stores its reply in. They are part of its configuration, and no operands. */
function repliesOf(operands: Operands, message: TagPart): TagPart[] {
  const { attributes } =
    childrenOf(message.tag.element, "Data").flatMap((data) => childrenOf(data, "MessageParameters"))[0] ?? {};
  const texts = [
    attributes?.DestinationTag,
    /Read/i.test(attributes?.MessageType ?? "") ? attributes?.LocalElement : undefined,
  ];
  return texts.flatMap((text) => writtenThroughText(operands, text, true));
}

/**
 * Emits an instruction that Feint cannot run, and gives the state of the rung after it. `known` has the positions of
 * the operands that it writes, if the caller knows them.
 */
export function unrunnable(
  operands: Operands,
  call: InstructionCall,
  rung: TypedTerm,
  what: string,
  known?: readonly number[],
): TypedTerm {
  const { code, memory } = operands;
  const { name, given } = call;
  const positions = known ?? WRITTEN.get(name);
  if (memory.isPrescan) return rung;
  const [kind, , attribute] = given.map((word) =>
    word && "form" in word && word.form === "name" ? word.name.key : "",
  );
  if (name === "SSV" && STOPPING_ATTRIBUTES.test(`${kind} ${attribute}`)) {
    const cause = "this SSV can stop a task, a program or a module, and Feint takes them all to keep running";
    code.warnings.push({ code: "logix-inhibited", cause, location: code.span });
  }
  const runsOn = !SINGLE_VALUED.test(name);
  const parts = (positions ?? [...given.keys()]).flatMap((at) => {
    const path = given.at(at);
    if (!path || path instanceof Error) return [];
    // An instruction that Feint does not know may have words of its own among its operands.
    const written = positions
      ? writtenThrough(operands, path, runsOn)
      : unlessRefused(() => writtenThrough(operands, path, true));
    return (written ?? []).filter(({ tag }) => positions || (tag.role !== "input" && tag.role !== "constant"));
  });
  // A control structure also changes on a false rung, and the reply to a message comes at any time.
  const isControl = ({ type }: TagPart): boolean =>
    !known && type.form !== "atomic" && type.form !== "array" && !isString(type);
  const replies = name === "MSG" ? parts.flatMap((part) => repliesOf(operands, part)) : [];
  const always = [...parts.filter(isControl), ...replies];
  const whenTrue = parts.filter((part) => !isControl(part));
  if (always.length > 0) memory.overwrite(always, what);
  if (always.length === 0 || whenTrue.length > 0) code.when(rung, () => memory.overwrite(whenTrue, what));
  // The motion instructions, whose names start with M, are outputs too.
  return positions || !call.texts || /^M[A-Z]{2,4}$/.test(name) ? rung : and(rung, unknownValue(code, what));
}
