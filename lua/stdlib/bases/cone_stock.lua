mm.class {
  name = "cone_stock",
  about = "A tapered billet that a part is cut from, standing on the origin.",
  nature = "additive",
  base = true,
  params = { diameter = mm.length(60), top_diameter = mm.length(36), height = mm.length(50) },
  shape = function(p)
    return mm.cone { diameter = p.diameter, top_diameter = p.top_diameter, z = { 0, p.height } }
  end,
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "top_diameter < diameter" },
  forbids = { "disconnection", "closure", "absorption" },
  handles = function(p, r)
    return {
      diameter = { at = { p.diameter / 2, 0, 0 }, along = { 1, 0, 0 } },
      top_diameter = { at = { p.top_diameter / 2, 0, p.height }, along = { 1, 0, 0 } },
      height = { at = { 0, 0, p.height }, along = r.axis },
    }
  end,
  colour = "#c9c3b4",
  icon = "M8 6a4 2 0 0 0 8 0a4 2 0 0 0-8 0L4 18a8 3 0 0 0 16 0L16 6",
}
