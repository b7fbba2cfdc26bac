/** The hidden variables and the warnings that the drawings of one unit add to it. */
import type { Warning } from "../../base/warning.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstExpression, AstType, AstVariable, Span } from "../../plc/syntax/tree.js";

export class UnitScope {
  /** The variables that hold what wires carry. */
  readonly hidden: AstVariable[] = [];
  readonly warnings: Warning[] = [];
  private names = 0;

  /** `units` has the variables of each unit that is known so far, by its name in capitals. */
  constructor(readonly units: ReadonlyMap<string, readonly AstVariable[]>) {}

  noteLoose(cause: string, location: Span): void {
    this.warnings.push({ code: "loose-element", cause: `${cause}; connect it or delete it`, location });
  }

  /** A name that no code can use, for a variable that is yet to be declared. */
  newName(what: string): string {
    return `${what}@${++this.names}`;
  }

  declare(name: string, type: AstType): void {
    this.hidden.push(ast.declare(name, "BOOL", type.span, { type, role: "hidden" }));
  }

  /** A new hidden variable. */
  variable(what: string, span: Span, type = ast.type("BOOL", span)): AstExpression {
    const name = this.newName(what);
    this.declare(name, type);
    return ast.variable(name, span);
  }
}
