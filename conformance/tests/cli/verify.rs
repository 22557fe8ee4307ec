use std::process::Stdio;
use std::{fs, thread, time::Duration};

use serde_json::{Value, json};

use crate::support::Folder;

/// One activity, so that a debug build searches it in a moment.
fn with_app() -> Folder {
    let folder = Folder::new();
    folder.write(
        "AndroidManifest.xml",
        r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.notes">
             <application>
               <activity android:name=".Main" android:exported="true" android:launchMode="singleTask">
                 <intent-filter>
                   <action android:name="android.intent.action.MAIN"/>
                   <category android:name="android.intent.category.LAUNCHER"/>
                 </intent-filter>
               </activity>
             </application>
           </manifest>"#,
    );
    folder
}

fn verify<'a>(more: &[&'a str]) -> Vec<&'a str> {
    [&["verify", "AndroidManifest.xml", "--format", "json"], more].concat()
}

fn report(folder: &Folder, out: &str) -> Value {
    let mut report: Value =
        serde_json::from_str(&folder.read(&format!("{out}/report.json"))).unwrap();
    report["timings"].take();
    report
}

#[test]
fn the_stack_passes_the_same_on_one_thread_and_in_shards() {
    let folder = with_app();
    let printed = folder.run(&verify(&["--threads", "1"])).exits(0).json();
    assert_eq!(
        (&printed["verdict"], &printed["complete"]),
        (&json!("pass"), &json!(true))
    );
    assert_eq!(
        (&printed["violations"], &printed["rules"]["failed"]),
        (&json!([]), &json!(0))
    );
    assert!(printed["transitions"].as_u64() > printed["states"].as_u64());
    for name in ["report.html", "report.md", "junit.xml"] {
        assert!(folder.path("backstack-report").join(name).is_file());
    }

    for (shard, out) in [("1/2", "one"), ("2/2", "two")] {
        folder
            .run(&verify(&["--shard", shard, "--out", out, "--threads", "3"]))
            .exits(0);
    }
    folder
        .run(&["merge", "one", "two", "--out", "both"])
        .exits(0);
    assert_eq!(report(&folder, "both"), report(&folder, "backstack-report"));
    folder.run(&["merge", "one", "--out", "half"]).exits(3);
}

#[test]
fn a_spent_budget_is_incomplete_and_never_a_pass() {
    for (budget, reason) in [
        ("--time-budget", "time-budget"),
        ("--memory-budget", "memory-budget"),
    ] {
        let printed = with_app().run(&verify(&[budget, "0"])).exits(3).json();
        assert_eq!(printed["verdict"], "incomplete");
        assert_eq!(printed["run"]["stopped"], json!([{"reason": reason}]));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_an_incomplete_report() {
    let folder = Folder::new();
    let mut command = folder.command(&["verify", "--profile", "release"]);
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    // The folder is made once Ctrl-C is being watched for.
    while !fs::exists(folder.path("backstack-report")).unwrap() {
        assert_eq!(child.try_wait().unwrap(), None);
        thread::sleep(Duration::from_millis(10));
    }
    let interrupt = format!("kill -INT {}", child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &interrupt])
            .status()
            .unwrap()
            .success()
    );

    assert_eq!(child.wait().unwrap().code(), Some(3));
    let report = report(&folder, "backstack-report");
    assert_eq!(report["verdict"], "incomplete");
    assert_eq!(report["run"]["stopped"], json!([{"reason": "interrupted"}]));
}

#[test]
fn an_older_level_is_checked_on_the_model_and_shows_androids_own_breaks() {
    let folder = Folder::new();
    folder
        .run(&["verify", "--api", "30"])
        .exits(2)
        .says("--subject model");
    let ran = folder.run(&[
        "verify",
        "--api",
        "30",
        "--subject",
        "model",
        "--format",
        "json",
    ]);
    let printed = ran.exits(0).json();
    let own = printed["androidViolations"].as_array().unwrap();
    let unique = own
        .iter()
        .find(|it| it["property"] == "single-instance-unique")
        .unwrap();
    let scenario = unique["scenario"].as_str().unwrap();
    folder
        .run(&["run", scenario])
        .exits(1)
        .prints("Android itself does this at API 30");
}

#[test]
fn unusable_input_is_named() {
    let folder = with_app();
    folder.write("broken.xml", "<manifest>\n<application>");
    folder.write(
        "empty.xml",
        r#"<manifest package="org.empty"><application/></manifest>"#,
    );
    folder.write("taken/report.json/a folder", "");
    for (args, message) in [
        (&["absent.xml"][..], "absent.xml"),
        (&["broken.xml"], "broken.xml"),
        (&["empty.xml"], "nothing to check"),
        (&["--subject", "stak"], "did you mean `stack`?"),
        (&["--api", "22"], "22"),
        (&["--shard", "3/2"], "I from 1 to N"),
        (&["--threads", "0"], "--threads"),
        (&["--out", "broken.xml/report"], "broken.xml/report"),
        (&["--out", "taken", "--profile", "release"], "report.json"),
        (&["--require", "users,resluts"], "did you mean `results`?"),
    ] {
        folder
            .run(&[&["verify"], args].concat())
            .exits(2)
            .says(message);
    }
}

#[test]
fn fail_fast_stops_at_the_first_failure_and_its_report_is_no_baseline() {
    let folder = with_app();
    let args = verify(&["--subject", "classic", "--fail-fast", "--threads", "1"]);
    let printed = folder.run(&args).exits(1).json();
    assert_eq!(
        printed["run"]["stopped"],
        json!([{"reason": "first-failure"}])
    );
    assert_eq!(
        (&printed["rules"]["failed"], &printed["transitions"]),
        (&json!(1), &json!(0))
    );
    let again = verify(&["--baseline", "backstack-report", "--out", "next"]);
    folder.run(&again).exits(2).says("an incomplete report");
}

#[test]
fn a_required_feature_that_is_not_declared_fails() {
    let args = [
        "verify",
        "--subject",
        "classic",
        "--require",
        "results,screen",
        "--fail-fast",
    ];
    (Folder::new().run(&args).exits(1))
        .prints("required, and not declared: screen\n")
        .prints("classic has 1 missing feature.");
}

#[test]
fn too_many_kinds_of_activity_end_in_a_report_that_is_no_pass() {
    let activity = |n| json!({"name": format!("A{n}"), "taskAffinity": format!("org.a{}", n / 2)});
    let activities = Vec::from_iter((0..2000).map(activity));
    let app = json!({"format": 1, "id": "large", "activities": activities, "steps": []});
    let folder = Folder::new();
    folder.write("app.json", app.to_string());
    folder
        .run(&["verify", "app.json", "--time-budget", "1"])
        .exits(3);
    assert_eq!(report(&folder, "backstack-report")["verdict"], "incomplete");
}
