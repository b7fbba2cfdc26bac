/** The shape of a type: a row of slots with their initial values. */
import type { DataType } from "../data-types.js";
import type { OpaqueOrigin } from "../program.js";
import type { AstName, AstTimer, AstUnit, AstVariable } from "../syntax/tree.js";
import { noSuchMember } from "./names.js";
import { LONG_INPUT_NAMES } from "./standard-blocks.js";

export interface ArrayBounds {
  readonly low: number;
  readonly high: number;
}

interface Row {
  /** The name of the type, for messages. */
  readonly name: string;
  /** The initial value of each slot. */
  readonly initial: readonly number[];
}

export interface ScalarShape extends Row {
  readonly form: "scalar";
  readonly type: DataType;
  /** Whether it holds numbers that were written without a type. */
  readonly untyped?: boolean;
}

export interface ArrayShape extends Row {
  readonly form: "array";
  readonly dimensions: readonly ArrayBounds[];
  readonly element: Shape;
}

export interface ShapeMember {
  readonly variable: AstVariable;
  readonly shape: Shape;
  /** The position of its first slot within the whole. */
  readonly offset: number;
}

/** A structure, or the memory of one instance of a unit. */
export interface RecordShape extends Row {
  readonly form: "record";
  /** The members, by their names in capitals. */
  readonly members: ReadonlyMap<string, ShapeMember>;
  readonly unit?: AstUnit;
  readonly timer?: AstTimer;
}

/** A type whose values Feint does not keep. It has no slots. */
export interface OpaqueShape extends Row {
  readonly form: "opaque";
  readonly origin: OpaqueOrigin;
  /** A library's type; a string or a date; a pointer or an interface; or a reference. */
  readonly kind: "foreign" | "text" | "pointer" | "pointee";
  /** The names, in capitals, of the types that it is made of, if any of them may have code with source. */
  readonly types?: readonly string[];
}

export type Shape = ScalarShape | ArrayShape | RecordShape | OpaqueShape;

export function opaqueShape(name: string, kind: OpaqueShape["kind"], origin: OpaqueOrigin): OpaqueShape {
  return { form: "opaque", name, kind, origin, initial: [] };
}

export function holdsPointer(shape: Shape): boolean {
  if (shape.form === "array") return holdsPointer(shape.element);
  if (shape.form === "record") return [...shape.members.values()].some((member) => holdsPointer(member.shape));
  return shape.form === "opaque" && (shape.kind === "pointer" || shape.kind === "pointee");
}

/** The names, in capitals, of the units that a type has instances of. */
export function unitNames(shape: Shape): string[] {
  if (shape.form === "array") return unitNames(shape.element);
  if (shape.form !== "record") return shape.form === "opaque" ? [...(shape.types ?? [])] : [];
  return shape.unit ? [shape.unit.name.key] : [...shape.members.values()].flatMap((member) => unitNames(member.shape));
}

export const scalarShape = (type: DataType): ScalarShape => ({ form: "scalar", name: type.name, type, initial: [0] });

/** Whether a value of one type can be copied to the other, slot by slot. */
export function sameShape(a: Shape, b: Shape): boolean {
  if (a.form === "scalar") return b.form === "scalar" && a.type === b.type;
  if (a.form === "opaque") return b.form === "opaque";
  if (a.form === "record") return b.form === "record" && a.members === b.members;
  if (b.form !== "array") return false;
  return JSON.stringify(a.dimensions) === JSON.stringify(b.dimensions) && sameShape(a.element, b.element);
}

export function memberNamed(shape: RecordShape, name: AstName): ShapeMember {
  const member = shape.members.get((shape.unit?.isStandard && LONG_INPUT_NAMES.get(name.key)) || name.key);
  if (member) return member;
  const variables = [...shape.members.values()].map(({ variable }) => variable);
  throw noSuchMember(shape.name, name, variables);
}

/** Whether a variable's memory lies outside its unit: it is global or static, or has an address. */
export function isShared({ section, address }: AstVariable): boolean {
  return section === "VAR_EXTERNAL" || section === "VAR_STAT" || (address !== undefined && !address.endsWith("*"));
}
