/** The points on which compilers give the same code different meanings. */
export interface Dialect {
  readonly name: string;
  /** The milliseconds that the number 1 stands for, in a conversion to or from TIME. */
  readonly timeUnit: number;
  /** Whether a TIME has 32 bits and no sign, so that a negative result wraps. */
  readonly unsignedTime: boolean;
  /** Whether AND and OR skip their right operand if the left decides. */
  readonly shortCircuits: boolean;
  /** Whether a VAR_IN_OUT is the caller's variable itself. If not, it is copied in before the call, and back after. */
  readonly inOutByReference: boolean;
  /**
   * Whether %MX, %MB and %MW are separate memories, or views of one. In one memory, %MW2 is either the third word, or
   * the word that starts at the third byte.
   */
  readonly addresses: "apart" | "in their own size" | "in bytes";
  /** Where a real that ends in a half is rounded to, when it is converted to an integer. */
  readonly halves: "even" | "away from zero";
  /** Whether a real number with no type takes that of the REAL it meets. If not, the REAL is widened to 64 bits. */
  readonly narrowsRealLiterals: boolean;
  /** Whether NOT works in the width of its operand. If not, it sets the upper bits of 32. */
  readonly narrowNot: boolean;
  /** What MUX gives for a selector that is out of range. */
  readonly muxPastEnd: "zero" | "last";
  /** Whether an enumeration is an integer type, whose variables start at 0 if that is one of its values. */
  readonly integerEnumerations: boolean;
  /** Whether LIMIT gives its maximum where that is below its minimum. */
  readonly limitEndsAtMaximum: boolean;
  /** Whether a number may be written for an integer with the other sign, as `16#FFFF` for an INT. */
  readonly wrapsLiterals: boolean;
  /** Whether its manual puts XOR and OR on one level, so that `a OR b XOR c` is in doubt. */
  readonly mayRankXorWithOr: boolean;
  /** Whether SEL and MUX evaluate only the input that they select. */
  readonly selectsLazily: boolean;
  /** Whether an input that a unit declares under the name EN keeps its body from running. */
  readonly declaredEnControls: boolean;
  /** The type that CTU, CTD and CTUD count in. */
  readonly counterType: "INT" | "WORD";
  /** Whether CTU stops at its preset. If not, it counts on to the end of its type. */
  readonly countersStopAtPreset: boolean;
  /** Whether the call that starts a timer with a preset of 0 also ends it. */
  readonly timersEndAtOnce: boolean;
  /**
   * Whether a chart runs its actions before it tests its transitions. It then also takes only the first branch that holds,
   * runs its actions in the order of their names and once more when they end, and assigns a BOOL action in every scan.
   */
  readonly chartsActFirst: boolean;
}

/** The compiler of OpenPLC 3 and Beremiz. */
export const MATIEC: Dialect = {
  name: "matiec",
  timeUnit: 1000,
  unsignedTime: false,
  shortCircuits: true,
  inOutByReference: false,
  addresses: "apart",
  halves: "even",
  narrowsRealLiterals: false,
  narrowNot: false,
  muxPastEnd: "zero",
  integerEnumerations: false,
  limitEndsAtMaximum: false,
  wrapsLiterals: false,
  mayRankXorWithOr: false,
  selectsLazily: false,
  declaredEnControls: true,
  counterType: "INT",
  countersStopAtPreset: true,
  timersEndAtOnce: false,
  chartsActFirst: false,
};

/** CODESYS 3. */
export const CODESYS: Dialect = {
  name: "codesys",
  timeUnit: 1,
  unsignedTime: true,
  shortCircuits: false,
  inOutByReference: true,
  addresses: "in their own size",
  halves: "away from zero",
  narrowsRealLiterals: true,
  narrowNot: true,
  muxPastEnd: "last",
  integerEnumerations: true,
  limitEndsAtMaximum: true,
  wrapsLiterals: true,
  mayRankXorWithOr: true,
  selectsLazily: true,
  declaredEnControls: false,
  counterType: "WORD",
  countersStopAtPreset: false,
  timersEndAtOnce: true,
  chartsActFirst: true,
};

/** TwinCAT 3, which is built on CODESYS. */
export const TWINCAT: Dialect = { ...CODESYS, addresses: "in bytes" };

/** The dialects that a user can ask for. */
export const DIALECTS = { matiec: MATIEC, codesys: CODESYS } as const;
export type DialectName = keyof typeof DIALECTS;
export const DIALECT_NAMES = ["matiec", "codesys"] as const satisfies readonly DialectName[];

/** How the networks of ladder and block diagrams are ordered: by where they are drawn, or as the file lists them. */
export const NETWORK_ORDERS = ["position", "file"] as const;
export type NetworkOrder = (typeof NETWORK_ORDERS)[number];

/** The end of each warning that the order of networks is not stated. */
export const STATE_ORDER = 'editors differ, so state "order: position" or "order: file"';
