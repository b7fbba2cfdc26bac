// A sequential circuit as an and-inverter graph, and its file in binary AIGER (A. Biere, fmv.jku.at/aiger).
import { LimitError } from "../base/errors.js";
import { distinct, grouped, printable } from "../base/text.js";

/** A literal is twice the number of a node, plus 1 if it is inverted. Node 0 is the constant false. */
export type Literal = number;
export const LOW: Literal = 0;
export const HIGH: Literal = 1;
export const inverse = (literal: Literal): Literal => literal ^ 1;
export const literalOf = (isTrue: boolean | number): Literal => (isTrue ? HIGH : LOW);

const MOST_NODES = 5_000_000;

interface Port {
  readonly name: string;
  readonly literal: Literal;
}

interface Latch extends Port {
  readonly reset: Literal;
  next: Literal;
}

/** An attacked loop as gates. Its one output can become true exactly if the verdict is not `robust`. */
export interface Circuit {
  readonly aig: Aig;
  readonly damage: Literal;
}

/** An and-inverter graph under construction. Equal gates are made once, and constants are folded. */
export class Aig {
  private readonly inputs: Port[] = [];
  private readonly latches = new Map<Literal, Latch>();
  /** The two literals that each node's gate reads. Inputs and latches have none. */
  private readonly gates: (readonly [Literal, Literal] | undefined)[] = [undefined];
  /** For each node, the most gates on a path from it to an input or a latch. */
  private readonly depths = [0];
  private readonly known = new Map<number, Literal>();

  input(name: string): Literal {
    const literal = this.node();
    this.inputs.push({ name, literal });
    return literal;
  }

  /** A bit of memory, which starts at the constant `reset` and keeps its value until `assign` says otherwise. */
  latch(name: string, reset = LOW): Literal {
    const literal = this.node();
    this.latches.set(literal, { name, literal, reset, next: literal });
    return literal;
  }

  /** Makes a latch take `value` in each time step in which `when` holds. A later call overrides an earlier one. */
  assign(literal: Literal, when: Literal, value: Literal): void {
    const latch = this.latches.get(literal);
    if (latch) latch.next = this.mux(when, value, latch.next);
  }

  and(...operands: readonly Literal[]): Literal {
    return this.all(operands);
  }

  or(...operands: readonly Literal[]): Literal {
    return this.any(operands);
  }

  all(operands: readonly Literal[]): Literal {
    return operands.reduce((a, b) => this.gate(a, b), HIGH);
  }

  any(operands: readonly Literal[]): Literal {
    return inverse(this.all(operands.map(inverse)));
  }

  mux(condition: Literal, then: Literal, otherwise: Literal): Literal {
    if (then === otherwise) return then;
    if (then === HIGH) return this.or(condition, otherwise);
    if (otherwise === HIGH) return this.or(inverse(condition), then);
    return this.or(this.and(condition, then), this.and(inverse(condition), otherwise));
  }

  xor(a: Literal, b: Literal): Literal {
    return this.mux(a, inverse(b), b);
  }

  /** A priority encoder: for each literal, the condition that it is the first that holds. */
  firstOf(literals: readonly Literal[]): Literal[] {
    let isOpen = HIGH;
    return literals.map((literal) => {
      const isFirst = this.and(isOpen, literal);
      isOpen = this.and(isOpen, inverse(literal));
      return isFirst;
    });
  }

  /** The two literals that a node's gate reads, the deeper one first. Inputs and latches have none. */
  operandsOf(node: number): readonly [Literal, Literal] | undefined {
    return this.gates[node];
  }

  /** The file, with one output. Gates that neither it nor a latch depends on are left out. */
  toAiger(output: Port, comment: string): Uint8Array {
    const { inputs, gates } = this;
    const latches = [...this.latches.values()];
    const isUsed = new Uint8Array(gates.length);
    for (const literal of [output.literal, ...latches.map(({ next }) => next)]) isUsed[literal >> 1] = 1;
    for (let node = gates.length - 1; node > 0; node--)
      if (isUsed[node]) for (const operand of gates[node] ?? []) isUsed[operand >> 1] = 1;

    // The format numbers the inputs first, then the latches, and then each gate after those that it reads.
    const numbers = new Int32Array(gates.length);
    let count = 0;
    for (const { literal } of [...inputs, ...latches]) numbers[literal >> 1] = ++count;
    const renumbered = (literal: Literal): Literal => 2 * numbers[literal >> 1] + (literal & 1);
    const deltas: number[] = [];
    gates.forEach((operands, node) => {
      if (!operands || !isUsed[node]) return;
      numbers[node] = ++count;
      const [high, low] = operands.map(renumbered).sort((a, b) => b - a);
      for (let delta of [2 * count - high, high - low]) {
        for (; delta > 0x7f; delta >>= 7) deltas.push(0x80 | (delta & 0x7f));
        deltas.push(delta);
      }
    });

    const names = distinct([...inputs, ...latches, output].map(({ name }) => printable(name)));
    const keys = [...inputs.map((_, at) => `i${at}`), ...latches.map((_, at) => `l${at}`), "o0"];
    const lines = (texts: readonly string[]): Buffer => Buffer.from(`${texts.join("\n")}\n`);
    return Buffer.concat([
      lines([
        `aig ${count} ${inputs.length} ${latches.length} 1 ${count - inputs.length - latches.length}`,
        ...latches.map(({ next, reset }) => `${renumbered(next)}${reset === HIGH ? " 1" : ""}`),
        String(renumbered(output.literal)),
      ]),
      Buffer.from(deltas),
      lines([...keys.map((key, at) => `${key} ${names[at]}`), "c", printable(comment)]),
    ]);
  }

  private node(operands?: readonly [Literal, Literal]): Literal {
    if (this.gates.length === MOST_NODES)
      throw new LimitError(`the circuit has more than ${grouped(MOST_NODES)} gates, which is a fixed limit`);
    const [first, second] = operands?.map((operand) => this.depths[operand >> 1]) ?? [-1, -1];
    this.depths.push(1 + Math.max(first, second));
    return 2 * (this.gates.push(operands && first < second ? [operands[1], operands[0]] : operands) - 1);
  }

  private gate(a: Literal, b: Literal): Literal {
    if (a > b) return this.gate(b, a);
    if (a === LOW || a === inverse(b)) return LOW;
    if (a === HIGH || a === b) return b;
    const key = a * 2 * MOST_NODES + b;
    const literal = this.known.get(key) ?? this.node([a, b]);
    this.known.set(key, literal);
    return literal;
  }
}
