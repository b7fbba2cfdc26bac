// The Ink component. It passes keys and time to the navigation, and draws the lines that come back.
import { Box, type Key, Text, useApp, useInput, useStdout } from "ink";
import { type ReactElement, useEffect, useReducer } from "react";
import type { Spans, Tone } from "./drawing/spans.js";
import type { Navigation } from "./navigation.js";
import { screenLines } from "./screen.js";

const CONTROLS: Readonly<Record<string, string>> = {
  "\r": "enter",
  "\n": "enter",
  "\t": "tab",
  "\b": "backspace",
  "\x7f": "backspace",
};

/** The names of the keys that were pressed. Ink hands over typing that came in one piece as one string. */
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

const COLOURS: Partial<Record<Tone, string>> = {
  plant: "cyan",
  attacker: "magenta",
  supervisor: "green",
  good: "green",
  warning: "yellow",
  bad: "red",
};

function Line({ spans }: { spans: Spans }): ReactElement {
  return (
    <Text wrap="truncate">
      {[...spans.entries()].map(([at, { text, tone = "plain", inverse }]) => (
        <Text
          key={at}
          color={process.env.NO_COLOR ? undefined : COLOURS[tone]}
          dimColor={tone === "faint"}
          bold={tone === "strong" || tone === "bad" || inverse}
          inverse={inverse}
        >
          {text}
        </Text>
      ))}
    </Text>
  );
}

export function App({ navigation }: { navigation: Navigation }): ReactElement {
  const { stdout } = useStdout();
  const { exit } = useApp();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const { playback, page } = navigation;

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
    const delay = page ? undefined : playback?.delay;
    if (delay === undefined) return;
    const timer = setTimeout(() => act(() => playback?.tick()), delay);
    return () => clearTimeout(timer);
  });

  return (
    <Box flexDirection="column">
      {[...screenLines(navigation, stdout.columns || 80, stdout.rows || 24).entries()].map(([row, spans]) => (
        <Line key={row} spans={spans} />
      ))}
    </Box>
  );
}
