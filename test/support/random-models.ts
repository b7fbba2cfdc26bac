// Random models with variables. Each condition is made twice over: as CIF, and as a function for the naive engine.
import seedrandom from "seedrandom";

export const upTo = (count, item = (i) => i) => Array.from({ length: count }, (_, i) => item(i));

export function diceOf(seed) {
  const roll = seedrandom.alea(`${seed} models`);
  const below = (count) => Math.floor(roll() * count);
  const chance = (odds) => roll() < odds;
  const pick = (items) => items[below(items.length)];
  return { below, chance, pick, some: (items, odds) => items.filter(() => chance(odds)) };
}

const ALWAYS = { text: "true", holds: () => true };

/** A condition on a location, a variable or an input. */
function atom({ pick, below, chance }, variables) {
  const { name, range, isLocation } = pick(variables);
  const value = pick(range);
  if (isLocation) return { text: `${name}.${value}`, holds: (at) => at[name] === value };
  if (typeof value === "boolean") return { text: name, holds: (at) => at[name] };
  const other = pick(variables.filter((one) => typeof one.range[0] === "number")).name;
  const [left, sum] = chance(0.3) ? [`${name} + ${other}`, (at) => at[name] + at[other]] : [name, (at) => at[name]];
  const [sign, compare] = [
    ["=", (a) => a === value],
    ["!=", (a) => a !== value],
    ["<", (a) => a < value],
    [">=", (a) => a >= value],
  ][below(4)];
  return { text: `(${left} ${sign} ${value})`, holds: (at) => compare(sum(at)) };
}

function condition(dice, variables, shapes = ["", "not", "or", "or", "and", "=>"]) {
  const [a, b] = [atom(dice, variables), atom(dice, variables)];
  const shape = dice.pick(shapes);
  if (shape === "") return a;
  if (shape === "not") return { text: `not ${a.text}`, holds: (at) => !a.holds(at) };
  if (shape === "nand") return { text: `not (${a.text} and ${b.text})`, holds: (at) => !(a.holds(at) && b.holds(at)) };
  const join = { or: (x, y) => x || y, and: (x, y) => x && y, "=>": (x, y) => !x || y }[shape];
  return { text: `${a.text} ${shape} ${b.text}`, holds: (at) => join(a.holds(at), b.holds(at)) };
}

/** Some of these leave the range. */
function update(dice, { name, range }, readable) {
  const test = condition(dice, readable);
  const [least, most] = [range[0], range.at(-1)];
  const [text, value] =
    typeof least === "boolean"
      ? dice.pick([
          [`not ${name}`, (at) => !at[name]],
          [test.text, test.holds],
        ])
      : dice.pick([
          [`${name} + 1`, (at) => at[name] + 1],
          [`min(${name} + 1, ${most})`, (at) => Math.min(at[name] + 1, most)],
          [`max(${name} - 1, ${least})`, (at) => Math.max(at[name] - 1, least)],
          [`(${name} + 2) mod 2`, (at) => (at[name] + 2) % 2],
          [`if ${test.text}: ${least} else ${most} end`, (at) => (test.holds(at) ? least : most)],
        ]);
  const when = dice.chance(0.2) ? condition(dice, readable) : ALWAYS;
  const assignment = `${name.split(".")[1]} := ${text}`;
  return { name, value, when: when.holds, text: when === ALWAYS ? assignment : `if ${when.text}: ${assignment} end` };
}

/** A location that an invariant mostly rules out. An edge into it comes before another on the same event. */
const TRAP = "trap";
const CHANNEL = "belt";

/** With `isVague`, it may start in several ways. */
function outline(dice, kind, name, isVague) {
  const range = upTo(kind === "plant" ? 2 + dice.below(2) : 1 + dice.below(2), (i) => `s${i}`);
  const initial = range.slice(0, isVague && dice.chance(0.3) ? 2 : 1);
  const data = dice.pick([undefined, undefined, undefined, [false, true], [0, 1, 2], [-1, 0, 1]]);
  const isAny = isVague && dice.chance(0.2);
  const hasTrap = kind === "plant" && dice.chance(0.25);
  return {
    kind,
    name,
    hasTrap,
    location: { name, kind, range: hasTrap ? [...range, TRAP] : range, initial, isLocation: true },
    data: data && { name: `${name}.n`, kind, range: data, initial: isAny ? data : [dice.pick(data)] },
  };
}

/** An edge that sends or receives on the channel. What is received may not fit. */
function exchange(dice, { location, data }, role, readable) {
  const [from, to] = upTo(2, () => dice.pick(location.range.filter((one) => one !== TRAP)));
  const edge = { from, event: CHANNEL, to, role, updates: [], guard: ALWAYS.holds, when: ALWAYS.text };
  const test = condition(dice, readable);
  if (role === "send")
    return { ...edge, sent: (at) => (test.holds(at) ? 2 : 0), mark: `!if ${test.text}: 2 else 0 end` };
  const stored = { name: data?.name, value: (_, sent) => sent, when: ALWAYS.holds, text: "n := ?" };
  return { ...edge, mark: "?", updates: data?.range.length === 3 ? [stored] : [] };
}

