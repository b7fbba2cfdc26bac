// seedrandom's entry point loads seven generators and node:crypto. This is the one that Feint uses.
declare module "seedrandom/lib/alea.js" {
  export default function alea(seed: string): () => number;
}
