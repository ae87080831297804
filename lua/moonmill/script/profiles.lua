-- Writes a profile as a person would: a circle as `mm.circle`, a rounded corner by its radius.

local lists = require "moonmill.script.lists"
local syntax = require "moonmill.script.syntax"
local vectors = require "moonmill.vectors"

local profiles = {}

---An arc is given by its radius only up to this bulge. Nearer a half circle, the radius fixes it badly.
local LARGEST_BULGE_BY_RADIUS = 0.9

---@class ProfileSide
---@field from Coordinates
---@field to Coordinates
---@field bulge number
---@field name? string
---@field radius? number of the arc that rounds its first corner
---@field corner? string that arc's name

---@alias ProfileLoop table<integer, ProfileSide>

---@param side ProfileSide
---@return Coordinates centre
---@return number radius
local function circle_of(side)
  local chord = vectors.minus(side.to, side.from)
  local middle = vectors.add(side.from, chord, 0.5)
  local centre = vectors.add(middle, { -chord[2], chord[1] }, (1 / side.bulge - side.bulge) / 4)
  return centre, vectors.distance(centre, side.from)
end

---@param side ProfileSide
---@return number radians the direction of its chord
local function heading(side)
  return math.atan(side.to[2] - side.from[2], side.to[1] - side.from[1])
end

---Whether one side goes smoothly into the next.
---@param first ProfileSide
---@param second ProfileSide
---@param precision Precision
---@return boolean
local function is_smooth(first, second, precision)
  local turn = heading(second) - 2 * math.atan(second.bulge) - heading(first) - 2 * math.atan(first.bulge)
  local reach = math.min(vectors.distance(first.from, first.to), vectors.distance(second.from, second.to))
  return math.cos(turn) > 0 and math.abs(math.sin(turn)) * reach <= precision.match / 10
end