/** An automaton, and the parts written in its locations. Its own events make a cycle, and it takes part in `others`. */
function automaton(dice, outlined, { others, mustFollow, readable, mayFork, roles }) {
  const { kind, name, location, data, hasTrap } = outlined;
  const locations = location.range.filter((one) => one !== TRAP);
  const ownCount = kind === "plant" ? locations.length : Number(kind === "supervisor" && dice.chance(0.2));
  const own = upTo(ownCount, (i) => `${name}.${kind === "plant" && dice.chance(0.4) ? "u" : "c"}${i}`);
  const steps = [
    ...own.map((event, i) => [locations[i], event, locations[(i + 1) % locations.length]]),
    ...others.flatMap((event) => dice.some(locations, 0.7).map((from) => [from, event, dice.pick(locations)])),
  ];
  const pairs = [...locations.flatMap((from) => own.map((event) => [from, event]))];
  const [from, event] = dice.pick(pairs) ?? [];
  const isTaken = steps.some((step) => step[0] === from && step[1] === event);
  if (event && dice.chance(0.5) && (mayFork || !isTaken)) steps.push([from, event, dice.pick(locations)]);
  if (kind === "requirement" && mayFork && steps.length > 0) steps.push(dice.pick(steps).with(2, dice.pick(locations)));
  if (hasTrap) steps.unshift(dice.pick(steps).with(2, TRAP), [TRAP, dice.pick(own), locations[0]]);
  const edges = steps.flatMap(([from, event, to]) => {
    const guard = dice.chance(0.2) ? condition(dice, readable) : ALWAYS;
    const updates = data && dice.chance(0.5) ? [update(dice, data, readable)] : [];
    const edge = { from, event, to, updates, guard: guard.holds, when: guard.text };
    if (guard === ALWAYS || dice.chance(0.7)) return [edge];
    return [edge, { from, event, to: from, updates: [], guard: (at) => !guard.holds(at), when: `not (${guard.text})` }];
  });
  edges.push(...roles.map((role) => exchange(dice, outlined, role, readable)));
  const monitors = others.filter((event) => dice.chance(mustFollow(event) ? 0.85 : 0.3));
  const marks = dice.chance(0.3) ? [] : [locations[0], ...dice.some(locations.slice(1), 0.3)];
  const marked = (at) => marks.length === 0 || marks.includes(at[name]);
  const alphabet = [...own, ...others];

  const local = (event) => (own.includes(event) ? event.split(".")[1] : event);
  const written = (here, { text, holds }, event = undefined) => ({
    form: event ? "condition" : "invariant",
    kind,
    event,
    here,
    holds: (at) => at[name] !== here || holds(at),
    line: `  ${kind} invariant ${event ? `${local(event)} needs ` : ""}${text};`,
  });
  const locals = [
    hasTrap && written(TRAP, dice.chance(0.7) ? { text: "false", holds: () => false } : condition(dice, readable)),
    dice.chance(0.1) && written(locations.at(-1), condition(dice, readable, ["nand"])),
    dice.chance(0.1) &&
      alphabet.length > 0 &&
      written(dice.pick(locations), condition(dice, readable), dice.pick(alphabet)),
  ].filter(Boolean);
  const type = data && (data.range.length === 2 ? "bool" : `int[${data.range[0]}..${data.range.at(-1)}]`);
  const lines = [
    ...own.map((event) => `${event.includes(".u") ? "uncontrollable" : "controllable"} ${local(event)};`),
    data && `disc ${type} n ${data.initial.length > 1 ? "in any" : `= ${data.initial[0]}`};`,
    alphabet.length > 0 && `alphabet ${alphabet.map(local).join(", ")};`,
    monitors.length > 0 && `monitor ${monitors.join(", ")};`,
    ...location.range.flatMap((here) => [
      `location ${here}:${location.initial.includes(here) ? " initial;" : " initial false;"}`,
      marks.includes(here) && "  marked;",
      ...locals.filter((part) => part.here === here).map(({ line }) => line),
      ...edges
        .filter((edge) => edge.from === here)
        .map(({ event, mark = "", when, updates, to }) =>
          [
            `  edge ${local(event)}${mark}`,
            when !== "true" && `when ${when}`,
            ...updates.map(({ text }) => `do ${text}`),
            `goto ${to};`,
          ]
            .filter(Boolean)
            .join(" "),
        ),
    ]),
  ];
  const cif = [`${kind} ${name}:`, ...lines.filter(Boolean).map((line) => `  ${line}`), "end"].join("\n");
  return [{ form: "automaton", kind, name, own, alphabet, monitors, edges, marked, cif }, ...locals];
}

