import { map, type Observable, scan, startWith } from "rxjs";
import type { Supervisor } from "../explicit/supervisor.js";
import type { Control } from "./plant.js";

export interface SupervisorOutput {
  readonly state: number;
  readonly alarm: boolean;
  readonly control: Control;
}

/** The supervisor as it runs: one output at the start and one for each reading. It knows only its own automaton. */
export function supervise(supervisor: Supervisor, readings$: Observable<number>): Observable<SupervisorOutput> {
  return readings$.pipe(
    scan((state, event) => supervisor.read(state, event), 0),
    startWith(0),
    map((state) => ({ state, alarm: state === supervisor.alarm, control: supervisor.controlInput(state) })),
  );
}
