// Why a program passes: the signals that must stay honest, and the lines that carry them to the outputs.

import { locationText, type SourceLocation, unlessRefused } from "../../base/errors.js";
import { type Expression, variablesOf } from "../../model/expression.js";
import type { Edge } from "../../model/model.js";
import type { PlcAssignment } from "../../plc/program.js";
import { sliceProgram } from "../../plc/slice.js";
import { accessedSlots, allStatements } from "../../plc/traversal.js";
import { sourcesOf } from "../../scenario/program/wired-program.js";
import type { Analysis } from "../analysis.js";
import { type Threshold, VERDICTS, type Verdict } from "../verdicts.js";
import { signalsRead } from "./hazards.js";
import { CAUTIONS } from "./question.js";
import type { ProgramSolver } from "./solver.js";

type Explanation = ReturnType<NonNullable<Analysis["protectingLines"]>>;

/** The work of deciding whether one more signal would help the attacker. If that stays open, the signal is named. */
const ALLOWANCE = 1_000_000;

export function protectingLinesOf(
  solver: ProgramSolver,
  compromised: readonly number[],
  verdict: Verdict,
  hazard: Expression,
): Explanation {
  const { model, program } = solver.loop.scenario;
  const { code, signals } = program;
  const files = sourcesOf(program).map(({ file }) => file);
  const worse = VERDICTS[VERDICTS.indexOf(verdict) - 1] as Threshold;
  const trusted = signalsRead(solver, solver.sideOf(compromised), hazard).filter((signal) => {
    if (compromised.includes(signal) || worse === "unsafe") return false;
    const stronger = solver.sideOf([...compromised, signal].sort((a, b) => a - b));
    return unlessRefused(() => solver.attackOn(stronger, hazard, CAUTIONS[worse], ALLOWANCE)) !== false;
  });
  const slotsOf = (direction: string, some: readonly number[]): number[] =>
    some.flatMap((at) => (signals[at].direction === direction ? signals[at].slot : []));
  const sensors = [...slotsOf("input", trusted), ...slotsOf("setting", trusted)];
  const outputs = slotsOf("output", trusted);
  const inputs = new Set(slotsOf("input", [...signals.keys()]));
  const targets = [...outputs, ...(verdict === "robust" || code.alarm === undefined ? [] : [code.alarm])];
  const { body } = sliceProgram(code, targets, inputs);

  // Without a sensor to follow, what protects is the logic as a whole: an interlock, or a sequence.
  const part = { ...code, body };
  const carries = ({ target }: PlcAssignment): boolean =>
    sensors.length === 0 ||
    sliceProgram(part, accessedSlots(target), inputs).slots.some((slot) => sensors.includes(slot));
  const lines = new Map<string, SourceLocation>();
  for (const statement of allStatements(body)) {
    if (statement.form !== "assign") continue;
    const { file, line } = statement.location;
    const key = locationText({ file, line });
    if (!lines.has(key) && files.includes(file) && carries(statement)) lines.set(key, { file, line });
  }
  const rows = sourcesOf(program).map(({ text }) => text.split("\n"));
  const plantPart = new Set([
    ...variablesOf(hazard),
    ...trusted.flatMap((at) => (signals[at].direction === "input" ? variablesOf(signals[at].wire) : [])),
  ]);
  const writesPart = ({ updates }: Edge): boolean => updates.some(({ variable }) => plantPart.has(variable));
  const automata = model.parts.flatMap((one) =>
    one.form === "automaton" && (plantPart.has(one.location) || one.edges.some(writesPart)) ? one.name : [],
  );
  return {
    components: [...automata, ...trusted.map((at) => signals[at].name)],
    rules: [...lines.values()]
      .sort((a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0))
      .map((location) => ({
        text: rows[files.indexOf(location.file)][(location.line ?? 1) - 1]?.trim() ?? "",
        location,
      })),
  };
}
