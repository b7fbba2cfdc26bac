export const STYLE = `
:root { --ink: #1c2330; --soft: #566070; --rule: #d5d9e0; --wash: #f4f5f8; --accent: #1f5fbf; --bad: #b3261e; --warn: #8a5a00; --good: #1b6e37; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 62rem; padding: 1.5rem 1rem 3rem; color: var(--ink); background: #fff; font: 16px/1.5 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0.1rem 0 0.4rem; font-size: 1.9rem; line-height: 1.2; }
h2 { margin: 2.4rem 0 0.7rem; padding-top: 1rem; border-top: 1px solid var(--rule); font-size: 1.3rem; }
h3 { margin: 1.4rem 0 0.4rem; font-size: 1.05rem; }
p, ol { margin: 0.6rem 0; }
a { color: var(--accent); }
nav { display: flex; flex-wrap: wrap; gap: 0.2rem 1.1rem; margin-top: 0.8rem; }
code, pre { font: 0.9em ui-monospace, monospace; background: var(--wash); border-radius: 4px; }
code { padding: 0.1em 0.3em; }
pre { padding: 0.8rem; white-space: pre-wrap; overflow-wrap: anywhere; }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }
.soft { color: var(--soft); }
.note { padding: 0.5rem 0.8rem; border-left: 4px solid var(--warn); background: #fff8e6; }
.unsafe, .stealthy, .covert { --tone: var(--bad); }
.risky, .late-alarm { --tone: var(--warn); }
.robust { --tone: var(--good); }
.verdict { font-size: 1.2rem; }
.verdict strong { color: var(--tone); }
.ladder { padding: 0; list-style: none; color: var(--soft); font-size: 0.93rem; }
.ladder li { display: grid; grid-template-columns: 7rem 1fr; padding: 0.25rem 0.7rem; border-left: 4px solid var(--rule); }
.ladder [aria-current] { border-left-color: var(--tone); background: var(--wash); color: var(--ink); font-weight: 600; }
/* A shadow shows at each edge past which there is more: white covers scroll with the content, and the shadows stay. */
.scroll { overflow: auto; margin: 0.8rem 0; background:
  linear-gradient(#fff, #fff) right / 1rem 100% no-repeat local, linear-gradient(#fff, #fff) bottom / 100% 1rem no-repeat local,
  linear-gradient(to left, #0004, #0000) right / 1rem 100% no-repeat, linear-gradient(to top, #0004, #0000) bottom / 100% 1rem no-repeat; }
table { border-collapse: collapse; font-size: 0.93rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.8rem 0.3rem 0.4rem; border-bottom: 1px solid var(--rule); text-align: left; white-space: nowrap; }
thead th { color: var(--soft); }
tbody th { font-weight: 500; }
.figures td, .figures thead th + th { text-align: right; }
tr:has(.under) { color: var(--soft); font-size: 0.85em; }
.under { padding-left: 1.2rem; font-weight: 400; }
.beside { display: flex; flex-wrap: wrap; align-items: start; gap: 0 1.2rem; }
.beside > * { flex: 1 1 auto; min-width: 0; }
#witness .scroll { flex-basis: 34rem; max-height: 85vh; }
#witness table { width: 100%; }
#witness :is(th, td) { white-space: normal; }
#witness thead { position: sticky; top: 0; background: #fff; }
.mark { color: var(--bad); font-size: 1.5em; line-height: 0; vertical-align: -0.15em; }
.drawing figcaption { display: flex; flex-wrap: wrap; gap: 0 1.2rem; margin-bottom: 0.3rem; width: 0; min-width: 100%; color: var(--soft); font-size: 0.85rem; }
tr[aria-current] { background: #e3edfc; box-shadow: inset 4px 0 var(--accent); }
figure { margin: 0.8rem 0; }
.controls { display: flex; flex-wrap: wrap; align-items: center; gap: 0.4rem; margin: 0.4rem 0; }
.controls[hidden] { display: none; }
button { min-width: 2.75rem; min-height: 2.5rem; padding: 0 0.8rem; border: 1px solid var(--soft); border-radius: 6px; background: #fff; color: inherit; font: inherit; cursor: pointer; }
button[aria-disabled="true"] { opacity: 0.4; cursor: default; }
.viewport { max-height: 75vh; overflow: auto; border: 1px solid var(--rule); border-radius: 6px; cursor: grab; user-select: none; }
.viewport svg { display: block; margin: auto; max-width: 100%; height: auto; }
.viewport svg[style] { max-width: none; }
.node.believed > :is(ellipse, polygon) { stroke: #c25e00; stroke-width: 3.5; stroke-dasharray: 5 3; }
.node.true > :is(ellipse, polygon) { fill: var(--accent); }
.node.true > text { fill: #fff; font-weight: bold; }
.key { display: inline-block; width: 1.6em; height: 1em; border-radius: 50%; vertical-align: -0.12em; }
.key.swatch { border: 1px solid var(--ink); border-radius: 0; }
.key.true { background: var(--accent); }
.key.believed { border: 3px dashed #c25e00; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 19rem), 1fr)); gap: 0 2rem; }
.chart { display: grid; grid-template-columns: auto 1fr auto; align-items: center; align-content: start; gap: 2px 0.6rem; font-size: 0.85rem; font-variant-numeric: tabular-nums; text-align: right; }
.chart figcaption { grid-column: 1 / -1; text-align: left; font-weight: 600; }
.bar { height: 0.9rem; background: var(--accent); }
@media screen and (max-width: 40rem) {
  h1 { font-size: 1.5rem; }
  .ladder li { grid-template-columns: 6rem 1fr; }
  .viewport { max-height: 55vh; }
  table { font-size: 0.82rem; }
  /* A move takes three lines: the plant, the attacker, the supervisor. */
  #witness tr { display: grid; grid-template-columns: 3.4rem 1fr 1fr; padding: 0.2rem 0; border-bottom: 1px solid var(--rule); }
  #witness :is(th, td) { padding: 0 0.2rem 0 0.4rem; border: 0; overflow-wrap: anywhere; }
  #witness tr > :nth-child(1) { grid-row: span 3; }
  #witness tr > :nth-child(4) { grid-column: span 2; }
}
@page { margin: 1.6cm; }
@media print {
  body { max-width: none; padding: 0; font-size: 10.5pt; print-color-adjust: exact; }
  nav, .controls { display: none; }
  .viewport, .scroll, #witness .scroll { max-height: none; overflow: visible; border: 0; background: none; }
  .beside { display: block; }
  #witness thead { position: static; }
  .viewport svg, .viewport svg[style] { width: auto !important; max-width: 100%; max-height: 22cm; }
  th, td { white-space: normal; }
  #witness td { overflow-wrap: anywhere; }
  figure, pre, tr, .ladder, #odds table { break-inside: avoid; }
  h2, h3 { break-after: avoid; }
}
`;
