-- A strategy written for the habits of one source of parts. The MFCAD++ generator cuts steps, then
-- slots, then the rest, and blends edges last. It sweeps each outline from a face through whatever
-- stands in the way. So the strategy, which is at the end of this file, goes like this:
--
-- 1. Fillets, since they hide the corners of the cuts that they lie in.
-- 2. Slots and steps that run under an overhang, before they pass for pockets and passages.
-- 3. Whatever is intact, with a test of its own wherever two classes can have the same faces. A slot
--    or a step that the generator could not have cut is what is left of a pocket or a passage.
-- 4. Gussets, each only if it uncovers another feature; and then step 3 again.
-- 5. The list strategy, for features that have cut into each other.

local vectors = require "moonmill.vectors"

local distance, dot, minus = vectors.distance, vectors.dot, vectors.minus

local STEPS = { "pointed_step", "blind_step", "circular_blind_step", "step" }
local WEDGES = { "triangular_blind_step", "slanted_step" }
local SLOTS = { "round_end_slot", "round_bottom_slot", "blind_slot", "through_slot", "half_round_slot", "v_slot" }
local HOLES = { "blind_hole", "through_hole" }
local BLENDS = { "chamfer", "round" }
local MITRED_BLENDS = { "mitred_chamfer", "mitred_round" }
-- Blends of concave edges, which add material.
local FILLETS = { "fillet", "mitred_fillet" }
local GUSSETS = { "gusset", "mitred_gusset" }
-- Cut from the inside of a face, after all the slots and steps.
local INNER = {
  "hexagonal_pocket", "hexagonal_passage", "obround_pocket", "pocket", "passage", "triangular_pocket", "triangular_passage",
}
-- Specific classes come before general ones.
local CUTS = {
  "hexagonal_pocket", "hexagonal_passage", "obround_pocket", "pocket", "passage", "triangular_pocket",
  "triangular_passage", "round_end_slot", "round_bottom_slot", "ring_groove", "blind_slot", "through_slot",
  "pointed_step", "blind_step", "circular_blind_step", "half_round_slot", "v_slot", "step",
}

-- The leniencies. A feature is as intact on a slanted face as on a square one.
local INTACT = { slanted = true }
local EMERGING = { emerging = true }
local COVERED = { slanted = true, covered = true }
local AFTER_THE_CUTS = { late = true }

-- The files are exact to far less than this, and their sizes are random, so nearer is no accident.
local TOLERANCE = 1e-6
-- A cylindrical face whose centroid is within this share of its radius from its axis goes all round.
local CENTRED = 0.1

-- Lists and vectors ---------------------------------------------------------------------------------

