//! The numbers that a class's functions get while it is traced: they record what is done to them.

use mlua::{IntoLua, Lua, MultiValue, Value};

use crate::feature::{Binary, Expr, Triple, Unary};
use crate::script::binding::arguments::{Take, expect};
use crate::script::binding::{Api, Held, Object};
use crate::script::runtime::errors::{Failure, Result};

#[derive(Clone)]
pub struct Symbol(pub Expr);

impl Object for Symbol {
    const NAME: &'static str = "Expression";

    fn show(&self, _: &Lua) -> Result<String> {
        Ok(self.0.to_string())
    }

    fn same(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Take for Expr {
    fn wanted() -> String {
        "a finite number, or arithmetic over the parameters".into()
    }

    fn take(value: &Value) -> Option<Self> {
        f64::take(value)
            .filter(|n| n.is_finite())
            .map(Expr::from)
            .or_else(|| Some(Symbol::take(value)?.0))
    }
}

impl Take for Triple {
    fn wanted() -> String {
        "{ x, y, z }".into()
    }

    fn take(value: &Value) -> Option<Self> {
        Some(Triple(Vec::<Expr>::take(value)?.try_into().ok()?))
    }
}

/// An argument of a function such as `mm.atan`. It may be infinite, as a quotient of an instance's
/// own numbers can be where the function's result is not.
struct Argument(Expr);

impl Take for Argument {
    fn wanted() -> String {
        "a number, or arithmetic over the parameters".into()
    }

    fn take(value: &Value) -> Option<Self> {
        f64::take(value).map(Expr::from).or_else(|| Expr::take(value)).map(Self)
    }
}

/// A plain number where the result is one, so that Lua can compare it.
fn result(lua: &Lua, expr: Expr) -> Result<Value> {
    if expr.size() > Expr::LARGEST / 16 {
        return Err(Failure::wrong(
            format!(
                "an expression has more than {} operations, the limit in a shape function",
                Expr::LARGEST / 16
            ),
            "simplify it, or add a parameter",
        ));
    }
    Ok(match expr.constant() {
        Some(value) => Value::Number(value),
        None => Held(Symbol(expr)).into_lua(lua)?,
    })
}

fn operand(args: &MultiValue, index: usize) -> Result<Expr> {
    expect(args.get(index).unwrap_or(&Value::Nil), "an operand")
}

pub const ADVICE: &str = "a shape function is traced with symbolic parameters: use mm.min, mm.max, mm.abs, mm.sqrt and mm.sin (in degrees) and the like, or make the parameter an mm.count or an mm.choice";

pub(super) fn install(api: &Api) -> Result<()> {
    let mut operators =
        vec![("__unm", api.raising(|lua, args| result(lua, -&operand(&args, 0)?))?)];
    for (name, op) in [
        ("__add", Binary::Add),
        ("__sub", Binary::Sub),
        ("__mul", Binary::Mul),
        ("__div", Binary::Div),
        ("__pow", Binary::Pow),
    ] {
        operators.push((
            name,
            api.raising(move |lua, args| {
                result(lua, operand(&args, 0)?.binary(op, &operand(&args, 1)?))
            })?,
        ));
    }
    for name in ["__lt", "__le", "__mod", "__idiv"] {
        operators.push((
            name,
            api.raising(|_, args| -> Result<()> {
                Err(Failure::wrong(
                    format!("cannot branch on {} and {}", operand(&args, 0)?, operand(&args, 1)?),
                    ADVICE,
                ))
            })?,
        ));
    }
    api.object::<Symbol>("A symbolic number, as the functions of a class get for its real parameters. It supports arithmetic, and not comparison.", operators)?;
    for (signature, about, op) in [
        (
            "abs(x: number): number",
            "The absolute value. Like the other mathematical functions of `mm`, it accepts \
             symbolic numbers.",
            Unary::Abs,
        ),
        ("sqrt(x: number): number", "The square root.", Unary::Sqrt),
        ("sin(degrees: number): number", "The sine.", Unary::Sin),
        ("cos(degrees: number): number", "The cosine.", Unary::Cos),
        ("tan(degrees: number): number", "The tangent.", Unary::Tan),
        ("asin(x: number): number", "The arc sine, in degrees.", Unary::Asin),
        ("acos(x: number): number", "The arc cosine, in degrees.", Unary::Acos),
        ("atan(x: number): number", "The arc tangent, in degrees.", Unary::Atan),
    ] {
        api.function(signature, about, move |lua, (Argument(x),)| result(lua, x.unary(op)))?;
    }
    for (signature, about, op) in [
        (
            "atan2(y: number, x: number): number",
            "The direction of a point from the origin, in degrees.",
            Binary::Atan2,
        ),
        ("min(a: number, b: number): number", "The smaller.", Binary::Min),
        ("max(a: number, b: number): number", "The larger.", Binary::Max),
    ] {
        api.function(signature, about, move |lua, (Argument(a), Argument(b))| {
            if let [Some(number), None] | [None, Some(number)] = [a.constant(), b.constant()] {
                expect::<Expr>(&Value::Number(number), "the number beside a parameter")?;
            }
            result(lua, a.binary(op, &b))
        })?;
    }
    Ok(())
}
