---@param feature Feature
---@return string?
local function concentric(feature)
  local bar = feature:neighbours()[1]
  local axis, own = bar and bar.references.axis, feature.axis
  if not axis then
    return "it is not in a round part"
  end
  local d, e, p, q = axis.direction, own.direction, axis.point, own.point
  local along, tilt, apart = 0.0, 0.0, 0.0
  for i = 1, 3 do
    along, tilt, apart = along + (q[i] - p[i]) * d[i], tilt + d[i] * e[i], apart + (q[i] - p[i]) ^ 2
  end
  if apart - along ^ 2 > 1e-6 or math.abs(tilt) < 1 - 1e-9 then
    return "it is not on the axis of " .. bar.name
  end
  return nil
end

mm.class {
  name = "bore",
  about = "A hole through a round part, on its axis.",
  extends = "through_hole",
  rules = { concentric = concentric },
  colour = "#4f96c6",
}
