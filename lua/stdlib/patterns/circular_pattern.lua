mm.class {
  name = "circular_pattern",
  about = "Copies of a feature round an axis, `sweep / count` apart. The count includes the original.",
  params = { of = mm.feature(), count = mm.count { 4, min = 2 }, sweep = mm.angle { 360, min = -360, max = 360 } },
  shape = function(p)
    local copies = {}
    for i = 1, p.count - 1 do
      copies[i] = mm.rotate(p.of, "z", p.sweep * i / p.count)
    end
    return mm.union(copies)
  end,
  attach = { around = "axis" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  handles = function()
    return { sweep = { kind = "slider", at = { 0, 0, 0 } } }
  end,
  colour = "#b080c0",
  icon = "M10 3h4v4h-4z M10 17h4v4h-4z M3 10h4v4H3z M17 10h4v4h-4z",
}
