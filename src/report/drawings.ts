// The report's pictures: the plant with the witness to step through, and the attack structures.

import type { Analysis } from "../attack/analysis.js";
import { abridged, grouped } from "../base/text.js";
import { DEFAULT_MAX_NODES, draw } from "../export/picture.js";
import { type Structure, viewOf, witnessIn } from "../export/structures.js";
import { renderSvg } from "../export/svg.js";
import { NOTATION_KEY } from "../scenario/actions.js";
import { attackString, type Scene, STORY_HEADINGS, sceneRow, storyOf } from "../wording/witness.js";
import { Html, html, table } from "./html.js";

const MOST_SCENES = 200;
const MOST_BELIEVED = 100;

export async function drawing(analysis: Analysis, structure: Structure, wanted: readonly number[] = []): Promise<Html> {
  const { view, plant } = viewOf(structure, analysis.scenario, analysis.budget, analysis);
  const graph = draw(view, plant, {
    witness: witnessIn(structure, analysis),
    maxNodes: DEFAULT_MAX_NODES,
    wanted,
    id: structure,
  });
  // The page has ids of its own, and Graphviz derives the other elements' ids from the graph's.
  const svg = await renderSvg({ ...graph, graph: { ...graph.graph, id: `${structure}-drawing`, label: undefined } });
  const legend = graph.legend.map(
    ([words, colour]) =>
      html`<span>${colour && html`<span class="key swatch" style="background:${colour}"></span> `}${words}</span>`,
  );
  return html`<figure class="drawing"><figcaption>${legend}</figcaption>
<div class="viewport" tabindex="0" role="img" aria-label="${view.title}. Arrow keys pan; plus and minus zoom.">${new Html(svg)}</div>
<div class="controls" hidden><button value="+" aria-label="Zoom in">+</button><button value="-" aria-label="Zoom out">−</button>
<button value="0">Fit</button><span class="soft">Drag or scroll to pan.</span></div></figure>`;
}

/** Many fonts draw ₊ and ₋ no larger than a full stop. */
function subscripted(text: string): Html {
  return html`${text.split(/([₊₋])/).map((part, at) => (at % 2 === 1 ? html`<span class="mark">${part}</span>` : part))}`;
}

export async function witnessStepper(analysis: Analysis): Promise<Html> {
  const { plant, supervisor, structure } = analysis.explicit("the drawing", "use feint play").arrays;
  const all = [...storyOf(analysis).entries()];
  const shown = all.length <= MOST_SCENES ? all : [...all.slice(0, MOST_SCENES / 2), ...all.slice(-MOST_SCENES / 2)];
  const believedAt = ({ place }: Scene): number[] => {
    const y = structure.supervisorState[place];
    if (y === supervisor.alarm || supervisor !== supervisor.monitored) return [];
    return plant.observer.members(supervisor.monitored.belief(y)).slice(0, MOST_BELIEVED);
  };
  const rows = shown.map(([number, scene]) => [String(number), ...sceneRow(analysis, scene)]);
  const scenes = shown.map(([number, scene], at) => {
    const [, , state, , , belief] = rows[at];
    const reaction = belief === "ALARM" ? "the alarm is raised" : `the supervisor believes ${belief}`;
    return {
      state: scene.plantState,
      believed: believedAt(scene),
      words: `Move ${number} of ${all.length - 1}: the plant is in ${state}; ${reaction}.`,
    };
  });
  return html`<div data-scenes="${JSON.stringify(scenes)}">
<p>A shortest attack that shows the verdict (${subscripted(NOTATION_KEY)}): <strong>${subscripted(abridged(attackString(analysis), MOST_SCENES, " ") || "ε")}</strong></p>
<div class="controls stepper" hidden><button>← Back</button><button>Next →</button><output aria-live="polite"></output></div>
<p class="soft"><span class="key true"></span> filled: the true state &nbsp; <span class="key believed"></span> dashed: the supervisor's belief</p>
<div class="beside">${await drawing(
    analysis,
    "plant",
    scenes.flatMap(({ believed }) => believed),
  )}
${table("The witness, move by move", [["Move", ...STORY_HEADINGS], ...rows])}</div>
${shown.length < all.length && html`<p class="note">The ${grouped(all.length - shown.length)} moves in the middle are left out.</p>`}</div>`;
}
