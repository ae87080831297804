//! Faces and reference elements of features, and their parts on the product's boundary.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use mlua::{IntoLua, Lua, Value};
use rustc_hash::FxHashMap;

use super::references::{FaceRef, Home};
use crate::brep::Brep;
use crate::cells::Layers;
use crate::feature::{Datum, Locus, LocusKind, Model, Role, number};
use crate::script::binding::arguments::{Take, vector};
use crate::script::binding::{Api, Held, Object, list};
use crate::script::runtime::errors::Result;

/// Centres are rounded to this many steps a millimetre, so that noise cannot change their order.
const ORDERING_STEPS: f64 = 1e6;

/// A model's boundary, with the names of its faces.
pub(super) struct NamedBoundary {
    pub brep: Arc<Brep>,
    /// For each face of the boundary, the features' faces that make it.
    pub makers: Vec<Vec<Datum>>,
    /// For each feature's face, its parts, ordered by place.
    pub parts: FxHashMap<Datum, Vec<usize>>,
}

impl NamedBoundary {
    /// The last one is kept, since questions about faces come in runs.
    pub fn of(model: &Model) -> Result<Rc<Self>> {
        thread_local!(static LAST: RefCell<Option<(Layers, Rc<NamedBoundary>)>> = const { RefCell::new(None) });
        if let Some((_, named)) =
            LAST.with_borrow(|last| last.clone()).filter(|last| last.0.is_copy_of(model.layers()))
        {
            return Ok(named);
        }
        let boundary = model.layers().boundary()?;
        let makers: Vec<Vec<_>> = (0..boundary.owners.len())
            .map(|face| model.makers(&boundary, face).collect())
            .collect();
        let brep = Arc::new(Brep::new(boundary.shell));
        let mut by_place: Vec<_> = (0..makers.len()).collect();
        by_place.sort_by_key(|&face| {
            brep.face_bounds(face).centre().to_array().map(|c| (c * ORDERING_STEPS).round() as i64)
        });
        let mut parts: FxHashMap<Datum, Vec<usize>> = FxHashMap::default();
        for face in by_place {
            makers[face]
                .iter()
                .for_each(|datum| parts.entry(datum.clone()).or_default().push(face));
        }
        let named = Rc::new(Self { brep, makers, parts });
        LAST.set(Some((model.layers().clone(), named.clone())));
        Ok(named)
    }

    /// A face of the boundary by the name that its first maker gives it.
    pub fn face(&self, home: &Home, model: &Model, face: usize) -> Option<FaceRef> {
        let datum = self.makers[face].first()?;
        let parts = self.parts.get(datum).filter(|parts| parts.len() > 1);
        Some(FaceRef {
            part: parts.and_then(|parts| parts.iter().position(|&part| part == face)),
            ..FaceRef::of(home, model, datum)
        })
    }
}

impl FaceRef {
    pub fn of(home: &Home, model: &Model, datum: &Datum) -> Self {
        Self {
            feature: home.feature(model, datum.feature),
            element: datum.element.clone(),
            part: None,
        }
    }

    pub fn datum(&self) -> Result<Datum> {
        Ok(self.feature.feature()?.datum(&self.element))
    }

    pub fn locus(&self) -> Result<Locus> {
        Ok(self.feature.feature()?.locus(&self.element)?)
    }

    /// Its model's solid, and the faces of that which it is.
    pub fn on_solid(&self) -> Result<(Arc<Brep>, Vec<usize>)> {
        let (named, parts) = self.parts()?;
        Ok((named.brep.clone(), parts))
    }

    fn name(&self) -> String {
        format!(
            "{}{}",
            self.element,
            self.part.map_or(String::new(), |part| format!("[{}]", part + 1))
        )
    }

    /// The boundary of its model, and the faces of that which it is.
    fn parts(&self) -> Result<(Rc<NamedBoundary>, Vec<usize>)> {
        let named = NamedBoundary::of(&self.feature.home.model()?)?;
        let all = named.parts.get(&self.datum()?).cloned().unwrap_or_default();
        Ok((
            named,
            self.part.map_or(all.clone(), |part| all.get(part).copied().into_iter().collect()),
        ))
    }
}

