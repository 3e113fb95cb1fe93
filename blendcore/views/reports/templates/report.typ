// All content arrives as JSON strings, which Typst shows as text and never reads as markup.
#let report = json(bytes(sys.inputs.content))
#let (ink, soft, rule, tint, accent) = ("1c2533", "5b6778", "dfe4ec", "f5f7fa", "2463bd").map(rgb)
#let tone = rgb((good: "14927f", open: "c97a12", bad: "d9485a").at(report.verdict.tone))

#set document(title: report.title)
#set text(
  size: 10pt,
  fill: ink,
  hyphenate: false,
  ligatures: false,
)
#set par(leading: 0.6em, spacing: 1.1em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 18mm, bottom: 20mm),
  footer: context grid(
    columns: (1fr, auto),
    gutter: 12pt,
    box(height: 1.2em, outset: (top: 2pt), clip: true, text(8pt, soft, report.title)),
    text(8pt, soft, counter(page).display("1 / 1", both: true)),
  ),
)
#show heading.where(level: 1): it => block(
  width: 100%, above: 24pt, below: 10pt, inset: (bottom: 6pt), sticky: true,
  stroke: (bottom: 1.2pt + accent), text(14pt, it.body),
)
#show heading.where(level: 2): it => block(above: 17pt, below: 6pt, sticky: true, text(10.5pt, it.body))

// A word too long for its cell may break anywhere.
#let breakable(words) = words.replace(regex("\\S{24,}"), it => it.text.clusters().join("\u{200b}"))

#let drawing(svg) = layout(room => {
  let natural = measure(image(bytes(svg), format: "svg"))
  let fit = calc.min(room.width / natural.width, 215mm / natural.height, 0.9)
  image(bytes(svg), format: "svg", width: natural.width * fit)
})

#let listing(part) = {
  set text(if part.columns.len() > 7 { 8pt } else { 9pt })
  let cells(row) = row.map(breakable)
  table(
    columns: part.shares.map(share => share * 1fr),
    align: (x, y) => (if part.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (rest: 4.5pt, left: if x > 0 and part.numeric.at(x - 1) and not part.numeric.at(x) { 14pt } else { 4.5pt }),
    stroke: (x, y) => (bottom: 0.5pt + rule),
    fill: (x, y) => if y == 0 { tint },
    table.header(..cells(part.columns).map(it => text(soft, weight: "bold", it))),
    ..part.rows.map(cells).flatten(),
  )
}

#block(below: 9pt, text(21pt, weight: "bold", breakable(report.title)))
#text(soft, report.subtitle)

#block(
  width: 100%, above: 16pt, inset: (x: 14pt, y: 13pt), fill: tone.lighten(91%), stroke: (left: 3.5pt + tone),
)[
  #text(13pt, weight: "bold", report.verdict.lead)

  #text(10.5pt, report.verdict.detail)
]

#if report.tiles.len() > 0 {
  grid(
    columns: report.tiles.map(it => 1fr),
    gutter: 8pt,
    ..report.tiles.map(((label, value)) => block(
      width: 100%, inset: 9pt, radius: 3pt, stroke: 0.6pt + rule,
      stack(spacing: 4pt, box(height: 1.1em, inset: (top: 1pt), clip: true, text(8pt, soft, label)), text(12.5pt, weight: "bold", value)),
    )),
  )
}

#if report.table != none {
  listing(report.table)
  if report.table.more != "" { text(8.5pt, soft, report.table.more) }
}

#for (title, lines) in report.parts {
  heading(level: 2, title)
  for line in lines { block(spacing: 7pt, breakable(line)) }
}

#if report.chart != none { block(above: 14pt, drawing(report.chart)) }

#for caution in report.cautions {
  block(width: 100%, inset: 9pt, radius: 3pt, fill: rgb("c97a12").lighten(90%))[*Take care.* #breakable(caution)]
}

#if report.notes.len() > 0 { heading(level: 2, "Planner’s notes") }
#for note in report.notes { par(breakable(note)) }

#block(above: 16pt, width: 100%, inset: (top: 7pt), stroke: (top: 0.5pt + rule), text(8pt, soft, report.footer))

#if report.sections.len() > 0 {
  pagebreak()
  text(21pt, weight: "bold", "Appendix")
}

#for section in report.sections {
  heading(level: 1, section.title)
  for paragraph in section.paragraphs { block(sticky: true, paragraph) }
  for part in section.blocks {
    heading(level: 2, part.title)
    if part.caption != "" { block(sticky: true, below: 7pt, text(8.5pt, soft, part.caption)) }
    if "chart" in part { drawing(part.chart) } else {
      block(breakable: part.rows.len() > 10, listing(part))
      if part.more != "" { text(8.5pt, soft, part.more) }
    }
  }
}
