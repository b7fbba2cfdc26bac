/** A parsed PLCopen file: where its elements are, the code that they hold, and what vendors add to them. */

import { memoized } from "../../base/cached.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstBody, AstExpression, AstName, Span } from "../../plc/syntax/tree.js";
import { parseExpression, parseStatements } from "../st/reader.js";
import { childOf, childrenOf, tagOf, type XmlElement, XmlFile } from "../xml.js";

/** An attribute, unless it is missing or blank: editors write both. */
export const attributeOf = (element: XmlElement | undefined, name: string): string | undefined =>
  element?.attributes[name]?.trim() || undefined;

/** The elements of a tag that vendors have added to an element, in `<addData><data>`. */
export function additionsOf(element: XmlElement | undefined, tag?: string): XmlElement[] {
  return childrenOf(childOf(element, "addData"), "data").flatMap((data) => childrenOf(data, tag));
}

/** The elements that hold the text of an `<ST>` or `<IL>`. Old files have the text in that element itself. */
function paragraphsOf(code: XmlElement): XmlElement[] {
  const paragraphs = childrenOf(code).filter((child) => !["addData", "documentation"].includes(tagOf(child)));
  return paragraphs.length > 0 ? paragraphs : [code];
}

export const codeOf = (code: XmlElement): string =>
  paragraphsOf(code)
    .map(({ text }) => text)
    .join("\n");

/** The descendants of an element along a path of tags. */
export const nested = (parent: XmlElement, ...tags: string[]): XmlElement[] =>
  tags.reduce((parents, tag) => parents.flatMap((one) => childrenOf(one, tag)), [parent]);

function isFromCodesys(root: XmlElement): boolean {
  const header = childOf(root, "fileHeader");
  const additions = [root, ...childrenOf(root, "contentHeader")].flatMap((part) => nested(part, "addData", "data"));
  return (
    /CODESYS|TwinCAT/i.test(`${attributeOf(header, "productName")} ${attributeOf(header, "productVersion")}`) ||
    additions.some((data) => attributeOf(data, "name")?.includes("3s-software.com"))
  );
}

export class ProjectFile extends XmlFile {
  /** Whether CODESYS or a tool built on it wrote the file. Any other file is read as Beremiz reads it. */
  readonly isCodesys = isFromCodesys(this.root);

  name(element: XmlElement, within?: string, attribute = "name"): AstName {
    return ast.name(this.required(element, attribute).trim(), this.location(element, within));
  }

  /** Gives each line of some code its line in the file, and the number that the editor shows for it. */
  locator(code: XmlElement, within: string): (line: number) => Span {
    const { file, line: first = 1 } = this.location(paragraphsOf(code)[0]);
    return memoized((line: number) => ({ file, line: first + line - 1, within: `${within}, line ${line}` }));
  }

  statements(code: XmlElement, within: string): AstBody {
    return parseStatements(codeOf(code), this.locator(code, within));
  }
}

/** The expression in a contact, a box or an attribute. Most are a plain name, which needs no parser. */
export function expressionAt(text: string, span: Span): AstExpression {
  return /^(?!(?:TRUE|FALSE)$)[A-Z_]\w*$/i.test(text) ? ast.variable(text, span) : parseExpression(text, () => span);
}
