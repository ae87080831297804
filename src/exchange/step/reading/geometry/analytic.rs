//! Lines, circles, quadrics and tori that a file wrote as B-splines.
//!
//! Each candidate comes from a linear fit to a few points and normals, and counts only if points
//! all over the spline lie on it.

use glam::DMat3;

use super::splines::{breaks, steps};
use crate::geometry::tolerance::{LARGEST_LENGTH, RECOVERY};
use crate::geometry::{Bounds, Curve, Frame, NurbsCurve, NurbsSurface, Surface, Vec2, Vec3};

/// The line, circle or ellipse that a spline follows, running the same way.
pub fn curve(spline: &NurbsCurve) -> Option<Curve> {
    let &first = spline.points.first()?;
    let &last = spline.points.last()?;
    if let Some(direction) = (last - first).try_normalize()
        && spline.points.iter().all(|&p| (p - first).cross(direction).length() <= RECOVERY)
    {
        return Some(Curve::Line { origin: first, direction });
    }
    let at = |t: f64| spline.derivatives(t)[0];
    let points: Vec<Vec3> = steps(spline.basis.domain(), 12).into_iter().map(at).collect();
    let centre = mean(&points);
    let normal: Vec3 = points.windows(2).map(|w| (w[0] - centre).cross(w[1] - centre)).sum();
    let plane = Frame::new(centre, normal.try_normalize()?, points[0] - centre);
    let flat: Vec<Vec2> = points.iter().map(|&p| plane.local_point(p).truncate()).collect();
    let reach = Bounds::of(points.iter().copied()).diagonal();
    let follows = |conic: &Curve| {
        let on = |&p: &Vec3| conic.point(conic.parameter(p)).distance(p) <= RECOVERY;
        conic.conic().is_some_and(|[_, major, _]| major.length() < FLATTEST * reach)
            && points.iter().all(on)
            && breaks(&spline.basis, 3).into_iter().all(|t| on(&at(t)))
    };
    let (middle, radius) = circle(&flat);
    let circle = Curve::Circle { frame: plane.at(plane.point(middle.extend(0.0))), radius };
    // Any short arc is nearly elliptic, so only a rational quadratic counts as an ellipse.
    let conic = spline.basis.degree == 2 && !spline.weights.is_empty();
    Some(circle).filter(follows).or_else(|| ellipse(&plane, &flat).filter(|e| conic && follows(e)))
}

/// The largest radius, as a multiple of a spline's size, that its points can be trusted to fix.
const FLATTEST: f64 = 1e3;

/// The analytic surface that a spline follows, and whether their natural sides are opposite.
pub fn surface(spline: &NurbsSurface) -> Option<(Surface, bool)> {
    let inner = |domain| steps(domain, 14).into_iter().skip(1).step_by(2);
    let grid = inner(spline.u.domain())
        .flat_map(|u| inner(spline.v.domain()).map(move |v| Vec2::new(u, v)));
    let (points, normals): (Vec<Vec3>, Vec<Vec3>) =
        grid.map(|uv| (spline.derivatives(uv)[0], spline.normal(uv))).unzip();
    let reach = Bounds::of(points.iter().copied()).diagonal();
    let follows = |surface: &Surface| {
        let on = |&p: &Vec3| surface.distance(p).abs() <= RECOVERY;
        let row = |u| {
            breaks(&spline.v, 3).into_iter().all(|v| on(&spline.derivatives(Vec2::new(u, v))[0]))
        };
        let modest = match surface {
            Surface::Cylinder { radius, .. } | Surface::Sphere { radius, .. } => *radius,
            Surface::Torus { major, minor, .. } => major.abs().max(*minor),
            _ => 0.0,
        } < FLATTEST * reach;
        modest && points.iter().all(on) && breaks(&spline.u, 3).into_iter().all(row)
    };
    let fits = [plane, cylinder, sphere, cone, torus];
    let found = fits.iter().find_map(|fit| fit(&points, &normals).filter(follows))?;
    let agreement: f64 = points.iter().zip(&normals).map(|(&p, n)| found.normal(p).dot(*n)).sum();
    Some((found, agreement < 0.0))
}

fn plane(points: &[Vec3], normals: &[Vec3]) -> Option<Surface> {
    Some(Surface::plane(mean(points), mean(normals).try_normalize()?))
}

fn cylinder(points: &[Vec3], normals: &[Vec3]) -> Option<Surface> {
    let frame = Frame::along(mean(points), weakest(normals.iter().map(|&n| outer(n, n)).sum())?);
    let flat: Vec<Vec2> = points.iter().map(|&p| frame.local_point(p).truncate()).collect();
    let (centre, radius) = circle(&flat);
    Some(Surface::Cylinder { frame: frame.at(frame.point(centre.extend(0.0))), radius })
}

fn sphere(points: &[Vec3], normals: &[Vec3]) -> Option<Surface> {
    let across = normals.iter().map(|&n| DMat3::IDENTITY - outer(n, n));
    let pull: Vec3 = across.clone().zip(points).map(|(across, &p)| across * p).sum();
    let centre = inverse(across.sum()) * pull;
    let radius = points.iter().map(|p| p.distance(centre)).sum::<f64>() / points.len() as f64;
    Some(Surface::Sphere { frame: Frame::WORLD.at(centre), radius })
}

