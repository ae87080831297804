-- Random blended parts: moonmill run blends.lua FIRST LAST [KIND]
-- Each is exported, and reported with its volume or with the reason why it was refused.

local function between(low, high)
  return math.floor((low + (high - low) * math.random()) * 100) / 100
end

local function one_of(...)
  return (select(math.random(select("#", ...)), ...))
end

local function plate(design)
  return design:add("block", { length = between(70, 90), width = between(50, 60), height = between(15, 25) })
end

local function on_top(design, base, class, fields)
  fields.on, fields.x, fields.y = base.top, fields.x or between(30, 40), fields.y or between(23, 27)
  return design:add(class, fields)
end

local function sunk(design, base, class, fields)
  fields.length, fields.width, fields.depth, fields.angle = between(25, 35), between(18, 24), between(7, 12), between(0, 90)
  return on_top(design, base, class, fields)
end

local function raised(design, base, class, fields)
  fields.length, fields.width, fields.height, fields.angle = between(22, 28), between(18, 22), between(8, 12), between(0, 90)
  return on_top(design, base, class, fields)
end

-- A star-shaped outline with convex and reflex corners, and some arcs.
local function outline(bulge)
  local corners, count = {}, math.random(5, 7)
  for i = 1, count do
    local radius, angle = between(22, 45), 360 * (i + between(-0.15, 0.15)) / count
    corners[i] = { radius * mm.cos(angle), radius * mm.sin(angle), bulge = one_of(0, between(-bulge, bulge)) }
  end
  return corners
end

local function upright_edges(f)
  return { { f.left, f.front }, { f.left, f.back }, { f.right, f.front }, { f.right, f.back } }
end

local function tilted(low, high)
  local tilt, turn = between(low, high), between(0, 360)
  return { mm.sin(tilt) * mm.cos(turn), mm.sin(tilt) * mm.sin(turn), mm.cos(tilt) }
end

-- Each kind builds a part, and returns the class and the edges of its last blend.
local kinds = {}

function kinds.polygon(design)
  return "round", design:add("extruded_base", { profile = outline(0), height = 15 })
end

function kinds.arcs(design)
  local base = design:add("extruded_base", { profile = outline(0.25), height = 15 })
  return one_of("round", "chamfer"), { base.top }
end

function kinds.arcs_all_round(design)
  return "round", design:add("extruded_base", { profile = outline(0.2), height = 15 })
end

function kinds.one_arc(design)
  local base = design:add("extruded_base", { profile = outline(0.25), height = 15 })
  return one_of("round", "chamfer"), { { base.side_1, base.top }, { base.side_3, base.bottom } }
end

function kinds.drafted_pocket(design)
  local base = plate(design)
  local pocket = sunk(design, base, "tapered_pocket", { draft = between(2, 15) })
  return table.unpack(one_of({ "fillet", pocket }, { "gusset", pocket.floor }, { "round", { { pocket, base.top } } }))
end

function kinds.drafted_pad(design)
  local base = plate(design)
  local pad = raised(design, base, "tapered_protrusion", { draft = between(2, 15) })
  local foot = { { pad, base.top } }
  if math.random(2) == 1 then
    design:add("round", { radius = between(3, 5), edges = one_of(pad, upright_edges(pad)) })
    return one_of("fillet", "gusset"), foot
  end
  return table.unpack(one_of({ "round", pad }, { "fillet", foot }, { "chamfer", pad.top }))
end

function kinds.milled_pocket(design)
  local base = plate(design)
  local pocket = sunk(design, base, "pocket", { corner_radius = between(3.5, 8) })
  design:add("fillet", { radius = between(1, 3), edges = pocket.floor })
  return one_of("round", "chamfer"), base.top
end

function kinds.stepped(design)
  local base = plate(design)
  local across = { base.front, base.back }
  design:add("step", { width = between(10, 20), depth = between(7, 8), on = base.top, against = base.left, between = across })
  design:add("through_slot", { width = between(8, 12), depth = between(7, 9), on = base.top, between = across, x = 50 })
  return table.unpack(one_of({ "round", base }, { "fillet", design:features() }, { "chamfer", base.top }))
end

function kinds.slanted_top(design)
  local base = plate(design)
  local cut = design:add("cut_cylinder", { diameter = 300, height = 50, origin = { 40, 25, 14 }, axis = tilted(1, 5) })
  return "round", one_of(cut, base)
end

function kinds.slanted_corners(design)
  local base = plate(design)
  design:add("round", { radius = between(4, 9), edges = upright_edges(base) })
  local fields = { diameter = 300, height = 50, origin = { 40, 25, 10 }, axis = tilted(1, 5) }
  return one_of("round", "chamfer"), design:add("cut_cylinder", fields)
end

