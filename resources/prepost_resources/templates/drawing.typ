// Draws a Chart or a Flow of prepost_core.report.document.

#let muted = luma(90)
#let accent = rgb("#0B4F7C")

// Lets a long name without spaces wrap instead of running off the page.
#let long-word = regex("[!-~\p{Latin}\p{Greek}\p{Cyrillic}]{24,}")
#let wrapping(string) = if string.contains(long-word) {
  show long-word: it => it.text.clusters().chunks(12).map(array.join).join(box())
  string
} else { string }

#let pen(style, size) = (paint: rgb(style.colour), thickness: 1.2pt * size, dash: style.dash)

// Centred on the origin. Circles are open, so that the arms differ in grey print too.
#let marker(style, size) = {
  let r = 1.9pt * size
  let colour = rgb(style.colour)
  let fill = if size > 1 { colour } else { colour.transparentize(25%) }
  if style.symbol == "circle" {
    move(dx: -r, dy: -r, circle(radius: r, stroke: 0.7pt + colour, fill: if size > 1 { white }))
  } else {
    let corners = (
      triangle: ((0, -1.2), (1.1, 0.8), (-1.1, 0.8)),
      square: ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
      diamond: ((0, -1), (1, 0), (0, 1), (-1, 0)),
    ).at(style.symbol)
    polygon(fill: fill, ..corners.map(((x, y)) => (x * r, y * r)))
  }
}

#let legend(entries) = align(center, entries
  .map(((name, style)) => box({
    box(width: 22pt, height: 6pt, {
      place(line(start: (0pt, 3pt), end: (18pt, 3pt), stroke: pen(style, 0.8)))
      place(dx: 9pt, dy: 3pt, marker(style, 1.3))
    })
    wrapping(name)
  }))
  .join(h(10pt, weak: true)))

#let plot-area(chart, width, height) = {
  let px(x) = width * ((x - chart.x.low) / (chart.x.high - chart.x.low))
  let py(y) = height * ((chart.y.high - y) / (chart.y.high - chart.y.low))
  let axis-pen = 0.6pt + muted
  box(width: width, height: height, {
    set align(left + top)
    if chart.values.len() == 0 {
      for (y, _) in chart.y.ticks { place(line(start: (0pt, py(y)), length: width, stroke: 0.4pt + luma(228))) }
      place(line(start: (0pt, 0pt), end: (0pt, height), stroke: axis-pen))
    }
    for layer in chart.layers {
      let points = layer.x.zip(layer.y).map(((x, y)) => (px(x), py(y)))
      if layer.kind == "points" {
        let shape = marker(layer.style, layer.size)
        for (x, y) in points { place(dx: x, dy: y, shape) }
      } else if layer.kind == "area" {
        place(polygon(fill: rgb(layer.style.colour).transparentize(82%), ..points))
      } else if points.len() > 1 {
        place(curve(stroke: pen(layer.style, layer.size), curve.move(points.first()), ..points.slice(1).map(curve.line)))
      }
    }
    place(line(start: (0pt, height), length: width, stroke: axis-pen))
    for (x, _) in chart.x.ticks { place(line(start: (px(x), height), end: (px(x), height + 3pt), stroke: axis-pen)) }
  })
}

#let row-labels(chart, labels, width, height, side) = box(width: width, height: height, for (y, name) in labels {
  let centre = height * ((chart.y.high - y) / (chart.y.high - chart.y.low))
  place(left + top, dy: centre - 20pt, box(width: width, height: 40pt, align(side + horizon, wrapping(name))))
})

#let column-labels(chart, width) = {
  let ticks = chart.x.ticks
  let room = width / calc.max(ticks.len(), 1)
  // Long numbers on a narrow plot: show every other one.
  if ticks.len() > 3 and ticks.any(((_, name)) => measure(name).width > room - 4pt) {
    ticks = ticks.chunks(2).map(array.first)
    room = 2 * room
  }
  let labels = ticks.map(((_, name)) => box(width: room, align(center, wrapping(name))))
  box(width: width, height: calc.max(0pt, ..labels.map(each => measure(each).height)), for ((x, _), each) in ticks.zip(labels) {
    place(left + top, dx: width * ((x - chart.x.low) / (chart.x.high - chart.x.low)) - room / 2, each)
  })
}

#let draw-chart(chart, height) = layout(size => {
  set text(size: 8pt)
  set par(leading: 0.4em, spacing: 0.7em)
  context {
    let widest(labels) = calc.max(0pt, ..labels.map(((_, name)) => measure(name).width)) + 1pt
    let names = calc.min(widest(chart.y.ticks), 0.33 * size.width)
    let values = widest(chart.values)
    let row = if names < widest(chart.y.ticks) { 26pt } else { 17pt }
    let height = if chart.values.len() > 0 { calc.min(row * (chart.values.len() + 0.2), 560pt) } else { height }
    let title = if chart.y.label != "" { rotate(-90deg, reflow: true, box(width: height, align(center, wrapping(chart.y.label)))) }
    let gap = 4pt
    let width = size.width - measure(title).width - names - values - 3 * gap - 4pt
    grid(
      columns: (auto, names, width, values + 4pt),
      column-gutter: gap,
      row-gutter: 6pt,
      title,
      row-labels(chart, chart.y.ticks, names, height, right),
      plot-area(chart, width, height),
      row-labels(chart, chart.values, values + 4pt, height, right),
      [], [], column-labels(chart, width), [],
      ..if chart.x.label != "" { ([], [], align(center, wrapping(chart.x.label)), []) },
    )
    if chart.legend.len() > 0 { legend(chart.legend) }
  }
})

#let draw-flow(flow) = {
  set text(size: 8.5pt)
  set par(leading: 0.5em)
  let rule = 0.6pt + muted
  let node(body) = block(width: 88%, stroke: rule, radius: 3pt, inset: 6pt, wrapping(body))
  let stem(length) = line(angle: 90deg, length: length, stroke: rule)
  let arrow = stack(stem(7pt), polygon(fill: muted, (0pt, 0pt), (6pt, 0pt), (3pt, 4pt)))
  let wide = grid.cell.with(colspan: 2)
  grid(
    columns: (1fr, 1fr),
    align: center + horizon,
    wide(block(width: 50%, node(flow.everyone))),
    ..if flow.aside != "" {
      let branch = grid(columns: (12%, 88%), line(length: 100%, stroke: rule), node(flow.aside))
      (grid.cell(stroke: (right: rule))[], pad(y: 8pt, branch))
    } else { (wide(stem(9pt)),) },
    wide(line(length: 50%, stroke: rule)),
    ..flow.arms.first().zip(flow.arms.last()).map(pair => (arrow, arrow, ..pair.map(node))).flatten(),
  )
}

#let draw(figure, height: 170pt) = if figure.type == "Flow" { draw-flow(figure) } else { draw-chart(figure, height) }
