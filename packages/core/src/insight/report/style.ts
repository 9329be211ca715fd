import { html } from './markup.js';

const COLOURS = 6;

/** The class that gives a stage the same colour in every chart. */
export const colourOf = (stageId: number): string => `c${stageId % COLOURS}`;

export const STYLE = html`<style>
:root { color-scheme: light dark; --page: #f6f5f2; --card: #fff; --ink: #22201d; --soft: #6a655e; --line: #dedbd4;
  --warn: #b45309; --bad: #c62828 }
@media (prefers-color-scheme: dark) { :root { --page: #171614; --card: #211f1c; --ink: #ece9e3; --soft: #a39d93;
  --line: #3b3833; --warn: #f0a040; --bad: #ff6b60 } }
.c0 { --c: #7c8b2e } .c1 { --c: #3574c4 } .c2 { --c: #17957f } .c3 { --c: #8a5cc7 } .c4 { --c: #c4881c } .c5 { --c: #5f7f96 }
* { box-sizing: border-box }
body { margin: 0 auto; padding: 20px 24px; max-width: 1100px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 22px } h2 { margin: 20px 0 8px; font-size: 16px } h3 { margin: 0; font-size: 14px }
h4 { margin: 14px 0 6px; font-size: 12px; color: var(--soft); text-transform: uppercase; letter-spacing: .05em }
p { margin: 3px 0 } a { color: inherit; white-space: nowrap } .soft, small { color: var(--soft) } .failed { color: var(--bad) }
.advice, .job { margin: 8px 0; padding: 10px 14px; background: var(--card); border: 1px solid var(--line); border-radius: 6px }
.advice { border-left: 4px solid var(--warn) }
summary { cursor: pointer } summary .soft { margin-left: 8px }
pre { margin: 6px 0; white-space: pre-wrap; font: 12px/1.4 ui-monospace, monospace }
.scroll { overflow: auto } .graph { max-height: 480px }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
th { color: var(--soft); font-size: 12px; font-weight: 500 }
th, td { padding: 5px 8px; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap; vertical-align: top }
tr:last-child td { border: 0 } tr:target { background: var(--page) }
th.text, td.text { text-align: left } td.text { white-space: normal; min-width: 220px }
.dot { display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 2px; background: var(--c) }
svg { display: block } svg text { fill: var(--ink); font-size: 12px } svg text.soft { fill: var(--soft); font-size: 11px }
.timeline { width: 100%; min-width: 640px } .grid { stroke: var(--line) }
.task, .size { fill: var(--c) } .task:hover, .size:hover { opacity: .6 } .task.failed { fill: var(--bad) } .task.cancelled { opacity: .35 }
.node rect { fill: var(--card); stroke: var(--c); stroke-width: 2 }
.node.skipped rect { stroke: var(--soft); stroke-width: 1; stroke-dasharray: 4 3 } .node.failed rect { stroke: var(--bad) }
.edge { fill: none; stroke: var(--soft) } .arrow { fill: var(--soft) }
</style>`;
