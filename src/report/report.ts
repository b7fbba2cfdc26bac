export async function report(_: unknown, __: { command: (v: string, ...r: string[]) => string }) {
  return "";
}
