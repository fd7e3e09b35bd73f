  // The look of each kind of text.
  let math-font = "New Computer Modern Math"
  let code(..parts) = text(
    font: ("DejaVu Sans Mono", math-font), size: 8.72pt, ligatures: false, top-edge: 8.4pt, bottom-edge: -3.6pt,
    parts.pos().join(),
  )
  let sign(body) = text(font: math-font, size: 10pt, body)
  let meta(body) = text(font: ("New Computer Modern", math-font), size: 10pt, style: "italic", body)
  let index(body) = text(font: "New Computer Modern", size: 7pt, style: "normal", baseline: 1.5pt, body)
  let keyword(..parts) = text(fill: rgb(26, 51, 153), parts.pos().join())
  let rule(..parts) = text(font: ("New Computer Modern", math-font), size: 8pt, smallcaps(parts.pos().join()))
  let faint(..parts) = text(fill: luma(40%), parts.pos().join())
  let good(..parts) = text(fill: rgb(0, 102, 26), parts.pos().join())
  let bad(..parts) = text(fill: rgb(191, 0, 0), parts.pos().join())
  let redex(..parts) = underline(offset: 2.6pt, stroke: 0.4pt + black, evade: false, parts.pos().join())
  let note(..parts) = block(above: 9pt, below: 7pt, parts.pos().join())
  let title(..parts) = block(above: 18pt, below: 8pt, sticky: true, strong(parts.pos().join()))
  let blank(marks) = box(inset: (y: 2pt), baseline: 11pt, rect(
    width: marks.len() * 5.25pt, height: 24.3pt, radius: 3pt, stroke: 0.5pt + luma(65%),
  ))
  let lines(side, ..rows) = grid(align: side, ..rows)
  let seen(is-seen, ..parts) = if is-seen { parts.pos().join() } else { hide(parts.pos().join()) }

  // Shrinks what is too large for the page.
  let fit(room, (width, height), body) = {
    let factor = calc.min(room.width.pt() / calc.max(width.pt(), 1), room.height.pt() / height.pt())
    if factor >= 1 { body } else {
      [#metadata(none)<stepl-shrunk>]
      box(width: width * factor, height: height * factor, place(top + left, scale(factor * 100%, origin: top + left, body)))
    }
  }
  let display(figures) = block(above: 12pt, below: 12pt, width: 100%, text(spacing: 3.5pt, layout(size => {
    set par(leading: 14pt, justify: false, first-line-indent: 0pt)
    align(center, figures().map(body => fit(size, measure(body), body)).join(h(25pt, weak: true)))
  })))
  let part(name, tree) = box(grid(columns: 2, gutter: 4pt, align: bottom, pad(bottom: 8pt, name), tree))

  // A page for each stage of `body`, which is set in a box of this size and then scaled to the page.
  let slides(stages, width, height, body) = range(stages).map(now => block(height: 100%, width: 100%, layout(size => {
    let contents = block(width: width, height: calc.max(height, measure(block(width: width, body(now))).height), body(now))
    let factor = calc.min(size.width / width, size.height / measure(contents).height)
    let (dx, dy) = ((size.width - width * factor) / 2, (size.height - measure(contents).height * factor) / 2)
    place(top + left, dx: dx, dy: dy, scale(factor * 100%, origin: top + left, contents))
  }))).join(pagebreak())

  // Each row is a height and the cells of one line, so that a page can end after any of them.
  let rows(gap, columns, rows) = block(above: 10pt, below: 10pt, layout(size => {
    let width = columns.map(((side, width)) => width + gap).sum() - gap
    for (height, ..row) in rows {
      let start = 0pt
      let cells = for ((side, width), cell) in columns.zip(row) {
        // A cell has room to spare, so that it never wraps.
        if cell != none {
          place(horizon, dx: if side == right { start + width - 2000pt } else { start }, box(width: 2000pt, align(side, cell)))
        }
        start += width + gap
      }
      block(spacing: 0pt, breakable: false, fit(size, (width, height), block(height: height, width: width, cells)))
    }
  }))

  // A tree is a list in post-order: `(text,)` for a leaf, and `(premises, dash, label, conclusion)` for a bar under
  // the last trees. Typst allows little nesting, so each piece is measured and then placed in one box.
  let tree(..steps) = {
    let leaf(body) = {
      let (width, height) = measure(body)
      (width: width, height: height, foot: (0pt, width), pieces: ((0pt, 0pt, box(width: width + 1pt, body)),))
    }
    let moved(shape, dx, dy) = shape.pieces.map(((x, y, body)) => (x + dx, y + dy, body))
    let stack = ()
    for step in steps.pos() {
      if step.len() == 1 {
        stack.push(leaf(step.first()))
        continue
      }
      let (count, dash, label, conclusion) = (step.at(0), step.at(1), leaf(step.at(2)), leaf(step.at(3)))
      let premises = stack.slice(stack.len() - count)
      stack = stack.slice(0, stack.len() - count)
      let above = calc.max(0pt, premises.map(premise => premise.width + 15pt).sum(default: 0pt) - 15pt)
      let (first, last) = if count == 0 { (0pt, 0pt) } else {
        (premises.first().foot.first(), above - premises.last().width + premises.last().foot.last())
      }
      let start = (first + last - conclusion.width) / 2
      let (from, to) = (calc.min(first, start), calc.max(last, start + conclusion.width))
      let (shift, level) = (-calc.min(0pt, start), conclusion.height + 2pt)
      let pieces = moved(conclusion, shift + start, 0pt)
      pieces += moved(label, shift + to + 4pt, calc.max(0pt, level - label.height / 2))
      if dash != none { pieces.push((shift + from, level, line(length: to - from, stroke: (thickness: 0.4pt, dash: dash)))) }
      let x = shift
      for premise in premises {
        pieces += moved(premise, x, level + 2pt)
        x += premise.width + 15pt
      }
      stack.push((
        width: shift + calc.max(above, to + 4pt + label.width),
        height: level + 2pt + calc.max(label.height / 2, ..premises.map(premise => premise.height)),
        foot: (shift + start, shift + start + conclusion.width),
        pieces: pieces,
      ))
    }
    let (width, height, pieces) = stack.first()
    box(width: width, height: height, for (x, y, body) in pieces { place(bottom + left, dx: x, dy: -y, body) })
  }

  // A node is `(centre, size, stroke, text)`. An arrow is a colour, a start, and three points for each curve.
  let diagram(size, nodes, arrows) = box(width: size.first(), height: size.last(), {
    for ((x, y), (width, height), stroke, body) in nodes {
      let node = rect(width: width, height: height, radius: 3pt, inset: 0pt, stroke: stroke, align(center + horizon, body))
      place(top + left, dx: x - width / 2, dy: y - height / 2, node)
    }
    for (paint, start, ..points) in arrows {
      let curves = points.chunks(3).map(points => curve.cubic(..points))
      place(top + left, curve(stroke: 0.6pt + paint, curve.move(start), ..curves))
      let ((x0, y0), (x, y)) = points.slice(-2)
      let angle = calc.atan2((x - x0).pt(), (y - y0).pt())
      let barb(turn) = (x - 5pt * calc.cos(angle + turn), y - 5pt * calc.sin(angle + turn))
      place(top + left, polygon(fill: paint, (x, y), barb(22deg), barb(-22deg)))
    }
  })
