import { instance } from "@viz-js/viz";
import { escapeMarkup } from "../base/text.js";
import { type DotGraph, writeDot } from "../formats/dot.js";

/** Lays a graph out with Graphviz, which comes as WebAssembly. */
export async function renderSvg(graph: DotGraph): Promise<string> {
  const svg = (await instance()).renderString(writeDot(graph), { format: "svg" });
  // Graphviz's prologue points to a DTD on the web, and its titles would show internal ids as tooltips.
  const bare = svg.slice(svg.indexOf("<svg")).replace(/<title>[^<]*<\/title>\n?|<!--[^>]*-->\n?/g, "");
  // It also sets labels right on their arcs, and names one font with nothing to fall back on.
  const neat = bare
    .replace(/ class="edge">.*?<\/g>/gs, (edge) => edge.replaceAll("<text ", '<text dy="-2" '))
    .replace(
      /(<text [^>]*font-family="\w+)( Bold)?"/g,
      (_, start, bold) => `${start},DejaVu Sans,sans-serif"${bold ? ' font-weight="bold"' : ""}`,
    );
  return neat.replace(">", () => `>\n<title>${escapeMarkup(graph.title)}</title>`);
}
