mm.class {
  name = "keyway",
  about = "A seat for a key, with round ends, along a shaft or a bore. x is measured along the axis, to its middle.",
  nature = "subtractive",
  params = {
    length = mm.length { 24, about = "over both ends" },
    width = mm.length(8),
    depth = mm.length { 4, about = "on its centre line" },
    shaft_diameter = mm.length { 40, derived = true },
    surface = mm.choice { "shaft", "bore", derived = true },
    angle = mm.turn { about = "about the axis" },
    x = mm.position(),
  },
  shape = function(p)
    local r = p.shaft_diameter / 2
    local y = p.width / 2
    local z = (p.length - p.width) / 2
    local outline = {
      { y, -z, "back" }, { y, z, "right", bulge = 1 }, { -y, z, "front" }, { -y, -z, "left", bulge = 1 },
    }
    if p.surface == "bore" then
      local cutter = mm.prism { profile = outline, x = { 0, r + p.depth }, names = { left = "air_1", right = "floor" } }
      local names = { side = "outside", bottom = "air_2", top = "air_3" }
      return mm.cut(cutter, mm.cylinder { diameter = p.shaft_diameter, z = { -p.length, p.length }, names = names })
    end
    local ends = { left = "floor", right = "air_1" }
    local cutter = mm.prism { profile = outline, x = { r - p.depth, r + y }, names = ends }
    local far = r + 2 * p.width
    local air = {
      { r, p.length, "outside" }, { r, -p.length, "air_2" }, { far, -p.length, "air_3" }, { far, p.length, "air_4" },
    }
    return mm.cut(cutter, mm.revolve { profile = air })
  end,
  attach = { on = "outside" },
  faces = { air = "any" },
  references = function()
    return { centre = mm.plane { normal = { 0, 0, 1 } }, axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  constraints = { "width < length", "(shaft_diameter - 2 * depth) ^ 2 + width ^ 2 < shaft_diameter ^ 2" },
  -- One that runs off the end of the shaft is still a keyway.
  forbids = { "disconnection", "closure", "absorption" },
  handles = function(p, r)
    local level = p.shaft_diameter / 2 + (p.surface == "bore" and p.depth or -p.depth)
    return {
      length = { at = { level, 0, p.length / 2 }, along = r.axis },
      width = { at = { level, p.width / 2, 0 }, along = { 0, 1, 0 } },
      depth = { at = { level, 0, 0 }, along = { 1, 0, 0 } },
      angle = { at = { p.shaft_diameter / 2, 0, 0 }, along = r.axis },
      x = { at = { level, 0, -p.length / 2 } },
    }
  end,
  colour = "#d9774f",
  icon = "M9 4v4h6V4a8.5 8.5 0 1 1-6 0z",
}
