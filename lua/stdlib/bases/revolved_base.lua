mm.class {
  name = "revolved_base",
  about = "A round body with any section of lines and arcs, given as { radius, z } corners, to start a part from.",
  nature = "additive",
  base = true,
  params = { profile = mm.profile() },
  shape = function(p)
    return mm.revolve { profile = p.profile }
  end,
  references = function()
    return { axis = mm.axis { along = { 0, 0, 1 } } }
  end,
  forbids = { "disconnection", "closure", "absorption" },
  colour = "#b9c2cc",
  icon = "M5 21v-4l4-3V8a3 3 0 0 1 6 0v6l4 3v4z M12 2v20",
}
