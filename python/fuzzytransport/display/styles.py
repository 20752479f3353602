"""The style sheets of results and of the report's page."""

# Every rule is scoped, and colours are inherited or translucent, so that a result neither
# changes the notebook round it nor needs to know whether that is light or dark.
RESULT = """
.ft-result { max-width: 62rem; line-height: 1.45; font-variant-numeric: tabular-nums; }
.ft-result p { margin: .5em 0; overflow-wrap: anywhere; }
.ft-result .ft-title { font-weight: 600; }
.ft-result .ft-quiet, .ft-result figcaption, .ft-result dt { opacity: .75; }
.ft-result .ft-warning { padding: .6em .9em; border-left: 4px solid #e69f00;
  background: #e69f0022; }
.ft-result .ft-warning code { font: inherit; white-space: nowrap; }
.ft-result dl { display: flex; flex-wrap: wrap; gap: .6em; margin: .8em 0; padding: 0; }
.ft-result dl > div { padding: .5em .9em; border-radius: 6px; background: #3b82c41c; }
.ft-result dl dt, .ft-result dl dd { float: none; width: auto; margin: 0; padding: 0; }
.ft-result dl dt { font-size: .85em; font-weight: 400; }
.ft-result dl dd { font-size: 1.25em; font-weight: 600; overflow-wrap: anywhere; }
.ft-result .ft-table { max-width: 100%; margin: .6em 0; overflow: auto; }
.ft-result table { margin: 0; border-collapse: collapse; table-layout: auto; color: inherit; }
.ft-result table th, .ft-result table td { padding: .3em .7em; text-align: right;
  border-bottom: 1px solid #8884; }
.ft-result table th { font-weight: 600; border-bottom-color: #888; }
.ft-result table .ft-name { max-width: 16em; text-align: left; overflow-wrap: break-word; }
.ft-result figure { margin: .8em 0; break-inside: avoid; }
.ft-result figcaption { margin-top: .4em; font-size: .85em; }
.ft-result figure svg { display: block; overflow: visible; font-size: 12px; }
.ft-result .ft-chart { padding-right: 4px; }
.ft-result .ft-flows { display: grid; gap: 6px;
  grid-template-columns: fit-content(32%) minmax(0, 1fr) fit-content(32%); }
.ft-result .ft-flows path:hover { opacity: .9; }
.ft-result .ft-names { min-width: 0; font-size: 13px; white-space: nowrap; }
.ft-result .ft-names > div { display: flex; gap: .45em; align-items: center; }
.ft-result .ft-names:first-child > div { justify-content: flex-end; }
.ft-result .ft-tiers { overflow: auto hidden;
  grid-template-columns: max-content minmax(min-content, 1fr) max-content; }
.ft-result .ft-tiers > .ft-names:not(.ft-depots) { max-width: 13rem; }
.ft-result .ft-depots { position: relative; }
.ft-result .ft-depots > div { position: absolute; justify-content: center; overflow: hidden; }
.ft-result .ft-label { overflow: hidden; text-overflow: ellipsis; }
.ft-result .ft-names small { font-size: 11px; opacity: .7; }
.ft-result .ft-map { container: map / inline-size; }
.ft-result .ft-map svg { width: 100%; overflow: hidden; }
.ft-result .ft-map figcaption { opacity: 1; }
.ft-result .ft-map text { pointer-events: none; }
.ft-result .ft-lanes path:hover { stroke-opacity: 1; }
.ft-result .ft-medium, .ft-result .ft-narrow { display: none; }
@container map (max-width: 600px) {
  .ft-result .ft-wide { display: none; }
  .ft-result .ft-medium { display: inline; }
}
@container map (max-width: 440px) {
  .ft-result .ft-medium { display: none; }
  .ft-result .ft-narrow { display: inline; }
}
.ft-result .ft-symbols { display: flex; flex-wrap: wrap; gap: .1em 1.4em; margin-bottom: .2em; }
.ft-result .ft-symbols span::before { content: ""; display: inline-block; width: .7em; height: .7em;
  margin-right: .45em; border: 1px solid #1f2933; background: #fff; vertical-align: -.08em; }
.ft-result .ft-symbols .ft-source::before { background: #3b82c4; }
.ft-result .ft-symbols .ft-destination::before { border-radius: 50%; }
.ft-result .ft-symbols .ft-unmet::before { border-radius: 50%; border-color: #c81e1e;
  background: radial-gradient(#c81e1e 45%, #fff 50%); }
.ft-result .ft-symbols .ft-lane::before { width: 1.4em; height: .3em; border: 0;
  background: #3b82c499; vertical-align: .15em; }
"""

