import { instance } from "@viz-js/viz";
import { escapeMarkup } from "../base/text.js";
import { type DotGraph, writeDot } from "../formats/dot.js";

/** Lays a graph out with Graphviz, which comes as WebAssembly. */
export async function renderSvg(graph: DotGraph): Promise<string> {
  const svg = (await instance()).renderString(writeDot(graph), { format: "svg" });
  // Graphviz's prologue points to a DTD on the web, and its titles would show internal ids as tooltips.
  const bare = svg.slice(svg.indexOf("<svg")).replace(/<title>[^<]*<\/title>\n?|<!--[^>]*-->\n?/g, "");
  return bare.replace(">", () => `>\n<title>${escapeMarkup(graph.title)}</title>`);
}
