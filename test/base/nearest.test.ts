import { expect, test } from "vitest";
import { suggestion } from "../../src/base/nearest.js";

const long = "a.component.with.a.very.long.absolute.name.in.a.real.model";
const NAMES = ["attacker", "supervisor", "start", "a", "gate.motor.c_open", `${long}.left`, `${long}.right`];

test.each([
  ["atacker", "attacker"],
  ["strat", "start"],
  ["super", "supervisor"],
  ["c_open", "gate.motor.c_open"],
  [`${long}.rihgt`, `${long}.right`],
])("%s is near %s", (name, near) => expect(suggestion(name, NAMES)).toBe(`; did you mean "${near}"?`));

test.each(["variables", "stop", "z", "s", "gate.brake.u_worn"])("nothing is near %s", (name) =>
  expect(suggestion(name, NAMES)).toBe(""),
);
