-- Random designs as engineers make them: 10 to 30 features, with formulas, patterns, blends and holes that cross.

local realistic = {}

local function between(low, high)
  return math.random(low * 2, high * 2) / 2
end

local function chance(share)
  return math.random() < share
end

-- Each fills one station of a housing, 50 mm long, whose middle is at x.
local stations = {}

function stations.hub(d, base, x, n)
  local hub = d:add("boss", {
    name = "hub" .. n, diameter = between(28, 36), height = between(6, 9) + 4 * n,
    on = base.top, x = { base.left, x }, y = { base.front, "base.width / 2" },
  })
  if chance(0.7) then
    d:add("fillet", { name = "foot" .. n, radius = between(1, 2), edge = { base.top, hub.side } })
  end
  if chance(0.7) then
    d:add("chamfer", { name = "lead" .. n, size = 1, edges = { { hub.top, hub.side } } })
  end
  d:add(chance(0.5) and "through_hole" or "counterbored_hole",
    { name = "bore" .. n, diameter = 6, on = hub.top, to = base.bottom, around = hub.axis })
  if chance(0.6) then
    local tap = d:add("pointed_hole", { name = "tap" .. n, diameter = 2, depth = 4, on = hub.top, x = { hub.axis, 10.25 },
      y = { hub.axis, 0 } })
    d:add("circular_pattern", { name = "taps" .. n, of = tap, count = math.random(3, 5), around = hub.axis })
  end
end

function stations.cavity(d, base, x, n)
  local cavity = d:add("pocket", {
    name = "cavity" .. n, length = between(30, 38), width = between(20, 28), depth = "base.height - wall - " .. n,
    corner_radius = chance(0.7) and between(3, 5) or 0,
    on = base.bottom, x = { base.left, x }, y = { base.front, "base.width / 2" },
  })
  d:add("through_hole", {
    name = "drain" .. n, diameter = "wall", on = cavity.floor, to = base.top, x = { base.left, x + 4 }, y = { base.front, 45 },
  })
end

function stations.pad(d, base, x, n)
  local pad = d:add("protrusion", {
    name = "pad" .. n, length = between(30, 36), width = between(20, 26), height = between(3, 5) + 4 * n + 0.25,
    on = base.top, x = { base.left, x }, y = { base.front, 45 },
  })
  if chance(0.5) then
    d:add("round", { name = "ends" .. n, radius = 2, edges = { { pad.left, pad.front }, { pad.right, pad.back } } })
  end
  local pin = d:add("blind_hole", { name = "pin" .. n, diameter = 4, depth = 5, on = pad.top, x = { pad.left, 7 }, y = { pad.front, 10 } })
  d:add("linear_pattern", { name = "pins" .. n, of = pin, count = 3, spacing = "(pad" .. n .. ".length - 14) / 2" })
end

function stations.drillings(d, base, x, n)
  d:add("pointed_hole", {
    name = "gallery" .. n, diameter = between(9, 11), depth = 60, on = base.front, x = { base.left, x }, y = { base.bottom, 12 },
  })
  d:add("through_hole", {
    name = "port" .. n, diameter = between(4, 6), on = base.bottom, to = "next", x = { base.left, x }, y = { base.front, 40 },
  })
end

function stations.slot(d, base, x, n)
  d:add("through_slot", {
    name = "slot" .. n, width = between(8, 14), depth = "wall - 1 + " .. n / 4,
    on = base.bottom, between = { base.front, base.back }, x = { base.left, x },
  })
  d:add("blind_hole", { name = "dowel" .. n, diameter = 5, depth = 8, on = base.top, x = { base.left, x }, y = { base.front, 45 } })
end

function realistic.housing()
  local part = mm.product("housing")
  local d = part:open("design")
  part:variable("wall", 6)
  local count = math.random(3, 4)
  local base = d:add("block", { name = "base", length = 50 * count + 40, width = 90, height = between(24, 28) })
  local kinds = { "hub", "hub", "cavity", "pad", "drillings", "slot" }
  for n = 1, count do
    stations[table.remove(kinds, math.random(#kinds))](d, base, 50 * n - 5, n)
  end
  local bolt = d:add(chance(0.5) and "counterbored_hole" or "through_hole", {
    name = "bolt", diameter = "wall + 0.6", on = base.top, to = base.bottom, x = { base.left, 12 }, y = { base.front, 12 },
  })
  d:add("grid_pattern", {
    name = "bolts", of = bolt, columns = 2, rows = 2, column_spacing = "base.length - 24", row_spacing = "base.width - 24",
  })
  local blend = chance(0.6) and { "round", "radius" } or { "chamfer", "size" }
  for i, edge in ipairs { { "left", "front" }, { "right", "back" }, chance(0.5) and { "left", "back" } or nil } do
    d:add(blend[1], { name = "corner" .. i, [blend[2]] = between(3, 5), edge = { base[edge[1]], base[edge[2]] } })
  end
  return part, d
end

function realistic.shaft()
  local part = mm.product("shaft")
  local d = part:open("design")
  part:variable("clip", 1.5)
  local collar = d:add("cylinder", { name = "collar", diameter = between(44, 50), height = between(12, 20) })
  for side, face in ipairs { "top", "bottom" } do
    local last, on, diameter = collar, collar[face], collar.diameter
    for step = 1, math.random(2, 3) do
      local n = side .. step
      diameter = diameter - between(7, 9)
      last = d:add("boss", { name = "seat" .. n, diameter = diameter, height = between(20, 40), on = on, around = collar.axis })
      if step == 1 or chance(0.3) then
        d:add("fillet", { name = "root" .. n, radius = 1, edge = { on, last.side } })
      end
      if chance(0.5) then
        d:add("groove", { name = "clip" .. n, diameter = last.name .. ".diameter - 3", width = "clip", on = last.side,
          x = { last.top, 5 } })
      end
      on = last.top
    end
    d:add("chamfer", { name = "lead" .. side, size = 1, edge = { last.top, last.side } })
    if chance(0.6) then
      d:add("blind_hole", { name = "centre" .. side, diameter = 5, depth = between(8, 14), on = last.top, around = collar.axis })
    end
  end
  return part, d
end

return realistic
