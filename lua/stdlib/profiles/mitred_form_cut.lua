---@param about string
---@return Parameter
local function tilt(about)
  return mm.angle { 0, min = -87, max = 87, about = about }
end

mm.class {
  name = "mitred_form_cut",
  about = "A form cut with slanted ends, as where two blends meet in a corner.",
  nature = "subtractive",
  params = {
    profile = mm.profile(),
    length = mm.length { 20, about = "between the ends, along the path" },
    start_x = tilt "by how much the start rises towards +x",
    start_y = tilt "by how much the start rises towards +y",
    finish_x = tilt "by how much the finish rises towards +x",
    finish_y = tilt "by how much the finish rises towards +y",
    room = mm.length { 40, about = "how far the cut may reach from its path, sideways and beyond its ends" },
  },
  shape = function(p)
    return mm.intersect(
      mm.prism { profile = p.profile, z = { -p.room, p.length + p.room } },
      mm.polyhedron {
        start = mm.plane { normal = { mm.tan(p.start_x), mm.tan(p.start_y), -1 } },
        finish = mm.plane { at = { 0, 0, p.length }, normal = { -mm.tan(p.finish_x), -mm.tan(p.finish_y), 1 } },
        left = mm.plane { at = { -p.room, 0, 0 }, normal = { -1, 0, 0 } },
        right = mm.plane { at = { p.room, 0, 0 }, normal = { 1, 0, 0 } },
        front = mm.plane { at = { 0, -p.room, 0 }, normal = { 0, -1, 0 } },
        back = mm.plane { at = { 0, p.room, 0 }, normal = { 0, 1, 0 } },
      }
    )
  end,
  faces = {
    side = "any", start = "any", finish = "any",
    bottom = "any", top = "any", left = "any", right = "any", front = "any", back = "any",
  },
  handles = function(p)
    return {
      length = { at = { 0, 0, p.length }, along = { 0, 0, 1 } },
      room = { kind = "slider", at = { 0, 0, p.length / 2 } },
    }
  end,
  colour = "#7fc0a8",
  icon = "M3 21V3h18l-6 6H9v6z M3 3l6 6",
}
