// The main screen: one frame of a run.
import { fit, widthOf } from "../../base/width.js";
import type { Verdict } from "../../engine/verdicts.js";
import { hasComponents } from "../wording/board.js";
import { detailLines } from "./details.js";
import { DIAGRAM_FRAME, diagram } from "./diagram.js";
import { layoutOf } from "./layout.js";
import { sentenceOf } from "./narration.js";
import { backgroundLines, bannerLines } from "./notices.js";
import type { Playback } from "./playback.js";
import { questionLines } from "./question-list.js";
import { block, keyLine, prose, type Room, type Spans, span, type Tone } from "./spans.js";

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
  const dice = `seed ${fit(settings.seed, 10)}${settings.index > 0 ? ` #${settings.index}` : ""}`;
  const who = settings.witness
    ? `${settings.role === "attacker" ? "you · " : ""}witness`
    : `${settings.role === "attacker" ? "you" : settings.policy} · ${dice}`;
  const motion = frame.outcome ? "ended" : session.question ? "your turn" : isPlaying ? `${speed}×` : "paused";
  const status = ` · ${who} · step ${frame.steps} · ${motion} `;
  const room = width - 10 - analysis.verdict.length - widthOf(status);
  const title = fit(analysis.scenario.name, room);
  const gap = " ".repeat(Math.max(0, room - widthOf(title)) + 2);
  return [
    { text: " FEINT ", inverse: true },
    span(` ${title}${gap}`, "strong"),
    span(analysis.verdict, VERDICT_TONES[analysis.verdict]),
    span(status, "faint"),
  ];
}

type Key = readonly [key: string, meaning: string];

function keysOf({ choice, isPlaying, session }: Playback, width: number): Key[] {
  const always: Key[] = [
    ["?", "help"],
    ["q", "quit"],
  ];
  const choosing: Key[] = [
    ["↑↓", "move"],
    ["Enter", "choose"],
    ["←", "back"],
  ];
  if (choice?.filter) return [...choosing, ["Esc", "clear"], ["Ctrl-C", "quit"]];
  if (choice?.takesTyping) return [["a-z", "filter"], ...choosing, ["Esc", "keys"], ...always, ["Tab", "role"]];
  const running: Key[] = [
    ["Space", "step"],
    ["←", "back"],
    ["p", isPlaying ? "pause" : "play"],
  ];
  const again: Key[] = [
    ...(choice ? [] : [["+/-", "pace"] as const]),
    ["r", width < 80 ? "redo" : "restart"],
    ["n", width < 80 ? "seed" : "new seed"],
  ];
  const ahead: Key[] = [...(choice ? [] : [["f", "skip"] as const]), ["w", "witness"], ["Tab", "role"]];
  // Among many components most steps are beside the point, so the keys that lead to the attack come first.
  const [first, second] = hasComponents(session.analysis.scenario) ? [ahead, again] : [again, ahead];
  return [
    ...(choice ? choosing : running),
    ...first,
    ...always,
    ...(choice ? [["/", "filter"] as const] : []),
    ...second,
    ["o", "policy"],
  ];
}

export function runLines(playback: Playback, { width, height }: Room): Spans[] {
  const { session, choice, notice } = playback;
  const { outcome } = session.frame;
  const gap = block([], height >= AIRY ? 1 : 0);
  const banner = outcome ? bannerLines(session, outcome, playback.replay, width) : [];
  const rows = layoutOf(session, height - 2 - DIAGRAM_FRAME - 2 * gap.length, banner.length);
  const room = { width, height: rows.foot };
  const foot = choice ? questionLines(choice, room) : outcome ? banner : backgroundLines(session, room);
  // Where no question can come, the board takes the rows that the foot leaves empty.
  const isSettled = hasComponents(session.analysis.scenario) && (outcome || session.settings.role === "watch");
  const spare = isSettled ? Math.max(0, rows.foot - foot.length) : 0;
  const narration = prose(notice ?? sentenceOf(session), width, rows.narration, notice ? "warning" : "plain");
  return [
    header(playback, width),
    ...gap,
    ...diagram(session, { width, height: rows.panels }),
    ...block(narration, rows.narration),
    ...block(detailLines(playback, { width, height: rows.details + spare }), rows.details + spare),
    ...gap,
    ...block(foot, rows.foot - spare),
    keyLine(keysOf(playback, width), width),
  ];
}
