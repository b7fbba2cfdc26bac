// One attack, to step through: its timeline, and the components that take part.
import type { Analysis } from "../attack/analysis.js";
import { componentsOf, possibleValues } from "../attack/values.js";
import { abridged, counted, grouped } from "../base/text.js";
import type { Action } from "../scenario/actions.js";
import { changesIn, hasComponents, mistakesIn } from "../wording/board.js";
import { damageSentence } from "../wording/hazards.js";
import { deedText } from "../wording/witness.js";
import { componentCards, hasHarm, idOf } from "./components.js";
import type { Attack } from "./findings.js";
import { type Film, type Frame, filmOf } from "./frames.js";
import { type Content, type Html, html, listed, named, note, prose } from "./html.js";
import { timeline } from "./timeline.js";

/** What the page's script shows at one move. */
export interface Cue {
  readonly title: string;
  readonly words: string;
  /** The ids of the nodes to mark. */
  readonly truths: readonly string[];
  readonly beliefs: readonly string[];
}

const MOST_BELIEVED = 100;
const MOST_CARDS = 12;

function happening(analysis: Analysis, { scene }: Frame): string {
  const { events } = analysis.scenario;
  if (scene.event === undefined) return "Nothing has happened yet.";
  const deed = scene.action === "pass" ? undefined : deedText(analysis, scene);
  if (scene.action === "insert") return `The attacker inserts “${events.names[scene.event]}”, which did not happen.`;
  const unseen = events.observable[scene.event] ? "" : ", unseen";
  return `The plant does “${events.names[scene.event]}”${unseen}${deed ? `; the attacker ${deed}` : ""}.`;
}

function cueOf(analysis: Analysis, { lanes, moves }: Film, frame: Frame): Cue {
  const { scenario, arena } = analysis;
  const { number, scene, board, isAlarm, isUnsafe } = frame;
  const [values, beliefs] = [arena.plant.values(scene.plantState), arena.supervisor.beliefs(scene.supervisorState)];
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

const MOST_DEEDS = 3;
const VERBS: Readonly<Record<Exclude<Action, "pass">, string>> = {
  erase: "hides",
  insert: "fakes",
  enable: "lets through",
  "enable-erase": "lets through and hides",
  stall: "delays a command for",
  "stall-erase": "delays a command and hides",
};

/** A long timeline may have these beyond the edge of the screen. */
function deedsInWords(analysis: Analysis, { frames, moves }: Film): Content {
  const deeds = frames.flatMap(({ number, scene: { event, action } }) => {
    if (event === undefined || action === undefined || action === "pass") return [];
    const name = named(analysis.scenario.events.names[event]);
    return html`${VERBS[action]} ${name} at move ${number}`;
  });
  const isWhole = moves < frames.length;
  if (deeds.length === 0 || !isWhole) return false;
  return deeds.length > MOST_DEEDS
    ? html` The attacker steps in ${deeds.length} times: first, it ${deeds[0]}.`
    : html` The attacker ${listed(deeds, MOST_DEEDS)}.`;
}

function lead({ analysis, device }: Attack, film: Film): Html {
  const { moves, arrival } = film;
  const kind = analysis.verdict === "unsafe" ? "way to damage, with no attack" : "attack";
  const shortest = analysis.findWitness()?.isShortest;
  const damage = damageSentence(analysis, arrival);
  return html`<p>${device !== undefined && html`The scenario's attacker does no damage, so this is one that has taken over ${named(device)}. `}${shortest ? `A shortest ${kind}` : `One ${kind}`}, in ${counted(moves, "move")}${!shortest && " (a shorter one may exist)"}.${deedsInWords(analysis, film)} ${damage && prose(damage)}</p>`;
}

const DEED_MEANINGS = {
  erase: "erases: hides an event from the supervisor",
  insert: "inserts: fakes an event",
  enable: "enables: lets a forbidden command through",
  stall: "stalls: delays a command",
};

/** `still` is how many components take no part. */
function timelineKey(frames: readonly Frame[], still: number): Html {
  const key = (look: string, words: string): Html => html`<span><span class="key ${look}"></span> ${words}</span>`;
  const deeds = Object.entries(DEED_MEANINGS).filter(([deed]) =>
    frames.some(({ scene }) => scene.action?.includes(deed)),
  );
  const isMistaken = frames.some(({ board }) => board.some(({ differs }) => differs));
  return html`<p class="keys">${key("span true", "what is")}${isMistaken && key("span mistaken", "what the supervisor wrongly believes")}${deeds.map(([, words]) => key("deed", words))}
${still > 0 && html`<span>${counted(still, "other component")} ${still === 1 ? "takes" : "take"} no part.</span>`}</p>`;
}

export async function witnessStepper(attack: Attack): Promise<Html> {
  const { analysis } = attack;
  const film = filmOf(analysis);
  const { frames, lanes, moves, crowdedOut } = film;
  const components = lanes.map((lane) => frames[0].board[lane]);
  const still = frames[0].board.length - lanes.length - crowdedOut;
  const omitted = [
    moves >= frames.length && `The ${grouped(moves + 1 - frames.length)} moves in the middle are left out.`,
    crowdedOut > 0 && `${counted(crowdedOut, "more component")} of the plant changed too, with no lane here.`,
  ].filter(Boolean);
  return html`${lead(attack, film)}
<div data-cues="${JSON.stringify(frames.map((frame) => cueOf(analysis, film, frame)))}">
<div class="controls stepper" hidden><button>← Back</button><button>Next →</button><strong></strong><output aria-live="polite"></output></div>
${timeline(analysis, frames, lanes)}
${timelineKey(frames, still)}
${omitted.length > 0 && note(omitted.join(" "))}
<h3>${hasComponents(analysis.scenario) ? "The components that take part" : "The plant"}<span class="on-paper">, at the end</span></h3>
<p class="keys"><span><span class="key node true"></span> filled: what is</span><span><span class="key node believed"></span> dashed: what the supervisor believes</span>${hasComponents(analysis.scenario) && html`${components.some(({ variable }) => hasHarm(analysis.scenario, variable)) && html`<span><span class="key node harm"></span> damage</span>`}<span>bold arc: the attack takes its first label</span>`}</p>
${await componentCards(analysis, components, frames)}</div>`;
}

/** With no attack to show, the plant's first components. */
export async function plantAlone(analysis: Analysis): Promise<Html> {
  const components = componentsOf(analysis.scenario);
  const rest = components.length - MOST_CARDS;
  return html`${await componentCards(analysis, components.slice(0, MOST_CARDS), [])}
${rest > 0 && html`<p class="soft">And ${counted(rest, "more component")}.</p>`}`;
}
