-- Finds a stock that is a stack of boxes, cylinders and cones on one axis, as a stepped forging is.
--
-- Each body is narrower than the one under it. That, and their common axis, is what tells the side of
-- a body from the wall of a step. Of all the stacks that hold the part, the best has most of its faces.

local vectors = require "moonmill.vectors"

local dot, into = vectors.dot, vectors.into

-- Lengths and cosines that differ by less than this are the same.
local TOLERANCE = 1e-4
-- A further body must bring more faces than this: with fewer, it is only what a cut has left.
local BODY_COST = 1.5
-- How many directions of the largest planes are tried as axes.
local MOST_DIRECTIONS = 3

---@class StackBody
---@field shape "box"|"cylinder"|"cone"
---@field from number its bottom, along the axis
---@field to number its top
---@field half Coordinates half its size along x and y, at the bottom
---@field top_half Coordinates the same at the top
---@field sides integer how many of the part's faces lie on its sides

---@class Stack
---@field axes PointList x, y, and the axis z
---@field centre Coordinates where the axis is, along x and y
---@field bodies StackBody[] from the bottom up
---@field score number

---A face in the axes of a stack.
---@class StackFace
---@field low number
---@field high number
---@field normal? Coordinates of a plane
---@field point Coordinates of a plane or of an axis
---@field radius? fun(z: number): number of a bulging face about an axis along z

local stacks = {}

---@param a number
---@param b number
---@return boolean
local function same(a, b)
  return math.abs(a - b) < TOLERANCE
end

---Adds a list of numbers to a set of them.
---@param all PointList
---@param new Coordinates
local function add_distinct(all, new)
  for _, old in ipairs(all) do
    if same(old[1], new[1]) and same(old[2] or 0, new[2] or 0) and same(old[3] or 0, new[3] or 0) then
      return
    end
  end
  table.insert(all, new)
end

---@param face BrepFace
---@param axes PointList
---@return StackFace
local function measured(face, axes)
  local own = { low = math.huge, high = -math.huge, point = into(axes, face.origin or face.centroid) }
  local slope = 0.0
  for _, edge in ipairs(face:edges()) do
    for _, vertex in ipairs(edge.ends) do
      local point = into(axes, vertex)
      local x, y, z = point[1], point[2], point[3]
      own.low, own.high = math.min(own.low, z), math.max(own.high, z)
      if face.surface == "cone" and not same(z, own.point[3]) then
        slope = math.sqrt((x - own.point[1]) ^ 2 + (y - own.point[2]) ^ 2) / (z - own.point[3])
      end
    end
  end
  own.normal = face.normal and into(axes, face.normal)
  if face.bend == "bulging" and face.surface ~= "torus" and face.axis and same(math.abs(dot(face.axis, axes[3])), 1) then
    local radius = face.radius
    own.radius = function(z) return radius or slope * (z - own.point[3]) end
  end
  return own
end

---The points at which edges begin and end between two levels. Those that lie in a level are left out.
---@param edges { [1]: Coordinates, [2]: Coordinates, straight: boolean }[] each with its lower end first
---@param from number
---@param to number
---@return PointList
local function points_between(edges, from, to)
  local points = {}
  for _, edge in ipairs(edges) do
    local a, b = edge[1], edge[2]
    for _, z in ipairs(a[3] < to - TOLERANCE and b[3] > from + TOLERANCE and { a[3], b[3] } or {}) do
      local within = math.max(from, math.min(to, z))
      if same(within, z) then
        table.insert(points, z == a[3] and a or b)
      elseif edge.straight then
        local share = (within - a[3]) / (b[3] - a[3])
        table.insert(points, { a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share, within })
      end
    end
  end
  return points
end

