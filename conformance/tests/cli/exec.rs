//! `--subject exec:` and `serve`. The misbehaving subjects are shell scripts.

use std::fs::File;

use crate::support::{BACKSTACK, Folder, Ran};

const SCENARIO: &str = r#"{"format": 1, "id": "scenario",
  "activities": [{"name": "Main"}, {"name": "画面 \"/<&", "launchMode": "singleTask"}],
  "steps": [
    {"do": "launch", "activity": "Main"},
    {"expect": {"holds": ["matches-reference"]}},
    {"do": "start", "activity": "画面 \"/<&", "data": "https://example.com/1"},
    {"do": "start", "activity": "Main"},
    {"do": "start", "activity": "画面 \"/<&"},
    {"expect": {"tasks": [["Main", "画面 \"/<&"]]}}]}"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("scenario.json", SCENARIO);
    folder
}

#[test]
fn our_stack_passes_a_scenario_over_the_protocol() {
    let subject = format!("exec:'{BACKSTACK}' serve");
    let ran = folder().run(&["run", "scenario.json", "--subject", &subject]);
    ran.exits(0).prints("1 passed");
}

#[test]
fn serve_refuses_what_is_no_event() {
    for (input, message) in [
        ("hello", "message 1 on standard input"),
        (
            r#"{"id":1,"now":0,"event":"idle"}"#,
            "a `reset` has to come",
        ),
        (r#"{"id":1,"now":0,"event":"idel"}"#, "did you mean `idle`?"),
        (
            r#"[{"id":1,"now":0,"event":"restore","state":7}]"#,
            "no state 7 is saved",
        ),
        (
            r#"{"id":1,"now":0,"lane":64,"event":"idle"}"#,
            "only 64 lanes",
        ),
        (r#"[{"id":1,"now":0,"event":"save"}]"#, "`state`"),
    ] {
        let folder = Folder::new();
        let input = File::open(folder.write("input", input).path("input")).unwrap();
        let output = folder.command(&["serve"]).stdin(input).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(message),
            "{output:?}"
        );
    }
}

#[test]
fn a_command_that_cannot_start_is_unusable_input() {
    for (subject, message) in [
        ("exec:", "no command follows"),
        ("exec:java 'Main", "a quote is not closed"),
        ("exec:./absent", "cannot run `./absent`"),
    ] {
        let ran = folder().run(&["run", "scenario.json", "--subject", subject]);
        ran.exits(2).says(message);
    }
}

#[cfg(unix)]
mod scripts {
    use super::*;

    const HELLO: &str = r#"read line; echo '{"do":"done","id":1,"about":{"protocol":1,"name":"script","version":"1","slots":2,"launchTimeout":2000,"features":["single-task"]}}'"#;
    const RESET: &str = r#"read line; echo '{"do":"done","id":2}'"#;
    /// Ends every event, and does nothing.
    const IDLER: &str =
        r#"n=2; while read line; do echo "{\"do\":\"done\",\"id\":$n$more}"; n=$((n + 1)); done"#;

    fn run(script: &str) -> Ran {
        let folder = folder();
        folder.write("subject.sh", script);
        folder.run(&["run", "scenario.json", "--subject", "exec:sh subject.sh"])
    }

    #[test]
    fn a_bad_greeting_is_unusable_input() {
        for (script, message) in [
            (
                HELLO.replace(r#""protocol":1"#, r#""protocol":2"#),
                "speaks version 2",
            ),
            (
                HELLO.replace("single-task", "singletask"),
                "did you mean `single-task`?",
            ),
            (HELLO.replace(r#""slots":2"#, r#""slots":0"#), "0 stubs"),
            (
                HELLO.replace(r#""slots""#, r#""ignores":["start"],"slots""#),
                "unknown ignorable event",
            ),
            (
                "echo Starting up".to_owned(),
                "logs belong on standard error",
            ),
            ("echo no such class >&2; exit 1".to_owned(), "no such class"),
        ] {
            run(&script).exits(2).says(message);
        }
    }

    #[test]
    fn a_subject_that_breaks_down_is_named_with_the_last_exchange() {
        for (then, message) in [
            ("exit 7", "it quit (exit status: 7)"),
            ("echo '{'", "last received: `{`"),
            (r#"echo '{"do":"finnish"}'"#, "did you mean `finish`?"),
            (
                r#"echo '{"do":"finish","tokn":1}'"#,
                "did you mean `token`?",
            ),
            (
                r#"echo '{"do":"done","id":2}'"#,
                "it ended event 2 during event 3",
            ),
            (
                r#"echo '{"do":"swap","intent":{"package":"","name":""}}'"#,
                "an event that has no `intent`",
            ),
            (
                r#"echo '{"do":"startStubs","place":{"inTask":1},"stubs":[]}'"#,
                "neither absent nor `from`",
            ),
            (r"printf '\377\n'", "not UTF-8"),
            ("cat /dev/zero", "larger than the limit of 4 MiB"),
            (r#"yes '{"do":"startHome"}'"#, "more than 10000 commands"),
        ] {
            let ran = run(&format!("{HELLO}\n{RESET}\nread line\n{then}"));
            assert_ne!(ran.code, Some(0));
            ran.prints(message).prints(r#"last sent: `{"id":3,"#);
        }
    }

    #[test]
    fn a_subject_that_hangs_is_ended_with_its_children() {
        let folder = folder();
        // The child holds the pipe open, so the harness returns only if that has been ended too.
        folder.write("subject.sh", "sleep 1000 & wait");
        let mut command =
            folder.command(&["run", "scenario.json", "--subject", "exec:sh subject.sh"]);
        let output = command
            .env("BACKSTACK_SUBJECT_TIMEOUT", "0.2")
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            message.contains("did not end an event within 0.2 s"),
            "{message}"
        );
        assert_eq!(output.status.code(), Some(2));
    }

    #[test]
    fn a_subject_that_does_nothing_fails() {
        run(&format!("{HELLO}\n{IDLER}"))
            .exits(1)
            .prints("1 failed");
    }

    #[test]
    fn an_exception_fails_the_scenario() {
        let script =
            format!(r#"{HELLO}; {RESET}; more=',"threw":"NullPointerException"'; {IDLER}"#);
        let ran = run(&script.replace("n=2", "n=3"));
        ran.exits(1).prints("NullPointerException");
    }

    #[test]
    fn what_a_subject_does_not_declare_is_not_asked_of_it() {
        let hello = HELLO.replace(r#""single-task""#, "");
        let folder = Folder::new();
        folder.write("subject.sh", format!("{hello}\n{IDLER}"));
        folder.write(
            "scenario.json",
            SCENARIO.replace(
                r#"{"name": "Main"}"#,
                r#"{"name": "Main", "launchMode": "singleTop"}"#,
            ),
        );
        let ran = folder.run(&["run", "scenario.json", "--subject", "exec:sh subject.sh"]);
        ran.prints("does not support single-top")
            .prints("0 passed, 0 failed");
    }
}
