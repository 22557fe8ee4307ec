use serde_json::{Value, json};

use crate::app_support::*;
use crate::support::{Folder, Ran};

fn diff(old: &str, new: &str, options: &[&str]) -> Ran {
    Folder::new()
        .write("old", old)
        .write("new", new)
        .run(&[&["diff", "old", "new"], options].concat())
}

/// Each scenario must pass on its own side, and one must fail on the other.
#[track_caller]
fn differences(old: &str, new: &str, options: &[&str]) -> Vec<Value> {
    let ran = diff(old, new, &[options, &["--format=json"]].concat());
    let report = ran.json();
    let all = report["differences"].as_array().unwrap();
    ran.exits(i32::from(!all.is_empty()));
    assert_eq!(report["complete"], true);
    for difference in all.iter().take(3) {
        let sides = [&difference["oldScenario"], &difference["scenario"]];
        let crossed = [0, 1].map(|side| {
            assert_eq!(run_scenario(sides[side]).exits(0).json()["passed"], 1);
            let mut crossed = sides[1 - side].clone();
            crossed["steps"] = sides[side]["steps"].clone();
            run_scenario(&crossed).code
        });
        assert_ne!(crossed, [Some(0); 2], "{difference:#}");
    }
    all.clone()
}

#[test]
fn a_new_launch_mode_shows_in_an_everyday_scenario() {
    let (old, new) = (
        two_screens("", ""),
        two_screens("", "launchMode='singleTask'"),
    );
    let first = &differences(&old, &new, &[])[0];
    assert_eq!(first["activity"], "org.app.Screen");
    assert_eq!(first["steps"].as_array().unwrap().len(), 3);
    assert_eq!(
        first["old"]["outcome"],
        "home [.Main, .Screen, .Screen (new)]"
    );
    assert_eq!(
        first["new"]["outcome"],
        "home [.Main, .Screen (new intent)]"
    );
    diff(&old, &new, &[])
        .prints("org.app.Screen: launchMode")
        .prints("differs: org.app.Screen");
}

#[test]
fn one_change_is_one_difference_and_shows_what_is_lost() {
    let only = |old, new| {
        let found = differences(&sample(old), &sample(new), &[]);
        assert_eq!(found.len(), 1, "{found:#?}");
        found[0]["loss"].clone()
    };
    assert_eq!(
        only("standard-entry", "single-task-entry"),
        "The user loses .Compose, which now closes."
    );
    assert_eq!(only("standard-entry", "one-more-activity"), Value::Null);
    assert_eq!(
        only("one-more-activity", "standard-entry"),
        "The user can no longer open .About this way."
    );
    assert_eq!(
        only("sign-in-sound", "sign-in-empty-affinity"),
        "Recents now shows another card."
    );
}

#[test]
fn an_attribute_of_the_application_is_one_change() {
    let old = sample("sign-in-sound");
    let new = old.replace("<application", "<application android:taskAffinity=''");
    let found = differences(&old, &new, &[]);
    assert_eq!(
        (found.len(), found[0]["alike"].as_array().unwrap().len()),
        (1, 2)
    );
}

#[test]
fn a_loss_comes_before_an_addition() {
    let new = sample("one-more-activity").replace("exported=\"true\"", "clearTaskOnLaunch='true'");
    let found = differences(&sample("standard-entry"), &new, &[]);
    assert_eq!(
        [&found[0]["activity"], &found[1]["activity"]],
        ["a.b.Main", "a.b.About"]
    );
}

#[test]
fn between_levels_exotic_scenarios_come_last_and_on_request() {
    let app = sample("single-instance-entry");
    let found = differences(&app, &app, &["--api=33,34"]);
    assert!(found.is_sorted_by_key(|it| it["exotic"] == true));
    let printed = |options| diff(&app, &app, options).out.matches("differs:").count();
    assert_eq!(printed(&["--api=33,34"]), 2);
    assert_eq!(printed(&["--api=33,34", "--all"]), found.len());
    assert!(found.len() > 2);
}

