// What is asked about a hazard beside its verdict: a shortest attack, and what the proofs needed.
import { alternativesOf } from "../../circuit/plc-loop.js";
import type { Expression } from "../../model/expression.js";
import { startingLate } from "./held-search.js";
import {
  type Caution,
  damageGoal,
  type GameAnswer,
  type GameQuestion,
  needsSafe,
  type ProgramAttack,
} from "./question.js";
import type { Side } from "./side.js";
import type { ProgramSolver } from "./solver.js";

/** The work that a shortest witness may take, where another is known. */
const FOR_WITNESS = 4_000_000;

/** An attack with the fewest steps of the plant, if that can be found, for a hazard that has one. */
export function shortestAttack(solver: ProgramSolver, side: Side, hazard: Expression, caution: Caution): ProgramAttack {
  const questions = solver.questionsAbout(side, hazard, caution);
  const allowance = Math.min(solver.limit, FOR_WITNESS) / questions.length;
  const attacks = questions.map((question) => shortened(solver, side, question, allowance));
  const length = (attack: GameAnswer): number => (attack ? (attack.run?.steps.length ?? 0) : Infinity);
  const best = attacks.reduce((a, b) => (length(b) < length(a) ? b : a)) as ProgramAttack;
  return { ...best, isShortest: attacks.every((attack) => attack === false || attack?.isShortest) };
}

/** The names of the widest variables that the proofs against a hazard have had to keep, or would have had to. */
export function burdensOf(solver: ProgramSolver, side: Side, hazard: Expression): string[] {
  const attempts = solver.questionsAbout(side, hazard, "none").map(({ goal }) => side.attempts(goal).get("none"));
  const terms = attempts.flatMap((attempt) => attempt?.prover.burdens() ?? []);
  return [...new Set(terms.map((term) => solver.loop.plainNameOf(term)))];
}

/** The signals that the proofs against a hazard depend on. After a listing, they are all that affect a scan. */
export function signalsRead(solver: ProgramSolver, side: Side, hazard: Expression): number[] {
  const all = [...solver.loop.forgeries.keys()];
  const proofs = alternativesOf(hazard).map((one) =>
    solver.proofFor(side, { goal: damageGoal(solver.loop)(one), caution: "none" }),
  );
  return solver.loop.influential(all.filter((at) => proofs.some((proof) => proof?.read.includes(at) ?? true)));
}

function shortened(solver: ProgramSolver, side: Side, question: GameQuestion, allowance: number): GameAnswer {
  const found = solver.ask(side, question, allowance);
  if (!found || found.isShortest || !found.run) return found;
  const attempt = solver.attemptOn(side, question);
  attempt.prover.known = undefined;
  const shortest = attempt.prover.advance(allowance, found.run.steps.length);
  if (shortest && (shortest.run?.steps.length ?? 0) <= found.run.steps.length) return shortest;
  const run =
    found.held && !needsSafe(question.caution) ? startingLate(side, question, found.run, found.held) : found.run;
  return { ...found, run, isShortest: run.steps.length === attempt.prover.leastSteps };
}
