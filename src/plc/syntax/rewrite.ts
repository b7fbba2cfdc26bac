/** The rewriter of the syntax tree, which also serves to walk it. */
import type { AstBody, AstCall, AstExpression, AstStatement } from "./tree.js";

/** Each function is given a node whose parts are already rewritten. Without a result, the node stays. */
export interface AstRewrite {
  readonly expression?: (node: AstExpression) => AstExpression | undefined;
  readonly statement?: (node: AstStatement) => AstBody | undefined;
}

function rewrittenCall(call: AstCall, rewrite: AstRewrite): AstCall {
  return {
    ...call,
    callee: rewriteAstExpression(call.callee, rewrite),
    arguments: call.arguments.map((given) => ({ ...given, value: rewriteAstExpression(given.value, rewrite) })),
  };
}

export function rewriteAstExpression(node: AstExpression, rewrite: AstRewrite): AstExpression {
  const part = (inner: AstExpression): AstExpression => rewriteAstExpression(inner, rewrite);
  const withParts = (): AstExpression => {
    switch (node.form) {
      case "call":
        return rewrittenCall(node, rewrite);
      case "member":
      case "dereference":
        return { ...node, of: part(node.of) };
      case "bit":
        return { ...node, of: part(node.of), bit: part(node.bit) };
      case "index":
        return { ...node, of: part(node.of), indices: node.indices.map(part) };
      case "unary":
        return { ...node, operand: part(node.operand) };
      case "binary":
        return { ...node, left: part(node.left), right: part(node.right) };
      default:
        return node;
    }
  };
  const result = withParts();
  return rewrite.expression?.(result) ?? result;
}

/** A call that stands as a statement is given to `statement`, and not to `expression`. */
export function rewriteAst(statements: AstBody, rewrite: AstRewrite): AstStatement[] {
  const part = (inner: AstExpression): AstExpression => rewriteAstExpression(inner, rewrite);
  const body = (inner: AstBody): AstBody => rewriteAst(inner, rewrite);
  const withParts = (node: AstStatement): AstStatement => {
    switch (node.form) {
      case "call":
        return rewrittenCall(node, rewrite);
      case "opaque": {
        const writes = node.writes === "unit" ? "unit" : node.writes.map(part);
        return { ...node, writes, reads: node.reads?.map(part) };
      }
      case "assign":
        return { ...node, target: part(node.target), value: part(node.value) };
      case "if": {
        const branches = node.branches.map((one) => ({ condition: part(one.condition), body: body(one.body) }));
        return { ...node, branches, otherwise: body(node.otherwise) };
      }
      case "case": {
        const selector = part(node.selector);
        const branches = node.branches.map((branch) => ({
          labels: branch.labels.map(({ low, high }) => ({ low: part(low), high: high && part(high) })),
          body: body(branch.body),
        }));
        return { ...node, selector, branches, otherwise: body(node.otherwise) };
      }
      case "for": {
        const [counter, from, to] = [node.counter, node.from, node.to].map(part);
        return { ...node, counter, from, to, by: node.by && part(node.by), body: body(node.body) };
      }
      case "while":
      case "repeat":
        return { ...node, condition: part(node.condition), body: body(node.body) };
      case "assuming":
      case "networks":
        return { ...node, body: body(node.body) };
      default:
        return node;
    }
  };
  return statements.flatMap((node) => {
    const result = withParts(node);
    return rewrite.statement?.(result) ?? result;
  });
}

/** Calls `visit` on every statement and expression, each after its parts. */
export function walkAst(statements: AstBody, visit: (node: AstStatement | AstExpression) => void): void {
  const see = (node: AstStatement | AstExpression): undefined => void visit(node);
  rewriteAst(statements, { expression: see, statement: see });
}
