import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError, LimitError } from "../../../src/base/errors.js";
import { warningText } from "../../../src/base/warning.js";
import { fileLimits } from "../../../src/files/limits.js";
import { readCif } from "../../../src/formats/cif/reader.js";
import { TRUE, variablesOf } from "../../../src/model/expression.js";
import { folderWith } from "../../support/files.js";
import { CIF, modelOf, readFiles, valueAt } from "./sample.js";

const names = (list) => list.map(({ name }) => name);
const defined = (model, name) => model.definitions.find((one) => one.name === name).value;
const automaton = (body, more = "") =>
  `plant p:\n controllable c;\n ${body}\n location a: initial;\n edge c ${more};\nend\n`;
const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join("\n");

describe("a model", () => {
  const model = modelOf(CIF);

  test("has its variables and events in the order written, by absolute names", () => {
    expect(model.variables.map(({ name, role, min, max, initial }) => [name, role, min, max, initial])).toEqual([
      ["yard.shut", "input", 0, 1, []],
      ["yard.drum", "location", 0, 1, [0]],
      ["yard.drum.load", "data", 0, 3, [0, 1]],
      ["yard.drum.heat", "data", 0, 2, [0]],
      ["yard.fan", "location", 0, 1, [0]],
    ]);
    expect(
      model.events.map(({ name, controllable, declaredBy, sets }) => [name, controllable, declaredBy ?? sets]),
    ).toEqual([
      ["yard.shut=false", false, { variable: 0, value: 0 }],
      ["yard.shut=true", false, { variable: 0, value: 1 }],
      ["yard.drum.c_fill", true, "yard.drum"],
      ["yard.drum.u_trip", false, "yard.drum"],
      ["yard.fan.c_start", true, "yard.fan"],
      ["yard.fan.c_stop", true, "yard.fan"],
    ]);
  });

  test("words each condition for one event, and says where an invariant belongs", () => {
    expect(model.parts.map(({ kind, name, text, span }) => [kind, name ?? text, span.line])).toEqual([
      ["plant", "yard.drum", 27],
      ["plant", "yard.fan", 42],
      ["requirement", "shut or speed < 3 (in yard.fan.turning)", 18],
      ["requirement", "yard.fan.c_start needs shut => drum.load <= LAST", 23],
      ["requirement", "yard.drum.c_fill needs shut => drum.load <= LAST", 23],
      ["supervisor", "calm: drum.heat = HOT disables yard.fan.c_stop", 24],
    ]);
  });

  test("holds an invariant of a location only there", () => {
    const { holds } = model.parts[2];
    expect(
      ["still", "turning"].map((fan) => valueAt(model, holds, { "yard.fan": fan, "yard.drum.heat": "HOT" })),
    ).toEqual([1, 0]);
  });

  test("marks by location and condition, and everywhere if an automaton marks nothing", () => {
    const markedAt = (drum, load) =>
      valueAt(model, model.parts[0].marked, { "yard.drum": drum, "yard.drum.load": load });
    expect([markedAt("in", 0), markedAt("in", 1), markedAt("out", 0)]).toEqual([1, 0, 0]);
    expect(modelOf(automaton("")).parts[0].marked).toBe(TRUE);
  });
});

test.each([
  ["disc int[2..5] x;", [2]],
  ["disc int[-5..-2] x;", [-2]],
  ["disc int[-1..1] x;", [0]],
  ["disc bool x;", [0]],
  ["disc int[1..3] x in any;", [1, 2, 3]],
  ["disc int[1..3] x in {3, 1, 3};", [1, 3]],
])("%s starts at %j", (declaration, initial) => {
  expect(modelOf(automaton(declaration)).variables[1].initial).toEqual(initial);
});

test("an initial value that reads the state becomes an initial condition", () => {
  const model = modelOf(automaton("disc int[0..2] y in any, x = y + 1;"));
  expect(model.variables[2].initial).toEqual([0, 1, 2]);
  expect([0, 1, 2].map((x) => valueAt(model, model.initial[0].holds, { "p.y": 1, "p.x": x }))).toEqual([0, 0, 1]);
});

