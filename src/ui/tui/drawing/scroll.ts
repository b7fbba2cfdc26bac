/** How far a list is scrolled. Only drawing it tells how long a page is, and where the list ends. */
export class Scroll {
  private first = 0;
  private page = 1;

  /** The first row to show, and the one after the last. */
  window(count: number, height: number): [number, number] {
    this.page = height;
    this.first = Math.max(0, Math.min(this.first, count - height));
    return [this.first, Math.min(count, this.first + height)];
  }

  /** Whether the key was one that scrolls. */
  press(key: string): boolean {
    const rows = { up: -1, down: 1, "page up": -this.page, "page down": this.page }[key];
    this.first = Math.max(0, this.first + (rows ?? 0));
    return rows !== undefined;
  }
}
