/** Controls, line separators, and the marks that reorder text on screen. */
export const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff\p{Cs}]/gu;

/** Replaces control characters with `\uXXXX`, so that a user's text cannot send escape sequences to a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A user's name inside a sentence. */
export function quote(name: string): string {
  return `"${printable(name.length > 80 ? `${name.slice(0, 79)}…` : name)}"`;
}

/** 1234567 as "1,234,567". `toLocaleString` would load locale data, which costs more than a small analysis. */
export function grouped(value: number | bigint): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A count of any size: "1,234,567", and from thirteen digits on "5.9 × 10^24". */
export function magnitude(count: number | bigint): string {
  if (count < 1e12) return grouped(count);
  const digits = String(BigInt(count));
  const [mantissa, carry] = Number(`${digits[0]}.${digits.slice(1, 16)}`)
    .toExponential(1)
    .split("e");
  return `${mantissa} × 10^${digits.length - 1 + Number(carry)}`;
}

/** "1 state", "2,000 states", "5.9 × 10^24 states". */
export function counted(value: number | bigint, noun: string): string {
  return `${magnitude(value)} ${noun}${Number(value) === 1 ? "" : "s"}`;
}

/** "a", "a and b", "a, b and c". */
export function joined(items: readonly string[], conjunction = "and"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** The first `most` items, and one more that counts the rest. */
export function cutShort(items: readonly string[], most: number): readonly string[] {
  return items.length > most ? [...items.slice(0, most), `… ${grouped(items.length - most)} more`] : items;
}

/** At most `most` items. If there are more, the last one counts those that are left out. */
export const atMost = (items: readonly string[], most: number): readonly string[] =>
  items.length > most ? cutShort(items, most - 1) : items;

/** The first `most` items, and the count of the rest, as one text. */
export const abridged = (items: readonly string[], most: number, separator = ", "): string =>
  cutShort(items, most).join(separator);

/** A chance as a percentage. It shows as 0% or 100% only when it is exactly that. */
export function percent(chance: number): string {
  if (chance > 0.99995 && chance < 1) return ">99.99%";
  const value = chance * 100;
  return `${Number(value < 1 ? value.toPrecision(3) : value.toFixed(2))}%`;
}

/** Text that is safe in HTML and XML, between tags and in quoted attributes. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Words as one command line that a POSIX shell reads back as the same words. */
export function commandLine(words: readonly (string | number)[]): string {
  return words
    .map(String)
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${printable(word).replaceAll("'", "'\\''")}'`))
    .join(" ");
}

/** Makes names unique by appending `'` to repeats. The first of each keeps its spelling. */
export function distinct(names: readonly string[]): string[] {
  const taken = new Set(names);
  const seen = new Set<string>();
  return names.map((name) => {
    let unique = name;
    if (seen.has(name)) while (taken.has(unique)) unique += "'";
    seen.add(name);
    taken.add(unique);
    return unique;
  });
}
