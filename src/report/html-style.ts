export const PAGE_STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --text: #1c2128; --faint: #59636e; --rule: #d8dde3;
  --error: #c62828; --warning: #a86500; --note: #2166b5; --marked: #fff4cf;
  --fixed: #1a7f37; --added: #e6ffec; --removed: #ffebe9; }
@media (prefers-color-scheme: dark) {
  :root { --page: #14171c; --card: #1d2229; --text: #e3e7ec; --faint: #9aa4b0; --rule: #343c46;
    --error: #f4776e; --warning: #e3a83b; --note: #6cb0f5; --marked: #3b3419;
    --fixed: #57c46b; --added: #17301f; --removed: #3a1f21; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { max-width: 76rem; margin: 0 auto; padding: 1rem; background: var(--page); color: var(--text);
  font: 14px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.4rem; }
h2 { margin: 0 0 .4rem; font-size: .95rem; }
header p { margin: .1rem 0 .8rem; color: var(--faint); }
section, article, details, #explanation { background: var(--card); border: 1px solid var(--rule); border-radius: 6px; }
section, details, #explanation { padding: .6rem .8rem; min-width: 0; }
details { margin-bottom: .8rem; border-color: var(--error); overflow-wrap: anywhere; }
details ul { max-height: 10rem; margin: .3rem 0 0; overflow: auto; white-space: pre-wrap; }
summary { color: var(--error); font-weight: 600; }
form, nav { display: flex; flex-wrap: wrap; gap: .5rem; align-items: center; }
nav { position: sticky; top: 0; padding: .6rem 0; background: var(--page); }
input, select, button { padding: .35rem .6rem; border: 1px solid var(--rule); border-radius: 6px;
  background: var(--card); color: inherit; font: inherit; }
input { flex: 1 1 16rem; }
select { max-width: 12rem; }
button:enabled { cursor: pointer; }
button:disabled { opacity: .45; }
#count { flex: 1; white-space: nowrap; font-weight: 600; }
#charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: .8rem;
  margin-top: .8rem; }
.chart { max-height: 15rem; overflow-y: auto; }
.chart button { display: grid; grid-template-columns: 3fr 2fr 3.6rem; gap: .5rem; align-items: center; width: 100%;
  padding: .1rem .3rem; border: 0; font-size: 13px; text-align: left; }
.chart button:hover, .chart button[aria-pressed=true] { background: var(--marked); }
.label { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.amount { text-align: right; font-variant-numeric: tabular-nums; }
.bar { display: flex; height: .75rem; }
i { min-width: 2px; background: var(--severity); }
.legend { color: var(--faint); }
.legend i { display: inline-block; width: .7rem; height: .7rem; margin: 0 .25rem 0 .4rem; }
.error { --severity: var(--error); }
.warning { --severity: var(--warning); }
.note { --severity: var(--note); }
#explanation { margin: 0 0 .6rem; }
article { margin-bottom: .6rem; border-left: 4px solid var(--severity); overflow: hidden; }
article p { margin: .4rem .8rem; overflow-wrap: anywhere; white-space: pre-wrap; }
.place, .tag, .continuation, pre { font: 12.5px/1.5 ui-monospace, "DejaVu Sans Mono", monospace; }
.place { font-weight: 600; }
.tag { float: right; margin-left: 1rem; }
.tag, .function, .continuation, .number { color: var(--faint); }
.severity { color: var(--severity); font-weight: 600; }
pre { margin: 0; padding: .3rem 0; border-top: 1px solid var(--rule); overflow-x: auto; }
pre div { display: flex; width: max-content; min-width: 100%; }
pre code { font: inherit; }
.number { flex: 0 0 4rem; padding-right: 1rem; text-align: right; user-select: none; }
.path { margin: 0; padding: .4rem .8rem .4rem 2.6rem; border-top: 1px solid var(--rule); overflow-wrap: anywhere; }
.path li::marker { color: var(--faint); }
.path code { display: block; margin-bottom: .25rem; color: var(--faint); white-space: pre-wrap;
  font: 12.5px/1.5 ui-monospace, "DejaVu Sans Mono", monospace; }
.here { background: var(--marked); }
mark { background: none; color: var(--severity); font-weight: 700; text-decoration: underline 2px; }
`;
