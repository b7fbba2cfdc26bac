// A picture within the page.
import type { Picture } from "../../export/picture.js";
import { renderSvg } from "../../export/svg.js";
import { Html, html, proseHtml } from "./html.js";

/**
 * A picture as HTML. With a `title` it is one of several that share a legend; without, it has its own legend and zoom
 * buttons.
 */
export async function drawing(picture: Picture, title?: string): Promise<Html> {
  const { graph, legend, isWhole } = picture;
  // The page has ids of its own, and Graphviz derives the other elements' ids from the graph's.
  const svg = await renderSvg({ ...picture, graph: { ...graph, id: `${graph.id}-drawing`, label: undefined } });
  const viewport = html`<div class="viewport" tabindex="0" role="img" aria-label="${picture.title}. Arrow keys pan; plus and minus zoom.">${new Html(svg)}</div>`;
  if (title !== undefined) {
    return html`<figure class="drawing card"><figcaption>${title}${!isWhole && html` <span class="soft">(in part)</span>`}</figcaption>${viewport}</figure>`;
  }
  const keys = legend.map(
    ({ words, colour }) =>
      html`<span>${colour && html`<span class="key swatch" style="background:${colour}"></span> `}${proseHtml(words)}</span>`,
  );
  return html`<figure class="drawing"><figcaption class="keys">${keys}</figcaption>${viewport}
<div class="controls" hidden><button value="+" aria-label="Zoom in">+</button><button value="-" aria-label="Zoom out">−</button>
<button value="0">Fit</button><span class="soft">Drag or scroll to pan.</span></div></figure>`;
}