---The body about a centre that holds the part between two levels, if any of its faces is a side of that.
---@param faces StackFace[]
---@param points PointList
---@param centre Coordinates
---@param from number
---@param to number
---@return StackBody?
local function body_between(faces, points, centre, from, to)
  ---@type Coordinates
  local half = { 0.0, 0.0 }
  local radius
  local beside = {}
  for _, face in ipairs(faces) do
    if face.low < to - TOLERANCE and face.high > from + TOLERANCE then
      table.insert(beside, face)
      local is_central = face.radius and same(face.point[1], centre[1]) and same(face.point[2], centre[2])
      if is_central and (not radius or face.radius(from) > radius(from)) then
        radius = face.radius
      end
    end
  end
  local is_round = radius ~= nil
  for _, point in ipairs(points) do
    local x, y = point[1] - centre[1], point[2] - centre[2]
    half = { math.max(half[1], math.abs(x)), math.max(half[2], math.abs(y)) }
    is_round = is_round and math.sqrt(x * x + y * y) < radius(point[3]) + TOLERANCE
  end

  local body = { shape = "box", from = from, to = to, half = half, top_half = half, sides = 0 }
  if radius and is_round then
    body.shape = same(radius(from), radius(to)) and "cylinder" or "cone"
    body.half, body.top_half = { radius(from), radius(from) }, { radius(to), radius(to) }
  end
  for _, face in ipairs(beside) do
    local is_side = is_round and face.radius and same(face.radius(from), body.half[1]) and same(face.radius(to), body.top_half[1])
    if face.radius and not is_side and math.abs(face.point[1] - centre[1]) < TOLERANCE and face.radius(from) > body.half[1] then
      return nil
    end
    for i = 1, (not is_round and face.normal) and 2 or 0 do
      is_side = is_side or same(math.abs(face.normal[i]), 1) and same((face.point[i] - centre[i]) * face.normal[i], half[i])
    end
    body.sides = body.sides + (is_side and 1 or 0)
  end
  local is_proper = math.min(body.top_half[1], body.top_half[2]) > TOLERANCE and body.top_half[1] < body.half[1] + TOLERANCE
  return is_proper and body.sides > 0 and body or nil
end

---Where the axis may be: on that of a round face, or half way between the outermost planes at some level.
---@param faces StackFace[]
---@param levels Coordinates
---@return PointList
local function centres(faces, levels)
  ---@type PointList, table<integer, PointList>
  local all, middles = {}, { {}, {} }
  for _, face in ipairs(faces) do
    if face.radius then
      add_distinct(all, { face.point[1], face.point[2] })
    end
  end
  for level = 2, #levels do
    local z = (levels[level - 1] + levels[level]) / 2
    for i = 1, 2 do
      local least, most = math.huge, -math.huge
      for _, face in ipairs(faces) do
        if face.normal and face.low < z and z < face.high then
          least = same(face.normal[i], -1) and math.min(least, face.point[i]) or least
          most = same(face.normal[i], 1) and math.max(most, face.point[i]) or most
        end
      end
      if least < most then
        add_distinct(middles[i], { (least + most) / 2 })
      end
    end
  end
  for _, x in ipairs(middles[1]) do
    for _, y in ipairs(middles[2]) do
      add_distinct(all, { x[1], y[1] })
    end
  end
  return all
end

---The levels at which a body may begin or end, rising, and how many planes lie in each.
---@param faces StackFace[]
---@return Coordinates
---@return integer[]
local function levels_of(faces)
  local found, low, high = {}, math.huge, -math.huge
  for _, face in ipairs(faces) do
    low, high = math.min(low, face.low), math.max(high, face.high)
    if same(face.low, face.high) and face.normal then
      add_distinct(found, { face.low })
    end
  end
  add_distinct(found, { low })
  add_distinct(found, { high })
  table.sort(found, function(a, b) return a[1] < b[1] end)
  local levels, planes = {}, {}
  for i, level in ipairs(found) do
    levels[i], planes[i] = level[1], 0
    for _, face in ipairs(faces) do
      planes[i] = planes[i] + (face.normal and same(face.low, level[1]) and same(face.high, level[1]) and 1 or 0)
    end
  end
  return levels, planes
end

