// A study as a figure for a paper: the chance of damage, with its intervals, against the budget or the horizon. It is plain
// SVG in points, one column wide for one panel, and its series differ in marker and dash as well as in colour.
import { ascending, groupedBy, range } from "../base/arrays.js";
import { counted, escapeMarkup, grouped, printable } from "../base/text.js";
import { widthOf } from "../base/width.js";
import type { Proportion } from "../simulation/montecarlo/statistics.js";
import { type StudyRow, varies } from "../wording/study.js";

export const MOST_PANELS = 12;

const [PANEL_WIDTH, PANEL_HEIGHT, LEGEND_ROW, LETTER] = [252, 172, 11, 4.6];
const MARGIN = { left: 36, right: 12, top: 16, bottom: 30 };
/** Past this many points in a series, markers and bars would run together, so the interval is a band. */
const MOST_MARKERS = 21;

/** Okabe and Ito's colours, which readers with any common colour blindness tell apart. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES = ["none", "4 2", "1 1.6", "6 2 1 2", "2.5 2.5", "8 3"];
const MARKERS = [
  "M-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0z",
  "M-2-2h4v4h-4z",
  "M0-2.7l2.5 4.4h-5z",
  "M0-2.8l2.5 2.8-2.5 2.8-2.5-2.8z",
  "M0 2.7l2.5-4.4h-5z",
  "M-2-2l4 4m0-4l-4 4",
];

type Axis = "budget" | "maxSteps" | "policy";

interface Point {
  readonly row: StudyRow;
  readonly series: string;
  readonly share: Proportion;
}

/** Where the rows lie along a panel's horizontal axis, from 0 to 1, and the ticks on it. */
interface Scale {
  at(row: StudyRow): number;
  readonly ticks: readonly (readonly [at: number, label: string])[];
  readonly title: string;
}

type Spot = { readonly x: number; readonly y: number };
type Attributes = Readonly<Record<string, string | number>>;

const rounded = (value: number): number => Number(value.toFixed(2));

function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === "number" ? rounded(value) : value}"`,
  );
  return `<${name}${written.join("")}${content ? `>${content}</${name}>` : "/>"}`;
}

const safe = (words: string): string => escapeMarkup(printable(words));
const text = (words: string, x: number, y: number, anchor = "middle", more: Attributes = {}): string =>
  element("text", { x, y, "text-anchor": anchor, ...more }, safe(words));
const through = (spots: readonly Spot[]): string =>
  `M${spots.map(({ x, y }) => `${rounded(x)} ${rounded(y)}`).join("L")}`;

/** The least of 1, 2 or 5 times a power of ten that cuts a span into at most `parts`. */
function roundStep(span: number, parts: number): number {
  const power = 10 ** Math.floor(Math.log10(span / parts));
  return power * ([1, 2, 5].find((factor) => factor * power * parts >= span * (1 - 1e-9)) ?? 10);
}

function policyScale(rows: readonly StudyRow[]): Scale {
  const policies = [...new Set(rows.map(({ policy }) => policy))];
  const at = ({ policy }: Pick<StudyRow, "policy">): number => (policies.indexOf(policy) + 0.5) / policies.length;
  const fits = policies.every((policy) => LETTER * widthOf(policy) <= PANEL_WIDTH / (policies.length + 0.5));
  return { at, ticks: fits ? policies.map((policy) => [at({ policy }), policy]) : [], title: "Policy" };
}

/** A linear scale, or a logarithmic one for values that grow by factors. An unlimited budget is drawn at the far end. */
function countScale(rows: readonly StudyRow[], axis: "budget" | "maxSteps"): Scale {
  const values = ascending(rows.flatMap((row) => row[axis] ?? []));
  const [least, most] = [values[0], values[values.length - 1]];
  const isLogarithmic = least > 0 && values.length > 2 && most >= 50 * least && values[values.length >> 1] < most / 4;
  const warp = isLogarithmic ? Math.log : (value: number): number => value;
  const hasUnbounded = rows.some((row) => row[axis] === null);
  const [start, end] = [0.05, hasUnbounded ? 0.82 : 0.95];
  const at = (value: number | null): number =>
    value === null ? 0.95 : start + ((end - start) * (warp(value) - warp(least))) / (warp(most) - warp(least) || 1);
  const step = Math.max(1, roundStep(most - least || 1, most < 100 ? 10 : 5));
  const marks = isLogarithmic
    ? range(10).map((power) => 10 ** power)
    : range(11).map((count) => step * (Math.ceil(least / step) + count));
  const ticks = marks.filter((value) => value >= least && value <= most);
  const label = (value: number): string => (value >= 1e6 ? value.toExponential().replace("+", "") : grouped(value));
  return {
    at: (row) => at(row[axis]),
    ticks: [
      ...ticks.map((value) => [at(value), label(value)] as const),
      ...(hasUnbounded ? [[at(null), "∞"] as const] : []),
    ],
    title: axis === "budget" ? "Attacker’s budget (interferences)" : "Horizon (steps)",
  };
}

