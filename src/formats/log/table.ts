/** Finds the header of a log in CSV, and streams its rows, however a spreadsheet or a historian has saved it. */
import { pipeline } from "node:stream/promises";
import { CsvError, type Options, Parser } from "csv-parse";
import { parse } from "csv-parse/sync";
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { type LogLayout, layoutOf } from "./headings.js";

const DELIMITERS = [",", ";", "\t", "|"];
/** The header is looked for in this many lines. */
const MOST_TITLE_LINES = 100;
const MOST_ROW_BYTES = 1 << 20;
const TOO_LONG = "this row is over 1 MB long, or has a quotation mark that is never closed";

/** `sample` is some of the text. Trimming slows the parser, and matters only where a space comes before a quote. */
const csvOptions = (delimiter: string, sample: string): Options => ({
  delimiter,
  record_delimiter: "\n",
  relax_column_count: true,
  // An inch mark within a cell is no quote.
  relax_quotes: true,
  ltrim: delimiter !== "\t" && sample.includes(`${delimiter} `),
  skip_empty_lines: true,
});

/** A cell without the spaces around it. If a space follows a closing quote, the parser leaves the quotes in. */
export function cellText(cell: string): string {
  const text = cell.trim();
  return text[0] === '"' && text.length > 1 && text.endsWith('"') ? text.slice(1, -1).trim() : text;
}

interface LogHeader {
  readonly headings: readonly string[];
  readonly layout: LogLayout;
  readonly delimiter: string;
  readonly line: number;
}

export interface LogTable extends LogHeader {
  /** Calls `visit` on the cells of each row below the header, with the line on which the row starts. */
  forEachRow(visit: (cells: readonly string[], line: number) => void): Promise<void>;
}

function firstRows(text: string, delimiter: string): string[][] {
  try {
    return parse(text, { ...csvOptions(delimiter, text), to: 3 });
  } catch {
    // A title need not be CSV, and a fault below the header is for the rows' reader to report.
    const [firstLine] = text.split("\n", 1);
    return firstLine === text ? [] : firstRows(firstLine, delimiter);
  }
}

/** The header is the first line with a time and a signal or, failing that, the widest with a time. */
function findHeader(
  lines: readonly string[],
  file: string,
  isSignal: (heading: string) => boolean,
  time?: string,
): LogHeader & { readonly lineCount: number } {
  let fallback: ReturnType<typeof findHeader> | undefined;
  let untimed: number | undefined;
  for (const [at, text] of lines.slice(0, MOST_TITLE_LINES).entries()) {
    if (text.trim() === "") continue;
    const present = DELIMITERS.filter((delimiter) => text.includes(delimiter));
    for (const delimiter of present.length > 0 ? present : [","]) {
      const [cells = [], next = [], afterNext = []] = firstRows(lines.slice(at, at + 50).join("\n"), delimiter);
      const headings = cells.map((cell) => cellText(cell.replace(/^[#;]|^\/\//, "")).replace(/\s+/g, " "));
      // A row of units may come between the header and the first values.
      const layout = layoutOf(headings, /\d/.test(next.join("")) ? next : afterNext, isSignal, time);
      const hasSignal = headings.some(isSignal);
      if (hasSignal) untimed ??= at + 1;
      if (!layout) continue;
      const header = { headings, layout, delimiter, line: at + 1, lineCount: cells.join("").split("\n").length };
      if (hasSignal || layout.perTag) return header;
      if (/\p{L}/u.test(headings[layout.time]) && headings.length > (fallback?.headings.length ?? 0)) fallback = header;
    }
  }
  if (fallback && untimed === undefined) return fallback;
  const fault = (cause: string): InputError => new InputError(cause, { file, line: untimed ?? 1 });
  if (lines.every((line) => line.trim() === "")) throw fault("the log is empty");
  if (time !== undefined) throw fault(`the log has no column ${quote(time)} for the time`);
  if (untimed !== undefined) throw fault('the log has no header with "time"; name the column for the time with --time');
  throw fault('the log has no header with "time" and the signals, with commas, semicolons or tabs between');
}

const strayQuote = (file: string, line: number): InputError =>
  new InputError("this row has a quotation mark that is out of place or never closed", { file, line });

/** Hands on each row as it is parsed. The parser's own `on_record` copies its counters for each, at twice the cost. */
class RowParser extends Parser {
  private linesRead = 0;
  private emptyLines = 0;

  constructor(
    options: Options,
    private readonly firstLine: number,
    private readonly visit: (cells: readonly string[], line: number, lineCount: number) => void,
  ) {
    super(options);
  }

  /** The line on which the row that is being parsed starts. */
  get line(): number {
    return this.firstLine + this.linesRead + this.info.empty_lines - this.emptyLines;
  }

  override push(cells: string[] | null): boolean {
    if (cells === null) return super.push(null);
    const { line, info } = this;
    this.linesRead = info.lines;
    this.emptyLines = info.empty_lines;
    try {
      if (!this.destroyed) this.visit(cells, line, this.firstLine + info.lines - line);
    } catch (error) {
      this.destroy(error as Error);
    }
    return true;
  }
}

/** `pieces` is the log's text. `time` is the heading of the time, if the user has named it. */
export async function logTable(
  pieces: AsyncGenerator<string>,
  file: string,
  isSignal: (heading: string) => boolean,
  time?: string,
): Promise<LogTable> {
  let top = "";
  while (top.length < 2 * MOST_ROW_BYTES && top.split("\n", MOST_TITLE_LINES + 4).length < MOST_TITLE_LINES + 4) {
    const { done, value } = await pieces.next();
    if (done) break;
    top += value;
  }
  const lines = top.split("\n");
  const { lineCount, ...header } = findHeader(lines, file, isSignal, time);
  const { delimiter, headings } = header;
  const firstLine = header.line + lineCount;
  /** Two stray quotes make one cell of all the rows between them. */
  const holdsRow = (cell: string): boolean => cell.includes("\n") && cell.split(delimiter).length >= headings.length;
  async function* body(parser: RowParser): AsyncGenerator<string> {
    yield lines.slice(firstLine - 1).join("\n");
    let [line, length] = [0, 0];
    for await (const piece of pieces) {
      [line, length] = [parser.line, parser.line === line ? length + piece.length : 0];
      if (length > MOST_ROW_BYTES) throw new InputError(TOO_LONG, { file, line });
      yield piece;
    }
  }
  return {
    ...header,
    async forEachRow(visit) {
      const parser = new RowParser(csvOptions(delimiter, top), firstLine, (cells, line, lineCount) => {
        if (lineCount > 1 && cells.some(holdsRow)) throw strayQuote(file, line);
        visit(cells, line);
      });
      try {
        await pipeline(body(parser), parser.resume());
      } catch (error) {
        throw error instanceof CsvError ? strayQuote(file, parser.line) : error;
      }
    },
  };
}
