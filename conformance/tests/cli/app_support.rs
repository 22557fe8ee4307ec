//! Manifests and archives for the tests of real apps.

use std::io::{Cursor, Read, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::support::{Folder, Ran};

pub const MAIL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/app");
pub const MAIL_APK: &[u8] = include_bytes!("../fixtures/app/mail.apk");

/// Manifests that show a hazard, or once were taken to.
pub fn sample(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/manifests");
    std::fs::read_to_string(format!("{folder}/{name}.xml")).unwrap()
}

pub fn audit(app: &str, options: &[&str]) -> Ran {
    Folder::new()
        .write("app", app)
        .run(&[&["audit", "app"], options].concat())
}

pub const ICON: &str = r#"<intent-filter>
    <action android:name="android.intent.action.MAIN"/>
    <category android:name="android.intent.category.LAUNCHER"/>
</intent-filter>"#;

/// A manifest of `org.app`, with the components from line 3 on.
pub fn manifest(components: &str) -> String {
    format!(
        r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.app"
xmlns:tools="http://schemas.android.com/tools"><uses-sdk android:targetSdkVersion="35"/><application>
{components}
</application></manifest>"#
    )
}

pub fn without_package(components: &str) -> String {
    manifest(components).replace(r#"package="org.app""#, "")
}

/// The file has no extension, since the kind is told from the content.
pub fn inspect(content: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    let args = [&["inspect", "app", "--format", "json"], options].concat();
    Folder::new().write("app", content).run(&args)
}

#[track_caller]
pub fn activities(ran: Ran) -> Value {
    ran.exits(0).json()["activities"].clone()
}

pub fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        writer
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn from_mail_apk(name: &str) -> Vec<u8> {
    let mut archive = ZipArchive::new(Cursor::new(MAIL_APK)).unwrap();
    let mut bytes = Vec::new();
    archive
        .by_name(name)
        .unwrap()
        .read_to_end(&mut bytes)
        .unwrap();
    bytes
}

/// A manifest whose entry `.Main` and whose `.Screen` have these attributes, without `android:`.
pub fn two_screens(main: &str, screen: &str) -> String {
    let [main, screen] = [main, screen].map(|attributes| {
        let prefixed = attributes
            .split_whitespace()
            .map(|it| format!(" android:{it}"));
        prefixed.collect::<String>()
    });
    manifest(&format!(
        "<activity android:name='.Main'{main}>{ICON}</activity>\n\
         <activity android:name='.Screen'{screen}></activity>"
    ))
}

/// Runs a scenario on the model.
pub fn run_scenario(scenario: &Value) -> Ran {
    Folder::new()
        .write("it.json", scenario.to_string())
        .run(&["run", "it.json", "--format=json"])
}
