// The report's last part, for readers of the paper: what was judged, and the attack structures.

import { abridged, quote } from "../../base/text.js";
import { NOTATION_KEY } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import { VERDICTS } from "../../engine/verdicts.js";
import { DEFAULT_MAX_NODES, drawPicture } from "../../export/picture.js";
import { viewOf, witnessIn } from "../../export/structures.js";
import type { Scenario } from "../../scenario/scenario.js";
import { powersInWords, SIZE_GLOSS, SIZE_HEADINGS, settingsInWords, sizeRows } from "../wording/analysis.js";
import { hasComponents } from "../wording/board.js";
import { attackString } from "../wording/witness.js";
import { drawing } from "./drawings.js";
import { type Html, html, proseHtml, tableHtml } from "./html.js";
import { verdictKey } from "./matrix.js";
import { type Command, leftOut, optional } from "./optional.js";

const MOST_WORDS = 200;
const MOST_CONDITIONS = 12;

/** Many fonts draw ₊ and ₋ no larger than a full stop. */
function subscripted(text: string): Html {
  return html`${text.split(/([₊₋])/).map((part, at) => (at % 2 === 1 ? html`<span class="mark">${part}</span>` : part))}`;
}

function damageInFull({ damage, hazards }: Scenario): string[] {
  if (damage === "requirements") return ["Damage is a broken requirement."];
  return hazards.map(({ name, conditions }) => {
    const texts = conditions.map(({ text }) => `\`${text}\``);
    return `${name === null ? "Unsafe" : `The hazard ${quote(name)}`}: ${abridged(texts, MOST_CONDITIONS, ", or ")}.`;
  });
}

async function structure(analysis: Analysis, name: "attack" | "stealthy", command: Command): Promise<Html> {
  const drawn = await optional(() => {
    const explicit = analysis.enumerated("A drawing", "use the timeline");
    const { view, plant } = viewOf(name, explicit.scenario, explicit.budget, explicit);
    return drawing(
      drawPicture(view, plant, { witness: witnessIn(name, explicit), maxNodes: DEFAULT_MAX_NODES, id: name }),
    );
  });
  return drawn ?? leftOut("this drawing", command("export", "--structure", name, "--format", "svg"));
}

export async function theory(analysis: Analysis, command: Command): Promise<Html> {
  const { scenario, verdict } = analysis;
  const sizes = sizeRows(analysis).map(([title, states, arcs, kinds]) => [title, states, arcs, kinds.join(", ")]);
  const pictures = hasComponents(scenario)
    ? html`<p class="soft">A and A<sup>ss</sup> are not drawn, since each of their states holds a value for every component.</p>`
    : html`<h3>Every attack: A</h3>${await structure(analysis, "attack", command)}
<h3>Every attack that stays hidden: A<sup>ss</sup></h3>${await structure(analysis, "stealthy", command)}`;
  return html`<h3>What was judged</h3>
<ul>${[...damageInFull(scenario), powersInWords(scenario), ...settingsInWords(scenario)].map((line) => html`<li>${proseHtml(line)}</li>`)}</ul>
<h3>The verdicts, from worst to best</h3>${verdictKey(VERDICTS, verdict)}
<h3>The attack structures</h3>
<p>A holds every attack. Each of its states is a pair: where the plant may be, and where the supervisor believes it is. ${proseHtml(SIZE_GLOSS)}</p>
${tableHtml("Sizes", [SIZE_HEADINGS, ...sizes], "stacked")}
${verdict !== "robust" && html`<p>The witness (${subscripted(NOTATION_KEY)}): <strong>${subscripted(abridged(attackString(analysis), MOST_WORDS, " ") || "ε")}</strong></p>`}
${pictures}`;
}
