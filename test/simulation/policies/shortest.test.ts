import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { UNREACHED } from "../../../src/automata/digraph.js";
import { INSERT, PASS } from "../../../src/engine/actions.js";
import { PREEMPTING, WEAKLY_EXPOSING } from "../../../src/engine/arena.js";
import { VERDICTS } from "../../../src/engine/verdicts.js";
import { strategyOf } from "../../../src/simulation/loop/planner.js";
import { needsPermit } from "../../../src/simulation/policies/moves.js";
import { direct, shortest } from "../../../src/simulation/policies/shortest.js";
import { WAIT } from "../../../src/simulation/policies/strategy.js";
import { policyToShow } from "../../../src/simulation/policies/vocabulary.js";
import { anyScenarios, tank } from "../../support/played.js";
import { IS_LONG_TIER } from "../../support/properties.js";
import { analysisOf } from "../../support/scenarios.js";

const least = (items, cost) => items.reduce((best, item) => (cost(item) < cost(best) ? item : best));

/** The events that the plant may do at a place unless the attacker holds them back. */
const holdable = ({ arena, scenario: { attacker, events } }, place) =>
  arena
    .arcs(place)
    .filter((arc) => arena.action(arc) === PASS)
    .map(arena.event)
    .filter((event) => attacker.disable?.includes(event) && !events.forced[event]);

/** What the policies mean, asking everything of every arc. */
function naivePlan(analysis, route) {
  const { arena } = analysis;
  const after = (arc) => route.distance(arena.target(arc));
  const risk = (arc) =>
    Number(arena.isExposing(arena.target(arc))) + Number(arena.standing(arena.target(arc)) === WEAKLY_EXPOSING);
  const isInsertion = (arc) => arena.action(arc) === INSERT;
  const below = (place, bound) => arena.arcs(place).filter((arc) => route.allows(place, arc) && after(arc) < bound);
  return {
    reply(place, event) {
      const answers = (arc) => arena.event(arc) === event && !isInsertion(arc);
      const hopeful = below(place, UNREACHED).filter(answers);
      return hopeful.length > 0 ? least(hopeful, after) : least(arena.arcs(place).filter(answers), risk);
    },
    move(place) {
      const [first] = below(place, route.distance(place));
      if (first !== undefined) return isInsertion(first) ? first : WAIT;
      if (arena.standing(place) !== PREEMPTING) return WAIT;
      return least(arena.arcs(place).filter(isInsertion), (arc) => arena.distanceToWaiting(arena.target(arc)));
    },
    enable(place) {
      const arcs = below(place, route.distance(place) || UNREACHED).filter((arc) => needsPermit(arena.action(arc)));
      const isWanted = (arc) =>
        route.distance(place) === UNREACHED
          ? risk(arc) === 0
          : below(place, route.distance(place) || UNREACHED).includes(arc);
      const held = holdable(analysis, place).filter(
        (event) => !arena.arcs(place).some((arc) => arena.event(arc) === event && !isInsertion(arc) && isWanted(arc)),
      );
      return [...new Set(arcs.map(arena.event)), ...held];
    },
  };
}

test("shortest and direct choose as if they knew every distance", () => {
  const check = (source) => {
    const analysis = analysisOf(source);
    const { arena } = analysis;
    const choices = (plan) =>
      Array.from({ length: Number(analysis.counts().attack.states) }, (_, place) => [
        arena.arcs(place).flatMap((arc) => (arena.action(arc) === INSERT ? [] : plan.reply(place, arena.event(arc)))),
        plan.move(place),
        plan.enable(place),
      ]).join("|");
    expect(choices(shortest(analysis))).toBe(choices(naivePlan(analysis, arena.stealthy)));
    expect(choices(direct(analysis))).toBe(choices(naivePlan(analysis, arena.direct)));
  };
  fc.assert(fc.property(anyScenarios(), check));
});

test("with a willing plant, direct needs no more moves than the witness", () => {
  const verdicts = new Set();
  const check = (source) => {
    const analysis = analysisOf(source);
    const { arena, verdict } = analysis;
    fc.pre(verdict !== "robust");
    const plan = direct(analysis);
    let place = analysis.findWitness().start;
    for (const _ of analysis.findWitness().arcs) {
      const from = place;
      // Naming an event permits one that is disabled, and holds back one that is not.
      const isOpen = (arc) => needsPermit(arena.action(arc)) === plan.enable(from).includes(arena.event(arc));
      const draws = arena.arcs(from).filter((arc) => arena.action(arc) !== INSERT && isOpen(arc));
      const arcs =
        plan.move(from) === WAIT ? draws.map((arc) => plan.reply(from, arena.event(arc))) : [plan.move(from)];
      place = least(arcs.map(arena.target), arena.direct.distance);
    }
    expect(
      verdict === "late-alarm" ? arena.isExposing(place) && arena.aftermath(place) : arena.isTarget(place),
    ).toBeTruthy();
    verdicts.add(verdict);
  };
  fc.assert(fc.property(anyScenarios(), check));
  if (IS_LONG_TIER) expect([...verdicts].sort()).toEqual(["covert", "late-alarm", "risky", "stealthy", "unsafe"]);
});

test.each(["none", "random", "shortest", "direct"])("%s asks where no arc leads while it has no choice", (policy) => {
  const analysis = analysisOf(tank({ attacker: { erase: ["fall"] } }));
  const { arena, scenario } = analysis;
  const asked = vi.fn();
  const route = { allows: asked, distance: asked, isNearer: asked };
  const watched = { ...arena, target: asked, distanceToWaiting: asked, stealthy: route, direct: route };
  const strategy = strategyOf(analysis, policy, { scenario, arena: watched });
  expect(strategy.moves(0, false).map(({ arc }) => arc)).toEqual([WAIT]);
  expect(strategy.enablings(0)).toEqual([[]]);
  expect(strategy.replies(0, scenario.events.names.indexOf("rise"))).toEqual(arena.arcs(0));
  expect(asked).not.toHaveBeenCalled();
});

test("direct is shown where a stealthy policy would sit still", () => {
  expect(VERDICTS.filter((verdict) => policyToShow(verdict) === "direct")).toEqual(["covert", "risky", "late-alarm"]);
});
