import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { InputError, LimitError } from "../../../src/base/errors.js";
import { warningText } from "../../../src/base/warning.js";
import { fileLimits } from "../../../src/files/limits.js";
import { readModel } from "../../../src/formats/read-model.js";
import { modelOf } from "../../../src/formats/supremica/model.js";
import { readModule } from "../../../src/formats/supremica/module.js";
import { XmlFile } from "../../../src/formats/xml.js";
import { compile } from "../../../src/model/compile.js";
import { valueName } from "../../../src/model/model.js";
import { readScenario } from "../../../src/scenario/load/load.js";
import { folderWith } from "../../support/files.js";
import { runs } from "../../support/properties.js";
import { component, constant, edge, TANK, term, variable, wmod } from "./modules.js";

function read(text) {
  const xml = new XmlFile(text, "m.wmod", fileLimits());
  return modelOf(readModule(xml), xml);
}

/** What the first automaton's edges make of a state, given and returned as a value's name for each variable. */
function successors({ variables, parts: [{ edges }] }, state) {
  const values = Int32Array.from(variables, ({ labels }, v) => labels?.indexOf(state[v]) ?? state[v]);
  const taken = edges.filter(({ from, guard }) => from === values[0] && compile(guard)(values) === 1);
  const after = taken.map(({ to, updates }) => {
    const next = values.with(0, to);
    for (const { variable, value } of updates) next[variable] = compile(value)(values);
    return variables.map((one, v) => valueName(one, next[v])).join(" ");
  });
  return [...new Set(after)].sort();
}

test("variables, constants, kinds, markings and forbidden states", () => {
  const path = join(folderWith({ "tank.WMOD": TANK }), "tank.WMOD");
  const kept = new Map();
  const { model, warnings } = readModel(path, { ...fileLimits(), kept });
  expect([warnings, [...kept]]).toEqual([[], [[path, Buffer.from(TANK)]]]);
  expect(model.variables).toMatchObject([
    { name: "pump", kind: "plant", role: "location", labels: ["off", "on"], initial: [0] },
    { name: "watch", kind: "requirement" },
    { name: "level", kind: "plant", role: "data", type: "int", min: 0, max: 3, initial: [0] },
    { name: "mode", type: "enum", labels: ["calm", "busy"], initial: [0] },
  ]);
  expect(model.events.map(({ name, controllable }) => [name, controllable])).toEqual([
    ["go", true],
    ["back", false],
  ]);
  expect(model.parts[2]).toMatchObject({ form: "invariant", kind: "requirement", text: "not watch.full" });
  const holds = ({ holds }, ...values) => compile(holds)(Int32Array.from(values));
  expect([holds(model.parts[2], 0, 0), holds(model.parts[2], 0, 1)]).toEqual([1, 0]);
  expect([holds(model.marked[0], 0, 0, 0), holds(model.marked[0], 0, 0, 1)]).toEqual([1, 0]);
  expect(successors(model, ["off", "fine", 2, "calm"])).toEqual(["on fine 3 calm"]);
  expect(successors(model, ["off", "fine", 3, "calm"])).toEqual([]);
  expect(successors(model, ["on", "fine", 0, "busy"])).toEqual(["off fine 0 calm", "off fine 1 calm"]);
});

