/** The data types of a Logix controller, and how each is laid out in its memory. Sizes and offsets are in bits. */

import { getOrCompute, once } from "../../base/cached.js";
import { quote } from "../../base/text.js";
import { BOOL, type DataType, DINT, ELEMENTARY_TYPES } from "../../plc/data-types.js";
import { Nesting } from "../../plc/syntax/limits.js";
import { childrenOf, type XmlElement, type XmlFile } from "../xml.js";
import { byName, itemsOf } from "./elements.js";

export interface AtomicType {
  readonly form: "atomic";
  readonly name: string;
  readonly scalar: DataType;
  readonly size: number;
}

export interface ArrayType {
  readonly form: "array";
  readonly name: string;
  readonly element: LogixType;
  readonly dimensions: readonly number[];
  readonly length: number;
  readonly size: number;
}

export interface Member {
  readonly name: string;
  readonly type: LogixType;
  /** Its position among the values that the L5K form lists. It and the offset are NaN where they are not known. */
  readonly position: number;
  readonly offset: number;
  /** The element that declares it, with its description and its default value. */
  readonly declaration?: XmlElement;
  /** For a BOOL that is one bit of a word: that word, and the bit's number. */
  readonly packed?: { readonly word: Member; readonly bit: number };
  /** For such a word: its named bits, by number. */
  readonly bits: Map<number, Member>;
}

export interface StructureType {
  readonly form: "structure";
  readonly name: string;
  /** By their names in capitals. */
  readonly members: ReadonlyMap<string, Member>;
  /** The members of an Add-On Instruction that are other names for parts of it, with the paths of those. */
  readonly aliases?: ReadonlyMap<string, string>;
  /** NaN where the export does not show the layout. */
  readonly size: number;
}

/** A type that the export uses and does not describe: that of an axis, or of a module that was left out. */
export interface UnknownType {
  readonly form: "unknown";
  readonly name: string;
  readonly size: number;
}

export type LogixType = AtomicType | ArrayType | StructureType | UnknownType;

export const UNKNOWN: UnknownType = { form: "unknown", name: "unknown", size: Number.NaN };

export function atomic(scalar: DataType): AtomicType {
  return { form: "atomic", name: scalar.name, scalar, size: scalar.bits };
}

/** The prefix of the hidden words in which Logix packs a structure's BOOLs. */
export const PACKING_PREFIX = "ZZZZZZZZZZ";

export const isString = (type: LogixType): boolean =>
  type.form === "structure" && type.members.size === 2 && type.members.has("LEN") && type.members.has("DATA");

/** The members of the predefined types, in order. Braces hold the bits of a word, from the bit of the given number up. */
const PREDEFINED: Readonly<Record<string, string>> = {
  TIMER: "{29,DN,TT,EN} PRE ACC",
  COUNTER: "{27,UN,OV,DN,CD,CU} PRE ACC",
  CONTROL: "{24,FD,IN,UL,ER,EM,DN,EU,EN} LEN POS",
  FBD_ONESHOT: "{0,EnableIn,InputBit} {0,EnableOut,OutputBit} {0,(previous)}",
  FBD_TIMER: "{0,EnableIn,TimerEnable,Reset} {0,EnableOut,EN,TT,DN} PRE ACC Status",
};

/** Dates and durations are counts of microseconds or nanoseconds. */
const COUNTED_AS: Readonly<Record<string, string>> = {
  ...{ TIME32: "DINT", TIME: "LINT", LTIME: "LINT", DT: "LINT", LDT: "LINT" },
  BIT: "BOOL",
};

const roundedUp = (size: number, unit: number): number => Math.ceil(size / unit) * unit;

function alignmentOf(type: LogixType): number {
  if (type.form === "atomic") return type.size;
  const parts = type.form === "structure" ? [...type.members.values()].map((member) => member.type) : [];
  return Math.max(32, ...(type.form === "array" ? [type.element] : parts).map(alignmentOf));
}

function arrayOf(element: LogixType, dimensions: readonly number[]): LogixType {
  if (dimensions.length === 0) return element;
  const length = dimensions.reduce((product, count) => product * count);
  const name = `${element.name}[${dimensions}]`;
  return { form: "array", name, element, dimensions, length, size: roundedUp(length * element.size, 32) };
}

/** Lays out the members of one structure, one after another. */
class Layout {
  readonly members = new Map<string, Member>();
  private end = 0;
  private count = 0;

  add(name: string, type: LogixType, declaration?: XmlElement): Member {
    // Rockwell's own types have BOOLs that are in no word which the export names. From there on, the layout is unknown.
    if (type.name === BOOL.name) this.end = Number.NaN;
    if (type.name === BOOL.name && !declaration) this.count = Number.NaN;
    const offset = roundedUp(this.end, alignmentOf(type));
    const member = { name, type, position: this.count++, offset, declaration, bits: new Map() };
    this.end = offset + type.size;
    this.members.set(name.toUpperCase(), member);
    return member;
  }

  addWord(): Member {
    return this.add(`${PACKING_PREFIX}${this.count}`, atomic(DINT));
  }

  addBit(name: string, word: Member, bit: number, declaration?: XmlElement): void {
    const member = { ...word, name, type: atomic(BOOL), declaration, packed: { word, bit }, bits: new Map() };
    word.bits.set(bit, member);
    this.members.set(name.toUpperCase(), member);
  }

  finished(name: string): StructureType {
    const type: StructureType = { form: "structure", name, members: this.members, size: this.end };
    return { ...type, size: roundedUp(this.end, alignmentOf(type)) };
  }
}

