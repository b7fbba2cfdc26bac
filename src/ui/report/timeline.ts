// The witness as a timeline: a column for each move, and a lane for each component, with truth above belief.
import type { Analysis } from "../../engine/analysis.js";
import { believedText, hasComponents } from "../wording/board.js";
import { actionText } from "../wording/witness.js";
import type { TimelineFrame } from "./frames.js";
import { type Content, type Html, html, scrolling } from "./html.js";

/** Paper does not scroll, so there the timeline is cut into strips of about this many characters across. */
const PAPER_WIDTH = 108;
/** Where there is room, names up to this long stand beside their lanes, and not above them. */
const LONGEST_BESIDE = 30;

interface Bar {
  readonly text: string;
  readonly look: "true" | "believed" | "mistaken" | "alarmed" | "damaged" | "calm";
}

interface Track {
  readonly label: string;
  barAt(frame: TimelineFrame): Bar;
}

interface Lane {
  readonly name: string;
  readonly tracks: readonly Track[];
}

const WRONG = "(wrong)";
const ALARM: Bar = { text: "alarm", look: "alarmed" };

function lanesOf({ scenario, arena }: Analysis, frames: readonly TimelineFrame[], shown: readonly number[]): Lane[] {
  const lanes = shown.map((lane): Lane => {
    const truth: Track = { label: "is", barAt: ({ board }) => ({ text: board[lane].truth, look: "true" }) };
    const belief: Track = {
      label: "believed",
      barAt: ({ board, isAlarm }) =>
        isAlarm ? ALARM : { text: believedText(board[lane]), look: board[lane].differs ? "mistaken" : "believed" },
    };
    const { name, believed } = frames[0].board[lane];
    return {
      name: hasComponents(scenario) ? name : "The plant",
      tracks: believed.length > 0 ? [truth, belief] : [truth],
    };
  });
  // A supervisor that keeps no copy of the plant has only its own state to show.
  const own: Track = {
    label: "is in",
    barAt: ({ scene }) => ({ text: arena.supervisor.ownState(scene.supervisorState), look: "believed" }),
  };
  const showsOwn = lanes.every(({ tracks }) => tracks.length === 1) && own.barAt(frames[0]).text !== "";
  const harm: Track = {
    label: "plant",
    barAt: ({ isUnsafe }) => (isUnsafe ? { text: "damage", look: "damaged" } : { text: "safe", look: "calm" }),
  };
  const alarm: Track = {
    label: "monitor",
    barAt: ({ isAlarm }) => (isAlarm ? ALARM : { text: "quiet", look: "calm" }),
  };
  return [
    { name: "Outcome", tracks: scenario.monitor === "none" ? [harm] : [harm, alarm] },
    ...lanes,
    ...(showsOwn ? [{ name: "The supervisor", tracks: [own] }] : []),
  ];
}

/** Frames in which a track stays the same share one bar. */
function bars({ barAt }: Track, frames: readonly TimelineFrame[]): Html {
  const runs: (Bar & { span: number })[] = [];
  for (const bar of frames.map(barAt)) {
    const last = runs.at(-1);
    if (last?.text === bar.text && last.look === bar.look) last.span++;
    else runs.push({ ...bar, span: 1 });
  }
  return html`${runs.map(({ text, look, span }) => html`<td colspan="${span}"><div class="span ${look}"><span>${text}${look === "mistaken" && html` <i>${WRONG}</i>`}</span></div></td>`)}`;
}

/** A dotted name takes two lines: its owner, and the rest. */
function linesOf(name: string): [owner: string, own: string] {
  const cut = name.lastIndexOf(".", name.length - 2) + 1;
  return [name.slice(0, cut), name.slice(cut)];
}

function eventLabel(name: string): Html {
  const [owner, own] = linesOf(name);
  return html`${owner && html`<small>${owner}</small>`}${own}`;
}

