// The witness as frames of the board, and which components take part in it.

import { type WitnessStep, witnessRun } from "../../analysis/witness-run.js";
import type { Analysis } from "../../engine/analysis.js";
import { type BoardRow, boardOf } from "../wording/board.js";
import { type Arrival, arrivalOf, readByDamage } from "../wording/hazards.js";

const MOST_FRAMES = 120;
const MOST_LANES = 12;

export interface TimelineFrame {
  /** Of the move; 0 for the start. */
  readonly number: number;
  readonly scene: WitnessStep;
  /** A row for each component, in the model's order. */
  readonly board: readonly BoardRow[];
  readonly isUnsafe: boolean;
  readonly isAlarm: boolean;
}

export interface Timeline {
  /** A long witness keeps its two ends. */
  readonly frames: readonly TimelineFrame[];
  readonly moves: number;
  readonly arrival: Arrival;
  /** The positions on the board of the components that get a lane. */
  readonly lanes: readonly number[];
  /** How many more change, but have no lane. */
  readonly crowdedOut: number;
}

export function timelineOf(analysis: Analysis): Timeline {
  const { plant, supervisor } = analysis.arena;
  const scenes = witnessRun(analysis);
  const all = [...scenes.keys()];
  const shown = all.length <= MOST_FRAMES ? all : [...all.slice(0, MOST_FRAMES / 2), ...all.slice(-MOST_FRAMES / 2)];
  const frames = shown.map((number, at): TimelineFrame => {
    const scene = scenes[number];
    return {
      number,
      scene,
      board: boardOf(analysis, scene, scenes[shown[at - 1] ?? 0]),
      isUnsafe: plant.isUnsafe(scene.plantState),
      isAlarm: supervisor.isAlarm(scene.supervisorState),
    };
  });

  const arrival = arrivalOf(analysis, scenes);
  const read = readByDamage(analysis, arrival);
  const parts = frames[0].board.map(({ variable }, lane) => {
    const moves = frames.some(({ board }) => board[lane].changed);
    const isRead = read.has(variable);
    // Where truth and belief part comes first, then what makes the damage.
    const rank = frames.some(({ board }) => board[lane].differs) ? 0 : moves ? (isRead ? 1 : 2) : 3;
    return { lane, moves, rank, takesPart: rank < 3 || isRead || frames[0].board.length === 1 };
  });
  const cast = parts.filter(({ takesPart }) => takesPart).sort((a, b) => a.rank - b.rank);
  return {
    frames,
    moves: scenes.length - 1,
    arrival,
    lanes: cast.slice(0, MOST_LANES).map(({ lane }) => lane),
    crowdedOut: cast.slice(MOST_LANES).filter(({ moves }) => moves).length,
  };
}
