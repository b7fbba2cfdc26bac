// The question for whoever plays the attacker of a program: what to forge in the next scans.
import { once } from "../../../base/cached.js";
import { InputError, resultOrError, unlessRefused } from "../../../base/errors.js";
import { joined } from "../../../base/text.js";
import type { ProgramAnalysis } from "../../../engine/analysis.js";
import type { ForgedValues, PlcScan } from "../../../engine/program-view.js";
import { compromisedSignals } from "../../../scenario/program/wired-program.js";
import type { Moment } from "../../../simulation/loop/loop.js";
import { riskOf } from "../../../simulation/policies/moves.js";
import { effectsOf, NOTHING_FORGED, scansText, segmentStarts, signalText } from "../../../wording/program.js";
import { type Question, type QuestionOption, safestFirst } from "../question.js";
import { typedForgeries, typingHint } from "./typed-forgery.js";

/** The most reactions that a question lists. Any other can be typed. */
const MOST_OPTIONS = 60;

/** What a scan forges: "Level to 500 and Pump to TRUE (stored)". */
function forgeryText({ scenario }: ProgramAnalysis, { forgedValues, stored }: PlcScan): string {
  const forged = [...forgedValues].map(([index, value]) => {
    const signal = scenario.program.signals[index];
    return `${signal.name} to ${signalText(signal, value)}${stored.includes(index) ? " (stored)" : ""}`;
  });
  return joined(forged) || "nothing";
}

function labelOf(analysis: ProgramAnalysis, scans: readonly PlcScan[], isWhole: boolean): string {
  const starts = segmentStarts(scans);
  const segments = starts.map((start, at) => {
    const length = (starts[at + 1] ?? scans.length) - start;
    return (
      forgeryText(analysis, scans[start]) + (isWhole && at === starts.length - 1 ? "" : ` for ${scansText(length)}`)
    );
  });
  return `forge ${segments.join(", then ")}`;
}

function optionOf(analysis: ProgramAnalysis, { place, plc }: Moment, arc: number): QuestionOption {
  const { arena } = analysis;
  const { program } = arena;
  const next = arena.target(arc);
  const before = plc ?? program.state(place);
  const scans = program.scans(arc, before);
  return {
    label: labelOf(analysis, scans, program.isSteady(next)),
    arc,
    // Whether the plant can force the alarm later is quick to compute only if the game is small enough to list.
    risk: program.isAlarmed(next) ? "exposes" : program.isSmall() ? riskOf(analysis, place, arc) : undefined,
    damage: arena.isTarget(next) ? "damage" : undefined,
    effect: effectsOf(before, scans, () => "").join(", "),
  };
}

/** The arcs that forge some values until the program is steady, and for one scan. Forged outputs may also be stored. */
function arcsForging({ scenario, arena }: ProgramAnalysis, place: number, forgedValues: ForgedValues): number[] {
  const outputs = [...forgedValues.keys()].filter((index) => scenario.program.signals[index].direction === "output");
  return (outputs.length > 0 ? [[], outputs] : [[]]).flatMap((stored) => [
    ...arena.program.holding(place, forgedValues, stored).slice(0, 1),
    arena.program.scanOnce(place, forgedValues, stored),
  ]);
}

/** The reactions that hold one signal at a value that the program tells from others, the nearest to the truth first. */
function plainArcs(analysis: ProgramAnalysis, place: number): number[] {
  const { scenario, arena } = analysis;
  const { signals } = arena.program.state(place);
  const forgeries = compromisedSignals(scenario.program, scenario.attacker).flatMap((signal) =>
    arena.program
      .offeredValues(place, signal)
      .sort((a, b) => Math.abs(a - signals[signal].sent) - Math.abs(b - signals[signal].sent))
      .map((value): ForgedValues => new Map([[signal, value]])),
  );
  return forgeries
    .slice(0, MOST_OPTIONS)
    .flatMap((forgedValues) => unlessRefused(() => arena.program.holding(place, forgedValues).slice(0, 1)) ?? []);
}

/** The attacker's question at the last of the frames, or the honest reaction if no forgery would change anything. */
export function forgerTurn(analysis: ProgramAnalysis, frames: readonly Moment[]): Question | number {
  const { arena } = analysis;
  const { program } = arena;
  const moment = frames[frames.length - 1];
  const { place } = moment;
  const honest = program.honestArc(place);
  const last = moment.scans?.at(-1) ?? frames.at(-2)?.scans?.at(-1);
  const holding = once(() =>
    unlessRefused(() => program.holding(place, last?.forgedValues ?? NOTHING_FORGED, last?.stored).at(0)),
  );
  const differs = (arc: number | undefined): boolean => arc !== undefined && arena.target(arc) !== arena.target(honest);
  // A game that is not listed offers only some reactions, so a forgery that is typed may do what none of them does.
  const isForging = last !== undefined && last.forgedValues.size > 0;
  if (program.isSmall() && !(isForging && differs(holding())) && !arena.arcs(place).some(differs)) return honest;

  // While a forgery is held through thousands of ticks, nobody looks at the options.
  const listed = once(() => {
    const ends = new Set<number>();
    const arcs = [
      honest,
      ...(isForging ? [holding() ?? honest] : []),
      ...plainArcs(analysis, place),
      ...arena.arcs(place),
    ];
    const distinct = arcs.filter((arc) => !ends.has(arena.target(arc)) && ends.add(arena.target(arc)));
    return safestFirst(distinct.slice(0, MOST_OPTIONS).map((arc) => optionOf(analysis, moment, arc)));
  });
  return {
    prompt: "The PLC is about to run. What do you forge?",
    get options() {
      return listed();
    },
    // The cursor starts on the forgery that is being held, unless that now risks more than another.
    get suggested() {
      const at = listed().findIndex(({ arc }) => arc === holding());
      return at >= 0 && listed()[at].risk === listed()[0].risk ? at : 0;
    },
    holding,
    optionFor: (arc) => optionOf(analysis, moment, arc),
    typed(text) {
      if (text.trim() === "") return typingHint(analysis);
      const options = resultOrError(InputError, () =>
        arcsForging(analysis, place, typedForgeries(analysis, text)).map((arc) => optionOf(analysis, moment, arc)),
      );
      return options instanceof InputError ? options.message : options;
    },
  };
}