function plantMove({ scenario: { events } }: Analysis, { scene: { event, action } }: TimelineFrame): Content {
  if (event === undefined || action === "insert") return false;
  return html`${eventLabel(events.names[event])}${!events.observable[event] && html`<small>(unseen)</small>`}`;
}

function attackerMove(analysis: Analysis, { scene }: TimelineFrame): Content {
  const deed = scene.action === "pass" ? undefined : actionText(analysis, scene);
  if (deed === undefined || scene.event === undefined) return false;
  const inserted = scene.action === "insert" && eventLabel(analysis.scenario.events.names[scene.event]);
  return html`<div class="deed">${inserted ? html`inserts <b>${inserted}</b>` : deed}</div>`;
}

/** The characters that the names of the lanes take beside them; 0 if one is too long for that. */
function roomForNames(lanes: readonly Lane[]): number {
  const longest = Math.max(...lanes.map(({ name, tracks }) => name.length + (tracks[0].label.length > 2 ? 2 : 0)));
  return longest > LONGEST_BESIDE ? 0 : longest;
}

function strip(analysis: Analysis, frames: readonly TimelineFrame[], lanes: readonly Lane[]): Html {
  const row = (label: string, cell: (frame: TimelineFrame) => Content): Html =>
    html`<tr><th scope="row">${label}</th>${frames.map((frame) => html`<td>${cell(frame)}</td>`)}</tr>`;
  const lane = ({ name, tracks }: Lane): Html =>
    html`<tbody><tr><th scope="rowgroup" colspan="${frames.length + 1}"><span>${name}</span></th></tr>
${tracks.map((track) => html`<tr><th scope="row">${track.label}</th>${bars(track, frames)}</tr>`)}</tbody>\n`;
  const room = roomForNames(lanes);
  return html`<table class="timeline${room > 0 && " beside"}" style="--name:${room}"><thead><tr><th scope="row">move</th>${frames.map(({ number }) => html`<th scope="col">${number || "start"}</th>`)}</tr>
${row("plant", (frame) => plantMove(analysis, frame))}
${row("attacker", (frame) => attackerMove(analysis, frame))}</thead>\n${lanes.map(lane)}</table>`;
}

/** Cuts the frames into strips that each fit across a page. */
function forPaper({ scenario }: Analysis, frames: readonly TimelineFrame[], lanes: readonly Lane[]): TimelineFrame[][] {
  const tracks = lanes.flatMap((lane) => lane.tracks);
  const widths = frames.map((frame) => {
    const event = linesOf(scenario.events.names[frame.scene.event ?? -1] ?? "");
    const texts = [
      ...event,
      ...tracks
        .map(({ barAt }) => barAt(frame))
        .map(({ text, look }) => (look === "mistaken" ? `${text} ${WRONG}` : text)),
    ];
    return 3 + Math.max(7, ...texts.map(({ length }) => length));
  });
  const cut = (room: number): TimelineFrame[][] => {
    const strips: TimelineFrame[][] = [];
    let used = room;
    for (const [at, frame] of frames.entries()) {
      if (used + widths[at] > room) {
        strips.push([]);
        used = 0;
      }
      strips[strips.length - 1].push(frame);
      used += widths[at];
    }
    return strips;
  };
  // The least room that needs no more strips spreads the moves evenly.
  let room = PAPER_WIDTH - roomForNames(lanes);
  const { length } = cut(room);
  while (room > PAPER_WIDTH / 3 && cut(room - 1).length === length) room--;
  return cut(room);
}

export function timelineFigure(analysis: Analysis, frames: readonly TimelineFrame[], shown: readonly number[]): Html {
  const lanes = lanesOf(analysis, frames, shown);
  return html`<div class="on-screen">${scrolling("The attack, move by move", html`<div class="reel">${strip(analysis, frames, lanes)}<div class="cursor" hidden></div></div>`)}</div>
<div class="on-paper">${forPaper(analysis, frames, lanes).map((some) => strip(analysis, some, lanes))}</div>`;
}
