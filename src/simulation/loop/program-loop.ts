// Wires the plant, the attacker and a PLC program together, and moves them on one beat at a time.
//
//   plant ── steps ──▶ attacker ── picks ──▶ PLC ── cycles, which drive the outputs ──▶ plant
import { Subject } from "rxjs";
import { type Actor, createActor } from "xstate";
import type { PlcCycle, PlcState, ProgramView } from "../../engine/program-view.js";
import type { Playable } from "../policies/moves.js";
import type { Outcome } from "../policies/vocabulary.js";
import { FREE, NO_TAMPERING } from "./control.js";
import type { Happening, Moment, Players } from "./loop.js";
import { ARCS, type ArcMessage, programAttackerMachine } from "./program-attacker.js";
import { type Nature, quietOutcome, suddenOutcome } from "./rules.js";

export class ProgramLoop {
  /** The arcs that the plant takes. */
  readonly plantSteps$ = new Subject<number>();
  /** The cycles that the PLC runs, each with what was sent and received on every wire. */
  readonly cycles$ = new Subject<PlcCycle>();
  /** The arcs of the attacker's picks. */
  private readonly picks$ = new Subject<number>();
  private readonly attacker: Actor<typeof programAttackerMachine>;
  private readonly nature: Nature;
  private place = 0;
  private plc: PlcState;
  private cycles: readonly PlcCycle[] = [];
  /** Whether the alarm has held after any cycle. */
  private isLoud = false;
  private happening: Happening = { serial: 0, event: -1, arc: -1, from: 0 };
  private steps = 0;
  private outcome: Outcome | undefined;

  constructor(
    private readonly playable: Playable,
    program: ProgramView,
    { nature, plan }: Players,
    private readonly maxSteps: number,
  ) {
    const { arena, scenario } = playable;
    this.nature = nature;
    this.plc = program.state(0);
    this.attacker = createActor(programAttackerMachine, { input: { arena, scenario, plan, wire: ARCS } });
    this.plantSteps$.subscribe((arc) => {
      this.take(arc, []);
      this.plc = program.state(this.place, this.plc);
      const observation: ArcMessage<"OBSERVE"> = { type: "OBSERVE", arc };
      this.attacker.send(observation);
    });
    this.attacker.on("cycle", (message) => this.picks$.next((message as ArcMessage<"cycle">).arc));
    this.picks$.subscribe((arc) => {
      this.take(arc, program.cycles(arc, this.plc));
      for (const cycle of this.cycles) {
        this.plc = cycle;
        this.isLoud ||= cycle.alarm;
        this.cycles$.next(cycle);
      }
    });
    // A policy's error is thrown by `advance`, to its caller, and not later by XState.
    this.attacker.subscribe({ error: () => {} });
    this.attacker.start();
  }

  /** The loop as it is now. It makes no move. */
  moment(): Moment {
    const { place, steps, outcome, plc, cycles } = this;
    return {
      ...this.happening,
      ...NO_TAMPERING,
      steps,
      phase: this.attacker.getSnapshot().value,
      plantState: place,
      place,
      supervisorState: place,
      alarm: this.isLoud,
      sent: FREE,
      received: FREE,
      remaining: {},
      pending: [],
      outcome,
      plc,
      cycles,
    };
  }

  /** One beat: a step of the plant if the program has settled, and otherwise the cycles of one decision of the attacker. */
  advance(): Moment {
    if (this.attacker.getSnapshot().value === "waiting") {
      this.steps++;
      this.plantSteps$.next(this.nature.step(this.place, this.playable.arena.arcs(this.place)));
    } else this.attacker.send({ type: "ACT" });
    const snapshot = this.attacker.getSnapshot();
    if (snapshot.status === "error") throw snapshot.error;
    if (snapshot.value !== "inserting") this.checkOutcome(snapshot.value === "exposed");
    return this.moment();
  }

  private take(arc: number, cycles: readonly PlcCycle[]): void {
    const { arena } = this.playable;
    this.happening = { serial: this.happening.serial + 1, event: arena.event(arc), arc, from: this.place };
    this.place = arena.target(arc);
    this.cycles = cycles;
  }

  private checkOutcome(isExposed: boolean): void {
    const { arena } = this.playable;
    if (isExposed !== this.isLoud) throw new Error("the game and the program disagree on the alarm");
    this.outcome =
      suddenOutcome(arena.isTarget(this.place), this.isLoud) ??
      quietOutcome(arena.arcs(this.place).length, this.steps, this.maxSteps);
    if (this.outcome === undefined) return;
    if (!isExposed) this.attacker.send({ type: "STOP" });
    for (const stream of [this.plantSteps$, this.picks$, this.cycles$]) stream.complete();
  }
}