# The report's page. Nothing on it scrolls: a table or a picture says in `--need`, `--whole` or
# `--names` how many digits wide it has to be, and gives way where it has less room.
PAGE = """
@page { size: A4; margin: 15mm 14mm;
  @bottom-right { content: counter(page) " / " counter(pages); font: 8pt Arial, sans-serif; } }
:root { color-scheme: light dark; --accent: #2b6cb0; --low: #3b82c4; --high: #e69f00;
  --line: #8884; --tint: #8881; --table: 14px; }
body { max-width: 60rem; margin: 0 auto; padding: 2rem 1.5rem 3rem;
  font: 15px/1.45 -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif; }
h1 { margin: 0; font-size: 1.9em; line-height: 1.2; overflow-wrap: break-word; }
.ft-result h2 { margin: 1.9em 0 .6em; padding-bottom: .25em; font-size: 1.25em;
  border-bottom: 2px solid var(--accent); }
.ft-result h3 { margin: 1.3em 0 .3em; font-size: 1em; }
h2, div[id] > h3, p:has(~ .ft-listing), #cost > :has(~ .ft-pair) { break-after: avoid; }
p { break-inside: avoid; }
.ft-result p { max-width: 48rem; overflow-wrap: break-word; }
.ft-result code { font: inherit; white-space: nowrap; }
summary { margin: .5em 0; cursor: pointer; }
footer, #about p { font-size: .9em; }
footer { margin-top: 2.5em; opacity: .75; }
nav { display: flex; flex-wrap: wrap; gap: .3em 1.3em; margin-top: 1.2em; font-size: .9em; }
nav a { color: var(--low); }

.ft-result dl.ft-totals { display: grid; margin: 1.2em 0; gap: .6em;
  --card: max(9.5em, var(--need) * 1.05em);
  grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--card)), 1fr)); }
.ft-result .ft-totals > div { padding: .7em .8em; background: var(--tint);
  container-type: inline-size; }
.ft-result :is(.ft-central, .ft-chances) > div:first-child { color: #fff;
  background: var(--accent); }
.ft-result .ft-totals dt { opacity: .9; }
.ft-result dl.ft-totals dd { font-size: min(1.5em, 135cqw / var(--need)); line-height: 1.3;
  overflow-wrap: break-word; }
.ft-result dl.ft-totals .ft-remark { font-size: .8em; font-weight: 400; opacity: .85; }
.ft-result dl.ft-chances { margin-bottom: .5em; --card: max(12em, var(--need) * 1.05em); }
.ft-result dl.ft-chances > div { background: #3b82c41c; }
.ft-result dl.ft-chances > div + div dd:not(.ft-remark) {
  font-size: min(1.15em, 135cqw / var(--need)); }
.ft-result dl.ft-chances .ft-remark + dd { margin-top: .35em; }
.ft-result p.ft-assumed { max-width: none; font-size: .85em; opacity: .8; }
.ft-result dl.ft-lesser { margin: .9em 0; }
.ft-result dl.ft-lesser > div { padding-block: .4em; }
.ft-result dl.ft-lesser dd:not(.ft-remark) { font-size: min(1.1em, 135cqw / var(--need)); }
.ft-finding { display: grid; grid-template-columns: 9em minmax(0, 1fr); gap: 0 .8em;
  padding: .5em .8em; border-top: 1px solid var(--line); break-inside: avoid; }
.ft-finding:last-child { border-bottom: 1px solid var(--line); }
.ft-result .ft-finding > * { margin: 0; }
.ft-alert { background: #e69f001f; box-shadow: inset 4px 0 var(--high); }
.ft-advice { opacity: .75; }

.ft-pair { display: grid; gap: 0 2.5rem; align-items: center; break-inside: avoid;
  grid-template-columns: repeat(auto-fit, minmax(min(19rem, 100%), 1fr)); }
.ft-pair > * { min-width: 0; }

#flows figure { container-type: inline-size; }
#flows .ft-flows { --size: calc(160cqw / var(--whole)); overflow: visible;
  grid-template-columns: fit-content(42%) minmax(0, 1fr) fit-content(42%); }
#flows .ft-names { max-width: none; font-size: clamp(8px, var(--size), 13px); }
#flows .ft-names small, #flows svg { font-size: .9em; }
#flows .ft-flows > svg { font-size: 12px; }
#flows .ft-depots { min-width: 0 !important; }
#flows .ft-depots > div > * { background: Canvas; box-shadow: 2px 0 Canvas, -2px 0 Canvas;
  opacity: .85; }
@container (max-width: 30rem) {
  #flows .ft-flows { --size: calc(160cqw / var(--names)); }
  #flows .ft-names small, #flows .ft-depots text { display: none; }
  #flows .ft-names:not(.ft-depots) .ft-label { display: -webkit-box; -webkit-box-orient: vertical;
    -webkit-line-clamp: 2; white-space: normal; line-height: 1.1; }
  #flows .ft-names:first-child { text-align: right; }
}

.ft-key { display: flex; gap: 1.5em; font-size: .9em; }
.ft-key span::before { content: ""; display: inline-block; width: 1.4em; height: .7em;
  margin-right: .4em; background: var(--bar); }
.ft-low { --bar: var(--low); }
.ft-high { --bar: var(--high); }
.ft-hedged { --bar: #1a9e77; }
.ft-key .ft-own::before { height: .3em; border-top: 1px dashed; }
#chances .ft-pair { align-items: start; }
#chances .ft-key { flex-wrap: wrap; gap: 0 1.5em; margin: 0; }
.ft-driver { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 0 1em;
  align-items: center; border-top: 1px solid var(--line); font-size: var(--table);
  line-height: 1.25; overflow-wrap: break-word; }
.ft-driver small { display: block; opacity: .7; }
.ft-track { margin: 0 var(--label); padding: 6px 0; font-size: 12px;
  background: linear-gradient(#888, #888) var(--zero) 0 / 1px 100% no-repeat; }
.ft-track div { position: relative; height: 15px; }
.ft-track i { position: absolute; top: 1px; bottom: 1px; background: var(--bar); }
.ft-track span { position: absolute; padding: 0 4px; line-height: 15px; white-space: nowrap; }

/* A query's em is its container's font size, so that size is made a tenth of the width needed. */
.ft-listing { margin: .6em 0; font-size: var(--table); }
.ft-fit { container: table / inline-size; font-size: calc(var(--need) * .1ch); }
.ft-result .ft-fit table { width: 100%; font-size: var(--table); line-height: 1.3; }
.ft-result .ft-few table { width: auto; min-width: min(26rem, 100%); }
.ft-result .ft-fit :is(th, td) { padding: .35em .7ch; border-bottom: 1px solid var(--line); }
.ft-result .ft-fit th { position: sticky; top: 0; background: Canvas; vertical-align: bottom;
  border-bottom-color: #888; }
.ft-fit th small { display: block; font-weight: 400; opacity: .7; }
.ft-fit td { white-space: nowrap; }
.ft-result .ft-fit :is(.ft-name, .ft-words) { max-width: none; text-align: left;
  white-space: normal; }
.ft-result .ft-fit .ft-words { padding-left: 2ch; }
.ft-fit td.ft-range { color: color-mix(in srgb, currentColor 70%, transparent); }
.ft-fit .ft-again td:first-child { color: #888; }
.ft-fit tr { break-inside: avoid; }
.ft-fit tbody tr:is(:nth-child(-n + 4), :nth-last-child(-n + 3)):not(:last-child) {
  break-after: avoid; }
.ft-fit tfoot { display: table-row-group; font-weight: 600; break-before: avoid; }
.ft-result .ft-fit tfoot td { border-bottom: 0; background: var(--tint); }
@media screen and (max-width: 56rem) { @container table (max-width: 10em) {
  .ft-result .ft-fit :is(table, tbody, tfoot) { display: block; width: auto; }
  .ft-fit thead, .ft-result .ft-fit td:empty { display: none; }
  .ft-fit tr { display: flex; flex-wrap: wrap; gap: .1em .3em; padding: .5em .4em;
    border-top: 1px solid var(--line); }
  .ft-fit tr::before { content: ""; order: 1; width: 100%; }
  .ft-fit tfoot tr { background: var(--tint); }
  .ft-result .ft-fit table tr td { order: 2; flex: 0 0 auto; min-width: calc(33% - .2em);
    max-width: 100%; padding: 0; border: 0; background: none; text-align: left;
    white-space: normal; }
  .ft-result .ft-fit tr .ft-words { padding-left: 0; }
  .ft-fit [data-label]::before { content: attr(data-label); display: block; font-size: .85em;
    font-weight: 400; opacity: .7; }
  .ft-result .ft-fit table tr td.ft-range { order: 3; width: 100%; }
  .ft-fit td.ft-range::before { display: inline; margin-right: .6em; opacity: 1; }
  .ft-result .ft-fit table tr td.ft-name { order: 0; min-width: 0; max-width: 100%;
    color: inherit; font-weight: 600; }
  .ft-fit td.ft-name + .ft-name::before { content: "→ "; }
} }
/* At a desk, as on paper, a table stays one: the type gets smaller, figures wrap, names break. */
@media print, (width > 56rem) {
  .ft-result .ft-fit table { font-size: clamp(11px, 160cqw / var(--need), var(--table)); }
  .ft-fit:not(.ft-tight) tr:has(th:nth-child(10)) th:not(.ft-name) { width: 1%; }
  .ft-result .ft-tight td { white-space: normal; }
  .ft-result .ft-broken td:is(.ft-name, .ft-words) { overflow-wrap: anywhere; }
}

@media screen {
  .ft-result:has(> .ft-leading) { display: flex; flex-direction: column; }
  .ft-result > section:not(#summary, .ft-leading) { order: 1; }
}
@media screen and (max-width: 36rem) {
  :root { --table: 13px; }
  body { padding: 1rem .75rem 2rem; font-size: 14px; }
  h1 { font-size: 1.6em; }
  .ft-result dl.ft-totals dd:not(.ft-remark) { font-size: min(1.3em, 135cqw / var(--need)); }
  .ft-finding, .ft-driver { grid-template-columns: minmax(0, 1fr); }
  .ft-driver { padding-top: .4em; }
  .ft-driver small { display: inline-block; }
}
@media print {
  :root { color-scheme: light; --table: 11.5px; }
  body { max-width: none; padding: 0; font-size: 9.5pt; print-color-adjust: exact; }
  nav { display: none; }
  .ft-finding { padding-block: .4em; line-height: 1.35; }
  .ft-result h2 { margin-top: 1.5em; }
  .ft-apart, #steps { break-before: page; }
  .ft-result .ft-apart > h2 { margin-top: 0; }
  #flows, #map, #drivers, #about, .ft-short { break-inside: avoid; }
  #flows figure { zoom: var(--zoom); }
  #map svg { width: calc(var(--zoom) * 100%); margin-inline: auto; }
  .ft-result .ft-fit table { font-size: clamp(8.5px, 160cqw / var(--ease), var(--table)); }
  .ft-fit:not(.ft-few, .ft-tight) th:not(.ft-name) { width: 1%; }
  .ft-result .ft-fit th { position: static; }
  .ft-result .ft-fit :is(th, td) { padding-block: .28em; }
}
"""
