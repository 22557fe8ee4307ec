//! Gradle projects, and the merging of manifests.

use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::app_support::*;
use crate::support::{Folder, Ran};

const GROOVY: &str = r#"
plugins { id 'com.android.application' }
def base = "org.shop" // applicationId "org.commented"
android {
    namespace "org.code"
    defaultConfig {
        applicationId base + ".app"
        minSdkVersion rootProject.ext.oldest
        targetSdk libs.versions.target.sdk.get().toInteger()
        manifestPlaceholders = [mode: "singleTop", other: "${base}"]
    }
    flavorDimensions "tier", "store"
    productFlavors {
        play { dimension "store"; applicationIdSuffix ".play" }
        free { dimension "tier" }
        paid {
            dimension "tier"
            applicationIdSuffix ".paid"
            resValue "string", "process", ":paid"
        }
    }
    buildTypes { debug { applicationIdSuffix ".debug" } }
}
dependencies {
    implementation project(':libs:sign-in')
    testImplementation project(':tools')
}"#;

const KOTLIN: &str = r#"
plugins { alias(libs.plugins.android.application) }
val base: String = "org.shop"
android {
    namespace = "org.code"
    defaultConfig {
        applicationId = "$base.app"
        minSdk = rootProject.extra["oldest"] as Int
        targetSdk = libs.versions.target.sdk.get().toInt()
        manifestPlaceholders["mode"] = "singleTop"
    }
    flavorDimensions += listOf("tier", "store")
    productFlavors {
        create("play") { dimension = "store"; applicationIdSuffix = ".play" }
        val free by creating { dimension = "tier" }
        register("paid") {
            dimension = "tier"
            applicationIdSuffix = ".paid"
            resValue(
                "string",
                "process", ":paid",
            )
        }
    }
    buildTypes { getByName("debug") { applicationIdSuffix = ".debug" } }
}
dependencies { implementation(projects.libs.signIn) }"#;

