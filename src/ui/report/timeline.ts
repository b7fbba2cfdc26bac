// An attack as a timeline: a column for each move, and a lane for each component, with truth above belief. It is cut
// into strips that fit across the page, once for each width, so that no move lies beyond the edge.
import { type Content, type Html, html, scrolling } from "./html.js";

/** About how many characters fit across the page, for each CSS class of width. A printed page is `medium`. */
const WIDTHS = { wide: 128, medium: 104, narrow: 46 };
/** Where there is room, names up to this long stand beside their lanes, and not above them. */
const LONGEST_BESIDE = 30;
/** A long witness keeps its two ends. */
const MOST_COLUMNS = 120;
export const MOST_LANES = 12;

/** The value of a track in one column, and how it is drawn. */
export interface Bar {
  readonly text: string;
  readonly look: "true" | "believed" | "mistaken" | "alarmed" | "damaged" | "calm";
}

/** One row of a lane, such as what is or what is believed. */
export interface Track {
  readonly label: string;
  /** The bar that the track has in each column. */
  readonly bars: readonly Bar[];
}

/** The rows of one component, signal or timer. */
export interface Lane {
  readonly name: string;
  readonly tracks: readonly Track[];
}

/** The heading of one move. */
export interface Column {
  readonly title: string;
  /** The event of the plant. */
  readonly event?: string;
  /** A word or two to show under the event. */
  readonly remark?: string;
  /** What the attacker does, with the event that it does it to if that is not the plant's. */
  readonly deeds: readonly { readonly text: string; readonly event?: string }[];
}

const WRONG = "(wrong)";
export const ALARM_BAR: Bar = { text: "alarm", look: "alarmed" };

export const bothEnds = <T>(moves: readonly T[]): T[] =>
  moves.length <= MOST_COLUMNS ? [...moves] : [...moves.slice(0, MOST_COLUMNS / 2), ...moves.slice(-MOST_COLUMNS / 2)];

/** The lane that tells where the damage is done and, with a `watcher`, where that raises the alarm. */
export function outcomeLane(moments: readonly { isUnsafe: boolean; isAlarm: boolean }[], watcher?: string): Lane {
  const harm = moments.map(
    ({ isUnsafe }): Bar => (isUnsafe ? { text: "damage", look: "damaged" } : { text: "safe", look: "calm" }),
  );
  const alarm = moments.map(({ isAlarm }): Bar => (isAlarm ? ALARM_BAR : { text: "quiet", look: "calm" }));
  return {
    name: "Outcome",
    tracks: [{ label: "plant", bars: harm }, ...(watcher ? [{ label: watcher, bars: alarm }] : [])],
  };
}

export const areAlike = (a: Bar | undefined, b: Bar): boolean => a?.text === b.text && a.look === b.look;

/** Columns in which a track stays the same share one bar. */
function barsHtml(bars: readonly Bar[]): Html {
  const starts = [...bars.keys()].filter((at) => !areAlike(bars[at - 1], bars[at]));
  return html`${starts.map((start, at) => {
    const { text, look } = bars[start];
    return html`<td colspan="${(starts[at + 1] ?? bars.length) - start}"><div class="span ${look}"><span>${text}${look === "mistaken" && html` <i>${WRONG}</i>`}</span></div></td>`;
  })}`;
}

/** A dotted name takes two lines: its owner, and the rest. */
function linesOf(name = ""): [owner: string, own: string] {
  const cut = name.lastIndexOf(".", name.length - 2) + 1;
  return [name.slice(0, cut), name.slice(cut)];
}

function eventLabel(name: string | undefined): Html {
  const [owner, own] = linesOf(name);
  return html`${owner && html`<small>${owner}</small>`}${own}`;
}

/** The characters that the names of the lanes take beside them; 0 if one is too long for that. */
function roomForNames(lanes: readonly Lane[]): number {
  const longest = Math.max(...lanes.map(({ name, tracks }) => name.length + (tracks[0].label.length > 2 ? 2 : 0)));
  return longest > LONGEST_BESIDE ? 0 : longest;
}

