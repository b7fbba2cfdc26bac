import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { scenarioFromText } from "../../src/scenario/load/load.js";
import { naiveDevices, naiveStructure } from "./naive.js";
import { describe, naivePlant, watchedPlant } from "./naive-model.js";
import { diceOf, randomModel } from "./random-models.js";

/** The files of a source, by name. The scenario is `test.yaml`. */
export function filesOf({ cif, ...keys }) {
  if (cif === undefined) return { "test.yaml": JSON.stringify(keys) };
  return { "test.yaml": JSON.stringify({ ...keys, model: "model.cif" }), "model.cif": cif };
}

export function scenarioOf(source, options = {}) {
  const files = filesOf(source);
  if (source.cif === undefined) return scenarioFromText(files["test.yaml"], "test.yaml", options);
  const folder = mkdtempSync(join(tmpdir(), "feint-test-"));
  try {
    writeFileSync(join(folder, "model.cif"), source.cif);
    return scenarioFromText(files["test.yaml"], join(folder, "test.yaml"), options);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const analysisOf = (source) => analyzeScenario(scenarioOf(source));

const EVENTS = ["a", "b", "c", "d", "e"];
const named = (prefix, count) => Array.from({ length: count }, (_, i) => prefix + i);
const some = (items) => fc.tuple(...items.map(() => fc.boolean())).map((keep) => items.filter((_, i) => keep[i]));

function automaton(name, states, alphabet, deterministic, density) {
  const arc = fc.tuple(
    fc.constantFrom(...states),
    fc.constantFrom(...alphabet),
    fc.constantFrom(...states),
    fc.integer({ min: 1, max: 4 }),
  );
  const least = Math.min(Math.floor(density * states.length), Math.floor(0.7 * states.length * alphabet.length));
  const transitions = fc.uniqueArray(fc.noBias(arc), {
    selector: (one) => one.slice(0, deterministic ? 2 : 3).join(),
    minLength: least,
    maxLength: least + 4,
  });
  const initial = deterministic
    ? fc.constant(states.slice(0, 1))
    : fc.constantFrom(1, 1, 1, 2).map((count) => states.slice(0, count));
  return fc.record({
    name: fc.constant(name),
    states: fc.constant(states),
    alphabet: fc.constant(alphabet),
    initial,
    transitions,
  });
}

/** Every state gets every uncontrollable event, so the supervisor is admissible. */
function supervisorModule(name, uncontrollable) {
  const states = named("s", 3);
  return fc
    .tuple(fc.subarray(EVENTS, { minLength: 2 }), fc.boolean())
    .chain(([alphabet, deterministic]) => automaton(name, states, alphabet, deterministic, 1.7))
    .map((module) => {
      const lacks = (state, event) => !module.transitions.some(([from, on]) => from === state && on === event);
      const loops = states.flatMap((state) =>
        module.alphabet
          .filter((event) => uncontrollable.includes(event) && lacks(state, event))
          .map((event) => [state, event, state]),
      );
      return { ...module, transitions: [...module.transitions, ...loops] };
    });
}

/** Small scenarios of every kind. With `observed`, the plant is deterministic and hides nothing. */
export function scenarios({ observed = false } = {}) {
  const deterministic = observed ? fc.constant(true) : fc.constantFrom(true, true, false);
  const shape = fc.record({
    size: fc.integer({ min: 4, max: 7 }),
    deterministic,
    second: fc.constantFrom(undefined, undefined, ["a", "c"], ["b", "d", "e"]),
    unobservable: observed ? fc.constant([]) : fc.constantFrom([], [], ["e"]),
    fixed: fc.constantFrom([], ["d"], ["d"], ["c", "d"]),
    supervisors: fc.constantFrom(0, 0, 0, 1, 2),
  });
  const sources = shape.chain(({ size, deterministic, second, unobservable, fixed, supervisors }) => {
    const observable = EVENTS.filter((event) => !unobservable.includes(event));
    const uncontrollable = [...fixed, ...unobservable];
    const modules = [
      automaton("m", named("x", size), EVENTS, deterministic, 1.7),
      ...(second ? [automaton("n", named("z", 2), second, deterministic, 1.5)] : []),
    ];
    return fc.record({
      plant: fc.record({ modules: fc.tuple(...modules) }),
      events: fc.constant({ uncontrollable, unobservable }),
      unsafe: second
        ? fc.constantFrom([{ m: [`x${size - 1}`] }], [{ m: [`x${size - 1}`, "x2"], n: ["z1"] }])
        : fc.constant([{ m: [`x${size - 1}`] }]),
      supervisor:
        supervisors === 0
          ? fc.constant(undefined)
          : fc.record({
              modules: fc.tuple(...named("sup", supervisors).map((name) => supervisorModule(name, uncontrollable))),
            }),
      unlisted: fc.constantFrom("allowed", "disabled"),
      attacker: fc.record({
        insert: some(observable),
        erase: some(observable),
        enable: some(EVENTS.filter((event) => !uncontrollable.includes(event))),
      }),
    });
  });
  return fc.noBias(sources);
}

const MOST_PLANT_STATES = 40;
const MOST_PLACES = 120;

/** Whether the naive engine is quick on a source, there is something to it, and it is refused only if that is wanted. */
function isFit(source, refused) {
  const plant = naivePlant(source);
  if (plant.b0.some(plant.isUnsafe)) return false;
  const watched = watchedPlant(plant.description);
  const states = watched.reach(watched.initial, watched.events, MOST_PLANT_STATES).length;
  if (states < 4 || states > MOST_PLANT_STATES) return false;
  const { size, refusals } = naiveStructure(source, undefined, MOST_PLACES);
  return size <= MOST_PLACES && (refusals.size === 0 ? size >= 3 : refused);
}

/** Forced events and no monitor, each for some sources. */
function deployment(dice, { events, uncontrollable }) {
  const commands = events.filter((event) => !uncontrollable.includes(event));
  const forced = dice.chance(0.7) ? dice.some(commands, 0.5) : [];
  return { forced, monitor: dice.chance(forced.length > 0 ? 0.4 : 0.8) ? "none" : "model", unlisted: undefined };
}

function modelSource(dice, { observed, deployed }) {
  const { cif, model } = randomModel(dice, observed);
  const hasSupervisor = model.parts.some(({ kind }) => kind === "supervisor");
  const hazards = Object.fromEntries(model.hazards.map(({ name, text }) => [name, text]));
  const source = {
    cif,
    model,
    ...(model.hazards.length > 1 ? { hazards } : { unsafe: hazards.h0 }),
    supervisor: hasSupervisor ? dice.pick([undefined, "given", "alone", "alone", "synthesized"]) : undefined,
    nonblocking: dice.pick([undefined, undefined, false]),
    unlisted: dice.pick([undefined, "allowed"]),
    events: { unobservable: observed || dice.chance(0.6) ? [] : dice.some(model.uncontrollable, 0.5) },
  };
  const description = describe(source);
  const { observable, uncontrollable } = description;
  const { forced = [], ...settings } = deployed && dice.chance(deployed) ? deployment(dice, description) : {};
  const odds = dice.pick([0.15, 0.3, 0.6]);
  const devices = Object.entries(naiveDevices(source)).filter(([, own]) => own.some((e) => observable.includes(e)));
  const attacker = {
    insert: dice.some(observable, odds),
    erase: dice.some(observable, odds),
    enable: dice.some(observable, odds).filter((event) => !uncontrollable.includes(event)),
    compromised: dice.some(devices, 0.1).map(([name]) => name),
  };
  return { ...source, ...settings, events: { ...source.events, forced }, attacker };
}

/**
 * Small scenarios whose model is in CIF. A source is the scenario's keys, with the text in `cif` and its description in
 * `model`. With `observed`, the plant is deterministic, hides nothing and has one start. `deployed` is the share that may
 * have forced events or no monitor. With `refused`, those that the analysis refuses are kept.
 */
export function modelScenarios({ observed = false, deployed = 0.5, refused = false } = {}) {
  return fc.noShrink(fc.noBias(fc.nat())).map((seed) => {
    for (const dice = diceOf(seed); ; ) {
      const source = modelSource(dice, { observed, deployed });
      // A failure then prints the files.
      if (isFit(source, refused))
        return Object.assign(source, { [fc.toStringMethod]: () => Object.values(filesOf(source)).join("\n") });
    }
  });
}

function requirementOf(dice, events) {
  const alphabet = [...new Set([dice.pick(events), dice.pick(events), dice.pick(events)])];
  const steps = ["r0", "r1"].flatMap((from) =>
    dice.some(alphabet, 0.8).map((event) => [from, event, dice.pick(["r0", "r1"])]),
  );
  const transitions = [...steps, ...(steps.some(([from]) => from === "r0") ? [] : [["r0", alphabet[0], "r0"]])];
  return { name: "rule", initial: ["r0"], alphabet, transitions, marked: dice.pick([[], ["r0"]]) };
}

/** As `scenarios`, with forced events or no monitor, and for some of them markings or a requirement. */
export function deployedScenarios({ observed = false, refused = false } = {}) {
  const extended = fc.tuple(scenarios({ observed }), fc.noBias(fc.nat())).map(([plain, seed]) => {
    const dice = diceOf(seed);
    const { forced = [], ...settings } = dice.chance(0.8) ? deployment(dice, naivePlant(plain)) : {};
    const source = { ...plain, ...settings, events: { ...plain.events, forced } };
    if (dice.chance(0.6)) return source;
    const modules = plain.plant.modules.map((module) => ({ ...module, marked: dice.some(module.states, 0.4) }));
    const requirements = dice.chance(0.6) ? [requirementOf(dice, EVENTS)] : undefined;
    const unsafe = requirements && dice.chance(0.6) ? undefined : plain.unsafe;
    return { ...source, plant: { modules }, requirements, unsafe, nonblocking: dice.pick([undefined, true, false]) };
  });
  return extended.filter((source) => isFit(source, refused));
}

export const AWKWARD_NAMES = [
  "</script>",
  'say "hi"',
  "back\\slash\\N",
  "a,b c",
  "x#1",
  "&amp;",
  "01",
  "%cent",
  "+C+",
  "naïve ✓",
  "__proto__",
  "<b>",
  "end",
];

/** A stealthy attack over a chain of states whose names, and events, are `names`. */
export function chainOver(names) {
  const transitions = names.slice(1).map((name, i) => [names[i], name, name, i + 1]);
  const last = names.slice(-1);
  return {
    name: names.join(" "),
    plant: { initial: names[0], marked: names[1], transitions },
    unsafe: last,
    attacker: { insert: [names[1]], erase: last, enable: last },
  };
}
