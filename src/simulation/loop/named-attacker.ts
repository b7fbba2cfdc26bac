// The attacker for a loop that is not Feint's: its channels carry names, and it sets its own pace.
import {
  type Actor,
  type ActorLogic,
  type ActorOptions,
  type AnyActorLogic,
  type AnyActorRef,
  createActor,
  type Snapshot,
} from "xstate";
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Events } from "../../scenario/scenario.js";
import type { PolicyName } from "../policies/vocabulary.js";
import { attackerOn, type Emission, type Message, type Phase, type Wire } from "./attacker.js";
import { issued } from "./control.js";
import { type ControlInput, controlInputOf } from "./control-input.js";
import type { Policy } from "./custom-policy.js";
import type { Dice } from "./dice.js";
import { planner } from "./planner.js";

/**
 * Send it the supervisor's control inputs and the plant's observable events. It emits a `reading` for each event that
 * the supervisor is to read, then the `control` input that the plant is to obey. It begins at the first control input.
 */
export type AttackerActor = Actor<
  ActorLogic<
    Snapshot<unknown> & { readonly value: Phase },
    Message<string, ControlInput>,
    unknown,
    AnyActorRef["system"],
    Emission<string, ControlInput>
  >
>;

function namesOn(events: Events): Wire<string, ControlInput> {
  const numbers = new Map(events.names.map((name, event) => [name, event]));
  function eventIn(name: string): number {
    const event = numbers.get(name);
    if (event !== undefined) return event;
    throw new InputError(`the plant has no event ${quote(String(name))}${suggestion(String(name), events.names)}`);
  }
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

/** It is not started, so there is time to listen. Bad input, and a policy's error, stop it as an actor's error. */
export function namedAttacker(
  analysis: Analysis,
  policy: PolicyName | Policy,
  dice: Dice,
  options: Pick<ActorOptions<AnyActorLogic>, "inspect"> = {},
): AttackerActor {
  const { arena, scenario } = analysis;
  const input = { arena, scenario, plan: planner(analysis, policy)(dice), wire: namesOn(scenario.events) };
  const actor = createActor(attackerOn<string, ControlInput>(), { ...options, input });
  // One ACT is in the mailbox at a time, behind the supervisor's answer to the reading that the last one made. This
  // inspects, since a subscriber would decide for the user whether the actor's errors count as handled.
  let hasBegun = false;
  actor.system.inspect((report) => {
    if (report.type !== "@xstate.snapshot") return;
    const isControl = report.event.type === "CONTROL";
    const isDue = hasBegun ? !isControl : isControl;
    hasBegun ||= isControl;
    const { status, value } = actor.getSnapshot();
    if (isDue && status === "active" && value !== "waiting") actor.send({ type: "ACT" });
  });
  return actor as unknown as AttackerActor;
}
