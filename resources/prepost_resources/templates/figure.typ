// One figure on a page of its own size.
#import "drawing.typ": draw

#let content = json(bytes(sys.inputs.content))
#let width = content.millimetres * 1mm
#set document(title: content.figure.title)
#set page(width: width, height: auto, margin: 2mm, fill: white)
#set text(font: "Open Sans", lang: "en")
#draw(content.figure, height: calc.max(0.33 * width, 38mm))
