mm.class {
  name = "snap_hook",
  about = "A cantilever snap fit: a beam with a barb and a lead-in.",
  nature = "additive",
  params = {
    length = mm.length(14), thickness = mm.length(2), width = mm.length(7), barb = mm.length(1.5), lead = mm.length(4),
    angle = mm.turn(), x = mm.position(), y = mm.position(),
  },
  shape = function(p)
    local t = p.thickness
    return mm.prism { y = { -p.width / 2, p.width / 2 }, profile = {
      { 0, 0, "bottom" }, { t, 0, "inner" }, { t, p.length, "catch" }, { t + p.barb, p.length, "ramp" },
      { t, p.length + p.lead, "top" }, { 0, p.length + p.lead, "spine" } } }
  end,
  attach = { on = "bottom" },
}
