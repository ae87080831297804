mm.class {
  name = "mirror",
  about = "The mirror image of a feature, or of a list of them, in the flat face or the reference plane `about`.",
  params = { of = mm.feature() },
  shape = function(p)
    return mm.mirror(p.of, "z")
  end,
  attach = { about = { "plane", required = true } },
  references = function()
    return { plane = mm.plane { normal = { 0, 0, 1 } } }
  end,
  colour = "#b488b8",
  icon = "M12 2v20 M9 7v10H3z M15 7v10h6z",
}
