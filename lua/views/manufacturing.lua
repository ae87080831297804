return mm.view {
  name = "manufacturing",
  about = "The part as it is milled and drilled: a stock, and only what is cut from it.",
  priority = 5,
  library = {
    "stock", "round_stock", "keyway", "flat",
    "hexagonal_pocket", "hexagonal_passage", "obround_pocket", "obround_passage", "pocket", "passage",
    "triangular_pocket", "triangular_passage", "round_end_slot", "round_bottom_slot", "ring_groove",
    "step", "through_slot", "blind_slot", "blind_step", "pointed_step", "circular_blind_step", "half_round_slot",
    "counterbored_hole", "countersunk_hole", "pointed_hole", "blind_hole", "through_hole",
    "v_slot", "triangular_blind_step", "slanted_step", "chamfer", "round",
    "revolved_cut", "profile_passage", "profile_pocket", "profile_contour", "form_cut", "curved_form_cut",
    "mitred_form_cut",
    -- The last resorts.
    "cut_cylinder", "cut_box", "boss_clearance", "bore_segment",
  },
  -- As a machinist would: the lathe, then the mill, then the forms along edges that those leave.
  cut_order = { "turning", "milling", "inner_milling", "forming", "mitring", "clearing" },
  permissions = {
    default = { "set" },
    through_hole = { "add", "remove", "set" },
    blind_hole = { "add", "remove", "set" },
    counterbored_hole = { "add", "remove", "set" },
    countersunk_hole = { "add", "remove", "set" },
    pointed_hole = { "add", "remove", "set" },
  },
}
