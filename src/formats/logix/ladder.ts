/** A ladder routine. The state of a rung flows from left to right, and every instruction runs, also on a false rung. */

import { getOrCompute } from "../../base/cached.js";
import { InputError, resultOrError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstExpression, AstName, Span, TypedTerm } from "../../plc/syntax/tree.js";
import { INSTRUCTIONS, InstructionCall } from "./instructions.js";
import { parseOperand } from "./paths.js";
import type { RoutineRun } from "./routine.js";
import type { RungElement, RungInstruction } from "./rung-parser.js";
import { parseNumber } from "./saved-values.js";
import { any, FALSE, TRUE } from "./values.js";

export interface Rung {
  readonly elements: readonly RungElement[];
  readonly span: Span;
}

/** A longer row of contacts is cut into pieces, which keeps expressions shallow. */
const LONGEST_SERIES = 32;

/** Version 36 has signs for logic on conditions, which bind more loosely than comparisons. */
const LOGIC_SIGNS: Readonly<Record<string, string>> = { "&&": " AND ", "||": " OR ", "^^": " XOR ", "!": " NOT " };

function parsedOperand(text: string, span: Span): AstExpression | InputError | undefined {
  if (/^\?*$/.test(text)) return undefined;
  // Most operands are a tag or its member, and need no parser.
  if (/^[A-Z_]\w*(\.[A-Z_]\w*)?$/i.test(text)) {
    const [tag, member] = text.split(".");
    if (!/^(TRUE|FALSE)$/i.test(tag))
      return member ? ast.member(ast.variable(tag, span), member) : ast.variable(tag, span);
  }
  const value = /^[-+.\d]/.test(text) ? parseNumber(text) : undefined;
  const isInteger = /^[-+]?\d+(#\w+)?$/.test(text.replaceAll("_", ""));
  if (value !== undefined) return isInteger ? ast.integer(value, span) : ast.real(value, span);
  const worded = text.replace(/&&|\|\||\^\^|!(?!=)/g, (sign) => LOGIC_SIGNS[sign]);
  return resultOrError(InputError, () => parseOperand(worded, span));
}

const parsedOperands = new WeakMap<RungInstruction, InstructionCall["given"]>();

function isCondition(element: RungElement): boolean {
  if ("legs" in element) return element.legs.every((leg) => leg.every(isCondition));
  const instruction = INSTRUCTIONS.get(element.name.toUpperCase());
  return instruction !== undefined && "test" in instruction;
}

export function runLadder(run: RoutineRun, rungs: readonly Rung[]): void {
  const { code, operands } = run;
  const labels = new Map<string, AstName>();
  const labelOf = ({ elements: [first] }: Rung): string | undefined =>
    first && "name" in first && first.name.toUpperCase() === "LBL" ? first.operands[0]?.toUpperCase() : undefined;
  for (const rung of rungs) {
    const key = labelOf(rung);
    if (key !== undefined && labels.has(key))
      throw new InputError(`the label ${quote(key)} is on two rungs`, rung.span);
    if (key !== undefined) labels.set(key, code.label());
  }
  /** Between two MCRs (master control reset): whether the rungs of that zone have power. */
  let zone: TypedTerm | undefined;
  const kept = new Set<TypedTerm>();
  /** The state of a rung in a variable, so that what an instruction writes does not change it. */
  const keep = (state: TypedTerm): TypedTerm => {
    const value = kept.has(state) ? state : code.snapshot(state);
    kept.add(value);
    return value;
  };

  function instruction(element: RungInstruction, state: TypedTerm): TypedTerm {
    const name = element.name.toUpperCase();
    if (name === "LBL" || name === "JMP") {
      const label = labels.get(element.operands[0]?.toUpperCase());
      if (!label) throw code.error(`no rung of this routine starts with LBL(${element.operands[0] ?? ""})`);
      if (name === "JMP") code.when(state, () => code.jump(label));
      return state;
    }
    if (name === "MCR") {
      if (zone || state.form === "constant") zone = zone ? undefined : state;
      else {
        // A jump into the zone finds it on.
        const isOn = code.hidden(state.type, 1);
        code.assign(isOn, state);
        zone = isOn;
      }
      return state;
    }
    const parsed = () => element.operands.map((text) => parsedOperand(text, code.span));
    const given = getOrCompute(parsedOperands, element, parsed);
    return run.instruction(new InstructionCall(name, given, operands, element.operands), state);
  }

  function series(elements: readonly RungElement[], before: TypedTerm, endsRung: boolean): TypedTerm {
    let state = before;
    for (const [at, element] of elements.entries()) {
      const isLastCoil = endsRung && at === elements.length - 1 && "name" in element && /^OT[ELU]$/i.test(element.name);
      const isPure = isCondition(element);
      if (isPure ? at % LONGEST_SERIES === LONGEST_SERIES - 1 : !isLastCoil) state = keep(state);
      const entering = state;
      if ("name" in element) state = instruction(element, entering);
      else if (isPure) state = run.tested(entering, () => any(element.legs.map((leg) => series(leg, TRUE, false))));
      else {
        const legs = element.legs.map((leg, number) => {
          const after = series(leg, entering, false);
          return number === element.legs.length - 1 ? after : keep(after);
        });
        state = legs.includes(entering) ? entering : any(legs);
      }
    }
    return state;
  }

  for (const rung of rungs) {
    code.span = rung.span;
    const label = labels.get(labelOf(rung) as string);
    if (operands.memory.isPrescan) series(rung.elements, FALSE, true);
    else {
      if (label) code.mark(label);
      series(rung.elements, zone ?? TRUE, true);
    }
  }
}
