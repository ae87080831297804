local check = require("check")
local svg = require("svg")

local read, written, draw, length = svg.read, svg.written, svg.draw, svg.length
local colour_at, hue_at, crosses, pixel = svg.colour_at, svg.hue_at, svg.crosses, svg.pixel
local pure, pocketed = svg.pure, svg.pocketed

check.test("a cube has nine visible edges and three hidden ones, which meet in the middle", function()
  local _, design = check.block(90, 90, 90)
  local picture = draw(design, { from = "iso", model = "dashed" })
  check.equal(#picture.visible, 9)
  check.equal(#picture.hidden, 3)
  -- The hexagon is two edges high.
  check.near(length(picture.visible), 9 * 180, 1e-4)
  for _, edge in ipairs(picture.hidden) do
    assert(crosses({ edge }, 200, 200))
  end
end)

check.test("each technique draws what it says", function()
  local _, design = check.block(90, 90, 90)
  local expected = {
    none = "0 0 0", wireframe = "12 0 0", visible = "9 0 0", dashed = "9 3 0",
    shaded = "0 0 3", shaded_wireframe = "12 0 3", shaded_visible = "9 0 3", shaded_dashed = "9 3 3",
  }
  for technique, counts in pairs(expected) do
    local picture = draw(design, { model = technique })
    check.equal(("%d %d %d"):format(#picture.visible, #picture.hidden, #picture.faces), counts)
  end
end)

check.test("a pocket's floor is hidden from the front and visible from above", function()
  local design = pocketed()
  local front, top = draw(design, { from = "front", model = "dashed" }), draw(design, { from = "top" })
  assert(crosses(front.hidden, pixel(45, 60)) and not crosses(front.visible, pixel(45, 60)))
  assert(crosses(top.visible, pixel(25, 45)) and crosses(top.visible, pixel(45, 55)))
end)

check.test("an edge is cut where it passes behind a face", function()
  local _, design = check.block(90, 10, 30)
  design:add("add_box", { origin = { 30, -10, 0 }, length = 30, width = 10, height = 90 })
  local picture = draw(design, { from = "front", model = "dashed" })
  for x, seen in pairs { [29] = true, [31] = false, [59] = false, [61] = true } do
    check.equal(crosses(picture.visible, pixel(x, 30)), seen)
  end
  assert(crosses(picture.hidden, pixel(45, 30)))
end)

check.test("a cylinder has two silhouettes, and no facet or seam edges", function()
  local design = mm.product():open("design")
  design:add("add_cylinder", { diameter = 40, height = 90, origin = { 0, 0, 0 } })
  local side = draw(design, { from = "front", model = "wireframe" })
  for x = -20, 20 do
    local near = crosses(side.visible, pixel(45 + x, 45))
    check.equal(near, math.abs(x) == 20)
  end
  check.near(length(draw(design, { from = "top", model = "visible" }).visible), math.pi * 360, 1e-3)
end)

check.test("a cylinder's shading is smooth", function()
  local design = mm.product():open("design")
  design:add("add_cylinder", { diameter = 90, height = 90, origin = { 0, 0, 0 }, colour = "#c8c8c8" })
  local picture = draw(design, { from = "front" })
  for x = 40, 360, 4 do
    assert(math.abs(colour_at(picture, x + 0.123, 200) - colour_at(picture, x + 4.123, 200)) <= 4)
  end
  assert(colour_at(picture, 120, 200) - colour_at(picture, 360, 200) > 30)
end)

check.test("a face has its feature's colour, and an instance overrides its class", function()
  local design, _, pocket = pocketed()
  local function seen(colours)
    local picture = draw(design, { from = "top", colours = colours })
    return hue_at(picture, pixel(45, 45)) .. " " .. hue_at(picture, pixel(10, 10))
  end
  check.equal(seen(pure), "r b")
  pocket:set { colour = "#00c800" }
  check.equal(seen(pure), "g b")
  check.equal(seen { recess = "#c800c8", block = "#c80000" }, "rb r")
  check.equal(hue_at(draw(design, { from = "top" }), 10, 10), nil)
end)

check.test("a selected feature shows through a model in lines, but not a shaded one", function()
  local design = pocketed()
  local function seen(model)
    local camera = { from = "front", select = "pocket", colours = pure, model = model, model_colour = "#0000c8" }
    local picture = draw(design, camera)
    return hue_at(picture, pixel(45, 75)), hue_at(picture, pixel(45, 30))
  end
  check.equal(seen("shaded"), "b")
  local within, beside = seen(nil)
  check.equal(within, "r")
  check.equal(beside, nil)
end)

check.test("a closure face is darker than a floor, or has its own colour", function()
  local design = pocketed()
  local function picture(off, colour)
    return draw(design, {
      from = "top", select = "recess", colours = pure, off_boundary = off, off_boundary_colour = colour,
    })
  end
  assert(colour_at(picture("shaded"), pixel(45, 45)) < 0.8 * colour_at(picture("none"), pixel(45, 45)))
  check.equal(hue_at(picture("shaded", "#00c800"), pixel(45, 45)), "g")
end)

check.test("edges that a selected feature occludes can be left out, and other hidden ones stay", function()
  local design, base = pocketed()
  design:add("blind_hole", { diameter = 20, depth = 50, on = base.top, x = { base.left, 45 }, y = { base.front, 75 } })
  for _, occluded in ipairs { true, false } do
    local picture = draw(design, { from = "front", select = "recess", model = "dashed", occluded = occluded })
    check.equal(crosses(picture.hidden, pixel(35, 75)), occluded)
    assert(crosses(picture.hidden, pixel(35, 50)))
  end
end)

check.test("the region that two selected features share has its own colour", function()
  local _, design, base = check.block(90, 90, 90)
  design:add("through_slot", { width = 20, on = base.top, between = { base.front, base.back }, x = { base.left, 45 } })
  design:add("through_slot", { width = 20, on = base.top, between = { base.left, base.right }, x = { base.front, 45 } })
  local picture = draw(design, {
    from = "top", select = "through_slot", colours = pure, intersection_colour = "#c800c8", legend = false,
  })
  check.equal(hue_at(picture, pixel(45, 45)), "rb")
  check.equal(hue_at(picture, pixel(45, 10)), "g")
  check.equal(hue_at(picture, pixel(10, 45)), "g")
end)

check.test("features are selected by themselves, by name, class, region or predicate", function()
  local design, base, pocket = pocketed()
  design:add("blind_hole", { name = "well", on = base.top, x = { base.left, 10 }, y = { base.front, 10 } })
  local function legend(select)
    local names = {}
    for name in draw(design, { select = select, legend = true }).text:gmatch(">([^<>]+)</text>") do
      names[#names + 1] = name
    end
    return table.concat(names, " ")
  end
  check.equal(legend(pocket), "recess")
  check.equal(legend { "well", base }, "base well")
  check.equal(legend("blind_hole"), "well")
  check.equal(legend { min = { 0, 0, 0 }, max = { 30, 30, 90 } }, "well")
  check.equal(legend(function(f) return f.nature == "subtractive" end), "recess well")
end)

check.test("perspective shows the far face smaller, and zoom enlarges", function()
  local _, design = check.block(90, 90, 90)
  -- At 60 degrees the eye is a diagonal from the centre.
  local distance = 90 * math.sqrt(3)
  local far = 180 * (distance - 45) / (distance + 45)
  assert(crosses(draw(design, { from = "front", perspective = 60, model = "dashed" }).hidden, 200 + far, 200))
  assert(crosses(draw(design, { from = "front", zoom = 0.5 }).visible, 290, 200))
  assert(crosses(draw(design, { from = "front", target = { 90, 0, 45 } }).visible, 200, 100))
end)

check.test("a preview marks its influence region and its violation", function()
  local design, _, pocket = pocketed()
  local picture = draw(design, { preview = { pocket, { depth = 90 } }, legend = true })
  check.contains(picture.text, "removed: 48000 mm³", "recess.depth = 90")
  check.equal(pocket.depth, 30)
  local red, green = colour_at(draw(design, { from = "top", violations = { { feature = "recess", message = "" } } }), 200, 200)
  assert(red > 4 * green)
end)

check.test("an imported solid is drawn with no view, and with one that leaves some unexplained", function()
  local _, _, _, part = pocketed()
  part:export("pocketed.step")
  local imported = mm.import("pocketed.step")
  os.remove("pocketed.step")
  assert(crosses(draw(imported, { from = "top" }).visible, pixel(25, 45)))
  local bare = imported:open(mm.view { name = "bare", library = { "stock" } })
  check.contains(draw(bare, { legend = true }).text, "unexplained")
  check.contains(draw(bare, { legend = true, inconsistent = true }).text, "only in the view: 24000 mm³")
end)

check.test("a PNG has the size that was asked for, and a sheet that of its panels", function()
  local design = pocketed()
  local function size(png)
    check.equal(png:sub(2, 4), "PNG")
    return table.concat({ string.unpack(">I4I4", png, 17) }, " ", 1, 2)
  end
  check.equal(size(written(design, "render", "png", { size = { 100, 80 }, scale = 2 })), "200 160")
  mm.sheet("sheet.png", { design, { design, from = "top" }, { design, graph = true }, size = { 100, 80 }, columns = 2 })
  check.equal(size(read("sheet.png")), "200 160")
  os.remove("sheet.png")
end)

check.test("the graph has attach, position and formula arcs, and constraint nodes", function()
  local design, base, pocket = pocketed()
  local hole = design:add("blind_hole", {
    name = "well", depth = "recess.depth / 2", on = pocket.floor, x = { base.left, 45 }, y = { base.front, 45 },
  })
  design:constrain("parallel", { hole.floor, base.top, name = "level" })
  local dot = written(design, "graph", "dot", { open = { "well" } })
  check.contains(dot, 'n0 -> n1 [label="on"]', 'n1 -> n2 [label="on"]', 'n0 -> n2 [label="x, y", style=dashed]')
  check.contains(dot, 'n1 -> n2 [label="depth", style=dotted]', 'n3 [label="level", shape=ellipse', "n2 -> n3")
  check.contains(dot, "depth = 15 (recess.depth / 2)", 'n1 [label="recess",')
  assert(not written(design, "graph", "svg", { nodes = "icons" }):find("recess"))
  assert(not written(design, "graph", "svg", { nodes = "labels" }):find('class="icon"'))
end)

check.test("names stay text", function()
  local assembly, name = mm.assembly(), [[<a href="x">&\N]]
  assembly:add(check.block(), { name = name })
  check.contains(written(assembly, "graph", "svg"), [[>&lt;a href=&#34;x&#34;&gt;&amp;\N<]])
  check.contains(written(assembly, "graph", "dot"), [[label="<a href=\"x\">&amp;\\N"]])
end)

check.test("an empty view gives an empty picture", function()
  local design = mm.product():open("design")
  check.equal(#draw(design, {}).faces, 0)
  assert(not written(design, "graph", "svg"):find("node"))
end)

check.test("a wrong setting is named, with what to write", function()
  local design = pocketed()
  local function wrong(kind, camera, ...)
    check.refused(kind, function() design:render("wrong.png", camera) end, ...)
  end
  wrong("parameter", { modle = "shaded" }, "modle", "model")
  wrong("parameter", { model = "shade" }, "camera.model", "shaded")
  wrong("parameter", { from = { 0, 0, 0 } }, "camera.from")
  wrong("parameter", { zoom = 0 / 0 }, "camera.zoom")
  wrong("parameter", { size = { 1, 1 } }, "camera.size")
  wrong("parameter", { explode = 1 }, "assembly")
  wrong("reference", { select = "reces" }, "recess")
  wrong("reference", { select = select(3, check.block()) }, "another view")
  wrong("script", { size = { 16000, 16000 } }, "too large")
  check.refused("script", function() design:render("wrong.jpg") end, "wrong.jpg", ".png")
  assert(not io.open("wrong.png"))
end)

check.done()
