import { constants } from "node:os";
import { render } from "ink";
import { App } from "./app.js";
import { Navigation, type Setup } from "./navigation.js";
import { screenLines } from "./screen.js";

const [ALTERNATE_SCREEN, MAIN_SCREEN, CLEAR] = ["\x1b[?1049h", "\x1b[?1049l\x1b[?25h", "\x1b[2J\x1b[H"];
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Runs the UI on a screen of its own, and gives the terminal back however it ends. Returns the last run's replay command. */
export async function launch(setup: Setup): Promise<string | undefined> {
  const { stdout } = process;
  // The long work comes first, with all that a frame needs, while progress shows and Ctrl-C still works.
  const navigation = new Navigation(setup);
  screenLines(navigation, 80, 24);

  stdout.write(`\r\x1b[K${ALTERNATE_SCREEN}${CLEAR}`);
  const ink = render(<App navigation={navigation} />);
  // A terminal reflows its lines as it is resized, after which Ink no longer knows where they are.
  const onResize = (): void => {
    ink.clear();
    stdout.write(CLEAR);
  };
  const onSignal = (signal: (typeof SIGNALS)[number]): void => process.exit(128 + constants.signals[signal]);
  const restore = (): void => {
    ink.unmount();
    stdout.write(MAIN_SCREEN);
  };
  stdout.on("resize", onResize);
  process.once("exit", restore);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    await ink.waitUntilExit();
  } finally {
    stdout.off("resize", onResize);
    process.off("exit", restore);
    for (const signal of SIGNALS) process.off(signal, onSignal);
    restore();
  }
  return navigation.playback?.replay;
}
