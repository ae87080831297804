mm.class {
  name = "curved_form_cut",
  about = "A profile of { radius, z } corners cut along an arc, as by a form tool.",
  nature = "subtractive",
  params = { profile = mm.profile(), sweep = mm.angle { 90, min = 0.1, max = 359.9 } },
  shape = function(p)
    return mm.revolve { profile = p.profile, sweep = { 0, p.sweep } }
  end,
  faces = { side = "any", start = "any", finish = "any" },
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  colour = "#5fa8b0",
  icon = "M3 21A18 18 0 0 1 21 3v7a11 11 0 0 0-11 11z",
}
