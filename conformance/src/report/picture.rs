//! A counterexample drawn in text: each step, then the expected and the actual stacks side by side.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::{Frame, Instance, Layer, Stacks};
use crate::support::terminal::{counted, plain};

pub(super) const LEGEND: &str =
    "Stacks read back to front, and each [task] bottom to top. #n tells instances apart.";
const COLUMN: usize = 46;
const LAST_STEPS: usize = 24;

/// Class names without their packages, where that leaves them distinct.
pub(super) struct ShortNames<'a>(BTreeMap<&'a str, BTreeSet<&'a str>>);

impl<'a> ShortNames<'a> {
    pub(super) fn of(frames: &'a [Frame]) -> Self {
        let sides = (frames.iter()).flat_map(|f| [&f.expected].into_iter().chain(&f.actual));
        let mut by_ending: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for instance in sides.flat_map(Stacks::instances) {
            let name = instance.name.as_str();
            by_ending.entry(ending(name)).or_default().insert(name);
        }
        Self(by_ending)
    }

    pub(super) fn get<'n>(&self, name: &'n str) -> &'n str {
        match self.0.get(ending(name)) {
            Some(names) if names.len() == 1 => ending(name),
            _ => name,
        }
    }
}

fn ending(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((_, ending)) if !ending.is_empty() => ending,
        _ => name,
    }
}

/// Lines that are safe for a terminal, each begun by `indent`.
pub(super) fn draw(frames: &[Frame], indent: &str) -> String {
    draw_last(frames, LAST_STEPS, indent)
}

/// The same for only the last `steps`.
pub(super) fn draw_last(frames: &[Frame], steps: usize, indent: &str) -> String {
    let names = ShortNames::of(frames);
    let skipped = frames.len().saturating_sub(steps);
    let shown = &frames[skipped..];
    let expected: Vec<_> = shown.iter().map(|f| lines(&f.expected, &names)).collect();
    let widths = expected.iter().flatten().map(|line| line.width());
    let width = widths.fold("expected".len(), usize::max);

    let mut text = String::new();
    let mut put = |line: &str| {
        let _ = writeln!(text, "{indent}{}", line.trim_end());
    };
    let row = |left: &str, sign: char, right: &str| {
        let gap = " ".repeat(width.saturating_sub(left.width()));
        format!("    {left}{gap}  {sign}  {right}")
    };
    if frames.iter().any(|frame| frame.actual.is_some()) {
        put(&row("expected", ' ', "actual"));
    }
    if skipped > 0 {
        put(&format!("    … {}", counted(skipped, "earlier step")));
    }
    for (index, (frame, left)) in shown.iter().zip(&expected).enumerate() {
        put(&heading(skipped + index + 1, frame));
        let right = actual_lines(frame, &names);
        for line in 0..left.len().max(right.len()) {
            let sign = match line {
                0 if frame.differs() => '≠',
                0 if frame.has_same_tasks() => '=',
                _ => ' ',
            };
            let [left, right] = [left, &right].map(|side| side.get(line).map_or("", |s| s));
            put(&row(left, sign, right));
        }
    }
    text
}

fn heading(number: usize, frame: &Frame) -> String {
    let mut heading = format!("{number:>2}. {}", plain(&frame.step));
    if !frame.rules.is_empty() {
        let _ = write!(heading, "  ({})", plain(&frame.rules.join(", ")));
    }
    heading
}

/// Only what is not as expected.
fn actual_lines(frame: &Frame, names: &ShortNames) -> Vec<String> {
    match &frame.actual {
        Some(actual) if !frame.has_same_tasks() => lines(actual, names),
        _ => frame
            .remarks()
            .iter()
            .flat_map(|it| note_lines(it))
            .collect(),
    }
}

fn lines(stacks: &Stacks, names: &ShortNames) -> Vec<String> {
    let mut lines = wrap(stacks.layers.iter().flat_map(|layer| words(layer, names)));
    lines.extend(stacks.notes.iter().flat_map(|it| note_lines(it)));
    lines
}

fn note_lines(note: &str) -> Vec<String> {
    wrap(plain(note).split(' ').map(str::to_owned))
}

fn words(layer: &Layer, names: &ShortNames) -> Vec<String> {
    let Layer::Task { user, instances } = layer else {
        return vec!["home".to_owned()];
    };
    let mut words: Vec<_> = instances.iter().map(|i| word(i, names)).collect();
    if *user != 0 {
        words.insert(0, format!("user {user}:"));
    }
    match words.first_mut() {
        Some(first) => first.insert(0, '['),
        None => words.push("[".to_owned()),
    }
    if let Some(last) = words.last_mut() {
        last.push(']');
    }
    words
}

fn word(instance: &Instance, names: &ShortNames) -> String {
    let mut word = format!("{}#{}", plain(names.get(&instance.name)), instance.number);
    if !instance.marks.is_empty() {
        let _ = write!(word, "({})", instance.marks.iter().join(", "));
    }
    word
}

fn wrap(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= COLUMN => {
                line.push(' ');
                line.push_str(&word);
            }
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word),
        }
    }
    lines
}
