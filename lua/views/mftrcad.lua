-- The MFTRCAD generator cuts the features of MFCAD++ into a box, and then keeps only what lies within a
-- stack of boxes, cylinders and cones. So features start on curved faces, and many have lost faces
-- to the air round the stack. The strategy goes like this:
--
-- 1. The stack, as a base of several bodies; and fillets, which hide the corners of cuts.
-- 2. Candidates with all their faces, and then those with fewer. Several classes fit what is left
--    of a feature, so each candidate is rated by how well it suits the box that it was cut from.
-- 3. A step for each plane that is left.

local stacks = require "moonmill.stacks"
local vectors = require "moonmill.vectors"

local dot, into, minus = vectors.dot, vectors.into, vectors.minus

-- Cut from the inside of a face. The generator makes these in rows and circles, so they are the commonest.
local INNER = {
  "hexagonal_pocket", "hexagonal_passage", "obround_pocket", "pocket", "passage", "triangular_pocket",
  "triangular_passage", "ring_groove", "blind_hole", "through_hole",
}
-- Cut from an edge or a corner.
local OUTER = {
  "round_end_slot", "round_bottom_slot", "blind_slot", "through_slot", "pointed_step", "blind_step", "circular_blind_step",
  "half_round_slot", "v_slot", "step", "triangular_blind_step", "slanted_step", "chamfer", "round",
}
local BLENDS = { "mitred_chamfer", "mitred_round", "fillet", "mitred_fillet", "gusset", "mitred_gusset" }
local CUTS = table.move(OUTER, 1, #OUTER, #INNER + 1, { table.unpack(INNER) })

-- A candidate is worth this much for each surface that it explains, less these costs.
local SURFACE = 4
local MISSING_FACE = 1
local UNATTACHED = 4.5
local SLANTED_START = 1.2
local ASKEW = 3 -- a slot or a step that is not square to the box
local BREAKS_OUT = 6 -- a pocket or a passage that opens a side of the box
local WRONG_ANGLE = 4
local COVERED = SURFACE + 1 -- its lid is no face of its own
-- A whole slot is less likely than a pocket that has lost a wall, and a whole step more likely.
local CLASS_COST = {
  blind_slot = 1.5, through_slot = 2.5, round_end_slot = 1.5, round_bottom_slot = 1.5, half_round_slot = 2, v_slot = 1.5,
  blind_step = 1.5, pointed_step = 0.5, step = 0.5, slanted_step = 0.5, circular_blind_step = 0.5, triangular_blind_step = 0.4,
  hexagonal_pocket = 0.1, pocket = 0.1, triangular_pocket = 0.1,
}
-- The generator's triangles are nearly equilateral, and its pointed steps are blunt.
local WALL_ANGLES = { triangular_pocket = { 40, 85 }, triangular_passage = { 40, 85 }, pointed_step = { 80, 180 } }
local MOST_MISSING = 3
-- The least worth in each round. No rival beats four surfaces with no cost, and a blend beats a poor guess.
local CERTAIN = 4 * SURFACE - 0.5
local PLAUSIBLE = 2.3
local LEAST_WORTH = 1

-- The files are exact to far less than these, and their sizes are random, so nearer is no accident.
local TOLERANCE = 1e-6
local SAME_PLACE = 1e-4
local SAME_COSINE = 1e-9

-- The box ---------------------------------------------------------------------------------------------

---The box that the features were cut from. Across a round stack it may have been wider.
---@class CutBox
---@field axes PointList
---@field low Coordinates
---@field high Coordinates

---@param stack Stack
---@return CutBox
local function box_round(stack)
  local first, last, centre = stack.bodies[1], stack.bodies[#stack.bodies], stack.centre
  return {
    axes = stack.axes,
    low = { centre[1] - first.half[1], centre[2] - first.half[2], first.from },
    high = { centre[1] + first.half[1], centre[2] + first.half[2], last.to },
  }
end

---Which of the box's axes a direction is along, if any.
---@param box CutBox
---@param direction Coordinates
---@return integer?
local function axis_along(box, direction)
  for i, part in ipairs(into(box.axes, direction)) do
    if math.abs(part) > 1 - SAME_COSINE then
      return i
    end
  end
end

---@param box CutBox
---@param face BrepFace
---@return boolean
local function is_on_box(box, face)
  local normal = face.normal
  local i = normal and axis_along(box, normal)
  if not normal or not i then
    return false
  end
  local side = dot(normal, box.axes[i]) > 0 and box.high or box.low
  return math.abs(dot(face.centroid, box.axes[i]) - side[i]) < SAME_PLACE
end

---Whether a slanted plane cuts just one edge off the box, as a triangular step's wall does.
---@param box CutBox
---@param face BrepFace
---@return boolean
local function cuts_off_corner(box, face)
  local normal, point = into(box.axes, assert(face.normal)), into(box.axes, face.centroid)
  local count = 0
  for _, x in ipairs { box.low[1], box.high[1] } do
    for _, y in ipairs { box.low[2], box.high[2] } do
      for _, z in ipairs { box.low[3], box.high[3] } do
        count = count + (dot(normal, minus({ x, y, z }, point)) > 0 and 1 or 0)
      end
    end
  end
  return count <= 2
end

-- Rating candidates -----------------------------------------------------------------------------------

---Whether a feature that is cut from inside a face reaches the box anywhere but at its ends.
---@param box CutBox
---@param candidate Candidate
---@return boolean
local function breaks_out(box, candidate)
  local is_through = candidate.class:find("passage") or candidate.class == "through_hole"
  local up = candidate.frame.z
  for _, face in ipairs(candidate:gains()) do
    for _, other in ipairs(face:neighbours()) do
      local cosine = is_on_box(box, other) and dot(assert(other.normal), up) or 1
      if (is_through and math.abs(cosine) or cosine) < TOLERANCE then
        return true
      end
    end
  end
  return false
end

---Whether the walls of a candidate meet at angles within a range.
---@param candidate Candidate
---@param range Coordinates # in degrees
---@return boolean
local function has_walls_within(candidate, range)
  local walls, up = {}, candidate.frame.z
  for _, face in ipairs(candidate:faces()) do
    walls[#walls + 1] = face.normal and math.abs(dot(face.normal, up)) < TOLERANCE and face.normal or nil
  end
  for _, a in ipairs(walls) do
    for _, b in ipairs(walls) do
      local angle = 180 - math.deg(math.acos(math.max(-1, math.min(1, dot(a, b)))))
      if angle < 179.9 and (angle < range[1] or angle > range[2]) then
        return false
      end
    end
  end
  return true
end

---Whether a face that covers a candidate is level with one that looks the other way. The feature was
---then cut from that one, and its outline reached under an overhang. A slanted lid need only be parallel.
---@param box CutBox
---@param lid BrepFace
---@param faces BrepFace[]
---@return boolean
local function is_overhang(box, lid, faces)
  local normal = lid.normal
  if not normal then
    return false
  end
  for _, face in ipairs(faces) do
    if face.normal and dot(face.normal, normal) < TOLERANCE - 1 and face.area > lid.area then
      if math.abs(dot(normal, minus(face.centroid, lid.centroid))) < SAME_PLACE or not axis_along(box, normal) then
        return true
      end
    end
  end
  return false
end

---How unlikely a candidate is, whatever else the model has.
---@param box CutBox
---@param candidate Candidate
---@param faces BrepFace[] all of the part's
---@return number
local function cost(box, candidate, faces)
  local class, frame = candidate.class, candidate.frame
  local sum = (CLASS_COST[class] or 0) + MISSING_FACE * candidate.missing
  local lid = candidate:lids()[1]
  if lid and not is_overhang(box, lid, faces) then
    sum = sum + COVERED
  end
  if WALL_ANGLES[class] and not has_walls_within(candidate, WALL_ANGLES[class]) then
    sum = sum + WRONG_ANGLE
  end
  for _, inner in ipairs(INNER) do
    if class == inner then
      return sum + (breaks_out(box, candidate) and BREAKS_OUT or 0) + (axis_along(box, frame.z) and 0 or SLANTED_START)
    end
  end
  for _, face in ipairs(class == "triangular_blind_step" and candidate:faces() or {}) do
    if face.normal and not axis_along(box, face.normal) and not cuts_off_corner(box, face) then
      return sum + CLASS_COST.slanted_step + ASKEW
    end
  end
  return sum + (axis_along(box, frame.z) and axis_along(box, frame.x) and 0 or ASKEW)
end

---How many surfaces a candidate would newly explain: its merit, without the penalties in that.
---@param candidate Candidate
---@return integer
local function new_surfaces(candidate)
  return (candidate.merit + 3 * candidate.missing + 2 * candidate.loose + (candidate.attached and 0 or 1)) // 4
end

---Accepts the candidate of most worth again and again, while that is above a least worth.
---@param context Context
---@param box CutBox
---@param candidates Candidate[]
---@param least number
---@param only_attached? boolean
local function accept_best(context, box, candidates, least, only_attached)
  local costs, faces = {}, context.brep:faces()
  for i, candidate in ipairs(candidates) do
    costs[i] = cost(box, candidate, faces)
  end
  repeat
    local best, most = nil, least
    for i, candidate in ipairs(candidates) do
      local surfaces = costs[i] and new_surfaces(candidate) or 0
      local worth = surfaces > 0 and SURFACE * surfaces - costs[i] - (candidate.attached and 0 or UNATTACHED)
      if not worth then
        costs[i] = false
      elseif worth > most and (candidate.attached or not only_attached) then
        best, most = i, worth
      end
    end
    if best then
      context:accept(candidates[best])
      costs[best] = false
    end
  until not best
end

---The candidates that are covered, and those that lack up to some faces.
---@param context Context
---@param missing integer
---@return Candidate[]
local function all_candidates(context, missing)
  local all = context:candidates(CUTS, { loose = true, covered = true })
  local others = context:candidates(CUTS, { missing = missing, loose = true, partial = missing > 0 })
  return table.move(others, 1, #others, #all + 1, all)
end

-- Single planes ---------------------------------------------------------------------------------------

---The box in axes u, v and w, of which the first two are nearest to a normal and w is square to it.
---@param box CutBox
---@param normal Coordinates
---@return CutBox?
local function turned_towards(box, normal)
  local parts, order = into(box.axes, normal), { 1, 2, 3 }
  table.sort(order, function(a, b) return math.abs(parts[a]) > math.abs(parts[b]) end)
  local u = vectors.times(box.axes[order[1]], parts[order[1]] < 0 and -1 or 1)
  local v = vectors.times(box.axes[order[2]], parts[order[2]] < 0 and -1 or 1)
  local turned = { axes = { u, v, vectors.cross(u, v) }, low = {}, high = {} }
  local a, b = into(turned.axes, vectors.out_of(box.axes, box.low)), into(turned.axes, vectors.out_of(box.axes, box.high))
  for i = 1, 3 do
    turned.low[i], turned.high[i] = math.min(a[i], b[i]), math.max(a[i], b[i])
  end
  return math.abs(parts[order[3]]) < TOLERANCE and turned or nil
end

---Proposes the step that takes all of a box in front of a plane, and says whether it was accepted.
---@param context Context
---@param box CutBox # in the axes of `turned_towards`
---@param face BrepFace
---@param is_triangular boolean
---@return boolean
local function propose_step(context, box, face, is_triangular)
  local normal, low, high = into(box.axes, assert(face.normal)), box.low, box.high
  local offset = dot(assert(face.normal), face.centroid)
  -- How far the plane is from the box's side, at some v.
  local function width_at(v) return high[1] - (offset - normal[2] * v) / normal[1] end
  local u, w = box.axes[1], box.axes[3]
  local class, fields = "step", { depth = high[3] - low[3], axes = { x = vectors.times(u, -1), z = w } }
  fields.origin = vectors.out_of(box.axes, high)
  fields.width, fields.length = width_at(high[2]), high[2] - low[2]
  if normal[2] > TOLERANCE and (is_triangular or width_at(low[2]) < TOLERANCE) then
    class, fields.length = "triangular_blind_step", fields.width * normal[1] / normal[2]
  elseif normal[2] > TOLERANCE then
    class, fields.slant = "slanted_step", -math.deg(math.atan(normal[2], normal[1]))
  end
  return fields.width > SAME_PLACE and context:propose(class, fields) ~= nil
end

---Gives each plane that is left a step: across the whole box if it can be, or else just over the plane.
---@param context Context
---@param box CutBox
local function propose_steps(context, box)
  for _, face in ipairs(context:faces()) do
    local turned = face.normal and turned_towards(box, face.normal)
    local is_triangular = turned ~= nil and cuts_off_corner(box, face)
    if turned and not propose_step(context, turned, face, is_triangular) then
      ---@type CutBox
      local over = { axes = turned.axes, low = { math.huge, math.huge, math.huge }, high = { turned.high[1], -math.huge, -math.huge } }
      for _, edge in ipairs(face:edges()) do
        for _, vertex in ipairs(edge.ends) do
          for i, part in ipairs(into(over.axes, vertex)) do
            over.low[i], over.high[i] = math.min(over.low[i], part), math.max(over.high[i], part)
          end
        end
      end
      if over.high[2] - over.low[2] > SAME_PLACE and over.high[3] - over.low[3] > SAME_PLACE then
        propose_step(context, over, face, is_triangular)
      end
    end
  end
end

-- The strategy ----------------------------------------------------------------------------------------

---@param context Context
local function strategy(context)
  -- After an edit in another view the model keeps its base, and only what was lost is sought.
  local stack = #context:features() == 0 and stacks.find(context.brep)
  if not stack then
    context:run(context.library)
    return
  end
  stacks.propose(context, stack)
  local box = box_round(stack)
  for _, fillet in ipairs(context:candidates({ "fillet", "mitred_fillet" }, { late = true })) do
    context:accept(fillet)
  end
  accept_best(context, box, all_candidates(context, 0), CERTAIN, true)
  accept_best(context, box, all_candidates(context, MOST_MISSING), PLAUSIBLE)
  context:run(BLENDS)
  accept_best(context, box, all_candidates(context, MOST_MISSING), LEAST_WORTH)
  propose_steps(context, box)
end

return mm.view {
  name = "mftrcad",
  about = "The classes of the MFTRCAD data set, on its stock of stacked boxes, cylinders and cones.",
  extends = "mfcadpp",
  library = table.move(BLENDS, 1, #BLENDS, #CUTS + 4, { "stock", "round_stock", "cone_stock", table.unpack(CUTS) }),
  strategy = strategy,
  labels = { round_stock = "stock", cone_stock = "stock" },
}
