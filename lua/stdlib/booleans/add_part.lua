mm.class {
  name = "add_part",
  about = "The solid of another product, as it is now, added as one feature. `origin` and `axes` place it.",
  nature = "additive",
  params = { part = mm.solid() },
  shape = function(p)
    return p.part
  end,
  colour = "#7fae9f",
  icon = "M3 8h11v12H3z M18 4v8 M14 8h8",
}
