// The exact verdict, without building all of A. Over-approximation: the variables outside an abstraction take any
// value, and if even that loop is safe, so is the real one. Under-approximation: verdicts are monotone in the
// attacker's powers, so a weaker attacker's attack is the real one's too.

import type { ReachabilityProblem } from "../../../bdd/layers.js";
import type { Refined } from "../../../bdd/refinement.js";
import type { Expression } from "../../../model/expression.js";
import { PASS } from "../../actions.js";
import { climb, type Judgement } from "../../verdicts.js";
import { problemAlong } from "../problems.js";
import { SymbolicStructure } from "../structure.js";
import { type AttackObjective, byArcs, judgeSymbolically, type Stealth } from "../verdict.js";
import { anyDamage, isMetBy, problemFor, searchWithin, usablyTo } from "./objectives.js";
import { confinedToEvents, tamperedBy, weakerAttackers } from "./weaker.js";

/** The most ways to do damage from which weaker attackers are drawn in one round. */
const MOST_PATHS = 4;
/** The most weaker attackers that may use up their allowance in one round. */
const MOST_GIVEN_UP = 2;

/** The search that finds a witness of a verdict. */
export interface WitnessSearch {
  readonly structure: SymbolicStructure;
  problem(): ReachabilityProblem;
  /** Whether a shortest path to its goal is a shortest witness. It need not be for a weaker attacker. */
  readonly isTight: boolean;
}

export type Decision = Judgement<WitnessSearch>;

function evidenceOf(structure: SymbolicStructure, objective: AttackObjective, isTight: boolean): WitnessSearch {
  return { structure, problem: () => problemFor(structure, objective), isTight };
}

/**
 * The objective of a `stealthy` or `covert` attack if there is one, `false` if there is none, `undefined` if the limit
 * is reached.
 */
function hiddenAttack(
  structure: SymbolicStructure,
  unsafe: Expression,
  verdict: "stealthy" | "covert",
  nodes: number,
  candidate?: Refined,
): AttackObjective | false | undefined {
  const objective = usablyTo(structure, structure.where(unsafe), verdict, nodes);
  if (objective && candidate && isMetBy(structure, objective, candidate)) return objective;
  const found = objective && searchWithin(structure, objective, nodes);
  return found && found.moves !== undefined && objective;
}

/** The attack of a weaker attacker that shows the verdict, `false` if no attacker has one, `undefined` if neither is known. */
function fromBelow(
  structure: SymbolicStructure,
  unsafe: Expression,
  verdict: "stealthy" | "covert",
  nodes: number,
): WitnessSearch | false | undefined {
  const tried = new Set<number>();
  for (let paths = 0, givenUp = 0; paths < MOST_PATHS; paths++) {
    const untried = byArcs(
      structure.where(unsafe),
      ({ event, action, exposes }) => (verdict === "covert" || !exposes) && (action === PASS || !tried.has(event)),
    );
    const found = searchWithin(structure, untried, nodes);
    if (!found?.moves) return found && paths === 0 ? false : undefined;
    const tampered = tamperedBy(structure, found.moves);
    for (const attacker of weakerAttackers(structure, tampered)) {
      const weaker = new SymbolicStructure(structure.loop, attacker);
      const objective = hiddenAttack(weaker, unsafe, verdict, nodes);
      if (objective) return evidenceOf(weaker, objective, false);
      if (objective === undefined && ++givenUp >= MOST_GIVEN_UP) return undefined;
      if (objective === undefined) break;
    }
    for (const event of tampered) tried.add(event);
  }
  return undefined;
}

/** The search for a witness of `unsafe`, which needs no attacker. */
export function unattackedSearch({ loop, attacker }: SymbolicStructure, unsafe: Expression): WitnessSearch {
  const powerless = confinedToEvents(attacker, () => false);
  const structure = new SymbolicStructure(loop, powerless);
  const objective = byArcs(structure.where(unsafe), ({ action, exposes }) => action === PASS && !exposes);
  return evidenceOf(structure, objective, true);
}

/** The verdict of a loop that is safe with no attack, unless a step takes more than about so many nodes. */
export function decideWithin(structure: SymbolicStructure, unsafe: Expression, nodes: number): Decision | undefined {
  const targets = structure.where(unsafe);
  const harm = searchWithin(structure, anyDamage(targets), nodes);
  if (!harm) return undefined;
  const { moves } = harm;
  const shownBy = (objective: AttackObjective): WitnessSearch =>
    evidenceOf(structure, objective, !objective.outlastsAlarm);
  function hidden(verdict: "stealthy" | "covert"): WitnessSearch | false | undefined {
    const own = hiddenAttack(structure, unsafe, verdict, nodes, harm);
    return own ? shownBy(own) : (own ?? fromBelow(structure, unsafe, verdict, nodes));
  }
  return climb<WitnessSearch>({
    unsafe: () => false,
    stealthy: () => hidden("stealthy"),
    covert: () => hidden("covert"),
    risky() {
      if (!moves) return false;
      // The moves that are no arcs of A come after the alarm.
      const withinA = byArcs(targets);
      const hit = moves.every((move) => move < structure.arcs.length) ? harm : searchWithin(structure, withinA, nodes);
      return hit && hit.moves !== undefined && shownBy(withinA);
    },
    "late-alarm": () => moves !== undefined && shownBy(anyDamage(targets)),
  });
}

/** The verdict from all of A. */
export function decideInFull(stealth: Stealth, unsafe: Expression): Decision {
  const { structure } = stealth;
  const { verdict, objective } = judgeSymbolically(stealth, unsafe);
  if (verdict === "robust") return { verdict };
  return { verdict, evidence: { structure, problem: () => problemAlong(structure, objective()), isTight: true } };
}
