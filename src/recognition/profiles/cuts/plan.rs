//! Where to look for one cut: along which sweep, how far, and in what window.

use std::rc::Rc;

use crate::geometry::Vec3;
use crate::recognition::profiles::class_kind::ProfileKind;
use crate::recognition::profiles::limits::{CONTOUR_MARGIN, RAY_POINTS, THINNEST_CUT};
use crate::recognition::profiles::sketch::rect::Rect;
use crate::recognition::profiles::sweep::mitre::Mitre;
use crate::recognition::profiles::sweep::motion::{Span, Sweep, WHOLE_TURN};
use crate::recognition::profiles::sweep::section::Containment;
use crate::recognition::profiles::sweep::workpiece::Workpiece;

pub struct CutPlan {
    pub kind: ProfileKind,
    pub sweep: Rc<Sweep>,
    pub span: Span,
    pub window: Rect,
    pub containment: Containment,
    /// Whether walls must close the profile all round.
    pub walled: bool,
    /// Where the cut ends, if not square at the ends of the span.
    pub mitres: Option<[Mitre; 2]>,
}

impl CutPlan {
    /// A plan for a cut within a window, unless that or the span is too thin.
    pub fn in_window(
        kind: ProfileKind,
        sweep: &Rc<Sweep>,
        span: Span,
        window: Rect,
    ) -> Option<Self> {
        let is_wide = window.size().min_element() > THINNEST_CUT * sweep.target.nudge;
        let is_long = span[1] - span[0] > THINNEST_CUT * sweep.level_tolerance();
        (is_wide && is_long).then(|| Self {
            kind,
            sweep: sweep.clone(),
            span,
            window,
            containment: window.into(),
            walled: false,
            mitres: None,
        })
    }

    /// A plan for the stock's whole section, from a floor or else from its bottom, up to its top.
    pub fn across_stock(
        workpiece: &Workpiece,
        kind: ProfileKind,
        sweep: &Rc<Sweep>,
        floor: Option<f64>,
    ) -> Option<Self> {
        let containment = workpiece.stock_outline(sweep)?;
        if sweep.revolves {
            return Self::in_window(kind, sweep, WHOLE_TURN, containment.rect);
        }
        let [bottom, top] = workpiece.stock_extent(sweep, sweep.frame.z);
        // The margin may become part of a profile, so it is a power of ten.
        let margin = CONTOUR_MARGIN * containment.rect.size().max_element();
        let window = containment.rect.grown(10f64.powf(margin.log10().round()));
        let plan = Self::in_window(kind, sweep, [floor.unwrap_or(bottom), top], window)?;
        Some(Self { containment, ..plan })
    }

    /// Whether a few of some points can travel to both ends of the span without meeting material.
    /// This spares drawing most sections that would be of no use.
    pub fn may_reach(&self, points: &[Vec3]) -> bool {
        let Self { sweep, span, .. } = self;
        if sweep.revolves {
            return true;
        }
        let locator = sweep.target.brep.locator();
        for &point in points.iter().step_by(points.len().div_ceil(RAY_POINTS).max(1)) {
            for (end, sign) in [(span[0], -1.0), (span[1], 1.0)] {
                let distance = (end - sweep.level(point)) * sign - 2.0 * sweep.level_tolerance();
                if distance > 0.0
                    && let Some((hit, _)) = locator.ray(point, sweep.frame.z * sign)
                    && hit <= distance
                {
                    return false;
                }
            }
        }
        true
    }
}
