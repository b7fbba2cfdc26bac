/**
 * The values that an export saves with a tag. It has up to three forms of each: `Decorated` names the members, `L5K`
 * lists them by position, and older exports give the bytes. Only the last two hold an Add-On Instruction's local tags.
 */

import { once } from "../../base/cached.js";
import { quote } from "../../base/text.js";
import type { DataType } from "../../plc/data-types.js";
import { childrenOf, type XmlElement, type XmlFile } from "../xml.js";
import type { ArrayType, LogixType, Member } from "./data-types.js";

/** A value in the L5K form: the text of a number or a string, or a list. */
type Listed = string | readonly Listed[];

const ESCAPES: Readonly<Record<string, number>> = { L: 10, N: 10, P: 12, R: 13, T: 9 };

/** The bytes of a string such as `'Tank$0A'`. */
function bytesOf(text: string): number[] {
  return Array.from(text.replace(/^'|'$/g, "").matchAll(/\$([\dA-F]{2})|\$(.)|./gis), ([character, hex, escaped]) =>
    hex ? Number.parseInt(hex, 16) : (ESCAPES[escaped?.toUpperCase()] ?? (escaped ?? character).charCodeAt(0)),
  );
}

/** A number in any of the styles that Studio 5000 shows one in. */
export function parseNumber(written: string): number | undefined {
  if (/^'.+'$/s.test(written)) return bytesOf(written).reduce((high, low) => high * 256 + low, 0);
  const text = written.replaceAll("_", "");
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return Number(text);
  if (/^[-+]?1\.(#INF|\$)/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (/^[-+]?1\.#(QNAN|SNAN|IND)/i.test(text)) return Number.NaN;
  const [, base, digits] = /^(2|8|16)#(\w+)$/.exec(text) ?? [];
  const number = Number(`0${{ 2: "b", 8: "o", 16: "x" }[base]}${digits}`);
  return Number.isNaN(number) ? undefined : number;
}

function parseListed(text: string): Listed | undefined {
  const open: Listed[][] = [[]];
  for (const [token] of text.matchAll(/'(?:[^'$]|\$.){0,70000}'|[[\]]|[^\s,[\]]+/g)) {
    const list = open[open.length - 1];
    if (token === "[") list.push(open[open.push([]) - 1]);
    else if (token !== "]") list.push(token);
    else if (open.length > 1) open.pop();
  }
  return open[0][0];
}

const keyOf = ({ attributes }: XmlElement): string | undefined => (attributes.Name ?? attributes.Index)?.toUpperCase();

/** The saved value of a tag, or of a part of one. Each form is only parsed if it is needed. */
export class SavedValue {
  private readonly parts = once(() => new Map(childrenOf(this.decorated).map((part) => [keyOf(part), part])));

  private constructor(
    private readonly xml: XmlFile,
    private readonly tag: XmlElement,
    private readonly decorated: XmlElement | undefined,
    private readonly listed: () => Listed | undefined,
    private readonly bytes: () => Buffer | undefined,
    /** The default of an Add-On Instruction's definition, for an instance that saves nothing. */
    private readonly fallback?: SavedValue,
  ) {}

  static of(xml: XmlFile, tag: XmlElement, type: LogixType): SavedValue {
    const forms = childrenOf(tag).filter(({ name }) => name === "Data" || name === "DefaultData");
    const form = (format?: string) => forms.find(({ attributes }) => attributes.Format === format);
    const listed = once(() => {
      const string = form("String");
      return form("L5K") || !string
        ? parseListed(form("L5K")?.text ?? "")
        : [string.attributes.Length, string.text.trim()];
    });
    const bytes = once(() => {
      const raw = Buffer.from(form()?.text.replace(/\s/g, "") ?? "", "hex");
      return raw.length === Math.ceil(type.size / 8) ? raw : undefined;
    });
    return new SavedValue(xml, tag, childrenOf(form("Decorated"))[0], listed, bytes);
  }

  member(member: Member): SavedValue {
    const { name, type, position, offset, declaration, packed } = member;
    const hasDefault = declaration && childrenOf(declaration, "DefaultData").length > 0;
    const fallback =
      this.fallback?.member(member) ?? (hasDefault ? SavedValue.of(this.xml, declaration, type) : undefined);
    const listed = (): Listed | undefined => {
      const whole = this.listed();
      const item = typeof whole === "string" ? undefined : whole?.[position];
      return packed && typeof item === "string" ? String(((parseNumber(item) ?? 0) >> packed.bit) & 1) : item;
    };
    const bytes = this.bytesAt(offset + (packed?.bit ?? 0), type);
    return new SavedValue(this.xml, this.tag, this.parts().get(name.toUpperCase()), listed, bytes, fallback);
  }

  /** `label` is the element's index as it is written, such as `[1,2]`. */
  element(array: ArrayType, position: number, label: string): SavedValue {
    const element = this.parts().get(label);
    const text = this.parts().size === 0 ? this.decorated?.text.trim() : undefined;
    const listed = (): Listed | undefined => {
      const whole = text || this.listed();
      return typeof whole === "string" ? String(bytesOf(whole)[position] ?? 0) : whole?.[position];
    };
    const bytes = this.bytesAt(position * array.element.size, array.element);
    const fallback = this.fallback?.element(array, position, label);
    return new SavedValue(this.xml, this.tag, childrenOf(element)[0] ?? element, listed, bytes, fallback);
  }

  private bytesAt(offset: number, { size }: LogixType): () => Buffer | undefined {
    return () => {
      const from = this.bytes()?.subarray(Math.floor(offset / 8));
      return from && size === 1 ? Buffer.of((from[0] >> (offset % 8)) & 1) : from;
    };
  }

  /** The value of a single number or BOOL, if one is saved. It may be outside its type, as `16#FF` is for a SINT. */
  number(type: DataType): number | undefined {
    const text = this.decorated?.attributes.Value ?? this.listed();
    if (typeof text === "string") {
      // A date, such as DT#2020-01-01-00:00:00, is a plain number in the L5K form.
      const number = parseNumber(text.trim()) ?? parseNumber(String(this.listed()));
      if (number === undefined && !/^[A-Z]\w*#/i.test(text))
        throw this.xml.error(this.tag, `the saved value ${quote(text)} is not a number`);
      return number;
    }
    const bytes = this.bytes();
    if (!bytes) return this.fallback?.number(type);
    if (type.kind === "real") return type.bits === 32 ? bytes.readFloatLE() : bytes.readDoubleLE();
    return type.bits === 64 ? Number(bytes.readBigInt64LE()) : bytes.readIntLE(0, Math.ceil(type.bits / 8));
  }
}