function kinds.rib(design)
  local base = plate(design)
  local wall = on_top(design, base, "protrusion", { length = base.length, width = 8, height = 25, x = base.length / 2, y = 4 })
  local rib = design:add("add_box", { origin = { between(20, 40), 8, base.height }, length = 8, width = 25, height = between(10, 25) })
  return "fillet", one_of(rib, { rib, wall }, { { rib, base.top } })
end

function kinds.turned(design)
  local profile = {
    { 5, 0 }, { between(25, 30), 0 }, { between(22, 30), 10, bulge = between(-0.1, 0.1) },
    { 15, between(12, 16) }, { between(13, 17), 35, bulge = between(0, 0.3) }, { 5, 40 },
  }
  return one_of("round", "fillet"), design:add("revolved_base", { profile = profile })
end

function kinds.flat_on_shaft(design)
  local shaft = design:add("cylinder", { diameter = between(30, 40), height = 40 })
  local flat = design:add("cut_box", { origin = { between(5, 11), -30, one_of(-1, 15) }, length = 30, width = 60, height = 50 })
  return "round", one_of(shaft.top, flat, shaft)
end

function kinds.tee(design)
  local pipe = design:add("cylinder", { diameter = between(30, 40), height = 70 })
  local origin, axis = { 0, between(-3, 3), 35 }, { 1, 0, between(-0.5, 0.5) }
  local branch = design:add("add_cylinder", { diameter = between(8, 18), height = 40, origin = origin, axis = axis })
  return "fillet", { { branch, pipe.side } }
end

function kinds.cross_hole(design)
  design:add("cylinder", { diameter = between(30, 40), height = 50 })
  local hole = design:add("cut_cylinder", {
    diameter = between(6, 14), height = 60, origin = { -30, between(-3, 3), 25 }, axis = { 1, 0, 0 },
  })
  return "round", hole
end

function kinds.ellipse(design)
  local base = plate(design)
  local fields = { diameter = between(10, 20), height = 30, origin = { 40, 25, base.height - 7 }, axis = tilted(5, 25) }
  if math.random(2) == 1 then
    return "fillet", { { design:add("add_cylinder", fields), base.top } }
  end
  return "round", { { design:add("cut_cylinder", fields), base.top } }
end

function kinds.keyway(design)
  local shaft = design:add("cylinder", { diameter = between(35, 45), height = 70 })
  local keyway = design:add("obround_pocket", {
    length = 30, width = 12, depth = 12, origin = { 25, 0, 35 }, axes = { x = { 0, 0, 1 }, z = { 1, 0, 0 } },
  })
  return "round", { { keyway, shaft.side } }
end

function kinds.two_bosses(design)
  local base = plate(design)
  local first = on_top(design, base, "boss", { diameter = between(18, 24), height = 12, x = 30 })
  local second = on_top(design, base, "boss", { diameter = between(18, 24), height = one_of(12, 18), x = between(40, 44) })
  return "fillet", one_of({ { first, base.top }, { second, base.top } }, { first, second })
end

function kinds.boss_near_side(design)
  local base = plate(design)
  local boss = on_top(design, base, "boss", { diameter = 20, height = 12, y = between(10.2, 11) })
  return table.unpack(one_of({ "fillet", boss }, { "round", { { base.top, base.front } } }))
end

function kinds.ball_end(design)
  local base = plate(design)
  local dome = design:add("revolved_boss", {
    profile = { { 0, 0 }, { 15, 0, bulge = between(0.2, 0.4) }, { 0, 14 } }, origin = { 40, 25, base.height },
  })
  return "fillet", dome
end

function kinds.rounds_after_fillets(design)
  local base = plate(design)
  local pad = raised(design, base, "protrusion", {})
  design:add("fillet", { radius = between(2, 4), edges = pad })
  return "round", one_of(pad, upright_edges(pad))
end

function kinds.mixed_radii(design)
  local base = plate(design)
  design:add(one_of("round", "chamfer"), { edges = { { base.left, base.front } } })
  design:add("round", { radius = between(3.5, 9), edges = { { base.right, base.front }, { base.right, base.back } } })
  return "round", one_of(base.top, { { base.top, base.back } })
end

local names = {}
for name in pairs(kinds) do
  names[#names + 1] = name:find(arg[3] or "") and name or nil
end
table.sort(names)

for seed = tonumber(arg[1]), tonumber(arg[2]) do
  math.randomseed(seed)
  local kind = names[seed % #names + 1]
  local name = kind .. "_" .. seed
  local done, failure = pcall(function()
    local part = mm.product()
    local design = part:open("design")
    local class, edges = kinds[kind](design)
    local is_round = class == "round" or class == "fillet"
    local size = between(0.8, 1.9)
    design:add(class, { [is_round and "radius" or "size"] = size, edges = edges })
    part:export(name .. ".step")
    print("result", name, "", string.format("%.17g", part:volume()))
  end)
  if not done then
    print("result", name, (tostring(failure):gsub("%s+", " ")))
  end
end
