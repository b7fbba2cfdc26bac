// Draws a structure in the paper's conventions. Each colour comes with a shape or an outline that says the same.
import { present } from "../base/arrays.js";
import { atMost, counted, grouped } from "../base/text.js";
import { wrapped } from "../base/width.js";
import { MARK_KEYS } from "../engine/actions.js";
import { type Attributes, type DotGraph, markupText } from "../formats/dot.js";
import { type Excerpt, excerptOf } from "./excerpt.js";
import { type Arc, labelOf, type Mark, type PathArc, type View } from "./views.js";

export const DEFAULT_MAX_NODES = 60;
/** More would take Graphviz minutes. */
export const MOST_NODES = 2000;

const MEMBERS_SHOWN = 5;
const LABELS_SHOWN = 8;
const LOOP_LABELS_SHOWN = 3;
const LONG_LABEL = 16;
const LONGEST_LINE = 44;
/** The most characters of states and labels along one path. A longer drawing runs from top to bottom. */
const LONGEST_ROW = 130;
/** Graphviz measures text in this font. It is a wide one, so any fallback font fits too. */
const FONT = "Verdana";

/** Damage has this colour in every structure, though the paper draws targets green. */
export const DAMAGE_FILL = "#ffb3ab";

/** Later marks override earlier ones, so a target is red wherever it lies. */
const LOOKS: readonly (readonly [Mark, Attributes & { fillcolor?: string }, string])[] = [
  ["weaklyExposing", { fillcolor: "#fff2a8", style: "filled,dashed" }, "dashed outline: weakly exposing"],
  ["exposing", { fillcolor: "#d0d0d0", shape: "octagon", style: "filled" }, "octagon: exposing"],
  ["preempting", { shape: "box", margin: "0.14,0.04" }, "box with ▲: preempting"],
  ["target", { fillcolor: DAMAGE_FILL, peripheries: 2 }, "double outline: target"],
  ["unsafe", { fillcolor: DAMAGE_FILL, peripheries: 2 }, "double outline: unsafe"],
];

export const HOUSE_STYLE: Pick<DotGraph, "graph" | "nodeDefaults" | "edgeDefaults"> = {
  graph: {
    rankdir: "LR",
    fontname: FONT,
    fontsize: 10,
    nodesep: 0.25,
    ranksep: 0.35,
    pad: 0.15,
    labelloc: "b",
    labeljust: "l",
  },
  nodeDefaults: {
    fontname: FONT,
    fontsize: 11,
    style: "filled",
    fillcolor: "white",
    margin: "0.06,0.04",
    width: 0.4,
    height: 0.4,
  },
  edgeDefaults: { fontname: FONT, fontsize: 10, arrowsize: 0.7, color: "#555555" },
};

export interface PictureOptions {
  readonly witness: readonly PathArc[];
  readonly maxNodes: number;
  /** Further states to keep if not all can be drawn. */
  readonly wanted?: readonly number[];
  /** The text that starts the id of every element in the SVG. A state's is this, a hyphen and its number. */
  readonly id: string;
}

export interface Picture extends DotGraph {
  /** What the graph's label says: a line of text each, after a swatch if it has a colour. */
  readonly legend: readonly { readonly words: string; readonly colour?: string }[];
  /** Whether all of the structure is drawn. */
  readonly isWhole: boolean;
}

function legendMarkup(lines: Picture["legend"]): string {
  const rows = lines.map(({ words, colour }) => {
    const swatch = colour ? ` BORDER="1" FIXEDSIZE="TRUE" WIDTH="22" HEIGHT="13" BGCOLOR="${colour}"` : "";
    return `<TR><TD${swatch}></TD><TD ALIGN="LEFT">${markupText(words)}</TD></TR>`;
  });
  return `<TABLE BORDER="0" CELLSPACING="2" CELLPADDING="1">${rows.join("")}</TABLE>`;
}

/** What the legend says of the marks on an arc's label. */
function notationKeys({ action }: Arc): string[] {
  const stall = action.startsWith("stall") ? "e_stall let through ahead of a stalled command" : undefined;
  return present([stall, MARK_KEYS[action === "stall-erase" ? "erase" : action]]);
}

/** Long lists of labels go on several lines, and very long ones are cut. */
function mergedLabel(labels: readonly string[], most: number): string[] {
  const shown = atMost(labels, most);
  return shown.join(", ").length <= LONG_LABEL ? [shown.join(", ")] : [...shown];
}

/** A long pair goes on a line for each of its parts, and a long list of variables on several. */
function stateLabel(name: string): string[] {
  if (name.length <= LONG_LABEL) return [name];
  const parts = name.split(/(?<=\},)(?=[{y])|(?<=\})(?=\|.{12})/);
  return parts.flatMap((part) =>
    part.includes("=") ? wrapped(part, Math.max(LONGEST_LINE, 2 * Math.sqrt(part.length))) : part,
  );
}

