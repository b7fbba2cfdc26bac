// The table of the steps of a run or a witness: its columns, which are merged to fit the terminal, and the rows for a
// plant of many components, which say what changed and what the supervisor has wrong.

import type { LoopState } from "../../../analysis/witness-run.js";
import { atMost } from "../../../base/text.js";
import { ACTION_LABELS } from "../../../engine/actions.js";
import type { Analysis } from "../../../engine/analysis.js";
import { isStartSeen } from "../../../scenario/scenario.js";
import { boardOf, changesIn, hasComponents, mistakesIn } from "../../../wording/board.js";
import { PROGRAM_HEADINGS } from "../../../wording/program.js";
import { beliefText, STEP_HEADINGS } from "../../../wording/witness.js";
import { fitsUnfolded, type Row } from "../layout.js";
import { outputWidth } from "../terminal.js";

const [PIPE_WIDTH, MOST_LINES] = [120, 6];
const TRUTH = "the truth";

/** The width of a table of steps: the terminal's, or a readable one for a pipe. */
export const stepsWidth = (): number => (Number.isFinite(outputWidth()) ? outputWidth() : PIPE_WIDTH);

/** Whether the initial state is seen, and leaves a variable a choice of values. */
function startsFreely({ scenario }: Analysis, variable: number): boolean {
  const { plant } = scenario;
  return isStartSeen(scenario) && plant.initial.values[plant.variables.indexOf(variable)].length > 1;
}

/** A row for the first of CHANGE_LAYOUTS. Its last cell is a list only if it holds wrong beliefs. The start has no `before`. */
export function changeRow(
  analysis: Analysis,
  event: string,
  moves: readonly string[],
  now: LoopState,
  before?: LoopState,
): Row {
  const { arena } = analysis;
  const board = boardOf(analysis, now, before);
  const changes = before
    ? changesIn(board)
    : board
        .filter(({ believed, variable }) => believed.length > 1 || startsFreely(analysis, variable))
        .map(({ name, truth }) => `${name}: ${truth}`);
  const mistakes = mistakesIn(board);
  const belief = board.some(({ believed }) => believed.length > 0) ? TRUTH : beliefText(arena, now.supervisorState);
  return [
    event,
    moves,
    [...atMost(changes, MOST_LINES), ...(arena.plant.isUnsafe(now.plantState) ? ["UNSAFE"] : [])],
    mistakes.length > 0 ? atMost(mistakes, MOST_LINES) : belief,
  ];
}

const linesOf = (cell: Row[number]): string[] => [cell].flat();
const dotted = (cell: Row[number]): Row[number] => (cell.length === 0 ? "·" : cell);

/** The plant's and the attacker's columns as one. The attacker is named there, and only when it interferes. */
function happened([event, moves]: Row): string[] {
  const acts = linesOf(moves).filter((move) => move !== ACTION_LABELS.pass);
  if (event === "·") return acts.map((move) => `attacker ${move}`);
  return [...linesOf(event), ...acts.map((move) => `└ attacker ${move}`)];
}

/** The changes and the beliefs as one column. A true belief is left out. */
function followed([, , changes, beliefs]: Row): string[] {
  if (typeof beliefs !== "string") return [...linesOf(changes), ...beliefs.map((mistake) => `≠ believes ${mistake}`)];
  return [...linesOf(changes), ...(beliefs === TRUTH ? [] : [`supervisor ${beliefs}`])];
}

/** The columns of a program's row, but for the plant's event, as one. */
function programFollowed(row: Row): string[] {
  const [, changes, attacker, program] = row.map(linesOf);
  return [
    ...changes.filter((change) => change !== "UNSAFE"),
    ...attacker.map((move) => `attacker ${move}`),
    ...program.map((effect) => `program: ${effect}`),
    ...changes.filter((change) => change === "UNSAFE"),
  ];
}

/** A choice of columns, with the function that puts a row into them. Each list of layouts has the widest first. */
interface Layout {
  readonly headings: readonly string[];
  arrange(row: Row): Row;
}

const STATE_LAYOUTS: readonly Layout[] = [{ headings: STEP_HEADINGS, arrange: (row) => row }];

const CHANGE_LAYOUTS: readonly Layout[] = [
  { headings: ["Plant did", "Attacker", "What changed", "Supervisor believes"], arrange: (row) => row.map(dotted) },
  {
    headings: ["What happened", "What changed", "Supervisor believes"],
    arrange: (row) => [happened(row), ...row.slice(2)].map(dotted),
  },
  {
    headings: ["What happened", "What changed (≠ a wrong belief)"],
    arrange: (row) => [happened(row), followed(row)].map(dotted),
  },
];

const PROGRAM_LAYOUTS: readonly Layout[] = [
  { headings: PROGRAM_HEADINGS, arrange: ([event, ...rest]) => [event, ...rest.map(dotted)] },
  { headings: ["Plant did", "What followed"], arrange: (row) => [row[0], dotted(programFollowed(row))] },
];

/** The layout with the most columns in which these rows fit unfolded, or else the narrowest. */
export function layoutFor({ scenario, arena }: Analysis, rows: readonly Row[], indent: string): Layout {
  const layouts = scenario.program ? PROGRAM_LAYOUTS : hasComponents(scenario) ? CHANGE_LAYOUTS : STATE_LAYOUTS;
  const fits = ({ headings, arrange }: Layout): boolean =>
    fitsUnfolded([headings, ...rows.map(arrange)], indent, stepsWidth());
  const layout = layouts.slice(0, -1).find(fits) ?? layouts[layouts.length - 1];
  if (scenario.program || arena.supervisor.beliefNames(0).length > 0) return layout;
  // A supervisor that keeps no copy of the plant believes nothing, so its column has its own state.
  const headings = layout.headings.map((text) => text.replace(/believes$/, "is").replace(" (≠ a wrong belief)", ""));
  return { ...layout, headings };
}
