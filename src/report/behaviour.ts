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
    // Start at a size that can be read, even if that does not fit.
    svg.style.width = `${Math.max(fitting(), 0.5 * natural)}px`;
  }
}

function addStepping(): void {
  const witness = document.querySelector<HTMLElement>("#witness [data-scenes]");
  if (!witness) return;
  const scenes = JSON.parse(witness.dataset.scenes ?? "") as { state: number; believed: number[]; words: string }[];
  const rows = [...witness.querySelectorAll("tbody tr")];
  const [back, next] = witness.querySelectorAll(".stepper button");
  const reveal = (element: Element | null, within: Element | null): void => {
    if (!element || !within) return;
    const [inner, outer] = [element.getBoundingClientRect(), within.getBoundingClientRect()];
    const shift = (from: number, to: number, low: number, high: number): number =>
      from < low || to > high ? (from + to - low - high) / 2 : 0;
    within.scrollBy(
      element.tagName === "TR" ? 0 : shift(inner.left, inner.right, outer.left, outer.right),
      shift(inner.top, inner.bottom, outer.top, outer.bottom),
    );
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
    reveal(witness.querySelector(".node.true"), witness.querySelector(".viewport"));
    reveal(rows[at], witness.querySelector(".scroll"));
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
