use serde_json::Value;

use crate::app_support::*;
use crate::support::{Folder, Ran};

const LINK: &str = r#"<intent-filter><action android:name="android.intent.action.VIEW"/>
    <data android:scheme="https" android:host="app.org"/></intent-filter></activity>
</application>"#;

fn audit(app: &str, options: &[&str]) -> Ran {
    Folder::new()
        .write("app", app)
        .run(&[&["audit", "app"], options].concat())
}

/// The activity and the number of actions of each finding of a hazard. Every scenario must pass.
#[track_caller]
fn findings(app: &str, api: &str, id: &str) -> Vec<(String, usize)> {
    let ran = audit(app, &["--format=json", "--api", api]);
    let report = ran.json();
    let all = report["findings"].as_array().unwrap();
    ran.exits(i32::from(!all.is_empty()));
    assert_eq!(report["complete"], true);
    let summary = |finding: &Value| {
        assert_eq!(
            run_scenario(&finding["scenario"]).exits(0).json()["passed"],
            1
        );
        let activity = finding["activity"]
            .as_str()
            .unwrap()
            .replace("org.app.", "");
        (activity, finding["steps"].as_array().unwrap().len())
    };
    all.iter()
        .filter(|it| it["id"] == id)
        .map(summary)
        .collect()
}

fn one(activity: &str, actions: usize) -> Vec<(String, usize)> {
    vec![(activity.to_owned(), actions)]
}

#[test]
fn an_icon_closes_screens_only_when_an_attribute_makes_it() {
    let found = |main, screen| findings(&two_screens(main, screen), "36", "icon-closes-screens");
    assert_eq!(found("launchMode='singleTask'", ""), one("Main", 3));
    assert_eq!(found("clearTaskOnLaunch='true'", ""), one("Main", 3));
    assert_eq!(found("", "finishOnTaskLaunch='true'"), one("Screen", 3));
    assert_eq!(found("", ""), []);
    assert_eq!(found("launchMode='singleTask'", "noHistory='true'"), []);
    assert_eq!(found("launchMode='singleInstance'", ""), []);
}

#[test]
fn an_icon_duplicates_a_root_that_may_have_two_instances() {
    let found = |main| findings(&two_screens(main, ""), "36", "duplicate-root");
    assert_eq!(found(""), one("Main", 2));
    assert_eq!(found("launchMode='singleTop'"), one("Main", 3));
    assert_eq!(found("launchMode='singleTask'"), []);
}

#[test]
fn a_link_copies_an_exported_activity_that_joins_its_callers_task() {
    let found = |screen| {
        let app = two_screens("", screen).replace("</activity>\n</application>", LINK);
        findings(&app, "36", "link-opens-second-copy")
    };
    assert_eq!(found(""), one("Screen", 4));
    assert_eq!(found("launchMode='singleTask'"), []);
    assert_eq!(found("noHistory='true'"), []);
    assert_eq!(found("exported='false'"), []);
}

#[test]
fn a_task_can_be_hijacked_through_its_affinity_up_to_api_29() {
    let found = |main, screen, api| findings(&two_screens(main, screen), api, "task-hijack");
    assert_eq!(found("", "", "29"), one("Main", 2));
    assert_eq!(found("", "", "30"), []);
    assert_eq!(found("taskAffinity=''", "", "29"), []);
    assert_eq!(
        found("taskAffinity=''", "launchMode='singleTask'", "29"),
        one("Screen", 3)
    );
}

#[test]
fn an_alias_is_audited_with_its_targets_attributes() {
    let app = manifest(&format!(
        "<activity android:name='.Main' android:launchMode='singleTask'/><activity android:name='.Screen'/>
        <activity-alias android:name='.Icon' android:targetActivity='.Main'>{ICON}</activity-alias>"
    ));
    assert_eq!(findings(&app, "36", "icon-closes-screens"), one("Icon", 3));
    audit(&app, &[]).prints("because .Main has a launch mode");
}

#[test]
fn a_library_is_audited_for_its_icon_only_with_an_entry() {
    let library = two_screens("launchMode='singleTask'", "").replace(ICON, "");
    audit(&library, &[])
        .exits(0)
        .prints("Not searched in org.app: icon-closes-screens")
        .prints("--entry");
    audit(&library, &["--entry", ".Main"])
        .exits(1)
        .prints("icon-closes-screens: org.app.Main");
    audit(&library, &["--entry", ".Mian"])
        .exits(2)
        .says("did you mean `.Main`");
    audit(&manifest(""), &[])
        .exits(2)
        .says("no activity to audit");
}

#[test]
fn a_search_that_stops_early_is_not_a_pass() {
    let app = two_screens("launchMode='singleInstance'", "");
    audit(&app, &[])
        .exits(0)
        .prints("0 findings at API 36")
        .prints("up to 6 actions");
    let stopped = audit(&app, &["--max-transitions=5"])
        .exits(3)
        .prints("Incomplete");
    assert!(!stopped.out.contains("0 findings"));
}

#[test]
fn an_ignored_hazard_is_listed_as_not_searched() {
    let app = two_screens("", "");
    audit(&app, &[])
        .exits(1)
        .prints("Assumes: ")
        .prints("Remedy: ");
    audit(&app, &["--ignore=duplicate-root"])
        .exits(0)
        .prints("Not searched in org.app: duplicate-root");
}

#[test]
fn a_saved_finding_passes_run() {
    let folder = Folder::new();
    folder.write("app", two_screens("launchMode='singleTask'", ""));
    folder.run(&["audit", "app", "--out=found"]).exits(1);
    folder
        .run(&["run", "found/1-icon-closes-screens.json"])
        .exits(0)
        .prints("1 passed");
}

#[test]
fn an_app_without_a_usable_icon_is_entered_from_a_context() {
    let closed = two_screens("exported='false'", "");
    for app in [closed.replace(ICON, ""), closed] {
        assert_eq!(findings(&app, "29", "task-hijack"), one("Main", 2));
    }
}

#[test]
fn an_audit_that_checks_nothing_can_be_made_to_fail() {
    let without_an_icon = r#"{"format": 1, "id": "library", "activities": [{"name": "A", "taskAffinity": ""}], "steps": []}"#;
    audit(without_an_icon, &[])
        .exits(0)
        .says("nothing was checked");
    audit(without_an_icon, &["--fail-if-unchecked"]).exits(1);
}
