// All content arrives as JSON strings, which Typst shows as text and never reads as markup.
#let data = json(bytes(sys.inputs.content))
#let (ink, soft, rule, tint, alarm) = ("1c2533", "5b6778", "c9d0db", "f0f3f7", "b3202f").map(rgb)

// A word too long for its place may break anywhere.
#let breakable(words) = words.replace(regex("\\S{24,}"), it => it.text.clusters().join("\u{200b}"))

#set document(title: "Tickets: " + data.plan)
#set text(size: 11pt, fill: ink, hyphenate: false, ligatures: false, number-width: "tabular")
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 30mm),
  footer: context {
    set text(8.5pt, soft)
    block(below: 7pt, breakable(data.footnote))
    grid(
      columns: (1fr, auto),
      gutter: 12pt,
      box(height: 1.2em, outset: (top: 2pt), clip: true, data.plan),
      counter(page).display("1 / 1", both: true),
    )
  },
)

#let banner(above, title, aside) = block(
  width: 100%, below: 14pt, inset: (bottom: 11pt), stroke: (bottom: 1.5pt + ink),
  {
    block(below: 10pt, text(12pt, soft, breakable(above)))
    grid(
      columns: (1fr, auto), gutter: 14pt, align: bottom,
      text(21pt, weight: "bold", breakable(title)),
      text(21pt, weight: "bold", aside),
    )
  },
)

// `blank` names a column that the operator fills in by hand.
#let listing(part, blank: none) = {
  let extra = if blank == none { () } else { (blank,) }
  let numeric = part.numeric + extra.map(it => true)
  let cell(words) = if words == "OFF SPEC" { text(alarm, weight: "bold", words) } else { breakable(words) }
  block(above: 20pt, below: 8pt, sticky: true, text(12.5pt, weight: "bold", breakable(part.title)))
  table(
    columns: numeric.enumerate().map(((x, it)) => if it { 1fr } else if x == 0 and numeric.len() > 6 { 2.1fr } else { 1.4fr }),
    align: (x, y) => (if numeric.at(x) { right } else { left }) + horizon,
    inset: (x, y) => (x: 6pt, y: 7pt, left: if x > 0 and numeric.at(x - 1) and not numeric.at(x) { 18pt } else { 6pt }),
    stroke: (x, y) => (bottom: 0.5pt + rule, left: if x == part.columns.len() { 0.5pt + rule }),
    fill: (x, y) => if y == 0 { tint },
    table.header(..(part.columns + extra).map(it => text(9.5pt, soft, weight: "bold", breakable(it)))),
    ..part.rows.map(row => row.map(cell) + extra.map(it => [])).flatten(),
  )
}

#for day in data.days {
  pagebreak(weak: true)
  banner("The day's movements", day.title, "")
  if day.slips.len() == 0 { par(data.nothing) } else { listing(day.movements, blank: "Done") }
  if day.stocks.rows.len() > 0 { listing(day.stocks, blank: "Gauged") }

  for slip in day.slips {
    pagebreak(weak: true)
    banner(day.title + " · Ticket " + slip.number, slip.title, slip.amount)
    for warning in slip.warnings {
      block(width: 100%, inset: 10pt, stroke: 1.5pt + alarm, text(alarm, weight: "bold", breakable(warning)))
    }
    for part in slip.tables { listing(part, blank: "Actual") }
    v(8pt)
    for note in slip.notes { par(breakable(note)) }
    block(above: 46pt, breakable: false, grid(
      columns: (1fr,) * 4, gutter: 14pt, stroke: (top: 0.5pt + ink), inset: (top: 5pt),
      ..("Started", "Finished", "Operator", "Checked by").map(it => text(9.5pt, soft, it)),
    ))
  }
}
