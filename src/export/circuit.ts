// Writes the attacked loop as a circuit. The engines supply only the supervisor, and analyze no attack for that.
import { resultOrError } from "../base/errors.js";
import { packageVersion } from "../base/installation.js";
import { not, restrict, without } from "../bdd/logic.js";
import { programCircuit } from "../circuit/program-circuit.js";
import { supervisedCircuit } from "../circuit/supervised-circuit.js";
import type { SupervisorGuards, SupervisorTable } from "../circuit/supervisor-gates.js";
import type { ClosedLoop } from "../engine/analysis.js";
import { believingOf } from "../engine/beliefs.js";
import { Obstacle } from "../engine/symbolic/obstacle.js";
import { stepOf } from "../engine/symbolic/steps.js";
import { buildSymbolicLoop, type SymbolicLoop } from "../engine/symbolic/supervisor.js";
import { isStartSeen, type SupervisedScenario } from "../scenario/scenario.js";
import type { ExportSource } from "./source.js";

type CircuitSource = Omit<ExportSource, "analysis">;

function guardsOf(loop: SymbolicLoop): SupervisorGuards {
  const { scenario, manager, layout, encoder } = loop.plant;
  return {
    manager,
    levels: layout.levels,
    believing: believingOf(scenario),
    start: loop.start,
    allowed(event) {
      const { guard, breaks } = stepOf(scenario.supervisor.system, event, encoder);
      return restrict(manager, not(manager, loop.events[event].unlisted), without(manager, guard, breaks));
    },
    disabled: (event) => loop.disabled(event),
  };
}

function tableOf(loop: ClosedLoop): SupervisorTable {
  // The supervisor is the same under every attacker, and the arena of one with no powers is no larger than Y.
  const { arena } = loop.attack({ insert: [], erase: [], enable: [] });
  const { plant, supervisor, starts } = arena;
  return {
    initial: arena.supervisorState(0),
    startCount: isStartSeen(loop.scenario) ? starts.count : 0n,
    startAt(index) {
      const { place, plantState } = starts.at(index);
      return { plant: plant.values(plantState), state: arena.supervisorState(place) };
    },
    read(state, event) {
      const target = supervisor.read(state, event);
      return supervisor.isAlarm(target) ? undefined : target;
    },
    disables: (state, event) => supervisor.disables(state, event),
  };
}

/** Closes the loop, and so refuses a supervisor that any other command would. */
function supervisorOf(
  scenario: SupervisedScenario,
  { budget, loop, warn }: CircuitSource,
): SupervisorGuards | SupervisorTable {
  const guards = resultOrError(Obstacle, () => guardsOf(buildSymbolicLoop(scenario, budget)));
  if (!(guards instanceof Obstacle)) return guards;
  warn(`${guards.message}, so the circuit holds the supervisor as a table of the states that Feint computed for it`);
  return tableOf(loop());
}

/** The attacked loop in binary AIGER. */
export function exportAiger(source: CircuitSource): Uint8Array {
  const { scenario } = source;
  const { aig, damage } = scenario.program
    ? programCircuit(scenario)
    : supervisedCircuit(scenario, supervisorOf(scenario, source));
  return aig.toAiger({ name: "damage", literal: damage }, `Feint ${packageVersion()}: ${scenario.name}`);
}
