// A long attack on a program as a trend, as a historian would show it: each true value over time, with the forged one.
import { addTo } from "../../base/arrays.js";
import { grouped } from "../../base/text.js";
import type { ProgramAnalysis } from "../../engine/analysis.js";
import { variablesOf } from "../../model/expression.js";
import { valueName } from "../../model/model.js";
import { readByDamage } from "../../wording/hazards.js";
import { durationText, ownComponents, type PlcStep, signalText } from "../../wording/program.js";
import { timesOf } from "../../wording/program-witness.js";
import { forgedSignals, isDiscrete, type Sample, sampleOf } from "../../wording/stretches.js";
import { type Html, html, note } from "./html.js";
import { keyHtml } from "./timeline.js";

/** The size of a plot in its own units. The page stretches it, so its labels are HTML. */
const [WIDTH, HEIGHT] = [1000, 100];
const MOST_PLOTS = 8;
/** A forged value that is further from the true ones than this many times their size is drawn at the edge. */
const FAR = 3;
const MOST_MARKS = 5;
const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const ROUND_TIMES = [SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit));

interface Series {
  readonly name: string;
  /** Whether it has a few named values, and so needs little height. */
  readonly isSwitch: boolean;
  /** A sample for each move. */
  readonly samples: readonly Sample[];
  text(value: number): string;
}

/** What to plot: the forged signals, the variables that the hazard reads and no such signal shows, and the outputs that change. */
function seriesOf(analysis: ProgramAnalysis, moves: readonly PlcStep[]): Series[] {
  const { scenario } = analysis;
  const { signals } = scenario.program;
  const ofSignal = (at: number): Series => ({
    name: signals[at].name,
    isSwitch: isDiscrete(signals[at]),
    samples: moves.map((move) => sampleOf(move, at)),
    text: (value) => signalText(signals[at], value),
  });
  const forged = forgedSignals(moves);
  const shown = forged.flatMap((at) => {
    const signal = signals[at];
    return signal.direction === "input" && !isDiscrete(signal) ? variablesOf(signal.wire) : [];
  });
  const read = readByDamage(analysis, { plantState: moves[moves.length - 1].place });
  const components = ownComponents(scenario)
    .filter(({ variable }) => read.has(variable) && !shown.includes(variable))
    .map(
      ({ variable, name }): Series => ({
        name,
        isSwitch: scenario.model.variables[variable].type !== "int",
        samples: moves.map(({ after }) => ({ truth: after.plant[variable] })),
        text: (value) => valueName(scenario.model.variables[variable], value),
      }),
    );
  const outputs = [...signals.keys()]
    .filter((at) => signals[at].direction === "output" && !forged.includes(at))
    .filter((at) => moves.some(({ before, after }) => before.signals[at].sent !== after.signals[at].sent));
  return [...forged.map(ofSignal), ...components, ...outputs.map(ofSignal)];
}

const extent = (values: readonly number[]): [low: number, high: number] =>
  values.reduce<[number, number]>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );

/** The least and the greatest value that a plot has room for. */
function scaleOf({ samples }: Series): [low: number, high: number] {
  const truths = samples.map(({ truth }) => truth).filter(Number.isFinite);
  const [low, high] = truths.length > 0 ? extent(truths) : [0, 0];
  const reach = FAR * Math.max(high - low, Math.abs(low), Math.abs(high), 1);
  const near = samples.flatMap(({ forged = Number.NaN }) =>
    forged >= low - reach && forged <= high + reach ? forged : [],
  );
  return extent([low, high, ...near]);
}

type Point = readonly [x: number, y: number | undefined];

/** A path through points that has gaps where `y` is missing. It has at most one upright stroke for each unit of width. */
function pathThrough(points: readonly Point[], isSwitch: boolean): string {
  const columns = new Map<number, (number | undefined)[]>();
  for (const [x, y] of points) addTo(columns, x, y);
  let [path, isDrawing] = ["", false];
  for (const [x, all] of columns) {
    const ys = all.filter((y) => y !== undefined);
    if (ys.length > 0) {
      const [first, last] = [ys[0], ys[ys.length - 1]];
      path += !isDrawing ? `M${x} ${first}h0` : isSwitch ? `H${x}V${first}` : `L${x} ${first}`;
      const [low, high] = extent(ys);
      if (low < high) path += `V${low}V${high}V${last}`;
    }
    isDrawing = ys.length > 0;
  }
  return path;
}

