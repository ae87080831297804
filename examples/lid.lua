-- A class of your own that goes along edges: the lip that locates a lid in its box.

mm.class {
  name = "lip",
  about = "A low wall that stands on the first face, along its edges.",
  nature = "additive",
  params = { width = mm.length(1.5), height = mm.length(3) },
  -- x runs from the edge across the first face, and y out of the material.
  section = function(p)
    return {
      profile = {
        { 0, 0, "foot" }, { p.width, 0, "outer" }, { p.width, p.height, "crest" }, { 0, p.height, "inner" },
      },
    }
  end,
  faces = { crest = "on" },
}

local part = mm.product("lid")
local design = part:open("design")
local base = design:add("block", { name = "base", length = 80, width = 50, height = 8 })
local hollow = design:add("pocket", {
  length = 72, width = 42, depth = 6, corner_radius = 4, on = base.top, x = 40, y = 25,
})
design:add("round", {
  radius = 8,
  edges = { { base.left, base.front }, { base.left, base.back }, { base.right, base.front }, { base.right, base.back } },
})
design:add("round", { radius = 2, edges = base.bottom })
design:add("lip", { width = 2, height = 3, edges = { { base.top, hollow } } })
print(design)
return part
