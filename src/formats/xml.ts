// What the XML formats share: a parsed file whose elements know their locations.

import { SaxesParser } from "saxes";
import { InputError, LimitError, type SourceLocation } from "../base/errors.js";
import { grouped, quote } from "../base/text.js";
import type { Warning } from "../base/warning.js";
import { checkItemCount, type FileLimits } from "../files/limits.js";

export class XmlElement {
  /** Its children and its pieces of text, in order. */
  readonly content: (XmlElement | string)[] = [];

  /** `name` is without its namespace. */
  constructor(
    readonly name: string,
    readonly attributes: Readonly<Record<string, string>>,
    readonly line: number,
    readonly parent?: XmlElement,
  ) {}

  /** All the text within it. A `<br>` of XHTML is a line break. */
  get text(): string {
    let text = "";
    const pending: (XmlElement | string)[] = [this];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (typeof node === "string") text += node;
      else if (node.name === "br") text += "\n";
      else for (let at = node.content.length - 1; at >= 0; at--) pending.push(node.content[at]);
    }
    return text;
  }
}

export const tagOf = (element: XmlElement): string => element.name;

/** The first child with a tag. */
export function childOf(element: XmlElement | undefined, tag: string): XmlElement | undefined {
  return element?.content.find((node): node is XmlElement => typeof node !== "string" && node.name === tag);
}

export function childrenOf(element: XmlElement | undefined, tag?: string): XmlElement[] {
  return (element?.content ?? []).filter(
    (node): node is XmlElement => typeof node !== "string" && (tag === undefined || node.name === tag),
  );
}

/** Some readers recurse, and this keeps them within the stack. Supremica nests a level for each term of a long guard. */
const MOST_LEVELS = 6000;

const INDENTATION = /^\n[ \t]*$/;

/** The parser never loads a DTD, and never expands an entity that one declares. */
function rootOf(xml: string, file: string): XmlElement {
  const parser = new SaxesParser();
  let [root, open]: (XmlElement | undefined)[] = [];
  let [depth, line] = [0, 1];
  parser.on("error", ({ message }) => {
    const cause = `this is not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`;
    throw new InputError(cause, { file, line: parser.line });
  });
  parser.on("opentagstart", () => {
    // The parser has read one character past the name.
    line = parser.column === 0 ? parser.line - 1 : parser.line;
    if (++depth <= MOST_LEVELS) return;
    const cause = `the XML elements are nested more than ${grouped(MOST_LEVELS)} levels deep; this limit is fixed`;
    throw new LimitError(cause, { file, line });
  });
  parser.on("opentag", ({ name, attributes }) => {
    const element = new XmlElement(name.slice(name.indexOf(":") + 1), attributes, line, open);
    open?.content.push(element);
    open = element;
    root ??= element;
  });
  parser.on("closetag", () => {
    open = open?.parent;
    depth--;
  });
  // Most pieces of text are indentation, which need not be kept.
  parser.on("text", (text) => open?.content.push(INDENTATION.test(text) ? "\n" : text));
  parser.on("cdata", (text) => open?.content.push(text));
  parser.write(xml).close();
  return root as XmlElement;
}

export class XmlFile {
  readonly root: XmlElement;

  constructor(
    text: string,
    readonly file: string,
    readonly limits: FileLimits,
  ) {
    checkItemCount(text, /</, "tags", file, limits);
    if (text.trim() === "") throw new InputError("the file is empty", { file, line: 1 });
    // XML allows nothing before its declaration, but editors leave blank lines there.
    this.root = rootOf(
      text.replace(/^\s+<\?xml[^>]*>/, (declaration) => declaration.replace(/\S/g, " ")),
      file,
    );
  }

  /** `within` is what a PLC's editor shows for the element. */
  location({ line }: XmlElement, within?: string): SourceLocation {
    return within === undefined ? { file: this.file, line } : { file: this.file, line, within };
  }

  error(element: XmlElement, cause: string): InputError {
    return new InputError(cause, this.location(element));
  }

  warning(code: string, element: XmlElement, cause: string): Warning {
    return { code, cause, location: this.location(element) };
  }

  required(element: XmlElement, attribute: string): string {
    const value = element.attributes[attribute];
    if (!value) throw this.error(element, `<${tagOf(element)}> has no ${attribute}`);
    return value.normalize("NFC");
  }

  truth(element: XmlElement, attribute: string, otherwise: boolean): boolean {
    const value = element.attributes[attribute]?.trim();
    if (value === undefined) return otherwise;
    if (/^(true|false|0|1)$/i.test(value)) return /^(true|1)$/i.test(value);
    throw this.error(element, `${attribute} is true or false, not ${quote(value)}`);
  }
}