/** A saved value of each structure type. Nothing else shows the members of Rockwell's own types. */
function savedStructures(controller: XmlElement): Map<string, XmlElement> {
  const examples = new Map<string, XmlElement>();
  for (const pending = [controller]; pending.length > 0; ) {
    const element = pending.pop() as XmlElement;
    const type = /^Structure/.test(element.name) && element.attributes.DataType?.toUpperCase();
    if (type && childrenOf(element).length > 0) examples.set(type, element);
    if (element.name === "Routines") continue;
    // The elements of an array all have one type.
    for (const child of childrenOf(element).slice(0, /^Array/.test(element.name) ? 1 : undefined)) pending.push(child);
  }
  return examples;
}

export class LogixTypes {
  /** The definitions of the Add-On Instructions, by their names in capitals. */
  readonly addOns: ReadonlyMap<string, XmlElement>;
  private readonly declared: ReadonlyMap<string, XmlElement>;
  /** Each type that has been laid out. It is undefined while that is under way. */
  private readonly known = new Map<string, LogixType>();
  /** The types that are being laid out, each within the one before. */
  private readonly unfinished = new Set<string>();
  private readonly examples = once(() => savedStructures(this.controller));
  private readonly nesting = new Nesting();

  constructor(
    private readonly xml: XmlFile,
    private readonly controller: XmlElement,
  ) {
    this.declared = byName(xml, itemsOf(controller, "DataTypes"));
    this.addOns = byName(xml, itemsOf(controller, "AddOnInstructionDefinitions"));
  }

  /** The type of a tag, a member or a parameter. */
  of(declaration: XmlElement): LogixType {
    const { Dimensions, Dimension } = declaration.attributes;
    const text = (Dimensions ?? Dimension ?? "").trim();
    if (!/^(\d{1,9}([ ,]+\d{1,9}){0,2})?$/.test(text))
      throw this.xml.error(declaration, `${quote(text)} is not the size of an array`);
    const dimensions = text.split(/[ ,]+/).map(Number).filter(Boolean);
    return arrayOf(this.named(this.xml.required(declaration, "DataType"), declaration), dimensions);
  }

  named(name: string, user: XmlElement): LogixType {
    const key = name.toUpperCase();
    if (this.unfinished.has(key)) throw this.xml.error(user, `the type ${quote(name)} holds itself`);
    return getOrCompute(this.known, key, () => {
      this.unfinished.add(key);
      try {
        return this.nesting.within(this.xml.location(user), () => this.laidOut(name, key));
      } finally {
        this.unfinished.delete(key);
      }
    });
  }

  private laidOut(name: string, key: string): LogixType {
    const [declared, addOn] = [this.declared.get(key), this.addOns.get(key)];
    if (addOn) return this.instanceType(name, addOn);
    if (declared && itemsOf(declared, "Members").length > 0 && !Object.hasOwn(PREDEFINED, key))
      return this.userType(name, declared);
    const scalar = ELEMENTARY_TYPES.get(Object.hasOwn(COUNTED_AS, key) ? COUNTED_AS[key] : key);
    if (scalar) return atomic(scalar);
    const layout = new Layout();
    const [dint, sint] = ["DINT", "SINT"].map((integer) => atomic(ELEMENTARY_TYPES.get(integer) as DataType));
    if (key === "STRING") {
      layout.add("LEN", dint);
      layout.add("DATA", arrayOf(sint, [82]));
    } else if (Object.hasOwn(PREDEFINED, key))
      for (const item of PREDEFINED[key].split(" ")) {
        const [first, ...bits] = item.replace(/[{}]/g, "").split(",");
        const word = bits.length > 0 ? layout.addWord() : layout.add(item, dint);
        for (const [at, bit] of bits.entries()) layout.addBit(bit, word, Number(first) + at);
      }
    else {
      const example = this.examples().get(key);
      for (const member of childrenOf(example)) layout.add(this.xml.required(member, "Name"), this.of(member));
      if (layout.members.size === 0) return { ...UNKNOWN, name };
    }
    return { ...layout.finished(key), ...(key === "FBD_TIMER" && { size: 384 }) };
  }

  private userType(name: string, declaration: XmlElement): StructureType {
    const layout = new Layout();
    for (const member of byName(this.xml, itemsOf(declaration, "Members")).values()) {
      const { Name, DataType, Target, BitNumber } = member.attributes;
      if (DataType !== "BIT") layout.add(Name, this.of(member), member);
      else {
        const word = layout.members.get(Target?.toUpperCase());
        if (word?.type.form !== "atomic" || !/^\d+$/.test(BitNumber) || Number(BitNumber) >= word.type.size)
          throw this.xml.error(member, `${quote(Name)} is not a bit of an earlier member`);
        layout.addBit(Name, word, Number(BitNumber), member);
      }
    }
    return layout.finished(name);
  }

  /** An instance of an Add-On Instruction holds its parameters and then its local tags, with BOOLs 32 to a word. */
  private instanceType(name: string, definition: XmlElement): StructureType {
    const layout = new Layout();
    const aliases = new Map<string, string>();
    let word: Member | undefined;
    const declarations = [...itemsOf(definition, "Parameters"), ...itemsOf(definition, "LocalTags")];
    const members = byName(this.xml, declarations);
    const pack = (bit: string, member?: XmlElement): void => {
      if (!word || word.bits.size === 32) word = layout.addWord();
      layout.addBit(bit, word, word.bits.size, member);
    };
    for (const bit of ["EnableIn", "EnableOut"]) pack(bit, members.get(bit.toUpperCase()));
    for (const [key, member] of members) {
      const { Name, Usage, AliasFor } = member.attributes;
      if (Usage === "InOut" || layout.members.has(key)) continue;
      if (AliasFor) aliases.set(key, AliasFor);
      else if (this.of(member).name === BOOL.name) pack(Name, member);
      else layout.add(Name, this.of(member), member);
    }
    return { ...layout.finished(name), aliases };
  }
}
