// Wires the plant, the attacker and the supervisor together, and advances them one move at a time.
//
//   plant ── real observation ──▶ attacker ── corrupted observation ──▶ supervisor
//   plant ◀─ corrupted control ── attacker ◀────── real control ─────── supervisor
//
// A PLC program may stand in for the supervisor. It runs the scans that the attacker chooses, and they drive the plant.
import { Subject } from "rxjs";
import { type Actor, createActor } from "xstate";
import type { Remaining } from "../../engine/arena.js";
import type { PlcScan, PlcState } from "../../engine/program-view.js";
import { isReacting, type Playable } from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import type { Outcome } from "../policies/vocabulary.js";
import { ARCS, attackerMachine, NUMBERS, type Phase } from "./attacker.js";
import { type Control, FREE, pendingCommands, type Tampering } from "./control.js";
import { PlantSimulator } from "./plant.js";
import { type Nature, quietOutcome, suddenOutcome } from "./rules.js";
import { type SupervisorOutput, supervise } from "./supervisor.js";

export interface Players {
  readonly nature: Nature;
  readonly plan: Plan;
}

/** The start, a step of the plant with its reply, one insertion, or the scans of one arc of a program's game. */
export interface Happening {
  /** The position among all happenings, from 0. */
  readonly serial: number;
  /** The event of the step or the insertion; -1 at the start. */
  readonly event: number;
  /** The arc of A that was taken; -1 if there is none, or none yet. */
  readonly arc: number;
  /** The attacker's place before it. */
  readonly from: number;
}

/** The state of the whole loop between two moves. */
export interface Moment extends Happening, Tampering {
  readonly steps: number;
  readonly phase: Phase;
  readonly plantState: number;
  readonly place: number;
  readonly supervisorState: number;
  readonly alarm: boolean;
  /** The control input as the supervisor last sent it, and as the plant last received it. */
  readonly sent: Control;
  readonly received: Control;
  /** What is left of the attacker's budget and burst. */
  readonly remaining: Remaining;
  /** The commands of `sent` that the plant can carry out now. */
  readonly pending: readonly number[];
  readonly outcome: Outcome | undefined;
  /** The state of the PLC and its wires, if the scenario has a program. */
  readonly plc?: PlcState;
  /** The scans that a program ran in this happening: none for a step of the plant. */
  readonly scans?: readonly PlcScan[];
}

export class Loop {
  readonly realObservation$ = new Subject<number>();
  readonly corruptedObservation$ = new Subject<number>();
  readonly realControl$ = new Subject<Control>();
  readonly corruptedControl$ = new Subject<Control>();
  /** The scans that a program runs, each with what was sent and received on every wire. */
  readonly scans$ = new Subject<PlcScan>();
  private readonly plant: PlantSimulator;
  private readonly attacker: Actor<typeof attackerMachine>;
  private supervisor: SupervisorOutput = { state: 0, alarm: false, control: FREE };
  private happening: Happening;
  /** The state of a program, and its scans in the last happening. */
  private program: Pick<Moment, "plc" | "scans"> = {};
  private steps = 0;
  private outcome: Outcome | undefined;
  private started = false;

  constructor(
    private readonly playable: Playable,
    private readonly players: Players,
    private readonly maxSteps: number,
  ) {
    const { arena, scenario } = playable;
    const { nature, plan } = players;
    const { place: start, plantState } = nature.start(arena.starts);
    this.happening = { serial: 0, event: -1, arc: -1, from: start };
    this.plant = new PlantSimulator(playable, nature, plantState, this.corruptedControl$);
    const input = { arena, scenario, start, plan, wire: NUMBERS, signals: arena.program && ARCS };
    this.attacker = createActor(attackerMachine, { input });
    this.plant.arcs$.subscribe((arc) => {
      const event = arena.plant.event(arc);
      this.record(event, arena.program ? arc : -1, this.context.place);
      if (scenario.events.observable[event] !== 1) return;
      this.realObservation$.next(event);
      this.attacker.send({ type: "OBSERVE", event: arena.program ? arc : event });
    });
    this.realControl$.subscribe((control) => {
      if (this.attacker.getSnapshot().status === "active") this.attacker.send({ type: "CONTROL", control });
    });
    this.attacker.on("reading", ({ event }) => this.corruptedObservation$.next(event));
    this.attacker.on("control", ({ control }) => this.corruptedControl$.next(control));
    // A policy's error is thrown by `advance`, to its caller, and not later by XState.
    this.attacker.subscribe({ error: () => {} });
  }

  /** The loop as it is now. Nothing is emitted before the first call, so there is time to subscribe. */
  moment(): Moment {
    if (!this.started) this.start();
    const { plant, supervisor, steps, phase, outcome } = this;
    const { place, enabled, held } = this.context;
    const { state: supervisorState, alarm, control: sent } = supervisor;
    return {
      ...this.happening,
      ...this.program,
      steps,
      phase,
      plantState: plant.state,
      place,
      supervisorState,
      alarm,
      sent,
      received: plant.control,
      enabled,
      held,
      remaining: this.playable.arena.remaining(place),
      pending: pendingCommands(this.playable.arena.plant, plant.state, sent),
      outcome,
    };
  }

  /** One move: a step of the plant if the attacker is waiting, and otherwise one decision of the attacker. */
  advance(): Moment {
    if (!this.started) this.start();
    const { phase } = this;
    const from = this.context.place;
    if (phase === "waiting") {
      this.steps++;
      this.players.plan.onStep?.();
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
    const { arena } = this.playable;
    if (arena.program) this.program = { plc: arena.program.state(0), scans: [] };
    else {
      const start = arena.supervisorState(this.context.place);
      supervise(this.playable, start, this.corruptedObservation$).subscribe((output) => {
        this.supervisor = output;
        this.realControl$.next(output.control);
      });
    }
    this.checkOutcome();
  }

  private record(event: number, arc: number, from: number): void {
    this.happening = { serial: this.happening.serial + 1, event, arc, from };
    const { arena } = this.playable;
    if (!arena.program) return;
    const [place, scans] = [arena.target(arc), arena.program.scans(arc, this.program.plc)];
    this.program = { plc: scans.at(-1) ?? arena.program.state(place, this.program.plc), scans };
    const alarm = this.supervisor.alarm || scans.some((scan) => scan.alarm);
    this.supervisor = { state: place, alarm, control: FREE };
    this.plant.state = place;
    for (const scan of scans) this.scans$.next(scan);
  }

  private checkOutcome(): void {
    const { plant, phase } = this;
    if (phase === "replying" || isReacting(this.playable, this.context.place)) return;
    this.outcome = suddenOutcome(this.playable.arena.plant.isUnsafe(plant.state), this.supervisor.alarm);
    if (phase === "waiting") this.outcome ??= quietOutcome(plant.permitted().length, this.steps, this.maxSteps);
    if ((phase === "exposed") !== this.supervisor.alarm)
      throw new Error("the attack structure and the supervisor disagree on the alarm");
    if (this.outcome === undefined) return;
    if (phase !== "exposed") this.attacker.send({ type: "STOP" });
    const { realObservation$, corruptedObservation$, realControl$, corruptedControl$, scans$ } = this;
    for (const stream of [realObservation$, corruptedObservation$, realControl$, corruptedControl$, scans$])
      stream.complete();
  }
}
