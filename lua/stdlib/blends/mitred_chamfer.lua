local mitres = require "moonmill.mitres"

mm.class {
  name = "mitred_chamfer",
  about = "A `chamfer`, as recognition names one that ends on slanted faces.",
  nature = "subtractive",
  params = mitres.params("size", mm.length { 2, about = "how far it reaches along each face" }),
  section = function(p)
    return { distance = p.size }
  end,
  shape = function(p)
    return mitres.wedge(p, "face", p.size)
  end,
  attach = { edge = { "first", "second", ends = { "front", "back" } } },
  handles = function(p)
    return { size = { at = { p.size, p.span / 2, 0 } } }
  end,
  colour = "#9cb45a",
  icon = "M3 11l7-7h11l-4 16H3z",
}
