// S and Y, transcribed from their definitions. A reason to refuse the scenario is added to `refusals`.
import { closure, key, memoized, naiveSystem, setOf, starts, watchedPlant } from "./naive-model.js";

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
  const s0 = modules.map((module) => close(module, module.initial));
  return { startAt: () => s0, step, isEnd: () => false, hasChoice: () => false };
}

const observerOf = (system, { believes = false, allows = (_after, _event = undefined) => true }) => ({
  system,
  startAt: (at) => (allows(system.estimateAt(at)) ? system.estimateAt(at) : undefined),
  isEnd: (s) => s.some(system.isMarked),
  hasChoice: (s) => s.some((state) => system.hasChoice(state)),
  step: (s, event) => {
    const after =
      believes && system.next(s, event).length === 0 ? system.believedNext(s, event) : system.next(s, event);
    return after.length > 0 && allows(after, event) ? after : undefined;
  },
});

function goodEstimates(watched, description) {
  const { observable, uncontrollable, events, hazards, statesRequirement, nonblocking } = description;
  const isBad = (state) =>
    watched.values(state).broken || (!statesRequirement && hazards.some(({ holds }) => holds(watched.values(state))));
  const after = (b, event) => (observable.includes(event) ? key(watched.next(JSON.parse(b), event)) : b);
  const all = closure(
    starts(description).map((at) => key(watched.estimateAt(at))),
    (b) => observable.map((event) => after(b, event)),
  );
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

function naiveController(source, plant) {
  const { description } = plant;
  const { control, uncontrollable } = description;
  if (control === "plain") return plainController(source.supervisor, description);
  const believes = description.monitor === "none";
  if (control === "given")
    return observerOf(naiveSystem(description, ["plant", "requirement", "supervisor"]), { believes });
  if (control === "alone")
    return observerOf(naiveSystem(description, ["plant", "supervisor"], ["requirement"]), { believes });
  const watched = watchedPlant(description);
  if (!description.mayRefuseSynthesis) {
    const isUnsafe = (state) => description.hazards.some(({ holds }) => holds(watched.values(state)));
    const isLost = memoized((after) => watched.reach(after, uncontrollable).some(isUnsafe));
    return observerOf(watched, {
      allows: (after, event) => !event || uncontrollable.includes(event) || !isLost(after),
    });
  }
  const good = goodEstimates(watched, description);
  return observerOf(watched, { allows: (after) => good.has(key(after)) });
}

export function naiveSupervisor(source, plant, refusals) {
  const { observable, uncontrollable, forced, unlisted, monitor } = plant.description;
  const { system, startAt, step, isEnd, hasChoice } = naiveController(source, plant);
  const kept = starts(plant.description).filter(startAt);
  if (kept.length === 0) refusals.add("no supervisor");
  const hasAlarm = monitor === "model";
  const own = (y) => (hasAlarm ? JSON.parse(y)[1] : JSON.parse(y));
  const isPossible = (belief, event) => plant.next(belief, event).length > 0;
  const canHappen = (belief, s, event) =>
    isPossible(belief, event) &&
    (forced.includes(event) || !forced.some((command) => isPossible(belief, command) && step(s, command)));
  const expected = memoized((y, event) => {
    const [belief, s] = JSON.parse(y);
    return canHappen(belief, s, event) && step(s, event) ? key([plant.next(belief, event), step(s, event)]) : undefined;
  });
  const successors = (y, on) => on.flatMap((event) => expected(y, event) ?? []);
  const states = [
    ...closure(
      kept.map((at) => key([plant.estimateAt(at), startAt(at)])),
      (y) => successors(y, observable),
    ),
  ];
  const pairs = states.map((y) => JSON.parse(y));

  const mustAllow = observable.filter((event) => uncontrollable.includes(event));
  if (pairs.some(([belief, s]) => mustAllow.some((event) => canHappen(belief, s, event) && !step(s, event))))
    refusals.add("not admissible");
  if (states.some((y) => closure(successors(y, forced), (other) => successors(other, forced)).has(y)))
    refusals.add("cycle of forced events");

  const isDisabled = memoized((y, event) => {
    const s = own(y);
    if (step(s, event) || uncontrollable.includes(event)) return false;
    return (
      unlisted === "disabled" || pairs.some(([belief, other]) => key(other) === key(s) && isPossible(belief, event))
    );
  });
  const readUnchecked = (y, event) => key(step(JSON.parse(y), event) ?? JSON.parse(y));
  return {
    system,
    /** Each start that is kept, as the plant's state, its estimate and the supervisor's state. */
    starts: kept.map((at) => [
      plant.startAt(at),
      plant.estimateAt(at),
      key(hasAlarm ? [plant.estimateAt(at), startAt(at)] : startAt(at)),
    ]),
    read: hasAlarm ? (y, event) => expected(y, event) ?? "alarm" : readUnchecked,
    hasChoice: (y) => hasChoice(own(y)),
    isDisabled,
    /** Whether it means to stop there a plant that could go on. */
    isEnd: (y) => !["plain", "given", "alone"].includes(plant.description.control) || isEnd(own(y)),
    states,
    transitions: states.flatMap((y) => successors(y, observable)).length,
  };
}
