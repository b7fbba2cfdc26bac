// G, H and S of a model, transcribed from their definitions. It shares no code with the engine.
//
// It works from a *description*: variables by name, and parts whose conditions are functions of a state's values.
// A state is the JSON of its values, in the order of the variables.
export const key = JSON.stringify;
export const setOf = (items) => [...new Set(items)].sort();
export const product = (lists) =>
  lists.reduce((tuples, list) => tuples.flatMap((tuple) => list.map((item) => [...tuple, item])), [[]]);
export const listOf = (items) => [items ?? []].flat();

/** It gives up once it has more than `most` items. */
export function closure(start, next, most = Number.POSITIVE_INFINITY) {
  const seen = new Set(start);
  for (const item of seen) if (seen.size <= most) for (const other of next(item)) seen.add(other);
  return seen;
}

export function memoized(compute) {
  const known = new Map();
  return (...items) => {
    const name = items.join("|");
    if (!known.has(name)) known.set(name, compute(...items));
    return known.get(name);
  };
}

const always = () => true;

function describePlain(source) {
  const automata = [
    ...source.plant.modules.map((module) => ({ ...module, kind: "plant" })),
    ...listOf(source.requirements).map((module) => ({ ...module, kind: "requirement" })),
  ];
  const meets = (at, condition) => Object.entries(condition).every(([name, states]) => states.includes(at[name]));
  const hazards = Object.entries(source.hazards ?? (source.unsafe ? { "": source.unsafe } : {}));
  return {
    variables: automata.map(({ name, kind, initial }) => ({ name, kind, initial: listOf(initial) })),
    parts: automata.map(({ name, kind, alphabet, transitions, marked }) => ({
      form: "automaton",
      name,
      kind,
      alphabet,
      monitors: [],
      edges: transitions.map(([from, event, to, weight]) => ({ from, event, to, weight, guard: always, updates: [] })),
      marked: (at) => listOf(marked).length === 0 || marked.includes(at[name]),
    })),
    initial: [],
    uncontrollable: source.events.uncontrollable,
    hazards: hazards.map(([name, conditions]) => ({ name, holds: (at) => conditions.some((one) => meets(at, one)) })),
  };
}

/** What a scenario says, with its defaults filled in, and less what it drops. */
export function describe(source) {
  const whole = source.model ?? describePlain(source);
  const has = (kind) => whole.parts.some((part) => part.kind === kind);
  const byDefault = has("supervisor") ? "given" : "synthesized";
  const control = typeof source.supervisor === "object" ? "plain" : (source.supervisor ?? byDefault);
  const isKept = ({ kind }) => kind !== "supervisor" || control === "given" || control === "alone";
  const [parts, variables] = [whole.parts.filter(isKept), whole.variables.filter(isKept)];
  const inputs = variables.filter(({ isInput }) => isInput).sort((a, b) => (a.name < b.name ? -1 : 1));
  const setters = new Map(inputs.flatMap(({ name, range }) => range.map((to) => [`${name}=${to}`, [name, to]])));
  const events = setOf([
    ...parts.flatMap(({ alphabet = [] }) => alphabet),
    ...setters.keys(),
    ...(whole.channels ?? []),
  ]);
  const unobservable = listOf(source.events?.unobservable);
  const forced = listOf(source.events?.forced);
  const monitor = source.monitor ?? "model";
  const isDeployed = forced.length > 0 || monitor !== "model";
  const isExtended = Boolean(source.model || source.requirements);
  return {
    ...whole,
    parts,
    variables,
    inputs,
    setters,
    events,
    unobservable,
    forced,
    monitor,
    control,
    isSeen: source.initial === "seen",
    internal: listOf(source.events?.internal),
    observable: events.filter((event) => !unobservable.includes(event)),
    uncontrollable: events.filter((event) => setters.has(event) || whole.uncontrollable.includes(event)),
    unlisted: isDeployed ? "disabled" : (source.unlisted ?? (source.model ? "disabled" : "allowed")),
    nonblocking: source.nonblocking ?? isExtended,
    mayRefuseSynthesis: isExtended || source.nonblocking === true,
    statesRequirement: has("requirement"),
  };
}