function directionOf(view: View, states: Excerpt["states"]): "LR" | "TB" {
  const widths = new Map([...states.keys()].map((state) => [state, view.name(state, MEMBERS_SHOWN).length]));
  const reach = new Map(view.initial.map((state) => [state, 0]));
  for (const [state, length] of reach) {
    for (const arc of states.get(state) ?? []) {
      const step = (widths.get(state) ?? 0) + labelOf(view, arc).length + 4;
      if (states.has(arc.to) && !reach.has(arc.to)) reach.set(arc.to, length + step);
    }
  }
  const nameLengths = [...widths.values()].reduce((sum, width) => sum + width, 0);
  return nameLengths / states.size > 12 || [...reach.values()].some((length) => length > LONGEST_ROW) ? "TB" : "LR";
}

export function drawPicture(view: View, { witness, maxNodes, wanted = [], id }: PictureOptions): Picture {
  const { states, isWhole } = excerptOf(view, witness, wanted, maxNodes);
  const rankdir = directionOf(view, states);
  const keyOf = (from: number, { event, action, replacement, to }: Arc): string =>
    `${from} ${event} ${action} ${replacement} ${to}`;
  const onWitness = new Set(witness.map((arc) => keyOf(arc.from, arc)));
  const [marksUsed, keysUsed] = [new Set<Mark>(), new Set<string>()];
  const nodes: DotGraph["nodes"][number][] = [];
  const edges: DotGraph["edges"][number][] = [];
  let [hasBold, hasUnseen] = [false, false];

  for (const [state, arcs] of states) {
    const marks = view.marks(state).filter((mark, _, all) => mark !== "weaklyExposing" || !all.includes("exposing"));
    for (const mark of marks) marksUsed.add(mark);
    const looks = LOOKS.filter(([mark]) => marks.includes(mark)).map(([, attributes]) => attributes);
    const look: Attributes = Object.assign({}, ...looks);
    const label = `${marks.includes("preempting") ? "▲ " : ""}${view.name(state, MEMBERS_SHOWN)}${arcs.every(({ to }) => states.has(to)) ? "" : " …"}`;
    nodes.push({ id: `s${state}`, attributes: { id: `${id}-${state}`, label: stateLabel(label), ...look } });
    if (view.initial.includes(state)) {
      nodes.push({ id: `start${state}`, attributes: { shape: "point", style: "invis", width: 0.01, height: 0.01 } });
      edges.push({ from: `start${state}`, to: `s${state}`, attributes: {} });
    }
    for (const to of new Set(arcs.map((arc) => arc.to).filter((target) => states.has(target)))) {
      const isBold = (arc: Arc): boolean => onWitness.has(keyOf(state, arc));
      const parallel = arcs.filter((arc) => arc.to === to).sort((a, b) => Number(isBold(b)) - Number(isBold(a)));
      for (const key of parallel.flatMap(notationKeys)) keysUsed.add(key);
      const [bold, unseen] = [isBold(parallel[0]), parallel.every(({ event }) => !view.eventOf(event).observable)];
      [hasBold, hasUnseen] = [hasBold || bold, hasUnseen || unseen];
      const emphasis = bold && { penwidth: 2.8, color: "black", fontname: `${FONT} Bold`, weight: 4 };
      const labels = parallel.map((arc) => labelOf(view, arc));
      // Labels of vertical arcs are padded, since Graphviz leaves no gap and measures bold text as if it were plain.
      const label = mergedLabel(labels, to === state && !isWhole ? LOOP_LABELS_SHOWN : LABELS_SHOWN).map((line) =>
        rankdir === "TB" ? `${" ".repeat(bold ? 3 + (line.length >> 2) : 2)}${line} ` : line,
      );
      edges.push({
        from: `s${state}`,
        to: `s${to}`,
        attributes: { label, style: unseen ? "dotted" : undefined, ...emphasis },
      });
    }
  }

  const total = view.size === undefined ? "its" : `its ${grouped(view.size)}`;
  const leftOut = [
    `Only ${states.size} of ${total} states are drawn, around the ${witness.length > 0 ? "witness" : "initial state"}.`,
    "A state that ends in … has arcs to states that are left out.",
  ];
  const notation = [...keysUsed].sort().join(", ");
  const caption = isWhole ? [`${view.title}: ${counted(states.size, "state")}`] : [view.title, ...leftOut];
  const arcKeys = present([
    hasBold && "bold arc: the witness takes its first label",
    hasUnseen && "dotted arc: unobservable",
    notation,
  ]);
  const stateKeys = LOOKS.filter(([mark]) => marksUsed.has(mark));
  const legend = [
    ...caption.map((words) => ({ words })),
    ...stateKeys.map(([, { fillcolor = "white" }, words]) => ({ words, colour: fillcolor })),
    ...arcKeys.map((words) => ({ words })),
  ];
  return {
    ...HOUSE_STYLE,
    title: view.title,
    graph: { ...HOUSE_STYLE.graph, rankdir, id, label: { markup: legendMarkup(legend) } },
    legend,
    isWhole,
    nodes,
    edges,
  };
}