/** A series' marker at a spot. */
const marker = (series: number, x: number, y: number): string =>
  element("path", {
    d: MARKERS[series % MARKERS.length],
    transform: `translate(${rounded(x)} ${rounded(y)})`,
    fill: "#fff",
  });

const line = (series: number, spots: readonly Spot[]): string =>
  element("path", { d: through(spots), "stroke-dasharray": DASHES[series % DASHES.length] });

const inColour = (series: number, parts: readonly string[]): string =>
  element("g", { stroke: COLOURS[series % COLOURS.length], "stroke-width": 0.9, fill: "none" }, parts.join(""));

class Panel {
  private readonly width = PANEL_WIDTH - MARGIN.left - MARGIN.right;
  private readonly floor = PANEL_HEIGHT - MARGIN.bottom;
  /** The share between two lines of the grid, and that of the top one. */
  private readonly step: number;
  private readonly top: number;

  /** All panels of a figure share their scales, so it takes the highest share of any. */
  constructor(
    private readonly axis: Axis,
    private readonly scale: Scale,
    private readonly names: readonly string[],
    highest: number,
  ) {
    this.step = roundStep(highest, 5);
    this.top = Math.min(1, this.step * Math.ceil(highest / this.step));
  }

  draw(points: readonly Point[], title: string, yTitle: string): string {
    const middle = this.x(0.5);
    return [
      this.axes(),
      text(title, middle, MARGIN.top - 7),
      text(this.scale.title, middle, this.floor + 24),
      text(yTitle, -(MARGIN.top + this.floor) / 2, 10, "middle", { transform: "rotate(-90)" }),
      ...this.names.map((_, series) => this.series(series, points)),
    ].join("\n");
  }

  private x(at: number): number {
    return MARGIN.left + at * this.width;
  }

  /** The height of a share. 0 lies a little above the axis, which would otherwise hide its markers. */
  private y(share: number): number {
    return this.floor - 5 - (share / this.top) * (this.floor - 5 - MARGIN.top);
  }

  private axes(): string {
    const { floor, step, scale } = this;
    const levels = range(Math.round(this.top / step) + 1).map((count) => count * step);
    const across = (level: number, from: number, to: number): string => `M${from} ${rounded(this.y(level))}H${to}`;
    const frame = [
      `M${MARGIN.left} ${MARGIN.top}V${floor}H${this.x(1)}`,
      ...levels.map((level) => across(level, MARGIN.left - 3, MARGIN.left)),
      ...scale.ticks.map(([at]) => `M${rounded(this.x(at))} ${floor}v3`),
    ];
    const grid = levels.map((level) => across(level, MARGIN.left, this.x(1)));
    return [
      element("path", { d: grid.join(""), stroke: "#ddd", "stroke-width": 0.4 }),
      element("path", { d: frame.join(""), stroke: "#000", "stroke-width": 0.6, fill: "none" }),
      ...levels.map((level) =>
        text(String(Number((100 * level).toPrecision(6))), MARGIN.left - 5, this.y(level) + 2.8, "end"),
      ),
      ...scale.ticks.map(([at, label]) => text(label, this.x(at), floor + 12)),
    ].join("");
  }

  private series(series: number, points: readonly Point[]): string {
    const own = points.filter((point) => point.series === this.names[series]);
    const isDense = own.length > MOST_MARKERS;
    // Series that agree would hide one another, so each is set a little aside.
    const aside = isDense
      ? 0
      : (series - (this.names.length - 1) / 2) * Math.min(2.5, 50 / own.length / this.names.length);
    const spots = own
      .map(({ row, share }) => {
        const [y, low, high] = [share.estimate, ...share.interval].map((value) => this.y(value));
        const isApart = this.axis === "policy" || row[this.axis] === null;
        return { x: this.x(this.scale.at(row)) + aside, y, low, high, isApart };
      })
      .sort((a, b) => a.x - b.x);
    const joined = spots.filter(({ isApart }) => !isApart);
    const edge = (side: "low" | "high"): Spot[] => joined.map((spot) => ({ x: spot.x, y: spot[side] }));
    const outline = [...edge("high"), ...edge("low").reverse()];
    const fill = COLOURS[series % COLOURS.length];
    const bar = ({ x, y, low, high }: (typeof spots)[number]): string =>
      element("path", { d: `M${rounded(x - 2)} ${rounded(low)}h4m-2 0V${rounded(high)}m-2 0h4`, "stroke-width": 0.6 }) +
      marker(series, x, y);
    return inColour(series, [
      isDense ? element("path", { d: `${through(outline)}z`, fill, "fill-opacity": 0.13, stroke: "none" }) : "",
      joined.length > 1 ? line(series, joined) : "",
      ...spots.filter(({ isApart }) => isApart || !isDense).map(bar),
    ]);
  }
}

