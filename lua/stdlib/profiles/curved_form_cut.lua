mm.class {
  name = "curved_form_cut",
  about = "The cut of a shaped tool along an arc, with its section given as { radius, z } corners.",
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
