// The witness as frames of the board, and which components take part in it.

import { type Arrival, arrivalOf } from "../../analysis/damage.js";
import { type WitnessStep, witnessRun } from "../../analysis/witness-run.js";
import type { Analysis } from "../../engine/analysis.js";
import { hasAlarm } from "../../scenario/scenario.js";
import { type BoardRow, believedText, boardOf, hasComponents } from "../../wording/board.js";
import { readByDamage } from "../../wording/hazards.js";
import { actionText } from "../../wording/witness.js";
import {
  ALARM_BAR,
  type Bar,
  bothEnds,
  type Column,
  type Lane,
  MOST_LANES,
  outcomeLane,
  type Track,
} from "./timeline.js";

export interface TimelineFrame {
  /** The number of the move, which is 0 for the start. */
  readonly number: number;
  readonly step: WitnessStep;
  /** The board has a row for each component, in the model's order. */
  readonly board: readonly BoardRow[];
  readonly isUnsafe: boolean;
  readonly isAlarm: boolean;
}

export interface Timeline {
  /** The frames to show. A long witness keeps its two ends. */
  readonly frames: readonly TimelineFrame[];
  readonly moves: number;
  readonly arrival: Arrival;
  /** The positions on the board of the components that get a lane. */
  readonly lanes: readonly number[];
  /** The number of other components that change, but have no lane. */
  readonly crowdedOut: number;
}

export function timelineOf(analysis: Analysis): Timeline {
  const { plant, supervisor } = analysis.arena;
  const steps = witnessRun(analysis);
  const shown = bothEnds([...steps.keys()]);
  const frames = shown.map((number, at): TimelineFrame => {
    const step = steps[number];
    return {
      number,
      step,
      board: boardOf(analysis, step, steps[shown[at - 1] ?? 0]),
      isUnsafe: plant.isUnsafe(step.plantState),
      isAlarm: supervisor.isAlarm(step.supervisorState),
    };
  });

  const arrival = arrivalOf(analysis, steps);
  const read = readByDamage(analysis, arrival);
  const parts = frames[0].board.map(({ variable }, lane) => {
    const moves = frames.some(({ board }) => board[lane].changed);
    const isRead = read.has(variable);
    // First the components about which the supervisor is wrong, then those that the damage reads.
    const rank = frames.some(({ board }) => board[lane].differs) ? 0 : moves ? (isRead ? 1 : 2) : 3;
    return { lane, moves, rank, takesPart: rank < 3 || isRead || frames[0].board.length === 1 };
  });
  const cast = parts.filter(({ takesPart }) => takesPart).sort((a, b) => a.rank - b.rank);
  return {
    frames,
    moves: steps.length - 1,
    arrival,
    lanes: cast.slice(0, MOST_LANES).map(({ lane }) => lane),
    crowdedOut: cast.slice(MOST_LANES).filter(({ moves }) => moves).length,
  };
}

export function columnOf(analysis: Analysis, { number, step }: TimelineFrame): Column {
  const { names, observable } = analysis.scenario.events;
  if (step.event === undefined) return { title: "start", deeds: [] };
  const [title, event] = [String(number), names[step.event]];
  if (step.action === "insert") return { title, deeds: [{ text: "inserts", event }] };
  const text = step.action === "pass" ? undefined : actionText(analysis, step);
  return { title, event, remark: observable[step.event] ? undefined : "(unseen)", deeds: text ? [{ text }] : [] };
}

export function boardLanes({ scenario, arena }: Analysis, { frames, lanes: shown }: Timeline): Lane[] {
  const track = (label: string, bar: (frame: TimelineFrame) => Bar): Track => ({ label, bars: frames.map(bar) });
  const holdsBelief = frames[0].board.some(({ believed }) => believed.length > 0);
  const lanes = shown.map((lane): Lane => {
    const truth = track("is", ({ board }) => ({ text: board[lane].truth, look: "true" }));
    const belief = track("believed", ({ board, isAlarm }) =>
      isAlarm ? ALARM_BAR : { text: believedText(board[lane]), look: board[lane].differs ? "mistaken" : "believed" },
    );
    if (!hasComponents(scenario)) return { name: "The plant", tracks: holdsBelief ? [truth, belief] : [truth] };
    // With many components, beliefs are shown only for those about which the supervisor is ever wrong or unsure.
    const strays = frames.some(({ board }) => board[lane].believed.some((value) => value !== board[lane].truth));
    return { name: frames[0].board[lane].name, tracks: strays ? [truth, belief] : [truth] };
  });
  // A supervisor that keeps no copy of the plant has only its own state to show.
  const own = track("is in", ({ step }) => ({
    text: arena.supervisor.ownState(step.supervisorState),
    look: "believed",
  }));
  const showsOwn = !holdsBelief && own.bars[0].text !== "";
  return [
    outcomeLane(frames, hasAlarm(scenario) ? "monitor" : undefined),
    ...lanes,
    ...(showsOwn ? [{ name: "The supervisor", tracks: [own] }] : []),
  ];
}
