-- What makes a picture of a real part readable: sections, hiding, viewpoints, colours, dashes and groups.
local check = require("check")
local svg = require("svg")

local draw, length, crosses, pixel, hue_at = svg.draw, svg.length, svg.crosses, svg.pixel, svg.hue_at

-- The area in square pixels of the faces that have the colour of the one at a pixel.
local function area_like(picture, x, y)
  local wanted, sum = ("%02x%02x%02x"):format(svg.colour_at(picture, x, y)), 0
  for _, face in ipairs(picture.faces) do
    for _, loop in ipairs(face.colour == wanted and face.loops or {}) do
      for k, a in ipairs(loop) do
        local b = loop[k % #loop + 1]
        sum = sum + (a[1] * b[2] - a[2] * b[1]) / 2
      end
    end
  end
  return math.abs(sum)
end

local function texts(text)
  local all = {}
  for line in text:gmatch(">([^<>]+)</text>") do
    all[#all + 1] = line
  end
  return table.concat(all, "; ")
end

check.test("a section is capped and hatched where the plane is in material", function()
  local design = svg.pocketed()
  local picture = draw(design, { from = "front", section = "y", colours = svg.pure })
  check.near(area_like(picture, pixel(10, 10)), 16 * (90 * 90 - 40 * 30), 1e-3)
  check.equal(hue_at(picture, pixel(45, 75)), "r")
  assert(crosses(picture.visible, pixel(45, 60)) and crosses(picture.visible, pixel(25, 75)))
  assert(#picture.hatching > 20)
  for _, line in ipairs(picture.hatching) do
    local x, y = (line[1][1] + line[2][1]) / 2, (line[1][2] + line[2][2]) / 2
    check.equal(hue_at(picture, x, y), "rgb")
  end
end)

check.test("a cap has the holes and islands of the solid, at any slant", function()
  local design = mm.product():open("design")
  design:add("add_cylinder", { diameter = 90, height = 200, origin = { 0, 0, 0 } })
  design:add("cut_cylinder", { diameter = 60, height = 190, origin = { 0, 0, 10 } })
  design:add("add_cylinder", { diameter = 20, height = 190, origin = { 0, 0, 10 } })
  -- From above, a slanted cut covers what a level one does.
  for _, section in ipairs { "z", { z = 50 }, { normal = { 1, 0.3, 2 }, point = { 0, 0, 100 } } } do
    local picture = draw(design, { from = "top", section = section })
    check.near(area_like(picture, 200, 201), 16 * math.pi * (45 ^ 2 - 30 ^ 2 + 10 ^ 2), 3e-3)
  end
end)

check.test("a section removes the side towards the eye, and may lie in a face", function()
  local design = svg.pocketed()
  local function seen(from, y)
    return hue_at(draw(design, { from = from, section = { y = y }, colours = svg.pure }), pixel(45, 75))
  end
  check.equal(seen("front", 20), "rgb")
  check.equal(seen("front", 35), "r")
  check.equal(seen("front", 55), "rgb")
  check.equal(seen("back", 55), "r")
  check.equal(seen("front", -5), "b")
end)

local function pair()
  local assembly = mm.assembly()
  assembly:add(check.block(45, 90, 90), { name = "left" })
  assembly:add(check.block(45, 90, 90), { name = "right", origin = { 45, 0, 0 } })
  return assembly, { left = "#c80000", right = "#00c800" }
end

check.test("each component has a cap in its colour, and can be hidden", function()
  local assembly, colours = pair()
  local picture = draw(assembly, { from = "front", section = "y", colours = colours })
  check.equal(hue_at(picture, pixel(20, 45)) .. hue_at(picture, pixel(70, 45)), "rg")
  local leans = {}
  for _, line in ipairs(picture.hatching) do
    leans[(line[2][1] - line[1][1]) * (line[2][2] - line[1][2]) > 0] = true
  end
  assert(leans[true] and leans[false])
  for _, camera in ipairs { { hide = "left" }, { isolate = "right" } } do
    camera.from, camera.colours = "left", colours
    check.equal(hue_at(draw(assembly, camera), 200, 200), "g")
    camera.legend = true
    check.equal(texts(draw(assembly, camera).text), "right")
  end
end)

check.test("hiding the base shows the features in it, with all their edges", function()
  local design, base, pocket = svg.pocketed()
  for _, camera in ipairs { { hide = base }, { isolate = pocket } } do
    camera.from, camera.colours = "front", svg.pure
    local picture = draw(design, camera)
    -- The pocket alone fills the picture: 40 by 30, at 9 pixels to the millimetre.
    check.equal(hue_at(picture, 200, 200), "r")
    check.near(area_like(picture, 200, 200), 360 * 270, 1e-3)
    assert(crosses(picture.visible, 200, 200 - 135))
    camera.legend = true
    check.equal(texts(draw(design, camera).text), "recess")
  end
  check.equal(hue_at(draw(design, { from = "top", hide = "pocket", colours = svg.pure }), 200, 200), "b")
end)

check.test("a wrong section or name is refused", function()
  local design = svg.pocketed()
  local function wrong(kind, camera, ...)
    check.refused(kind, function() design:render("wrong.png", camera) end, ...)
  end
  wrong("parameter", { section = "w" }, "camera.section")
  wrong("parameter", { section = {} }, "one plane")
  wrong("parameter", { section = { x = 1, y = 2 } }, "one plane")
  wrong("parameter", { section = { normal = { 0, 0, 0 } } }, "camera.section.normal")
  wrong("parameter", { section = { y = 200 } }, "removes everything", "90")
  wrong("reference", { hide = "reces" }, "camera.hide", "recess")
end)

check.test("the default viewpoint is on the side that has the features", function()
  for _, side in ipairs { "top", "bottom", "left", "right", "front", "back" } do
    local _, design, base = check.block(90, 90, 90)
    design:add("pocket", { on = base[side] })
    local shows_pocket = false
    for _, face in ipairs(draw(design, { colours = svg.pure }).faces) do
      shows_pocket = shows_pocket or face.colour:match("0000$") ~= nil
    end
    assert(shows_pocket, side)
  end
  local design = svg.pocketed()
  check.equal(draw(design, {}).text, draw(design, { from = { 0.62, -1, 0.72 } }).text)
end)

-- The distance between the colours at two pixels, of 255 in each channel.
local function contrast(picture, first, second)
  local a, b = { svg.colour_at(picture, pixel(first, 45)) }, { svg.colour_at(picture, pixel(second, 45)) }
  return math.sqrt((a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2 + (a[3] - b[3]) ^ 2)
end

check.test("classes of like colours, and features of one class that touch, are told apart", function()
  local _, design, base = check.block(90, 90, 90)
  for i = 1, 6 do
    mm.class { name = "brown_" .. i, extends = "pocket", colour = ("#c98a%02x"):format(50 + i) }
  end
  local view = mm.product():open(mm.view { name = "browns", extends = "design", adds = {
    "brown_1", "brown_2", "brown_3", "brown_4", "brown_5", "brown_6",
  } })
  local block = view:add("block", { length = 90, width = 90, height = 90 })
  local first
  for i = 1, 6 do
    view:add("brown_" .. i, { length = 10, width = 10, on = block.top, x = { block.left, 13 * i }, y = { block.front, 45 } })
    local picture = draw(view, { from = "top" })
    first = first or svg.colour_at(picture, pixel(13, 45))
    check.equal(svg.colour_at(picture, pixel(13, 45)), first)
    for earlier = 1, i - 1 do
      assert(contrast(picture, 13 * earlier, 13 * i) > 45, earlier .. " and " .. i)
    end
  end
  local outer = design:add("pocket", { length = 60, width = 40, on = base.top, x = { base.left, 45 }, y = { base.front, 45 } })
  design:add("pocket", { length = 20, width = 20, on = outer.floor, x = { base.left, 45 }, y = { base.front, 45 } })
  assert(contrast(draw(design, { from = "top" }), 20, 45) > 45)
  check.equal(contrast(draw(design, { from = "top", colours = svg.pure }), 20, 45), 0)
end)

check.test("unexplained faces are hatched, and no others", function()
  local design, _, _, part = svg.pocketed()
  check.equal(#draw(design, { from = "top" }).hatching, 0)
  local picture = draw(part:open(mm.view { name = "only_stock", library = { "stock" } }), { from = "top" })
  assert(#picture.hatching > 10)
  for _, line in ipairs(picture.hatching) do
    for _, at in ipairs(line) do
      assert(math.abs(at[1] - 200) < 80.1 and math.abs(at[2] - 200) < 40.1)
    end
  end
end)

-- Whether a line comes within half a pixel of a point. Silhouettes stand a little off their faces.
local function passes(lines, x, y)
  for _, line in ipairs(lines) do
    for i = 2, #line do
      local dx, dy = line[i][1] - line[i - 1][1], line[i][2] - line[i - 1][2]
      local px, py = x - line[i - 1][1], y - line[i - 1][2]
      local share = math.max(0, math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy + 1e-9)))
      if (px - share * dx) ^ 2 + (py - share * dy) ^ 2 < 0.25 then
        return true
      end
    end
  end
  return false
end

check.test("the flanks of a cone and of a drill point meet at the tip, from every side", function()
  local cone = mm.product():open("design")
  cone:add("revolved_base", { profile = { { 0, 0 }, { 45, 0 }, { 45, 30 }, { 0, 90 } } })
  local drilled = mm.product():open("design")
  drilled:add("revolved_base", { profile = { { 0, 0 }, { 45, 0 }, { 45, 90 }, { 30, 90 }, { 30, 60 }, { 0, 40 } } })
  for degrees = 0, 350, 25 do
    local from = { math.cos(math.rad(degrees)), math.sin(math.rad(degrees)), 0 }
    local outside = draw(cone, { from = from, model = "visible" }).visible
    local inside = draw(drilled, { from = from, model = "dashed" }).hidden
    for _, side in ipairs { -1, 1 } do
      for _, share in ipairs { 0.03, 0.3, 0.6, 0.9 } do
        assert(passes(outside, pixel(45 + side * 45 * share, 90 - 60 * share)), degrees)
        assert(passes(inside, pixel(45 + side * 30 * share, 40 + 20 * share)), degrees)
      end
    end
  end
end)

check.test("hidden edges that fall on each other are dashed once", function()
  local _, design, base = check.block(90, 90, 90)
  for i, size in ipairs { 40, 23 } do
    design:add("pocket", {
      length = size, width = 10, depth = 30, on = base.top, x = { base.left, 45 }, y = { base.front, 20 * i },
    })
  end
  design:add("blind_hole", { diameter = 10, depth = 30, on = base.top, x = { base.left, 45 }, y = { base.front, 70 } })
  local floor = {}
  for _, line in ipairs(draw(design, { from = "front", model = "dashed" }).hidden) do
    for i = 2, #line do
      if math.abs(line[i][2] - 140) + math.abs(line[i - 1][2] - 140) < 0.1 then
        floor[#floor + 1] = { line[i - 1], line[i] }
      end
    end
  end
  check.near(length(floor), 4 * 40, 1e-2)
end)

-- A plate with 6 × 5 holes, a row of four bosses with a hole in each, and 20 pockets that all differ.
local function crowded()
  local _, design, base = check.block(400, 300, 20)
  local function at(x, y, fields)
    fields.on, fields.x, fields.y = base.top, { base.left, x }, { base.front, y }
    return fields
  end
  for i = 0, 29 do
    design:add("through_hole", at(20 + i % 6 * 20, 20 + i // 6 * 20, { diameter = 5, to = base.bottom }))
  end
  for i = 0, 3 do
    local boss = design:add("boss", at(200 + 40 * i, 50, { diameter = 20 }))
    design:add("blind_hole", { diameter = 6, depth = 4, on = boss.top, around = boss.axis })
  end
  for i = 0, 19 do
    design:add("pocket", at(30 + i % 10 * 35, 180 + i // 10 * 50, { length = 10 + i, width = 10, depth = 5 }))
  end
  return design
end

check.test("a large graph groups patterns and leaves out the base's arcs, unless asked", function()
  local design = crowded()
  local function counts(camera)
    local dot = svg.written(design, "graph", "dot", camera)
    return ("%d nodes, %d arcs"):format(select(2, dot:gsub("shape=", "")), select(2, dot:gsub("%->", ""))), dot
  end
  local usual, dot = counts {}
  check.equal(usual, "24 nodes, 1 arcs")
  check.contains(dot, "30 × through_hole", "in a grid", "4 × boss", "in a row")
  check.equal(counts { base_arcs = true }, "24 nodes, 45 arcs")
  check.equal(counts { group = false }, "59 nodes, 4 arcs")
  check.equal(counts { open = { "through_hole_1" } }, "25 nodes, 1 arcs")
  local width, height = svg.written(design, "graph", "svg"):match('width="(%d+)" height="(%d+)"')
  assert(tonumber(width) < 1200 and tonumber(height) < 800, width .. " × " .. height)
end)

check.done()
