//! Failures grouped by cause.
//!
//! `search::diagnose` reduces a failure to a scenario from which nothing can be taken. Two failures
//! have one cause if the rarest things that they then need are of one topic. The commoner things in
//! such a scenario only set the stage, and there are many ways to do that. [`Cause::key`] has the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::chain;

use backstack_model::Rule;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::needs::Need;
use super::symptom::{Aspect, TASKS_DIFFER};
use super::{
    Baseline, CheckedOn, Counterexample, Report, Results, RuleResult, RuleStatus, Violation,
};
use crate::domain::Property;
use crate::scenario::Scenario;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Cause {
    pub(super) sentence: String,
    /// From the most common to the rarest.
    pub(super) needs: Vec<String>,
    pub(super) standing: Standing,
    /// The saved counterexample, relative to the report's folder.
    pub(super) scenario: String,
    /// The ids of the violations that it explains, in some search at least.
    pub(crate) violations: BTreeSet<String>,
    /// The ids of the failed rules that it explains.
    pub(crate) rules: BTreeSet<String>,
    /// The plainest failure of all these.
    #[serde(flatten)]
    pub(crate) example: Violation,
}

/// What a baseline says to a failure. Without one, every failure is new.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Standing {
    New,
    /// The baseline has failures like it, but not this one.
    Spread,
    Known,
}

impl Cause {
    pub(crate) fn new(mut example: Violation, standing: Standing) -> Self {
        // The rule that decides a move is about the tasks, and says nothing of a result.
        let fired = (example.counterexample.frames.last().into_iter()).flat_map(|it| &it.rules);
        let about_results = fired
            .filter(|it| it.starts_with("result/"))
            .find_map(|it| Rule::from_id(it));
        if let Some(rule) = about_results.filter(|_| example.detail.contains("onActivityResult")) {
            example.explanation = rule.sentence().to_owned();
        }
        let needs = Need::all_of(&example.counterexample.scenario);
        let words = Vec::from_iter(needs.iter().rev().map(Need::words));
        let words = match &words[..] {
            [] => "plain starts".to_owned(),
            [only] => only.clone(),
            [first @ .., last] => format!("{} and {last}", first.join(", ")),
        };
        let wrong = example.detail.trim_start_matches(TASKS_DIFFER);
        Self {
            sentence: format!("With {words}, {}.", wrong.trim_end_matches('.')),
            needs: needs.into_iter().map(|it| it.name).collect(),
            standing,
            scenario: String::new(),
            violations: BTreeSet::new(),
            rules: BTreeSet::new(),
            example,
        }
    }

    /// Equal for the failures of one cause.
    fn key(&self) -> (Standing, Option<usize>, Option<Aspect>) {
        let (example, scenario) = (&self.example, &self.example.counterexample.scenario);
        let is_name = |word: &str| scenario.activities.iter().any(|it| it.name == word);
        let aspect = Aspect::of(&example.property, &example.detail, is_name);
        let rarest = self.needs.last().map(|it| Need::named(it));
        let is_everyday = rarest.as_ref().is_none_or(Need::is_everyday);
        let topic = rarest.map(|it| it.topic);
        let (topic, aspect) = match aspect {
            // These name their cause themselves, whatever it takes to bring them about.
            Aspect::Refusals | Aspect::Other(_) => (None, Some(aspect)),
            Aspect::Order | Aspect::Results | Aspect::Property(_) if is_everyday => {
                (None, Some(aspect))
            }
            Aspect::Exceptions => (topic, Some(aspect)),
            _ => (topic, is_everyday.then_some(aspect)),
        };
        (self.standing, topic, aspect)
    }

    /// What users meet first comes first. The order is total, so it does not matter who came first.
    fn place(&self) -> impl Ord + use<> {
        let needs = Vec::from_iter(self.needs.iter().rev().map(|it| Need::named(it)));
        let mut example = self.example.clone();
        // A shard has given these their final form already.
        example.counterexample.scenario.id.clear();
        example.counterexample.frames.clear();
        let text = serde_json::to_string(&example).ok();
        let rarity: usize = needs.iter().map(|it| it.topic + 1).sum();
        (self.standing, rarity, needs, example.actions, text)
    }
}

