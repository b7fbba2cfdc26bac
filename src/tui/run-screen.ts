// The main screen: one frame of a run.
import { fit, widthOf } from "../base/width.js";
import type { Verdict } from "../scenario/verdicts.js";
import { detailLines } from "./details.js";
import { DIAGRAM_FRAME, diagram } from "./diagram.js";
import { layoutOf } from "./layout.js";
import { sentenceOf } from "./narration.js";
import { backgroundLines, bannerLines, questionLines } from "./notices.js";
import type { Playback } from "./playback.js";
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

function keysOf({ choice, isPlaying }: Playback, width: number): [string, string][] {
  const always: [string, string][] = [
    ["?", "help"],
    ["q", "quit"],
  ];
  const choosing: [string, string][] = [
    ["↑↓", "move"],
    ["Enter", "choose"],
    ["←", "back"],
  ];
  if (choice?.filter) return [...choosing, ["Esc", "clear"], ["Ctrl-C", "quit"]];
  if (choice?.takesTyping) return [["a-z", "filter"], ...choosing, ["Esc", "keys"], ...always, ["Tab", "role"]];
  const running: [string, string][] = [
    ["Space", "step"],
    ["←", "back"],
    ["p", isPlaying ? "pause" : "play"],
    ["+/-", "pace"],
  ];
  return [
    ...(choice ? choosing : running),
    ["r", width < 80 ? "redo" : "restart"],
    ["n", width < 80 ? "seed" : "new seed"],
    ...always,
    choice ? ["/", "filter"] : ["f", "skip ahead"],
    ["w", "witness"],
    ["o", "policy"],
    ["Tab", "role"],
  ];
}

export function runLines(playback: Playback, { width, height }: Room): Spans[] {
  const { session, choice, notice } = playback;
  const { outcome } = session.frame;
  const gap = block([], height >= AIRY ? 1 : 0);
  const banner = outcome ? bannerLines(session, outcome, playback.replay, width) : [];
  const rows = layoutOf(session, height - 2 - DIAGRAM_FRAME - 2 * gap.length, banner.length);
  const foot = { width, height: rows.foot };
  const narration = prose(notice ?? sentenceOf(session), width, rows.narration, notice ? "warning" : "plain");
  return [
    header(playback, width),
    ...gap,
    ...diagram(session, { width, height: rows.panels }),
    ...block(narration, rows.narration),
    ...block(detailLines(playback, { width, height: rows.details }), rows.details),
    ...gap,
    ...block(choice ? questionLines(choice, foot) : outcome ? banner : backgroundLines(session, foot), rows.foot),
    keyLine(keysOf(playback, width), width),
  ];
}
