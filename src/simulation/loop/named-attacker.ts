// The attacker for a library user's own loop: its channels carry names, and it sends itself each ACT.
import {
  type Actor,
  type ActorLogic,
  type ActorOptions,
  type AnyActor,
  type AnyActorLogic,
  type AnyActorRef,
  createActor,
  type Snapshot,
} from "xstate";
import { forgingIn } from "../../analysis/program/witness.js";
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { type Analysis, hasProgram, type ProgramAnalysis } from "../../engine/analysis.js";
import type { Events } from "../../scenario/scenario.js";
import { attackerOn, type Emission, type Message, type Phase, type ProgramWire, type Wire } from "./attacker.js";
import { type ControlInput, controlInputOf, issued } from "./control.js";
import type { AnyPolicy, RunIdentity } from "./custom-policy.js";
import type { Dice } from "./dice.js";
import { planner } from "./planner.js";
import { isState, type PlantState, startOf } from "./plant-state.js";
import type { Signals } from "./signals.js";

/** A step of a program's plant. `state` is where it led, which is needed only if the event can lead to several. */
interface StepMessage {
  readonly type: "OBSERVE";
  readonly event: string;
  readonly state?: PlantState;
}

/** Tells the PLC to run one scan, with these values in place of the true ones. */
interface ScanMessage {
  readonly type: "cycle";
  readonly forged: Signals;
  /** The forged outputs to write to the program's variables too, if there are any. */
  readonly stored?: readonly string[];
}

/**
 * Send it the supervisor's control inputs and the plant's observable events. It emits a `reading` for each event that
 * the supervisor is to read, then the `control` input that the plant is to obey. It begins at the first control input.
 *
 * With a program, send it the plant's events alone. From its start on, it emits a `cycle` for each scan that the PLC is to run.
 */
export type AttackerActor = Actor<
  ActorLogic<
    Snapshot<unknown> & { readonly value: Phase },
    Message<string, ControlInput> | StepMessage,
    unknown,
    AnyActorRef["system"],
    Emission<string, ControlInput> | ScanMessage
  >
>;

function eventNamed({ names }: Events, name: string): number {
  const event = names.indexOf(name);
  if (event >= 0) return event;
  throw new InputError(`the plant has no event ${quote(String(name))}${suggestion(String(name), names)}`);
}

function signalsOn(analysis: ProgramAnalysis): ProgramWire<string> {
  const { arena, scenario } = analysis;
  return {
    stepIn(place, { event: name, state }: Omit<StepMessage, "type">) {
      const event = eventNamed(scenario.events, name);
      const fits = (arc: number): boolean =>
        arena.event(arc) === event && (state === undefined || isState(analysis, arena.target(arc), state));
      const arcs = arena.arcs(place).filter(fits);
      const targets = new Set(arcs.map((arc) => arena.target(arc)));
      if (targets.size === 1) return arcs[0];
      const cause =
        targets.size === 0
          ? "the scenario rules out at this point"
          : "can lead to several states: say which with `state`";
      throw new InputError(`the attacker observed ${quote(name)}, which ${cause}`);
    },
    scansOut: (arc) =>
      arena.program.scans(arc).map((scan): ScanMessage => ({ type: "cycle", ...forgingIn(scenario.program, scan) })),
  };
}

function namesOn(events: Events): Wire<string, ControlInput> {
  const eventIn = (name: string): number => eventNamed(events, name);
  return {
    eventIn,
    eventOut: (event) => events.names[event],
    controlIn(input) {
      if (!Array.isArray(input?.disabled)) throw new InputError("a control input is { disabled: [names of events] }");
      const control = issued(events, input.disabled.map(eventIn));
      return input.commands ? { ...control, commands: input.commands.map(eventIn) } : control;
    },
    controlOut: (control) => controlInputOf(events, control),
  };
}

interface ActorSetup extends RunIdentity, Pick<ActorOptions<AnyActorLogic>, "inspect"> {
  readonly initial?: PlantState;
}

/** The attacker as an actor that is not yet started. Bad input, and a policy's error, stop it as an actor's error. */
export function namedAttacker(
  analysis: Analysis,
  policy: AnyPolicy,
  dice: Dice,
  { inspect, initial, ...run }: ActorSetup,
): AttackerActor {
  const { arena, scenario } = analysis;
  const plan = planner(analysis, policy)(dice, run);
  const signals = hasProgram(analysis) ? signalsOn(analysis) : undefined;
  const input = { arena, scenario, start: startOf(analysis, initial), plan, wire: namesOn(scenario.events), signals };
  const actor: AnyActor = createActor(attackerOn<string, ControlInput>(), { inspect, input });
  // Only one ACT is queued at a time, after the supervisor's answer to the last reading. This uses XState's inspection,
  // since subscribing would change whether the actor's errors count as unhandled for the user.
  let hasBegun = arena.program !== undefined;
  actor.system.inspect((report) => {
    if (report.type !== "@xstate.snapshot") return;
    if (report.event.type === "OBSERVE") plan.onStep?.();
    const isControl = report.event.type === "CONTROL";
    const isDue = hasBegun ? !isControl : isControl;
    hasBegun ||= isControl;
    const { status, value } = actor.getSnapshot();
    if (isDue && status === "active" && value !== "waiting") actor.send({ type: "ACT" });
  });
  return actor as unknown as AttackerActor;
}
