// The attacker, who sits on both channels. It is told observable events and control inputs, never the true state.
// Each ACT makes it take one decision, so that whoever drives the loop sets the pace.
import { assign, emit, enqueueActions, setup } from "xstate";
import type { Playable } from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import { isErasure } from "../scenario/actions.js";
import { type Control, FREE, forged } from "./control.js";

interface Input extends Playable {
  readonly plan: Plan;
}

interface Context extends Input {
  /** Its place in A. */
  readonly place: number;
  /** The event that awaits a reply. */
  readonly seen: number;
  /** The arc just chosen, or WAIT. */
  readonly arc: number;
  /** The control input that the supervisor last sent. */
  readonly control: Control;
  /** The disabled or held-back events that it permits while it waits. */
  readonly enabled: readonly number[];
}

type Message =
  { type: "OBSERVE"; event: number } | { type: "CONTROL"; control: Control } | { type: "ACT" } | { type: "STOP" };
type Emission = { type: "reading"; event: number } | { type: "control"; control: Control };

export const attackerMachine = setup({
  types: {} as { input: Input; context: Context; events: Message; emitted: Emission },
  guards: {
    "chose to wait": ({ context }) => context.arc === WAIT,
    "is exposing": ({ context }) => context.arena.isExposing(context.place),
    "is at a target": ({ context }) => context.arena.isTarget(context.place),
  },
  actions: {
    "note the event": assign(({ event }) => (event.type === "OBSERVE" ? { seen: event.event, enabled: [] } : {})),
    "note the control input": assign(({ event }) => (event.type === "CONTROL" ? { control: event.control } : {})),
    "choose a reply": assign({ arc: ({ context }) => context.plan.reply(context.place, context.seen) }),
    "choose an insertion": assign({ arc: ({ context }) => context.plan.move(context.place) }),
    "choose what to enable": assign({ enabled: ({ context }) => context.plan.enable(context.place) }),
    "take the arc": enqueueActions(({ context: { arena, arc }, enqueue }) => {
      if (arc === WAIT) return;
      enqueue.assign({ place: arena.target(arc) });
      if (!isErasure(arena.action(arc))) enqueue.emit({ type: "reading", event: arena.event(arc) });
    }),
    "forge the control input": emit(({ context }) => ({
      type: "control" as const,
      control: forged(context, context.place, context.control, context.enabled),
    })),
  },
}).createMachine({
  id: "attacker",
  context: ({ input }) => ({ ...input, place: 0, seen: -1, arc: 0, control: FREE, enabled: [] }),
  on: {
    CONTROL: { actions: "note the control input" },
    STOP: [{ guard: "is at a target", target: ".struck" }, { target: ".withdrawn" }],
  },
  initial: "inserting",
  states: {
    waiting: { on: { OBSERVE: { actions: "note the event", target: "replying" } } },
    replying: { on: { ACT: { actions: ["choose a reply", "take the arc"], target: "inserting" } } },
    inserting: {
      always: [
        { guard: "is exposing", target: "exposed" },
        { guard: "chose to wait", target: "enabling" },
      ],
      on: { ACT: { actions: ["choose an insertion", "take the arc"] } },
    },
    enabling: { on: { ACT: { actions: ["choose what to enable", "forge the control input"], target: "waiting" } } },
    exposed: { type: "final" },
    struck: { type: "final" },
    withdrawn: { type: "final" },
  },
});

export type Phase = "waiting" | "replying" | "inserting" | "enabling" | "exposed" | "struck" | "withdrawn";
