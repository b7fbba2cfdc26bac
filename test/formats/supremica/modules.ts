// Writes Supremica modules briefly. An expression is a name, a number, or [operator, ...operands].
import { escapeMarkup } from "../../../src/base/text.js";

export function term(tree) {
  if (typeof tree === "number") return `<IntConstant Value="${tree}"/>`;
  if (typeof tree === "string") return `<SimpleIdentifier Name="${tree}"/>`;
  const [operator, ...operands] = tree;
  const inner = operands.map(term).join("");
  if (operator === "enum") return `<EnumSetExpression>${inner}</EnumSetExpression>`;
  if (operator.startsWith("\\"))
    return `<FunctionCallExpression FunctionName="${operator}">${inner}</FunctionCallExpression>`;
  const tag = operands.length === 1 ? "UnaryExpression" : "BinaryExpression";
  return `<${tag} Operator="${escapeMarkup(operator)}">${inner}</${tag}>`;
}

const terms = (trees) => trees.map(term).join("");

export const variable = (name, range, initial, markings = {}) =>
  `<VariableComponent Name="${name}"><VariableRange>${term(range)}</VariableRange><VariableInitial>${term(initial)}</VariableInitial>${Object.entries(
    markings,
  )
    .map(([mark, holds]) => `<VariableMarking>${terms([mark, holds])}</VariableMarking>`)
    .join("")}</VariableComponent>`;

export const edge = (from, event, to, guards = [], actions = []) =>
  `<Edge Source="${from}" Target="${to}"><LabelBlock>${term(event)}</LabelBlock><GuardActionBlock><Guards>${terms(guards)}</Guards><Actions>${terms(actions)}</Actions></GuardActionBlock></Edge>`;

/** A state is "name", or "name :proposition". The first is initial. */
export function component(kind, name, states, edges, groups = "") {
  const nodes = states.map((state, s) => {
    const [own, ...marks] = state.split(" ");
    return `<SimpleNode Name="${own}" Initial="${s === 0}"><EventList>${terms(marks)}</EventList></SimpleNode>`;
  });
  return `<SimpleComponent Kind="${kind}" Name="${name}"><Graph><NodeList>${nodes.join("")}${groups}</NodeList><EdgeList>\n${edges.join("\n")}</EdgeList></Graph></SimpleComponent>`;
}

export const constant = (name, value) =>
  `<ConstantAlias Name="${name}"><ConstantAliasExpression>${term(value)}</ConstantAliasExpression></ConstantAlias>`;

export const wmod = (members, constants = [], aliases = "") =>
  `<Module><ConstantAliasList>${constants.join("")}</ConstantAliasList>
<EventDeclList><EventDecl Kind="CONTROLLABLE" Name="go"/><EventDecl Kind="UNCONTROLLABLE" Name="back"/><EventDecl Kind="CONTROLLABLE" Name="spare"/></EventDeclList>
<EventAliasList>${aliases}</EventAliasList><ComponentList>
${members.join("\n")}
</ComponentList></Module>`;

export const TANK = wmod(
  [
    variable("level", ["..", 0, "TOP"], ["==", "level", 0], { ":accepting": ["==", "level", 0] }),
    variable("mode", ["enum", "calm", "busy"], ["==", "mode", "calm"]),
    component(
      "PLANT",
      "pump",
      ["off :accepting", "on"],
      [
        edge("off", "go", "on", [["!=", "mode", "busy"]], [["+=", "level", 1]]),
        edge("on", "back", "off", [["<=", ["'", "level"], ["\\max", "level", 1]]], [["=", "mode", "calm"]]),
      ],
    ),
    component("SPEC", "watch", ["fine", "full :forbidden"], [edge("fine", "go", "fine", [["==", "pump", "off"]])]),
  ],
  [constant("TOP", ["+", 1, 2])],
);