test("a name is looked up where its text stands, and not where its definition is used", () => {
  const model = modelOf(`const int n = 1;
    group lib: const int n = 2; group def D(): const int n = 3; group g: const int n = 4;
      alg int own = n, dotted = .n, top = ^n, far = lib.n; end alg int outer = m; end const int m = 5; end
    group user: const int m = 6; d: lib.D(); end`);
  const values = ["g.own", "g.dotted", "g.top", "g.far", "outer"].map((name) => defined(model, `user.d.${name}`).value);
  expect(values).toEqual([4, 3, 1, 2, 5]);
});

test("enumerations with the same literals are one type", () => {
  const model = modelOf("group a: enum E = X, Y; end group b: enum F = X, Y; end alg bool same = a.Y = b.Y;");
  expect(defined(model, "same")).toBe(TRUE);
});

test("an algebraic variable is shared, however often it is used", () => {
  const model = modelOf(
    `input bool a0; input bool b;\n${lines(100, (at) => `alg bool a${at + 1} = a${at} != (a${at} and b);`)}`,
  );
  expect(variablesOf(defined(model, "a100"))).toEqual([0, 1]);
});

test("a switch over thousands of locations picks the right case", () => {
  const locations = lines(3000, (at) => `location l${at}: initial;`);
  const model = modelOf(
    `plant p: alg int n = switch self: ${lines(3000, (at) => `case l${at}: ${at}`)} end; ${locations} end`,
  );
  expect([0, 1234, 2999].map((at) => valueAt(model, defined(model, "p.n"), { p: `l${at}` }))).toEqual([0, 1234, 2999]);
});

test("what has no effect gets a warning", () => {
  const { model, warnings } = readFiles({
    "m.cif": `@@requirement:reachable(p.a)\ncontrollable idle;\nrequirement idle needs p.a;\n${automaton("")}`,
  });
  expect(names(model.events)).toEqual(["p.c"]);
  expect(warnings.map(warningText)).toEqual([
    expect.stringContaining("m.cif:1:1: this reachability requirement is skipped"),
    expect.stringContaining('m.cif:3:13: no automaton has the event "idle"'),
  ]);
});

describe("imports", () => {
  const part = (name) => `plant ${name}: location: initial; end`;

  test("may be cyclic or repeated, are relative to their file, and add to the same groups", () => {
    const files = {
      "top.cif": `import "sub/a.cif", "sub/b.cif"; import "./sub/a.cif"; group g: ${part("t")} end`,
      "sub/a.cif": `namespace g.h; import "b.cif", "../top.cif"; ${part("a")}`,
      "sub/b.cif": `import "a.cif"; group g: group h: ${part("b")} end end`,
    };
    const kept = new Map();
    const { model } = readFiles(files, { ...fileLimits(), kept });
    expect(names(model.variables)).toEqual(["g.h.b", "g.h.a", "g.t"]);
    expect([...kept.keys()].map((path) => basename(path))).toEqual(["top.cif", "a.cif", "b.cif"]);
  });

  test("through a missing folder are refused, even if the file has been read by another path", () => {
    const files = { "top.cif": 'import "a.cif", "gone/../a.cif";', "a.cif": part("a") };
    expect(() => readFiles(files)).toThrow(/top\.cif:1:17: the file ".*a\.cif" does not exist/);
  });

  test("read a file once, though a link gives it endless names", () => {
    const folder = folderWith({ "a.cif": `import "again/a.cif"; ${part("a")}` });
    symlinkSync(folder, join(folder, "again"), "junction");
    expect(names(readCif(join(folder, "a.cif"), fileLimits()).model.variables)).toEqual(["a"]);
  });

  test.each([
    [{ "a.cif": '\nimport "prats.cif";', "parts.cif": "" }, /a\.cif:2:8: the file .* did you mean "parts.cif"/],
    [
      { "a.cif": 'import "b.cif"; input bool x;', "b.cif": "\ninput bool x;" },
      /a\.cif:1:28: "x" is already declared at .*b\.cif:2/,
    ],
    [{ "a.cif": 'import "b.cif";', "b.cif": "\n\ninitial y;" }, /b\.cif:3:9: nothing named "y"/],
    [{ "a.cif": 'import "platform:/resource/b.cif";' }, /a\.cif:1:8: .*"platform:" paths/],
  ])("tell a fault in the file that has it: %j", (files, message) => {
    expect(() => readFiles(files)).toThrow(message);
  });
});

