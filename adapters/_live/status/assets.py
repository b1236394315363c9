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
h2 { margin: .5rem 0 0; font-size: 1.5rem; }
p { margin: .25rem 0 .75rem; }
input { font: inherit; padding: .25rem .5rem; width: 10rem; }
::placeholder { color: var(--faint); }
small, thead, .faint { color: var(--faint); font-size: .875rem; font-weight: 400; }
small { display: block; }
.warning { padding: .5rem .75rem; border: 2px solid var(--alarm); font-weight: 600; margin-top: .75rem; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .5rem .625rem; text-align: left; border-bottom: 1px solid var(--rule); }
tbody th { overflow-wrap: anywhere; min-width: 16rem; }
tbody tr { border-left: .375rem solid transparent; }
tbody tr.troubled { border-left-color: var(--alarm); background: var(--tint); }
.state, .figure { white-space: nowrap; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
td.alert { font-size: .875rem; }
strong { display: block; color: var(--alarm); font-size: .875rem; }
svg { display: block; width: 9rem; height: 2.25rem; overflow: visible; }
polyline { fill: none; stroke: currentColor; stroke-width: 1.5; stroke-linejoin: round;
  vector-effect: non-scaling-stroke; }
nav { display: flex; gap: 1.5rem; padding: 1rem 0; }
@media (max-width: 56rem) {
  thead, td:empty { display: none; }
  table, tbody { display: block; }
  tbody tr { display: grid; grid-template-columns: minmax(0, 1fr) 8rem; gap: .125rem .75rem; padding: .625rem;
    border-bottom: 1px solid var(--rule); }
  th, td { padding: 0; border: 0; }
  tbody th { min-width: 0; }
  .state { text-align: right; }
  .figure { grid-column: 1; text-align: left; white-space: normal; }
  .figure::before { content: attr(data-label) " "; color: var(--faint); }
  .window { grid-area: 2 / 2 / 4 / 3; align-self: center; }
  svg { width: 100%; }
  .alert { grid-column: 1 / -1; }
}
"""

# Reloading would empty the search box, and leave a wall display on an error page once the watcher has been away.
SCRIPT = f"""
async function refresh() {{
  let isAway = false;
  try {{
    const signal = AbortSignal.timeout({4 * REFRESH_SECONDS * 1000});
    const answer = await fetch(location.href, {{signal, headers: {{Accept: "text/html"}}}});
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    document.querySelector("main").replaceChildren(...page.querySelector("main").children);
    document.title = page.title;
  }} catch {{
    isAway = true;
  }}
  document.getElementById("away").hidden = !isAway;
  setTimeout(refresh, {REFRESH_SECONDS * 1000});
}}
setTimeout(refresh, {REFRESH_SECONDS * 1000});
"""


def _allowed(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


POLICY = (
    f"default-src 'none'; style-src {_allowed(STYLE)}; script-src {_allowed(SCRIPT)}; connect-src 'self'; "
    "img-src data:; form-action 'self'; base-uri 'none'"
)
