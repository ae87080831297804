-- The sizes of the holes for ISO metric and unified screws, with coarse threads.

local INCH = 25.4

---@class Screw
---@field thread string its designation
---@field diameter number
---@field pitch number
---@field tap_drill number
---@field clearance table<string, number> the hole's diameter for a close, a normal and a loose fit
---@field counterbore number the diameter of the recess for a socket head, which is as deep as `diameter`

local screws = {}

--- The sizes in order, for `mm.choice`.
---@type string[]
local sizes = {}

---@type table<string, Screw>
screws.by_size = {}

---@param row table size, diameter, pitch, tap drill, three clearance holes and counterbore
---@param thread string
---@param unit number
local function add(row, thread, unit)
  table.insert(sizes, row[1])
  screws.by_size[row[1]] = {
    thread = thread,
    diameter = row[2] * unit,
    pitch = row[3] * unit,
    tap_drill = row[4] * unit,
    clearance = { close = row[5] * unit, normal = row[6] * unit, loose = row[7] * unit },
    counterbore = row[8] * unit,
  }
end

-- Millimetres. The clearance holes are the fine, medium and coarse series of ISO 273.
for _, row in ipairs {
  { "M2", 2, 0.4, 1.6, 2.2, 2.4, 2.6, 4.4 },
  { "M2.5", 2.5, 0.45, 2.05, 2.7, 2.9, 3.1, 5.5 },
  { "M3", 3, 0.5, 2.5, 3.2, 3.4, 3.6, 6.5 },
  { "M4", 4, 0.7, 3.3, 4.3, 4.5, 4.8, 8 },
  { "M5", 5, 0.8, 4.2, 5.3, 5.5, 5.8, 10 },
  { "M6", 6, 1, 5, 6.4, 6.6, 7, 11 },
  { "M8", 8, 1.25, 6.8, 8.4, 9, 10, 15 },
  { "M10", 10, 1.5, 8.5, 10.5, 11, 12, 18 },
  { "M12", 12, 1.75, 10.2, 13, 13.5, 14.5, 20 },
  { "M16", 16, 2, 14, 17, 17.5, 18.5, 26 },
  { "M20", 20, 2.5, 17.5, 21, 22, 24, 33 },
  { "M24", 24, 3, 21, 25, 26, 28, 40 },
} do
  add(row, ("%sx%g"):format(row[1], row[3]), 1)
end

-- Inches. The clearance holes are the close, normal and loose fits of ASME B18.2.8.
for _, row in ipairs {
  { "#4-40", 0.112, 1 / 40, 0.089, 0.120, 0.128, 0.144, 7 / 32 },
  { "#6-32", 0.138, 1 / 32, 0.1065, 0.154, 0.170, 0.185, 9 / 32 },
  { "#8-32", 0.164, 1 / 32, 0.136, 0.180, 0.196, 0.213, 5 / 16 },
  { "#10-24", 0.190, 1 / 24, 0.1495, 0.206, 0.221, 0.238, 3 / 8 },
  { "1/4-20", 1 / 4, 1 / 20, 0.201, 17 / 64, 9 / 32, 19 / 64, 7 / 16 },
  { "5/16-18", 5 / 16, 1 / 18, 0.257, 21 / 64, 11 / 32, 23 / 64, 17 / 32 },
  { "3/8-16", 3 / 8, 1 / 16, 5 / 16, 25 / 64, 13 / 32, 27 / 64, 5 / 8 },
  { "1/2-13", 1 / 2, 1 / 13, 27 / 64, 17 / 32, 9 / 16, 39 / 64, 13 / 16 },
} do
  add(row, row[1] .. " UNC", INCH)
end

--- The parameter that chooses a screw.
---@return Parameter
function screws.size()
  return mm.choice { default = "M6", table.unpack(sizes) }
end

--- The parameter that chooses how much room a screw has.
---@return Parameter
function screws.fit()
  return mm.choice { "close", "normal", "loose", default = "normal" }
end

--- The data of a hole that a screw passes through.
---@param hole table
---@return table
function screws.clearance_data(hole)
  return { screw = screws.by_size[hole.size].thread }
end

--- The data of a tapped hole. The thread is not modelled.
---@param hole table
---@return table
function screws.thread_data(hole)
  local screw = screws.by_size[hole.size]
  return { thread = screw.thread, major_diameter = screw.diameter, pitch = screw.pitch }
end

return screws