test.each([
  // Beyond what is finite and untimed.
  ["cont t der 1;", "1:1", "continuous variables"],
  ["alg bool late = time > 3;", "1:17", "read time"],
  ["func int f(int x): return x; end", "1:1", "functions"],
  ["const int n = pow(2, 3);", "1:15", 'the function "pow"'],
  ["const list int l = [1];", "1:7", "lists"],
  ["const real r = 1.5;", "1:7", "real numbers"],
  ["const int n = 4 / 2;", "1:17", '"div" divides integers'],
  ["const bool b = 1 in {1, 2};", "1:18", "sets"],
  ["controllable a b;", "1:14", "a comma or a semicolon is missing"],
  [automaton("", "!3"), "5:7", "is no channel"],
  [automaton("controllable bool d;", ", d!"), "5:11", 'a value must follow "!"'],
  [automaton("controllable void d;", ", d!1"), "5:11", "is void"],
  [automaton("controllable bool d;", ", d!2"), "5:13", "must be true or false"],
  [automaton("controllable bool d;", ", d, d?"), "5:2", "in its alphabet, so it cannot also receive"],
  [automaton("disc bool x;", "do x := ?"), "5:17", "the value received"],
  ["controllable void d; supervisor s: location: initial; edge d!; end", "1:60", "only a plant can send"],
  ["input bool a; initial a AND a;", "1:25", 'write "and" for "AND"'],
  ["input bool a; initial NOT a;", "1:23", 'write "not" for "NOT"'],
  ["input bool a; initial a <> true;", "1:25", 'write "!=" for "<>"'],
  ["input bool a; initial a = TRUE;", "1:27", 'write "true" for "TRUE"'],
  [automaton("", ", tau"), "5:11", '"tau"'],
  [automaton("", "; edge when true"), "5:11", '"tau"'],
  [automaton("", "now"), "5:9", '"now"'],
  [automaton("", "; urgent"), "5:11", '"urgent"'],
  ["event e;", "1:1", "events of no kind"],
  ["automaton a: location: initial; end", "1:1", "automata of no kind"],
  [automaton("invariant true;"), "3:12", "invariants of no kind"],
  // Syntax.
  ["input bool a\ninput bool b;", "1:12", 'expected ";" after "a"'],
  ["input bool a; initial a == true;", "1:25", 'CIF writes "="'],
  ["input bool a; initial a => a => a;", "1:30", "brackets"],
  ["input bool set;", "1:12", "$set"],
  ["requirment x;", "1:1", 'did you mean "requirement"'],
  ["plant p: location a: initial;\nplant q: location: initial; end", "2:1", 'is an "end" missing'],
  ["group g:\n", "1:7", '"g" has no "end"'],
  ["disc bool x;", "1:1", "belongs in an automaton"],
  [automaton("", "goto a when true"), "5:16", "the order is"],
  ["\n/* open", "2:1", "never closed"],
  ["# note", "1:1", "a comment starts with //"],
  // Names.
  [automaton("disc bool ready;", "when raedy"), "5:14", 'did you mean "ready"'],
  [`${automaton("")}requirement c needs true;`, "7:13", 'did you mean "p.c"'],
  [`${automaton("")}initial p.b;`, "7:9", '"p" has no "b"'],
  [`${automaton("")}initial p;`, "7:9", 'such as "p.a"'],
  [automaton("", "goto b"), "5:14", 'has no location "b"'],
  [automaton("disc bool a;"), "4:2", '"p.a" is already declared on line 3'],
  [automaton("alphabet;"), "5:7", "not in the alphabet"],
  [automaton("controllable d; monitor d;"), "3:26", "not in the alphabet"],
  ["alg int a = b; alg int b = a;", "1:28", "in terms of itself"],
  ["type A = A;", "1:10", "in terms of itself"],
  ["group def A(): b: B(); end group def B(): a: A(); end x: A();", "1:43", "recursive"],
  ["group def A(alg int n): end x: A();", "1:32", "takes 1 argument, not 0"],
  ["uncontrollable u; group def A(controllable c): end x: A(u);", "1:57", "takes a controllable event"],
  ["group def A(): end group g: end group def B(A a): end x: B(g);", "1:60", 'takes an instance of "A"'],
  // Types and values.
  [automaton("disc int x;"), "3:7", "needs a range"],
  [automaton("disc int[3..1] x;"), "3:7", "is empty"],
  [automaton("disc int[0..3] x = 4;"), "3:21", "outside the range 0..3"],
  [automaton("disc int[0..3] x;", "when x"), "5:14", "must be true or false, but it is an integer"],
  [automaton("disc int[0..3] x;", "when not x = 1"), "5:18", "use brackets"],
  [automaton("disc int[0..3] x;", "do x := 3 div x"), "5:19", "can be 0"],
  [automaton("disc int[0..3] x;", "do x := x * 2000000000"), "5:19", "32 bits"],
  [automaton("disc bool x;", "do x := true, if x: x := false end"), "5:29", "twice"],
  [automaton("input bool x;", "do x := true"), "5:12", "is an input"],
  [
    `plant q: disc bool x; location: initial; end\n${automaton("", "do q.x := true")}`,
    "6:12",
    'only be assigned by "q"',
  ],
  ["enum A = X, Y; enum B = Z; initial X = Z;", "1:40", "must be one of X, Y"],
  ["input bool x; const bool c = x;", "1:30", "must be constant"],
  ["input int[0..2] x; initial switch x: case 0: true case 2: false end;", "1:28", 'no case for "1"'],
  ["alg int n;", "1:9", "neither a value nor an equation"],
  ["alg int n = 1; equation n = 2;", "1:25", "lacks a value"],
  ["plant p: alg int n; location a: initial; equation n = 1; location b; end", "1:58", 'no equation for "n"'],
  ["plant p: location a; end", "1:7", "no initial location"],
])("%j is refused at %s: %s", (text, place, cause) => {
  expect(() => modelOf(text)).toThrow(InputError);
  expect(() => modelOf(text)).toThrow(`f:${place}: `);
  expect(() => modelOf(text)).toThrow(cause);
});

