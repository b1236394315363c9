"""The status page's style and script. Both are inline, and the page's policy allows nothing else."""

import base64
import hashlib

REFRESH_SECONDS = 5

STYLE = """
:root { color-scheme: light dark; --ink: #1b1f24; --faint: #565f6a; --rule: #d6dae0; --paper: #fff;
  --alarm: #a3200f; --tint: #fdf3f1; }
@media (prefers-color-scheme: dark) { :root { --ink: #e8eaed; --faint: #a4adb8; --rule: #39404a; --paper: #14171b;
  --alarm: #ff9c8c; --tint: #271b1a; } }
body { margin: 0 auto; padding: 1rem; max-width: 76rem; font: 1rem/1.35 system-ui, sans-serif; color: var(--ink);
  background: var(--paper); }
header { display: flex; flex-wrap: wrap; gap: .5rem 1rem; justify-content: space-between; align-items: center; }
h1 { margin: 0; font-size: 1rem; color: var(--faint); }
h2 { margin: 0; font-size: 1.5rem; overflow-wrap: anywhere; max-height: 4.1rem; overflow-y: auto; }
h3 { margin: 1rem 0 0; }
a { color: inherit; text-decoration-color: var(--faint); }
html { overflow-anchor: none; scroll-padding-top: 7rem; }
#pinned { position: sticky; top: 0; z-index: 1; padding: .5rem 0 .25rem; background: var(--paper); }
#held { position: absolute; top: 100%; right: 0; padding: .375rem .625rem; font: inherit; font-size: .875rem; }
#unlisted { margin: .125rem 0 0; max-height: 3.6rem; overflow-y: auto; overflow-wrap: anywhere; font-size: .875rem;
  color: var(--alarm); }
#warnings { max-height: 30vh; overflow-y: auto; }
#away:not([hidden]) + #summary h2, #pinned:has(#away:not([hidden])) + main { opacity: .6; }
p { margin: .25rem 0 .75rem; }
input { font: inherit; padding: .25rem .5rem; width: 10rem; }
::placeholder { color: var(--faint); }
small, thead, .faint { color: var(--faint); font-size: .875rem; font-weight: 400; }
small { display: block; }
.warning { padding: .5rem .75rem; border: 2px solid var(--alarm); font-weight: 600; margin: 0 0 .5rem;
  background: var(--tint); }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .5rem .625rem; text-align: left; border-bottom: 1px solid var(--rule); }
tbody th { overflow-wrap: anywhere; min-width: 10rem; }
tbody tr { border-left: .375rem solid transparent; }
tbody tr.troubled { border-left-color: var(--alarm); background: var(--tint); }
.state, .figure { white-space: nowrap; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
td.alert { font-size: .875rem; }
strong { display: block; color: var(--alarm); font-size: .875rem; }
em { display: block; font-size: .875rem; font-style: normal; font-weight: 600; white-space: normal; }
p.state, p.state * { font-size: 1.25rem; }
svg { display: block; overflow: visible; }
td .old { opacity: .35; }
td svg { width: 9rem; height: 2.25rem; }
dl { display: flex; flex-wrap: wrap; gap: .5rem 2rem; }
dt, figcaption, li span { color: var(--faint); font-size: .875rem; }
dd { margin: 0; font-weight: 600; }
figure { margin: 2rem 0 .5rem; }
figcaption { display: flex; justify-content: space-between; gap: 2rem; margin-top: 1.25rem; }
figcaption :last-child { text-align: right; }
.chart, .axis { height: 14rem; font-size: .875rem; }
.chart { width: 100%; }
.axis { flex: none; margin: 2rem .5rem 0 0; text-anchor: end; }
.axis text { dominant-baseline: central; }
.chart line { stroke: currentColor; stroke-dasharray: 4; }
text { fill: currentColor; }
.grid, .onset { color: var(--faint); }
.grid line { stroke: var(--rule); stroke-dasharray: none; }
.limit, .forecast { color: var(--alarm); }
.charts { display: flex; }
.charts figure { flex: 3; min-width: 0; }
.charts .thirds1 { flex: 1; }
.charts .thirds2 { flex: 2; }
.forecast figcaption { gap: .5rem; margin-left: .75rem; flex-wrap: wrap; }
.forecast polyline { stroke-dasharray: 6 3; }
polygon { fill: currentColor; opacity: .15; }
.readings polygon { stroke: currentColor; stroke-linejoin: round; opacity: .3; vector-effect: non-scaling-stroke; }
ol { margin: 0; padding: 0; list-style: none; }
li { padding: .5rem 0; border-bottom: 1px solid var(--rule); }
polyline { fill: none; stroke: currentColor; stroke-width: 1.5; stroke-linejoin: round; stroke-linecap: round;
  vector-effect: non-scaling-stroke; }
nav { display: flex; gap: 1.5rem; padding: 1rem 0; }
#above { padding-top: 0; }
@media (max-width: 60rem) {
  thead, td:empty { display: none; }
  table, tbody { display: block; }
  tbody tr { display: grid; grid-template-columns: minmax(0, 1fr) 8.5rem; gap: .125rem .75rem; padding: .625rem;
    border-bottom: 1px solid var(--rule); }
  th, td { padding: 0; border: 0; }
  tbody th { min-width: 0; }
  td.state { text-align: right; white-space: normal; }
  .figure { grid-column: 1; text-align: left; white-space: normal; }
  .figure::before { content: attr(data-label) " "; color: var(--faint); }
  .window { grid-area: 2 / 2 / 5 / 3; align-self: center; }
  td svg { width: 100%; }
  td small { display: inline; }
  h2 { font-size: 1.25rem; }
  figcaption { gap: .5rem; font-size: .75rem; }
  .alert { grid-column: 1 / -1; }
}
"""

