// Graphviz's DOT language.
import { escapeMarkup, printable } from "../base/text.js";

/** A label in Graphviz's HTML-like markup, whose text the caller has escaped with `markupText`. */
export interface Markup {
  readonly markup: string;
}

export type Attributes = Readonly<Record<string, string | number | Markup | readonly string[] | undefined>>;

export interface DotGraph {
  /** The picture's title, for a reader who cannot see it. */
  readonly title: string;
  readonly graph: Attributes;
  readonly nodeDefaults: Attributes;
  readonly edgeDefaults: Attributes;
  /** The nodes, whose ids must be plain words. A list of texts is one label of several lines. */
  readonly nodes: readonly { readonly id: string; readonly attributes: Attributes }[];
  readonly edges: readonly { readonly from: string; readonly to: string; readonly attributes: Attributes }[];
}

/** Escapes text for a label, since Graphviz gives a meaning to backslashes and to entities. */
const literal = (text: string): string => printable(text).replaceAll("\\", "\\\\");

export function markupText(text: string): string {
  return escapeMarkup(literal(text));
}

function attributeList(attributes: Attributes): string {
  const entries = Object.entries(attributes).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (typeof value === "object" && "markup" in value) return `${key}=<${value.markup}>`;
    const lines = [value].flat().map((line) => literal(String(line)).replaceAll('"', '\\"').replaceAll("&", "&amp;"));
    return `${key}="${lines.join("\\n")}"`;
  });
  return `[${entries.join(", ")}]`;
}

export function writeDot({ graph, nodeDefaults, edgeDefaults, nodes, edges }: DotGraph): string {
  const lines = [
    `graph ${attributeList(graph)}`,
    `node ${attributeList(nodeDefaults)}`,
    `edge ${attributeList(edgeDefaults)}`,
    ...nodes.map(({ id, attributes }) => `${id} ${attributeList(attributes)}`),
    ...edges.map(({ from, to, attributes }) => `${from} -> ${to} ${attributeList(attributes)}`),
  ];
  return `digraph feint {\n${lines.map((line) => `  ${line};\n`).join("")}}\n`;
}