/** The columns from `from` up to `to`. */
function strip(all: readonly Column[], lanes: readonly Lane[], [from, to]: readonly number[], room: number): Html {
  const columns = all.slice(from, to);
  const row = (label: string, cell: (column: Column) => Content): Html =>
    html`<tr><th scope="row">${label}</th>${columns.map((column) => html`<td>${cell(column)}</td>`)}</tr>`;
  const lane = ({ name, tracks }: Lane): Html =>
    html`<tbody><tr><th scope="rowgroup" colspan="${columns.length + 1}"><span>${name}</span></th></tr>
${tracks.map(({ label, bars }) => html`<tr><th scope="row">${label}</th>${barsHtml(bars.slice(from, to))}</tr>`)}</tbody>\n`;
  const table = html`<table class="timeline${room > 0 && " beside"}" style="--name:${room}"><thead><tr><th scope="row">move</th>${columns.map(({ title }, at) => html`<th scope="col" data-at="${from + at}">${title}</th>`)}</tr>
${row("plant", ({ event, remark }) => html`${eventLabel(event)}${remark && html`<small>${remark}</small>`}`)}
${row("attacker", ({ deeds }) => deeds.map(({ text, event }) => html`<div class="deed">${text}${event && html` <b>${eventLabel(event)}</b>`}</div>`))}</thead>\n${lanes.map(lane)}</table>`;
  return scrolling(
    `The attack, from ${columns[0].title} to ${columns[columns.length - 1].title}`,
    html`<div class="reel">${table}<div class="cursor" hidden></div></div>`,
  );
}

/** The first column of each strip, and the one after its last. */
function cuts(widths: readonly number[], most: number): number[][] {
  const cut = (room: number): number[][] => {
    const strips: number[][] = [];
    let used = room;
    for (const [at, width] of widths.entries()) {
      if (used + width > room) {
        strips.push([at, at]);
        used = 0;
      }
      strips[strips.length - 1][1]++;
      used += width;
    }
    return strips;
  };
  // Narrows the strips as far as their count allows, which spreads the moves evenly.
  let room = most;
  const { length } = cut(room);
  while (room > most / 3 && cut(room - 1).length === length) room--;
  return cut(room);
}

/** Whether anything changes in a lane, or is believed wrongly, within a strip. */
const isLively = ({ tracks }: Lane, [from, to]: readonly number[]): boolean =>
  tracks.some(({ bars }) =>
    bars.slice(from, to).some((bar, at) => bar.look === "mistaken" || !areAlike(bars[from + at - 1] ?? bar, bar)),
  );

export function timelineFigure(columns: readonly Column[], lanes: readonly Lane[]): Html {
  const tracks = lanes.flatMap((lane) => lane.tracks);
  const widths = columns.map(({ event, deeds }, at) => {
    const texts = [
      ...linesOf(event),
      ...deeds.flatMap((deed) => [...deed.text.split(" "), ...linesOf(deed.event)].map((word) => `${word}  `)),
      ...tracks.map(({ bars }) => (bars[at].look === "mistaken" ? `${bars[at].text} ${WRONG}` : bars[at].text)),
    ];
    return 3 + Math.max(deeds.length > 0 ? 9 : 6, ...texts.map(({ length }) => length));
  });
  return html`${Object.entries(WIDTHS).map(([size, width]) => {
    const room = size === "narrow" ? 0 : roomForNames(lanes);
    // A phone has many short strips, so each keeps only the outcome and the lanes in which something happens.
    const shown = (range: readonly number[]): Lane[] =>
      lanes.filter((lane, at) => size !== "narrow" || at === 0 || isLively(lane, range));
    return html`<div class="strips ${size}">${cuts(widths, width - room).map((range) => strip(columns, shown(range), range, room))}</div>`;
  })}`;
}

export const keyHtml = (look: string, words: string): Html =>
  html`<span><span class="key ${look}"></span> ${words}</span>`;
