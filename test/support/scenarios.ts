import fc from "fast-check";
import { analyze } from "../../src/attack/engine.js";
import { parseScenario } from "../../src/scenario/load.js";

export const scenarioOf = (source, options = {}) => parseScenario(JSON.stringify(source), "test.yaml", options);
export const analysisOf = (source) => analyze(scenarioOf(source));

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
