//! Files as people type and paste them.

use crate::support::{Folder, Ran};

fn sample(name: &str) -> Vec<u8> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/typed");
    std::fs::read(format!("{folder}/{name}")).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(sample(name)).unwrap()
}

/// As it is, as Notepad saves it, and as PowerShell redirects it.
fn as_saved(text: &str) -> [Vec<u8>; 3] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    [text.into(), windows.into(), wide]
}

fn run(command: &str, content: impl AsRef<[u8]>) -> Ran {
    Folder::new().write("file", content).run(&[command, "file"])
}

#[test]
fn json_may_have_comments_and_trailing_commas() {
    for name in [
        "comment-above.json",
        "comment-inside.json",
        "trailing-comma.json",
    ] {
        for form in as_saved(&text(name)) {
            run("run", &form).exits(0).prints("1 passed");
            run("inspect", &form).exits(0).prints("Main");
        }
    }
    let line = text("trailing-comma.json");
    let lines = format!(
        "{},\n/* the other */ {}",
        line.trim(),
        line.replace("\"a\"", "\"b\"")
    );
    run("run", lines).exits(0).prints("2 passed");
}

#[test]
fn an_error_after_a_comment_keeps_its_place() {
    let misspelt = text("comment-inside.json").replace("\"activities\"", "/* é */ \"activites\"");
    run("run", misspelt).exits(2).says("file:2:20: ");
    run("run", "{“format”: 1}")
        .exits(2)
        .says("file:1:2: JSON needs straight double quotes");
    run("run", "\u{1b}[1m{}").exits(2).says("colour code");
    run("run", "{/* open")
        .exits(2)
        .says("file:1:2: this comment never ends");
}

#[test]
fn each_kind_of_dump_gives_what_its_bytes_give() {
    let expected = run("extras", sample("extras.bin"))
        .exits(0)
        .prints("user           2")
        .out;
    for kind in ["hexdump", "service-call", "words", "xxd"] {
        let dump = text(&format!("extras.{kind}.txt"));
        let with_prompt = format!("$ the command\n  {}", dump.replace('\n', "\n  "));
        for form in as_saved(&dump).into_iter().chain([with_prompt.into()]) {
            assert_eq!(run("extras", form).exits(0).out, expected, "{kind}");
        }
    }
}

#[test]
fn a_star_in_a_dump_repeats_the_line_above() {
    // A Bundle that holds an array of 32 zero bytes under `k`, and the user.
    let dump = "\
00000000  5c 00 00 00 42 4e 44 4c  02 00 00 00 01 00 00 00  |\\...BNDL........|
00000010  6b 00 00 00 0d 00 00 00  20 00 00 00 00 00 00 00  |k....... .......|
00000020  00 00 00 00
*
0000003c  0d 00 00 00
00000040  5f 00 42 00 5f 00 7c 00  5f 00 75 00 73 00 65 00  |_.B._.|._.u.s.e.|
00000050  72 00 5f 00 69 00 64 00  5f 00 00 00 01 00 00 00  |r._.i.d._.......|
00000060  07 00 00 00                                       |....|
00000064";
    run("extras", dump).exits(0).prints("user           7");
    let endless = dump.replace("0000003c", "7fffffff");
    run("extras", endless)
        .exits(2)
        .says("file:5:1: larger than the limit of 1 MiB");
}

#[test]
fn a_dump_that_is_not_a_whole_bundle_is_refused_with_the_cause() {
    let dump = text("extras.xxd.txt");
    let gap = dump.replace(dump.lines().nth(1).unwrap(), "");
    run("extras", gap)
        .exits(2)
        .says("file:3:1: this line is at offset 0x20, but 0x10 bytes");
    let reply = format!("00000000 00000001 {}", text("extras.words.txt"));
    run("extras", reply)
        .exits(2)
        .says("a Bundle begins at byte 8");
}
