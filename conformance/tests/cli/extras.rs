use backstack::extras::{Binder, Layout};
use backstack::{ActivityInfo, ComponentName, Flags, Intent, LaunchMode, ProxyExtras, UserId};
use serde_json::json;

use crate::support::{Folder, Ran};

fn encoded(layout: Layout) -> Vec<u8> {
    let inbox = ComponentName::new("com.example", "com.example.Inbox");
    let intent = Intent::to(inbox.clone())
        .with_action("view\u{1b}[2J")
        .with_data("mail://drafts")
        .with_flags(Flags::CLEAR_TOP)
        .with_extra("page", 3)
        .with_extra("folder", "Drafts");
    let activity = ActivityInfo::new(inbox)
        .with_launch_mode(LaunchMode::SingleTask)
        .with_task_affinity("");
    let extras = ProxyExtras::new(UserId(2), Binder::local(7), intent, activity);
    extras.encode(layout).unwrap().bytes
}

fn hex(separator: &str) -> String {
    let pairs: Vec<_> = encoded(Layout::Api35)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect();
    pairs.join(separator)
}

fn decode(content: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    let args = [&["extras", "stub.extras", "--binders", "104"], options].concat();
    Folder::new().write("stub.extras", content).run(&args)
}

#[test]
fn raw_bytes_and_every_spelling_of_hex_give_the_same_values() {
    let expected = json!({
        "userId": 2,
        "record": "local binder 0x7",
        "target": {
            "component": "com.example/com.example.Inbox",
            "action": "view\u{1b}[2J",
            "data": "mail://drafts",
            "type": null,
            "categories": [],
            "flags": 0x0400_0000,
            "extraKeys": ["folder", "page"],
        },
        "activity": {
            "package": "com.example",
            "name": "com.example.Inbox",
            "launchMode": "singleTask",
            "taskAffinity": null,
            "processName": "com.example",
        },
    });
    let forms = [
        encoded(Layout::Api35),
        hex("").into(),
        (hex(" ").to_uppercase() + "\r\n").into(),
        format!("0x{}", hex(", 0x")).into(),
        format!("\u{feff}{}", hex(""))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
    ];
    for form in forms {
        assert_eq!(
            decode(form, &["--format", "json"]).exits(0).json(),
            expected
        );
    }
}

#[test]
fn text_names_the_flags_and_cannot_steer_the_terminal() {
    let ran = decode(hex(""), &[]).exits(0);
    ran.prints("0x04000000 CLEAR_TOP").prints("view\\u{1b}[2J");
}

#[test]
fn another_level_is_refused_by_name() {
    decode(hex(""), &["--api", "30"])
        .exits(2)
        .says("API 30")
        .says("31 to 37");
}

#[test]
fn bytes_of_another_known_level_get_a_hint() {
    decode(encoded(Layout::Api31), &[])
        .exits(2)
        .says("try --api 31 or --api 32");
    for &layout in Layout::ALL.iter().filter(|&&it| it != Layout::Api35) {
        let level = u32::from(layout).to_string();
        decode(encoded(layout), &[])
            .exits(2)
            .says(&format!("--api {level}"));
        decode(encoded(layout), &["--api", &level]).exits(0);
    }
}

#[test]
fn a_binder_must_be_in_the_objects_table() {
    let ran = Folder::new()
        .write("stub.hex", hex(""))
        .run(&["extras", "stub.hex"]);
    ran.exits(2)
        .says("stub.hex: byte 104, in _B_|_activity_record_v_ > binder: ")
        .says("--binders");
}

#[test]
fn damaged_files_are_refused_with_the_place() {
    decode(&encoded(Layout::Api35)[..200], &[])
        .exits(2)
        .says("byte 0: truncated");
    decode("", &[]).exits(2).says("empty");
    decode("0c00\n00g0", &[])
        .exits(2)
        .says("stub.extras:2:3: `g` is not a hex digit");
    decode("0c0", &[]).exits(2).says("second hex digit");
    decode(vec![0; (1 << 20) + 1], &[])
        .exits(2)
        .says("limit of 1 MiB");
}
