return mm.view {
  name = "turning",
  about = "The part as it is made on a lathe: a round bar, and only what is turned or bored from it.",
  priority = 4,
  -- A keyway or a cross hole is made afterwards, on another machine.
  later_operations = true,
  library = {
    "round_stock", "turned_step", "groove", "blind_bore", "bore", "face_groove", "chamfer", "round", "turned_contour",
  },
  -- The lathe comes first. The milling operations are for views that extend this one.
  cut_order = { "turning", "milling", "inner_milling", "forming", "mitring", "clearing" },
  permissions = {
    default = { "set" },
    bore = { "add", "remove", "set" },
    groove = { "add", "remove", "set" },
  },
}
