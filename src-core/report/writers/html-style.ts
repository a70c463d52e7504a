export const REPORT_STYLE = `
:root { color-scheme: light; }
body { margin: 0; background: #fff; color: #1f262e; font: 11pt/1.5 Georgia, 'Times New Roman', serif; }
main { max-width: 46rem; margin: 2.5rem auto; padding: 0 1rem; }
h1, h2, h3 { font-family: Helvetica, Arial, sans-serif; line-height: 1.25; break-after: avoid; break-inside: avoid; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.8em; }
h2 { margin: 2.2em 0 0.7em; padding-bottom: 0.25em; border-bottom: 1px solid #c9d0d7; font-size: 1.3em; }
h3 { margin: 1.6em 0 0.4em; font-size: 1em; }
p, ul { margin: 0.4em 0; overflow-wrap: break-word; }
header p, .notes, dt { color: #4a5560; }
.notes { font-size: 0.82em; line-height: 1.4; }
.together, .verdict, dl, tr { break-inside: avoid; }

.verdict { padding: 0.6em 1em; border-left: 4px solid #00785a; background: #f5f7f9; }
.verdict.caution { border-color: #c78500; }
.verdict.unreliable { border-color: #c2410c; }
.estimate { font-size: 1.1em; font-weight: bold; }
.findings, .conclusion { font-weight: bold; }
.findings li::marker, .warnings li::marker { content: '!  '; color: #c2410c; font-weight: bold; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.1em 1.2em; margin: 1em 0; font: 0.85em/1.5 Helvetica, Arial, sans-serif; }
dd { margin: 0; overflow-wrap: anywhere; }
pre { padding: 0.7em; background: #f5f7f9; font-size: 0.8em; white-space: pre-wrap; overflow-wrap: anywhere; }
.references { padding: 0; font-size: 0.9em; list-style: none; }
.references li { margin: 0.3em 0; padding-left: 1.5em; text-indent: -1.5em; }

.exhibit { margin: 1.8em 0; overflow-x: auto; }
caption, figcaption { padding-bottom: 0.35em; font-size: 11pt; text-align: left; }
svg { display: block; max-width: 100%; height: auto; }
table { min-width: 70%; border-collapse: collapse; font: 9.5pt/1.3 'Times New Roman', Times, serif; }
table:has(th:nth-child(5)) { width: 100%; }
thead { border-top: 1.5px solid; }
tbody { border-top: 0.75px solid; }
tbody:last-child { border-bottom: 1.5px solid; }
th, td { padding: 0.2em 0.55em; font-size: 10.5pt; font-weight: normal; vertical-align: top; }
thead th { vertical-align: bottom; }
tr > :first-child { padding-left: 0; }
tr > .indent:first-child { padding-left: 1.2em; }
.left { text-align: left; }
.right { text-align: right; }
.center { text-align: center; }
.whole { white-space: nowrap; }
.reason { font-style: italic; }
sup { display: inline-block; width: 0; line-height: 0; }

@page { margin: 18mm 17mm; @bottom-center { content: counter(page); font: 9pt Georgia, serif; } }
@media print {
  body { font-size: 10.5pt; print-color-adjust: exact; }
  main { max-width: none; margin: 0; padding: 0; }
  .exhibit { overflow: visible; }
  th, td { font-size: 9.5pt; }
}
`
