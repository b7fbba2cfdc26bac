import { type Observable, Subject } from "rxjs";
import type { Playable } from "../policies/moves.js";
import { type Control, FREE, permittedArcs } from "./control.js";
import type { Nature } from "./rules.js";

/** The plant as it runs. It obeys the last control input that reached it, whoever sent it. */
export class PlantSimulator {
  control: Control = FREE;
  /** The arc of every step, observable or not. */
  readonly arcs$ = new Subject<number>();

  constructor(
    private readonly playable: Playable,
    private readonly nature: Nature,
    public state: number,
    control$: Observable<Control>,
  ) {
    control$.subscribe((control) => {
      this.control = control;
    });
  }

  permitted(): number[] {
    return permittedArcs(this.playable, this.state, this.control);
  }

  step(): void {
    const { plant } = this.playable.arena;
    const arc = this.nature.step(this.state, this.permitted());
    this.state = plant.target(arc);
    this.arcs$.next(arc);
  }
}
