// Weaker attackers to try, given one path to damage. Staying hidden often takes more powers than the damage does, such
// as forging the sensor's reply to a forged command. So each attacker has the events of a wider neighbourhood of that
// path.
import { cached } from "../../../base/cached.js";
import { support } from "../../../bdd/logic.js";
import { writesOf } from "../../../bdd/relations.js";
import { type Attacker, POWERS, withReplacements } from "../../../scenario/scenario.js";
import { isStalling, PASS } from "../../actions.js";
import { powerCount } from "../../powers.js";
import type { SymbolicStructure } from "../structure.js";
import type { SymbolicLoop } from "../supervisor.js";

const RINGS = 3;

/** The variables that each step of the plant writes, and those that it reads or writes, each by its first level. */
const footprintsOf = cached(({ plant: { manager, layout, steps } }: SymbolicLoop) => {
  const variables = (levels: Iterable<number>): number[] => [
    ...new Set(Array.from(levels, (level) => layout.variableAt[level & ~1][0])),
  ];
  return steps.map(({ unflagged }) => ({
    written: variables(writesOf(manager, unflagged)),
    used: variables(support(manager, unflagged)),
  }));
});

/** The attacker with its powers over some events only. */
export function confinedToEvents(attacker: Attacker, keeps: (event: number) => boolean): Attacker {
  const [insert, erase, enable] = POWERS.map((power) => attacker[power].filter(keeps));
  return withReplacements({ ...attacker, insert, erase, enable }, ({ event }) => keeps(event));
}

/** The events with which a path interferes. Stalling interferes with the forced commands. */
export function tamperedBy({ loop, attacker, arcs }: SymbolicStructure, moves: readonly number[]): Set<number> {
  const path = moves.map((move) => arcs[move]);
  const { forced } = loop.plant.scenario.events;
  const commands = path.some(({ action }) => isStalling(action)) ? attacker.insert.filter((one) => forced[one]) : [];
  const tampered = path.flatMap(({ event, action, replacement = event }) =>
    action === PASS ? [] : [event, replacement],
  );
  return new Set([...tampered, ...commands]);
}

/** Attackers with the powers over some events, each stronger than the last, and all weaker than the structure's. */
export function* weakerAttackers(
  { loop, attacker }: SymbolicStructure,
  tampered: ReadonlySet<number>,
): Generator<Attacker> {
  const footprints = footprintsOf(loop);
  let variables = new Set<number>();
  for (let ring = 0, powers = -1; ring <= RINGS; ring++) {
    const isNear = (variable: number): boolean => variables.has(variable);
    const weaker = confinedToEvents(attacker, (event) => tampered.has(event) || footprints[event].written.some(isNear));
    if (powerCount(weaker) === powerCount(attacker)) return;
    if (powerCount(weaker) > powers) yield weaker;
    powers = powerCount(weaker);
    variables = new Set(
      ring === 0
        ? [...tampered].flatMap((event) => footprints[event].written)
        : footprints.flatMap(({ used }) => (used.some(isNear) ? used : [])),
    );
  }
}
