import { Box, type Key, useApp, useInput, useStdout } from "ink";
import { type ReactElement, useEffect, useReducer } from "react";
import { helpLines } from "./help.js";
import { Lines } from "./line.js";
import { menuLines } from "./menu.js";
import type { Navigation } from "./navigation.js";
import { runLines } from "./run-screen.js";
import { prose } from "./spans.js";

const [LEAST_COLUMNS, LEAST_ROWS] = [72, 22];

const CONTROLS: Readonly<Record<string, string>> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
};

/** Ink hands over typing that came in one piece as one string. */
function keysOf(input: string, key: Key): string[] {
  const named = {
    up: key.upArrow,
    down: key.downArrow,
    left: key.leftArrow,
    right: key.rightArrow,
    enter: key.return,
    tab: key.tab,
    escape: key.escape,
    backspace: key.backspace || key.delete,
    "page up": key.pageUp,
    "page down": key.pageDown,
  };
  const name = Object.entries(named).find(([, isDown]) => isDown)?.[0];
  if (name) return [name];
  return key.ctrl || key.meta ? [] : [...input.toLowerCase()].map((typed) => CONTROLS[typed] ?? typed);
}

export function App({ navigation }: { navigation: Navigation }): ReactElement {
  const { stdout } = useStdout();
  const { exit } = useApp();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const { playback, showsHelp, setup } = navigation;

  function act(change: () => void): void {
    try {
      change();
    } catch (error) {
      exit(error as Error);
    }
    if (navigation.hasQuit) exit();
    else redraw();
  }

  useInput((input, key) =>
    act(() => {
      for (const name of keysOf(input, key)) navigation.press(name);
    }),
  );

  useEffect(() => {
    stdout.on("resize", redraw);
    return () => void stdout.off("resize", redraw);
  }, [stdout]);

  // Every change starts the wait afresh, so a frame that a key brought up gets its full time.
  useEffect(() => {
    const delay = showsHelp ? undefined : playback?.delay;
    if (delay === undefined) return;
    const timer = setTimeout(() => act(() => playback?.tick()), delay);
    return () => clearTimeout(timer);
  });

  // The last row stays empty: Ink redraws the whole screen, with a flicker, when it is filled.
  const [columns, rows] = [stdout.columns || 80, stdout.rows || 24];
  const room = { width: columns, height: Math.max(1, rows - 1) };
  const isTooSmall = columns < LEAST_COLUMNS || rows < LEAST_ROWS;
  const lines = isTooSmall
    ? prose(
        `Feint needs ${LEAST_COLUMNS}x${LEAST_ROWS}, and this terminal is ${columns}x${rows}. Enlarge it, or press q.`,
        columns,
        room.height,
      )
    : showsHelp
      ? helpLines(columns)
      : playback
        ? runLines(playback, room)
        : menuLines(setup.catalogue, navigation.selected, navigation.role, room);
  return (
    <Box flexDirection="column">
      <Lines {...room} lines={lines} />
    </Box>
  );
}
