-- Arithmetic on points and directions, for strategies.

local vectors = {}

---@param a number[]
---@param b number[]
---@return number
function vectors.dot(a, b)
  return a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
end

---@param a number[]
---@param b number[]
---@return number[]
function vectors.cross(a, b)
  return { a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1] }
end

---@param a number[]
---@param b number[]
---@return number[]
function vectors.minus(a, b)
  return { a[1] - b[1], a[2] - b[2], a[3] - b[3] }
end

---@param a number[]
---@param factor number
---@return number[]
function vectors.times(a, factor)
  return { a[1] * factor, a[2] * factor, a[3] * factor }
end

---The distance between two points, seen along an axis if one is given.
---@param a number[]
---@param b number[]
---@param axis? number[]
---@return number
function vectors.distance(a, b, axis)
  local apart = vectors.minus(a, b)
  local along = axis and vectors.dot(apart, axis) or 0
  return math.sqrt(math.max(0, vectors.dot(apart, apart) - along ^ 2))
end

---The coordinates of a vector along three axes.
---@param axes number[][]
---@param a number[]
---@return number[]
function vectors.into(axes, a)
  return { vectors.dot(axes[1], a), vectors.dot(axes[2], a), vectors.dot(axes[3], a) }
end

---The vector that has some coordinates along three axes.
---@param axes number[][]
---@param a number[]
---@return number[]
function vectors.out_of(axes, a)
  local sum = {}
  for i = 1, 3 do
    sum[i] = axes[1][i] * a[1] + axes[2][i] * a[2] + axes[3][i] * a[3]
  end
  return sum
end

return vectors