/** A model as CIF, and its description. With `observed` it is likely deterministic, and has one start unless `isSeen`. */
export function randomModel(dice, { observed, isSeen, choices }) {
  const { below, chance, pick, some } = dice;
  const isVague = !observed && chance(0.4);
  const hasSupervisor = chance(0.5);
  const outlines = [
    ...upTo(pick([1, 2, 2, 2]), (i) => outline(dice, "plant", `m${i}`, isVague || isSeen)),
    ...(chance(0.4) ? [outline(dice, "requirement", "order", isSeen)] : []),
    ...(hasSupervisor && chance(0.5) ? [outline(dice, "supervisor", "plc", isSeen)] : []),
  ];
  const range = pick([[], [], [], [false, true], [false, true], [0, 1, 2]]);
  const inputs = range.length > 0 ? [{ name: "gauge", kind: "plant", range, initial: range, isInput: true }] : [];
  const variables = [...inputs, ...outlines.flatMap(({ location, data }) => (data ? [location, data] : [location]))];
  const plantReads = chance(0.15) ? ["plant", "requirement"] : ["plant"];
  const kinds = { plant: plantReads, requirement: ["plant", "requirement"] };
  const readable = (reader) => variables.filter(({ kind }) => kinds[reader]?.includes(kind) ?? true);

  const hasChannel = outlines[1]?.kind === "plant" && chance(0.2);
  const isTwoWay = chance(0.5);
  const rolesOf = ({ name }) =>
    isTwoWay && name[0] === "m" ? ["send", "receive"] : ({ m0: ["send"], m1: ["receive"] }[name] ?? []);
  const [parts, events] = [[], []];
  for (const one of outlines) {
    const mustFollow = (event) => one.kind !== "plant" && event.includes(".u");
    const others = some(
      [...events, ...(hasChannel && one.kind !== "plant" ? [CHANNEL] : [])],
      one.kind === "plant" ? 0.25 : 0.5,
    );
    const mayFork = one.kind === "requirement" ? choices && chance(0.5) : isVague;
    const roles = hasChannel ? rolesOf(one) : [];
    const made = automaton(dice, one, { others, mustFollow, readable: readable(one.kind), mayFork, roles });
    parts.push(...made);
    if (one.kind === "plant") events.push(...made[0].own);
  }
  const commands = events.filter((event) => event.includes(".c"));
  const counts = { plant: below(2), requirement: below(3), supervisor: hasSupervisor ? 1 + below(2) : 0 };
  for (const [kind, count] of Object.entries(counts)) {
    for (let i = 0; i < count; i++) {
      const event = pick(kind === "plant" || commands.length === 0 || chance(0.1) ? events : commands);
      const isInvariant = chance(0.3);
      const { text, holds } = condition(dice, readable(kind), isInvariant ? ["nand"] : undefined);
      // In older output of ESCET, a requirement that reads the supervisor is a part of the supervisor.
      const word = kind === "supervisor" && text.includes("plc.") && chance(0.5) ? "requirement" : kind;
      const cif = isInvariant ? `${word} invariant ${text};` : `${word} ${event} needs ${text};`;
      parts.push({ form: isInvariant ? "invariant" : "condition", kind, event, holds, cif });
    }
  }
  const ofPlant = variables.filter(({ kind }) => kind === "plant");
  const unsettled = ofPlant.filter(({ initial }) => initial.length > 1);
  const initial = unsettled.length > 0 && chance(0.4) ? [condition(dice, unsettled)] : [];
  const marked = chance(0.1) ? [condition(dice, ofPlant, ["or"])] : [];
  const hazardCount = parts.some(({ kind }) => kind === "requirement") ? pick([0, 0, 1, 2, 2]) : pick([1, 2, 2]);
  const hazards = upTo(hazardCount, (i) => ({ name: `h${i}`, ...condition(dice, ofPlant, ["and"]) }));
  const cif = [
    ...inputs.map(({ name }) => `input ${range.length === 2 ? "bool" : "int[0..2]"} ${name};`),
    ...(hasChannel ? [`controllable int[0..2] ${CHANNEL};`] : []),
    ...parts.flatMap((part) => part.cif ?? []),
    ...marked.map(({ text }) => `marked ${text};`),
    ...initial.map(({ text }) => `initial ${text};`),
  ];
  const uncontrollable = events.filter((event) => event.includes(".u"));
  const plantReadsRequirement = parts.some((part) => part.kind === "plant" && /\border\./.test(part.cif ?? ""));
  return {
    cif: `${cif.join("\n")}\n`,
    model: {
      variables,
      parts,
      initial,
      marked,
      channels: hasChannel ? [CHANNEL] : [],
      hazards,
      uncontrollable,
      plantReadsRequirement,
    },
  };
}
