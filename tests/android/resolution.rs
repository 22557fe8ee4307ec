//! `RandomPatterns.java` and `RandomIntents.java` make the cases.

use std::collections::BTreeMap;

use backstack::extras::Layout;
use backstack::{
    ActivityInfo, ComponentName, Config, Intent, IntentFilter, Package, Pattern, PatternError,
    Resolution, Stack, Time, UriRelativeFilterGroup, UserId,
};
use serde::Deserialize;

use crate::recording;

const USER: UserId = UserId(0);

#[derive(Debug, Deserialize)]
struct RecordedPattern {
    r#type: u8,
    pattern: String,
    /// `None` if Android refuses the pattern, and in a filter.
    matches: Option<BTreeMap<String, bool>>,
}

#[derive(Deserialize)]
struct Case {
    activities: Vec<Activity>,
    queries: Vec<Query>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Activity {
    package_name: String,
    filters: Vec<Filter>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Filter {
    actions: Vec<String>,
    categories: Vec<String>,
    schemes: Vec<String>,
    parts: Vec<RecordedPattern>,
    authorities: Vec<Authority>,
    paths: Vec<RecordedPattern>,
    groups: Vec<Group>,
    types: Vec<String>,
    priority: i32,
}

#[derive(Debug, Deserialize)]
struct Authority {
    host: String,
    port: Option<u32>,
}

#[derive(Debug, Deserialize)]
struct Group {
    allows: bool,
    conditions: Vec<Condition>,
}

#[derive(Debug, Deserialize)]
struct Condition {
    part: u8,
    pattern: RecordedPattern,
}

#[derive(Deserialize)]
struct Query {
    intent: Implicit,
    /// The filters that it passes, counted through all the activities.
    passes: Vec<usize>,
    /// Best first: an activity's place, and the priority with which it matched.
    candidates: Vec<(usize, i32)>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Implicit {
    action: Option<String>,
    categories: Vec<String>,
    data: Option<String>,
    r#type: Option<String>,
    package_name: Option<String>,
}

impl RecordedPattern {
    fn parse(&self, level: Layout) -> Result<Pattern, PatternError> {
        Ok(match self.r#type {
            0 => Pattern::literal(&self.pattern),
            1 => Pattern::prefix(&self.pattern),
            2 => Pattern::glob_at_level(&self.pattern, level.into()),
            3 => Pattern::advanced(&self.pattern)?,
            4 => Pattern::suffix(&self.pattern),
            other => panic!("no pattern has type {other}"),
        })
    }
}

impl Filter {
    fn build(&self, level: Layout) -> IntentFilter {
        let mut filter = IntentFilter::new(&self.actions[0]).with_priority(self.priority);
        filter = self.actions[1..]
            .iter()
            .fold(filter, |f, it| f.with_action(it));
        filter = self
            .categories
            .iter()
            .fold(filter, |f, it| f.with_category(it));
        filter = self.schemes.iter().fold(filter, |f, it| f.with_scheme(it));
        filter = self.parts.iter().fold(filter, |f, it| {
            f.with_scheme_specific_part(it.parse(level).unwrap())
        });
        filter = self
            .authorities
            .iter()
            .fold(filter, |f, it| f.with_authority(&it.host, it.port));
        filter = self
            .paths
            .iter()
            .fold(filter, |f, it| f.with_path(it.parse(level).unwrap()));
        filter = self.groups.iter().fold(filter, |f, it| {
            f.with_uri_relative_filter_group(it.build(level))
        });
        self.types.iter().fold(filter, |f, it| f.with_mime_type(it))
    }
}

impl Group {
    fn build(&self, level: Layout) -> UriRelativeFilterGroup {
        let empty = if self.allows {
            UriRelativeFilterGroup::allow()
        } else {
            UriRelativeFilterGroup::block()
        };
        self.conditions.iter().fold(empty, |group, condition| {
            let pattern = condition.pattern.parse(level).unwrap();
            match condition.part {
                0 => group.with_path(pattern),
                1 => group.with_query(pattern),
                2 => group.with_fragment(pattern),
                other => panic!("no URI has part {other}"),
            }
        })
    }
}

impl Implicit {
    fn build(&self) -> Intent {
        let mut intent = Intent::new();
        intent = self
            .action
            .iter()
            .fold(intent, |i, it| i.with_action(&**it));
        intent = self
            .categories
            .iter()
            .fold(intent, |i, it| i.with_category(&**it));
        intent = self.data.iter().fold(intent, |i, it| i.with_data(&**it));
        intent = self
            .r#type
            .iter()
            .fold(intent, |i, it| i.with_mime_type(&**it));
        self.package_name
            .iter()
            .fold(intent, |i, it| i.with_package(&**it))
    }
}

impl Case {
    fn info(&self, place: usize) -> ActivityInfo {
        let package = &*self.activities[place].package_name;
        ActivityInfo::new(ComponentName::new(package, format!("A{place}")))
    }

    fn installed(&self, level: Layout) -> Stack {
        let mut packages = BTreeMap::new();
        for (place, activity) in self.activities.iter().enumerate() {
            let name = &activity.package_name;
            let package = packages.remove(name).unwrap_or_else(|| Package::new(name));
            let filters = activity.filters.iter().map(|it| it.build(level));
            packages.insert(
                name,
                package.with_filtered_activity(self.info(place), filters),
            );
        }
        let mut stack = Stack::new(Config::new("host")).unwrap();
        for package in packages.into_values() {
            stack.install(Time(0), USER, package).unwrap();
        }
        stack
    }

    /// The package manager asks the user unless one candidate has a higher priority than all others.
    fn androids_choice(&self, query: &Query) -> Resolution {
        match query.candidates[..] {
            [] => Resolution::NoMatch,
            [(only, _)] => Resolution::One(self.info(only)),
            [(best, first), (_, second), ..] if first != second => Resolution::One(self.info(best)),
            _ => Resolution::Several(query.candidates.iter().map(|it| self.info(it.0)).collect()),
        }
    }
}

/// Counts comparisons by Android's answer, and shows the shortest of those that differ.
#[derive(Default)]
struct Tally {
    answers: BTreeMap<&'static str, usize>,
    differences: Vec<String>,
}

impl Tally {
    fn count(&mut self, answer: &'static str, agrees: bool, describe: impl FnOnce() -> String) {
        *self.answers.entry(answer).or_default() += 1;
        self.differences.extend((!agrees).then(describe));
    }

    #[track_caller]
    fn assert_agreement(mut self, kinds_of_answer: usize) {
        println!("Android's answers: {:?}", self.answers);
        self.differences.sort_by_key(String::len);
        let count = self.differences.len();
        let shortest = self.differences[..count.min(10)].join("\n");
        assert!(count == 0, "{count} differ, such as:\n{shortest}");
        assert_eq!(self.answers.len(), kinds_of_answer);
    }
}

#[test]
fn patterns_match_as_in_pattern_matcher() {
    let mut tally = Tally::default();
    for &level in Layout::ALL {
        for case in recording::<RecordedPattern>(level, "patterns") {
            let (Ok(pattern), Some(matches)) = (case.parse(level), &case.matches) else {
                let both_refuse = case.parse(level).is_err() && case.matches.is_none();
                tally.count("refused", both_refuse, || format!("{level}: {case:?}"));
                continue;
            };
            for (text, &expected) in matches {
                let answer = if expected { "match" } else { "no match" };
                tally.count(answer, pattern.matches(text) == expected, || {
                    format!(
                        "{level}: {text:?} is {answer} for {:?} of type {}",
                        case.pattern, case.r#type
                    )
                });
            }
        }
    }
    tally.assert_agreement(3);
}

#[test]
fn filters_match_as_in_intent_filter() {
    let mut tally = Tally::default();
    for &level in Layout::ALL {
        for case in recording::<Case>(level, "intents") {
            let filters = case.activities.iter().flat_map(|it| &it.filters);
            for (place, recorded) in filters.enumerate() {
                let filter = recorded.build(level);
                for Query { intent, passes, .. } in &case.queries {
                    let expected = passes.contains(&place);
                    let answer = if expected { "passes" } else { "fails" };
                    tally.count(answer, filter.matches(&intent.build()) == expected, || {
                        format!("{level}: {intent:?} {answer} {recorded:?}")
                    });
                }
            }
        }
    }
    tally.assert_agreement(2);
}

#[test]
fn intents_resolve_as_in_intent_resolver() {
    let mut tally = Tally::default();
    for &level in Layout::ALL {
        for case in recording::<Case>(level, "intents") {
            let stack = case.installed(level);
            for query in &case.queries {
                let expected = case.androids_choice(query);
                let answer = match expected {
                    Resolution::NoMatch => "none",
                    Resolution::One(_) => "one",
                    Resolution::Several(_) => "several",
                };
                tally.count(
                    answer,
                    stack.resolve(USER, &query.intent.build()) == expected,
                    || {
                        let Query {
                            intent, candidates, ..
                        } = query;
                        format!(
                            "{level}: {intent:?} finds {candidates:?} among {:?}",
                            case.activities
                        )
                    },
                );
            }
        }
    }
    tally.assert_agreement(3);
}

/// The short recordings need not hold such cases.
#[test]
fn a_start_finds_only_what_android_looks_up() {
    let view = || IntentFilter::new("view").with_category(IntentFilter::CATEGORY_DEFAULT);
    let [a, b] = ["A", "B"].map(|class| ActivityInfo::new(ComponentName::new("p", class)));
    let any = || view().with_mime_type("*/*");
    let package = Package::new("p")
        .with_filtered_activity(
            a.clone(),
            [any().with_priority(1), view().with_mime_type("a/b")],
        )
        .with_filtered_activity(b.clone(), [any()]);
    let mut stack = Stack::new(Config::new("host")).unwrap();
    stack.install(Time(0), USER, package).unwrap();
    let typed = |mime_type| Intent::new().with_mime_type(mime_type);

    assert!(any().matches(&typed("*/*")));
    assert_eq!(stack.resolve(USER, &typed("*/*")), Resolution::NoMatch);
    assert_eq!(
        stack.resolve(USER, &typed("*/*").with_action("view")),
        Resolution::One(a.clone())
    );
    // The filter for the full type is found first, and hides the higher priority of the other.
    assert_eq!(
        stack.resolve(USER, &typed("a/b")),
        Resolution::Several(vec![a, b])
    );
}