#[test]
fn saved_differences_replace_an_earlier_runs() {
    let folder = Folder::new();
    folder
        .write("old", sample("standard-entry"))
        .write("new", sample("single-task-entry"));
    folder.run(&["diff", "old", "new", "--out=found"]).exits(1);
    folder.run(&["run", "found"]).exits(0).prints("2 passed");
    folder.run(&["diff", "old", "old", "--out=found"]).exits(0);
    assert_eq!(folder.path("found").read_dir().unwrap().count(), 0);
}

#[test]
fn each_attribute_that_a_rule_reads_makes_a_difference() {
    for (base, changed) in [
        ("", "launchMode='singleTop'"),
        ("", "taskAffinity=':own'"),
        ("", "documentLaunchMode='always'"),
        ("", "noHistory='true'"),
        ("", "finishOnTaskLaunch='true'"),
        ("", "excludeFromRecents='true'"),
        ("", "process=':own'"),
        ("", "theme='@android:style/Theme.Translucent'"),
        ("", "exported='true'"),
        ("", "enabled='false'"),
        ("taskAffinity=':own'", "allowTaskReparenting='true'"),
        ("taskAffinity=':own'", "relinquishTaskIdentity='true'"),
    ] {
        let found = differences(
            &two_screens("", base),
            &two_screens("", &format!("{base} {changed}")),
            &[],
        );
        assert!(!found.is_empty(), "{changed}");
        assert!(
            found.iter().all(|it| it["activity"] == "org.app.Screen"),
            "{changed}"
        );
    }
}

#[test]
fn rewriting_a_manifest_makes_no_difference() {
    let old = two_screens("", "noHistory='true' launchMode='singleTop'");
    let new = two_screens(
        "taskAffinity='org.app'",
        "launchMode='singleTop' noHistory='true'",
    );
    diff(&old, &new, &[]).exits(0).prints("No difference");
}

#[test]
fn a_change_that_no_scenario_shows_is_listed_with_the_bounds() {
    let (old, new) = (
        two_screens("", "taskAffinity=':a'"),
        two_screens("", "taskAffinity=':b'"),
    );
    let ran = diff(&old, &new, &["--depth=3"])
        .exits(0)
        .prints("org.app.Screen: taskAffinity");
    ran.prints("0 differences within the bounds")
        .prints("up to 3 actions");
    diff(&old, &new, &["--max-transitions=5"])
        .exits(3)
        .prints("Incomplete");
}

#[test]
fn each_of_two_changes_gets_its_own_scenario() {
    let new = two_screens("clearTaskOnLaunch='true'", "launchMode='singleTop'");
    let found = differences(&two_screens("", ""), &new, &[]);
    let last_step = |activity: &str| {
        let own = found.iter().find(|it| it["activity"] == activity).unwrap();
        let steps = own["scenario"]["steps"].as_array().unwrap();
        steps.iter().rfind(|it| it["do"].is_string()).unwrap()["do"].clone()
    };
    assert_eq!(
        [last_step("org.app.Main"), last_step("org.app.Screen")],
        ["launch", "start"]
    );
}

#[test]
fn a_renamed_entry_is_one_removed_and_one_added() {
    let old = two_screens("", "");
    let ran = diff(&old, &old.replace(".Main", ".Start"), &["--format=json"]).exits(1);
    assert_eq!(
        ran.json()["changes"],
        json!([{"activity": "org.app.Main", "what": ["removed"]}, {"activity": "org.app.Start", "what": ["added"]}])
    );
    ran.prints("there is no such icon");
}

#[test]
fn one_app_is_compared_at_two_levels() {
    let app = two_screens("", "");
    let first = &differences(&app, &app, &["--api=30,31", "--depth=3"])[0];
    assert_eq!(
        [&first["old"]["outcome"], &first["new"]["outcome"]],
        ["home", "[.Main] home"]
    );

    let folder = Folder::new();
    folder.write("app", app);
    folder
        .run(&["diff", "app", "--api=30", "--api=31", "--depth=2"])
        .exits(1)
        .prints("API 30 and 31");
    folder.run(&["diff", "app", "--api=34,35"]).exits(0);
    folder.run(&["diff", "app", "--api=35,36"]).exits(1);
    folder
        .run(&["diff", "app"])
        .exits(2)
        .says("two files, or two API levels");
    folder
        .run(&["diff", "app", "--api=22,36"])
        .exits(2)
        .says("23 to 37");
}
