local sketched = require "moonmill.sketched"

mm.class {
  name = "cut_revolution",
  about = "Any section of { radius, z } corners revolved about any axis, as a cut, with no validity rules.",
  extends = "add_revolution",
  nature = "subtractive",
  references = function()
    return sketched.references(1)
  end,
  colour = "#7f94d4",
}
