/** What the attacker does on an arc of A. An arc's label is its event times 8, plus one of these. */
export const PASS = 0;
export const ERASE = 1;
export const ENABLE = 2;
export const ENABLE_ERASE = 3;
export const INSERT = 4;
/** The actions `pass` and `erase` for an event that a pending command holds back unless the attacker stalls it. */
export const STALL = 5;
export const STALL_ERASE = 6;

export const ACTIONS = ["pass", "erase", "enable", "enable-erase", "insert", "stall", "stall-erase"] as const;
export type Action = (typeof ACTIONS)[number];

export const isErasure = (action: number): boolean =>
  action === ERASE || action === ENABLE_ERASE || action === STALL_ERASE;
export const isStalling = (action: number): boolean => action === STALL || action === STALL_ERASE;
export const isEnabling = (action: number): boolean => action === ENABLE || action === ENABLE_ERASE;

const MARKS: Readonly<Record<Action, string>> = {
  pass: "",
  erase: "₋",
  enable: "_S",
  "enable-erase": "₋",
  insert: "₊",
  stall: "",
  "stall-erase": "₋",
};

/** What each mark of the notation means. */
export const MARK_KEYS: Readonly<Partial<Record<Action, string>>> = {
  erase: "e₋ erased",
  insert: "e₊ inserted",
  enable: "e_S enabled",
};
export const NOTATION_KEY = Object.values(MARK_KEYS).join(", ");

/** An arc in the paper's notation: e, e₋, e_S or e₊. */
export function notation(event: string, action: Action): string {
  return event + MARKS[action];
}

/** An action as something that the attacker does to the event at hand. */
export const ACTION_LABELS: Readonly<Record<Action, string>> = {
  pass: "passes it on",
  erase: "erases it",
  enable: "enables it",
  "enable-erase": "enables and erases it",
  insert: "inserts it",
  stall: "stalls the command",
  "stall-erase": "stalls the command, and erases it",
};
