import { expect, test } from "vitest";
import { droppedReadingWarnings } from "../../src/analysis/warnings/attack.js";
import { Stepper } from "../../src/model/stepper.js";
import { initialValuations } from "../../src/model/valuations.js";
import { readScenario } from "../../src/scenario/load/load.js";
import { component, edge, variable, wmod } from "../formats/supremica/modules.js";
import { loadCif } from "../support/cif.js";
import { folderWith } from "../support/files.js";

const believer = (cif, keys = {}) => loadCif(cif, { unsafe: "false", monitor: "none", supervisor: "given", ...keys });

/** What has changed once the supervisor has read these events, or the one that it has no step for. */
function after({ model, events, supervisor }, ...names) {
  const [start] = initialValuations(supervisor.system, model.variables.length);
  const [expecting, believing] = [supervisor.system, supervisor.believing].map((system) => new Stepper(system));
  let values = start;
  for (const name of names) {
    const event = events.names.indexOf(name);
    expect(believing.steps(values, event)).toBeLessThan(2);
    values = expecting.successor(values, event) ?? believing.successor(values, event);
    if (!values) return `no ${name}`;
  }
  return model.variables.flatMap(({ name }, at) => (values[at] === start[at] ? [] : `${name}=${values[at]}`)).join(" ");
}

const BURNER = `plant pilot: controllable c_on; location off: initial; edge c_on goto on; location on; end
plant eye: uncontrollable u_flame, u_dark; location dark: initial; edge u_flame when pilot.on goto lit; location lit: edge u_dark goto dark; end
plant gas: controllable c_open; location shut: initial; edge c_open when pilot.on goto open; location open; end
supervisor gas.c_open needs eye.lit;`;

test("a reading that the physics rules out is believed, and the command that rests on it follows", () => {
  expect(after(believer(BURNER), "eye.u_flame", "gas.c_open")).toBe("eye=1 gas=1");
  expect(after(believer(BURNER), "gas.c_open")).toBe("no gas.c_open");
});

test("a reading out of its order changes nothing, and a command out of its order is not given", () => {
  expect(after(believer(BURNER), "eye.u_dark")).toBe("");
  expect(after(believer(BURNER), "pilot.c_on", "pilot.c_on")).toBe("no pilot.c_on");
});

test("a guard still holds of the variables that its edge writes, and a value stays in its range", () => {
  const gauge =
    believer(`input int[1..60] flow; plant g: uncontrollable u_up, u_jump; disc int[0..60] n = 58; location: initial;
    edge u_up when n < flow do n := n + 1; edge u_up when flow > 60 do n := 0; edge u_jump when flow = 2 do n := n + 9; end`);
  expect([1, 2, 3].map((times) => after(gauge, ...Array(times).fill("g.u_up")))).toEqual([
    "g.n=59",
    "g.n=60",
    "g.n=60",
  ]);
  expect(after(gauge, "g.u_jump")).toBe("");
});

test("an invariant that a believed reading breaks stops every command that leaves it broken", () => {
  const scenario = believer(
    `${BURNER} plant horn: controllable c; location: initial; edge c; end supervisor eye.dark;`,
  );
  expect([after(scenario, "horn.c"), after(scenario, "eye.u_flame", "horn.c")]).toEqual(["", "no horn.c"]);
});

test("under alone, a requirement has no say in a believed command", () => {
  const cif = `${BURNER} requirement gas.c_open needs false;`;
  const results = ["given", "alone"].map((supervisor) =>
    after(believer(cif, { supervisor }), "eye.u_flame", "gas.c_open"),
  );
  expect(results).toEqual(["no gas.c_open", "eye=1 gas=1"]);
});

test("updates that conflict leave everything as it is", () => {
  const setter = (name, value) =>
    component(
      "PLANT",
      name,
      ["a", "b"],
      ["go", "back"].map((event) => edge("a", event, "b", [], [["=", "x", value]])),
    );
  const folder = folderWith({
    "m.wmod": wmod([setter("p", 1), setter("q", 2), variable("x", ["..", 0, 2], ["==", "x", 0])]),
    "s.yaml": "{model: m.wmod, supervisor: given, monitor: none, unsafe: x = 1}",
  });
  const scenario = readScenario(`${folder}/s.yaml`);
  expect([after(scenario, "back"), after(scenario, "go")]).toEqual(["", "no go"]);
});

test("on a channel, the sender that can send is believed before one that only would", () => {
  const sender = (name, value, guard) => `plant ${name}: location: initial; edge u!${value} when ${guard}; end`;
  const cif = `input bool a; uncontrollable int[0..2] u; ${sender("p", 1, "a")} ${sender("q", 2, "not a")}
    plant r: disc int[0..2] got; location: initial; edge u? when a do got := ?; end`;
  expect(after(believer(cif), "u")).toBe("r.got=2");
});

test.each([
  [{ attacker: { insert: "eye.u_flame" } }, ["partly-forged-sensor"]],
  [{ attacker: { insert: "eye" } }, []],
  [{ attacker: { insert: "eye.u_flame" }, events: { internal: "eye.u_dark" } }, []],
  [{ attacker: { insert: "eye.u_flame" }, monitor: "ignore" }, []],
  [{ supervisor: "synthesized" }, ["dropped-readings"]],
])("a pass with %j warns of %j", (keys, codes) => {
  expect(droppedReadingWarnings(believer(BURNER, keys)).map(({ code }) => code)).toEqual(codes);
});
