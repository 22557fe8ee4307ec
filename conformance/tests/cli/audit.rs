use serde_json::{Value, json};

use crate::app_support::*;
use crate::support::Folder;

const LINK: &str = r#"<intent-filter><action android:name="android.intent.action.VIEW"/>
    <category android:name="android.intent.category.DEFAULT"/>
    <category android:name="android.intent.category.BROWSABLE"/>
    <data android:scheme="https" android:host="app.org"/></intent-filter>"#;

fn with_linked_screen(main: &str, screen: &str) -> String {
    let end = "</activity>\n</application>";
    two_screens(main, screen).replace(end, &format!("{LINK}{end}"))
}

fn with_linked_entry(main: &str) -> String {
    two_screens(main, "").replace(ICON, &format!("{ICON}{LINK}"))
}

#[track_caller]
fn report(app: &str, options: &[&str]) -> Value {
    let ran = audit(app, &[&["--format=json"], options].concat());
    let report = ran.json();
    ran.exits(i32::from(report["findings"] != json!([])));
    assert_eq!(report["complete"], true);
    report
}

/// The activity and the number of actions of each item about a hazard. Every scenario must pass.
#[track_caller]
fn summaries(list: &Value, id: &str) -> Vec<(String, usize)> {
    let summary = |finding: &Value| {
        assert_eq!(
            run_scenario(&finding["scenario"]).exits(0).json()["passed"],
            1
        );
        let activity = finding["activity"]
            .as_str()
            .unwrap()
            .rsplit('.')
            .next()
            .unwrap();
        (
            activity.to_owned(),
            finding["steps"].as_array().unwrap().len(),
        )
    };
    let all = list.as_array().unwrap().iter();
    all.filter(|it| it["id"] == id).map(summary).collect()
}

#[track_caller]
fn findings(app: &str, api: &str, id: &str) -> Vec<(String, usize)> {
    summaries(
        &report(app, &["--api", api, "--min-sdk", api])["findings"],
        id,
    )
}

