/**
 * The standard function blocks, written in Structured Text. The timers keep no start time: whoever lets time pass adds
 * to `clock` while `running`.
 */

import { getOrCompute } from "../../base/cached.js";
import type { Dialect } from "../dialect.js";
import type { AstUnit } from "../syntax/tree.js";

const TIMER = `VAR_INPUT IN : BOOL; PT : TIME; END_VAR VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
  VAR running : BOOL; clock : TIME; END_VAR`;
const STOP = "running := FALSE; clock := T#0s;";
const TRIGGER = "VAR_INPUT CLK : BOOL; END_VAR VAR_OUTPUT Q : BOOL; END_VAR VAR M : BOOL; END_VAR";

/** The text of each block. The counters count in the type `count`. */
function blockTexts(dialect: Dialect, count: string): Record<string, string> {
  const timing = (starts: string, atPreset: string): string => {
    const counting = `IF clock >= PT THEN ${STOP} ET := PT; ${atPreset} ELSE ET := clock; END_IF;`;
    return dialect.timersEndAtOnce
      ? `running := running OR ${starts}; IF running THEN ${counting} END_IF;`
      : `IF running THEN ${counting} ELSE running := ${starts}; END_IF;`;
  };
  // At the greatest value of its type, CV + 1 wraps round.
  const hasRoom = dialect.countersStopAtPreset ? "CV < PV" : `ADD(CV, 1) > CV`;
  return {
    TON: `${TIMER} IF NOT IN THEN ${STOP} ET := T#0s; Q := FALSE; ELSE ${timing("NOT Q", "Q := TRUE;")} END_IF;`,
    TOF: `${TIMER} IF IN THEN ${STOP} ET := T#0s; Q := TRUE; ELSE ${timing("Q", "Q := FALSE;")} END_IF;`,
    TP: `${TIMER} VAR was : BOOL; END_VAR ${timing("IN AND NOT was", "")}
      IF NOT running AND NOT IN THEN ET := T#0s; END_IF;
      Q := running; was := IN;`,
    R_TRIG: `${TRIGGER} Q := CLK AND NOT M; M := CLK;`,
    F_TRIG: `${TRIGGER} Q := NOT CLK AND M; M := CLK;`,
    SR: "VAR_INPUT S1, R : BOOL; END_VAR VAR_OUTPUT Q1 : BOOL; END_VAR Q1 := S1 OR Q1 AND NOT R;",
    RS: "VAR_INPUT S, R1 : BOOL; END_VAR VAR_OUTPUT Q1 : BOOL; END_VAR Q1 := (S OR Q1) AND NOT R1;",
    CTU: `VAR_INPUT CU, R : BOOL; PV : ${count}; END_VAR VAR_OUTPUT Q : BOOL; CV : ${count}; END_VAR
      VAR wasUp : BOOL; END_VAR
      IF R THEN CV := 0; ELSIF CU AND NOT wasUp AND ${hasRoom} THEN CV := CV + 1; END_IF;
      wasUp := CU; Q := CV >= PV;`,
    CTD: `VAR_INPUT CD, LD : BOOL; PV : ${count}; END_VAR VAR_OUTPUT Q : BOOL; CV : ${count}; END_VAR
      VAR wasDown : BOOL; END_VAR
      IF LD THEN CV := PV; ELSIF CD AND NOT wasDown AND CV > 0 THEN CV := CV - 1; END_IF;
      wasDown := CD; Q := CV <= 0;`,
    CTUD: `VAR_INPUT CU, CD, R, LD : BOOL; PV : ${count}; END_VAR VAR_OUTPUT QU, QD : BOOL; CV : ${count}; END_VAR
      VAR wasUp, wasDown, up, down : BOOL; END_VAR
      up := CU AND NOT wasUp; down := CD AND NOT wasDown; wasUp := CU; wasDown := CD;
      IF R THEN CV := 0;
      ELSIF LD THEN CV := PV;
      ELSIF up AND NOT down AND ${hasRoom} THEN CV := CV + 1;
      ELSIF down AND NOT up AND CV > 0 THEN CV := CV - 1; END_IF;
      QU := CV >= PV; QD := CV <= 0;`,
  };
}

export const STANDARD_BLOCK_NAMES = ["TON", "TOF", "TP", "R_TRIG", "F_TRIG", "SR", "RS", "CTU", "CTD", "CTUD"];

/** The names that CODESYS gives the inputs of latches and counters, and the standard's for them. */
export const LONG_INPUT_NAMES: ReadonlyMap<string, string> = new Map([
  ["SET", "S"],
  ["SET1", "S1"],
  ["RESET", "R"],
  ["RESET1", "R1"],
  ["LOAD", "LD"],
]);

/** Gives the standard block of a name in capitals, if there is one. */
export type StandardBlocks = (key: string) => AstUnit | undefined;

/** `parse` gives the one unit that a Structured Text declares. */
export function standardBlocksOf(dialect: Dialect, parse: (text: string, file: string) => AstUnit): StandardBlocks {
  const parsed = new Map<string, AstUnit>();
  return (key) => {
    const [, name, count] = /^(CT(?:U|D|UD))_(U?[DL]INT)$/.exec(key) ?? [key, key, dialect.counterType];
    if (!STANDARD_BLOCK_NAMES.includes(name)) return undefined;
    return getOrCompute(parsed, key, () => {
      const unit = parse(`FUNCTION_BLOCK ${key} ${blockTexts(dialect, count)[name]} END_FUNCTION_BLOCK`, key);
      const kind = (["TON", "TOF", "TP"] as const).find((timer) => timer === key);
      const timer = kind && { kind, running: "RUNNING", clock: "CLOCK", preset: "PT", output: "Q" };
      return { ...unit, timer, isStandard: true };
    });
  };
}
