//! Finds datums for a feature that hold it exactly where it is.

use super::place::place;
use super::placer::Placer;
use crate::cells::{FeatureId, Nature};
use crate::feature::class::ParamKind;
use crate::feature::locus::{Locus, LocusKind};
use crate::feature::model::{Attached, Datum, Feature, FormFace, Model, Position, Source};
use crate::feature::rounding::tidy;
use crate::feature::solver::{Pose, fit_equations, is_met};
use crate::feature::violation::Refusal;
use crate::geometry::{Vec3, tolerance};

impl Model {
    /// A face of one of `near` that the feature's `element` lies on, facing as an attachment needs.
    fn support(
        near: &[&Feature],
        feature: &Feature,
        element: &str,
        tolerance: f64,
    ) -> Option<Datum> {
        let (own, bounds) = match feature.form.face(element) {
            Some(face) => (feature.form.faces[face].locus, feature.form.face_bounds(face)),
            None => (feature.locus(element).ok().filter(Locus::is_plane)?, feature.bounds()),
        };
        let bounds = bounds.grown(tolerance);
        let against = feature.class.faces_against_support(feature.nature, element);
        let wanted = if against { own.flipped() } else { own };
        near.iter().find_map(|other| {
            let lies_on = |(i, face): &(usize, &FormFace)| {
                let facing = if other.nature == Nature::Subtractive {
                    face.locus.flipped()
                } else {
                    face.locus
                };
                !face.role.is_open()
                    && wanted.meets_within(&facing, tolerance)
                    && other.form.face_bounds(*i).overlaps(&bounds)
            };
            other
                .form
                .faces
                .iter()
                .enumerate()
                .find(lies_on)
                .map(|(_, face)| other.datum(&face.name))
        })
    }

    /// The planar faces of `owner` that run across all of `normals`, each with its inward direction.
    pub fn datum_planes(owner: &Feature, normals: &[Vec3]) -> Vec<(Datum, Vec3)> {
        let square = |locus: &Locus| {
            normals.iter().all(|n| n.dot(locus.direction).abs() < tolerance::SOLVED)
        };
        let faces =
            owner.form.faces.iter().filter(|face| face.locus.is_plane() && square(&face.locus));
        faces.map(|face| (owner.datum(&face.name), -face.locus.direction)).collect()
    }

    /// Gives the feature's positions datums on the first of `owners` that has suitable faces.
    fn position(&self, feature: &mut Feature, owners: &[&Feature]) -> Result<(), Refusal> {
        let class = feature.class.clone();
        let attached =
            feature.placement.attached.iter().flat_map(|a| &class.attachments[a.slot].elements);
        let loci: Vec<_> = attached.filter_map(|name| feature.locus(name).ok()).collect();
        let own = feature.pose.frame;
        let mut normals = Vec::from_iter(loci.iter().filter(|l| l.is_plane()).map(|l| l.direction));
        // On a round face a feature can only slide along the axis; on any other, only across it.
        let sleeved = loci.iter().any(|locus| locus.kind.has_axis());
        normals.extend(if sleeved { vec![own.x, own.y] } else { vec![own.z] });
        let support = feature.placement.datums().next().and_then(|datum| self.get(datum.feature));
        if sleeved
            && let Some(turn) = class.of_kind(ParamKind::Turn).next()
            && let Some(owner) = support
        {
            // Its turn about the axis starts where it would if the feature had been added there.
            let start = owner.frame_about(&Locus::new(LocusKind::Axis, own.origin, own.z));
            if start.z.dot(own.z) > 0.0 {
                feature.pose.values[turn] =
                    tidy(own.x.dot(start.y).atan2(own.x.dot(start.x)).to_degrees());
                feature.sources[turn] = Source::Given;
                feature.placement.frame = Some(start);
            }
        }
        for (rank, param) in class.of_kind(ParamKind::Position).enumerate() {
            let turn = class.of_kind(ParamKind::Turn).next().filter(|_| rank == 0 && !sleeved);
            let frame = feature.pose.frame;
            let datum_planes = owners
                .iter()
                .map(|owner| Self::datum_planes(owner, &normals))
                .find(|found| !found.is_empty());
            let mut datum_planes = datum_planes.unwrap_or_default().into_iter();
            // The nearest to the feature's own x keeps its angle small.
            let nearer =
                |a: &(Datum, Vec3), b: &(Datum, Vec3)| (a.1 - b.1).dot(frame.x).total_cmp(&0.0);
            // But all features must go the same way when their owner is resized, so a face that its
            // sizes do not move comes first.
            let is_fixed = |datum: &Datum| {
                let Some(owner) = self.get(datum.feature) else { return false };
                let face = owner.trace.element(&datum.element);
                face.is_some_and(|face| !(0..owner.sources.len()).any(|param| face.uses(param)))
            };
            let better = |a: &(Datum, Vec3), b: &(Datum, Vec3)| {
                is_fixed(&a.0).cmp(&is_fixed(&b.0)).then(nearer(a, b))
            };
            let chosen =
                if turn.is_some() { datum_planes.max_by(better) } else { datum_planes.next() };
            let (datum, direction) = match chosen {
                Some(chosen) => chosen,
                None if turn.is_none() && !sleeved => {
                    match Self::centre_line(owners, frame.z, rank) {
                        Some(found) => found,
                        None => break,
                    }
                }
                None => break,
            };
            if let Some(turn) = turn {
                let angle = direction.cross(frame.x).dot(frame.z).atan2(direction.dot(frame.x));
                feature.pose.values[turn] = tidy(angle.to_degrees());
                feature.sources[turn] = Source::Given;
            }
            let position = Position { param, datum, side: None };
            feature.pose.values[param] = Placer { model: self, feature }.measure(&position)?;
            feature.sources[param] = Source::Given;
            feature.placement.positions.push(position);
            normals.push(direction);
        }
        Ok(())
    }

