//! Blocks less cones, spheres, tori and thin rods, modelled in Lua, against Open CASCADE's volumes.

use std::fmt::Write;

use serde_json::Value;

use crate::workspace::Workspace;

#[test]
#[ignore = "needs ../shared/data"]
fn curved_models_have_the_reference_volumes() {
    let data = format!("{}/../shared/data", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(format!("{data}/curved.jsonl")).unwrap();
    let models: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let mut script = format!("local build = dofile([[{data}/curved.lua]])\n");
    for model in &models {
        let mut tools = String::new();
        for tool in model["tools"].as_array().unwrap() {
            let [kind, radius, centre, axis] = ["kind", "radius", "centre", "axis"]
                .map(|key| tool[key].to_string().replace('[', "{").replace(']', "}"));
            write!(
                tools,
                "{{ kind = {kind}, radius = {radius}, centre = {centre}, axis = {axis} }},"
            )
            .unwrap();
        }
        writeln!(script, "print(build {{ tools = {{ {tools} }} }}:volume())").unwrap();
    }
    let volumes = Workspace::new().script("", &script).ok().json();
    assert_eq!([volumes.len(), models.len()], [200; 2]);
    for (index, (found, model)) in volumes.iter().zip(&models).enumerate() {
        let error = found.as_f64().unwrap() - model["volume"].as_f64().unwrap();
        assert!(error.abs() <= 0.05, "model {} is out by {error} mm³", index + 1);
    }
}
