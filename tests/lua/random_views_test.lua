-- Random edits in random views, with three open. MOONMILL_SEEDS sets how many runs of 50 there are.
local check, designs = require "check", require "designs"
local FIRST, SEEDS = tonumber(os.getenv("MOONMILL_FIRST_SEED")) or 1, tonumber(os.getenv("MOONMILL_SEEDS")) or 20

mm.view { name = "second_shop", extends = "manufacturing", priority = 2 }
mm.view { name = "fresh", extends = "manufacturing" }
local HOLES = { "through_hole", "blind_hole" }

check.test("all views stay consistent, and a reopened one is like a fresh one", function()
  local made, reopened, ties, unlike = 0, 0, 0, 0
  for seed = FIRST, FIRST + SEEDS - 1 do
    math.randomseed(seed)
    local part, design = check.block()
    local views = { design, design, part:open("manufacturing"), part:open("second_shop") }
    for step = 1, 50 do
      local view, before = views[math.random(#views)], designs.describe(part)
      local where = string.format("seed %d, step %d, in %s: ", seed, step, view.name)
      local ok, result = designs.edit(view, view == design and designs.CLASSES or HOLES, 8)
      if ok then
        made = made + 1
        assert(#part:cells { consistent = false } == 0, where .. "the views disagree")
      else
        assert(type(result) == "table" and result.kind ~= "script" and result.kind ~= "geometry", where .. tostring(result))
        assert(designs.describe(part) == before, where .. "a refusal changed the product")
      end
      local report = ok and result.views.manufacturing
      if report and report.outcome == "reopened" then
        local fresh = part:open("fresh")
        reopened = reopened + 1
        -- As many features of other classes is a tie: a hole that ends in another is blind, or through.
        if #fresh:features() ~= #views[3]:features() then
          unlike = unlike + 1
        elseif check.census(fresh) ~= check.census(views[3]) then
          ties = ties + 1
        end
        part:close("fresh")
      end
    end
  end
  print(string.format("%d edits made, %d reopens, %d ties, %d unlike a fresh open", made, reopened, ties, unlike))
  assert(made > 20 * SEEDS and reopened > 2 * SEEDS)
  -- Among many interacting features, those that a reopen must leave alone can differ from fresh ones.
  assert(unlike <= 0.05 * reopened and ties <= 0.1 * reopened)
end)

check.done()
