//! moonmill inside a Rust program: `cargo run --example embedding`.

fn main() -> Result<(), moonmill::ScriptError> {
    println!("{}", report()?.join("\n"));
    Ok(())
}

/// Models a plate in Lua, and reads its volume and its machining features in Rust.
pub fn report() -> Result<Vec<String>, moonmill::ScriptError> {
    let lua = moonmill::Interpreter::new()?;
    lua.run(
        "plate",
        r#"
        local part = mm.product("plate")
        local design = part:open("design")
        local base = design:add("block", { length = 80, width = 50, height = 10 })
        design:add("through_hole", { diameter = 12, on = base.top })
        part:open("manufacturing")
        "#,
    )?;
    let mut lines = Vec::new();
    if let Some(part) = lua.product() {
        lines.push(format!("{}: {:.2} mm³", part.name(), part.volume()?));
        for feature in part.features("manufacturing")? {
            lines.push(format!("  {} {:?}", feature.class, feature.params));
        }
    }
    Ok(lines)
}
