-- Reads a bore as one hole, with whatever it has at its ends.
--
-- The matcher finds the plain holes. One with more at its ends has too many variants for that, so its
-- sizes are read off the bore here, and it is proposed as an instance of the plain hole's class.

local holes = {}

---Radii and heights that differ by less than this are meant to be equal.
local SAME = 1e-3

---The classes that are proposed, and so are never to claim a blend.
holes.CLASSES = { counterbored_hole = true, countersunk_hole = true, blind_hole = true, pointed_hole = true }

---The classes of a view that may claim the faces of a hole or of a blend.
---@param context Context
---@return string[]
function holes.claimants(context)
  local names = {}
  for _, name in ipairs(context.library) do
    if not holes.CLASSES[name] then
      table.insert(names, name)
    end
  end
  return names
end

---A wall as it is met on the way out of a hole.
---@class OutwardWall
---@field inner number its radius at the end that is nearer the narrowest wall
---@field outer number
---@field length number
---@field start number the height of that end

---@param bore Bore
---@param narrowest integer
---@param way 1|-1 up or down
---@return OutwardWall[]
local function walls_beyond(bore, narrowest, way)
  local near = way == 1 and 1 or 2
  local walls = {}
  for index = narrowest + way, way == 1 and #bore.walls or 1, way do
    local wall = bore.walls[index]
    local length = wall.heights[2] - wall.heights[1]
    table.insert(walls, { inner = wall.radii[near], outer = wall.radii[3 - near], length = length, start = wall.heights[near] })
  end
  return walls
end

---@param wall OutwardWall
---@return number
local function cone_angle(wall)
  return 2 * math.deg(math.atan(math.abs(wall.outer - wall.inner), wall.length))
end

---The parameters of one end, or nil if no hole has such an end.
---@param walls OutwardWall[]
---@param radius number of the narrowest wall
---@param face number the height at which the hole comes out
---@return table<string, number>?
local function end_params(walls, radius, face)
  local params = {}
  local recesses = 0
  for index, wall in ipairs(walls) do
    local following = walls[index + 1]
    local is_seat = following and math.abs(following.inner - wall.outer) < SAME
    if wall.inner == wall.outer then
      recesses = recesses + 1
      local name = ({ "counterbore", "step" })[recesses]
      if not name then
        return nil
      end
      params[name .. "_diameter"] = 2 * wall.inner
      params[name .. "_depth"] = math.abs(face - wall.start)
    elseif wall.outer < wall.inner or math.abs(wall.inner - radius) > SAME or (following and following.inner ~= following.outer) then
      return nil
    elseif is_seat then
      params[recesses == 0 and "seat_angle" or "step_angle"] = cone_angle(wall)
    elseif recesses == 0 then
      params.countersink_diameter = 2 * wall.outer
      params.countersink_angle = cone_angle(wall)
    elseif not following and math.abs(wall.outer - wall.inner - wall.length) < SAME then
      params.chamfer_size = wall.length
    else
      return nil
    end
    radius = wall.outer
  end
  return params
end

---@param params table<string, number>
---@return integer
local function count(params)
  local total = 0
  for _ in pairs(params) do
    total = total + 1
  end
  return total
end

---Whether a hole is drilled from one end rather than from the other: the end with the larger recess.
---@param own table<string, number>
---@param other table<string, number>
---@return boolean
local function is_entry(own, other)
  for _, name in ipairs { "counterbore_diameter", "counterbore_depth", "countersink_diameter" } do
    local difference = (own[name] or 0) - (other[name] or 0)
    if math.abs(difference) > SAME then
      return difference > 0
    end
  end
  return true
end

---@class HoleReading
---@field class string
---@field fields table<string, any>
---@field plain boolean whether the matcher would find it by itself

---A bore as a hole, if it is one.
---@param bore Bore
---@return HoleReading?
function holes.reading(bore)
  ---@type integer, number
  local narrowest, radius = 0, math.huge
  for index, wall in ipairs(bore.walls) do
    if wall.radii[1] == wall.radii[2] and wall.radii[1] < radius then
      narrowest, radius = index, assert(wall.radii[1])
    end
  end
  local top = assert(bore.walls[#bore.walls].heights[2])
  local bottom = assert(bore.walls[bore.blind and narrowest or 1].heights[1])
  local below = walls_beyond(bore, narrowest, -1)
  local entry = end_params(walls_beyond(bore, narrowest, 1), radius, top)
  local exit = bore.blind and {} or end_params(below, radius, bottom)
  if not entry or not exit then
    return nil
  end

  local up = 1
  if not is_entry(entry, exit) then
    entry, exit, top, bottom, up = exit, entry, bottom, top, -1
  end
  local extras = count(entry) + count(exit)
  ---@type table<string, any>
  local fields = entry
  for name, value in pairs(exit) do
    fields["exit_" .. name] = value
  end
  local frame = bore.frame
  fields.diameter = 2 * radius
  fields.depth = math.abs(top - bottom)
  fields.origin, fields.axes = {}, { x = frame.x, z = {} }
  for axis = 1, 3 do
    fields.origin[axis] = frame.origin[axis] + top * frame.z[axis]
    fields.axes.z[axis] = up * frame.z[axis]
  end

  if not bore.blind then
    local class = fields.counterbore_diameter and "counterbored_hole" or extras > 0 and "countersunk_hole" or "through_hole"
    return { class = class, fields = fields, plain = extras <= 2 }
  elseif #below == 0 then
    return { class = "blind_hole", fields = fields, plain = extras == 0 }
  elseif #below == 1 and below[1].outer < SAME then
    fields.point_angle = cone_angle(below[1])
    return { class = "pointed_hole", fields = fields, plain = extras == 0 }
  end
  return nil
end

---The bores that the view's classes can read as holes, each with its reading.
---@param context Context
---@return { bore: Bore, hole: HoleReading }[]
local function readable(context)
  local has_class = {}
  for _, name in ipairs(context.library) do
    has_class[name] = holes.CLASSES[name]
  end
  local found = {}
  for _, bore in ipairs(context:bores()) do
    local hole = #bore.walls > 1 and holes.reading(bore)
    if hole and has_class[hole.class] then
      table.insert(found, { bore = bore, hole = hole })
    end
  end
  return found
end

---The indices of the faces that belong to such holes. A cone among them is no chamfer.
---@param context Context
---@return table<integer, true>
function holes.faces(context)
  local indices = {}
  for _, own in ipairs(readable(context)) do
    for _, face in ipairs(own.bore.faces) do
      indices[face.index] = true
    end
  end
  return indices
end

---Accepts each hole that has more at its ends than the plain one of its class, unless another
---class of the view has just that shape.
---@param context Context
function holes.accept_compound(context)
  for _, own in ipairs(readable(context)) do
    if not own.hole.plain and not context:claims(holes.claimants(context), own.bore.faces) then
      -- Sizes beyond the limits of the class are refused, and leave the bore to other classes.
      local made, refusal = pcall(context.propose, context, own.hole.class, own.hole.fields)
      if not made and refusal.kind ~= "dimension" and refusal.kind ~= "parameter" then
        error(refusal, 0)
      end
    end
  end
end

return holes
