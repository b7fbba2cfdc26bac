import { type Observable, Subject } from "rxjs";
import type { PlantView } from "../../engine/arena.js";
import type { Events } from "../../scenario/scenario.js";
import { type Control, FREE, obeying } from "./control.js";
import type { Nature } from "./rules.js";

/** The plant as it runs. It obeys the last control input that reached it, whoever sent it. */
export class PlantSimulator {
  control: Control = FREE;
  private readonly events = new Subject<number>();
  /** Every event, observable or not. */
  readonly events$: Observable<number> = this.events.asObservable();

  constructor(
    private readonly plant: PlantView,
    private readonly kinds: Events,
    private readonly nature: Nature,
    public state: number,
    control$: Observable<Control>,
  ) {
    control$.subscribe((control) => {
      this.control = control;
    });
  }

  permitted(): number[] {
    return obeying(this.plant, this.kinds, this.state, this.control);
  }

  step(): void {
    const arc = this.nature.step(this.state, this.permitted());
    this.state = this.plant.target(arc);
    this.events.next(this.plant.event(arc));
  }

  stop(): void {
    this.events.complete();
  }
}
