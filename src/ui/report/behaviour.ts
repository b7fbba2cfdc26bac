// The page's script. Each function is written into the page as its own source, so it may use nothing from outside itself.
import type { Cue } from "./witness.js";

/** A drawing pans by scrolling, which touch and the arrow keys already do, and zooms by changing its width. */
function addPanAndZoom(): void {
  for (const figure of document.querySelectorAll("figure.drawing")) {
    const viewport = figure.querySelector(".viewport") as HTMLElement;
    const svg = viewport.querySelector("svg") as SVGSVGElement;
    const natural = svg.width.baseVal.value;
    const fitting = (): number => Math.min(natural, viewport.clientWidth);
    const resize = (width: number): void => {
      const before = svg.getBoundingClientRect().width;
      const after = Math.min(4 * natural, Math.max(fitting() / 2, width));
      const [x, y] = [viewport.scrollLeft + viewport.clientWidth / 2, viewport.scrollTop + viewport.clientHeight / 2];
      svg.style.width = `${after}px`;
      viewport.scrollTo(
        (x * after) / before - viewport.clientWidth / 2,
        (y * after) / before - viewport.clientHeight / 2,
      );
    };
    const zoom = (factor: number): void => resize(svg.getBoundingClientRect().width * factor);
    const actions: Record<string, () => void> = {
      "+": () => zoom(1.4),
      "=": () => zoom(1.4),
      "-": () => zoom(1 / 1.4),
      "0": () => resize(fitting()),
    };
    for (const button of figure.querySelectorAll("button")) button.addEventListener("click", actions[button.value]);
    viewport.addEventListener("keydown", (event) => event.ctrlKey || event.metaKey || actions[event.key]?.());
    viewport.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15);
    });
    viewport.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse" && event.buttons === 1) viewport.scrollBy(-event.movementX, -event.movementY);
    });
    // Start at a size that can be read, even if that does not fit, and at the first state.
    svg.style.width = `${Math.max(fitting(), 0.6 * natural)}px`;
    const [first, frame] = [svg.querySelector(".node") ?? svg, viewport].map((part) => part.getBoundingClientRect());
    viewport.scrollBy(
      (first.left + first.right - frame.left - frame.right) / 2,
      (first.top + first.bottom - frame.top - frame.bottom) / 2,
    );
  }
}

function addStepping(): void {
  const witness = document.querySelector<HTMLElement>("[data-cues]");
  if (!witness) return;
  const cues = JSON.parse(witness.dataset.cues ?? "") as Cue[];
  const part = (selector: string): HTMLElement => witness.querySelector(selector) as HTMLElement;
  const reels = witness.querySelectorAll<HTMLElement>(".reel");
  const [back, next] = witness.querySelectorAll(".stepper button");
  /** Scrolls `elements` to the middle of `frame`, unless they are in view. If not all fit, it gives false. */
  const reveal = (frame: Element, elements: Iterable<Element>): boolean => {
    const boxes = [...elements].map((element) => element.getBoundingClientRect());
    if (boxes.length === 0) return false;
    const outer = frame.getBoundingClientRect();
    const shifts = (
      [
        ["left", "right"],
        ["top", "bottom"],
      ] as const
    ).map(([low, high]) => {
      const [from, to] = [Math.min(...boxes.map((box) => box[low])), Math.max(...boxes.map((box) => box[high]))];
      const [start, end] = [outer[low], outer[high]];
      return { by: from >= start && to <= end ? 0 : (from + to - start - end) / 2, fits: to - from < end - start };
    });
    frame.scrollBy(shifts[0].by, shifts[1].by);
    return shifts.every(({ fits }) => fits);
  };
  let at = 0;
  const placeCursor = (): void => {
    for (const reel of reels) {
      const [cursor, column] = [".cursor", `[data-at="${at}"]`].map((one) => reel.querySelector(one) as HTMLElement);
      cursor.hidden = !column;
      if (column) Object.assign(cursor.style, { left: `${column.offsetLeft}px`, width: `${column.offsetWidth}px` });
    }
  };
  const show = (cue: number): void => {
    at = Math.max(0, Math.min(cues.length - 1, cue));
    const { title, words, truths, beliefs } = cues[at];
    for (const node of witness.querySelectorAll(".cards .node")) {
      node.classList.toggle("true", truths.includes(node.id));
      node.classList.toggle("believed", beliefs.includes(node.id));
    }
    for (const column of witness.querySelectorAll<HTMLElement>("[data-at]"))
      column.ariaCurrent = column.dataset.at === String(at) ? "step" : null;
    [back.ariaDisabled, next.ariaDisabled] = [String(at === 0), String(at === cues.length - 1)];
    part(".stepper strong").textContent = title;
    part("output").textContent = words;
    placeCursor();
    for (const viewport of witness.querySelectorAll(".viewport")) {
      if (!reveal(viewport, viewport.querySelectorAll(".true, .believed")))
        reveal(viewport, viewport.querySelectorAll(".true"));
    }
  };
  back.addEventListener("click", () => show(at - 1));
  next.addEventListener("click", () => show(at + 1));
  for (const reel of reels) {
    const columns = [...reel.querySelectorAll<HTMLElement>("[data-at]")];
    reel.addEventListener("click", ({ clientX }) => {
      const column = columns.findLast((one) => one.getBoundingClientRect().left <= clientX) ?? columns[0];
      show(Number(column.dataset.at));
    });
  }
  part(".stepper").addEventListener("keydown", (event) => {
    const cue = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: cues.length }[event.key];
    if (cue === undefined) return;
    event.preventDefault();
    show(cue);
  });
  new ResizeObserver(placeCursor).observe(witness);
  addEventListener("beforeprint", () => show(cues.length));
  show(0);
}

function unfoldForPaper(): void {
  addEventListener("beforeprint", () => {
    for (const details of document.querySelectorAll("details")) details.open = true;
  });
}

function showControls(): void {
  for (const controls of document.querySelectorAll<HTMLElement>(".controls")) controls.hidden = false;
}

export const SCRIPT = [showControls, addPanAndZoom, addStepping, unfoldForPaper]
  .map((part) => `(${part})();`)
  .join("\n");
