use crate::app_support::*;
use crate::support::Folder;

#[track_caller]
fn refused(content: impl AsRef<[u8]>, message: &[&str]) {
    message
        .iter()
        .fold(inspect(content, &[]).exits(2), |ran, part| ran.says(part));
}

#[test]
fn a_file_of_another_kind_is_refused() {
    refused("", &["app: empty"]);
    refused("plugins { }", &["not a manifest, an APK or a scenario"]);
    refused("<resources/>", &["app:1:1: not a manifest"]);
    refused("[]", &["holds no scenario"]);
    refused(r#"{"verdict": "pass"}"#, &["missing field `activities`"]);
    refused(
        archive(&[("base/manifest", b"")]),
        &["no AndroidManifest.xml", "app bundle"],
    );
    refused(&MAIL_APK[..MAIL_APK.len() / 2], &["not a readable APK"]);
    Folder::new()
        .run(&["inspect", "absent.xml"])
        .exits(2)
        .says("absent.xml");
    Folder::new().run(&["inspect", "."]).exits(2).says("folder");
}

#[test]
fn broken_xml_is_refused_with_its_place() {
    refused(
        format!("\n\n{}", manifest("<activity>")),
        &["app:6:1: broken XML"],
    );
    refused("<manifest>\n<application/>", &["app:2:15: broken XML"]);
}

#[test]
fn a_misspelling_is_refused_with_a_suggestion() {
    let activity = |attribute| manifest(&format!("<activity android:name='.Main' {attribute}/>"));
    refused(
        activity("android:launchMode='singletask'"),
        &["app:3:32: android:launchMode", "mean `singleTask`"],
    );
    refused(
        activity("android:noHistory='ture'"),
        &["android:noHistory", "mean `true`"],
    );
    refused(
        activity("android:lauchMode='singleTask'"),
        &["app:3:32", "mean `launchMode`"],
    );
    refused(
        manifest("<activty android:name='.A'/>"),
        &["app:3:1", "mean `activity`"],
    );
    let alias = "<activity android:name='.Main'/><activity-alias android:name='.A' android:targetActivity='.Mian'/>";
    refused(manifest(alias), &["app:3:33", "mean `org.app.Main`"]);
    refused(
        r#"{"activities": [{"name": "A", "launchmode": "singleTop"}]}"#,
        &["mean `launchMode`"],
    );
}

#[test]
fn a_declaration_that_no_build_accepts_is_refused() {
    refused(manifest("<activity/>"), &["<activity> has no android:name"]);
    refused(
        manifest("<activity-alias android:name='.A'/>"),
        &["no android:targetActivity"],
    );
    refused(
        manifest("</application><activity/><application>"),
        &["belongs inside <application>"],
    );
    let twice =
        "<activity android:name='.A'/>\n<activity android:name='A' android:noHistory='true'/>";
    refused(manifest(twice), &["app:4:1", "declared twice"]);
    let priority =
        "<activity android:name='.A'><intent-filter android:priority='high'/></activity>";
    refused(manifest(priority), &["`high` is not a whole number"]);
}

#[test]
fn a_bad_option_is_refused() {
    let source = manifest("<activity android:name='.A' android:theme='@style/T'/>");
    for (option, message) in [
        ("--placeholder=key", "`=`"),
        ("--package=org..app", "com.example.app"),
        ("--res=absent", "absent"),
        ("--resource=style/T=transluent", "mean `translucent`"),
    ] {
        inspect(&source, &[option]).exits(2).says(message);
    }
}

#[test]
fn entities_and_deep_nesting_are_refused() {
    let entities =
        r#"<!DOCTYPE m [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><manifest package="&b;"/>"#;
    refused(entities, &["app:1:1", "DOCTYPE"]);
    refused(
        "<a>".repeat(50_000) + &"</a>".repeat(50_000),
        &["limit of 64 levels"],
    );
}

#[test]
fn oversized_input_is_refused() {
    let spaces = manifest(&" ".repeat(16 << 20));
    refused(&spaces, &["limit of 16 MiB"]);
    let many: String = (0..10_001)
        .map(|it| format!("<activity android:name='.A{it}'/>"))
        .collect();
    refused(manifest(&many), &["limit of 10000 activities"]);
    refused(
        manifest(&"<a/>".repeat(500_000)),
        &["limit of 500000 XML nodes"],
    );
    let expanding = manifest(&format!(
        "<activity android:name='{}'/>",
        "${x}".repeat(10_000)
    ));
    let placeholder = format!("--placeholder=x={}", "x".repeat(10_000));
    inspect(expanding, &[&placeholder])
        .exits(2)
        .says("limit of 64 MiB");
}

#[test]
fn a_zip_bomb_is_refused_whatever_size_it_declares() {
    let size: u32 = 17 << 20;
    let mut bomb = archive(&[("AndroidManifest.xml", &vec![0; size as usize])]);
    refused(
        &bomb,
        &["AndroidManifest.xml: larger than the limit of 16 MiB"],
    );
    replace_words(&mut bomb, size, 100);
    refused(&bomb, &["app: AndroidManifest.xml: "]);
}

fn replace_words(bytes: &mut [u8], old: u32, new: u32) {
    let places: Vec<_> = (0..bytes.len())
        .filter(|&at| bytes[at..].starts_with(&old.to_le_bytes()))
        .collect();
    assert!(!places.is_empty());
    for at in places {
        bytes[at..at + 4].copy_from_slice(&new.to_le_bytes());
    }
}

#[test]
fn a_resource_cycle_in_an_apk_is_refused() {
    // `string/process` refers to the next string; this makes it refer to itself.
    let manifest = from_mail_apk("AndroidManifest.xml");
    let process = activities(inspect(&manifest, &[]))[2]["process"].clone();
    let id = u32::from_str_radix(&process.as_str().unwrap()[3..], 16).unwrap();
    let mut table = from_mail_apk("resources.arsc");
    replace_words(&mut table, id + 1, id);
    let apk = archive(&[
        ("AndroidManifest.xml", &manifest),
        ("resources.arsc", &table),
    ]);
    refused(apk, &["android:process", "cycle"]);
}

#[test]
fn a_cycle_or_an_endless_chain_of_themes_is_refused() {
    let chain: String = (0..70)
        .map(|it| format!("<style name='S{it}' parent='S{}'/>", it + 1))
        .collect();
    let cycle = "<style name='S0' parent='S1'/><style name='S1' parent='@style/S0'/>";
    for (styles, message) in [
        (&*chain, "limit of 64"),
        (cycle, "@style/S0 -> @style/S1 -> @style/S0"),
    ] {
        Folder::new()
            .write(
                "app",
                manifest("<activity android:name='.A' android:theme='@style/S0'/>"),
            )
            .write(
                "res/values/styles.xml",
                format!("<resources>{styles}</resources>"),
            )
            .run(&["inspect", "app", "--res", "res"])
            .exits(2)
            .says(message);
    }
}

#[test]
fn compiled_files_that_are_cut_short_are_refused() {
    let (manifest, table) = (
        from_mail_apk("AndroidManifest.xml"),
        from_mail_apk("resources.arsc"),
    );
    for length in (8..manifest.len() - 24).step_by(400) {
        let mut cut = manifest[..length].to_vec();
        refused(&cut, &["damaged"]);
        cut[4..8].copy_from_slice(&(length as u32).to_le_bytes());
        refused(&cut, &["damaged"]);
    }
    let apk = archive(&[
        ("AndroidManifest.xml", &manifest),
        ("resources.arsc", &table[..900]),
    ]);
    refused(apk, &["resources.arsc: byte 0: damaged"]);
}

/// Binary XML of `count` nested or sibling elements, all named by one string of `length` bytes.
fn binary_xml(length: u32, count: usize, nested: bool) -> Vec<u8> {
    let words = |words: &[u32]| {
        words
            .iter()
            .flat_map(|it| it.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    let mut body = words(&[
        0x001c_0001,
        36 + length,
        1,
        0,
        0,
        32,
        0,
        0,
        (length / 2) << 16 | 0x8000,
    ]);
    body.extend(b"a\0".repeat(length as usize / 2));
    let start = words(&[0x0010_0102, 36, 0, 0, 0, 0, 0x0014_0014, 0, 0]);
    let end = if nested {
        Vec::new()
    } else {
        words(&[0x0010_0103, 24, 0, 0, 0, 0])
    };
    body.extend(&start);
    body.extend([start, end].concat().repeat(count));
    [words(&[0x0008_0003, 8 + body.len() as u32]), body].concat()
}

#[test]
fn binary_xml_that_nests_or_expands_too_far_is_refused() {
    refused(binary_xml(4, 100, true), &["limit of 64 levels"]);
    refused(
        binary_xml(100_000, 2_000, false),
        &["once decoded", "limit of 64 MiB"],
    );
}
