/** Parses a sequential function chart that is written as text. */
import { InputError } from "../../base/errors.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import {
  ACTION_QUALIFIERS,
  type AstAssociation,
  type AstBody,
  type AstChart,
  type AstChartAction,
  type AstName,
  type AstStep,
  type AstTransition,
} from "../../plc/syntax/tree.js";
import type { CodeParser } from "./code-parser.js";
import type { StCursor } from "./lexer.js";

/** Whether a step, a transition or an action starts here. Their keywords may also be the names of variables. */
export function isAtChart(cursor: StCursor): boolean {
  if (cursor.word() === "TRANSITION") return cursor.at("<name>", 1) || cursor.word(2) === "PRIORITY";
  return /^((INITIAL_)?STEP|ACTION)$/.test(cursor.word()) && cursor.at("<name>", 1) && cursor.at(":", 2);
}

export class ChartParser {
  /** `body` parses the code of an action as far as a keyword. */
  constructor(
    private readonly cursor: StCursor,
    private readonly code: CodeParser,
    private readonly body: (closer: string) => AstBody,
  ) {}

  chart(): AstChart {
    const { cursor } = this;
    const [steps, transitions, actions]: [AstStep[], AstTransition[], AstChartAction[]] = [[], [], []];
    for (;;) {
      const { location } = cursor.token;
      const initial = cursor.word() === "INITIAL_STEP";
      if (cursor.acceptWord("INITIAL_STEP", "STEP"))
        checkProgramLimit("steps", steps.push(this.step(initial)), location);
      else if (cursor.word() === "TRANSITION")
        checkProgramLimit("steps", transitions.push(this.transition()), location);
      else if (cursor.acceptWord("ACTION")) actions.push(this.action());
      else if (!cursor.accept(";")) return { steps, transitions, actions };
    }
  }

  private keyword(word: string): void {
    if (!this.cursor.acceptWord(word)) throw this.cursor.unexpected(word);
  }

  private step(initial: boolean): AstStep {
    const { cursor } = this;
    const name = cursor.name("a step's name");
    cursor.expect(":");
    const associations: AstAssociation[] = [];
    while (!cursor.acceptWord("END_STEP")) associations.push(this.association());
    return { name, initial, associations };
  }

  /** `Action(Qualifier, Duration, Indicators)`. An indicator is only shown, and so is passed over. */
  private association(): AstAssociation {
    const { cursor } = this;
    const name = cursor.name("an action's name or END_STEP");
    cursor.expect("(");
    const qualifier =
      cursor.at(")") || cursor.at(",") ? "N" : ACTION_QUALIFIERS.find((known) => cursor.acceptWord(known));
    if (!qualifier) throw cursor.unexpected(`a qualifier (${ACTION_QUALIFIERS.join(", ")})`);
    const [duration] = cursor.accept(",") ? cursor.list(() => this.code.expression()) : [];
    cursor.expect(")");
    cursor.endStatement();
    return { action: { form: "name", name, span: name.span }, qualifier, duration, span: name.span };
  }

  private steps(): AstName[] {
    const { cursor } = this;
    if (!cursor.accept("(")) return [cursor.name("a step's name")];
    const names = cursor.list(() => cursor.name("a step's name"));
    cursor.expect(")", '"," or ")"');
    return names;
  }

  private transition(): AstTransition {
    const { cursor, code } = this;
    const { location: span } = cursor.next();
    if (cursor.word() !== "FROM") cursor.accept("<name>");
    let priority: number | undefined;
    if (cursor.accept("(")) {
      this.keyword("PRIORITY");
      cursor.expect(":=");
      priority = code.integer();
      cursor.expect(")");
    }
    this.keyword("FROM");
    const from = this.steps();
    cursor.expect("TO", "TO");
    const to = this.steps();
    const { location } = cursor.token;
    if (cursor.at(":"))
      throw new InputError('a condition in Instruction List (IL) is not read; write it after ":="', location);
    cursor.expect(":=");
    const condition = code.expression();
    cursor.accept(";");
    this.keyword("END_TRANSITION");
    return { from, to, priority, before: [], condition, span };
  }

  private action(): AstChartAction {
    const { cursor } = this;
    const name = cursor.name("an action's name");
    cursor.expect(":");
    const body = this.body("END_ACTION");
    cursor.expect("END_ACTION", `a statement, or END_ACTION for the ACTION of line ${name.span.line}`);
    return { name, body };
  }
}
