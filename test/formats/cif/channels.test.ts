import { expect, test } from "vitest";
import { modelContents } from "../../../src/formats/contents.js";
import { Stepper } from "../../../src/model/stepper.js";
import { initialValuations } from "../../../src/model/valuations.js";
import { loadCif } from "../../support/cif.js";
import { CHANNELS } from "./sample.js";

/** The variables that each step on the first event changes, from the start and after it. */
function stepsOf(cif) {
  const { model, plant } = loadCif(cif, { unsafe: "false" });
  const [start] = initialValuations(plant, model.variables.length);
  const stepper = new Stepper(plant);
  const changes = Array.from({ length: stepper.steps(start, 0) }, (_, step) => {
    const after = start.slice();
    stepper.apply(step, after);
    return model.variables.flatMap(({ name }, at) => (after[at] === start[at] ? [] : `${name}=${after[at]}`)).join(" ");
  });
  return { changes, goesOn: changes.length > 0 && stepper.isPossible(stepper.successor(start, 0), 0) };
}

test("a step on a channel has one sender, one receiver, and each automaton that has it in its alphabet", () => {
  expect(stepsOf(CHANNELS)).toEqual({
    changes: [
      "small.sent=1 left.got=1 count.n=1",
      "small.sent=1 right.got=1 count.n=1",
      "large.sent=1 left.got=2 count.n=1",
      "large.sent=1 right.got=2 count.n=1",
    ],
    goesOn: false,
  });
});

test("an automaton does not receive from itself, and a channel with no partner gets a warning", () => {
  const alone = "controllable void c; plant p: location: initial; edge c!; edge c?; end";
  expect(stepsOf(alone).changes).toEqual([]);
  expect(loadCif(alone, { unsafe: "false" }).warnings.map(({ code }) => code)).toContain("idle-channel");
  expect(stepsOf(`${alone} plant q: location a: initial; edge c? goto b; location b; end`).changes).toEqual(["q=1"]);
});

test("the contents count an edge on a channel once", () => {
  const { automata } = modelContents(loadCif(CHANNELS, { unsafe: "false" }).model, []);
  expect(automata.map(({ events, transitions }) => [events, transitions])).toEqual(Array(5).fill([1, 1]));
});