fn cone(points: &[Vec3], normals: &[Vec3]) -> Option<Surface> {
    let (axis, meridian) = revolution(points, normals)?;
    let middle = meridian.iter().sum::<Vec2>() / meridian.len() as f64;
    let slope: Vec2 = meridian.iter().map(|&p| (p - middle) * (p.y - middle.y)).sum();
    let slope = slope.try_normalize()?;
    let apex = axis.origin + axis.z * (middle.y - middle.x * slope.y / slope.x);
    let frame = Frame::along(apex, axis.z * slope.x.signum());
    (apex.length() < LARGEST_LENGTH)
        .then(|| Surface::Cone { frame, half_angle: slope.x.abs().atan2(slope.y) })
}

fn torus(points: &[Vec3], normals: &[Vec3]) -> Option<Surface> {
    let (axis, meridian) = revolution(points, normals)?;
    let (centre, minor) = circle(&meridian);
    Some(Surface::Torus { frame: axis.at(axis.origin + axis.z * centre.y), major: centre.x, minor })
}

/// The line that every normal meets, and each point's distance from it and height along it. In
/// Plücker coordinates that line (a, ā) satisfies a · (p × n) + ā · n = 0.
fn revolution(points: &[Vec3], normals: &[Vec3]) -> Option<(Frame, Vec<Vec2>)> {
    let centre = mean(points);
    let lines = || points.iter().zip(normals).map(|(&p, &n)| ((p - centre).cross(n), n));
    let mixed: DMat3 = lines().map(|(moment, n)| outer(n, moment)).sum();
    let to_moment = -(inverse(lines().map(|(_, n)| outer(n, n)).sum()) * mixed);
    let residual = lines().map(|(moment, n)| moment + to_moment.transpose() * n);
    let direction = weakest(residual.map(|row| outer(row, row)).sum())?;
    let axis = Frame::along(centre + direction.cross(to_moment * direction), direction);
    let local = points.iter().map(|&p| axis.local_point(p));
    Some((axis, local.map(|p| Vec2::new(p.truncate().length(), p.z)).collect()))
}

/// The centre and radius of the circle nearest some points.
fn circle(points: &[Vec2]) -> (Vec2, f64) {
    let middle = points.iter().sum::<Vec2>() / points.len() as f64;
    let rows = || points.iter().map(|&p| ((p - middle).extend(1.0), p.distance_squared(middle)));
    let pull: Vec3 = rows().map(|(row, square)| row * square).sum();
    let solution = inverse(rows().map(|(row, _)| outer(row, row)).sum()) * pull;
    let centre = solution.truncate() / 2.0;
    (middle + centre, (solution.z + centre.length_squared()).sqrt())
}

/// The ellipse pᵀQp + b·p = 1 through points of a plane whose origin lies inside it.
fn ellipse(plane: &Frame, points: &[Vec2]) -> Option<Curve> {
    let row = |p: &Vec2| nalgebra::Vector5::new(p.x * p.x, p.x * p.y, p.y * p.y, p.x, p.y);
    let normal: nalgebra::Matrix5<f64> = points.iter().map(|p| row(p) * row(p).transpose()).sum();
    let k = normal.cholesky()?.solve(&points.iter().map(row).sum::<nalgebra::Vector5<f64>>());
    let centre = Vec2::new(k[1] * k[4] - 2.0 * k[2] * k[3], k[1] * k[3] - 2.0 * k[0] * k[4])
        / (4.0 * k[0] * k[2] - k[1] * k[1]);
    let level = 1.0 - (k[3] * centre.x + k[4] * centre.y) / 2.0;
    let spread = (k[0] - k[2]).hypot(k[1]);
    let [major, minor] = [-spread, spread].map(|s| (2.0 * level / (k[0] + k[2] + s)).sqrt());
    let along = plane.radial((-k[1]).atan2(k[2] - k[0]) / 2.0);
    let frame = Frame::new(plane.point(centre.extend(0.0)), plane.z, along);
    Some(Curve::Ellipse { frame, major, minor })
}

fn mean(points: &[Vec3]) -> Vec3 {
    points.iter().sum::<Vec3>() / points.len() as f64
}

fn outer(a: Vec3, b: Vec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

fn adjugate(m: DMat3) -> DMat3 {
    let x = m.x_axis;
    let y = m.y_axis;
    let z = m.z_axis;
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)).transpose()
}

/// Not finite for a singular matrix, so that the candidate made from it fits no point.
fn inverse(m: DMat3) -> DMat3 {
    adjugate(m) * m.determinant().recip()
}

/// The direction that a nearly singular symmetric matrix shrinks most.
fn weakest(m: DMat3) -> Option<Vec3> {
    let adjugate = adjugate(m);
    let columns = [adjugate.x_axis, adjugate.y_axis, adjugate.z_axis];
    let start = columns.into_iter().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    (0..3).try_fold(start, |direction, _| (adjugate * direction).try_normalize())
}