test("an edge takes exactly the steps that meet its guards and actions", () => {
  const ranges = { x: [-1, 0, 1, 2], y: [1, 2, 3], p: ["red", "green"], q: ["blue", "green", "red"] };
  const names = Object.keys(ranges);
  const of = (...names) => fc.constantFrom(...names, ...names, ...names.map((name) => ["'", name]));
  const { number, colour, test } = fc.letrec((tie) => ({
    number: fc.oneof(
      { maxDepth: 2 },
      fc.oneof(of("x", "y"), fc.integer({ min: -2, max: 3 })),
      fc.tuple(fc.constantFrom("+", "-", "*", "\\min", "\\max"), tie("number"), tie("number")),
      fc.tuple(fc.constantFrom("/", "%"), tie("number"), fc.constantFrom("y", -2)),
      fc.tuple(fc.constant("\\ite"), tie("test"), tie("number"), tie("number")),
      fc.tuple(fc.constantFrom("-", "!"), tie("number")),
    ),
    colour: fc.oneof(
      { maxDepth: 1 },
      fc.oneof(of("p", "q"), fc.constantFrom(...ranges.q)),
      fc.tuple(fc.constant("\\ite"), tie("test"), tie("colour"), tie("colour")),
    ),
    test: fc.oneof(
      { maxDepth: 2 },
      fc.tuple(fc.constantFrom("==", "!=", "<", ">="), tie("number"), tie("number")),
      fc.tuple(fc.constantFrom("==", "!="), tie("colour"), tie("colour")),
      fc.tuple(fc.constantFrom("&", "|"), tie("test"), fc.oneof(tie("test"), tie("number"))),
    ),
  }));
  const action = fc.oneof(
    fc.tuple(fc.constantFrom("=", "+=", "-="), fc.constantFrom("x", "y"), number),
    fc.tuple(fc.constant("="), fc.constantFrom("p", "q"), colour),
  );
  const naive = (tree, now, next) => {
    if (!Array.isArray(tree)) return now[tree] ?? tree;
    const [operator, ...operands] = tree;
    const [a, b, c] = operands.map((operand) => naive(operand, now, next));
    const after = next[operands[0]];
    if (operands.length === 1) return { "'": after, "-": -a, "!": Number(!a) }[operator];
    const value = {
      ...{ "+": a + b, "-": a - b, "*": a * b, "/": Math.trunc(a / b), "%": a % b, "&": !!(a && b), "|": !!(a || b) },
      ...{ "\\min": Math.min(a, b), "\\max": Math.max(a, b), "\\ite": a ? b : c, "<": a < b, ">=": a >= b },
      ...{ "==": a === b, "!=": a !== b, "=": after === b, "+=": after === a + b, "-=": after === a - b },
    }[operator];
    return typeof value === "boolean" ? Number(value) : value;
  };
  const written = (tree) =>
    Array.isArray(tree) ? [...(/^('|[-+]?=)$/.test(tree[0]) ? [tree[1]] : []), ...tree.flatMap(written)] : [];
  const states = names.reduce(
    (all, name) => all.flatMap((one) => ranges[name].map((v) => ({ ...one, [name]: v }))),
    [{}],
  );
  const declarations = names.map((name) =>
    variable(name, name < "x" ? ["enum", ...ranges[name]] : ["..", ranges[name][0], ranges[name].at(-1)], 1),
  );
  const check = (guards, actions, now) => {
    const { model } = read(
      wmod([component("PLANT", "a", ["s"], [edge("s", "go", "s", guards, actions)]), ...declarations]),
    );
    const clauses = [...guards, ...actions];
    const free = clauses.flatMap(written);
    const expected = states
      .filter((next) => names.every((name) => free.includes(name) || next[name] === now[name]))
      .filter((next) => clauses.every((clause) => naive(clause, now, next)));
    expect(successors(model, ["s", ...Object.values(now)])).toEqual(
      expected.map((next) => ["s", ...Object.values(next)].join(" ")).sort(),
    );
  };
  const few = (item) => fc.array(item, { maxLength: 2 });
  fc.assert(fc.property(few(test), few(action), fc.constantFrom(...states), check), runs(200));
});

test("a variable is of the kind that writes it, and may start at several values or by another's", () => {
  const { model } = read(
    wmod([
      variable("n", ["..", 0, 3], ["<", "n", 2], { ":forbidden": ["==", "n", 3] }),
      variable("m", ["..", 0, 1], ["==", "m", "n"]),
      component("SPEC", "count", ["s"], [edge("s", "go", "s", [], [["+=", "n", 1]])]),
    ]),
  );
  expect(model.variables.slice(1)).toMatchObject([
    { kind: "requirement", initial: [0, 1] },
    { kind: "plant", initial: [0, 1] },
  ]);
  expect([0, 1].map((m) => compile(model.initial[0].holds)(Int32Array.of(0, 1, m)))).toEqual([0, 1]);
  expect([2, 3].map((n) => compile(model.parts[1].holds)(Int32Array.of(0, n, 0)))).toEqual([1, 0]);
});

test("a group's edge gives way to a member's own, with a warning, and an alias stands for its events", () => {
  const group = '<GroupNode Name="all"><NodeRef Name="a"/><NodeRef Name="b"/></GroupNode>';
  const alias = `<EventAlias Name="any"><PlainEventList><EventList>${term("go")}</EventList></PlainEventList></EventAlias>`;
  const edges = [edge("all", "any", "c"), edge("b", "go", "a")];
  const { model, warnings } = read(wmod([component("PLANT", "p", ["a", "b", "c"], edges, group)], [], alias));
  expect(warnings.map(({ cause }) => cause)).toEqual([expect.stringMatching(/group node "all" .* "b" .* "go"/)]);
  expect([successors(model, ["a"]), successors(model, ["b"])]).toEqual([["c"], ["a"]]);
});

test("so it is with a group of one member, and with one inside another, but not with another event", () => {
  const groups =
    '<GroupNode Name="one"><NodeRef Name="a"/></GroupNode><GroupNode Name="two"><NodeRef Name="one"/><NodeRef Name="b"/></GroupNode>';
  const codes = (...edges) =>
    read(wmod([component("PLANT", "p", ["a", "b"], edges, groups)])).warnings.map(({ code }) => code);
  expect(codes(edge("one", "go", "b"), edge("a", "go", "a"))).toEqual(["group-node"]);
  const { model } = read(
    wmod([component("PLANT", "p", ["a", "b"], [edge("one", "go", "b"), edge("a", "go", "a")], groups)]),
  );
  expect(successors(model, ["a"])).toEqual(["a"]);
  expect(codes(edge("two", "go", "b"), edge("one", "go", "a"))).toEqual(["group-node"]);
  expect(codes(edge("one", "go", "b"), edge("b", "go", "a"), edge("a", "back", "a"))).toEqual([]);
});

test("memory follows the size of the file, however wide the ranges", () => {
  const wide = (initial) =>
    Array.from({ length: 1200 }, (_, at) => variable(`v${at}`, ["..", 0, 65535], initial(`v${at}`)));
  const modelWith = (initial) => read(wmod([component("PLANT", "p", ["a"], []), ...wide(initial)])).model;
  expect(modelWith((name) => ["|", ["==", name, 7], ["==", 9, name]]).variables[1200].initial).toEqual([7, 9]);
  expect(() => modelWith(() => 1)).toThrow(/more than 2,097,152 edges and initial values; raise the limit/);
});

test("a conditional block guards the events inside it", () => {
  const block = `<Conditional><NestedBlockList>${term("go")}</NestedBlockList>${term(["&", ["==", "n", "ONE"], ["-=", "n", 1]])}</Conditional>`;
  const edges = [`<Edge Source="s" Target="t"><LabelBlock>${block}</LabelBlock></Edge>`];
  const members = [component("PLANT", "p", ["s", "t"], edges), variable("n", ["..", 0, 2], 1)];
  const { model } = read(wmod(members, [constant("ONE", 1)]));
  expect([1, 2].map((n) => successors(model, ["s", n]))).toEqual([["t 0"], []]);
});

test("a conditional block of another layout is refused, and not passed over", () => {
  const block = `${term("go")}<Conditional>${term("go")}${term(["==", "n", 1])}</Conditional>`;
  const edges = [`<Edge Source="s" Target="t"><LabelBlock>${block}</LabelBlock></Edge>`];
  expect(() => read(wmod([component("PLANT", "p", ["s", "t"], edges)]))).toThrow("one list of events and one guard");
});

test("what does not count is warned of", () => {
  const { model, warnings } = read(
    wmod([
      component("SUPERVISOR", "s", ["a", "b :forbidden"], []),
      component("PROPERTY", "p", ["a"], [edge("a", "go", "a")]),
    ]),
  );
  expect([model.parts.length, model.events]).toEqual([1, []]);
  expect(warnings.map(warningText)).toEqual([
    expect.stringMatching(/^m.wmod:\d+: a PROPERTY .* "p"/),
    expect.stringMatching(/^m.wmod:\d+: "s.b" is :forbidden, which does not count/),
  ]);
});

const guarded = (guard, ...others) =>
  wmod([
    variable("level", ["..", 0, 99], 1),
    variable("mode", ["enum", "calm"], 1),
    component("PLANT", "p", ["s"], [edge("s", "go", "s", [guard])]),
    ...others,
  ]);

test.each([
  [
    guarded([">", "levle", 0]),
    'm.wmod:7: the module has no variable, constant, component or value "levle"; did you mean "level"?',
  ],
  [guarded(["==", "mode", 0]), "is a number, and is set against a name"],
  [guarded(["<", "mode", 1]), "is a name, where a number or a truth value is needed"],
  [guarded(["/", 1, "level"]), "can be 0"],
  [guarded(["=", "p", "s"]), "is not a variable"],
  [guarded(["*", "level", 2 ** 30]), "32-bit"],
  [guarded(["^", 1, 1]), 'the operator "^"'],
  [guarded(1, variable("p", ["..", 0, 1], 1)), 'the name "p" is declared twice'],
  [guarded(1, variable("n", ["..", 0, 1], ["==", "n", 2])), 'no value of "n" meets its initial predicate'],
  [guarded(1, '<Instance Name="copy"/>'), /template instance "copy".*Analyzer/],
  [guarded(1, '<Foreach Name="i"/>'), 'the template "i"'],
])("a module is refused: %#", (text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});

test.each([
  [guarded(1, variable("n", ["..", 0, 1e9], 1)), "more than 65,536 values"],
  [guarded(["<", ["'", "level"], ["'", "n"]], variable("n", ["..", 0, 99], 1)), "more than 4,096 next values"],
  [guarded(Array.from({ length: 300 }).reduce((inner) => ["!", inner], 1)), "more than 200 levels"],
])("a module passes a limit: %#", (text, message) => {
  expect(() => read(text)).toThrow(LimitError);
  expect(() => read(text)).toThrow(message);
});

test("a long chain of one junction is no nesting", () => {
  const chain = Array.from({ length: 500 }).reduce((inner, _, i) => ["|", inner, ["==", "level", i + 50]], 0);
  const { model } = read(guarded(chain));
  expect([49, 50].map((level) => successors(model, ["s", level, "calm"]).length)).toEqual([0, 1]);
});

test.each([
  [["\\min", "n", 1]],
  [["-", 1, ["==", "n", 2]]],
  [[">", ["+", ["==", "p", "s"], ["!", "n"]], 0]],
  [["\\ite", "n", ["%", "n", 2], 1]],
  [["==", ["<", "n", 2], ["!=", ["/", "n", -2], -1]]],
])("both engines take numbers as truth values, and truth values as numbers: %j", (guard) => {
  const edges = [
    edge("s", "go", "s", [guard], [["+=", "n", ["<", "n", 3]]]),
    edge("s", "back", "s", [], [["-=", "n", 1]]),
  ];
  const text = wmod([variable("n", ["..", 0, 3], ["==", "n", 1]), component("PLANT", "p", ["s"], edges)]);
  const scenario = readScenario(join(folderWith({ "m.wmod": text }), "m.wmod"), { unsafe: "false", erase: "all" });
  const [explicit, symbolic] = ["explicit", "symbolic"].map((engine) =>
    analyzeScenario(scenario, undefined, engine).counts(),
  );
  expect(symbolic).toEqual(explicit);
});
