mm.class {
  name = "bore_segment",
  about = "The part of a cylindrical bore that lies inside a box, for a bore that something protrudes into.",
  nature = "subtractive",
  params = {
    length = mm.length(16),
    width = mm.length(12),
    depth = mm.length(10),
    diameter = mm.length(20),
    bore_x = mm.number { 5, about = "from the middle of the box to the axis" },
    bore_y = mm.number(3),
  },
  shape = function(p)
    local box = mm.box { x = { -p.length / 2, p.length / 2 }, y = { -p.width / 2, p.width / 2 }, z = { -p.depth, 0 } }
    local near, far = p.diameter / 2, p.diameter / 2 + p.length + p.width
    local beyond = mm.revolve {
      profile = { { near, 0, "side" }, { near, -p.depth, "bottom" }, { far, -p.depth, "rim" }, { far, 0, "top" } },
    }
    return mm.cut(box, mm.move(beyond, { p.bore_x, p.bore_y, 0 }))
  end,
  faces = { left = "any", right = "any", front = "any", back = "any", bottom = "any", top = "any", rim = "any" },
  prefer = { "length >= width" },
  forbids = {},
  handles = function(p)
    -- The bore may cut a side of the box away, so those handles stand in the middle.
    return {
      length = { kind = "slider", at = { 0, 0, 0 } },
      width = { kind = "slider", at = { 0, 0, -p.depth / 2 } },
      diameter = { at = { p.bore_x - p.diameter / 2, p.bore_y, 0 }, along = { 1, 0, 0 } },
    }
  end,
  colour = "#c9a0a0",
  icon = "M7 5h5a7 7 0 0 1 0 14H7z",
}
