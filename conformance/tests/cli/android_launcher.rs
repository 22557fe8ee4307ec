//! Finding Java, building the runner, and ending one that misbehaves.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group, test_kill_process};

use crate::android_support::{RUN, TOOLS, User};
use crate::support::Ran;

/// A first run whose Maven has written nearly everything, and waits.
fn stalled_build(user: &User) -> Child {
    let mut command = user.command(&RUN, &[("MAVEN", "slow")]);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.process_group(0).spawn().unwrap();
    while !user.0.path("nearly-built").exists() {
        assert!(child.try_wait().unwrap().is_none(), "it did not build");
        sleep(Duration::from_millis(10));
    }
    child
}

/// A run that has said that it waits for another's build.
fn waiting_run(user: &User) -> Child {
    let mut command = user.command(&RUN, &[]);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let (mut child, mut line) = (command.spawn().unwrap(), String::new());
    let mut stderr = BufReader::new(child.stderr.as_mut().unwrap());
    stderr.read_line(&mut line).unwrap();
    assert!(line.starts_with("waiting"), "{line}");
    child
}

fn passes(child: Child) {
    let ran = Ran::from(child.wait_with_output().unwrap());
    ran.exits(0).prints("1 passed");
}

#[test]
fn a_level_is_built_once_and_later_runs_need_no_maven() {
    let user = User::new();
    let first = user.run(&RUN, &[]).exits(0).prints("1 passed");
    first
        .says("the runner for API 36")
        .says("android-all-14.jar");

    let later = user.run(&RUN, &[("MAVEN", "offline")]).exits(0);
    assert_eq!((later.err.as_str(), user.notes("builds").len()), ("", 1));

    user.run(&[&RUN[..], &["--api", "33"]].concat(), &[])
        .exits(0);
    assert_eq!(user.notes("builds").len(), 2);
}

#[test]
fn a_cache_whose_jars_have_vanished_is_built_again() {
    let user = User::new();
    user.run(&RUN, &[]).exits(0);
    fs::remove_file(user.0.path("android.jar")).unwrap();

    user.run(&RUN, &[]).exits(0).prints("1 passed");
    assert_eq!(user.notes("builds").len(), 2);
}

#[test]
fn of_two_first_runs_one_builds_and_both_pass() {
    let user = User::new();
    let (first, second) = (stalled_build(&user), waiting_run(&user));
    user.0.write("go", "");

    passes(first);
    passes(second);
    assert_eq!(user.notes("builds").len(), 1);
}

#[test]
fn a_build_that_was_interrupted_is_not_taken_for_whole() {
    let user = User::new();
    let mut first = stalled_build(&user);
    kill_process_group(Pid::from_child(&first), Signal::TERM).unwrap();
    assert!(!first.wait().unwrap().success());

    user.run(&RUN, &[]).exits(0).prints("1 passed");
    assert_eq!(user.notes("builds").len(), 2);
}

#[test]
fn a_maven_that_outlives_its_run_is_waited_for() {
    let user = User::new();
    let mut first = stalled_build(&user);
    first.kill().unwrap();
    first.wait().unwrap();

    let second = waiting_run(&user);
    user.0.write("go", "");
    passes(second);
}

#[test]
fn an_old_java_home_is_passed_over_for_a_jdk_on_the_path() {
    let user = User::new();
    let path = format!("{TOOLS}/jdk-17/bin:{TOOLS}/jdk-21/bin:{TOOLS}/maven/bin:/usr/bin:/bin");
    let variables = [
        ("BACKSTACK_JAVA_HOME", ""),
        ("JAVA_HOME", &format!("{TOOLS}/jdk-17")),
        ("PATH", &path),
    ];

    user.run(&RUN, &variables).exits(0);
    assert_eq!(user.notes("builds"), [format!("{TOOLS}/jdk-21")]);
}

#[test]
fn what_is_missing_is_named_with_what_to_do() {
    let old = format!("{TOOLS}/jdk-17");
    for (variable, cause, advice) in [
        (
            ("BACKSTACK_JAVA_HOME", "nowhere"),
            "21 or later, and none was found",
            "set it to",
        ),
        (
            ("BACKSTACK_JAVA_HOME", &old),
            "jdk-17 is release 17",
            "set it to",
        ),
        (("PATH", "nowhere"), "needs Maven", "install Maven"),
        (
            ("MAVEN", "offline"),
            "Could not transfer artifact",
            "maven.log",
        ),
        (
            ("BACKSTACK_CACHE_DIR", "tap.json"),
            "tap.json/android",
            "moves the cache",
        ),
        (
            ("RUNNER", "stillborn"),
            "no such class",
            "to have it built again",
        ),
    ] {
        let user = User::new();
        let ran = user
            .run(&RUN, &[variable])
            .exits(2)
            .says(cause)
            .says(advice);
        assert_eq!(ran.out, "");
        user.run(&RUN, &[]).exits(0);
    }
}

#[test]
fn a_level_without_a_runner_is_refused_by_every_command() {
    let user = User::new();
    for command in [
        "run tap.json --subject android",
        "explain tap.json --subject android",
        "record tap.json",
        "verify --subject android",
    ] {
        let args = Vec::from_iter(command.split(' ').chain(["--api", "28"]));
        user.run(&args, &[]).exits(2).says("to 37, not 28");
    }
    assert!(user.notes("builds").is_empty());
}

#[test]
fn a_runner_that_misbehaves_is_ended_and_nothing_passes() {
    for (fault, timeout, reason) in [
        ("fails", "600", "failed: nobody expected this call"),
        ("dies", "600", "quit (exit status: 3)"),
        ("babbles", "600", "broke its protocol"),
        ("hangs", "3", "did not answer within 3 s"),
    ] {
        let user = User::new();
        let variables = [("RUNNER", fault), ("BACKSTACK_SUBJECT_TIMEOUT", timeout)];

        let ran = user.run(&RUN, &variables).exits(1);
        ran.prints("0 passed, 1 failed").prints(reason);
        let runner = Pid::from_raw(user.notes("runners")[0].parse().unwrap());
        assert!(test_kill_process(runner.unwrap()).is_err(), "{fault}");
        let recorded = user.run(&["record", "tap.json"], &variables).exits(1);
        assert_eq!(recorded.says(reason).out, "");
    }
}