/// The first edit of each remedy, and the findings that the remedy brings.
fn remedies(finding: &Value) -> Value {
    let summary = |remedy: &Value| {
        let brought = remedy["brings"].as_array().unwrap().iter();
        let ids = brought.filter(|it| it["note"] == false).map(|it| &it["id"]);
        json!([remedy["edits"][0]["edit"], Vec::from_iter(ids)])
    };
    finding["remedies"]
        .as_array()
        .unwrap()
        .iter()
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
fn a_second_root_is_a_note_unless_the_manifest_offers_the_way_in() {
    let noted = |main| {
        let report = report(&two_screens(main, ""), &["--api=36"]);
        assert_eq!(summaries(&report["findings"], "duplicate-root"), []);
        summaries(&report["notes"], "duplicate-root")
    };
    assert_eq!(noted(""), one("Main", 2));
    assert_eq!(noted("launchMode='singleTop'"), one("Main", 3));
    assert_eq!(noted("launchMode='singleTask'"), []);
    let found = |main| findings(&with_linked_entry(main), "36", "duplicate-root");
    assert_eq!(found(""), one("Main", 3));
    assert_eq!(found("launchMode='singleTask'"), []);
}

#[test]
fn a_link_copies_an_exported_activity_that_joins_its_callers_task() {
    let found = |app: &str| findings(app, "36", "link-opens-second-copy");
    let linked = with_linked_screen("", "");
    assert_eq!(found(&linked), one("Screen", 4));
    for attribute in [
        "launchMode='singleTask'",
        "noHistory='true'",
        "exported='false'",
        "permission='own'",
    ] {
        assert_eq!(found(&with_linked_screen("", attribute)), [], "{attribute}");
    }
    for (old, new) in [
        ("category.DEFAULT", "category.OTHER"),
        ("android:host", "android:mimeType='text/xml' android:host"),
        ("app.org\"", "app.org\" android:path='/oauth/done'"),
        (".Screen", ".LinkRouterActivity"),
    ] {
        assert_eq!(found(&linked.replace(old, new)), [], "{new}");
    }
}

#[test]
fn sound_apps_have_no_finding_at_any_level() {
    for name in [
        "plain-entry",
        "sign-in-sound",
        "no-display-link",
        "view-without-data",
        "library-themes",
    ] {
        assert_eq!(report(&sample(name), &[])["findings"], json!([]), "{name}");
    }
    audit(&sample("sign-in-sound"), &[]).prints("links on and finish: com.example.Redirect.");
}

#[test]
fn an_empty_affinity_makes_a_redirect_miss_and_its_remedy_mends_that() {
    let broken = sample("sign-in-empty-affinity");
    let found = &report(&broken, &[])["findings"];
    assert_eq!(summaries(found, "app-splits"), one("Main", 4));
    assert_eq!(found[0]["levels"], json!(Vec::from_iter(23..=37)));
    assert_eq!(remedies(&found[0]), json!([["remove-attribute", []]]));
    let mended = broken.replace("android:taskAffinity=\"\"", "");
    assert_eq!(report(&mended, &[])["findings"], json!([]));
}

#[test]
fn an_affinity_that_is_empty_throughout_must_go_throughout() {
    let app =
        sample("sign-in-sound").replace("<application", "<application android:taskAffinity=''");
    let found = &report(&app, &[])["findings"];
    assert_eq!(summaries(found, "app-splits"), one("Main", 4));
    assert_eq!(remedies(&found[0]), json!([["remove-affinity", []]]));
}

#[test]
fn a_sign_in_that_is_kept_out_of_recents_is_left_behind_by_the_icon() {
    let gate = "launchMode='singleTask' excludeFromRecents='true'";
    let split = with_linked_screen("taskAffinity=''", gate);
    assert_eq!(findings(&split, "36", "app-splits"), one("Main", 4));
    audit(&split, &[]).prints("cannot get back to it");
    assert_eq!(
        findings(&with_linked_screen("", gate), "36", "app-splits"),
        []
    );
}

#[test]
fn a_single_instance_entry_splits_the_app_on_android_14() {
    let app = sample("single-instance-entry");
    let found = &report(&app, &[])["findings"];
    assert_eq!(summaries(found, "app-splits"), one("Main", 2));
    assert_eq!(found[0]["levels"], json!([34]));
    assert_eq!(found[0]["scenario"]["recentsTrimming"], true);
    assert_eq!(
        remedies(&found[0])[2],
        json!(["set-launch-mode", ["icon-closes-screens"]])
    );
    audit(&app, &[]).prints("It happens only on Android 14 (API 34).");
    assert_eq!(findings(&app, "33", "app-splits"), []);
    audit(&app, &["--min-sdk=35"])
        .exits(0)
        .prints("0 findings at API 35 to 37");
}

#[test]
fn with_a_single_instance_entry_a_librarys_sign_in_breaks_on_android_14() {
    let app = sample("sign-in-sound").replace("singleTop", "singleInstance");
    let found = &report(&app, &[])["findings"];
    assert_eq!(summaries(found, "app-splits"), one("Main", 5));
    assert_eq!(found[0]["levels"], json!([34]));
}

#[test]
fn a_task_that_the_manifest_asks_for_is_no_split() {
    let found = |screen| findings(&two_screens("", screen), "34", "app-splits");
    assert_eq!(found("launchMode='singleInstance'"), one("Screen", 2));
    assert_eq!(
        found("launchMode='singleTask' taskAffinity=''"),
        one("Screen", 2)
    );
    for screen in [
        "launchMode='singleTask' taskAffinity=':call'",
        "launchMode='singleInstance' excludeFromRecents='true'",
        "launchMode='singleInstance' theme='@android:style/Theme.NoDisplay'",
        "documentLaunchMode='always'",
    ] {
        assert_eq!(found(screen), [], "{screen}");
    }
}

#[test]
fn the_empty_affinity_that_stops_a_hijack_is_named_as_the_cause_of_a_split() {
    let app = sample("sign-in-sound");
    let found = &report(&app, &["--api=28"])["findings"];
    assert_eq!(
        remedies(&found[0]),
        json!([
            ["raise-min-sdk", []],
            ["empty-every-affinity", ["app-splits"]]
        ])
    );
    assert_eq!(
        summaries(&report(&app, &[])["notes"], "task-hijack"),
        one("Main", 2)
    );
}

#[test]
fn the_first_remedy_does_not_trade_one_finding_for_another() {
    let found = &report(&with_linked_entry("launchMode='singleTask'"), &[])["findings"];
    assert_eq!(
        remedies(&found[0]),
        json!([
            ["move-icon", []],
            [
                "set-launch-mode",
                ["duplicate-root", "link-opens-second-copy"]
            ]
        ])
    );
}

#[test]
fn an_edit_that_leaves_the_hazard_is_not_offered() {
    let app = two_screens("launchMode='singleTask' clearTaskOnLaunch='true'", "");
    let offered = &report(&app, &[])["findings"][0]["remedies"];
    assert_eq!(offered.as_array().unwrap().len(), 1);
    assert_eq!(offered[0]["edits"][1]["value"], "singleTop");
}

#[test]
fn each_level_is_searched_with_its_own_resources() {
    let ran = Folder::new().write("app", MAIL_APK).run(&["audit", "app"]);
    ran.exits(1).prints("It happens from Android 12 (API 31).");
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
    let app = two_screens("", "");
    audit(&app, &["--api=36"])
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
    let app = two_screens("launchMode='singleTask'", "");
    audit(&app, &[])
        .exits(1)
        .prints("Assumes: ")
        .prints("Remedy: ");
    audit(&app, &["--ignore=icon-closes-screens"])
        .exits(0)
        .prints("Not searched in org.app: icon-closes-screens");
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
