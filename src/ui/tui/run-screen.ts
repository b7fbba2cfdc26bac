// The main screen: one frame of a run.

import { basename } from "node:path";
import { fit, widthOf } from "../../base/width.js";
import { hasProgram } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import { policyLabel } from "../../simulation/loop/policy-module.js";
import { STRUCTURE_TERMS } from "../../wording/analysis.js";
import { hasComponents } from "../../wording/board.js";
import { standingOf, verdictLabel } from "../../wording/passes.js";
import { durationText } from "../../wording/program.js";
import { timesOf } from "../../wording/program-witness.js";
import { DIAGRAM_FRAME, diagram } from "./drawing/diagram.js";
import { block, HELP_AND_QUIT, keyLine, prose, type Room, type Spans, span, type Tone } from "./drawing/spans.js";
import { backgroundLines, bannerLines } from "./notices.js";
import type { Playback } from "./playback.js";
import { viewOfProgram } from "./program/view.js";
import { leastQuestionRows, questionLines } from "./question-list.js";
import { structureLines } from "./structures/neighbours.js";
import { viewOfSupervisor } from "./supervisor/view.js";
import { shareRows } from "./view.js";

/** From this height on, blank rows set the header and the foot apart. */
const AIRY = 36;

export const VERDICT_TONES: Readonly<Record<Verdict, Tone>> = {
  unsafe: "bad",
  stealthy: "bad",
  covert: "bad",
  risky: "warning",
  "late-alarm": "warning",
  robust: "good",
};

function header({ session, isPlaying, speed }: Playback, width: number): Spans {
  const { analysis, settings, frame } = session;
  const dice = `seed ${fit(settings.seed, 10)}${settings.index > 0 ? ` #${settings.index}` : ""}${settings.leadFrom === undefined ? "" : " · led"}`;
  const who = settings.witness
    ? `${settings.role === "attacker" ? "you · " : ""}witness`
    : `${settings.role === "attacker" ? "you" : basename(policyLabel(settings.policy))} · ${dice}`;
  const motion = frame.outcome ? "ended" : session.question ? "your turn" : isPlaying ? `${speed}×` : "paused";
  const time = hasProgram(analysis) && timesOf(analysis, session.past).at(-1);
  const status = ` · ${who} · step ${frame.steps}${time ? ` · ${durationText(time)}` : ""} · ${motion} `;
  const verdict = verdictLabel(analysis);
  const room = width - 10 - verdict.length - widthOf(status);
  const title = fit(analysis.scenario.name, room);
  const gap = " ".repeat(Math.max(0, room - widthOf(title)) + 2);
  return [
    { text: " FEINT ", inverse: true },
    span(` ${title}${gap}`, "strong"),
    span(verdict, standingOf(analysis).inDoubt ? "warning" : VERDICT_TONES[analysis.verdict]),
    span(status, "faint"),
  ];
}

function keysOf({ picker, isPlaying, session, showsStructures }: Playback, width: number): Spans {
  const { scenario, verdict } = session.analysis;
  if (picker?.filter !== undefined) return keyLine(["↑↓ move", "Enter choose", "Esc clear", "Ctrl-C quit"], width);
  const witness = verdict !== "robust" && `w ${session.settings.witness ? "seeded run" : "witness"}`;
  const structures = [!scenario.program && `a ${showsStructures ? "loop" : "A^ss"}`, showsStructures && "s all states"];
  // Among many components the paper's structures are hard to read, so other keys come first.
  const [early, late] = showsStructures || !hasComponents(scenario) ? [structures, []] : [[], structures];
  const lineOf = (first: readonly (string | false)[], rest: readonly (string | false)[]): Spans =>
    keyLine([...first, ...early, ...rest, ...late, "o policy"], width, HELP_AND_QUIT);
  if (session.frame.outcome) return lineOf(["← back"], ["r restart", "n new seed", witness, "Tab role", "i about"]);
  const canLead = verdict !== "robust" && !session.settings.witness;
  const again = [!picker && "+/- pace", "r restart", "n new seed"];
  const ahead = [!picker && "f skip", canLead && "l lead", "i about", "Tab role", witness];
  // Among many components most steps are beside the point, so the keys that lead to the attack come first.
  const rest = hasComponents(scenario) ? [...ahead, ...again] : [...again, ...ahead];
  if (!picker) return lineOf(["Space step", "← back", `p ${isPlaying ? "pause" : "play"}`], rest);
  const forging = [
    picker.question.typed !== undefined && "t type a value",
    picker.question.holding !== undefined && "h hold",
  ];
  const filter = !showsStructures && !scenario.program && "/ filter";
  return lineOf(["↑↓ move", "Enter choose", ...forging, filter, "← back"], rest);
}

/** The rows beneath the structures. */
const STRUCTURES_FOOT = 4;

/** The paper's structures, above the question, the banner or their terms. They give the reasons, so the question does not. */
function structuresScreen(playback: Playback, banner: Spans[], { width, height }: Room): Spans[] {
  const { session, picker, notice, scroll } = playback;
  const room = { width, height: height >= AIRY ? 2 * STRUCTURES_FOOT : STRUCTURES_FOOT };
  const key = hasComponents(session.analysis.scenario) ? " … is all else, as it truly is now." : "";
  const words = prose(notice ?? STRUCTURE_TERMS + key, width, room.height, notice ? "warning" : "faint");
  const foot = picker ? questionLines(picker, room, false) : banner.length > 0 ? banner : words;
  const rows = Math.max(room.height, foot.length);
  return [
    header(playback, width),
    ...structureLines(session, scroll, { width, height: height - 2 - rows }),
    ...block(foot, rows),
    keysOf(playback, width),
  ];
}

export function runLines(playback: Playback, { width, height }: Room): Spans[] {
  const { session, picker, notice } = playback;
  const { outcome } = session.frame;
  const gap = block([], height >= AIRY ? 1 : 0);
  const banner = outcome ? bannerLines(session, outcome, playback.replay, width) : [];
  if (playback.showsStructures) return structuresScreen(playback, banner, { width, height });
  const view = hasProgram(session.analysis) ? viewOfProgram(session, session.analysis) : viewOfSupervisor(session);
  const shared = height - 2 - DIAGRAM_FRAME - 2 * gap.length;
  const rows = shareRows(
    view.claims({ width, height: shared }, picker ? leastQuestionRows(picker, width) : banner.length),
    shared,
  );
  const room = { width, height: rows.foot };
  const isCramped = height < AIRY && view.board === "large";
  const foot = picker ? questionLines(picker, room) : outcome ? banner : backgroundLines(session, room, isCramped);
  // Where no question can come, the board takes the rows that the foot leaves empty.
  const isStill = view.board !== "none" && (outcome || session.settings.role === "watch");
  const spare = isStill ? Math.max(0, rows.foot - foot.length) : 0;
  const narration = notice
    ? prose(notice, width, rows.narration, "warning")
    : view.narration({ width, height: rows.narration });
  return [
    header(playback, width),
    ...gap,
    ...diagram({ width, height: rows.panels }, view.wiring),
    ...block(narration, rows.narration),
    ...block(view.details({ width, height: rows.details + spare }, playback.scroll), rows.details + spare),
    ...gap,
    ...block(foot, rows.foot - spare),
    keysOf(playback, width),
  ];
}
