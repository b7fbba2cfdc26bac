import { expect, onTestFinished, test, vi } from "vitest";
import { jobProgress } from "../../../src/ui/cli/job-progress.js";

/** What two policies of 1,000 runs each show and tell, at this many seconds for 100 runs, but `first` for the first. */
function watch(seconds, first = seconds) {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => vi.useRealTimers());
  const [shown, told] = [[], []];
  const progressOf = jobProgress({ show: (text) => shown.push(text()), tell: (text) => told.push(text) });
  for (const policy of ["direct", "shortest"]) {
    const progress = progressOf(policy);
    for (let done = 100; done <= 1000; done += 100) {
      vi.advanceTimersByTime(1000 * (done === 100 ? first : seconds));
      progress(done, 1000);
    }
  }
  return { shown, told };
}

test("a long job tells how far it is, and the way out, once", () => {
  const { shown, told } = watch(10);
  expect(told).toEqual([
    expect.stringMatching(/^After 10 s, direct has made 100 of 1,000 runs/),
    expect.stringMatching(/^Ctrl-C/),
  ]);
  expect(shown[14]).toMatch(/^shortest █{12}░{12} 50%, 500 runs, 50 s left$/);
});

test("a slow start does not count toward the time left", () => {
  expect(watch(1, 4).shown[4]).toMatch(/500 runs, 5 s left$/);
});

test("a short job tells nothing", () => {
  expect(watch(1).told).toEqual([]);
});