---The sides, with each arc that is tangent to two lines replaced by the corner that it rounds.
---@param sides ProfileLoop
---@param precision Precision
---@return ProfileLoop
local function with_rounded_corners(sides, precision)
  local kept = {}
  local roundings = {}
  for i, side in ipairs(sides) do
    local before = sides[(i - 2) % #sides + 1]
    local after = sides[i % #sides + 1]
    local is_between_lines = before.bulge == 0 and after.bulge == 0
    local is_short_arc = side.bulge ~= 0 and math.abs(side.bulge) < LARGEST_BULGE_BY_RADIUS
    if is_between_lines and is_short_arc and is_smooth(before, side, precision) and is_smooth(side, after, precision) then
      roundings[after] = side
    else
      table.insert(kept, side)
    end
  end
  for i, side in ipairs(kept) do
    local arc = roundings[side]
    if arc then
      local _, radius = circle_of(arc)
      local half_turn = 2 * math.atan(arc.bulge)
      local leaving = heading(arc) + half_turn
      local corner = vectors.add(side.from, { math.cos(leaving), math.sin(leaving) }, -radius * math.abs(math.tan(half_turn)))
      kept[i] = { from = corner, to = side.to, bulge = 0, name = side.name, radius = radius, corner = arc.name }
    end
  end
  return kept
end

---@param call string
---@param sizes [string, number?][]
---@param centre Coordinates
---@param precision Precision
---@return ScriptTable
local function ready_made(call, sizes, centre, precision)
  local node = { call = call, entries = {} }
  for _, size in ipairs(sizes) do
    syntax.put(node, size[1], size[2] and precision:round(size[2]))
  end
  local is_central = precision:round(centre[1]) == 0 and precision:round(centre[2]) == 0
  return syntax.put(node, "at", not is_central and precision:point(centre) or nil)
end

---@param sides ProfileLoop
---@return Coordinates
local function mean_corner(sides)
  ---@type Coordinates
  local sum = { 0, 0 }
  for _, side in ipairs(sides) do
    sum = vectors.add(sum, side.from, 1 / #sides)
  end
  return sum
end

---@param sides ProfileLoop
---@param precision Precision
---@return ScriptTable?
local function as_circle(sides, precision)
  for _, side in ipairs(sides) do
    if side.bulge == 0 or vectors.distance(circle_of(side), (circle_of(sides[1]))) > precision.match / 10 then
      return nil
    end
  end
  local centre, radius = circle_of(sides[1])
  return ready_made("mm.circle", { { "diameter", 2 * radius } }, centre, precision)
end

---A rectangle along the axes, or a slot with round ends.
---@param sides ProfileLoop
---@param precision Precision
---@return ScriptTable?
local function as_oblong(sides, precision)
  if #sides ~= 4 then
    return nil
  end
  local slack = precision.match / 10
  local centre = mean_corner(sides)
  local half = vectors.minus(sides[1].from, centre)
  local length = 2 * math.abs(half[1])
  local width = 2 * math.abs(half[2])
  local arcs = {}
  for _, side in ipairs(sides) do
    local own = vectors.minus(side.from, centre)
    local is_corner = math.abs(2 * math.abs(own[1]) - length) + math.abs(2 * math.abs(own[2]) - width) <= slack
    if not is_corner or math.abs((side.radius or 0) - (sides[1].radius or 0)) > slack then
      return nil
    end
    lists.append(arcs, side.bulge ~= 0 and side)
  end
  if #arcs == 0 then
    -- Off the origin, four plain corners say more than a centre does, as in the section of a groove.
    local is_telling = sides[1].radius or vectors.length(centre) <= slack
    local sizes = { { "length", length }, { "width", width }, { "radius", sides[1].radius } }
    return is_telling and ready_made("mm.rectangle", sizes, centre, precision) or nil
  end
  for i, side in ipairs(sides) do
    if #arcs ~= 2 or not is_smooth(side, sides[i % 4 + 1], precision) then
      return nil
    end
  end
  local across = vectors.distance(arcs[1].from, arcs[1].to)
  local is_upright = math.abs(arcs[1].from[2] - arcs[1].to[2]) <= slack
  local sizes = { { "length", length + width }, { "width", across }, { "angle", is_upright and 90 or nil } }
  return ready_made("mm.slot", sizes, centre, precision)
end

---A regular polygon of five sides or more.
---@param sides ProfileLoop
---@param precision Precision
---@return ScriptTable?
local function as_polygon(sides, precision)
  local centre = mean_corner(sides)
  local radius = vectors.distance(sides[1].from, centre)
  local step = 2 * math.pi / #sides
  for i, side in ipairs(sides) do
    local off_circle = math.abs(vectors.distance(side.from, centre) - radius)
    local off_length = math.abs(vectors.distance(side.from, sides[i % #sides + 1].from) - 2 * radius * math.sin(step / 2))
    local off_radius = math.abs((side.radius or 0) - (sides[1].radius or 0))
    if #sides < 5 or side.bulge ~= 0 or off_circle + off_length + off_radius > precision.match / 10 then
      return nil
    end
  end
  local first = vectors.minus(sides[1].from, centre)
  local angle = precision:angle(precision:angle(math.deg(math.atan(first[2], first[1]))) % (360 / #sides))
  local size = precision.is_short(precision:round(2 * radius)) and { "diameter", 2 * radius }
    or { "across_flats", 2 * radius * math.cos(step / 2) }
  local node = ready_made("mm.polygon", { { "sides", #sides }, size, { "radius", sides[1].radius } }, centre, precision)
  return syntax.put(node, "angle", angle ~= 0 and angle or nil)
end

---@param side ProfileSide
---@param precision Precision
---@param is_plain boolean
---@return ScriptTable
local function corner_of(side, precision, is_plain)
  local node = syntax.put(precision:point(side.from), nil, side.name)
  if side.bulge ~= 0 then
    local _, radius = circle_of(side)
    if not is_plain and math.abs(side.bulge) < LARGEST_BULGE_BY_RADIUS then
      syntax.put(node, "arc", precision:round(side.bulge > 0 and radius or -radius))
    else
      syntax.put(node, "bulge", precision:round(side.bulge, 4 * radius))
    end
  end
  syntax.put(node, "radius", side.radius and precision:round(side.radius))
  return syntax.put(node, "corner", side.corner)
end

---A profile of plain numbers, in the saved format.
---@param saved table
---@param precision Precision
---@param is_plain boolean whether to write each side as it is held, by its corner and its bulge
---@return ScriptTable
function profiles.value(saved, precision, is_plain)
  local names = saved.sides and saved.sides.names or {}
  local loops = {}
  local count = 0
  for index, corners in ipairs(saved.loops) do
    local sides = {}
    for i, corner in ipairs(corners) do
      sides[i] = { from = corner.point, to = corners[i % #corners + 1].point, bulge = corner.bulge, name = names[count + i] }
    end
    count = count + #corners
    sides = is_plain and sides or with_rounded_corners(sides, precision)
    -- A ready-made profile has no place for names or islands.
    if not is_plain and next(names) == nil and (index > 1 or #saved.loops == 1) then
      loops[index] = as_circle(sides, precision) or as_oblong(sides, precision) or as_polygon(sides, precision)
    end
    if not loops[index] then
      loops[index] = syntax.list {}
      for _, side in ipairs(sides) do
        syntax.put(loops[index], nil, corner_of(side, precision, is_plain))
      end
    end
  end
  local outline = table.remove(loops, 1)
  return syntax.put(outline, "islands", #loops > 0 and syntax.list(loops) or nil)
end

---Writes the numbers of some sides into a profile, so that a reader can see which side `base.side_7` is.
---@param outline ScriptTable
---@param is_used table<string, true> by the sides' names
function profiles.mark_sides(outline, is_used)
  local count = 0
  for _, entry in ipairs(outline.call and {} or outline.entries) do
    if entry.key then
      return
    end
    local corner = entry.value.entries
    local is_named = corner[3] and not corner[3].key
    if corner[#corner].key == "radius" or corner[#corner].key == "corner" then
      count = count + 1
      syntax.put(entry.value, "corner", corner[#corner].key == "radius" and is_used["side_" .. count] and "side_" .. count or nil)
    end
    count = count + 1
    if is_used["side_" .. count] and not is_named then
      table.insert(corner, 3, { value = "side_" .. count })
    end
  end
end

---A saved expression as a number if it is one, and otherwise as a formula.
---@param text string?
---@return number|string|nil
function profiles.expression(text)
  return text and (tonumber(text) or text)
end

---@param texts string[]
---@return ScriptTable
function profiles.expressions(texts)
  local node = syntax.list {}
  for _, text in ipairs(texts) do
    syntax.put(node, nil, profiles.expression(text))
  end
  return node
end

---@param corner table as it is saved
---@return ScriptTable
local function sketch_corner(corner)
  local node = syntax.put(profiles.expressions(corner.at), nil, corner.side ~= "" and corner.side or nil)
  if corner.bend == "tangent" then
    syntax.put(node, "tangent", true)
  elseif corner.bend.through then
    syntax.put(node, "through", profiles.expressions(corner.bend.through))
  elseif corner.bend.bulge ~= "0" then
    local key, size = next(corner.bend)
    syntax.put(node, key, profiles.expression(size))
  end
  syntax.put(node, "radius", profiles.expression(corner.radius))
  return syntax.put(node, "corner", corner.corner ~= "" and corner.corner or nil)
end

---A profile with formulas, as it was written.
---@param sketch table as it is saved
---@return ScriptTable
function profiles.sketch(sketch)
  local items = {}
  for i, item in ipairs(sketch.corners or sketch.hull or sketch.with_islands or {}) do
    items[i] = sketch.corners and sketch_corner(item) or profiles.sketch(item)
  end
  if sketch.corners then
    return #items == 1 and items[1] or syntax.list(items)
  elseif sketch.hull then
    return syntax.put(syntax.list {}, "hull", syntax.list(items))
  elseif sketch.with_islands then
    local outline = table.remove(items, 1)
    return syntax.put(outline, "islands", syntax.list(items))
  end
  local node = syntax.put(syntax.list {}, "of", profiles.sketch(sketch.offset.of))
  syntax.put(node, "offset", profiles.expression(sketch.offset.by))
  return syntax.put(node, "round", sketch.offset.round or nil)
end

return profiles
