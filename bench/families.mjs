// Scenarios of any size. Each family stresses one stage of the analysis.
const upTo = (count, item) => Array.from({ length: count }, (_, i) => item(i));

/** The product: a robot on an n by n torus, with beacons that it cannot hide. A has about n^4 states. */
function grid(n) {
  const at = (row, column) => `r${(row + n) % n}c${(column + n) % n}`;
  const moves = { north: [1, 0], south: [-1, 0], east: [0, 1], west: [0, -1] };
  const [transitions, unsafe] = [[], []];
  for (let row = 0; row < n; row++) {
    for (let column = 0; column < n; column++) {
      const here = at(row, column);
      for (const [event, [down, across]] of Object.entries(moves))
        transitions.push([here, event, at(row + down, column + across)]);
      if ((row + 2 * column) % 7 === 3) transitions.push([here, "beacon", here]);
      if (row % 8 === 5 && column % 8 === 5) unsafe.push(here);
    }
  }
  const attacker = { insert: ["north", "east"], erase: ["north", "east"] };
  return {
    plant: { initial: at(0, 0), transitions },
    events: { uncontrollable: ["beacon"] },
    unsafe,
    unlisted: "disabled",
    attacker,
  };
}

/** The observer: a defect that no sensor sees moves along n slots. There are about 2^n estimates. */
function conveyor(n) {
  const slot = (i) => (i < n ? `slot${i}` : "clean");
  const transitions = [
    ["clean", "defect", "tainted"],
    ...["load", "shift", "pack"].map((event) => ["clean", event, "clean"]),
    ["tainted", "load", slot(0)],
    ["tainted", "shift", "clean"],
  ];
  for (let i = 0; i < n; i++) {
    for (const event of ["load", "shift"]) transitions.push([slot(i), event, slot(i + 1)]);
    transitions.push([slot(i), "pack", i + 1 < n ? slot(i) : "shipped"]);
  }
  const attacker = { erase: ["pack"], enable: ["pack"] };
  return {
    plant: { initial: "clean", transitions },
    events: { unobservable: ["defect"] },
    unsafe: ["shipped"],
    attacker,
  };
}

/** The weakly exposing region: an erased step comes out only at the end of n, so the region is n layers deep. */
function corridor(n) {
  const transitions = upTo(n, (i) => [`m${i}`, "step", `m${i + 1}`]).concat([
    [`m${n}`, "arrive", "dock"],
    ["dock", "overrun", "wall"],
  ]);
  const attacker = { erase: ["step"], enable: ["overrun"] };
  return {
    plant: { initial: "m0", transitions },
    events: { uncontrollable: ["step", "arrive"] },
    unsafe: ["wall"],
    attacker,
  };
}

/** The transitions of a cycle through `states` on `events`. */
const cycle = (states, events) => states.map((state, i) => [state, events[i], states[(i + 1) % states.length]]);
const eventsOf = (machine) => ["start", "done", "cool"].map((verb) => verb + machine);

/** n machines, of which no two neighbours may be busy at once. */
function machines(n, supervisor) {
  return {
    plant: {
      modules: upTo(n, (i) => ({
        name: `m${i}`,
        initial: "idle",
        transitions: cycle(["idle", "busy", "hot"], eventsOf(i)),
      })),
    },
    events: { uncontrollable: upTo(n, (i) => eventsOf(i).slice(1)).flat() },
    unsafe: upTo(n - 1, (i) => ({ [`m${i}`]: "busy", [`m${i + 1}`]: "busy" })),
    supervisor,
    attacker: { insert: ["done0"], erase: ["done0"] },
  };
}

/** Composition: a lock between each two neighbours. The closed loop has about 2.7^n states. */
function cells(n) {
  const holding = (machine) => cycle(["free", `held${machine}`], eventsOf(machine));
  return machines(n, {
    modules: upTo(n - 1, (i) => ({
      name: `lock${i}`,
      initial: "free",
      transitions: [...holding(i), ...holding(i + 1)],
    })),
  });
}

/** Laziness: the machines take turns, so A is tiny while the plant has 3^n states. */
function ring(n) {
  const states = upTo(n, (i) => [`turn${i}`, `work${i}`, `rest${i}`]).flat();
  return machines(n, { initial: "turn0", transitions: cycle(states, upTo(n, eventsOf).flat()) });
}

const FAMILIES = { grid, conveyor, corridor, cells, ring };

/** The scenario for a name such as "grid 32". */
export function workload(name) {
  const [family, size] = name.split(" ");
  return { name, ...FAMILIES[family](Number(size)) };
}
