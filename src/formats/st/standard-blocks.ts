/**
 * The standard function blocks, which behave as those of matiec do. A timer takes a cycle to start, and a counter stops
 * at its preset and at zero. The timers keep no start time: whoever lets time pass adds to `clock` while `running`.
 */
import { emptyProject, parseStructuredText } from "./parser.js";
import type { StUnit } from "./syntax.js";

const TIMER = `VAR_INPUT IN : BOOL; PT : TIME; END_VAR VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
  VAR running : BOOL; clock : TIME; END_VAR`;
const STOP = "running := FALSE; clock := T#0s;";
const counting = (atPreset: string): string =>
  `IF clock >= PT THEN ${STOP} ET := PT; ${atPreset} ELSE ET := clock; END_IF;`;
const TRIGGER = "VAR_INPUT CLK : BOOL; END_VAR VAR_OUTPUT Q : BOOL; END_VAR VAR M : BOOL; END_VAR";

/** The text of each block. In a counter, `COUNT` stands for the type that it counts in. */
const BLOCKS: Readonly<Record<string, string>> = {
  TON: `${TIMER}
    IF NOT IN THEN ${STOP} ET := T#0s; Q := FALSE;
    ELSIF running THEN ${counting("Q := TRUE;")}
    ELSE running := NOT Q; END_IF;`,
  TOF: `${TIMER}
    IF IN THEN ${STOP} ET := T#0s; Q := TRUE;
    ELSIF running THEN ${counting("Q := FALSE;")}
    ELSE running := Q; END_IF;`,
  TP: `${TIMER} VAR was : BOOL; END_VAR
    IF running THEN ${counting("")} ELSE running := IN AND NOT was; END_IF;
    IF NOT running AND NOT IN THEN ET := T#0s; END_IF;
    Q := running; was := IN;`,
  R_TRIG: `${TRIGGER} Q := CLK AND NOT M; M := CLK;`,
  F_TRIG: `${TRIGGER} Q := NOT CLK AND NOT M; M := NOT CLK;`,
  SR: "VAR_INPUT S1, R : BOOL; END_VAR VAR_OUTPUT Q1 : BOOL; END_VAR Q1 := S1 OR Q1 AND NOT R;",
  RS: "VAR_INPUT S, R1 : BOOL; END_VAR VAR_OUTPUT Q1 : BOOL; END_VAR Q1 := (S OR Q1) AND NOT R1;",
  CTU: `VAR_INPUT CU, R : BOOL; PV : COUNT; END_VAR VAR_OUTPUT Q : BOOL; CV : COUNT; END_VAR VAR wasUp : BOOL; END_VAR
    IF R THEN CV := 0; ELSIF CU AND NOT wasUp AND CV < PV THEN CV := CV + 1; END_IF;
    wasUp := CU; Q := CV >= PV;`,
  CTD: `VAR_INPUT CD, LD : BOOL; PV : COUNT; END_VAR VAR_OUTPUT Q : BOOL; CV : COUNT; END_VAR VAR wasDown : BOOL; END_VAR
    IF LD THEN CV := PV; ELSIF CD AND NOT wasDown AND CV > 0 THEN CV := CV - 1; END_IF;
    wasDown := CD; Q := CV <= 0;`,
  CTUD: `VAR_INPUT CU, CD, R, LD : BOOL; PV : COUNT; END_VAR VAR_OUTPUT QU, QD : BOOL; CV : COUNT; END_VAR
    VAR wasUp, wasDown, up, down : BOOL; END_VAR
    up := CU AND NOT wasUp; down := CD AND NOT wasDown; wasUp := CU; wasDown := CD;
    IF R THEN CV := 0;
    ELSIF LD THEN CV := PV;
    ELSIF up AND NOT down AND CV < PV THEN CV := CV + 1;
    ELSIF down AND NOT up AND CV > 0 THEN CV := CV - 1; END_IF;
    QU := CV >= PV; QD := CV <= 0;`,
};

export const STANDARD_BLOCK_NAMES = Object.keys(BLOCKS);

const parsed = new Map<string, StUnit>();

/** The standard block of a name in capitals, if there is one. */
export function standardBlock(key: string): StUnit | undefined {
  const [, name, count] = /^(CT(?:U|D|UD))_(U?[DL]INT)$/.exec(key) ?? [key, key, "INT"];
  if (Object.hasOwn(BLOCKS, name) && !parsed.has(key)) {
    const project = emptyProject();
    parseStructuredText(
      `FUNCTION_BLOCK ${key} ${BLOCKS[name].replaceAll("COUNT", count)} END_FUNCTION_BLOCK`,
      key,
      project,
    );
    parsed.set(key, project.units[0]);
  }
  return parsed.get(key);
}

export const isStandardBlock = (unit: StUnit): boolean => parsed.get(unit.name.key) === unit;
