use serde_json::{Value, json};

use crate::app_support::*;
use crate::support::Folder;

fn column(activities: &Value, key: &str) -> Value {
    activities
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it[key].clone())
        .collect()
}

#[test]
fn an_apk_has_its_resources_and_themes_resolved() {
    let ran = inspect(MAIL_APK, &[]);
    assert_eq!(ran.err, "");
    let read = activities(ran);
    assert_eq!(
        read[2],
        json!({"name": "org.mail.Compose", "package": "org.mail", "launchMode": "singleTop",
            "taskAffinity": "", "documentLaunchMode": "intoExisting", "noHistory": true,
            "allowTaskReparenting": true, "process": ":editor", "exported": false, "targetSdk": 29})
    );
    assert_eq!(
        column(&read, "translucent"),
        json!([null, null, null, true, true, null, true])
    );
    assert_eq!(read[0]["taskAffinity"], "org.mail.inbox");
    assert_eq!(
        read[6]["intentFilters"][0]["data"][0]["pathPattern"],
        r".*\.eml"
    );
}

#[test]
fn an_apk_reads_as_its_source_at_each_level() {
    let source = std::fs::read(format!("{MAIL}/AndroidManifest.xml")).unwrap();
    for (api, enabled) in [("30", json!(false)), ("31", Value::Null)] {
        let built = activities(inspect(MAIL_APK, &["--api", api]));
        let options = ["--api", api, "--res", &format!("{MAIL}/res")];
        assert_eq!(built, activities(inspect(&source, &options)));
        assert_eq!(built[1]["enabled"], enabled);
    }
}

#[test]
fn a_bundle_reads_as_its_apk() {
    let bundle = std::fs::read(format!("{MAIL}/mail.aab")).unwrap();
    for api in ["--api=30", "--api=31"] {
        let ran = inspect(&bundle, &[api]);
        assert_eq!(ran.err, "");
        assert_eq!(activities(ran), activities(inspect(MAIL_APK, &[api])));
    }
}

#[test]
fn the_themes_of_libraries_are_known_and_others_go_by_their_names() {
    let ran = inspect(sample("library-themes"), &[]);
    assert_eq!(ran.err, "");
    assert_eq!(
        column(&activities(ran), "translucent"),
        json!([null, true, null])
    );
    let own = two_screens(
        "theme='@style/Theme.AppCompat.Glass'",
        "theme='@style/App.Transparent'",
    );
    let ran = inspect(own, &[]).says("@style/App.Transparent, @style/Theme.AppCompat.Glass");
    assert_eq!(column(&activities(ran), "translucent"), json!([null, true]));
}

#[test]
fn a_binary_manifest_names_the_resources_that_it_lacks() {
    let binary = from_mail_apk("AndroidManifest.xml");
    let read = activities(inspect(&binary, &[]).says("--resource 0x7f"));
    let id = read[2]["process"].as_str().unwrap();
    let supplied = activities(inspect(&binary, &["--resource", &format!("{id}=:given")]));
    assert_eq!(supplied[2]["process"], ":given");
}

#[test]
fn what_a_build_supplies_is_named_with_its_option_and_then_used() {
    let source = without_package(
        r#"<activity android:name=".A" android:taskAffinity="${applicationId}.${flavour}"
            android:process="@string/sync" android:theme="@style/Glass" android:noHistory="${brief}"/>"#,
    );
    let bare = inspect(&source, &[])
        .says("--package ID")
        .says("--placeholder flavour=VALUE")
        .says("--placeholder brief=VALUE")
        .says("--resource string/sync=VALUE")
        .says("--resource style/Glass=");
    assert_eq!(
        activities(bare)[0]["taskAffinity"],
        "com.example.${flavour}"
    );

    let options = "--package org.app.beta --namespace org.code --placeholder flavour=free \
        --placeholder brief=true --resource string/sync=:sync --resource style/Glass=translucent \
        --target-sdk 26";
    let supplied = inspect(&source, &options.split_whitespace().collect::<Vec<_>>());
    assert_eq!(supplied.err, "");
    assert_eq!(
        activities(supplied),
        json!([{"name": "org.code.A", "package": "org.app.beta", "taskAffinity": "org.app.beta.free",
            "noHistory": true, "process": ":sync", "translucent": true, "exported": false, "targetSdk": 26}])
    );
}

