// Wires the plant, the attacker and the supervisor together, and moves them on one beat at a time.
//
//   plant ── real observation ──▶ attacker ── corrupted observation ──▶ supervisor
//   plant ◀─ corrupted control ── attacker ◀────── real control ─────── supervisor
import { filter, Subject } from "rxjs";
import { type Actor, createActor } from "xstate";
import type { Playable } from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import type { Outcome } from "../policies/vocabulary.js";
import { attackerMachine, NUMBERS, type Phase } from "./attacker.js";
import { type Control, FREE, pendingCommands } from "./control.js";
import { PlantSimulator } from "./plant.js";
import { type Nature, quietOutcome, suddenOutcome } from "./rules.js";
import { type SupervisorOutput, supervise } from "./supervisor.js";

export interface Players {
  readonly nature: Nature;
  readonly plan: Plan;
}

/** The start, a step of the plant with its reply, or one insertion. */
export interface Happening {
  /** Counts happenings from 0. */
  readonly serial: number;
  /** -1 at the start. */
  readonly event: number;
  /** The arc of A that was taken; -1 if there is none, or none yet. */
  readonly arc: number;
  /** The attacker's place before it. */
  readonly from: number;
}

/** The whole loop between two beats. */
export interface Moment extends Happening {
  readonly steps: number;
  readonly phase: Phase;
  readonly plantState: number;
  readonly place: number;
  readonly supervisorState: number;
  readonly alarm: boolean;
  /** The control input as the supervisor last sent it, and as the plant last received it. */
  readonly sent: Control;
  readonly received: Control;
  /** The disabled or held-back events that the attacker permits. */
  readonly enabled: readonly number[];
  /** The commands of `sent` that the plant can carry out now. */
  readonly pending: readonly number[];
  readonly outcome: Outcome | undefined;
}

export class Loop {
  readonly realObservation$ = new Subject<number>();
  readonly corruptedObservation$ = new Subject<number>();
  readonly realControl$ = new Subject<Control>();
  readonly corruptedControl$ = new Subject<Control>();
  private readonly plant: PlantSimulator;
  private readonly attacker: Actor<typeof attackerMachine>;
  private supervisor: SupervisorOutput = { state: 0, alarm: false, control: FREE };
  private happening: Happening = { serial: 0, event: -1, arc: -1, from: 0 };
  private steps = 0;
  private outcome: Outcome | undefined;
  private started = false;

  constructor(
    private readonly playable: Playable,
    { nature, plan }: Players,
    private readonly maxSteps: number,
  ) {
    const { arena, scenario } = playable;
    const { observable } = scenario.events;
    this.plant = new PlantSimulator(arena.plant, scenario.events, nature, this.corruptedControl$);
    this.attacker = createActor(attackerMachine, { input: { arena, scenario, plan, wire: NUMBERS } });
    this.plant.events$.subscribe((event) => this.record(event, -1, this.context.place));
    this.plant.events$.pipe(filter((event) => observable[event] === 1)).subscribe(this.realObservation$);
    this.realObservation$.subscribe((event) => this.attacker.send({ type: "OBSERVE", event }));
    this.realControl$.subscribe((control) => {
      if (this.attacker.getSnapshot().status === "active") this.attacker.send({ type: "CONTROL", control });
    });
    this.attacker.on("reading", ({ event }) => this.corruptedObservation$.next(event));
    this.attacker.on("control", ({ control }) => this.corruptedControl$.next(control));
    // A policy's error is thrown by `advance`, to its caller, and not later by XState.
    this.attacker.subscribe({ error: () => {} });
  }

  /** Nothing is emitted before the first call, so there is time to subscribe. It makes no move. */
  moment(): Moment {
    if (!this.started) this.start();
    const { plant, supervisor, steps, phase, outcome } = this;
    const { place, enabled } = this.context;
    const { state: supervisorState, alarm, control: sent } = supervisor;
    return {
      ...this.happening,
      steps,
      phase,
      plantState: plant.state,
      place,
      supervisorState,
      alarm,
      sent,
      received: plant.control,
      enabled,
      pending: pendingCommands(this.playable.arena.plant, plant.state, sent),
      outcome,
    };
  }

  /** One beat: a step of the plant if the attacker is waiting, and otherwise one decision of the attacker. */
  advance(): Moment {
    if (!this.started) this.start();
    const { phase } = this;
    const from = this.context.place;
    if (phase === "waiting") {
      this.steps++;
      this.plant.step();
    } else {
      this.attacker.send({ type: "ACT" });
      const snapshot = this.attacker.getSnapshot();
      if (snapshot.status === "error") throw snapshot.error;
      const { arc } = snapshot.context;
      if (phase === "replying") this.happening = { ...this.happening, arc };
      else if (phase === "inserting" && arc !== WAIT) this.record(this.playable.arena.event(arc), arc, from);
    }
    this.checkOutcome();
    return this.moment();
  }

  private get phase(): Phase {
    return this.attacker.getSnapshot().value;
  }

  private get context(): ReturnType<Loop["attacker"]["getSnapshot"]>["context"] {
    return this.attacker.getSnapshot().context;
  }

  private start(): void {
    this.started = true;
    this.attacker.start();
    supervise(this.playable, this.corruptedObservation$).subscribe((output) => {
      this.supervisor = output;
      this.realControl$.next(output.control);
    });
    this.checkOutcome();
  }

  private record(event: number, arc: number, from: number): void {
    this.happening = { serial: this.happening.serial + 1, event, arc, from };
  }

  private checkOutcome(): void {
    const { plant, phase } = this;
    if (phase === "replying") return;
    this.outcome = suddenOutcome(this.playable.arena.plant.isUnsafe(plant.state), this.supervisor.alarm);
    if (phase === "waiting") this.outcome ??= quietOutcome(plant.permitted().length, this.steps, this.maxSteps);
    if ((phase === "exposed") !== this.supervisor.alarm)
      throw new Error("the attack structure and the supervisor disagree on the alarm");
    if (this.outcome === undefined) return;
    if (phase !== "exposed") this.attacker.send({ type: "STOP" });
    plant.stop();
    for (const stream of [this.corruptedObservation$, this.realControl$, this.corruptedControl$]) stream.complete();
  }
}
