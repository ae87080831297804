-- Exports barrels, and prints the volume that arithmetic gives for each. Their wall is an arc of
-- radius 13 whose centre lies 5 beyond the axis, so it is the inner sheet of a torus.

local RADIUS, BEYOND = 13, 5

for _, case in ipairs { { half = 12, bore = 0 }, { half = 5, bore = 0 }, { half = 5, bore = 2 } } do
  local half, bore = case.half, case.bore
  local reach = math.sqrt(RADIUS ^ 2 - half ^ 2)
  local rim = reach - BEYOND
  local profile = { { rim, -half, bulge = half / (RADIUS + reach) }, { rim, half } }
  if rim > 0 then
    profile[3], profile[4] = { bore, half }, { bore, -half }
  end
  local part = mm.product()
  part:open("design"):add("revolved_base", { profile = profile })
  local path = ("barrel_%d_%d.step"):format(half, bore)
  part:export(path)
  -- π times the integral of (√(RADIUS² − z²) − BEYOND)² − bore², from −half to half.
  local squares = (RADIUS ^ 2 + BEYOND ^ 2 - bore ^ 2) * 2 * half - 2 * half ^ 3 / 3
  local product = 2 * BEYOND * (half * reach + RADIUS ^ 2 * math.asin(half / RADIUS))
  print("result", path, math.pi * (squares - product))
end
