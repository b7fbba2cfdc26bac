// The main screen: one frame of a run.
import { Box } from "ink";
import type { ReactElement } from "react";
import { fit, widthOf } from "../base/width.js";
import type { Verdict } from "../scenario/verdicts.js";
import { Diagram } from "./diagram.js";
import { keyLine, Line, Lines, type Spans, span, type Tone } from "./line.js";
import { sentenceOf } from "./narration.js";
import { backgroundLines, bannerLines, prose, questionLines } from "./notices.js";
import type { Room } from "./panels.js";
import type { Playback } from "./playback.js";
import { LEGEND, timeline } from "./timeline.js";

/** Rows other than the panels' insides and the foot: header, wires and borders, narration, timeline, keys. */
const FIXED_ROWS = 11;
const [LEAST_FOOT, TALLEST_PANEL] = [4, 14];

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
  const who = settings.witness ? "witness" : `${settings.role === "attacker" ? "you" : settings.policy} · ${dice}`;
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

export function RunScreen({ playback, room: { width, height } }: { playback: Playback; room: Room }): ReactElement {
  const { session } = playback;
  const { question, frame } = session;
  const panelHeight = Math.min(
    TALLEST_PANEL,
    height - FIXED_ROWS - LEAST_FOOT - Math.max(0, Math.ceil((height - 25) / 2)),
  );
  const gap = height - FIXED_ROWS - panelHeight >= LEAST_FOOT + 3 ? 1 : 0;
  const foot = { width, height: height - FIXED_ROWS - panelHeight - 3 * gap };
  const footLines = question
    ? questionLines(question, playback.selected, playback.enabled, foot)
    : frame.outcome
      ? bannerLines(session, frame.outcome, playback.replay, foot)
      : backgroundLines(session, foot);
  const keys = [
    ["Space", "step"],
    ["←", "back"],
    ["p", playback.isPlaying ? "pause" : "play"],
    ["+/-", "pace"],
    ["r", width < 80 ? "redo" : "restart"],
    ["n", width < 80 ? "seed" : "new seed"],
    ["?", "help"],
    ["q", "quit"],
    ["w", "witness"],
    ["o", "policy"],
  ] as const;
  return (
    <Box flexDirection="column">
      <Lines width={width} height={1 + gap} lines={[header(playback, width)]} />
      <Diagram session={session} width={width} height={panelHeight} />
      <Lines width={width} height={2 + gap} lines={prose(sentenceOf(session), width, 2)} />
      <Lines
        width={width}
        height={3 + gap}
        lines={[...timeline(session, width), [...LEGEND, ...keyLine([["Tab", "role"]], width)]]}
      />
      <Lines {...foot} lines={footLines} />
      <Line width={width} spans={keyLine(keys, width)} />
    </Box>
  );
}
