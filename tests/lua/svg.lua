-- Draws pictures as SVG and takes them apart, for the tests of pictures.
local check = require("check")

local function read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read("a")
end

local function written(subject, method, extension, camera)
  local path = "picture." .. extension
  subject[method](subject, path, camera)
  local text = read(path)
  os.remove(path)
  return text
end

local function polylines(data)
  local all = {}
  for line in data:gmatch("M([^M]+)") do
    local points = {}
    for x, y in line:gmatch("(%-?[%d.]+) (%-?[%d.]+)") do
      points[#points + 1] = { tonumber(x), tonumber(y) }
    end
    all[#all + 1] = points
  end
  return all
end

-- An SVG taken apart: its `visible` and `hidden` polylines, and its `faces`.
local function draw(subject, camera)
  camera.size, camera.legend = { 400, 400 }, camera.legend or false
  local picture = {
    visible = {}, hidden = {}, hatching = {}, faces = {},
    text = written(subject, "render", "svg", camera),
  }
  for class, data in picture.text:gmatch('<path class="(%a+)"[^>]* d="([^"]*)"') do
    for _, line in ipairs(picture[class] and polylines(data) or {}) do
      table.insert(picture[class], line)
    end
  end
  for colour, data in picture.text:gmatch('<path fill="#(%x+)"[^>]* d="([^"]*)"') do
    table.insert(picture.faces, { colour = colour, loops = polylines(data) })
  end
  return picture
end

local function length(lines)
  local sum = 0
  for _, line in ipairs(lines) do
    for i = 2, #line do
      sum = sum + math.sqrt((line[i][1] - line[i - 1][1]) ^ 2 + (line[i][2] - line[i - 1][2]) ^ 2)
    end
  end
  return sum
end

-- Red, green and blue of the topmost face at a pixel; nothing on the background.
local function colour_at(picture, x, y)
  for i = #picture.faces, 1, -1 do
    local inside = false
    for _, loop in ipairs(picture.faces[i].loops) do
      for k, a in ipairs(loop) do
        local b = loop[k % #loop + 1]
        if (a[2] > y) ~= (b[2] > y) and x < a[1] + (y - a[2]) * (b[1] - a[1]) / (b[2] - a[2]) then
          inside = not inside
        end
      end
    end
    if inside then
      local value = tonumber(picture.faces[i].colour, 16)
      return value >> 16, value >> 8 & 255, value & 255
    end
  end
end

-- Shading scales all channels alike, so the channels that are not zero name a pure colour.
local function hue_at(picture, x, y)
  local red, green, blue = colour_at(picture, x, y)
  return red and (red > 0 and "r" or "") .. (green > 0 and "g" or "") .. (blue > 0 and "b" or "")
end

local function crosses(lines, x, y)
  for _, line in ipairs(lines) do
    for i = 2, #line do
      local a, b = line[i - 1], line[i]
      if length { { a, { x, y }, b } } - length { { a, b } } < 0.02 then
        return true
      end
    end
  end
  return false
end

-- A 90 mm cube fills nine tenths of 400 pixels: seen square on, a millimetre is 4 pixels from 20.
local function pixel(across, up)
  return 20 + 4 * across, 380 - 4 * up
end

local pure = { block = "#0000c8", pocket = "#c80000", through_slot = "#00c800", blind_hole = "#00c8c8" }

local function pocketed()
  local part, design, base = check.block(90, 90, 90)
  local pocket = design:add("pocket", {
    name = "recess", length = 40, width = 20, depth = 30, on = base.top, x = { base.left, 45 }, y = { base.front, 45 },
  })
  return design, base, pocket, part
end

return {
  read = read,
  written = written,
  draw = draw,
  length = length,
  colour_at = colour_at,
  hue_at = hue_at,
  crosses = crosses,
  pixel = pixel,
  pure = pure,
  pocketed = pocketed,
}
