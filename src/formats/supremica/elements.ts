// The elements of a Waters module. Any that is not known here is refused by name, since it may change the meaning.
import type { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { MAX_NESTING, nestedTooDeep } from "../../files/limits.js";
import { childrenOf, tagOf, type XmlElement, type XmlFile } from "../xml.js";

const DECORATION = /^(Comment|AttributeMap|.*Geometry)$/;
export const IDENTIFIERS = ["SimpleIdentifier", "IndexedIdentifier", "QualifiedIdentifier"];

export const contentOf = (element: XmlElement | undefined): XmlElement[] =>
  childrenOf(element).filter((child) => !DECORATION.test(tagOf(child)));

/** Describes an element for a message, by its tag and the first name or expression in it. */
export function captionOf(element: XmlElement): string {
  for (let at: XmlElement | undefined = element; at; at = contentOf(at)[0]) {
    const caption = at.attributes.Text ?? at.attributes.Name;
    if (caption) return `${quote(caption)} (<${tagOf(element)}>)`;
  }
  return `<${tagOf(element)}>`;
}

export function refusal(xml: XmlFile, element: XmlElement): InputError {
  const tag = tagOf(element);
  const what = tag === "Instance" ? "template instance" : /^(Foreach|RangeList)/.test(tag) ? "template" : "element";
  const wayOut =
    "Supremica's Analyzer tab expands it: export all the automata from there as XML, and give Feint that file";
  return xml.error(element, `Feint does not read the ${what} ${captionOf(element)}. ${wayOut}`);
}

/** The children of an element, all of which must have one of these tags. */
export function only(xml: XmlFile, element: XmlElement | undefined, ...tags: string[]): XmlElement[] {
  const children = contentOf(element);
  const stranger = children.find((child) => !tags.includes(tagOf(child)));
  if (stranger) throw refusal(xml, stranger);
  return children;
}

/** Finds the children of an element that has each of these tags at most once, and no other. */
export function partsOf(
  xml: XmlFile,
  element: XmlElement | undefined,
  ...tags: string[]
): (tag: string) => XmlElement | undefined {
  const parts = new Map<string, XmlElement>();
  for (const child of only(xml, element, ...tags)) {
    if (parts.has(tagOf(child))) throw xml.error(child, `<${tagOf(child)}> is here twice`);
    parts.set(tagOf(child), child);
  }
  return (tag) => parts.get(tag);
}

/** The name `a`, `a[1]` or `a.b`. An index is taken as it is spelt, since no template gives it another value. */
export function identifierOf(xml: XmlFile, element: XmlElement, depth = 0): string {
  if (depth > MAX_NESTING) throw nestedTooDeep(xml.location(element));
  if (tagOf(element) === "IntConstant") return xml.required(element, "Value");
  const inner = only(xml, element, ...IDENTIFIERS, "IntConstant").map((child) => identifierOf(xml, child, depth + 1));
  if (tagOf(element) === "QualifiedIdentifier" && inner.length > 0) return inner.join(".");
  return xml.required(element, "Name") + inner.map((index) => `[${index}]`).join("");
}

/** The name of a declaration, which is an attribute or its first identifier. */
export function nameOf(xml: XmlFile, element: XmlElement): string {
  const identifier = contentOf(element).find((child) => IDENTIFIERS.includes(tagOf(child)));
  if (element.attributes.Name) return xml.required(element, "Name");
  if (identifier) return identifierOf(xml, identifier);
  throw xml.error(element, `<${tagOf(element)}> has no name`);
}

/** The one expression that an element wraps. */
export function expressionIn(xml: XmlFile, parent: XmlElement, tag: string): XmlElement {
  const [wrapper, another] = childrenOf(parent, tag);
  const [expression, surplus] = contentOf(wrapper);
  if (!expression || surplus || another)
    throw xml.error(wrapper ?? parent, `<${tagOf(parent)}> needs one <${tag}>, with one expression in it`);
  return expression;
}
