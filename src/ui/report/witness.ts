// One attack, to step through: its timeline, and the components that take part.

import type { Arrival } from "../../analysis/damage.js";
import { componentsOf, possibleValues } from "../../analysis/values.js";
import { groupedBy, present } from "../../base/arrays.js";
import { abridged, counted, grouped } from "../../base/text.js";
import type { Action } from "../../engine/actions.js";
import { type Analysis, hasProgram } from "../../engine/analysis.js";
import { type BoardRow, changesIn, hasComponents, mistakesIn } from "../../wording/board.js";
import { damageSentence } from "../../wording/hazards.js";
import { witnessMoves } from "../../wording/program.js";
import { timeToDamageInWords } from "../../wording/program-witness.js";
import { witnessStretches } from "../../wording/stretches.js";
import { actionText } from "../../wording/witness.js";
import { componentCards, hasHarm, idOf } from "./components.js";
import type { Attack } from "./findings.js";
import { boardLanes, columnOf, type Timeline, type TimelineFrame, timelineOf } from "./frames.js";
import { type Content, type Html, html, listed, named, note, proseHtml } from "./html.js";
import { deviceHtml } from "./names.js";
import { mainDeeds, programAttack, programDeeds } from "./program-witness.js";
import { keyHtml, type Lane, timelineFigure } from "./timeline.js";

/** What the page's script shows at one move. */
export interface Cue {
  readonly title: string;
  readonly words: string;
  /** The ids of the nodes to mark as true. */
  readonly truths: readonly string[];
  /** The ids of the nodes to mark as believed. */
  readonly beliefs: readonly string[];
}

const MOST_BELIEVED = 100;
const MOST_CARDS = 12;

function happening(analysis: Analysis, { step }: TimelineFrame): string {
  const { events } = analysis.scenario;
  if (step.event === undefined) return "Nothing has happened yet.";
  const deed = step.action === "pass" ? undefined : actionText(analysis, step);
  if (step.action === "insert") return `The attacker inserts “${events.names[step.event]}”, which did not happen.`;
  const unseen = events.observable[step.event] ? "" : ", unseen";
  return `The plant does “${events.names[step.event]}”${unseen}${deed ? `; the attacker ${deed}` : ""}.`;
}

function cueOf(analysis: Analysis, { lanes, moves }: Timeline, frame: TimelineFrame): Cue {
  const { scenario, arena } = analysis;
  const { number, step, board, isAlarm, isUnsafe } = frame;
  const [values, beliefs] = [arena.plant.values(step.plantState), arena.supervisor.beliefs(step.supervisorState)];
  const variables = lanes.map((lane) => board[lane].variable);
  const rows = hasComponents(scenario) ? board : board.map((row) => ({ ...row, name: "the plant" }));
  const [changes, mistakes] = [changesIn(board), mistakesIn(rows)];
  const words = [
    happening(analysis, frame),
    hasComponents(scenario) && changes.length > 0 && `${abridged(changes, 2, "; ")}.`,
    mistakes.length > 0 && `The supervisor believes ${abridged(mistakes, 2, "; ")}.`,
    isAlarm && "The alarm is raised.",
    isUnsafe && "This is damage.",
  ];
  return {
    title: number === 0 ? "Start" : `Move ${grouped(number)} of ${grouped(moves)}`,
    words: words.filter(Boolean).join(" "),
    truths: variables.map((variable) => `${idOf(variable)}-${values[variable]}`),
    beliefs: variables.flatMap((variable) =>
      possibleValues(beliefs, variable)
        .slice(0, MOST_BELIEVED)
        .map((value) => `${idOf(variable)}-${value}`),
    ),
  };
}

const MOST_DEEDS = 4;
const VERBS: Readonly<Record<Exclude<Action, "pass">, string>> = {
  erase: "hides",
  insert: "fakes",
  enable: "lets through",
  "enable-erase": "lets through and hides",
  stall: "delays a command for",
  "stall-erase": "delays a command and hides",
  replace: "replaces",
};

/** What the attacker does and at which moves, in one sentence. Each deed comes with the number of its move. */
function deedsInWords(deeds: readonly (readonly [deed: Html, move: number])[]): Content {
  const alike = groupedBy(deeds, ([deed]) => [deed.markup]);
  const when = (moves: readonly string[]): string =>
    moves.join() === "0" ? "at the start" : `${moves.length > 1 ? "moves" : "move"} ${abridged(moves, MOST_DEEDS)}`;
  const items = [...alike.values()].map((same) => html`${same[0][0]} (${when(same.map(([, move]) => grouped(move)))})`);
  return items.length > 0 && html` The attacker ${listed(items, MOST_DEEDS)}.`;
}

function deedsOf({ scenario: { events } }: Analysis, frames: readonly TimelineFrame[]): [deed: Html, move: number][] {
  return frames.flatMap(({ number, step: { event, action = "pass", replacement } }) => {
    if (event === undefined || action === "pass") return [];
    const reading = replacement !== undefined && html` with ${named(events.names[replacement])}`;
    return [[html`${VERBS[action]} ${named(events.names[event])}${reading}`, number]];
  });
}