impl Results {
    /// A failure that was not diagnosed, as in an older report or on the model, is its own cause.
    pub(super) fn explain_the_rest(&mut self, subject: &str, known: &Baseline) {
        let standing = |is_known| match is_known {
            true => Standing::Known,
            false => Standing::New,
        };
        let container = |on| (on == CheckedOn::Subject).then(|| subject.to_owned());
        let mut own = Vec::new();
        for search in &self.searches {
            for violation in search.violations.iter().filter(|it| !it.androids_own) {
                let (id, mut example) = (violation.id(), violation.clone());
                if !chain(&search.causes, &self.causes).any(|it| it.violations.contains(&id)) {
                    example.container = example.container.or(container(search.checked_on));
                    let mut cause = Cause::new(example, standing(known.knows(&id, search)));
                    cause.violations.insert(id);
                    own.push(cause);
                }
            }
        }
        for rule in self
            .rules
            .iter()
            .filter(|it| it.status == RuleStatus::Failed)
        {
            if !chain(&rule.causes, &self.causes).any(|it| it.rules.contains(&rule.id)) {
                let example = rule.as_violation(container(rule.checked_on));
                let mut cause = Cause::new(example, standing(known.accepts(rule)));
                cause.rules.insert(rule.id.clone());
                own.push(cause);
            }
        }
        self.causes.extend(own);
    }

    /// Takes the causes out of the units, and groups them.
    pub(crate) fn gather_causes(&mut self) {
        let rules = self.rules.iter_mut().map(|it| &mut it.causes);
        let searches = self.searches.iter_mut().map(|it| &mut it.causes);
        let all = rules.chain(searches).chain([&mut self.causes]);
        self.causes = group(all.flat_map(std::mem::take));
    }
}

impl Report {
    /// A failure may have been withdrawn since it was diagnosed.
    pub(super) fn still_explained(&self, mut causes: Vec<Cause>) -> Vec<Cause> {
        let failed = self
            .rules
            .each()
            .filter(|it| it.status == RuleStatus::Failed);
        let rules = BTreeSet::from_iter(failed.map(|it| &it.id));
        let violations = BTreeSet::from_iter(self.violations.iter().map(|it| it.violation.id()));
        causes.retain_mut(|cause| {
            cause.violations.retain(|id| violations.contains(id));
            cause.rules.retain(|id| rules.contains(id));
            !cause.violations.is_empty() || !cause.rules.is_empty()
        });
        causes
    }
}

impl RuleResult {
    fn as_violation(&self, container: Option<String>) -> Violation {
        let counterexample = (self.counterexample.clone()).unwrap_or_else(|| Counterexample {
            scenario: Scenario::new("", Vec::new()),
            frames: Vec::new(),
        });
        Violation {
            property: Property::MatchesReference.name().to_owned(),
            rule: "none".to_owned(),
            explanation: self.stated(),
            detail: format!(
                "the rule {} fails: {}",
                self.id,
                self.reason.as_deref().unwrap_or_default()
            ),
            actions: counterexample.frames.len(),
            androids_own: false,
            container,
            counterexample,
        }
    }
}

/// Joins those that are one cause, and orders them. Grouping the groups of any parts gives the same
/// as grouping the whole, which `merge` relies on.
fn group(causes: impl IntoIterator<Item = Cause>) -> Vec<Cause> {
    let mut groups: Vec<Cause> = Vec::new();
    let mut places = BTreeMap::new();
    for cause in causes.into_iter().sorted_by_cached_key(Cause::place) {
        let place = *places.entry(cause.key()).or_insert(groups.len());
        match groups.get_mut(place) {
            Some(group) => {
                group.violations.extend(cause.violations);
                group.rules.extend(cause.rules);
            }
            None => groups.push(cause),
        }
    }
    groups
}
