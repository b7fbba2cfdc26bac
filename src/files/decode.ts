import { windows1252toString } from "@exodus/bytes/single-byte.js";
import { InputError } from "../base/errors.js";
import { quote } from "../base/text.js";

/** The text, unless the bytes are not in this encoding. Node 20's own decoder takes Windows-1252 for Latin-1. */
function strictly(encoding: string, bytes: Buffer): string | undefined {
  if (encoding === "windows-1252") return windows1252toString(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** The encoding that a byte-order mark shows or, for UTF-16 without one, the zero bytes of its ASCII letters. */
function markedEncoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0 && bytes[3] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0 && bytes[2] === 0)) return "utf-16be";
  return undefined;
}

/** The encoding in an XML declaration. One that says UTF-16 in single bytes is stale, and is passed over. */
function declaredEncoding(bytes: Buffer, file: string): string | undefined {
  const label = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  if (label === undefined || /^utf-?16/i.test(label)) return undefined;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    const cause = `the file declares the encoding ${quote(label)}, which Feint does not know`;
    throw new InputError(cause, { file, line: 1 });
  }
}

const wronglyMarked = (encoding: string | undefined, file: string): InputError =>
  new InputError(`the file is marked as ${encoding}, but its bytes are not; save it again as UTF-8`, { file });

/** Normalizes text: line feeds only, Unicode NFC, and no byte-order mark or DOS end-of-file mark. */
export function normalized(text: string): string {
  const body = text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
  const whole = body.endsWith("\x1a") ? body.slice(0, -1) : body;
  // Normalizing copies the text twice, and changes none that has only these characters.
  return /[\u0300-\uffff]/.test(whole) ? whole.normalize("NFC") : whole;
}

/** A file's text: in the encoding that it marks or declares, else as UTF-8, else as Windows-1252. */
export function decode(bytes: Buffer, file: string): string {
  const encoding = markedEncoding(bytes) ?? declaredEncoding(bytes, file);
  const text = encoding ? strictly(encoding, bytes) : (strictly("utf-8", bytes) ?? windows1252toString(bytes));
  if (text === undefined) throw wronglyMarked(encoding, file);
  if (text.includes("\0")) throw new InputError("this is a binary file, not text", { file });
  return normalized(text);
}

/** Decodes a file piece by piece: in the encoding that it marks, else as UTF-8 and, from where that fails, Windows-1252. */
export function decodingStream(file: string): (bytes: Buffer) => string {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let [isMarked, isWindows] = [false, false];
  return (bytes) => {
    if (decoder === undefined) {
      isMarked = markedEncoding(bytes) !== undefined;
      decoder = new TextDecoder(markedEncoding(bytes), { fatal: true });
    }
    try {
      if (!isWindows) return decoder.decode(bytes, { stream: true });
    } catch {
      if (isMarked) throw wronglyMarked(decoder.encoding, file);
      isWindows = true;
    }
    return windows1252toString(bytes);
  };
}

/** The line, from 1, of the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
