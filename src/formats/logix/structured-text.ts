/** A routine in Structured Text. Its instructions are those of ladder, on a true rung. */

import { BOOL } from "../../plc/data-types.js";
import { ast } from "../../plc/syntax/build.js";
import { rewriteAst } from "../../plc/syntax/rewrite.js";
import {
  type AstBody,
  type AstCall,
  type AstExpression,
  type AstRange,
  type AstStatement,
  lastName,
  type TypedTerm,
} from "../../plc/syntax/tree.js";
import { move } from "./copies.js";
import { InstructionCall } from "./instructions.js";
import type { RoutineRun } from "./routine.js";
import { writtenThrough } from "./unrunnable.js";
import { and, any, constantValue, FALSE, not, TRUE } from "./values.js";

interface Branch {
  readonly condition: () => TypedTerm;
  readonly body: AstBody;
}

function callOf({ operands }: RoutineRun, { callee, arguments: given }: AstCall): InstructionCall {
  const values = given.map(({ value }) => value);
  return new InstructionCall(lastName(callee)?.key ?? "", values, operands);
}

/** Runs the first branch whose condition holds. */
function choose(run: RoutineRun, branches: readonly Branch[], otherwise: AstBody): void {
  const { code } = run;
  const { span } = code;
  const chosen = [];
  let rest: (() => void) | undefined;
  for (const [at, { condition, body }] of branches.entries()) {
    const [before, value] = code.collected(condition);
    if (before.length > 0 && at > 0) {
      // The statements that this condition needs run only if no earlier one holds.
      rest = () => {
        code.emitAll(before);
        choose(run, [{ condition: () => value, body }, ...branches.slice(at + 1)], otherwise);
      };
      break;
    }
    code.emitAll(before);
    chosen.push({ condition: ast.term(value, span), body: code.nested(() => runText(run, body)) });
  }
  code.emit({ form: "if", branches: chosen, otherwise: code.nested(rest ?? (() => runText(run, otherwise))), span });
}

function statement(run: RoutineRun, node: AstStatement): void {
  const { code, operands } = run;
  const { span } = node;
  code.span = span;
  const leaveIf = (condition: TypedTerm): void => code.when(condition, () => code.emit({ form: "exit", span }));
  // Collecting the statements puts `code.span` back afterwards.
  const body = (inner: AstBody): void => code.emitAll(code.collected(() => runText(run, inner))[0]);
  switch (node.form) {
    case "assign":
      run.attempt(
        () => move(operands, node.value, operands.at(node.target)),
        (obstacle) => operands.memory.overwrite(writtenThrough(operands, node.target, false), obstacle),
      );
      break;
    case "call":
      run.instruction(callOf(run, node), TRUE);
      break;
    case "if": {
      const test = (condition: AstExpression): TypedTerm => {
        code.span = condition.span;
        return run.value(condition, BOOL);
      };
      const branches = node.branches.map(({ condition, body }) => ({ condition: () => test(condition), body }));
      choose(run, branches, node.otherwise);
      break;
    }
    case "case": {
      const matches = ({ low, high }: AstRange): TypedTerm => {
        const beside = (operator: "=" | ">=" | "<=", label: typeof low) =>
          run.value(ast.binary(operator, node.selector, label), BOOL);
        return high ? and(beside(">=", low), beside("<=", high)) : beside("=", low);
      };
      const branches = node.branches.map(({ labels, body }) => ({ condition: () => any(labels.map(matches)), body }));
      choose(run, branches, node.otherwise);
      break;
    }
    case "for":
      run.counting(node, () => body(node.body));
      break;
    case "while":
      code.loop(() => {
        leaveIf(not(run.value(node.condition, BOOL)));
        runText(run, node.body);
      });
      break;
    case "repeat":
      code.loop(() => {
        body(node.body);
        leaveIf(run.value(node.condition, BOOL));
      });
      break;
    case "exit":
      code.emit(node);
      break;
    default:
      throw code.error("Logix has no such statement");
  }
}

/** Prescan clears each target of `[:=]` and visits each instruction, whatever conditions they stand under. */
function prescan(run: RoutineRun, body: AstBody): void {
  const { code, operands } = run;
  rewriteAst(body, {
    statement(node) {
      code.span = node.span;
      if (node.form === "call") run.instruction(callOf(run, node), FALSE);
      else if (node.form === "assign" && node.nonRetentive)
        run.attempt(
          () => {
            const target = operands.at(node.target);
            if (target.parts[0].type.form === "atomic") operands.write(target, constantValue(0));
          },
          () => undefined,
        );
      return undefined;
    },
  });
}

export function runText(run: RoutineRun, body: AstBody): void {
  if (run.operands.memory.isPrescan) prescan(run, body);
  else for (const node of body) statement(run, node);
}
