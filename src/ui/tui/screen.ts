// All that is on the terminal, as lines.

import { block, filled, prose, type Room, type Spans } from "./drawing/spans.js";
import { menuLines } from "./menu.js";
import type { Navigation } from "./navigation.js";
import { pageLines } from "./pages.js";
import { runLines } from "./run-screen.js";

const [LEAST_COLUMNS, LEAST_ROWS] = [72, 22];

function contentOf({ playback, page, setup, selected, role }: Navigation, room: Room): Spans[] {
  if (page) return pageLines(page.content, page.scroll, room);
  return playback ? runLines(playback, room) : menuLines(setup.catalogue, selected, role, room);
}

/** Lines that fill the terminal, but for its last row: if that is filled, Ink redraws everything, which flickers. */
export function screenLines(navigation: Navigation, columns: number, rows: number): Spans[] {
  const room = { width: columns, height: Math.max(1, rows - 1) };
  const tooSmall = `Feint needs ${LEAST_COLUMNS}x${LEAST_ROWS}, and this terminal is ${columns}x${rows}. Enlarge it, or press q.`;
  const lines =
    columns < LEAST_COLUMNS || rows < LEAST_ROWS ? prose(tooSmall, columns, room.height) : contentOf(navigation, room);
  return block(lines, room.height).map((line) => filled(line, columns));
}