fn files(script: (&'static str, &str)) -> Vec<(&'static str, String)> {
    let part = |components: &str| {
        without_package(components).replace(r#"<uses-sdk android:targetSdkVersion="35"/>"#, "")
    };
    let replacing = |mode| {
        part(&format!(
            "<activity android:name='.Main' android:launchMode='{mode}' tools:replace='android:launchMode'/>"
        ))
    };
    vec![
        (
            "settings.gradle",
            "include ':app',\n  ':libs:sign-in', ':tools'\n".into(),
        ),
        (
            "build.gradle",
            "buildscript { ext { oldest = 31 } }\n".into(),
        ),
        (
            "gradle/libs.versions.toml",
            "[versions]\ntarget-sdk = \"34\" # the newest\n".into(),
        ),
        (script.0, script.1.into()),
        (
            "app/src/main/AndroidManifest.xml",
            part(&format!(
                "<activity android:name='.Main' android:launchMode='${{mode}}' android:process='@string/process'>{ICON}</activity>"
            )),
        ),
        (
            "app/src/main/res/values/strings.xml",
            "<resources>\n<string name='process'>:main</string></resources>".into(),
        ),
        ("app/src/paid/AndroidManifest.xml", replacing("singleTask")),
        (
            "app/src/play/AndroidManifest.xml",
            part("<activity android:name='org.sign.Gone' tools:node='remove'/>"),
        ),
        ("app/src/debug/AndroidManifest.xml", replacing("standard")),
        (
            "libs/sign-in/build.gradle",
            "android.namespace = 'org.sign'\n".into(),
        ),
        (
            "libs/sign-in/src/main/AndroidManifest.xml",
            part("<activity android:name='.Form'/><activity android:name='.Gone'/>"),
        ),
        (
            "tools/src/main/AndroidManifest.xml",
            part("<activity android:name='org.tools.Test'/>"),
        ),
    ]
}

fn project(script: (&'static str, &str), save: fn(&str) -> Vec<u8>) -> Folder {
    let folder = Folder::new();
    for (name, content) in files(script) {
        folder.write(name, save(&content));
    }
    folder
}

fn groovy() -> Folder {
    project(("app/build.gradle", GROOVY), |it| it.into())
}

fn read(folder: &Folder, args: &[&str]) -> Ran {
    folder.run(&[&["inspect", "--format=json"], args].concat())
}

#[track_caller]
fn summary(ran: Ran) -> Value {
    let read = activities(ran);
    let names = Vec::from_iter(read.as_array().unwrap().iter().map(|it| &it["name"]));
    json!([
        read[0]["package"],
        read[0]["launchMode"],
        read[0]["process"],
        read[0]["targetSdk"],
        names
    ])
}

#[test]
fn each_variant_is_merged_from_its_source_sets_in_either_language_and_any_encoding() {
    let windows = |it: &str| format!("\u{feff}{}", it.replace('\n', "\r\n")).into();
    let wide = |it: &str| {
        format!("\u{feff}{it}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let kotlin = ("app/build.gradle.kts", KOTLIN);
    let names = ["org.code.Main", "org.sign.Form"];
    for folder in [groovy(), project(kotlin, windows), project(kotlin, wide)] {
        for (variant, expected) in [
            (
                "freePlay",
                json!(["org.shop.app.play", "singleTop", ":main", 34, names]),
            ),
            (
                "paidPlayRelease",
                json!(["org.shop.app.paid.play", "singleTask", ":paid", 34, names]),
            ),
            (
                "paidPlayDebug",
                json!(["org.shop.app.paid.play.debug", null, ":paid", 34, names]),
            ),
        ] {
            for path in [".", "app"] {
                assert_eq!(
                    summary(read(&folder, &[path, "--variant", variant])),
                    expected
                );
            }
        }
        let found = folder.run(&["audit", ".", "--variant=paidPlay"]).exits(1);
        found
            .prints("app/src/paid/AndroidManifest.xml:3")
            .prints("at API 31 to 37");
    }
}

#[test]
fn what_must_be_chosen_is_listed() {
    let folder = groovy();
    let choices = "one of: freePlayRelease, freePlayDebug, paidPlayRelease, paidPlayDebug";
    read(&folder, &["."]).exits(2).says(choices);
    read(&folder, &[".", "--variant=fre"])
        .exits(2)
        .says(choices);
    folder.write(
        "app/build.gradle",
        GROOVY.replace("free {", "free { isDefault true;"),
    );
    read(&folder, &["."])
        .exits(0)
        .says("the variant `freePlayRelease` is read");
    folder.write(
        "tools/build.gradle",
        "apply plugin: 'com.android.application'",
    );
    read(&folder, &["."])
        .exits(2)
        .says("one of: ./app, ./tools");
    read(&folder, &["app/src/paid/AndroidManifest.xml"])
        .exits(0)
        .says("give the module's folder");
}

#[test]
fn two_variants_can_be_compared() {
    let ran = groovy().run(&[
        "diff",
        ".",
        ".",
        "--variant=freePlay",
        "--variant=paidPlay",
        "--package=org.shop",
    ]);
    ran.exits(1).prints("The user loses org.sign.Form");
}

#[test]
fn a_built_manifest_is_read_until_a_source_changes() {
    let folder = groovy();
    let path = "app/build/intermediates/merged_manifests/paidPlayDebug/processPaidPlayDebugManifest/AndroidManifest.xml";
    let components = format!(
        "<activity android:name='org.code.Main' android:launchMode='singleTask'>{ICON}</activity>\
         <activity android:name='com.vendor.Pay'/>"
    );
    folder.write(path, manifest(&components));
    let names = ["org.code.Main", "com.vendor.Pay"];
    assert_eq!(
        summary(read(&folder, &["."])),
        json!(["org.app", "singleTask", null, 35, names])
    );
    folder
        .run(&["audit", "."])
        .exits(1)
        .prints("Declared at ./app/src/debug/AndroidManifest.xml:3");

    let built = std::fs::File::options()
        .write(true)
        .open(folder.path(path))
        .unwrap();
    built
        .set_modified(SystemTime::now() - Duration::from_secs(60))
        .unwrap();
    let ran = read(&folder, &["."]).says("has changed after that build");
    assert_eq!(summary(ran)[4], json!(["org.code.Main", "org.sign.Form"]));
}

#[test]
fn a_flutter_project_is_read_from_where_flutter_builds_it() {
    let folder = Folder::new();
    folder
        .write("pubspec.yaml", "")
        .write("android/settings.gradle.kts", "include(\":app\")")
        .write(
            "android/app/build.gradle.kts",
            "android { defaultConfig { applicationId = computed() } }",
        )
        .write(
            "android/app/src/main/AndroidManifest.xml",
            without_package("<activity android:name='.Main'/>"),
        );
    folder
        .run(&["inspect", "."])
        .exits(0)
        .says("--package ID")
        .says("until it is built");
    read(&folder, &[".", "--variant=x"])
        .exits(2)
        .says("one of: release, debug, profile");
    let built = "build/app/intermediates/merged_manifest/release/AndroidManifest.xml";
    folder.write(built, sample("sign-in-empty-affinity"));
    folder.run(&["audit", "."]).exits(1).prints("app-splits");
}

#[test]
fn a_flavours_manifest_overrides_the_main_one_in_either_order() {
    let folder = Folder::new();
    folder
        .write("main", sample("standard-entry"))
        .write("flavour", sample("flavour"));
    let expected = activities(inspect(sample("single-task-entry"), &[]));
    assert_eq!(activities(read(&folder, &["main", "flavour"])), expected);
    assert_eq!(activities(read(&folder, &["flavour", "main"])), expected);
}

fn merged(overlay: &str) -> Ran {
    let folder = Folder::new();
    let main = two_screens("launchMode='singleTop' noHistory='true'", "");
    folder
        .write("main", main)
        .write("overlay", manifest(overlay));
    read(&folder, &["main", "overlay"])
}

#[test]
fn each_marker_does_what_it_does_in_a_build() {
    let without_icon = ICON.replacen('>', " tools:node='remove'>", 1);
    for (markers, inner, expected) in [
        ("android:label='x'", "", json!(["singleTop", true, true])),
        (
            "tools:remove='android:noHistory, launchMode'",
            "",
            json!([null, null, true]),
        ),
        ("tools:node='replace'", "", json!([null, null, null])),
        (
            "tools:node='mergeOnlyAttributes'",
            "",
            json!(["singleTop", true, null]),
        ),
        (
            "tools:node='replace' tools:selector='org.other'",
            "",
            json!(["singleTop", true, true]),
        ),
        ("", &without_icon, json!(["singleTop", true, null])),
        (
            "",
            "<intent-filter tools:node='removeAll'/>",
            json!(["singleTop", true, null]),
        ),
    ] {
        let read = activities(merged(&format!(
            "<activity android:name='org.app.Main' {markers}>{inner}</activity>"
        )));
        let main = json!([
            read[0]["launchMode"],
            read[0]["noHistory"],
            read[0]["launcher"]
        ]);
        assert_eq!(main, expected, "{markers} {inner}");
    }
    let removed = activities(merged(
        "<activity android:name='Screen' tools:node='remove'/>",
    ));
    assert_eq!(removed.as_array().unwrap().len(), 1);
}

#[test]
fn what_a_build_would_not_merge_is_refused_with_both_places() {
    merged("<activity android:name='.Main' android:launchMode='singleTask'/>")
        .exits(2)
        .says("overlay:3:32: android:launchMode is `singleTask` here, and `singleTop` in main:3")
        .says("tools:replace");
    merged("<activity android:name='.Main' tools:node='strict'/>")
        .exits(2)
        .says("main:3:32");
    merged("<activity android:name='.Main' tools:node='remvoe'/>")
        .exits(2)
        .says("mean `remove`");
}

#[test]
fn a_script_that_nests_or_expands_without_end_does_no_harm() {
    let folder = groovy();
    folder.write("app/build.gradle", "a {".repeat(100_000));
    read(&folder, &["."])
        .exits(2)
        .says("build.gradle: nested deeper than the limit");
    let doubling = "def a = 'a'\n".to_owned() + &"def a = a + \"$a\"\n".repeat(200);
    folder.write(
        "app/build.gradle",
        doubling + "apply from: 'build.gradle'\ndependencies { api project(':app') }",
    );
    read(&folder, &["app"]).exits(0);
}
