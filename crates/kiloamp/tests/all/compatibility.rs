//! Files of format 1, frozen. They are never regenerated: every later version must open them.

use crate::examples::RESULT_SCHEMA;
use crate::support::*;

#[test]
fn frozen_files_of_format_1_open_whole() {
    let frozen = in_repository("crates/kiloamp/tests/data/format-1");
    let network = kiloamp::load(frozen.join("network.toml")).unwrap();
    for other in ["network.xlsx", "csv"] {
        assert_eq!(kiloamp::load(frozen.join(other)).unwrap().file(), network.file());
    }
    for command in ["study", "duty"] {
        let folder = Folder::new();
        let stored = format!("{command}.json");
        let now = run_in(&frozen, &format!("{command} network.toml --tables tables --format json"));
        folder.write("now.json", &now.out);
        std::fs::copy(frozen.join(&stored), folder.path("then.json")).unwrap();
        let then = serde_json::from_str(&folder.read("then.json")).unwrap();
        assert!(RESULT_SCHEMA.is_valid(&then) && then["network"] == now.json()["network"]);
        let diff = folder.run("diff then.json now.json --format json").json();
        // A figure may be added, or corrected; none may go.
        assert!(
            diff["removed"] == serde_json::json!([])
                && diff["currents"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .all(|change| change.get("new").is_some())
        );
    }
}
