mm.class {
  name = "linear_pattern",
  about = "Copies of a feature in a row, at `angle` to its x direction. The count includes the original.",
  params = { of = mm.feature(), count = mm.count { 3, min = 2 }, spacing = mm.length(15), angle = mm.turn() },
  shape = function(p)
    local copies = {}
    for i = 1, p.count - 1 do
      copies[i] = mm.move(p.of, { i * p.spacing, 0, 0 })
    end
    return mm.union(copies)
  end,
  handles = function(p)
    return {
      spacing = { at = { p.spacing, 0, 0 }, along = { 1, 0, 0 } },
      angle = { at = { (p.count - 1) * p.spacing, 0, 0 }, along = { 0, 0, 1 } },
    }
  end,
  colour = "#a07fc0",
  icon = "M3 10h4v4H3z M10 10h4v4h-4z M17 10h4v4h-4z",
}
