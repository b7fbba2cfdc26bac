/** The options that tell how to read a log, where that cannot be inferred. */

/** The milliseconds in each unit that a bare number may count. */
export const UNIT_LENGTHS = { ns: 1e-6, us: 1e-3, ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 } as const;
export type TimeUnit = keyof typeof UNIT_LENGTHS;
export const TIME_UNITS = Object.keys(UNIT_LENGTHS) as TimeUnit[];

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface LogChoices {
  /** Variables that take their values from the log, beside the program's inputs and settings. */
  readonly inputs?: readonly string[];
  /** Columns, or tags, to leave out. */
  readonly ignore?: readonly string[];
  /** The variable for each tag that has another name in the program. */
  readonly map?: Readonly<Record<string, string>>;
  /** The heading of the column that holds the time. */
  readonly time?: string;
  /** What a bare number in that column counts. */
  readonly timeUnit?: TimeUnit;
  /** The order of day, month and year in a date such as 01/02/26. */
  readonly dateOrder?: DateOrder;
}
