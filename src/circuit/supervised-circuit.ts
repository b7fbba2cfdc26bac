// A plant and its supervisor under attack, as a sequential circuit for other model checkers. In each step the inputs ask
// for one move of the plant or the attacker, and one that is not allowed changes nothing. The output is true where the plant
// is unsafe. After the alarm the events that nobody can stop go on, so it can become true exactly if the verdict is not `robust`.
import { flagsOf, groupedBy } from "../base/arrays.js";
import { POWERS, type Scenario, type SupervisedScenario, unstoppableEvents } from "../scenario/scenario.js";
import { Aig, type Circuit, HIGH, inverse, type Literal, LOW, literalOf } from "./aig.js";
import { type CircuitState, circuitStartOf, registersOf } from "./state.js";
import { type CircuitStep, chosenSteps, eventInputs, firstStep } from "./steps.js";
import {
  type SupervisorGates,
  type SupervisorGuards,
  type SupervisorTable,
  supervisorByRules,
  supervisorByTable,
} from "./supervisor-gates.js";
import { constantWord, hasValue, register, store, WORD_OPERATIONS } from "./words.js";

/** A count of what the attacker has left. With no bound, it never runs out. */
function allowance(aig: Aig, name: string, bound: number | undefined) {
  const most = bound ?? 0;
  const left = register(aig, name, { min: 0, max: most }, most);
  return {
    isLeft: bound === undefined ? HIGH : inverse(hasValue(aig, left, 0)),
    spend: (when: Literal): void => store(aig, left, when, WORD_OPERATIONS["-"](aig, left, constantWord(1))),
    restore: (when: Literal): void => store(aig, left, when, constantWord(most)),
  };
}

interface Players {
  readonly plant: CircuitState;
  /** The step that the plant takes on each event. */
  readonly steps: readonly CircuitStep[];
  readonly supervisor: SupervisorGates;
  readonly isStarted: Literal;
}

/** Wires the arcs of A, and the plant's steps after the alarm. */
function wireMoves(aig: Aig, scenario: Scenario, { plant, steps, supervisor, isStarted }: Players): void {
  const { events, attacker, model } = scenario;
  const [insertable, erasable, enableable] = POWERS.map((power) => flagsOf(attacker[power], steps.length));
  const unstoppable = unstoppableEvents(scenario);
  const asked = eventInputs(aig, events.names);
  const [asksInsert, asksErase] = [aig.input("insert"), aig.input("erase")];
  const readings = [...new Set(attacker.replace?.map(({ reading }) => reading))];
  const replacements = groupedBy(attacker.replace ?? [], ({ event }) => [event]);
  const asksReading = aig.firstOf(readings.map((reading) => aig.input(`with:${events.names[reading]}`)));
  const alarm = aig.latch("alarm");
  function read(event: number, when: Literal): void {
    supervisor.read(event, when);
    aig.assign(alarm, aig.and(when, inverse(supervisor.expects(event))), HIGH);
  }
  /** For each reading, the conditions under which it replaces an event. */
  const replacing = readings.map((): Literal[] => []);
  const [budget, burst] = [allowance(aig, "budget", attacker.budget), allowance(aig, "burst", attacker.burst)];

  const commands = [...steps.keys()].filter((event) => events.forced[event]);
  const pending = commands.map((event) =>
    aig.and(firstStep(model, plant, [scenario.plant], event).possible, inverse(supervisor.disables(event))),
  );
  const isPending = aig.any(pending);
  const canStall = inverse(
    aig.any(pending.filter((_, at) => !insertable[commands[at]] && !attacker.disable?.includes(commands[at]))),
  );

  for (const [event, { possible, next }] of steps.entries()) {
    const isAsked = aig.and(isStarted, asked[event]);
    const occurs = aig.and(isAsked, inverse(asksInsert), possible);
    if (!events.observable[event]) {
      plant.store(occurs, next);
      continue;
    }

    const isDisabled = supervisor.disables(event);
    const mayMove = aig.and(inverse(alarm), enableable[event] ? HIGH : inverse(isDisabled));
    const isHeld = events.forced[event] ? LOW : isPending;
    const isErased = aig.and(literalOf(erasable[event]), asksErase);
    const isOverruled = aig.or(isErased, isDisabled, isHeld);
    const options = (replacements.get(event) ?? []).map(({ reading }) => readings.indexOf(reading));
    const isReplaced = aig.and(aig.any(options.map((at) => asksReading[at])), inverse(isOverruled));
    const interferes = aig.or(isOverruled, isReplaced);
    const happens = aig.and(
      occurs,
      mayMove,
      aig.or(inverse(isHeld), canStall),
      aig.or(inverse(interferes), budget.isLeft),
    );
    const isInserted = aig.and(literalOf(insertable[event]), isAsked, asksInsert, mayMove, budget.isLeft, burst.isLeft);
    const isRead = aig.or(isInserted, aig.and(happens, inverse(isErased), inverse(isReplaced)));
    for (const at of options) replacing[at].push(aig.and(happens, isReplaced, asksReading[at]));

    plant.store(aig.or(happens, aig.and(literalOf(unstoppable[event]), alarm, occurs)), next);
    read(event, isRead);
    budget.spend(aig.or(isInserted, aig.and(happens, interferes)));
    burst.spend(isInserted);
    burst.restore(happens);
  }
  for (const [at, reading] of readings.entries()) read(reading, aig.any(replacing[at]));
}

/** `computed` is what the model's rules do not say of the supervisor: some guards, or else all of it as a table. */
export function supervisedCircuit(scenario: SupervisedScenario, computed: SupervisorGuards | SupervisorTable): Circuit {
  const { model } = scenario;
  const aig = new Aig();
  const isTable = "read" in computed;
  const start = circuitStartOf(aig, model, isTable ? [scenario.plant] : [scenario.plant, scenario.supervisor.system]);
  const plant = registersOf(aig, model, "plant", scenario.plant.variables, start.resets);
  const steps = isTable
    ? chosenSteps(model, plant, scenario.plant)
    : model.events.map((_, event) => firstStep(model, plant, [scenario.plant], event));
  const supervisor = isTable
    ? supervisorByTable(aig, scenario, computed, start)
    : supervisorByRules(aig, scenario, computed, start);

  const canStart = aig.and(start.isInitial, supervisor.canStart);
  const isStarted = start.chosen.size === 0 && canStart === HIGH ? HIGH : aig.latch("started");
  const starts = aig.and(inverse(isStarted), canStart);
  aig.assign(isStarted, starts, HIGH);
  plant.store(starts, start.chosen);
  supervisor.start(starts);
  wireMoves(aig, scenario, { plant, steps, supervisor, isStarted });
  return { aig, damage: aig.and(isStarted, plant.holds(scenario.unsafe)) };
}
