return mm.view {
  name = "mfcad",
  about = "The 15 planar classes of the MFCAD data set, under its names.",
  priority = 1,
  -- Its classes are those of a data set, which is no reason to refuse what another view adds.
  later_operations = true,
  library = {
    "stock",
    "hexagonal_pocket", "hexagonal_passage", "pocket", "passage", "triangular_pocket", "triangular_passage",
    "blind_slot", "through_slot", "pointed_step", "blind_step", "v_slot", "step", "triangular_blind_step",
    "slanted_step", "chamfer",
  },
  labels = {
    hexagonal_pocket = "6sides_pocket",
    hexagonal_passage = "6sides_passage",
    pocket = "rectangular_pocket",
    passage = "rectangular_passage",
    blind_slot = "rectangular_blind_slot",
    through_slot = "rectangular_through_slot",
    v_slot = "triangular_through_slot",
    step = "rectangular_through_step",
    pointed_step = "2sides_through_step",
    slanted_step = "slanted_through_step",
    blind_step = "rectangular_blind_step",
  },
}
