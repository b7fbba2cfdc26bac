import { LimitError } from "../../base/errors.js";

/** What keeps a scenario from the symbolic engine. Its message is a clause. */
export class Obstacle extends LimitError {}
