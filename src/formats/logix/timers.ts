/**
 * TON, TOF and RTO. Each timer has a hidden clock, to which time is added between scans. Where only one TON or TOF
 * touches a timer, that clock is its accumulator, and ACC a copy. Otherwise each run adds the clock to ACC and clears it.
 */

import { getOrCompute } from "../../base/cached.js";
import { BOOL, DINT, TIME } from "../../plc/data-types.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstName, AstTimer, TermVariable, TypedTerm } from "../../plc/syntax/tree.js";
import type { Code } from "./code.js";
import { type Memory, settingIn } from "./memory.js";
import type { TagPart } from "./tag-part.js";
import { any, castTo, compared, constantValue, FALSE, not, operation, TRUE } from "./values.js";

export type TimerKind = "TON" | "TOF" | "RTO";

/** The instructions that run each timer. `unset` stands for one that prescan does not reach. */
export type TimerUses = Map<TagPart, Set<TimerKind | "unset">>;

interface Clock {
  readonly running: TermVariable;
  readonly clock: TermVariable;
  /** For TONR and its kin: whether the instruction has run. */
  started?: TermVariable;
}

const ZERO = constantValue(0);

export class Timers {
  readonly declared: (AstTimer & { readonly name: AstName })[] = [];
  private readonly clocks = new Map<TagPart, Clock>();
  private readonly prescanned = new Set<TagPart>();

  /** The first pass over the code fills `uses` for the second. */
  constructor(
    private readonly code: Code,
    private readonly memory: Memory,
    private readonly uses: TimerUses,
  ) {}

  private clockOf(timer: TagPart): Clock {
    return getOrCompute(this.clocks, timer, () => {
      const clock = { running: this.code.hidden(BOOL), clock: this.code.hidden(TIME) };
      const [preset, output] = ["PRE", "DN"].map((key) => this.memory.option(timer.at(key), "isRead").key);
      const [{ declaration, path }] = timer.namings();
      const name = ast.name(declaration.names[0] + path, this.code.span);
      const kind = this.uses.get(timer)?.has("TOF") ? "TOF" : "TON";
      this.declared.push({ name, kind, running: clock.running.key, clock: clock.clock.key, preset, output });
      return clock;
    });
  }

  private set(timer: TagPart, values: Readonly<Record<string, TypedTerm>>): void {
    for (const [key, value] of Object.entries(values)) this.memory.write(timer.at(key), value);
  }

  private stop(timer: TagPart): void {
    if (this.memory.isPrescan || !this.uses.has(timer)) return;
    const { running, clock } = this.clockOf(timer);
    this.code.assign(running, FALSE);
    this.code.assign(clock, constantValue(0, TIME));
  }

  reset(timer: TagPart, accumulator = ZERO): void {
    this.set(timer, { EN: FALSE, TT: FALSE, DN: FALSE, ACC: accumulator });
    this.stop(timer);
  }

  /** Whether anything but its own instruction and RES writes this member. */
  private isTampered(timer: TagPart, key: string): boolean {
    return timer
      .at(key)
      .lineage()
      .some(({ isAssigned, isOverwritten }) => isAssigned || isOverwritten);
  }

  /** Adds the time since the timer last ran. `done` emits what happens once that reaches the preset. */
  private count(timer: TagPart, mayBeSkipped: boolean, done: () => void): void {
    const { code, memory } = this;
    const { running, clock } = this.clockOf(timer);
    const uses = this.uses.get(timer) as Set<string>;
    const isAccumulator =
      uses.size === 1 && !uses.has("RTO") && !["ACC", "EN", "DN"].some((key) => this.isTampered(timer, key));
    const [acc, pre] = [timer.at("ACC"), timer.at("PRE")];
    const elapsed = castTo(clock, DINT);
    memory.write(acc, isAccumulator ? elapsed : operation("add", DINT, memory.read(acc), elapsed));
    code.assign(running, TRUE);
    const preset = memory.read(pre);
    this.set(timer, { TT: TRUE });
    const isZero = pre.isZeroed || (memory.starts.get(pre) ?? settingIn(pre)) === 0;
    // The engine stops a clock once it is past all that it is compared with. A timer that may be skipped must not lose
    // time, so its clock is compared with the preset too.
    const times = [...(isAccumulator || mayBeSkipped ? [clock] : []), ...(isAccumulator ? [] : [memory.read(acc)])];
    code.when(any(times.map((time) => compared("ge", castTo(time, TIME), castTo(preset, TIME)))), () => {
      code.unconfirmed(isZero && "logix-zero-preset", done);
      this.set(timer, { TT: FALSE });
      this.stop(timer);
    });
    if (!isAccumulator) code.assign(clock, constantValue(0, TIME));
  }

