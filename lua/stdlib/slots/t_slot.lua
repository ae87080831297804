mm.class {
  name = "t_slot",
  about = "A narrow channel that opens into a wider one below it, from one face to another.",
  nature = "subtractive",
  params = {
    width = mm.length { 10, about = "of the neck" },
    depth = mm.length { 18, about = "to the floor" },
    head_width = mm.length(22),
    head_height = mm.length(6),
    length = mm.length { 40, derived = true },
    x = mm.position(),
  },
  shape = function(p)
    local neck, head, ceiling = p.width / 2, p.head_width / 2, p.head_height - p.depth
    return mm.prism {
      profile = {
        { -neck, 0, "left" },
        { -neck, ceiling, "left_ceiling" },
        { -head, ceiling, "head_left" },
        { -head, -p.depth, "floor" },
        { head, -p.depth, "head_right" },
        { head, ceiling, "right_ceiling" },
        { neck, ceiling, "right" },
        { neck, 0, "top" },
      },
      y = { 0, p.length },
    }
  end,
  attach = { on = "top", between = { "front", "back" } },
  references = function()
    return { centre = mm.plane { normal = { 1, 0, 0 } } }
  end,
  constraints = { "width < head_width", "head_height < depth" },
  handles = function(p)
    return {
      width = { at = { p.width / 2, p.length / 2, 0 }, along = { 1, 0, 0 } },
      depth = { at = { 0, p.length / 2, -p.depth }, along = { 0, 0, 1 } },
      head_width = { at = { p.head_width / 2, 0, -p.depth }, along = { 1, 0, 0 } },
      head_height = { at = { p.head_width / 2, 0, p.head_height - p.depth }, along = { 0, 0, 1 } },
      x = { at = { 0, 0, 0 } },
    }
  end,
  colour = "#c0503c",
  icon = "M2 5h8v6H6v5h12v-5h-4V5h8v15H2z",
}