/** The initial values of all variables. */
export function starts({ variables, parts, initial, inputs, isSeen }) {
  const invariants = parts.filter(({ form, kind }) => form === "invariant" && kind === "plant");
  let all = product(variables.map(({ name, initial }) => initial.map((value) => [name, value])))
    .map(Object.fromEntries)
    .filter((at) => [...initial, ...invariants].every(({ holds }) => holds(at)));
  for (const { name, range } of isSeen ? [] : inputs) {
    const first = range.find((value) => all.some((at) => at[name] === value));
    all = all.filter((at) => at[name] === first);
  }
  return all;
}

/** The parts of the kinds `enforced` take steps away. Those `watching` only follow, and with `hasFlag` set it. */
export function naiveSystem(description, enforced, watching = [], hasFlag = false) {
  const { events, unobservable, setters } = description;
  const isIn = ({ kind }) => enforced.includes(kind) || watching.includes(kind);
  const parts = description.parts.filter(isIn);
  const [automata, conditions, invariants] = ["automaton", "condition", "invariant"].map((form) =>
    parts.filter((part) => part.form === form),
  );
  const names = [...description.variables.filter(isIn).map(({ name }) => name), ...(hasFlag ? ["broken"] : [])];
  const stateOf = (at) => key(names.map((name) => at[name]));
  const values = memoized((state) => Object.fromEntries(JSON.parse(state).map((value, i) => [names[i], value])));
  const rangeOf = (variable) => description.variables.find(({ name }) => name === variable).range;

  const edgesAt = ({ name, edges }, at, event, role = undefined) =>
    edges.filter((edge) => edge.event === event && edge.from === at[name] && edge.role === role);
  const open = (part, at, event, role = undefined) => edgesAt(part, at, event, role).filter(({ guard }) => guard(at));
  const having = (event) => automata.filter(({ alphabet }) => alphabet.includes(event));

  /** The values after some automata take an edge each, and whether two updates conflict or one leaves its range. */
  function effectOf(before, event, taken) {
    const [input, setting] = setters.get(event) ?? [];
    const after = { ...before, ...(input && { [input]: setting }) };
    const sent = taken.find(([, edge]) => edge?.role === "send")?.[1].sent(before);
    const given = new Map();
    let [leavesRange, conflicts] = [false, false];
    for (const [part, edge] of taken) {
      after[part.name] = edge?.to ?? before[part.name];
      for (const { name, value, when } of edge?.updates ?? []) {
        if (!when(before)) continue;
        const result = value(before, sent);
        if (!rangeOf(name).includes(result)) leavesRange = true;
        else if (given.has(name) && given.get(name) !== result) conflicts = true;
        else after[name] = given.set(name, result).get(name);
      }
    }
    return { after, leavesRange, conflicts };
  }

  const objectorsTo = (before, event, taken, after) => [
    ...taken.flatMap(([part, edge]) => (edge || part.monitors.includes(event) ? [] : part)),
    ...conditions.filter((part) => part.event === event && !part.holds(before)),
    ...invariants.filter(({ holds }) => !holds(after)),
  ];

  /** Each way to pick edges on an event, with what comes of it. `failure` says why it is no step. */
  function attempts(state, event) {
    const before = values(state);
    const [input, setting] = setters.get(event) ?? [];
    if (input && before[input] === setting) return [];
    const inRole = (role) => automata.flatMap((part) => open(part, before, event, role).map((edge) => [part, edge]));
    const exchanges = description.channels?.includes(event)
      ? product([inRole("send"), inRole("receive")]).filter(([[sender], [receiver]]) => sender !== receiver)
      : [[]];
    const options = having(event).map((part) => {
      const edges = open(part, before, event);
      return (edges.length > 0 ? edges : [undefined]).map((edge) => [part, edge]);
    });
    return product([exchanges, product(options)]).map(([exchange, others]) => {
      const taken = [...exchange, ...others];
      const { after, leavesRange, conflicts } = effectOf(before, event, taken);
      const objectors = objectorsTo(before, event, taken, after);
      after.broken ||= leavesRange || objectors.length > 0;
      const failure = conflicts ? "conflict" : objectors.find(({ kind }) => enforced.includes(kind))?.form;
      return { to: stateOf(after), taken, objectors, leavesRange, failure };
    });
  }

  /** The moves on an event, as [state, weight]. */
  const moves = memoized((state, event) => {
    const weightOf = (taken) => taken.reduce((total, [, edge]) => total * (edge?.weight ?? 1), 1);
    return [
      ...new Map(attempts(state, event).flatMap(({ to, taken, failure }) => (failure ? [] : [[to, weightOf(taken)]]))),
    ];
  });

  /** Whether a requirement automaton has edges that do not do the same, for an event that is possible. */
  const hasChoice = memoized((state) =>
    events.some((event) =>
      having(event).some((part) => {
        const effects = open(part, values(state), event).map((edge) => (edge.updates.length > 0 ? edge : edge.to));
        return part.kind === "requirement" && new Set(effects).size > 1 && moves(state, event).length > 0;
      }),
    ),
  );

  /** Whether a guard holds for some values of all but its automaton's location and what its edge writes. */
  function wouldHold(part, { guard, updates }, at) {
    const isKept = (name) => name === part.name || updates.some((update) => update.name === name);
    const choices = description.variables.map(({ name, range }) =>
      (isKept(name) ? [at[name]] : range).map((value) => [name, value]),
    );
    return product(choices).some((entries) => guard(Object.fromEntries(entries)));
  }

  /** The step of a supervisor that believes a reading, as a list of at most one state. */
  const believed = memoized((state, event) => {
    const before = values(state);
    const taken = having(event).map((part) => [
      part,
      open(part, before, event)[0] ??
        edgesAt(part, before, event).find((edge) => part.kind === "plant" && wouldHold(part, edge, before)),
    ]);
    const { after, conflicts } = effectOf(before, event, taken);
    if (description.uncontrollable.includes(event)) return [conflicts ? state : stateOf(after)];
    const ofPlant = taken.filter(([{ kind }]) => kind === "plant");
    const owners = ofPlant.filter(([{ own }]) => own.includes(event));
    const objects = objectorsTo(before, event, taken, after).some(
      ({ kind }) => kind !== "plant" && enforced.includes(kind),
    );
    return conflicts || objects || (owners.length > 0 ? owners : ofPlant).some(([, edge]) => !edge)
      ? []
      : [stateOf(after)];
  });

  const post = (states, on) => states.flatMap((state) => on.flatMap((event) => moves(state, event).map(([to]) => to)));
  const reach = (states, on, most = undefined) => setOf(closure(states, (state) => post([state], on), most));
  const isBroken = (at) => invariants.some(({ kind, holds }) => kind === "requirement" && !holds(at));
  const startAt = (at) => stateOf({ ...at, broken: isBroken(at) });
  const initial = setOf(starts(description).map(startAt));
  const b0 = reach(initial, unobservable);
  return {
    events,
    observable: description.observable,
    uncontrollable: description.uncontrollable,
    initial,
    values,
    moves,
    reach,
    b0,
    startAt,
    /** The initial estimate, where the variables start with these values. */
    estimateAt: (at) => (description.isSeen ? reach([startAt(at)], unobservable) : b0),
    attempts,
    hasChoice,
    believed,
    believedNext: memoized((estimate, event) =>
      reach(
        estimate.flatMap((state) => believed(state, event)),
        unobservable,
      ),
    ),
    next: memoized((estimate, event) => reach(post(estimate, [event]), unobservable)),
    isMarked: (state) =>
      automata.every(({ marked }) => marked(values(state))) &&
      (description.marked ?? []).every(({ holds }) => holds(values(state))),
  };
}

export const watchedPlant = (description) => naiveSystem(description, ["plant"], ["requirement"], true);

/** G where there are hazards, and otherwise H. With `hazard`, only that one is damage. */
export function naivePlant(source, hazard = undefined) {
  const description = describe(source);
  const asked = description.hazards.filter(({ name }) => hazard === undefined || name === hazard);
  const watching = description.plantReadsRequirement ? ["requirement"] : [];
  const plant = asked.length > 0 ? naiveSystem(description, ["plant"], watching) : watchedPlant(description);
  const isUnsafe = (state) =>
    asked.length > 0 ? asked.some(({ holds }) => holds(plant.values(state))) : plant.values(state).broken;
  return { ...plant, description, isUnsafe, canReachUnsafe: (states, on) => plant.reach(states, on).some(isUnsafe) };
}
