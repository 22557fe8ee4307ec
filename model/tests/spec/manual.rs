//! `docs/semantics.md` lists exactly the rules and switches that the model has.

use std::fmt::Write;

use backstack_model::{Api, Rule, Switch};

fn assert_manual_has(table: &str) {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/semantics.md");
    let manual = std::fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(
        manual.contains(&format!("\n\n{table}\n")),
        "{path} should have this table:\n\n{table}"
    );
}

fn range(first: u32, last: u32) -> String {
    if first == last {
        first.to_string()
    } else {
        format!("{first}–{last}")
    }
}

/// Such as `23, 28–36`.
fn levels(rule: Rule) -> String {
    let levels: Vec<_> = Api::all()
        .filter(|&api| rule.applies_at(api))
        .map(Api::level)
        .collect();
    let runs = levels.chunk_by(|a, b| a + 1 == *b);
    runs.map(|run| range(run[0], run[run.len() - 1]))
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn the_manual_lists_every_rule() {
    let mut table = "| id | API | rule | AOSP source |\n| --- | --- | --- | --- |\n".to_owned();
    for &rule in Rule::ALL {
        let (levels, sentence, source) = (levels(rule), rule.sentence(), rule.source());
        writeln!(table, "| `{rule}` | {levels} | {sentence} | `{source}` |").unwrap();
    }
    assert_manual_has(&table);
}

#[test]
fn the_manual_lists_every_switch() {
    let mut table =
        "| switch | API | what differs | AOSP source |\n| --- | --- | --- | --- |\n".to_owned();
    for &switch in Switch::ALL {
        let levels = range(*switch.levels().start(), *switch.levels().end());
        let (sentence, source) = (switch.sentence(), switch.source());
        writeln!(
            table,
            "| `{switch:?}` | {levels} | {sentence} | `{source}` |"
        )
        .unwrap();
    }
    assert_manual_has(&table);
}

#[test]
fn an_id_names_one_rule() {
    assert!(
        Rule::ALL
            .iter()
            .all(|&rule| Rule::from_id(rule.id()) == Some(rule))
    );
}
