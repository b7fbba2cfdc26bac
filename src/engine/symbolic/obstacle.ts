import { type InputError, LimitError } from "../../base/errors.js";

/** What keeps a scenario from the symbolic engine. Its message is a clause. */
export class Obstacle extends LimitError {}

/**
 * Synthesis has let a requirement reach a choice of edges. It followed only the first edge, so the scenario is refused
 * unless another edge would have made the supervisor keep away.
 */
export class DoubtfulChoice extends Obstacle {
  constructor(readonly refusal: InputError) {
    super("a requirement has a choice of edges that synthesis must look past");
  }
}
