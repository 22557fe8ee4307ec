//! `backstack schema`

use crate::support::Folder;

#[test]
fn the_copies_in_the_docs_are_current() {
    for kind in ["scenario", "rules"] {
        let path = format!("{}/../docs/{kind}.schema.json", env!("CARGO_MANIFEST_DIR"));
        let printed = Folder::new().run(&["schema", kind]).exits(0).out;

        assert!(
            printed == std::fs::read_to_string(path).unwrap(),
            "run `backstack schema {kind} > docs/{kind}.schema.json`"
        );
    }
}

#[test]
fn the_default_is_the_scenario_with_the_keys_that_each_action_needs() {
    let schema = Folder::new().run(&["schema"]).exits(0).json();

    let launch = &schema["$defs"]["Action"]["allOf"][0];
    assert_eq!(launch["if"]["properties"]["do"]["const"], "launch");
    assert_eq!(launch["then"]["required"][0], "activity");
}
