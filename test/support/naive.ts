// The definitions, transcribed with strings, sets and repeated sweeps. It shares no code with the engine.
const key = JSON.stringify;
const setOf = (items) => [...new Set(items)].sort();
const product = (lists) =>
  lists.reduce((tuples, list) => tuples.flatMap((tuple) => list.map((item) => [...tuple, item])), [[]]);

export function closure(start, next) {
  const seen = new Set(start);
  for (const item of seen) for (const other of next(item)) seen.add(other);
  return seen;
}

export function naivePlant(source) {
  const { modules } = source.plant;
  const events = setOf(modules.flatMap(({ alphabet }) => alphabet));
  const { uncontrollable, unobservable } = source.events;
  /** The moves on an event, as [state, weight]. */
  const moves = (state, event) => {
    const parts = JSON.parse(state);
    const options = modules.map(({ alphabet, transitions }, m) =>
      alphabet.includes(event)
        ? transitions.filter(([from, on]) => from === parts[m] && on === event).map(([, , to, weight]) => [to, weight])
        : [[parts[m], 1]],
    );
    return product(options).map((tuple) => [
      key(tuple.map(([to]) => to)),
      tuple.reduce((total, [, weight]) => total * weight, 1),
    ]);
  };
  const post = (states, on) => states.flatMap((state) => on.flatMap((event) => moves(state, event).map(([to]) => to)));
  const reach = (states, on) => setOf(closure(states, (state) => post([state], on)));
  const isUnsafe = (state) =>
    source.unsafe.some((condition) =>
      modules.every(({ name }, m) => !condition[name] || condition[name].includes(JSON.parse(state)[m])),
    );
  const initial = product(modules.map((module) => module.initial)).map((tuple) => key(tuple));
  return {
    events,
    observable: events.filter((event) => !unobservable.includes(event)),
    uncontrollable,
    initial,
    moves,
    isUnsafe,
    b0: reach(initial, unobservable),
    next: (estimate, event) => reach(post(estimate, [event]), unobservable),
    canReachUnsafe: (states, on) => reach(states, on).some(isUnsafe),
  };
}

function naiveController(source, plant) {
  if (!source.supervisor) {
    const step = (s, event) => {
      const after = plant.next(s, event);
      const isBlocked = !plant.uncontrollable.includes(event) && plant.canReachUnsafe(after, plant.uncontrollable);
      return after.length === 0 || isBlocked ? undefined : after;
    };
    return { s0: plant.b0, step };
  }
  const { modules } = source.supervisor;
  const post = ({ transitions }, states, on) =>
    transitions.filter(([from, event]) => states.includes(from) && on.includes(event)).map(([, , to]) => to);
  const close = (module, states) =>
    setOf(closure(states, (state) => post(module, [state], source.events.unobservable)));
  const step = (s, event) => {
    const after = modules.map((module, m) =>
      module.alphabet.includes(event) ? close(module, post(module, s[m], [event])) : s[m],
    );
    return after.every((states) => states.length > 0) ? after : undefined;
  };
  return { s0: modules.map((module) => close(module, module.initial)), step };
}

function naiveSupervisor(source, plant) {
  const { s0, step } = naiveController(source, plant);
  const expected = (y, event) => {
    const [belief, s] = JSON.parse(y);
    const pair = [plant.next(belief, event), step(s, event)];
    return pair[0].length > 0 && pair[1] ? key(pair) : undefined;
  };
  const y0 = key([plant.b0, s0]);
  const states = [...closure([y0], (y) => plant.observable.flatMap((event) => expected(y, event) ?? []))];
  const isDisabled = (y, event) => {
    const [, s] = JSON.parse(y);
    if (step(s, event) || plant.uncontrollable.includes(event)) return false;
    const beliefs = states.map((other) => JSON.parse(other)).filter(([, own]) => key(own) === key(s));
    return source.unlisted === "disabled" || beliefs.some(([belief]) => plant.next(belief, event).length > 0);
  };
  return {
    y0,
    states,
    expected,
    isDisabled,
    transitions: states.flatMap((y) => plant.observable.filter((event) => expected(y, event))).length,
  };
}

/** `arcs` maps each state to its arcs. Gives the safe states, and which of them can wait. */
export function naiveSafe(arcs, isExposing, isPinned = (_) => false) {
  const canWait = (state, set) =>
    isPinned(state) ||
    arcs
      .get(state)
      .every(
        ({ action, event }, _, all) =>
          action !== "pass" ||
          all.some((arc) => arc.event === event && ["pass", "erase"].includes(arc.action) && set.has(arc.to)),
      );
  for (let safe = new Set([...arcs.keys()].filter((state) => isPinned(state) || !isExposing(state))); ; ) {
    const inside = safe;
    const inserts = (state) =>
      arcs
        .get(state)
        .filter(({ action, to }) => action === "insert" && inside.has(to))
        .map(({ to }) => to);
    safe = new Set(
      [...inside].filter((state) => [...closure([state], inserts)].some((other) => canWait(other, inside))),
    );
    if (safe.size < inside.size) continue;
    const waits = (state) => inside.has(state) && canWait(state, inside);
    const usable = (state) =>
      arcs.get(state).filter(({ action, to }) => inside.has(to) && (action === "insert" || waits(state)));
    return { safe, waits, usable };
  }
}

function distanceTo(start, arcsOf, isGoal) {
  const distance = new Map([[start, 0]]);
  for (const [state, steps] of distance) {
    if (isGoal(state)) return steps;
    for (const { to } of arcsOf(state)) if (!distance.has(to)) distance.set(to, steps + 1);
  }
  return null;
}

