//! What `audit` hands to other tools.

use serde_json::{Value, json};

use crate::app_support::*;
use crate::support::Folder;

fn closing() -> String {
    two_screens("launchMode='singleTask'", "")
        .replace(" android:launchMode", "\n android:launchMode")
}

#[test]
fn sarif_points_at_the_attribute_that_is_the_cause() {
    let folder = Folder::new();
    folder.write(
        "my app/AndroidManifest.xml",
        closing().replace('\n', "\r\n"),
    );
    let ran = folder.run(&[
        "audit",
        "./my app/AndroidManifest.xml",
        "--format=sarif",
        "--out=found",
    ]);
    let sarif = ran.exits(1).json();
    let results = sarif["runs"][0]["results"].as_array().unwrap();
    assert_eq!(
        (results.len(), &results[0]["ruleId"]),
        (1, &json!("icon-closes-screens"))
    );
    assert_eq!(
        results[0]["locations"][0]["physicalLocation"],
        json!({"artifactLocation": {"uri": "my%20app/AndroidManifest.xml"}, "region": {"startLine": 4}})
    );
    assert_eq!(
        serde_json::from_str::<Value>(&folder.read("found/audit.sarif")).unwrap(),
        sarif
    );
    folder
        .run(&["inspect", "my app", "--format=sarif"])
        .exits(2)
        .says("only `audit`");
}

#[test]
fn the_page_draws_each_step_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("app", closing().replace(".Screen", ".&lt;script>"));
    folder
        .run(&["audit", "app", "--out=found", "--api=36"])
        .exits(1)
        .prints("Page: found/audit.html");
    let page = folder.read("found/audit.html");
    assert_eq!(page.matches("<figure").count(), 3);
    assert!(
        page.contains("script&#62;") && !page.contains("<script"),
        "{page}"
    );
}

#[test]
fn a_finding_can_be_accepted_by_an_option_or_in_the_manifest() {
    let marked = closing().replace(
        "'.Main'",
        "'.Main' tools:ignore='Other, icon-closes-screens'",
    );
    for ran in [
        audit(&closing(), &["--accept=icon-closes-screens:.Main"]),
        audit(&marked, &[]),
    ] {
        ran.exits(0)
            .prints("Accepted: icon-closes-screens on org.app.Main");
    }
    audit(&closing(), &["--accept=icon-closes-screens:.Screen"])
        .exits(1)
        .says("matches no finding");
    audit(&closing(), &["--accept=icon-closes-screens:.Mian"])
        .exits(2)
        .says("did you mean `.Main`");
    audit(&closing(), &["--accept=.Main"])
        .exits(2)
        .says("ID:CLASS");
}

#[test]
fn the_folder_keeps_nothing_of_an_earlier_run_and_all_else() {
    let folder = Folder::new();
    folder
        .write("app", closing())
        .write("found/1-mine.json", "kept");
    folder.run(&["audit", "app", "--out=found"]).exits(1);
    assert!(folder.path("found/1-icon-closes-screens.json").exists());
    folder
        .write("app", two_screens("", ""))
        .run(&["audit", "app", "--out=found"])
        .exits(0);
    assert!(!folder.path("found/1-icon-closes-screens.json").exists());
    folder
        .write("app", "<broken")
        .run(&["audit", "app", "--out=found"])
        .exits(2);
    assert_eq!(folder.path("found").read_dir().unwrap().count(), 1);
    assert_eq!(folder.read("found/1-mine.json"), "kept");
}
