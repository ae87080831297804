//! Replaces a cut by a shell, where the walls that it leaves are of one thickness.
//!
//! A shell is made from the model before it, so it cannot be matched. But once a part is read as a
//! body with a large cut, the walls round that cut can be measured, and a shell tried in its place.

use std::rc::Rc;

use super::limits::{LEAST_SHELL_WALLS, SHELL_WALL_SHARE};
use crate::cells::Nature;
use crate::feature::{Class, Datum, Feature, FeatureId, Model, Pose, Source, place, solve};
use crate::geometry::{FaceId, tolerance};
use crate::recognition::search::{Search, describes_product, keeps_solid};
use crate::recognition::target::{Target, volume};

/// The thickness that most of the faces of a cut have behind them, if there is one.
fn wall_thickness(target: &Target, cut: &Feature) -> Option<f64> {
    let own = target.samples_on_feature(cut, false, &Default::default()).ok()?;
    let thickness_behind = |face: FaceId| {
        let depths = target.area_samples_on(face).iter().filter_map(|sample| {
            let (distance, far) =
                target.brep.locator().ray(sample.raised(-target.nudge), -sample.normal)?;
            let far_normal = target.brep.faces()[far].normal(sample.raised(-distance));
            ((far_normal + sample.normal).length() < tolerance::CREASE)
                .then_some(distance + target.nudge)
        });
        depths.reduce(f64::min)
    };
    let faces = target.faces_of(&own);
    let walls: Vec<f64> = faces.iter().filter_map(|&face| thickness_behind(face)).collect();
    let count = |thickness: f64| {
        walls.iter().filter(|&&own| (own - thickness).abs() <= target.tolerance).count()
    };
    let usual = walls.iter().copied().max_by_key(|&own| count(own))?;
    let least = LEAST_SHELL_WALLS.max((SHELL_WALL_SHARE * faces.len() as f64) as usize);
    (count(usual) >= least).then_some(usual)
}

/// An unplaced instance of a class that hollows the model.
fn shell_instance(
    target: &Target,
    class: &Rc<Class>,
    thickness: f64,
    open: &Datum,
) -> Option<Feature> {
    let mut shell = Feature::blank(class, "").ok()?;
    let trace = shell.trace.clone();
    let wall = trace.template.wall()?;
    let mut values = shell.pose.values.clone();
    solve(&mut values, &mut |values, gaps| gaps.push(wall.eval(values) - thickness));
    let used: Vec<usize> = (0..values.len()).filter(|&param| wall.uses(param)).collect();
    shell.pose = target.snapped(Pose { values, ..shell.pose }, &used);
    used.into_iter().for_each(|param| shell.sources[param] = Source::Given);
    shell.placement.edges.items = vec![vec![open.clone()]];
    Some(Feature { recognised: true, ..shell })
}

/// The model of the `body` features, a shell, and then the others but for the cut.
fn with_shell(
    search: &Search,
    body: &[FeatureId],
    cut: FeatureId,
    shell: &Feature,
) -> Option<Model> {
    let old = &search.model;
    let mut model = old.clone();
    model.clear();
    body.iter().filter_map(|&id| old.get(id)).for_each(|own| model.put(Feature::clone(own)));
    // The shell's faces are named after the features under it, so those have their last names now.
    model.renumber();
    let shell = place(&model, &Feature { order: model.last_order() + 1, ..shell.clone() }).ok()?;
    model.push(shell);

    for feature in old.features().filter(|own| own.id != cut && !body.contains(&own.id)) {
        let is_orphan = feature.supports().any(|id| model.get(id).is_none());
        if is_orphan && feature.class.sweeps {
            // A blend on the edges of the cut is one that the shell has copied from the outside.
            continue;
        }
        let id = model.push(Feature { name: "".into(), ..Feature::clone(feature) });
        let pushed = model.get(id)?.clone();
        if keeps_solid(&model, &pushed, None) {
            model.take(id);
        } else if is_orphan {
            let mut free = Feature::clone(&pushed);
            free.detach();
            model.put(free.clone());
            model.put(model.anchor(&free, search.target.tolerance, &|other| other.id != id));
        }
    }
    describes_product(search, &model).then_some(model)
}

/// The search's finished model with its largest cut as an instance of a class that hollows the model,
/// if that is proved to be the product.
pub fn hollowed(search: &Search, class: &Rc<Class>) -> Option<Model> {
    let model = &search.model;
    let cuts =
        model.features().filter(|own| own.nature == Nature::Subtractive && !own.class.sweeps);
    let cut = cuts.max_by(|a, b| volume(a).total_cmp(&volume(b)))?;
    // With two open faces it is a tube or a channel, which a designer draws as a sketch.
    let [attached] = &cut.placement.attached[..] else { return None };
    let [open] = &attached.datums[..] else { return None };
    let shell = shell_instance(&search.target, class, wall_thickness(&search.target, cut)?, open)?;

    // The body may be all that does not need the cut, or only the feature that the cut is in.
    let inside = model.downstream([cut.id]);
    let body_of = |with_additions: bool, with_blends: bool| {
        let mut body: Vec<FeatureId> = Vec::new();
        for own in model.features().filter(|own| !inside.contains(&own.id)) {
            let is_wanted = match own.class.sweeps {
                true => with_blends,
                false => {
                    own.class.base
                        || own.id == open.feature
                        || with_additions && own.nature == Nature::Additive
                }
            };
            if is_wanted && own.supports().all(|id| body.contains(&id)) {
                body.push(own.id);
            }
        }
        body
    };
    let mut bodies = vec![
        body_of(true, true),
        body_of(false, true),
        body_of(true, false),
        body_of(false, false),
    ];
    bodies.dedup();
    bodies.iter().find_map(|body| with_shell(search, body, cut.id, &shell))
}