# Reloading would lose the reader's place, and leave a wall display on an error page once the watcher has been away.
SCRIPT = (
    f"const PERIOD = {REFRESH_SECONDS * 1000}, TYPING_PAUSE = 150;"
    + """
const byId = id => document.getElementById(id), rows = () => [...document.querySelectorAll("tbody tr")];
let title = document.title, answeredAt = Date.now(), askedAt = null, hasFailed = false;
let shownQuery = location.search, typing;

function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName != fresh.nodeName) return old.replaceWith(fresh);
  if (!old.attributes) {
    if (getSelection().isCollapsed || !getSelection().containsNode(old, true)) old.data = fresh.data;
    return;
  }
  for (const {name} of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const {name, value} of fresh.attributes) old.setAttribute(name, value);
  const named = new Map([...old.children].map(child => [child.id, child])), wanted = [...fresh.childNodes];
  const ids = new Set(wanted.map(child => child.id));
  for (const child of [...old.children]) if (child.id && !ids.has(child.id)) child.remove();
  wanted.forEach((child, at) => {
    const here = old.childNodes[at] ?? null, own = child.id ? named.get(child.id) : here?.id ? null : here;
    if (!own || own != here) old.insertBefore(own ?? child, here);
    if (own) patch(own, child);
  });
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
}

function keepingPlace(change) {
  const focus = document.activeElement, edge = byId("pinned").getBoundingClientRect().bottom;
  const top = each => each.getBoundingClientRect().top;
  const items = [...document.querySelectorAll("tbody tr, li")];
  const inView = items.filter(item => top(item) >= edge && top(item) < innerHeight);
  const anchor = isScrolled() && (inView.find(row => row.contains(focus)) ?? inView[0]), before = anchor && top(anchor);
  change();
  if (anchor?.isConnected) scrollBy(0, top(anchor) - before);
  if (document.activeElement != focus) focus?.focus({preventScroll: true});
}

const isScrolled = () => document.querySelector("main").getBoundingClientRect().top < 0;
const isReading = () =>
  shownQuery == location.search && rows().length > 0 && (isScrolled() || !getSelection().isCollapsed);

async function refresh() {
  const url = new URL(location), query = location.search, isHeld = isReading();
  if (isHeld) url.searchParams.set("held", rows().map(row => row.id).join(""));
  askedAt = Date.now();
  try {
    const answer = await fetch(url, {signal: AbortSignal.timeout(4 * PERIOD), headers: {Accept: "text/html"}});
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const parts = ["#summary", "main"].map(part => [document.querySelector(part), page.querySelector(part)]);
    if (parts.some(([, fresh]) => !fresh)) throw Error("a proxy's own page");
    if (query != location.search) return;  // more has been typed since, and another answer is on its way
    if (!isHeld && isReading()) return await refresh();
    keepingPlace(() => parts.forEach(([old, fresh]) => patch(old, fresh)));
    byId("held").hidden = !isHeld;
    [title, answeredAt, hasFailed, shownQuery] = [page.title, Date.now(), false, query];
  } catch {
    hasFailed = true;
  }
  askedAt = null;
  showAge();
}

function showAge() {
  const isAway = hasFailed || (askedAt != null && Date.now() - askedAt > PERIOD);
  const s = (Date.now() - answeredAt) / 1000, [size, unit] = s < 120 ? [1, "s"] : s < 7200 ? [60, "min"] : [3600, "h"];
  const age = `${Math.round(s / size)} ${unit}`;
  document.title = isAway ? `Out of date by ${age} · ${title}` : title;
  if (isAway || !byId("away").hidden) keepingPlace(() => {
    byId("away").hidden = !isAway;
    byId("age").textContent = age;
  });
}

byId("held").onclick = () => {
  getSelection().removeAllRanges();
  scrollTo(0, 0);
  refresh();
};
document.querySelector("input").oninput = event => {
  clearTimeout(typing);
  typing = setTimeout(() => {
    const isOfSensor = new URLSearchParams(location.search).has("sensor");
    history[isOfSensor ? "pushState" : "replaceState"](null, "", "?" + new URLSearchParams({find: event.target.value}));
    refresh();
  }, TYPING_PAUSE);
};
onpopstate = () => location.reload();
const keepRefreshing = () => setTimeout(() => refresh().then(keepRefreshing), PERIOD);
keepRefreshing();
setInterval(showAge, 1000);
"""
)


def _allowed(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


POLICY = (
    f"default-src 'none'; style-src {_allowed(STYLE)}; script-src {_allowed(SCRIPT)}; connect-src 'self'; "
    "img-src data:; form-action 'self'; base-uri 'none'"
)
