-- Runs the example in arg[1], and exports each product that it returns.

for _, product in ipairs { dofile(arg[1]) } do
  product:export(product.name .. ".step")
  product:export(product.name .. ".stl")
  print("result", product.name, ("%.17g"):format(product:volume()))
end
