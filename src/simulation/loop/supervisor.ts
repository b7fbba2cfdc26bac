import { map, type Observable, scan, startWith } from "rxjs";
import type { Playable } from "../policies/moves.js";
import { type Control, issued } from "./control.js";

export interface SupervisorOutput {
  readonly state: number;
  readonly alarm: boolean;
  readonly control: Control;
}

/** The supervisor as it runs: one output at the start and one for each reading. It knows only its own automaton. */
export function supervise(
  { arena, scenario }: Playable,
  start: number,
  readings$: Observable<number>,
): Observable<SupervisorOutput> {
  const { supervisor } = arena;
  return readings$.pipe(
    scan((state, event) => supervisor.read(state, event), start),
    startWith(start),
    map((state) => ({
      state,
      alarm: supervisor.isAlarm(state),
      control: issued(scenario.events, supervisor.controlInput(state)),
    })),
  );
}