test.each([
  ["a huge range", automaton("disc int[0..2000000000] x in any;"), "may have 65,536"],
  ["an input of many values", "input int[0..5000] x;", "may have 1,024"],
  ["brackets", `initial ${"(".repeat(1e5)}true${")".repeat(1e5)};`, "400 levels"],
  ["negations", `initial ${"not ".repeat(1e5)}true;`, "400 levels"],
  ["a sum", `input int[0..1] x; initial x${" + x".repeat(1e5)} > 0;`, "400 levels"],
  [
    "conditional updates",
    automaton("disc bool x;", `do ${"if x: ".repeat(1e4)}x := x${" end".repeat(1e4)}`),
    "400 levels",
  ],
  ["names, forward", `${lines(1e4, (at) => `alg bool a${at} = a${at + 1};`)} input bool a10000;`, "400 levels"],
  ["names, backward", `input bool a0; ${lines(1e4, (at) => `alg bool a${at + 1} = a${at} or a0;`)}`, "400 levels"],
  ["groups", `${"group g: ".repeat(1e4)}${"end ".repeat(1e4)}`, "32 levels"],
  [
    "instances",
    `group def D0(): end ${lines(99, (at) => `group def D${at + 1}(): a: D${at}(); end`)} x: D99();`,
    "32 levels",
  ],
  [
    "instances that double",
    `group def D0(): end ${lines(30, (at) => `group def D${at + 1}(): a: D${at}(); b: D${at}(); end`)} x: D30();`,
    "32,768 components",
  ],
])("%s passes a stated limit", (_, text, limit) => {
  expect(() => modelOf(text)).toThrow(
    expect.objectContaining({ constructor: LimitError, message: expect.stringContaining(limit) }),
  );
});
