use std::fs;
use std::path::Path;

use super::*;
use crate::report::junit::Junit;
use crate::report::markdown::Markdown;
use crate::report::summary::Summary;
use crate::support::text::pretty_json;

fn summary(report: &Report) -> String {
    let folder = Path::new("out");
    anstream::adapter::strip_str(
        &Summary {
            report,
            folder: Some(folder),
        }
        .to_string(),
    )
    .to_string()
}

#[test]
fn the_terminal_shows_both_sides_of_each_step_and_how_to_replay() {
    let text = summary(&failing("com.example.Main"));
    let picture = "
        expected          actual
     1. start Main  (single-top/reuses)
        home [Main#1]  =
     2. start Main  (single-top/reuses)
        home [Main#1]  ≠  home [Main#1 Main#2]
";
    assert!(text.contains(picture), "{text}");
    assert!(text.contains(" 2. failed: With plain starts, com.example.Main was created twice.\n"));
    let replay =
        "backstack run out/counterexamples/cause-01--plain.json --subject 'exec:java Mine'";
    assert!(text.contains(replay), "{text}");
    assert!(text.ends_with("FAIL  mine has 1 violation, 1 failed rule.\n"));
}

#[test]
fn searches_are_summed_up_by_family_with_the_range_of_their_bounds() {
    let text = summary(&passing());
    let row = "modes      2/2   2,000       40,000           0  exhaustive: live activities 3–4";
    assert!(text.contains(row), "{text}");
}

#[test]
fn names_with_the_same_ending_keep_their_packages() {
    let mut frames = counterexample("one.Main", 1).frames;
    frames.extend(counterexample("other.Main", 1).frames);
    assert!(picture::draw(&frames, "").contains("[one.Main#1]"));
}

#[test]
fn a_hostile_name_stays_text_in_every_format() {
    let mut report = failing(HOSTILE);
    report.run.subject.name = HOSTILE.to_owned();
    report.run.warnings.insert(HOSTILE.to_owned());
    report.violations[0].violation.rule = HOSTILE.to_owned();
    report.rules.results[0].result.sentence = format!("{HOSTILE} `{HOSTILE}`");

    let page = html::render(&report).unwrap();
    assert_eq!(page.matches("<script>").count(), 1, "only the page's own");
    assert!(page.contains("<bdi>&#60;script&#62;&#38;&#34;|</bdi>"));

    let markdown = Markdown(&report).to_string();
    assert!(markdown.contains("| Subject | &lt;script&gt;&amp;\"\\| |"));
    let mut outside_fences = markdown.split("```").step_by(2);
    assert!(!outside_fences.any(|text| text.contains("<script>")));

    let xml = Junit(&report).to_string();
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let failure = xml.descendants().find(|node| node.has_tag_name("failure"));
    assert!(failure.unwrap().text().unwrap().contains(HOSTILE));

    let read_back = files::parse(&pretty_json(&report).unwrap()).unwrap();
    assert_eq!(read_back.run.subject.name, HOSTILE);
}

#[test]
fn control_characters_and_fences_in_a_name_break_out_of_nothing() {
    let report = failing("a\u{1b}[2J\0\u{ffff}\n```\n]]>");
    let folder = Path::new("");
    assert!(
        !(Summary {
            report: &report,
            folder: Some(folder)
        }
        .to_string())
        .contains("\u{1b}[2J")
    );
    roxmltree::Document::parse(&Junit(&report).to_string()).unwrap();
    assert!(Markdown(&report).to_string().contains("\n````text\n"));
}

#[test]
fn junit_fails_exactly_when_the_run_does_not_pass() {
    let with_baseline = |status, old: &Report| {
        let rules = vec![rule("a", status), rule("b", RuleStatus::Passed)];
        report_of(run(), rules, vec![], Some(old))
    };
    for (report, status) in [
        (passing(), Verdict::Pass),
        (failing("Main"), Verdict::Fail),
        (interrupted(), Verdict::Incomplete),
        (report(vec![], vec![]), Verdict::Incomplete),
        (
            with_baseline(RuleStatus::Failed, &failing("Main")),
            Verdict::Pass,
        ),
        (
            with_baseline(RuleStatus::NotExercised, &passing()),
            Verdict::Fail,
        ),
    ] {
        assert_eq!(report.status(), status);
        let xml = Junit(&report).to_string();
        let is_red = xml.contains("<failure ") || xml.contains("<error ");
        assert_eq!(is_red, status != Verdict::Pass, "{xml}");
    }
}

#[test]
fn the_markdown_of_many_failures_fits_in_a_comment() {
    let markdown = Markdown(&with_many_causes()).to_string();
    assert!(markdown.len() < 65_536);
    assert!(markdown.contains("more causes."));
}

#[test]
fn the_terminal_shows_one_screen_of_many_causes() {
    let text = summary(&with_many_causes());
    assert!((30..=40).contains(&text.lines().count()), "{text}");
    assert!(text.contains("more causes\n"), "{text}");
}

fn with_many_causes() -> Report {
    let found = (0..500).map(|n| Violation {
        detail: format!("fault{n} shows"),
        ..violation(&format!("rule-{n}"), "Main", 9)
    });
    report(vec![], vec![search("modes", 3, found.collect())])
}

#[test]
fn a_failure_that_the_tasks_do_not_show_stands_in_words_in_their_place() {
    let mut found = violation("x", "Main", 1);
    found.detail = "Main has no record".to_owned();
    let last = &mut found.counterexample.frames[0];
    last.actual = Some(last.expected.clone());
    let report = report(vec![], vec![search("modes", 3, vec![found])]);
    let text = summary(&report);
    assert!(
        text.contains("home [Main#1]  ≠  Main has no record\n"),
        "{text}"
    );
    let page = html::render(&report).unwrap();
    assert!(page.contains("The same tasks, but: Main has no record"));
}

#[test]
fn stale_counterexamples_go_and_a_users_copy_stays() {
    let folder = tempfile::tempdir().unwrap();
    let examples = folder.path().join("counterexamples");
    write(&failing("Main"), folder.path()).unwrap();
    fs::copy(examples.join("rule--a.json"), examples.join("mine.json")).unwrap();

    write(&passing(), folder.path()).unwrap();

    let names = |folder: &Path| {
        let entries = fs::read_dir(folder).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
        names.sort();
        names
    };
    assert_eq!(names(&examples), ["mine.json"]);
    let files = [
        "counterexamples",
        "junit.xml",
        "report.html",
        "report.json",
        "report.md",
    ];
    assert_eq!(names(folder.path()), files);
}
