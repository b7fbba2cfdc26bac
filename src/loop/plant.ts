import { type Observable, Subject } from "rxjs";
import type { Plant } from "../explicit/plant.js";
import { type Nature, permittedArcs } from "./rules.js";

/** A control input: the events that are disabled. */
export type Control = readonly number[];

/** The plant as it runs. It obeys the last control input that reached it, whoever sent it. */
export class PlantSimulator {
  state: number;
  control: Control = [];
  private readonly events = new Subject<number>();
  /** Every event, observable or not. */
  readonly events$: Observable<number> = this.events.asObservable();

  constructor(
    private readonly plant: Plant,
    private readonly nature: Nature,
    control$: Observable<Control>,
  ) {
    this.state = nature.initial(plant.graph.initial);
    control$.subscribe((control) => {
      this.control = control;
    });
  }

  permitted(): number[] {
    return permittedArcs(this.plant, this.state, (event) => this.control.includes(event));
  }

  step(): void {
    const arc = this.nature.step(this.state, this.permitted());
    this.state = this.plant.graph.rows.target[arc];
    this.events.next(this.plant.graph.rows.event[arc]);
  }

  stop(): void {
    this.events.complete();
  }
}
