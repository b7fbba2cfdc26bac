// The page's script. Each function is written into the page as its own source, so it may use nothing from outside itself.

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
  const witness = document.querySelector<HTMLElement>("#witness [data-scenes]");
  if (!witness) return;
  const scenes = JSON.parse(witness.dataset.scenes ?? "") as { state: number; believed: number[]; words: string }[];
  const rows = [...witness.querySelectorAll("tbody tr")];
  const [back, next] = witness.querySelectorAll(".stepper button");
  /** Scrolls `selector`'s elements to the middle, unless they are in view. If not all fit, it gives false. */
  const reveal = (selector: string, within: string): boolean => {
    const frame = witness.querySelector(within);
    const boxes = [...witness.querySelectorAll(selector)].map((element) => element.getBoundingClientRect());
    if (!frame || boxes.length === 0) return false;
    const outer = frame.getBoundingClientRect();
    const shifts = (
      [
        ["left", "right"],
        ["top", "bottom"],
      ] as const
    ).map(([low, high]) => {
      const [from, to] = [Math.min(...boxes.map((box) => box[low])), Math.max(...boxes.map((box) => box[high]))];
      const isInView = from > outer[low] + 48 && to < outer[high];
      return {
        by: isInView ? 0 : (from + to - outer[low] - outer[high]) / 2,
        fits: to - from < outer[high] - outer[low],
      };
    });
    frame.scrollBy(within === ".scroll" ? 0 : shifts[0].by, shifts[1].by);
    return shifts.every(({ fits }) => fits);
  };
  let at = 0;
  const show = (scene: number): void => {
    at = Math.max(0, Math.min(scenes.length - 1, scene));
    const { state, believed, words } = scenes[at];
    for (const node of witness.querySelectorAll(".node")) {
      node.classList.toggle("true", node.id === `plant-${state}`);
      node.classList.toggle(
        "believed",
        believed.some((other) => node.id === `plant-${other}`),
      );
    }
    for (const [row, element] of rows.entries()) element.ariaCurrent = row === at ? "step" : null;
    [back.ariaDisabled, next.ariaDisabled] = [String(at === 0), String(at === scenes.length - 1)];
    (witness.querySelector("output") as Element).textContent = words;
    if (!reveal(".node.true, .node.believed", ".viewport")) reveal(".node.true", ".viewport");
    reveal("tr[aria-current]", ".scroll");
  };
  back.addEventListener("click", () => show(at - 1));
  next.addEventListener("click", () => show(at + 1));
  for (const [row, element] of rows.entries()) element.addEventListener("click", () => show(row));
  witness.querySelector<HTMLElement>(".stepper")?.addEventListener("keydown", (event) => {
    const scene = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: scenes.length }[event.key];
    if (scene === undefined) return;
    event.preventDefault();
    show(scene);
  });
  show(0);
}

function showControls(): void {
  for (const controls of document.querySelectorAll<HTMLElement>(".controls")) controls.hidden = false;
}

export const SCRIPT = [showControls, addPanAndZoom, addStepping].map((part) => `(${part})();`).join("\n");
