// S and Y, transcribed from their definitions. A reason to refuse the scenario is added to `refusals`.
import { closure, key, memoized, naiveSystem, setOf, watchedPlant } from "./naive-model.js";

function plainController({ modules }, { unobservable }) {
  const post = ({ transitions }, states, on) =>
    transitions.filter(([from, event]) => states.includes(from) && on.includes(event)).map(([, , to]) => to);
  const close = (module, states) => setOf(closure(states, (state) => post(module, [state], unobservable)));
  const step = (s, event) => {
    const after = modules.map((module, m) =>
      module.alphabet.includes(event) ? close(module, post(module, s[m], [event])) : s[m],
    );
    return after.every((states) => states.length > 0) ? after : undefined;
  };
  return { s0: modules.map((module) => close(module, module.initial)), step, isEnd: () => false };
}

const observerOf = (system, allows = (_after, _event) => true) => ({
  s0: system.b0,
  isEnd: (s) => s.some(system.isMarked),
  step: (s, event) => {
    const after = system.next(s, event);
    return after.length > 0 && allows(after, event) ? after : undefined;
  },
});

function goodEstimates(watched, description) {
  const { observable, uncontrollable, events, hazards, statesRequirement, nonblocking } = description;
  const isBad = (state) =>
    watched.values(state).broken || (!statesRequirement && hazards.some(({ holds }) => holds(watched.values(state))));
  const after = (b, event) => (observable.includes(event) ? key(watched.next(JSON.parse(b), event)) : b);
  const all = closure([key(watched.b0)], (b) => observable.map((event) => after(b, event)));
  for (let good = new Set([...all].filter((b) => !JSON.parse(b).some(isBad))); ; ) {
    const inside = good;
    const steps = (point) => {
      const [b, state] = JSON.parse(point);
      return events
        .filter((event) => inside.has(after(b, event)))
        .flatMap((event) => watched.moves(state, event).map(([to]) => key([after(b, event), to])));
    };
    const canFinish = (b, state) =>
      [...closure([key([b, state])], steps)].some((point) => watched.isMarked(JSON.parse(point)[1]));
    // The empty estimate, which an event that is not possible leads to, is always good.
    good = new Set(
      [...inside].filter(
        (b) =>
          uncontrollable.every((event) => inside.has(after(b, event))) &&
          (!nonblocking || JSON.parse(b).every((state) => canFinish(b, state))),
      ),
    );
    if (good.size === inside.size) return good;
  }
}

function naiveController(source, plant, refusals) {
  const { description } = plant;
  const { control, uncontrollable } = description;
  if (control === "plain") return plainController(source.supervisor, description);
  if (control === "given") return observerOf(naiveSystem(description, ["plant", "requirement", "supervisor"]));
  if (control === "alone") return observerOf(naiveSystem(description, ["plant", "supervisor"], ["requirement"]));
  const watched = watchedPlant(description);
  if (!description.mayRefuseSynthesis) {
    const isUnsafe = (state) => description.hazards.some(({ holds }) => holds(watched.values(state)));
    const isLost = memoized((after) => watched.reach(after, uncontrollable).some(isUnsafe));
    return observerOf(watched, (after, event) => uncontrollable.includes(event) || !isLost(after));
  }
  const good = goodEstimates(watched, description);
  if (!good.has(key(watched.b0))) refusals.add("no supervisor");
  return observerOf(watched, (after) => good.has(key(after)));
}

export function naiveSupervisor(source, plant, refusals) {
  const { observable, uncontrollable, forced, unlisted, monitor } = plant.description;
  const { s0, step, isEnd } = naiveController(source, plant, refusals);
  const isPossible = (belief, event) => plant.next(belief, event).length > 0;
  const canHappen = (belief, s, event) =>
    isPossible(belief, event) &&
    (forced.includes(event) || !forced.some((command) => isPossible(belief, command) && step(s, command)));
  const expected = memoized((y, event) => {
    const [belief, s] = JSON.parse(y);
    return canHappen(belief, s, event) && step(s, event) ? key([plant.next(belief, event), step(s, event)]) : undefined;
  });
  const successors = (y, on) => on.flatMap((event) => expected(y, event) ?? []);
  const states = [...closure([key([plant.b0, s0])], (y) => successors(y, observable))];
  const pairs = states.map((y) => JSON.parse(y));

  const mustAllow = observable.filter((event) => uncontrollable.includes(event));
  if (pairs.some(([belief, s]) => mustAllow.some((event) => canHappen(belief, s, event) && !step(s, event))))
    refusals.add("not admissible");
  if (states.some((y) => closure(successors(y, forced), (other) => successors(other, forced)).has(y)))
    refusals.add("cycle of forced events");

  const isDisabled = memoized((y, event) => {
    const s = monitor === "none" ? JSON.parse(y) : JSON.parse(y)[1];
    if (step(s, event) || uncontrollable.includes(event)) return false;
    return unlisted === "disabled" || pairs.some(([belief, own]) => key(own) === key(s) && isPossible(belief, event));
  });
  const readUnchecked = (y, event) => key(step(JSON.parse(y), event) ?? JSON.parse(y));
  return {
    y0: monitor === "none" ? key(s0) : states[0],
    read: monitor === "none" ? readUnchecked : (y, event) => expected(y, event) ?? "alarm",
    isDisabled,
    /** Whether it means to stop there a plant that could go on. */
    isEnd: (y) =>
      !["plain", "given", "alone"].includes(plant.description.control) ||
      isEnd(monitor === "none" ? JSON.parse(y) : JSON.parse(y)[1]),
    states,
    transitions: states.flatMap((y) => successors(y, observable)).length,
  };
}
