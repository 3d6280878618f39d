// Sets a Document of prepost_core.report.document. Its strings are placed as text and never evaluated.
#import "drawing.typ": accent, draw, muted, wrapping

#let report = json(bytes(sys.inputs.content))
#let caution = rgb("#A84300")

#set document(title: report.title)
#set text(font: "Open Sans", size: 9.5pt, lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.6em, spacing: 1em)
#set page(
  paper: if report.paper == "letter" { "us-letter" } else { "a4" },
  margin: (x: 19mm, top: 19mm, bottom: 22mm),
  footer: context text(8pt, muted)[
    #report.footer #h(1fr) Page #counter(page).display() of #counter(page).final().first()
  ],
)
#show heading.where(level: 1): set text(13pt, accent)
#show heading.where(level: 1): set block(above: 1.7em, below: 0.9em)
#show heading.where(level: 2): set text(10pt)
#show heading.where(level: 2): set block(above: 1.4em, below: 0.8em)
#set heading(bookmarked: true)

#let small(body) = text(8pt, muted, wrapping(body))

#let numbered(kind, title) = block(sticky: true, below: 0.7em, {
  counter(kind).step()
  text(9pt, weight: "bold")[#kind #context counter(kind).display(). #wrapping(title)]
})

#let set-paragraph(paragraph) = {
  let body = wrapping(paragraph.text)
  if paragraph.style == "finding" {
    block(width: 100%, fill: rgb("#EAF3F9"), stroke: (left: 3pt + accent), inset: 11pt, text(12.5pt, body))
  } else if paragraph.style == "heading" {
    heading(level: 2, body)
  } else {
    block(if paragraph.style == "small" { small(paragraph.text) } else { body })
  }
}

#let set-remarks(remarks) = {
  if remarks.title != "" { heading(level: 2, bookmarked: false, remarks.title) }
  list(spacing: 0.9em, ..remarks.items.map(item => {
    if item.lead != "" { text(weight: "bold", fill: if item.warning { caution } else { black }, item.lead + " ") }
    wrapping(item.text)
  }))
}

#let set-table(data) = block(above: 1.4em, breakable: data.rows.len() > 14, {
  if data.title != "" { numbered("Table", data.title) }
  let count = data.headings.len()
  let build(columns, spare) = table(
    columns: columns,
    align: (x, y) => (if data.headings.at(x).numeric { right } else { left }) + if y == 0 { bottom } else { top },
    inset: (x, _) => (left: if x > 0 { 3.5pt + spare } else { 3.5pt }, right: 3.5pt, y: 4pt),
    stroke: (_, y) => (top: if y <= 1 { 0.7pt + muted } else { 0.3pt + luma(215) }, bottom: 0.7pt + muted),
    table.header(..data.headings.map(each => strong(wrapping(each.text)))),
    ..data.rows.enumerate().map(((index, row)) => row.map(cell => table.cell(
      breakable: false,
      if index in data.emphasised { strong(wrapping(cell.text)) } else { wrapping(cell.text) },
    ))).flatten(),
  )
  set text(size: if count > 6 { 8pt } else { 8.5pt })
  set par(leading: 0.45em, spacing: 0.7em)
  // Spare width is shared out. Without any, the columns share the squeeze.
  layout(size => {
    let columns = (auto,) * count
    let spare = size.width - measure(build(columns, 0pt)).width
    if spare > 0pt { columns.at(if data.title == "" { -1 } else { 0 }) = 1fr }
    build(columns, calc.clamp(spare.pt() / count, 0, 50) * 1pt)
  })
  for note in data.footnotes { block(above: 0.7em, small(note)) }
})

#let set-figure(data, height: 170pt) = block(above: 1.4em, breakable: false, {
  numbered("Figure", data.title)
  draw(data, height: height)
  set par(leading: 0.45em)
  block(above: 0.9em, small(data.caption))
})

#let setters = (Paragraph: set-paragraph, Remarks: set-remarks, Table: set-table, Chart: set-figure, Flow: set-figure)

#block(below: 0.9em, text(18pt, accent, weight: "bold", wrapping(report.title)))
#for line in report.byline { block(above: 0.7em, text(muted, wrapping(line))) }

#for (index, section) in report.sections.enumerate() {
  if report.cover and (index == 1 or (index > 1 and section.id == "summary")) { pagebreak(weak: true) }
  heading(level: 1, section.title)
  let is-small(part) = part.at("small", default: false)
  let waiting = section.blocks.rev()
  while waiting.len() > 0 {
    let part = waiting.pop()
    if is-small(part) {
      let pair = (part,) + if waiting.len() > 0 and is-small(waiting.last()) { (waiting.pop(),) }
      block(breakable: false, above: 1.5em, grid(columns: (1fr, 1fr), gutter: 16pt, ..pair.map(set-figure.with(height: 110pt))))
    } else if part.type == "Paragraph" and waiting.len() + 1 == section.blocks.len() and waiting.len() > 0 {
      // A section's opening words stay with what they introduce.
      block(sticky: true, set-paragraph(part))
    } else {
      setters.at(part.type)(part)
    }
  }
}
