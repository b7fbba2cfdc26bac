// Random Supremica modules, for what CIF cannot say: automata that write one variable, guards on new values, and
// forbidden states. Each is made twice over: as a .wmod file, and as a description for the naive engine.
import { component, edge as edgeXml, variable, wmod } from "../formats/supremica/modules.js";
import { upTo } from "./random-models.js";

/** The events that `wmod` declares. Only "back" is uncontrollable. */
const EVENTS = ["go", "back", "spare"];
const RANGE = [0, 1, 2];
const COMPARISONS = { "==": (a, b) => a === b, "!=": (a, b) => a !== b, "<": (a, b) => a < b, ">": (a, b) => a > b };

const updateOf = (name, value) => ({ name, value, when: () => true });

/** One drawn edge, with the edges that it stands for. An edge whose update would leave the range is not there. */
function arrow({ chance, pick }, [from, event, to], readable, writable) {
  const [read, sign, bound] = [pick(readable), pick(Object.keys(COMPARISONS)), pick(RANGE)];
  const guards = chance(0.25) ? [[sign, read, bound]] : [];
  const holds = (at) => guards.length === 0 || COMPARISONS[sign](at[read], bound);
  const [name, other, step] = [pick(writable), pick(readable), pick(RANGE)];
  const drawn = (more, actions, effects) => ({
    xml: edgeXml(from, event, to, [...guards, ...more], actions),
    edges: effects.map(({ guard = (_) => true, ...rest }) => ({
      from,
      event,
      to,
      guard: (at) => holds(at) && guard(at),
      ...rest,
    })),
  });
  const shape = name ? pick(["plain", "set", "set", "add", "primed"]) : "plain";
  if (shape === "plain") return drawn([], [], [{ updates: [] }]);
  if (shape === "set") return drawn([], [["=", name, step]], [{ updates: [updateOf(name, () => step)] }]);
  if (shape === "add")
    return drawn(
      [],
      [["+=", name, 1]],
      [{ guard: (at) => at[name] < 2, updates: [updateOf(name, (at) => at[name] + 1)] }],
    );
  const relation = pick(["<", ">"]);
  const effects = RANGE.map((value) => ({
    isPrimed: true,
    guard: (at) => COMPARISONS[relation](value, at[other]),
    updates: [updateOf(name, () => value)],
  }));
  return drawn([[relation, ["'", name], other]], [], effects);
}

function automaton(dice, kind, name, { readable, writable }) {
  const range = upTo(2, (i) => `${name}_s${i}`);
  const steps = range.flatMap((from) =>
    dice
      .some(EVENTS, 0.8)
      .flatMap((event) => upTo(kind === "plant" && dice.chance(0.25) ? 2 : 1, () => [from, event, dice.pick(range)])),
  );
  const arrows = [
    [range[0], "go", range[1]],
    ...steps.filter(([from, event]) => from !== range[0] || event !== "go"),
  ].map((step) => arrow(dice, step, readable, writable));
  const edges = arrows.flatMap((one) => one.edges);
  const isForbidden = kind !== "supervisor" && dice.chance(0.1);
  const states = [range[0], isForbidden ? `${range[1]} :forbidden` : range[1]];
  const alphabet = [...new Set(edges.map(({ event }) => event))];
  return {
    xml: component(
      { plant: "PLANT", requirement: "SPEC", supervisor: "SUPERVISOR" }[kind],
      name,
      states,
      arrows.map(({ xml }) => xml),
    ),
    location: { name, kind, range, initial: range.slice(0, 1) },
    parts: [
      { form: "automaton", kind, name, alphabet, monitors: [], edges, marked: () => true },
      ...(isForbidden
        ? [{ form: "invariant", kind: "requirement", isForbidden, holds: (at) => at[name] !== range[1] }]
        : []),
    ],
  };
}

/** A module as a .wmod file, and its description. */
export function randomModule(dice) {
  const shared = { readable: ["x", "y"], writable: ["x", "x", "y"] };
  const watching = { readable: ["x", "y"], writable: [] };
  const automata = [
    ...upTo(2, (i) => automaton(dice, "plant", `m${i}`, shared)),
    ...(dice.chance(0.3) ? [automaton(dice, "requirement", "order", watching)] : []),
    ...(dice.chance(0.6) ? [automaton(dice, "supervisor", "plc", watching)] : []),
  ];
  const data = ["x", "y"].map((name) => ({ name, kind: "plant", range: RANGE, initial: [dice.pick(RANGE)] }));
  const parts = automata.flatMap((one) => one.parts);
  const ofPlant = parts.filter(({ form, kind }) => form === "automaton" && kind === "plant");
  for (const part of ofPlant)
    part.own = part.alphabet.filter((event) =>
      ofPlant.every((other) => other === part || !other.alphabet.includes(event)),
    );
  const [x, y] = upTo(2, () => dice.pick(RANGE));
  const hazard = { name: "h0", text: `x = ${x} and y = ${y}`, holds: (at) => at.x === x && at.y === y };
  const hasRequirement = parts.some(({ kind }) => kind === "requirement");
  return {
    wmod: wmod([
      ...data.map(({ name, initial }) => variable(name, ["..", 0, 2], ["==", name, initial[0]])),
      ...automata.map(({ xml }) => xml),
    ]),
    model: {
      variables: [...automata.map(({ location }) => location), ...data],
      parts,
      initial: [],
      hazards: hasRequirement && dice.chance(0.5) ? [] : [hazard],
      uncontrollable: ["back"],
    },
  };
}