---The best stack along some axes.
---@param brep Brep
---@param axes PointList
---@return Stack?
local function stack_along(brep, axes)
  local faces, edges = {}, {}
  for i, face in ipairs(brep:faces()) do
    faces[i] = measured(face, axes)
  end
  for i, edge in ipairs(brep:edges()) do
    local a, b = into(axes, assert(edge.ends[1])), into(axes, assert(edge.ends[2]))
    edges[i] = { a[3] < b[3] and a or b, a[3] < b[3] and b or a, straight = edge.curve == "line" }
  end
  local levels, planes = levels_of(faces)
  local points, best = {}, nil
  for _, centre in ipairs(centres(faces, levels)) do
    -- For each level, the stacks that reach just up to it: the best for each last body.
    ---@type table<integer, { bodies: StackBody[], score: number }[]>
    local reaching = { { { bodies = {}, score = 0.0 } } }
    for top = 2, #levels do
      reaching[top] = {}
      for bottom = 1, top - 1 do
        local key = bottom * #levels + top
        points[key] = points[key] or #reaching[bottom] > 0 and points_between(edges, levels[bottom], levels[top])
        local body = #reaching[bottom] > 0 and body_between(faces, points[key], centre, levels[bottom], levels[top])
        local under
        for _, stack in ipairs(body and reaching[bottom] or {}) do
          local last = stack.bodies[#stack.bodies]
          local narrows = not last or body.half[1] < last.top_half[1] - TOLERANCE and body.half[2] < last.top_half[2] - TOLERANCE
          under = narrows and (not under or stack.score > under.score) and stack or under
        end
        if body and under then
          local bodies = { table.unpack(under.bodies) }
          table.insert(bodies, body)
          local score = under.score + body.sides + planes[top] - BODY_COST
          table.insert(reaching[top], { axes = axes, centre = centre, bodies = bodies, score = score })
        end
      end
    end
    for _, stack in ipairs(reaching[#levels]) do
      best = (not best or stack.score > best.score) and stack or best
    end
  end
  if best then
    best.score = best.score + planes[1]
  end
  return best
end

---The axes to try: z along a round face or a large plane, either way, and x along another plane.
---@param brep Brep
---@return PointList[]
local function likely_axes(brep)
  local faces = brep:faces()
  table.sort(faces, function(a, b) return a.area > b.area end)
  -- The world's axes come first, and so win ties.
  local directions = { { 0, 0, 1 }, { 1, 0, 0 }, { 0, 1, 0 } }
  local wanted = #directions + MOST_DIRECTIONS
  for _, face in ipairs(faces) do
    local direction = face.normal or face.bend == "bulging" and face.axis
    for _, known in ipairs(directions) do
      direction = direction and not same(math.abs(dot(known, direction)), 1) and direction
    end
    if direction and #directions < wanted then
      table.insert(directions, direction)
    end
  end

  local all = {}
  for _, z in ipairs(directions) do
    local across = {}
    for _, x in ipairs(directions) do
      local is_new = same(dot(x, z), 0)
      for _, known in ipairs(across) do
        is_new = is_new and not same(dot(x, known), 0)
      end
      across[#across + 1] = is_new and x or nil
    end
    if #across == 0 then
      local x = vectors.cross(z, math.abs(z[1]) < 0.5 and { 1, 0, 0 } or { 0, 1, 0 })
      across[1] = vectors.times(x, 1 / math.sqrt(dot(x, x)))
    end
    for _, x in ipairs(across) do
      for _, up in ipairs { z, vectors.times(z, -1) } do
        table.insert(all, { x, vectors.cross(up, x), up })
      end
    end
  end
  return all
end

---The stack that has most of a part's faces, if any holds it.
---@param brep Brep
---@return Stack?
function stacks.find(brep)
  local best
  for _, axes in ipairs(likely_axes(brep)) do
    local stack = stack_along(brep, axes)
    best = stack and (not best or stack.score > best.score) and stack or best
  end
  return best
end

---Makes a stack the base of a search's model. The library needs `stock`, `round_stock` and `cone_stock`.
---@param context Context
---@param stack Stack
function stacks.propose(context, stack)
  local axes = { x = stack.axes[1], z = stack.axes[3] }
  for _, body in ipairs(stack.bodies) do
    local corner = body.shape == "box" and body.half or { 0, 0 }
    local origin = vectors.out_of(stack.axes, { stack.centre[1] - corner[1], stack.centre[2] - corner[2], body.from })
    local fields = { origin = origin, axes = axes, height = body.to - body.from }
    if body.shape == "box" then
      fields.length, fields.width = 2 * body.half[1], 2 * body.half[2]
    else
      fields.diameter, fields.top_diameter = 2 * body.half[1], body.shape == "cone" and 2 * body.top_half[1] or nil
    end
    context:propose(({ box = "stock", cylinder = "round_stock", cone = "cone_stock" })[body.shape], fields)
  end
end

return stacks