    /// A round owner has no side faces, so positions on it are measured from its axis.
    fn centre_line(owners: &[&Feature], axis: Vec3, rank: usize) -> Option<(Datum, Vec3)> {
        owners.iter().find_map(|owner| {
            let parallel = |direction: Vec3| direction.cross(axis).length() < tolerance::SOLVED;
            let round = owner
                .form
                .faces
                .iter()
                .find(|f| f.locus.kind.has_axis() && parallel(f.locus.direction))?;
            let frame = owner.pose.frame;
            parallel(frame.z)
                .then(|| (owner.datum(&round.name), if rank == 0 { frame.x } else { frame.y }))
        })
    }

    /// The feature attached and positioned afresh, where it stands now to within `tolerance`.
    /// Its datums are faces of features that do not need it and that `usable` allows; what they
    /// leave open, its frame holds.
    pub fn anchor(
        &self,
        feature: &Feature,
        tolerance: f64,
        usable: &dyn Fn(&Feature) -> bool,
    ) -> Feature {
        // A sweep has no pose that a frame could hold: it is on its edges, or it is nowhere.
        if feature.is_swept() {
            let mut kept = feature.clone();
            let is_usable =
                |datum: &Datum| self.get(datum.feature).is_some_and(|other| usable(other));
            kept.placement.edges.items.retain(|item| item.iter().all(is_usable));
            return if kept.has_edges() || kept.is_cavity() { kept } else { feature.clone() };
        }
        let needing: Vec<FeatureId> = self.downstream([feature.id]);
        let allowed = |other: &&Feature| !needing.contains(&other.id) && usable(other);
        let near: Vec<&Feature> =
            self.near(feature.bounds().grown(tolerance)).map(|f| &**f).filter(allowed).collect();
        let mut free = feature.clone();
        free.detach();
        for (param, formula) in feature
            .formulas()
            .filter(|&(i, _)| feature.class.params[i].varies(feature.pose.values[i]))
        {
            if formula
                .features()
                .all(|id| id == feature.id || self.get(id).is_some_and(|own| usable(own)))
            {
                free.sources[param] = feature.sources[param].clone();
            }
        }
        let is_usable = |id| id == feature.id || self.get(id).is_some_and(|own| usable(own));
        free.field_formulas.retain(|formula| formula.features().all(is_usable));
        let mut tied = free.clone();
        for (slot, attachment) in feature.class.attachments.iter().enumerate() {
            let datums = attachment
                .elements
                .iter()
                .map(|name| Self::support(&near, feature, name, tolerance));
            let datums = datums.collect::<Option<Vec<_>>>();
            tied.placement.attached.extend(datums.map(|datums| Attached {
                slot,
                datums,
                next: false,
            }));
        }
        let first = tied.placement.datums().next().and_then(|datum| self.get(datum.feature));
        let base = self.features().next().filter(|base| base.class.base);
        let owners: Vec<&Feature> =
            base.into_iter().chain(first).map(|f| &**f).filter(allowed).collect();
        // A feature along part of an edge keeps its own length.
        let mut short = tied.clone();
        let lengths = feature
            .class
            .attachments
            .iter()
            .flat_map(|a| &a.ends)
            .filter_map(|end| feature.trace.element(end));
        for param in lengths.flat_map(|end| (0..feature.sources.len()).filter(|&i| end.uses(i))) {
            short.sources[param] = Source::Given;
        }
        let holds = |mut attempt: Feature| {
            self.position(&mut attempt, &owners).ok()?;
            place(self, &attempt)
                .ok()
                .filter(|placed| placed.form.is_like(&feature.form, tolerance))
        };
        // A face that ran up to the next goes on doing so. Its end may be trimmed in another way.
        let mut running = tied.clone();
        for own in feature.placement.attached.iter().filter(|attached| attached.next) {
            running.placement.attached.retain(|attached| attached.slot != own.slot);
            running.placement.attached.push(own.clone());
        }
        if running.placement != tied.placement
            && self.position(&mut running, &owners).is_ok()
            && let Some(placed) = place(self, &running).ok().filter(|own| own.is_twin_of(feature))
        {
            return placed;
        }
        holds(tied).or_else(|| holds(short)).unwrap_or(free)
    }