impl Object for FaceRef {
    const NAME: &'static str = "Face";
    const HEADER: &'static [&'static str] = &["face", "surface", "where"];

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(format!(
            "{}.{}",
            self.feature.feature().map_or(self.feature.name.clone(), |f| f.name.clone()),
            self.name()
        ))
    }

    fn row(&self, lua: &Lua) -> Result<Vec<String>> {
        let locus = self.locus()?;
        let text = |v: crate::geometry::Vec3| v.to_array().map(number).join(", ");
        Ok(vec![
            self.show(lua)?,
            locus.kind.name().into(),
            format!("at {{ {} }}, direction {{ {} }}", text(locus.point), text(locus.direction)),
        ])
    }

    fn member(&self, lua: &Lua, key: &Value) -> Result<Option<Value>> {
        let Some(part) = usize::take(key).and_then(|number| number.checked_sub(1)) else {
            return Ok(None);
        };
        let exists = self.part.is_none() && part < self.parts()?.1.len();
        Ok(exists
            .then(|| Held(Self { part: Some(part), ..self.clone() }).into_lua(lua))
            .transpose()?)
    }

    fn same(&self, other: &Self) -> bool {
        (self.feature.id, &self.element, self.part)
            == (other.feature.id, &other.element, other.part)
    }
}

pub(super) fn install(api: &Api) -> Result<()> {
    let count = api.raising(|_, args| {
        args.front().and_then(FaceRef::take).map(|this| Ok(this.parts()?.1.len())).transpose()
    })?;
    let about = "A face or a reference element of a feature. `#face` counts its separate parts on the boundary, and `face[1]` is the first; a reference to any of them means the whole face.";
    let face = api.object::<FaceRef>(about, vec![("__len", count)])?;
    face.property("name: string", "Its persistent name, such as `top` or `top[2]`.", |_, this| {
        Ok(this.name())
    });
    face.property("feature: Feature", "Its feature.", |_, this| Ok(Held(this.feature)));
    face.property("surface: string", "`plane`, `cylinder`, `cone`, `sphere`, `torus` or `freeform`; for a reference element also `axis` or `point`.", |_, this| Ok(this.locus()?.kind.name()));
    face.property(
        "point: number[]",
        "A point of its plane or axis, its centre, or a cone's apex.",
        |_, this| Ok(vector(this.locus()?.point)),
    );
    face.property(
        "direction: number[]",
        "A plane's normal, pointing out of the feature's own shape, or an axis.",
        |_, this| Ok(vector(this.locus()?.direction)),
    );
    face.property(
        "radius?: number",
        "That of a cylinder, a sphere or a torus's tube.",
        |_, this| {
            let Locus { kind, sizes, .. } = this.locus()?;
            Ok(matches!(kind, LocusKind::Cylinder | LocusKind::Sphere | LocusKind::Torus)
                .then(|| sizes[usize::from(kind == LocusKind::Torus)]))
        },
    );
    face.property(
        "role?: string",
        "Its role in its class: `on`, `wholly_on`, `off`, `wholly_off` or `any`.",
        |_, this| {
            let form = this.feature.feature()?.form.clone();
            Ok(form
                .face(&this.element)
                .and_then(|face| Role::NAMED.iter().find(|role| role.1 == form.faces[face].role))
                .map(|role| role.0))
        },
    );
    face.method(
        "on_boundary(): boolean",
        "Whether any of it is on the product's boundary.",
        |_, this, ()| {
            let (model, feature) = this.feature.get()?;
            Ok(crate::feature::validity::shown_area(&model, &feature, &this.element)? > 0.0)
        },
    )?;
    face.method(
        "area(): number",
        "The area of it that is on the product's boundary.",
        |_, this, ()| {
            if this.part.is_some() {
                let (named, parts) = this.parts()?;
                return Ok(parts.into_iter().map(|face| named.brep.area(face)).sum());
            }
            let (model, feature) = this.feature.get()?;
            Ok(crate::feature::validity::shown_area(&model, &feature, &this.element)?)
        },
    )?;
    face.method("loops(): Face[][]", "Its row of the face connection table: each of its loops as the neighbouring faces, anticlockwise from outside.", |lua, this, ()| {
        let (named, parts) = this.parts()?;
        let model = this.feature.home.model()?;
        let loops = parts.into_iter().flat_map(|face| named.brep.connections(face));
        loops.map(|faces| list(lua, faces.into_iter().filter_map(|face| named.face(&this.feature.home, &model, face)))).collect::<Result<Vec<_>>>()
    })
}