---@param ... string[]
---@return string[]
local function concat(...)
  local all = {}
  for _, list in ipairs { ... } do
    table.move(list, 1, #list, #all + 1, all)
  end
  return all
end

---The first item that passes a test.
---@generic T
---@param list T[]
---@param test fun(item: T): any
---@return T?
local function find(list, test)
  for _, item in ipairs(list) do
    if test(item) then
      return item
    end
  end
end

---Whether two unit vectors point opposite ways.
---@param a number[]
---@param b number[]
---@return boolean
local function opposite(a, b)
  return dot(a, b) < TOLERANCE - 1
end

-- Faces and edges -----------------------------------------------------------------------------------

---The face on the other side of one of a face's edges.
---@param edge BrepEdge
---@param face BrepFace
---@return BrepFace
local function across(edge, face)
  return find(edge:faces(), function(other) return other.index ~= face.index end) or face
end

---Whether an edge belongs to one of some faces.
---@param edge BrepEdge
---@param faces BrepFace[]
---@return boolean
local function borders(edge, faces)
  for _, side in ipairs(edge:faces()) do
    if find(faces, function(face) return face.index == side.index end) then
      return true
    end
  end
  return false
end

---Whether another edge goes straight on where a straight one ends.
---@param edge BrepEdge
---@param other BrepEdge
---@return boolean
local function continues(edge, other)
  local nearest = math.huge
  local furthest = 0.0
  for _, a in ipairs(edge.ends) do
    for _, b in ipairs(other.ends) do
      nearest = math.min(nearest, distance(a, b))
      furthest = math.max(furthest, distance(a, b))
    end
  end
  return other.curve == "line" and nearest < TOLERANCE and furthest > edge.length + other.length - TOLERANCE
end

---Whether a face is a fillet's: hollow, and tangent to a neighbour.
---@param face BrepFace
---@return boolean
local function is_fillet(face)
  return face.bend == "hollow" and find(face:edges(), function(edge) return edge.convexity == "smooth" end) ~= nil
end

-- Slots and steps under an overhang -----------------------------------------------------------------

---Whether a face is the underside of an overhang. One of its edges is then part of an older edge,
---which runs on past the faces of the feature: the feature was cut from that edge, and this face
---only happened to stand over it.
---@param face BrepFace
---@param feature_faces BrepFace[]
---@return boolean
local function is_overhang(face, feature_faces)
  if face.surface ~= "plane" then
    return false
  end
  local coplanar = face:cosurface()
  for _, edge in ipairs(face:edges()) do
    if edge.curve == "line" and edge.convexity == "convex" then
      for _, other in ipairs(across(edge, face):edges()) do
        if continues(edge, other) and not borders(other, coplanar) and not borders(other, feature_faces) then
          return true
        end
      end
    end
  end
  return false
end

---Whether two flat faces lie in one plane and look opposite ways.
---@param a BrepFace
---@param b BrepFace
---@return boolean
local function back_to_back(a, b)
  local normal = assert(a.normal)
  return opposite(normal, assert(b.normal)) and math.abs(dot(normal, minus(a.centroid, b.centroid))) < TOLERANCE
end

---Accepts the candidates that an overhang covers: the smallest overhang first, then the most faces.
---@param context Context
---@param classes string[]
---@param used BrepFace[] the overhangs of those accepted so far, to which it adds
local function accept_covered(context, classes, used)
  local claims = {}
  for rank, candidate in ipairs(context:candidates(classes, COVERED)) do
    local faces = candidate:faces()
    local overhang = find(candidate:lids(), function(face) return is_overhang(face, faces) end)
    if overhang then
      table.insert(claims, { candidate = candidate, overhang = overhang, face_count = #faces, rank = rank })
    end
  end
  table.sort(claims, function(a, b)
    if a.overhang.area ~= b.overhang.area then
      return a.overhang.area < b.overhang.area
    elseif a.face_count ~= b.face_count then
      return a.face_count > b.face_count
    end
    return a.rank < b.rank
  end)
  for _, claim in ipairs(claims) do
    -- The face that an overhang is level with looks like one too, but one feature explains both.
    local is_explained = find(used, function(other) return back_to_back(claim.overhang, other) end)
    local is_mostly_new = 2 * #claim.candidate:gains() > claim.face_count
    if not is_explained and is_mostly_new and context:accept(claim.candidate) then
      table.insert(used, claim.overhang)
    end
  end
end

---@param context Context
local function accept_covered_slots_and_steps(context)
  if find(context:faces(), function(face) return is_overhang(face, {}) end) then
    local used = {}
    accept_covered(context, SLOTS, used)
    accept_covered(context, concat(STEPS, WEDGES), used)
  end
end

-- Intact features -----------------------------------------------------------------------------------

---Whether exactly half of a cylinder is there. That is a slot: only by chance is it what other
---features have left of a hole.
---@param candidate Candidate
---@return boolean
local function is_half_cylinder(candidate)
  local wall = assert(find(candidate:faces(), function(face) return face.radius end))
  local pieces = wall:cosurface()
  if #pieces ~= #candidate:faces() then
    return false
  end
  local vertices = {}
  for _, piece in ipairs(pieces) do
    if distance(piece.centroid, assert(piece.origin), piece.axis) < CENTRED * piece.radius then
      return false
    end
    for _, edge in ipairs(piece:edges()) do
      table.move(edge.ends, 1, 2, #vertices + 1, vertices)
    end
  end
  -- Two of its vertices must be a diameter apart.
  for _, a in ipairs(vertices) do
    for _, b in ipairs(vertices) do
      if distance(a, b, wall.axis) > 2 * wall.radius - TOLERANCE then
        return true
      end
    end
  end
  return false
end

---Whether a chamfer has no triangular floor. With one, it is a triangular step with equal sides.
---@param candidate Candidate
---@return boolean
local function has_no_floor(candidate)
  return not find(candidate:gains(), function(face) return #face:edges() == 3 end)
end

---Whether a triangular step's wall cuts off a corner. A slanted step's runs between opposite faces.
---@param candidate Candidate
---@return boolean
local function cuts_off_corner(candidate)
  local up = candidate.frame.z
  local end_normals = {}
  for _, face in ipairs(candidate:gains()) do
    local is_wall = face.normal and math.abs(dot(face.normal, up)) < TOLERANCE
    for _, edge in ipairs(is_wall and face:edges() or {}) do
      local is_upright = distance(edge.ends[1], edge.ends[2], up) < TOLERANCE
      local normal = is_upright and across(edge, face).normal
      if normal then
        table.insert(end_normals, normal)
      end
    end
  end
  return not (#end_normals == 2 and opposite(end_normals[1], end_normals[2]))
end

---Accepts each class's candidates that pass a test, and says whether there were any.
---@param context Context
---@param classes string[]
---@param leniency Leniency
---@param test? fun(candidate: Candidate): boolean
---@return boolean
local function accept_all(context, classes, leniency, test)
  local any = false
  for _, class in ipairs(classes) do
    for _, candidate in ipairs(context:candidates(class, leniency)) do
      if (not test or test(candidate)) and context:accept(candidate) then
        any = true
      end
    end
  end
  return any
end

---@alias FaceSet table<integer, true> by their indices

---@class KnownFaces
---@field outer FaceSet those of slots and steps that need no pocket or passage to be open
---@field inner FaceSet those of the pockets and passages so far

---@param set FaceSet
---@param candidate Candidate
---@return true
local function note_faces(set, candidate)
  for _, face in ipairs(candidate:gains()) do
    set[face.index] = true
  end
  return true
end

---The faces of the slots and steps that can be cut from the bare stock, and from each other.
---@param context Context
---@return FaceSet
local function outer_faces(context)
  local start, faces = context:checkpoint(), {}
  local function note(candidate) return note_faces(faces, candidate) end
  repeat
    local found = accept_all(context, concat(SLOTS, STEPS, WEDGES), EMERGING, note)
  until not found
  context:rollback(start)
  return faces
end

---The pocket of which a round-ended slot is one end, as short as it can be.
---@param candidate Candidate
---@return table fields
local function other_end_restored(candidate)
  local frame, sizes = candidate.frame, candidate.params
  local open_end = math.huge
  for _, face in ipairs(candidate:faces()) do
    for _, edge in ipairs(face.normal and math.abs(dot(face.normal, frame.x)) > 0.5 and face:edges() or {}) do
      open_end = math.min(open_end, dot(minus(edge.ends[1], frame.origin), frame.y), dot(minus(edge.ends[2], frame.origin), frame.y))
    end
  end
  local length = sizes.length - open_end + sizes.width / 2
  local origin = minus(frame.origin, vectors.times(frame.y, length / 2 - sizes.length))
  return { length = length, width = sizes.width, depth = sizes.depth, origin = origin, axes = { x = frame.y, z = frame.z } }
end

---Accepts a pocket or a passage that has all the faces of a slot or a step, and says whether there was one.
---@param context Context
---@param outer Candidate
---@param known KnownFaces
---@return boolean
local function accept_as_inner(context, outer, known)
  if outer.class == "round_end_slot" then
    return context:propose("obround_pocket", other_end_restored(outer)) ~= nil
  end
  ---@type Candidate?
  local best
  for _, candidate in ipairs(context:candidates(INNER, { missing = 3, emerging = true })) do
    local faces = candidate:faces()
    local is_left_out = function(face) return not find(faces, function(own) return own.index == face.index end) end
    if not find(outer:gains(), is_left_out) and (not best or candidate.merit > best.merit) then
      best = candidate
    end
  end
  return best ~= nil and note_faces(known.inner, best) and context:accept(best) ~= nil
end

---Whether a slot or a step is open only because of a pocket or a passage, which came after all of those.
---@param candidate Candidate
---@param known KnownFaces
---@return boolean
local function opens_into_inner(candidate, known)
  local gains = candidate:gains()
  local function is_beside_inner(face)
    return find(face:neighbours(), function(other) return known.inner[other.index] end)
  end
  return not find(gains, function(face) return known.outer[face.index] end) and find(gains, is_beside_inner) ~= nil
end

---Accepts the intact cuts, and says whether there were any.
---@param context Context
---@param known KnownFaces
---@return boolean
local function accept_cuts(context, known)
  return accept_all(context, CUTS, INTACT, function(candidate)
    if find(INNER, function(class) return class == candidate.class end) then
      return note_faces(known.inner, candidate)
    end
    return candidate.class == "ring_groove" or not (opens_into_inner(candidate, known) and accept_as_inner(context, candidate, known))
  end)
end

---Accepts the pockets and passages of which only a slot or a step is left, and says whether there were any.
---@param context Context
---@param known KnownFaces
---@return boolean
local function accept_remnants(context, known)
  local any = false
  for _, candidate in ipairs(next(known.inner) and context:candidates(concat(SLOTS, STEPS), EMERGING) or {}) do
    any = opens_into_inner(candidate, known) and accept_as_inner(context, candidate, known) or any
  end
  return any
end

---Accepts all that is intact. Each line waits until those above it find nothing more.
---@param context Context
---@param known KnownFaces
local function accept_intact(context, known)
  repeat
    local found = accept_cuts(context, known)
      or accept_all(context, { "half_round_slot" }, { loose = true }, is_half_cylinder)
      or accept_all(context, HOLES, INTACT)
      or accept_remnants(context, known)
      or accept_all(context, BLENDS, INTACT, has_no_floor)
      or accept_all(context, { "triangular_blind_step" }, INTACT, cuts_off_corner)
      or accept_all(context, { "slanted_step", "triangular_blind_step" }, INTACT)
      or accept_all(context, concat(BLENDS, MITRED_BLENDS), INTACT)
  until not found
end

-- Gussets -------------------------------------------------------------------------------------------

---Accepts one gusset, the smallest first, and says whether there was one. Any wall between two
---others could be a gusset, so one is kept only if a feature is then found round it.
---@param context Context
---@return boolean
local function accept_gusset(context)
  local start = context:checkpoint()
  local count = #context:features()
  for _, class in ipairs(GUSSETS) do
    local gussets = context:candidates(class, AFTER_THE_CUTS)
    table.sort(gussets, function(a, b) return a.params.size < b.params.size end)
    for _, gusset in ipairs(gussets) do
      if context:accept(gusset) then
        accept_covered_slots_and_steps(context)
        if accept_all(context, concat(CUTS, HOLES, WEDGES), INTACT) or #context:features() > count + 1 then
          return true
        end
        context:rollback(start)
      end
    end
  end
  return false
end

-- The strategy --------------------------------------------------------------------------------------

local LIBRARY = concat({ "stock" }, CUTS, HOLES, WEDGES, BLENDS, MITRED_BLENDS, GUSSETS, FILLETS)

---@param context Context
local function strategy(context)
  context:start("stock")
  -- A view that extends this one may have added cuts, which are more specific than these.
  local added = {}
  for _, class in ipairs(context.library) do
    if not find(LIBRARY, function(own) return own == class end) and mm.class(class).nature == "subtractive" then
      table.insert(added, class)
    end
  end
  accept_all(context, added, INTACT)
  if find(context:faces(), is_fillet) then
    accept_all(context, FILLETS, AFTER_THE_CUTS)
  end
  accept_covered_slots_and_steps(context)
  local known = { outer = outer_faces(context), inner = {} }
  repeat
    accept_intact(context, known)
  until not accept_gusset(context)

  -- The rarer classes could claim what is left of a common one, so they join only if they must.
  local common = concat(added, CUTS, HOLES, WEDGES, BLENDS)
  if not context:run(common) then
    context:run(concat(common, MITRED_BLENDS, GUSSETS, FILLETS))
  end
end

return mm.view {
  name = "mfcadpp",
  about = "The 24 classes of the MFCAD++ data set, under its names.",
  extends = "mfcad",
  library = LIBRARY,
  strategy = strategy,
  labels = {
    obround_pocket = "circular_end_pocket",
    round_end_slot = "v_circular_end_blind_slot",
    round_bottom_slot = "h_circular_end_blind_slot",
    half_round_slot = "circular_through_slot",
    ring_groove = "Oring",
    gusset = "chamfer",
    mitred_chamfer = "chamfer",
    mitred_gusset = "chamfer",
    fillet = "round",
    mitred_round = "round",
    mitred_fillet = "round",
  },
}