  private prescan(timer: TagPart, kind: TimerKind): void {
    this.prescanned.add(timer);
    if (kind !== "RTO") this.reset(timer, kind === "TOF" ? this.memory.read(timer.at("PRE")) : ZERO);
    else {
      this.set(timer, { EN: FALSE, TT: FALSE });
      const wasDone = timer.at("DN").savedNumber() === 1;
      // A warning needs a statement. Prescan emits none for a constant, so FALSE goes through a variable.
      this.code.unconfirmed(wasDone && "logix-timer-bit", () =>
        this.set(timer, { DN: wasDone ? this.code.holding(FALSE) : FALSE }),
      );
    }
  }

  private note(timer: TagPart, kind: TimerKind): void {
    const uses = getOrCompute(this.uses, timer, () => new Set()).add(kind);
    if (!this.prescanned.has(timer)) uses.add("unset");
  }

  /** Emits one run of a ladder timer. */
  run(timer: TagPart, kind: TimerKind, rung: TypedTerm, mayBeSkipped = !this.code.isCertain): void {
    const { code, memory } = this;
    if (memory.isPrescan) {
      this.prescan(timer, kind);
      return;
    }
    this.note(timer, kind);
    const isDone = (): TypedTerm => memory.read(timer.at("DN"));
    const counting = (isCounting: TypedTerm, done: TypedTerm): void =>
      code.when(
        isCounting,
        () => this.count(timer, mayBeSkipped, () => this.set(timer, { DN: done })),
        // A program pauses a timer by writing its DN.
        this.isTampered(timer, "DN") ? () => this.stop(timer) : undefined,
      );
    const whenTrue = (): void => {
      if (kind === "TOF") {
        this.set(timer, { EN: TRUE, DN: TRUE, ACC: ZERO });
        code.unconfirmed("logix-timer-bit", () => this.set(timer, { TT: FALSE }));
        this.stop(timer);
        return;
      }
      if (this.isTampered(timer, "EN")) code.when(not(memory.read(timer.at("EN"))), () => this.stop(timer));
      counting(not(isDone()), TRUE);
      code.unconfirmed(kind === "RTO" && "logix-timer-bit", () => this.set(timer, { EN: TRUE }));
    };
    const whenFalse = (): void => {
      if (kind === "TON") this.reset(timer);
      else if (kind === "RTO") {
        this.set(timer, { EN: FALSE, TT: FALSE });
        this.stop(timer);
      } else {
        counting(isDone(), FALSE);
        this.set(timer, { EN: FALSE });
      }
    };
    code.when(rung, whenTrue, whenFalse);
  }

  /** Emits one run of TONR, TOFR or RTOR. They take their inputs from their tag, and set themselves up when first run. */
  runBlock(timer: TagPart, kind: TimerKind): void {
    const { code, memory } = this;
    this.prescanned.add(timer);
    this.note(timer, kind);
    const mayBeSkipped = !code.isCertain;
    const clock = this.clockOf(timer);
    clock.started ??= code.hidden(BOOL);
    const { started } = clock;
    const atRest = (): TypedTerm => (kind === "TOF" ? memory.read(timer.at("PRE")) : ZERO);
    code.when(not(started), () => this.reset(timer, kind === "RTO" ? memory.read(timer.at("ACC")) : atRest()));
    code.assign(started, TRUE);
    code.when(
      memory.read(timer.at("RESET")),
      () => this.reset(timer, atRest()),
      () => this.run(timer, kind, memory.read(timer.at("TIMERENABLE")), mayBeSkipped),
    );
    this.set(timer, { ENABLEOUT: TRUE });
  }
}