export function naiveAnalysis(source) {
  const plant = naivePlant(source);
  const supervisor = naiveSupervisor(source, plant);
  const { insert, erase, enable } = source.attacker;
  const arcs = new Map();
  const start = key([plant.b0, supervisor.y0]);
  closure([start], (state) => {
    const [b, y] = JSON.parse(state);
    const out = [];
    for (const event of y === "alarm" ? [] : plant.observable) {
      const [after, read, disabled] = [
        plant.next(b, event),
        supervisor.expected(y, event) ?? "alarm",
        supervisor.isDisabled(y, event),
      ];
      const add = (holds, action, ...to) => holds && out.push({ event, action, to: key(to) });
      const possible = after.length > 0;
      add(possible && !disabled, "pass", after, read);
      add(possible && !disabled && erase.includes(event), "erase", after, y);
      add(possible && disabled && enable.includes(event), "enable", after, "alarm");
      add(possible && disabled && enable.includes(event) && erase.includes(event), "enable-erase", after, y);
      add(insert.includes(event) && (!disabled || enable.includes(event)), "insert", b, read);
    }
    arcs.set(state, out);
    return out.map(({ to }) => to);
  });

  const states = [...arcs.keys()];
  const isTarget = (state) => JSON.parse(state)[0].some(plant.isUnsafe);
  const isExposing = (state) => JSON.parse(state)[1] === "alarm";
  const isLate = (state) =>
    isExposing(state) && plant.canReachUnsafe(JSON.parse(state)[0], [...plant.uncontrollable, ...enable]);
  const region = naiveSafe(arcs, isExposing);
  const stealthy = [...closure([start], (state) => region.usable(state).map(({ to }) => to))];
  const all = (state) => arcs.get(state);
  const rungs = [
    ["unsafe", (state) => all(state).filter(({ action }) => action === "pass"), isTarget],
    ["stealthy", region.usable, isTarget],
    ["covert", naiveSafe(arcs, isExposing, isTarget).usable, isTarget],
    ["risky", all, isTarget],
    ["late-alarm", all, isLate],
  ];
  const [verdict = "robust", witnessArcs, isGoal] =
    rungs.find(([, arcsOf, goal]) => distanceTo(start, arcsOf, goal) !== null) ?? [];
  const summary = {
    verdict,
    supervisor: { states: supervisor.states.length, transitions: supervisor.transitions },
    attack: {
      states: states.length,
      transitions: states.flatMap(all).length,
      targets: states.filter(isTarget).length,
      exposing: states.filter(isExposing).length,
      weaklyExposing: states.length - region.safe.size,
    },
    stealthy: {
      states: stealthy.length,
      transitions: stealthy.flatMap(region.usable).length,
      targets: stealthy.filter(isTarget).length,
      preempting: stealthy.filter((state) => !region.waits(state)).length,
    },
  };
  const witnessLength = witnessArcs ? distanceTo(start, witnessArcs, isGoal) : null;
  return { summary, witnessLength, witnessArcs, isGoal, plant, start, arcs, region, isExposing };
}

const subsets = (items) => product(items.map((item) => [[], [item]])).map((choice) => choice.flat());

/** The value for an attacker that sees the true state, by sweeps from below over every subset of enabled events. */
export function naiveOdds(source, stealthy) {
  const { plant, start, arcs, region, isExposing } = naiveAnalysis(source);
  const nodes = new Map();
  const nodeAt = (x, state) => {
    if (!nodes.has(x + state))
      nodes.set(x + state, { x, state, value: Number(plant.isUnsafe(x)), inserts: [], waits: [] });
    return nodes.get(x + state);
  };
  const roots = plant.initial.map((x) => nodeAt(x, start));
  for (const node of nodes.values()) {
    const { x, state } = node;
    if (plant.isUnsafe(x) || isExposing(state)) continue;
    const allowed = stealthy ? region.usable(state) : arcs.get(state);
    node.inserts = allowed.filter(({ action }) => action === "insert").map(({ to }) => nodeAt(x, to));
    if (stealthy && !region.waits(state)) continue;
    const places = (event) =>
      plant.observable.includes(event)
        ? allowed.filter((arc) => arc.event === event && arc.action !== "insert").map(({ to }) => to)
        : [state];
    const optional = setOf(allowed.filter(({ action }) => action.startsWith("enable")).map(({ event }) => event));
    const draws = (event) =>
      places(event).length === 0
        ? []
        : plant
            .moves(x, event)
            .map(([to, weight]) => ({ weight, replies: places(event).map((place) => nodeAt(to, place)) }));
    node.waits = subsets(optional).map((enabled) =>
      plant.events.filter((event) => enabled.includes(event) || !optional.includes(event)).flatMap(draws),
    );
  }
  const best = (options) => Math.max(0, ...options.map(({ value }) => value));
  const mean = (draws) =>
    draws.reduce((sum, { weight, replies }) => sum + weight * best(replies), 0) /
    (draws.reduce((sum, { weight }) => sum + weight, 0) || 1);
  for (let change = 1; change > 1e-13; ) {
    change = 0;
    for (const node of nodes.values()) {
      const value = Math.max(node.value, best(node.inserts), ...node.waits.map(mean));
      change = Math.max(change, value - node.value);
      node.value = value;
    }
  }
  return roots.reduce((sum, { value }) => sum + value, 0) / roots.length;
}

export { subsets };
