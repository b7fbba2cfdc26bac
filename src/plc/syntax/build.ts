/** Short ways to make nodes of the syntax tree. A node with no span of its own takes that of its first part. */
import type {
  AstArgument,
  AstBody,
  AstCall,
  AstExpression,
  AstName,
  AstOperator,
  AstStatement,
  AstType,
  AstVariable,
  Span,
  TypedTerm,
} from "./tree.js";

const name = (text: string, span: Span): AstName => ({ text, key: text.toUpperCase(), span });
const type = (text: string, span: Span): AstType => ({ form: "named", name: name(text, span), span });
const literal =
  (kind: "bool" | "integer" | "real" | "time") =>
  (value: number | boolean, span: Span): AstExpression => ({ form: "literal", kind, value: Number(value), span });

export const ast = {
  name,
  type,
  bool: literal("bool"),
  integer: literal("integer"),
  real: literal("real"),
  /** A duration in milliseconds. */
  time: literal("time"),
  variable: (text: string, span: Span): AstExpression => ({ form: "name", name: name(text, span), span }),
  /** A variable stays a name, so that a walk over the tree finds what an assignment writes. */
  term(term: TypedTerm, span: Span): AstExpression {
    if (term.form !== "variable") return { form: "term", term, span };
    return { form: "name", name: { text: term.key, key: term.key, span }, span };
  },
  member: (of: AstExpression, text: string, span = of.span): AstExpression => ({
    form: "member",
    of,
    name: name(text, span),
    span,
  }),
  not: (operand: AstExpression, span = operand.span): AstExpression => ({
    form: "unary",
    operator: "NOT",
    operand,
    span,
  }),
  binary: (operator: AstOperator, left: AstExpression, right: AstExpression, span = left.span): AstExpression => ({
    form: "binary",
    operator,
    left,
    right,
    span,
  }),
  /** `name := value`, or a bare value. */
  input: (text: string | undefined, value: AstExpression): AstArgument => ({
    name: text === undefined ? undefined : name(text, value.span),
    value,
  }),
  /** `name => target`. */
  output: (text: string, target: AstExpression): AstArgument => ({
    name: name(text, target.span),
    output: true,
    value: target,
  }),
  call: (callee: AstExpression, given: readonly AstArgument[] = [], span = callee.span): AstCall => ({
    form: "call",
    callee,
    arguments: given,
    span,
  }),
  assign: (target: AstExpression, value: AstExpression, span = target.span): AstStatement => ({
    form: "assign",
    target,
    value,
    span,
  }),
  if: (condition: AstExpression, body: AstBody, otherwise: AstBody = [], span = condition.span): AstStatement => ({
    form: "if",
    branches: [{ condition, body }],
    otherwise,
    span,
  }),
  /** A variable of a named type, in the section `VAR` unless `more` says otherwise. */
  declare: (text: string, typeName: string, span: Span, more: Partial<AstVariable> = {}): AstVariable => ({
    name: name(text, span),
    section: "VAR",
    type: type(typeName, span),
    ...more,
  }),
};
