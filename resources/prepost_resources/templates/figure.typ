// One figure on a page of its own size.
#import "drawing.typ": draw

#let content = json(bytes(sys.inputs.content))
#set document(title: content.title)
#set page(width: 160mm, height: auto, margin: 4mm, fill: white)
#set text(font: "Open Sans", lang: "en")
#draw(content, height: 200pt)
