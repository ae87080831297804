//! The ways of looking for a cut, which a view puts in order.

/// One way of looking for cuts. The first to explain a face keeps it, so their order decides
/// whether, say, a round bar's shoulder is turned or milled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CutOperation {
    /// Whole turns: about the axis of a round bar, and about those of bores and grooves.
    Turning,
    /// Passages, pockets and contours that are open to one of the main directions.
    Milling,
    /// Passages and pockets that walls close all round, and that need not reach the outside.
    InnerMilling,
    /// A face and its like beside it, along their own straight or circular path.
    Forming,
    /// The same for straight faces that run into each other or into a wall.
    Mitring,
    /// A face with the empty space beside it.
    Clearing,
}

impl CutOperation {
    /// Every operation. A search that is given no order takes them in this one.
    pub const ALL: [Self; 6] = [
        Self::Turning,
        Self::Milling,
        Self::InnerMilling,
        Self::Forming,
        Self::Mitring,
        Self::Clearing,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Turning => "turning",
            Self::Milling => "milling",
            Self::InnerMilling => "inner_milling",
            Self::Forming => "forming",
            Self::Mitring => "mitring",
            Self::Clearing => "clearing",
        }
    }
}