function plot(series: Series, xs: readonly number[], marks: readonly number[]): Html {
  const { name, samples, text, isSwitch } = series;
  const [low, high] = scaleOf(series);
  const yOf = (value: number | undefined): number | undefined => {
    if (value === undefined || Number.isNaN(value)) return undefined;
    const share = high > low ? (value - low) / (high - low) : value === low ? 0.5 : Number(value > low);
    return Math.round(10 * HEIGHT * (1 - Math.min(1, Math.max(0, share)))) / 10;
  };
  const points = (look: keyof Sample): Point[] => samples.map((sample, at) => [xs[at], yOf(sample[look])]);
  const line = (look: keyof Sample): Html => html`<path class="${look}" d="${pathThrough(points(look), isSwitch)}"/>`;
  const forgeries = samples.flatMap(({ forged }) => forged ?? []);
  const beyond = [...new Set(forgeries.filter((value) => !(value >= low && value <= high)))];
  const ends = (values: readonly number[]): string => `from ${text(values[0])} to ${text(values[values.length - 1])}`;
  const summary = `${name} truly goes ${ends(samples.map(({ truth }) => truth))}${forgeries.length > 0 ? `, and is forged ${ends(forgeries)}` : ""}`;
  return html`<div class="title"><b>${name}</b>${beyond.length > 0 && html` <span class="soft">is also forged off the scale, as to ${text(beyond[0])}</span>`}</div>
<div class="scale${high === low && " flat"}"><span>${text(high)}</span>${high > low && html`<span>${text(low)}</span>`}</div>
<svg class="${isSwitch ? "switch" : "quantity"}" viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="${summary}"><path class="grid" d="M0 0H${WIDTH}M0 ${HEIGHT}H${WIDTH}${marks.map((x) => `M${x} 0V${HEIGHT}`)}"/>${line("truth")}${forgeries.length > 0 && line("forged")}<path class="end" d="M${WIDTH} 0V${HEIGHT}"/></svg>`;
}

/** A round distance between the marks of an axis. */
function spacingOf(length: number, isTime: boolean): number {
  const least = length / MOST_MARKS;
  const unit = isTime && least > 30 * MINUTE ? HOUR : 1;
  const power = unit * 10 ** Math.max(0, Math.floor(Math.log10(least / unit)));
  const rounds = isTime && least > SECOND && unit === 1 ? ROUND_TIMES : [1, 2, 5, 10].map((count) => count * power);
  return rounds.find((round) => round >= least) ?? length;
}

export function trendFigure(analysis: ProgramAnalysis, moves: readonly PlcStep[]): Html {
  const times = timesOf(analysis, moves);
  const isTime = times[times.length - 1] > 0 && analysis.scenario.program.tick?.isInModel === true;
  const positions = isTime ? times : [...moves.keys()];
  const length = positions[positions.length - 1];
  const xOf = (position: number): number => Math.round((WIDTH * position) / length);
  const label = (position: number): string => (isTime ? durationText(position) : `step ${grouped(position)}`);
  const spacing = spacingOf(length, isTime);
  const marks = Array.from({ length: Math.ceil(length / spacing - 0.3) }, (_, at) => at * spacing);
  const all = seriesOf(analysis, moves);
  const xs = positions.map(xOf);
  const alarm = moves.findIndex(({ scans }) => scans.some((scan) => scan.alarm));
  return html`<figure class="trend">${all.slice(0, MOST_PLOTS).map((series) => plot(series, xs, marks.map(xOf)))}
<div class="axis">${marks.map((mark) => html`<span style="left:${(100 * mark) / length}%">${label(mark)}</span>`)}</div></figure>
<p class="keys">${keyHtml("stroke truth", "the true value, or what the program sets")}${forgedSignals(moves).length > 0 && keyHtml("stroke forged", "the forged value")}${keyHtml("stroke end", `damage, at ${label(length)}`)}${alarm >= 0 && html`<span>The alarm is raised at ${label(positions[alarm])}.</span>`}</p>
${all.length > MOST_PLOTS && note(`${grouped(all.length - MOST_PLOTS)} more changed too, with no plot here.`)}`;
}
