// seedrandom's entry point loads seven generators and node:crypto. This is the one that Feint uses.
declare module "seedrandom/lib/alea.js" {
  /** Three fractions of 32 bits, and a carry. */
  export type AleaState = Readonly<Record<"s0" | "s1" | "s2" | "c", number>>;
  export default function alea(seed: string, options?: { readonly state: AleaState }): () => number;
}
