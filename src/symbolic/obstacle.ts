/** What keeps a scenario from the symbolic engine. Its message is a clause. */
export class Obstacle extends Error {}
