// A cone's PLC and plant, which the games of all attackers share, and the limit on their size.
import { remembered } from "../../base/arrays.js";
import { type Budget, DEFAULT_MAX_STATES } from "../../base/budget.js";
import { cached } from "../../base/cached.js";
import { LimitError } from "../../base/errors.js";
import { grouped, joined, quote } from "../../base/text.js";
import { compile } from "../../model/compile.js";
import type { Expression } from "../../model/expression.js";
import type { Cone, ProgramScenario } from "./cone.js";
import { DrivenPlant } from "./plant.js";
import { Plc } from "./plc.js";

/** What a state or an arc costs beside the variables that it has. */
const BASE_WIDTH = 40;
/** The most that the states of a game times their width may be, unless a limit is given. That is about a gigabyte. */
const MOST_VOLUME = 200_000_000;
/** How many arcs, and how many different cycles, a game may have for each state that it may have. */
const PER_STATE = { states: 1, arcs: 6, cycles: 2 };
/** The valuations among which values are counted for a message, times their width. */
const SAMPLED_VOLUME = 8_000_000;

export class ConeLoop {
  readonly plc: Plc;
  readonly plant: DrivenPlant;
  /** What a state or an arc costs, in time and in memory. */
  readonly width: number;
  /** A test of the plant's states. */
  readonly test = cached((condition: Expression) => {
    const holds = compile(condition);
    return remembered((state) => holds(this.plant.values(state)) === 1);
  });
  private readonly maxStates: number;

  constructor(
    readonly scenario: ProgramScenario,
    readonly cone: Cone,
    private readonly budget: Budget,
  ) {
    this.plc = new Plc(scenario, cone, (cycles) => this.charge(cycles, "cycles"));
    this.plant = new DrivenPlant(scenario, cone, this.plc);
    this.width = BASE_WIDTH + cone.variables.length + this.plc.memories.fields.length;
    const fitting = Number((MOST_VOLUME / this.width).toPrecision(1));
    this.maxStates = budget.maxStates === DEFAULT_MAX_STATES ? fitting : budget.maxStates;
  }

  /** Call with each new count of a game's states, or of its arcs or cycles. */
  charge(count: number, what: keyof typeof PER_STATE): void {
    if (count > this.maxStates * PER_STATE[what]) {
      const limit = `${grouped(this.maxStates)} states`;
      const size = what === "states" ? `more than ${limit}` : `too many ${what} for a limit of ${limit}`;
      throw new LimitError(`the program's game has ${size}; raise the limit with --max-states`);
    }
    if (what === "states") this.budget.charge("the program's game", count);
  }

  /** The sentence that names the variables which have had the most values. */
  crowdedVariables(): string {
    const { model, program } = this.scenario;
    const clocks = new Map(program.code.timers.map(({ clock, name }) => [clock, `the timer ${quote(name)}`]));
    const counts = [
      { table: this.plc.memories, nameOf: (slot: number) => clocks.get(slot) ?? quote(program.code.slots[slot].name) },
      { table: this.plant.states, nameOf: (variable: number) => quote(model.variables[variable].name) },
    ].flatMap(({ table, nameOf }) =>
      table
        .valueCounts(Math.ceil(SAMPLED_VOLUME / this.width))
        .map((count, at) => ({ count, name: nameOf(table.fields[at].index) })),
    );
    const most = counts.sort((a, b) => b.count - a.count).filter(({ count }, at) => at === 0 || count > 1);
    const list = joined(most.slice(0, 4).map(({ name, count }) => `${name} (${grouped(count)} or more)`));
    return `The most values are those of ${list}. A longer tick, a coarser plant or a bound on a counter gives fewer`;
  }
}
