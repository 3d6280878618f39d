// Sets a Document of prepost_core.report.document. Its strings are placed as text and never evaluated.
#import "table.typ": set-grid
#import "drawing.typ": accent, draw, muted, wrapping

#let report = json(bytes(sys.inputs.content))
#let long-report = 12 // pages. A longer one lists its contents
#let side-margin = 19mm
#let most-rows = 50 // more never fit on a page
#let tallest-table = 645pt // with a section's heading, it fills a page of US letter
#let room-for-appendix = 480pt // two thirds of a page
#let caution = rgb("#A84300")

#set document(title: report.title)
#set text(font: "Open Sans", size: 9.5pt, lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.55em, spacing: 0.95em)
#set page(
  paper: if report.paper == "letter" { "us-letter" } else { "a4" },
  margin: (x: side-margin, top: 17mm, bottom: 19mm),
  footer: context text(8pt, muted)[
    #report.footer #h(1fr) Page #counter(page).display() of #counter(page).final().first()
  ],
)
#show heading.where(depth: 1): set text(13pt, accent)
#show heading.where(depth: 1): set block(above: 1.4em, below: 0.8em)
#show heading.where(depth: 2): set text(10pt)
#show heading.where(depth: 2): set block(above: 1.3em, below: 0.8em)
#set heading(bookmarked: true)

#let number-prefix = state("number-prefix", "")

#let small(body) = text(8pt, muted, wrapping(body))

#let numbered(kind, title, continues: false) = block(sticky: true, below: 0.7em, {
  if not continues { counter(kind).step() }
  text(9pt, weight: "bold")[#kind #context [#number-prefix.get()#counter(kind).display()]. #wrapping(title)]
})

#let set-paragraph(paragraph) = {
  let body = wrapping(paragraph.text)
  if paragraph.style == "finding" {
    block(width: 100%, fill: rgb("#EAF3F9"), stroke: (left: 3pt + accent), inset: 11pt, text(12.5pt, body))
  } else if paragraph.style == "heading" {
    heading(depth: 2, outlined: false, body)
  } else {
    block(if paragraph.style == "small" { small(paragraph.text) } else { body })
  }
}

#let set-remarks(remarks) = {
  if remarks.title != "" { heading(depth: 2, bookmarked: false, outlined: false, remarks.title) }
  let items = remarks.items.map(item => {
    if item.lead != "" { text(weight: "bold", fill: if item.warning { caution } else { black }, item.lead + " ") }
    wrapping(item.text)
  })
  if remarks.grave {
    block(width: 100%, fill: rgb("#FDF1E7"), stroke: (left: 3pt + caution), inset: (x: 11pt, y: 8pt), items.join(parbreak()))
  } else {
    list(spacing: 0.9em, ..items)
  }
}

#let table-parts(data) = {
  if not data.numbered {
    block(sticky: true, below: 0.7em, text(9pt, weight: "bold", wrapping(data.title)))
  } else if data.title != "" { numbered("Table", data.title, continues: data.continues) }
  set-grid(data.headings, data.rows)
  set par(leading: 0.45em, spacing: 0.7em)
  for note in data.footnotes { block(above: 0.7em, small(note)) }
}

// A table for the manuscript stays whole if one page can hold it. Measuring costs memory, so the appendix's skip it.
#let set-table(data) = context {
  let (parts, rows) = (table-parts(data), data.rows.len())
  let may-fit = data.numbered and number-prefix.get() == "" and rows <= most-rows
  let is-whole = rows <= 10 or (may-fit and measure(parts, width: page.width - 2 * side-margin).height < tallest-table)
  block(above: 1.4em, breakable: not is-whole, parts)
}

#let set-figure(data, height: 135pt) = block(above: 1.4em, breakable: false, {
  numbered("Figure", data.title)
  layout(size => {
    let drawing = block(width: size.width, draw(data, height: height))
    // A flow chart, forest or sheet of many rows shrinks to fit its page. Measuring costs memory, so others skip it.
    let is-short = if data.type == "Sheet" { data.panels.len() <= data.across } else { data.type == "Chart" and data.values.len() <= 12 }
    let share = if is-short { 1 } else { 570pt / measure(drawing).height }
    if share < 1 { align(center, scale(share * 100%, reflow: true, drawing)) } else { drawing }
  })
  set par(leading: 0.45em)
  block(above: 0.9em, small(data.caption))
})

#let setters = (
  Paragraph: set-paragraph, Remarks: set-remarks, TableBlock: set-table, Chart: set-figure, Sheet: set-figure, Flow: set-figure,
)

#block(below: 0.9em, text(18pt, accent, weight: "bold", wrapping(report.title)))
#for line in report.byline { block(above: 0.7em, text(muted, wrapping(line))) }

#let set-section(section) = {
  heading(depth: 1, section.title)
  let is-small(part) = part.at("small", default: false)
  let waiting = section.blocks.rev()
  while waiting.len() > 0 {
    let part = waiting.pop()
    if is-small(part) {
      let pair = (part,) + if waiting.len() > 0 and is-small(waiting.last()) { (waiting.pop(),) }
      block(breakable: false, above: 1.5em, grid(columns: (1fr, 1fr), gutter: 16pt, ..pair.map(set-figure.with(height: 100pt))))
    } else if part.type == "Paragraph" and waiting.len() + 1 == section.blocks.len() and waiting.len() > 0 {
      // A section's opening words stay with what they introduce.
      block(sticky: true, set-paragraph(part))
    } else {
      setters.at(part.type)(part)
    }
  }
}

// In two columns, so that it seldom takes a page of its own.
#let contents = context if counter(page).final().first() > long-report {
  let entries = query(heading.where(outlined: true)).map(each => link(each.location(), pad(
    left: (each.level - 1) * 9pt,
    par(hanging-indent: 9pt)[#each.body #box(width: 1fr, repeat(gap: 2pt, text(muted)[.])) #each.location().page()],
  )))
  heading(depth: 1, outlined: false)[Contents]
  set text(8.5pt)
  set par(leading: 0.45em)
  // A pageful at a time, because two columns that ran over a page's end would be read out of order.
  for some in entries.chunks(64) {
    let halves = some.chunks(calc.ceil(some.len() / 2))
    let columns = halves.map(half => stack(spacing: 0.65em, ..half))
    block(breakable: false, grid(columns: (1fr, 1fr), gutter: 20pt, ..columns))
  }
}

#for (index, section) in report.sections.filter(each => not each.appendix).enumerate() {
  set-section(section)
  if index == 0 { contents }
}

#let appendix = report.sections.filter(each => each.appendix)
#if appendix.len() > 0 {
  // The appendix starts a new page unless most of this one is free. Asking for the position instead
  // keeps the layout from settling. One that was trimmed to the provenance needs no such room.
  if appendix.len() > 1 {
    block(breakable: false, height: room-for-appendix, below: 0pt)
    v(-room-for-appendix)
  }
  number-prefix.update("A")
  for kind in ("Table", "Figure") { counter(kind).update(0) }
  {
    show heading: set text(16pt)
    heading(depth: 1)[Appendix]
  }
  set heading(offset: 1)
  set text(9pt)
  for section in appendix { set-section(section) }
}
