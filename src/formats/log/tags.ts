/** Finds the variable that a log's tag names. */
import { addTo } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { BOOL, LINT } from "../../plc/data-types.js";
import { type PlcProgram, slotsByName } from "../../plc/program.js";
import type { LoggedSignal } from "../../plc/replay.js";
import { slotsUsed } from "../../plc/traversal.js";
import type { LogChoices, TimeUnit } from "./choices.js";
import { splitNote, unitNamed } from "./headings.js";

/** How a tag names its variable, from the surest way to the least sure. */
const FITS = ["mapped", "exact", "decorated", "foreign prefix"] as const;

export interface TagMatch {
  readonly tag: string;
  readonly signal: LoggedSignal;
  /** The bit of the logged value that the signal takes, where the program has a BOOL for each bit of a word. */
  readonly wordBit?: number;
  readonly fit: (typeof FITS)[number];
  /** What a bare number counts, if the tag names a unit of time. */
  readonly unit?: TimeUnit;
}

/** What a historian records about a value, beside the value. */
const ABOUT_VALUE = /^(?:q|qual\p{L}*|status|state|valid\p{L}*|flags?|time(?:stamp)?|units?|comment)$/iu;
/** The units that are known without brackets. */
const UNIT_BEHIND = /^(.+?)(?: in | ?[/,] ?|[ _])(mm|cm|m|%|°?[CF]|m?bar|k?Pa|psi|m?A|V|Hz|rpm|kg|kW|l|m?s)$/;

export class TagReader {
  private readonly named: ReadonlyMap<string, number>;
  private readonly addressed = new Map<string, number | undefined>();
  /** The words that the program has only as BOOL slots, such as `Data.0` and `Data.3`. */
  private readonly bitsOf = new Map<string, { slot: number; name: string; bit: number }[]>();
  private readonly ignored: ReadonlySet<string>;
  private readonly mapped: ReadonlyMap<string, LoggedSignal>;
  private readonly used: ReturnType<typeof slotsUsed>;
  /** The slots that the user has asked to take from the log. */
  private readonly given = new Set<number>();

  constructor(
    private readonly program: PlcProgram,
    private readonly choices: LogChoices,
  ) {
    this.named = slotsByName(program);
    this.used = slotsUsed(program.body);
    // The elements of an array share its address, which then names none of them.
    for (const [slot, { address }] of program.slots.entries())
      if (address) this.addressed.set(address, this.addressed.has(address) ? undefined : slot);
    for (const [name, slot] of this.named) {
      const [, word, bit] = /^(.+)\.(\d+)$/.exec(name) ?? [];
      if (word === undefined || this.named.has(word)) continue;
      addTo(this.bitsOf, word, { slot, name, bit: Number(bit) });
    }
    const known = (name: string, purpose: string): LoggedSignal => {
      const signal = this.variable(name);
      if (signal) return signal;
      throw new InputError(`the program has no variable ${quote(name)} ${purpose}${this.hint(name)}`);
    };
    for (const name of choices.inputs ?? []) this.given.add(known(name, "to take as an input").slot);
    this.ignored = new Set(choices.ignore?.map((name) => name.toUpperCase()));
    this.mapped = new Map(
      Object.entries(choices.map ?? {}).map(([tag, name]) => [tag.toUpperCase(), known(name, `for ${quote(tag)}`)]),
    );
  }

  /** A variable by its name or its address, in any case, or a bit of one, as in `Status.3`. */
  private variable(text: string): LoggedSignal | undefined {
    const key = text.toUpperCase().replace(/, +/g, ",");
    const slot = this.named.get(key) ?? this.addressed.get(key);
    if (slot === undefined) {
      const [firstBit] = this.bitsOf.get(key) ?? [];
      if (firstBit) return { name: key, slot: firstBit.slot, type: LINT, isInput: false };
      const [, word, bit] = /^(.+)\.(?:%X)?(\d+)$/.exec(key) ?? [];
      const whole = word === undefined ? undefined : this.variable(word);
      const hasBit =
        (whole?.type.kind === "integer" || whole?.type.kind === "bits") &&
        Number(bit) < whole.type.bits &&
        !this.bitsOf.has(word);
      return hasBit ? { ...whole, name: `${whole.name}.${bit}`, bit: Number(bit), type: BOOL } : undefined;
    }
    const { name, aliases, type, role } = this.program.slots[slot];
    const isSetting = role === "local" && !this.used.written.has(slot);
    return {
      // Variables that share an address share a slot, and each may have its column.
      name: aliases?.find((alias) => alias.toUpperCase() === key) ?? name,
      slot,
      type,
      isInput: role === "input" || isSetting || this.given.has(slot),
    };
  }

