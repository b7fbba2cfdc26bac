/** The body of a ladder or block diagram: which of its elements run, and in what order. */
import { type NetworkOrder, STATE_ORDER } from "../../plc/dialect.js";
import type { AstBody } from "../../plc/syntax/tree.js";
import { isWired } from "./block.js";
import { type DrawnBody, type Element, wiresInto } from "./drawing.js";
import { executionNumber, Networks, upstreamOf } from "./networks.js";
import type { UnitScope } from "./unit-scope.js";

const WRITERS = ["coil", "outVariable", "inOutVariable", "jump", "return", "label"];

/** Elements whose tops differ by less than this are in one row. */
const ROW_HEIGHT = 10;

const byPosition = (a: Element, b: Element): number => (Math.abs(a.y - b.y) < ROW_HEIGHT ? a.x - b.x : a.y - b.y);

/** A function with inputs, none of which is wired, and whose result goes nowhere. */
const isStray = (networks: Networks, element: Element): boolean =>
  element.pins.length > 0 &&
  element.consumers.length === 0 &&
  !element.pins.some(isWired) &&
  networks.block(element).isFunction;

function hasTurn(networks: Networks, element: Element): boolean {
  if (element.kind === "block") return !isStray(networks, element);
  return WRITERS.includes(element.kind) && (element.wires.length > 0 || element.kind === "label");
}

/** Warns of each element that has no effect, because it is not among those that `run` and does not feed them. */
export function noteLooseElements(drawing: DrawnBody, scope: UnitScope, run: readonly Element[]): void {
  const used = upstreamOf(run.flatMap(wiresInto));
  for (const element of run) used.add(element);
  for (const element of drawing.elements) {
    const { kind, text, wires, consumers } = element;
    const isWriter =
      ["coil", "outVariable", "jump", "return"].includes(kind) || (kind === "inOutVariable" && wires.length > 0);
    // A row of contacts that leads nowhere gets one warning, at its last.
    const isEnd = (kind === "contact" || kind === "block") && consumers.length === 0;
    const isRun = used.has(element) && !(kind === "coil" && wires.length === 0);
    if (isRun || !(isWriter || isEnd) || (kind.endsWith("Variable") && text === "")) continue;
    let why = "leads to nothing that runs";
    if (isWriter) why = wires.length === 0 ? "has no wire into it" : "is no part of a condition";
    scope.noteLoose(`this element ${why}, so it does nothing`, drawing.span(element));
  }
  const lost = "a wire into this element comes from one that is not there, so it carries nothing";
  for (const element of drawing.withLostWires) scope.noteLoose(lost, drawing.span(element));
}

/** Numbered elements come first. CODESYS then keeps the order of the file, and Beremiz takes writers before blocks. */
function inOrder(drawing: DrawnBody, elements: readonly Element[], order: NetworkOrder): Element[] {
  const number = (element: Element): number | undefined => executionNumber(drawing, element);
  const numbered = elements.filter((element) => number(element) !== undefined);
  numbered.sort((a, b) => (number(a) as number) - (number(b) as number));
  const rest = elements.filter((element) => number(element) === undefined);
  if (drawing.file.isCodesys) return [...numbered, ...rest];
  const groups = [rest.filter(({ kind }) => kind !== "block"), rest.filter(({ kind }) => kind === "block")];
  return [...numbered, ...groups.flatMap((group) => (order === "position" ? group.sort(byPosition) : group))];
}

/** Where no `order` is stated, the diagram runs by position, and the statements say what the other order would be. */
export function diagramBody(drawing: DrawnBody, scope: UnitScope, order: NetworkOrder | undefined): AstBody {
  const networks = new Networks(drawing, scope);
  const run = drawing.elements.filter((element) => hasTurn(networks, element));
  noteLooseElements(drawing, scope, run);
  const body = networks.statements(inOrder(drawing, run, order ?? "position"));
  if (order || drawing.file.isCodesys) return body;
  const other = networks.statements(inOrder(drawing, run, "file"));
  if (body.every((statement, at) => statement === other[at])) return body;
  const { span } = body[0];
  if (run.some(({ kind }) => kind === "jump" || kind === "return" || kind === "label")) {
    const cause = `what a jump or a return passes over depends on the order of the networks; ${STATE_ORDER}`;
    return [{ form: "assuming", code: "unstated-order", cause, body, span }];
  }
  const ranks = new Map(other.map((statement, at) => [statement, at]));
  const otherOrder = body.map((statement) => ranks.get(statement) as number);
  return [{ form: "networks", body, otherOrder, span }];
}