    /// The feature where it stands, no longer needing any that is `gone`: formulas over them become
    /// their values, and datums on them are found afresh.
    pub fn without(
        &self,
        feature: &Feature,
        gone: &dyn Fn(FeatureId) -> bool,
        tolerance: f64,
    ) -> Feature {
        let mut kept = feature.clone();
        for (param, _) in feature.formulas().filter(|(_, formula)| formula.features().any(gone)) {
            kept.sources[param] = Source::Given;
        }
        kept.field_formulas.retain(|formula| !formula.features().any(gone));
        if kept.supports().any(gone) {
            self.anchor(&kept, tolerance, &|other| !gone(other.id))
        } else {
            kept
        }
    }

    /// Places one feature against its datums and puts it in, leaving its dependants as they are.
    pub fn replace(&mut self, feature: &Feature) -> Result<(), Refusal> {
        let placed = place(self, feature).map_err(|error| error.of(&feature.name))?;
        self.put(placed);
        Ok(())
    }

    /// The feature moved to `pose`, with its positions and its turn measured again from the same
    /// datums. It is not yet placed.
    pub fn reposed(&self, feature: &Feature, pose: Pose) -> Result<Feature, Refusal> {
        let mut moved = Feature { pose, ..feature.clone() };
        for position in &feature.placement.positions {
            moved.pose.values[position.param] =
                Placer { model: self, feature: &moved }.measure(position)?;
        }
        let mut unturned = moved.pose.frame;
        if let Some(turn) = feature.class.of_kind(ParamKind::Turn).next() {
            let twist = feature
                .pose
                .frame
                .x
                .cross(unturned.x)
                .dot(unturned.z)
                .atan2(feature.pose.frame.x.dot(unturned.x));
            moved.pose.values[turn] = tidy(feature.pose.values[turn] + twist.to_degrees());
            unturned = unturned.turned(-unturned.z * moved.pose.values[turn].to_radians());
        }
        if feature.placement.frame.is_some() || self.freedom(feature) > 0 {
            moved.placement.frame = Some(unturned);
        }
        Ok(moved)
    }

    /// In how many ways the feature can still slide or stretch without breaking its placement.
    pub fn freedom(&self, feature: &Feature) -> usize {
        if feature.is_swept() || feature.placement.leader.is_some() {
            return 0;
        }
        let placer = Placer { model: self, feature };
        let used = |&i: &usize| {
            !feature.class.params[i].reaches
                && feature.trace.faces.iter().any(|face| face.equation.uses(i))
        };
        let seeking = self.runs_up(feature).is_some();
        let params: Vec<_> =
            placer.unknowns(false).into_iter().filter(used).filter(|_| !seeking).collect();
        let freedom = |swaps| {
            let (demands, slanted) =
                placer.demands(&placer.matings(swaps).ok()?, &feature.pose).ok()?;
            let conditions = &demands.conditions[..];
            let met =
                conditions.iter().filter(|condition| is_met(condition, &feature.pose)).count();
            (met + slanted.len() >= conditions.len())
                .then(|| fit_equations(conditions, &params, false).freedom(&feature.pose))
        };
        placer.swaps().find_map(freedom).unwrap_or(0)
    }
}