/** The legend's entries, in as many rows as they need. */
function legendOf(
  names: readonly string[],
  width: number,
  hasLines: boolean,
  hasMarkers: boolean,
): { parts: string[]; height: number } {
  const shown = names.map((name) => (name.length > 40 ? `…${name.slice(-39)}` : name));
  const column = 30 + LETTER * Math.max(0, ...shown.map((name) => widthOf(name)));
  const count = Math.max(1, Math.floor((width - MARGIN.left) / column));
  const parts = shown.map((name, series) => {
    const [x, y] = [MARGIN.left + (series % count) * column, LEGEND_ROW * (Math.floor(series / count) + 0.5)];
    const ends = [x, x + 20].map((x) => ({ x, y }));
    const sample = [hasLines ? line(series, ends) : "", hasMarkers ? marker(series, x + 10, y) : ""];
    return inColour(series, sample) + text(name, x + 23, y + 2.8, "start");
  });
  return { parts, height: LEGEND_ROW * Math.ceil(names.length / count) + 2 };
}

/** The key with more values goes along the axis, and each value of the other gets a panel. */
function axisOf(rows: readonly StudyRow[]): Axis {
  const [budgets, horizons] = (["budget", "maxSteps"] as const).map((key) => new Set(rows.map((row) => row[key])).size);
  return horizons > budgets ? "maxSteps" : budgets > 1 ? "budget" : "policy";
}

function panelTitle({ budget, maxSteps }: StudyRow, axis: Axis, namesBudget: boolean): string {
  const bound = budget === null ? namesBudget && "Unlimited budget" : `Budget ${grouped(budget)}`;
  const horizon = `Horizon ${counted(maxSteps, "step")}`;
  return [axis !== "budget" && bound, axis !== "maxSteps" && horizon].filter(Boolean).join(" · ");
}

/** The figure, as an SVG file. `name` is the scenario's. At least one row must have runs. */
export function plotStudy(all: readonly StudyRow[], name: string): string {
  const rows = all.filter(({ runs }) => runs > 0);
  const axis = axisOf(rows);
  const points = rows.flatMap((row): Point[] => [
    { row, series: row.policy, share: row.damage },
    ...(row.lateAlarm ? [{ row, series: `${row.policy}: alarm too late`, share: row.lateAlarm }] : []),
  ]);
  const names = [...new Set(points.map(({ series }) => series))];
  const highest = points.reduce((most, { share }) => Math.max(most, share.interval[1]), 0);
  const scale = axis === "policy" ? policyScale(rows) : countScale(rows, axis);
  const panel = new Panel(axis, scale, names, highest);
  const groups = [...groupedBy(points, ({ row }) => [axis === "budget" ? row.maxSteps : row.budget]).values()];
  const columns = Math.min(2, groups.length);
  const [width, below] = [columns * PANEL_WIDTH, Math.ceil(groups.length / columns) * PANEL_HEIGHT];
  const hasMarkers = groups.some((group) => group.filter(({ series }) => series === names[0]).length <= MOST_MARKERS);
  const isNamedOnAxis = axis === "policy" && scale.ticks.length === names.length;
  const legend = legendOf(isNamedOnAxis ? [] : names, width, axis !== "policy", hasMarkers);
  const yTitle = rows.some(({ lateAlarm }) => lateAlarm)
    ? "Runs with damage, or a late alarm (%)"
    : "Runs with damage (%)";
  const panels = groups.map((group, at) => {
    const transform = `translate(${(at % columns) * PANEL_WIDTH} ${Math.floor(at / columns) * PANEL_HEIGHT})`;
    return element("g", { transform }, panel.draw(group, panelTitle(group[0].row, axis, groups.length > 1), yTitle));
  });
  const height = below + legend.height;
  const runs = varies(rows, "runs") ? "Runs" : `${counted(rows[0].runs, "run")} a point,`;
  const caption = `${runs} of seed ${rows[0].seed}, with Wilson's 95% intervals.${all.some(({ partial }) => partial) ? " The job was stopped early." : ""}`;
  const content = [
    element("title", {}, safe(name)),
    element("desc", {}, safe(caption)),
    element("rect", { width, height, fill: "#fff" }),
    ...panels,
    element("g", { transform: `translate(0 ${below})` }, legend.parts.join("")),
  ];
  const size = { width: `${width}pt`, height: `${height}pt`, viewBox: `0 0 ${width} ${height}` };
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 8 };
  return `${element("svg", { xmlns: "http://www.w3.org/2000/svg", ...size, ...font }, `\n${content.join("\n")}\n`)}\n`;
}