/** The first sentences on an attack. `size` is its length in words, and `deeds` what the attacker does in it. */
function lead({ analysis, device }: Attack, size: string, arrival: Arrival, deeds: Content): Html {
  const kind = analysis.verdict === "unsafe" ? "way to damage, with no attack" : "attack";
  const shortest = analysis.findWitness()?.isShortest;
  const damage = damageSentence(analysis, arrival);
  const time = hasProgram(analysis) && timeToDamageInWords(analysis);
  return html`<p>${device !== undefined && html`The scenario's attacker does no damage, so this is one that has taken over ${deviceHtml(analysis.scenario, device)}. `}${shortest ? `A shortest ${kind}` : `One ${kind}`}, in ${size}${!shortest && " (a shorter one may exist)"}.${deeds} ${damage && proseHtml(damage)}${time && ` ${time}`}</p>`;
}

const DEED_MEANINGS = {
  erase: "erases: hides an event from the supervisor",
  insert: "inserts: fakes an event",
  replace: "replaces: gives the supervisor another event",
  enable: "enables: lets a forbidden command through",
  stall: "stalls: delays a command",
};

/** The key to the timeline. `still` is how many components take no part. */
function timelineKey(frames: readonly TimelineFrame[], lanes: readonly Lane[], still: number): Html {
  const deeds = Object.entries(DEED_MEANINGS).filter(([deed]) =>
    frames.some(({ step }) => step.action?.includes(deed)),
  );
  const isMistaken = frames.some(({ board }) => board.some(({ differs }) => differs));
  const omitsBelief =
    frames[0].board[0].believed.length > 0 && lanes.slice(1).some(({ tracks }) => tracks.length === 1);
  return html`<p class="keys">${keyHtml("span true", "what is")}${isMistaken && keyHtml("span mistaken", "what the supervisor wrongly believes")}${deeds.map(([, words]) => keyHtml("deed", words))}
${omitsBelief && html`<span>Where no belief is shown, the supervisor knows the truth.</span>`}${still > 0 && html`<span>${counted(still, "other component")} ${still === 1 ? "takes" : "take"} no part.</span>`}</p>`;
}

/** A plant that is drawn alone has the rest of its key in its own caption. */
function cardsKey({ scenario }: Analysis, rows: readonly BoardRow[]): Html {
  const isModular = hasComponents(scenario);
  const keys = [
    keyHtml("node true", "filled: what is"),
    rows.some(({ believed }) => believed.length > 0) &&
      keyHtml("node believed", "dashed: what the supervisor believes"),
    isModular && rows.some(({ variable }) => hasHarm(scenario, variable)) && keyHtml("node harm", "damage"),
    isModular && html`<span>bold arc: one of the moves takes its first label</span>`,
  ];
  return html`<p class="keys">${keys}</p>`;
}

export async function witnessStepper(attack: Attack): Promise<Html> {
  const { analysis } = attack;
  if (hasProgram(analysis)) {
    const moves = witnessMoves(analysis);
    const arrival = { plantState: moves[moves.length - 1].place };
    const main = mainDeeds(analysis).map((deed) => html`${deed}`);
    const deeds = witnessStretches(analysis).isExact
      ? deedsInWords(programDeeds(analysis, moves))
      : main.length > 0 && html` Above all, the attacker ${listed(main, MOST_DEEDS)}.`;
    return html`${lead(attack, `${counted(moves.length - 1, "step")} of the plant`, arrival, deeds)}${programAttack(analysis, moves)}`;
  }
  const timeline = timelineOf(analysis);
  const { frames, lanes, moves, crowdedOut } = timeline;
  const columns = frames.map((frame) => columnOf(analysis, frame));
  const tracked = boardLanes(analysis, timeline);
  const components = lanes.map((lane) => frames[0].board[lane]);
  const still = frames[0].board.length - lanes.length - crowdedOut;
  const omitted = present([
    moves >= frames.length && `The ${grouped(moves + 1 - frames.length)} moves in the middle are left out.`,
    crowdedOut > 0 && `${counted(crowdedOut, "more component")} of the plant changed too, with no lane here.`,
  ]);
  return html`${lead(attack, counted(moves, "move"), timeline.arrival, moves < frames.length && deedsInWords(deedsOf(analysis, frames)))}
<div data-cues="${JSON.stringify(frames.map((frame) => cueOf(analysis, timeline, frame)))}">
<div class="controls stepper" hidden><button>← Back</button><button>Next →</button><strong></strong><output aria-live="polite"></output></div>
${timelineFigure(columns, tracked)}
${timelineKey(frames, tracked, still)}
${omitted.length > 0 && note(omitted.join(" "))}
<h3>${hasComponents(analysis.scenario) ? "The components that take part" : "The plant"}<span class="on-paper">, at the end</span></h3>
${cardsKey(analysis, components)}
${await componentCards(analysis, components, frames)}</div>`;
}

/** With no attack to show, the plant's first components. */
export async function plantAlone(analysis: Analysis): Promise<Html> {
  const components = componentsOf(analysis.scenario);
  const rest = components.length - MOST_CARDS;
  return html`${await componentCards(analysis, components.slice(0, MOST_CARDS), [])}
${rest > 0 && html`<p class="soft">And ${counted(rest, "more component")}.</p>`}`;
}
