-- What the `mitred_*` classes share. On `edge` or `edges` they are the plain blends; their own shape,
-- with two slanted ends, is there for recognition to match.

local mitres = {}

--- The parameters: the size, and then those that recognition derives from the ends.
---@param name string
---@param size Parameter
---@return table<string, Parameter>
function mitres.params(name, size)
  ---@param about? string
  ---@return Parameter
  local function slant(about)
    return mm.angle { 0, min = -89, max = 89, derived = true, about = about }
  end
  return {
    [name] = size,
    front_skew = slant("by how much its front falls back across the first face"),
    front_lean = slant("by how much its front falls back under the first face"),
    back_skew = slant(),
    back_lean = slant(),
    opening = mm.angle { 90, min = 1, max = 179, derived = true, about = "the angle between the edge's faces" },
    span = mm.length { 40, derived = true, about = "the edge's length" },
  }
end

--- The tip of the edge, between the slanted ends.
---@param p table
---@param name string of the face that cuts it off
---@param setback number of that face from the edge
---@return Shape
function mitres.wedge(p, name, setback)
  return mm.polyhedron {
    [name] = mm.plane { at = { setback, 0, 0 }, normal = { mm.cos(p.opening / 2), 0, -mm.sin(p.opening / 2) } },
    first = mm.plane { normal = { 0, 0, 1 } },
    second = mm.plane { normal = { -mm.sin(p.opening), 0, -mm.cos(p.opening) } },
    front = mm.plane { normal = { mm.tan(p.front_skew), -1, -mm.tan(p.front_lean) } },
    back = mm.plane { at = { 0, p.span, 0 }, normal = { mm.tan(p.back_skew), 1, -mm.tan(p.back_lean) } },
  }
end

return mitres