#[test]
fn the_package_attribute_is_the_namespace_when_the_application_id_differs() {
    let read = activities(inspect(
        manifest(r#"<activity android:name="A"/>"#),
        &["--package", "org.id"],
    ));
    assert_eq!(
        [&read[0]["name"], &read[0]["package"]],
        ["org.app.A", "org.id"]
    );
}

#[test]
fn removed_elements_are_not_read_and_disabled_ones_are() {
    let removed_icon = ICON.replacen('>', r#" tools:node="remove">"#, 1);
    let read = activities(inspect(
        manifest(&format!(
            r#"<activity android:name=".Gone" tools:node="remove"/>
            <activity android:name=".Off" android:enabled="false">{removed_icon}</activity>"#
        )),
        &[],
    ));
    assert_eq!(column(&read, "name"), json!(["org.app.Off"]));
    assert_eq!(
        [&read[0]["enabled"], &read[0]["launcher"]],
        [&json!(false), &Value::Null]
    );
}

#[test]
fn an_alias_finds_its_target_without_the_namespace() {
    let source = without_package(
        r#"<activity-alias android:name=".Icon" android:targetActivity=".ui.Main"/>
        <activity android:name="org.app.ui.Main"/>"#,
    );
    let read = activities(inspect(source, &[]).says("--namespace NS"));
    assert_eq!(read[0]["targetActivity"], "org.app.ui.Main");
}

#[test]
fn what_is_left_out_is_named() {
    inspect(sample("up-parent"), &[]).says("ignored: android:parentActivityName");
    let source = manifest(
        r#"<activity android:name=".A" android:lockTaskMode="always" launchMode="singleTop"/>
        <activity-alias android:name=".B" android:targetActivity=".A" android:launchMode="singleTask"/>
        <activity-alias android:name=".C" android:targetActivity="org.library.D"/>"#,
    );
    let ran = inspect(source, &[])
        .says("not modelled, and so ignored: android:lockTaskMode")
        .says("write android:launchMode")
        .says("ignores launchMode on the alias `org.app.B`")
        .says("the alias `org.app.C` is left out");
    assert_eq!(column(&activities(ran), "launchMode"), json!([null, null]));
}

#[test]
fn a_manifest_reads_the_same_however_it_was_saved() {
    let clean = manifest(r#"<activity android:name=".Café" android:launchMode="singleTop"/>"#);
    let expected = activities(inspect(&clean, &[]));
    assert_eq!(expected[0]["name"], "org.app.Café");
    let declared = |encoding| format!("<?xml version='1.0' encoding='{encoding}'?>\n{clean}");
    let forms: [Vec<u8>; 5] = [
        format!("\u{feff}{clean}").into(),
        format!("\r\n\r\n{}", declared("UTF-8").replace('\n', "\r\n\r\n")).into(),
        format!("\u{feff}{}", declared("UTF-16"))
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect(),
        declared("ISO-8859-1").chars().map(|c| c as u8).collect(),
        archive(&[("AndroidManifest.xml", clean.as_bytes())]),
    ];
    for form in forms {
        assert_eq!(activities(inspect(form, &[])), expected);
    }
}

#[test]
fn a_scenario_and_the_output_itself_stand_for_an_app() {
    let scenario = json!({"format": 1, "id": "x", "activities": [{"name": "A"}, {"name": "B"}],
        "steps": [{"do": "launch", "activity": "B"}]});
    let read = activities(inspect(scenario.to_string(), &[]));
    assert_eq!(column(&read, "launcher"), json!([null, true]));

    let first = inspect(MAIL_APK, &[]);
    assert_eq!(activities(inspect(&first.out, &[])), activities(first));
}

#[test]
fn several_apps_keep_a_shared_class_apart() {
    let source = without_package(r#"<activity android:name="org.library.Login"/>"#);
    let folder = Folder::new();
    folder
        .write("a", &source)
        .write("b", &source)
        .write("c", MAIL_APK);
    let inspect = |packages: &[&str]| {
        folder.run(&[&["inspect", "a", "c", "b", "--format=json"], packages].concat())
    };

    let read = inspect(&["--package=org.a", "--package=org.b"])
        .exits(0)
        .json();
    assert_eq!(read["packages"], json!(["org.a", "org.mail", "org.b"]));
    assert_eq!(read["activities"][8]["name"], "org.b/org.library.Login");
    inspect(&["--package=org.a"])
        .exits(2)
        .says("b: an earlier file also declares");
    inspect(&["--package=a", "--package=b", "--package=c"])
        .exits(2)
        .says("3 times, for 2");
}

#[test]
fn the_text_lists_each_activity_and_cannot_steer_a_terminal() {
    let source =
        manifest(r#"<activity android:name=".A\u001b[2J" android:launchMode="singleTop"/>"#);
    let ran = Folder::new()
        .write("app", source)
        .run(&["inspect", "app"])
        .exits(0);
    ran.prints("org.app: 1 activity, 0 aliases")
        .prints(r".A\u{1b}[2J  singleTop");
}