  /** The variable at the end of a path such as `PLC1.Main.Level` or `[site]Tank/Level`. */
  private atEndOf(path: string): Pick<TagMatch, "signal" | "fit"> | undefined {
    const own = this.program.name.toUpperCase();
    for (const { index, 0: mark } of path.matchAll(/[./\\:\]!=_]/g)) {
      const [prefix, rest] = [path.slice(0, index), path.slice(index + 1)];
      const signal = this.variable(rest);
      if (!signal) continue;
      if (`.${prefix.toUpperCase().replace(/\W/g, ".")}`.endsWith(`.${own}`)) return { signal, fit: "decorated" };
      // In `Level.Quality` the variable is in front.
      if (mark !== "_" && !this.variable(prefix) && !this.atEndOf(prefix)) return { signal, fit: "foreign prefix" };
    }
    return undefined;
  }

  /** What a tag stands for: nothing, a signal, or each bit of a word. */
  matches(tag: string): TagMatch[] {
    const match = this.match(tag);
    if (!match) return [];
    const bits = this.bitsOf.get(match.signal.name);
    return (
      bits?.map(({ name, bit }) => ({ ...match, signal: this.variable(name) as LoggedSignal, wordBit: bit })) ?? [match]
    );
  }

  private match(tag: string): TagMatch | undefined {
    if (this.isIgnored(tag) || tag.length > 500) return undefined;
    const [, unitless = tag, unitBehind] = UNIT_BEHIND.exec(tag) ?? [];
    const { name, note } = splitNote(tag);
    const found = (signal: LoggedSignal, fit: TagMatch["fit"], unitWord = ""): TagMatch => ({
      tag,
      signal,
      fit,
      unit: unitNamed(unitWord),
    });
    const mapped = this.mapped.get(tag.toUpperCase()) ?? this.mapped.get(name.toUpperCase());
    if (mapped && !ABOUT_VALUE.test(note ?? "")) return found(mapped, "mapped", note ?? unitBehind);
    const exact = this.variable(tag);
    if (exact) return found(exact, "exact");
    if (ABOUT_VALUE.test(note ?? "")) return undefined;
    const bare = name.replaceAll('"', "");
    const spellings = [
      [bare, note],
      [bare.replace(/[ ._]ValueY?$/i, ""), note],
      [unitless, unitBehind],
    ] as const;
    for (const [spelling, unitWord] of spellings) {
      const signal = this.variable(spelling);
      const inPath = signal ? { signal, fit: "decorated" as const } : this.atEndOf(spelling);
      if (inPath) return found(inPath.signal, inPath.fit, unitWord);
    }
    return undefined;
  }

  isIgnored(tag: string): boolean {
    return this.ignored.has(tag.toUpperCase()) || this.ignored.has(splitNote(tag).name.toUpperCase());
  }

  /**
   * The matches to use: for each variable, the surest. `Other.Pump` may be another program's, so tags with a foreign
   * prefix are used only if no tag in the log matches without one.
   */
  choose(matches: readonly TagMatch[], header: SourceLocation): TagMatch[] {
    const tags = new Set(matches.flatMap(({ tag }) => [tag.toUpperCase(), splitNote(tag).name.toUpperCase()]));
    const absent = Object.keys(this.choices.map ?? {}).find((tag) => !tags.has(tag.toUpperCase()));
    if (absent !== undefined) throw new InputError(`the log has no tag ${quote(absent)} to map`, header);
    const hasOwn = matches.some(({ fit }) => fit === "exact" || fit === "decorated");
    const best = new Map<string, TagMatch>();
    for (const fit of FITS) {
      for (const match of matches.filter((each) => each.fit === fit && !(hasOwn && fit === "foreign prefix"))) {
        const { slot, name } = match.signal;
        // A bit may be logged both alone and within its word.
        const key = `${slot} ${name} ${match.wordBit}`;
        const rival = best.get(key);
        if (!rival) best.set(key, match);
        if (rival?.fit !== fit) continue;
        const cause = `the log has two columns for ${quote(name)}: ${quote(rival.tag)} and ${quote(match.tag)}`;
        throw new InputError(`${cause}; leave one out with --ignore`, header);
      }
    }
    const chosen = new Set(best.values());
    return matches.filter((match) => chosen.has(match));
  }

  /** The inputs that the program reads, and those that the user has added. */
  get inputSlots(): number[] {
    const { slots } = this.program;
    return [...slots.keys()].filter(
      (slot) => this.given.has(slot) || (slots[slot].role === "input" && this.used.read.has(slot)),
    );
  }

  /** The end of a message about an unknown name. It suggests none of the slots in `taken`. */
  hint(name: string, taken: ReadonlySet<number> = new Set()): string {
    const names = [...this.named.values()].flatMap((slot) => (taken.has(slot) ? [] : this.program.slots[slot].name));
    return suggestion(name, names);
  }
}
