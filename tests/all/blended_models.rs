//! Parts with rounds, chamfers and fillets, modelled in Lua, against Open CASCADE's volumes.

use serde::Deserialize;

use crate::workspace::Workspace;

#[derive(Deserialize)]
struct BlendedModel {
    kind: String,
    seed: u32,
    volume: f64,
    script: Vec<String>,
}

#[test]
#[ignore = "needs ../shared/data"]
fn blended_models_have_the_reference_volumes() {
    let path = format!("{}/../shared/data/blends.jsonl", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let models: Vec<BlendedModel> =
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let block = |model: &BlendedModel| {
        let lines = model.script.join("\n");
        format!(
            "do local part = mm.product() local d = part:open('design')\n{lines}\nprint(part:volume())
             d:export('written.lua') print(dofile('written.lua'):volume()) end\n"
        )
    };
    let volumes =
        Workspace::new().script("", &String::from_iter(models.iter().map(block))).ok().json();
    assert_eq!([volumes.len(), models.len()], [2 * 49, 49]);
    // Each is built twice: by its own lines, and by the script that is written from its view.
    for (found, model) in volumes.iter().zip(models.iter().flat_map(|model| [model; 2])) {
        let error = found.as_f64().unwrap() / model.volume - 1.0;
        // The reference's own B-spline faces are only approximate.
        let allowed = if model.kind == "tee" { 1e-5 } else { 1e-6 };
        assert!(error.abs() <= allowed, "{} {} is out by {error:e}", model.kind, model.seed);
    }
}
