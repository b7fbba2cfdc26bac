/** Walks over the statements and expressions of a checked program. */
import type { PlcAssignment, PlcExpression, PlcOperation, PlcStatement } from "./program.js";

/** Calls `visit` on an expression and on each of its parts. */
export function visitTerms(node: PlcExpression, visit: (node: PlcExpression) => void): void {
  visit(node);
  if (node.form === "element") visitTerms(node.index, visit);
  if (node.form === "operation") for (const operand of node.operands) visitTerms(operand, visit);
}

/** The slots that this node may stand for, without those of its parts. */
export function accessedSlots(node: PlcExpression): readonly number[] {
  return node.form === "slot" ? [node.slot] : node.form === "element" ? node.slots : [];
}

/** Calls `visit` on each slot that an expression may read. */
export function visitSlots(expression: PlcExpression, visit: (slot: number) => void): void {
  visitTerms(expression, (term) => {
    for (const slot of accessedSlots(term)) visit(slot);
  });
}

/** Every statement, at any depth, in the order of the text. */
export function allStatements(body: readonly PlcStatement[], found: PlcStatement[] = []): PlcStatement[] {
  for (const statement of body) {
    found.push(statement);
    if (statement.form === "if") {
      for (const branch of statement.branches) allStatements(branch.body, found);
      allStatements(statement.otherwise, found);
    } else if ("body" in statement) allStatements(statement.body, found);
  }
  return found;
}

/** Each function is given a node whose parts are already rewritten. Without a result, the node stays. */
export interface PlcRewrite {
  readonly expression?: (node: PlcExpression) => PlcExpression | undefined;
  readonly statement?: (node: PlcStatement) => readonly PlcStatement[] | undefined;
}

/** Rewrites statements at any depth. The target of an assignment is an expression too, and must stay an access. */
export function rewriteStatements(statements: readonly PlcStatement[], rewrite: PlcRewrite): PlcStatement[] {
  const term = (node: PlcExpression): PlcExpression => {
    if (!rewrite.expression) return node;
    let result = node;
    if (node.form === "element") result = { ...node, index: term(node.index) };
    if (node.form === "operation") result = { ...node, operands: node.operands.map(term) };
    return rewrite.expression(result) ?? result;
  };
  const withParts = (node: PlcStatement): PlcStatement => {
    if (node.form === "exit") return node;
    if (node.form === "assign")
      return { ...node, target: term(node.target) as PlcAssignment["target"], value: term(node.value) };
    if (node.form !== "if") return { ...node, body: rewriteStatements(node.body, rewrite) };
    const branches = node.branches.map(({ condition, body }) => ({
      condition: term(condition),
      body: rewriteStatements(body, rewrite),
    }));
    return { ...node, branches, otherwise: rewriteStatements(node.otherwise, rewrite) };
  };
  return statements.flatMap((node) => {
    const result = withParts(node);
    return rewrite.statement?.(result) ?? result;
  });
}

/** The expressions that a statement itself evaluates. */
export function evaluatedBy(statement: PlcStatement): PlcExpression[] {
  if (statement.form === "if") return statement.branches.map(({ condition }) => condition);
  if (statement.form !== "assign") return [];
  return statement.target.form === "element" ? [statement.target.index, statement.value] : [statement.value];
}

/** The slots that some statements may read, and those that they may assign. */
export function slotsUsed(body: readonly PlcStatement[]): { read: Set<number>; written: Set<number> } {
  const [read, written] = [new Set<number>(), new Set<number>()];
  for (const statement of allStatements(body)) {
    if (statement.form === "assign") for (const slot of accessedSlots(statement.target)) written.add(slot);
    for (const expression of evaluatedBy(statement)) visitSlots(expression, (slot) => read.add(slot));
  }
  return { read, written };
}

/** Whether an expression has an operation that passes `test`. */
export function hasOperation(node: PlcExpression, test: (operation: PlcOperation) => boolean): boolean {
  if (node.form === "element") return hasOperation(node.index, test);
  return node.form === "operation" && (test(node) || node.operands.some((operand) => hasOperation(operand, test)));
}

/** Whether an expression divides an integer by something that may be zero. */
export function mayDivideByZero(expression: PlcExpression): boolean {
  return hasOperation(expression, ({ operator, type, operands }) => {
    if (operator !== "div" || type.kind === "real") return false;
    return operands[1].form !== "constant" || operands[1].value === 0;
  });
}
