-- Draws the pictures of docs/gallery.md: one for each kind of figure in "Feature model
-- visualization" (Bronsvoort, Bidarra and Noort).
--
--   moonmill run examples/gallery.lua [FOLDER [png]]

local folder, extension = arg[1] or ".", arg[2] or "svg"

--- Draws a sheet of small panels.
---@param name string
---@param panels table
local function figure(name, panels)
  if panels.graph == nil then
    panels.size = panels.size or { 440, 380 }
  end
  mm.sheet(("%s/%s.%s"):format(folder, name, extension), panels)
end

local housing = require("gallery.housing"):open("design")

figure("hybrid", {
  { housing, model = "shaded_visible", title = "shaded_visible" },
  { housing, model = "shaded_wireframe", title = "shaded_wireframe" },
  { housing, model = "shaded_dashed", title = "shaded_dashed" },
  legend = false,
})

figure("one-feature", {
  { housing, model = "visible", on_boundary = "shaded_dashed", title = "shaded, among visible lines" },
  { housing, model = "dashed", on_boundary = "wireframe", title = "wire-frame, among dashed lines" },
  { housing, model = "shaded_visible", on_boundary = "shaded_dashed", title = "in a shaded model" },
  select = "pocket",
})

figure("subsets", {
  { housing, select = { min = { 75, 0, 0 }, max = { 120, 60, 60 } }, title = "in a region" },
  { housing, select = "through_hole", title = "of a class" },
  { housing, select = function(f) return f:is("blind_hole") and f.depth > 40 end, title = "deep inside" },
})

figure("occluded", {
  { housing, title = "with occluded edges" },
  { housing, occluded = false, title = "without" },
  select = { "step", "rib" }, model = "dashed", on_boundary = "shaded_visible",
})

local combinations = { select = { "pocket", "dovetail", "rib" }, columns = 3 }
for _, on in ipairs { "dashed", "shaded_dashed" } do
  for _, off in ipairs { "none", "dashed", "shaded_dashed" } do
    local title = ("on: %s, off: %s"):format(on, off)
    table.insert(combinations, { housing, on_boundary = on, off_boundary = off, title = title })
  end
end
figure("closure", combinations)

figure("intersection", {
  { housing, select = { "dovetail", "channel" }, off_boundary = "shaded_dashed", size = { 600, 480 } },
  colours = { dovetail = "#5a9bd8", channel = "#e8c050" },
})

-- A smaller part, with a constraint that keeps two tops level.
local support = mm.product("support"):open("design")
local plate = support:add("block", { name = "plate", length = 90, width = 50, height = 12 })
local post = support:add("protrusion", {
  name = "post", length = 24, width = 34, height = 26,
  on = plate.top, x = { plate.left, 20 }, y = { plate.front, 25 },
})
local boss = support:add("boss", {
  name = "boss", diameter = 22, on = plate.top, x = { post.right, -36 }, y = { plate.front, 25 },
})
support:add("through_hole", { name = "hole", diameter = 10, on = boss.top, to = plate.bottom, around = boss.axis })
support:add("through_slot", {
  name = "slot", width = 10, depth = 12, on = post.top, between = { post.left, post.right }, x = { post.front, 17 },
})
support:constrain("coplanar", { boss.top, post.top, name = "level" })

figure("feature-graph", {
  { support, size = { 420, 400 }, title = "part" },
  { support, graph = true, nodes = "icons", title = "graph" },
  { support, graph = true, open = { "boss" }, title = "with an opened node" },
  graph = false,
})

local vice = require("gallery.vice")

figure("components", {
  { vice, title = "by component" },
  { vice, select = { "near_pin", "far_pin", "way" }, explode = 0.45, title = "the features of connections" },
  size = { 560, 480 },
})

figure("hierarchical", {
  { vice, title = "collapsed" },
  { vice, expand = "carriage", title = "expanded" },
  graph = true, kind = "hierarchical",
})

figure("relational", {
  { vice, title = "collapsed" },
  { vice, expand = "carriage", title = "expanded" },
  graph = true,
})

figure("cameras", {
  { housing, from = "top", title = "top" },
  { housing, perspective = true, title = "perspective" },
  { housing, from = "front", model = "dashed", title = "front" },
  { housing, target = { 96, 44, 44 }, zoom = 2.2, model = "shaded_visible", legend = false, title = "close up" },
  select = { "pocket", "boss", "bore", "duct", "rib" },
})

figure("assembly-cameras", {
  { vice, explode = 0.4, size = { 560, 520 } },
  { vice, graph = true, expand = true, open = { "way" } },
  graph = false,
})

local bearing = require("gallery.bearing_housing")
local designed, machined = bearing:open("design"), bearing:open("manufacturing")
mm.sheet(folder .. "/views.png", {
  { designed, title = "design view" },
  { machined, title = "manufacturing view" },
  size = { 600, 450 },
})

figure("inside", {
  { designed, section = "y", title = "section" },
  { machined, hide = { "stock", "profile_pocket" }, title = "hidden stock and top" },
  { designed, isolate = { "hub", "bore", "screw", "screws" }, perspective = true, title = "isolated, in perspective" },
  legend = false,
})

figure("grouped-graph", { machined, graph = true, group = true, base_arcs = false })

-- Two crossing slots divide a block into cells: its own, each slot's, and one that all three own.
local cells = mm.product("cross"):open("design")
local block = cells:add("block", { name = "block", length = 60, width = 60, height = 24 })
cells:add("through_slot", {
  name = "a", width = 16, depth = 10, on = block.top, between = { block.front, block.back }, x = { block.left, 30 },
})
cells:add("through_slot", {
  name = "b", width = 16, depth = 10, on = block.top, between = { block.left, block.right }, x = { block.front, 30 },
  colour = "#5a9bd8",
})
figure("cells", {
  { cells, title = "the part" },
  { cells, select = { "a", "b" }, off_boundary = "shaded_dashed", model = "dashed", title = "its cells, by owner list" },
})

figure("assembly-graph", { vice, graph = true, kind = "full" })

-- Beyond the paper: what an edit would do, why it is refused, and what a view leaves unexplained.
mm.view { name = "drilling", library = { "stock", "through_hole", "blind_hole" } }
figure("marks", {
  { housing, preview = { housing:feature("channel"), { x = 56 } }, title = "influence region" },
  { housing, preview = { housing:feature("pocket"), { depth = 50 } }, title = "violation" },
  { require("bracket"):open("drilling"), inconsistent = true, title = "inconsistent cells" },
  size = { 600, 440 },
})
