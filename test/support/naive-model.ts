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
  const whole = source.cif ? source.model : describePlain(source);
  const has = (kind) => whole.parts.some((part) => part.kind === kind);
  const byDefault = has("supervisor") ? "given" : "synthesized";
  const control = typeof source.supervisor === "object" ? "plain" : (source.supervisor ?? byDefault);
  const isKept = ({ kind }) => kind !== "supervisor" || control === "given" || control === "alone";
  const [parts, variables] = [whole.parts.filter(isKept), whole.variables.filter(isKept)];
  const inputs = variables.filter(({ isInput }) => isInput).sort((a, b) => (a.name < b.name ? -1 : 1));
  const setters = new Map(inputs.flatMap(({ name, range }) => range.map((to) => [`${name}=${to}`, [name, to]])));
  const events = setOf([...parts.flatMap(({ alphabet = [] }) => alphabet), ...setters.keys()]);
  const unobservable = listOf(source.events?.unobservable);
  const forced = listOf(source.events?.forced);
  const monitor = source.monitor ?? "model";
  const isDeployed = forced.length > 0 || monitor === "none";
  const isExtended = Boolean(source.cif || source.requirements);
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
    observable: events.filter((event) => !unobservable.includes(event)),
    uncontrollable: events.filter((event) => setters.has(event) || whole.uncontrollable.includes(event)),
    unlisted: isDeployed ? "disabled" : (source.unlisted ?? (source.cif ? "disabled" : "allowed")),
    nonblocking: source.nonblocking ?? isExtended,
    mayRefuseSynthesis: isExtended || source.nonblocking === true,
    statesRequirement: has("requirement"),
  };
}

function starts({ variables, parts, initial, inputs }) {
  const invariants = parts.filter(({ form, kind }) => form === "invariant" && kind === "plant");
  let all = product(variables.map(({ name, initial }) => initial.map((value) => [name, value])))
    .map(Object.fromEntries)
    .filter((at) => [...initial, ...invariants].every(({ holds }) => holds(at)));
  for (const { name, range } of inputs) {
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

  /** The moves on an event, as [state, weight]. */
  const moves = memoized((state, event) => {
    const before = values(state);
    const [input, setting] = setters.get(event) ?? [];
    if (input && before[input] === setting) return [];
    const movers = automata.filter(({ alphabet }) => alphabet.includes(event));
    const options = movers.map(({ name, edges }) => {
      const open = edges.filter((edge) => edge.event === event && edge.from === before[name] && edge.guard(before));
      return open.length > 0 ? open : [undefined];
    });
    const steps = product(options).flatMap((edges) => {
      const after = { ...before, ...(input && { [input]: setting }) };
      let leavesRange = false;
      edges.forEach((edge, m) => {
        after[movers[m].name] = edge?.to ?? before[movers[m].name];
        for (const { name, value, when } of edge?.updates ?? []) {
          if (!when(before)) continue;
          if (rangeOf(name).includes(value(before))) after[name] = value(before);
          else leavesRange = true;
        }
      });
      const objectors = [
        ...movers.filter(({ monitors }, m) => !edges[m] && !monitors.includes(event)),
        ...conditions.filter((part) => part.event === event && !part.holds(before)),
        ...invariants.filter(({ holds }) => !holds(after)),
      ];
      if (objectors.some(({ kind }) => enforced.includes(kind))) return [];
      after.broken ||= leavesRange || objectors.length > 0;
      return [[stateOf(after), edges.reduce((total, edge) => total * (edge?.weight ?? 1), 1)]];
    });
    return [...new Map(steps)];
  });
  const post = (states, on) => states.flatMap((state) => on.flatMap((event) => moves(state, event).map(([to]) => to)));
  const reach = (states, on, most = undefined) => setOf(closure(states, (state) => post([state], on), most));
  const isBroken = (at) => invariants.some(({ kind, holds }) => kind === "requirement" && !holds(at));
  const initial = setOf(starts(description).map((at) => stateOf({ ...at, broken: isBroken(at) })));
  return {
    events,
    observable: description.observable,
    uncontrollable: description.uncontrollable,
    initial,
    values,
    moves,
    reach,
    b0: reach(initial, unobservable),
    next: memoized((estimate, event) => reach(post(estimate, [event]), unobservable)),
    isMarked: (state) => automata.every(({ marked }) => marked(values(state))),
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
