//! Every failure that a search meets: filed in a ledger, with the shortest trace of each way.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};
use std::mem::discriminant;
use std::sync::Arc;

use backstack_model::{Action, Caller, Rule};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

use super::Progress;
use super::diagnose::diagnose;
use super::shrink::{Finding, FindingKind, Scope, activities_of};
use crate::domain::{Failure, Installed, Move, Property};
use crate::player::{Lockstep, StepLog, Target};
use crate::report::{self, Cause, Ledger, Need, SearchResult, Standing, Violation, Way};
use crate::scenario;
use crate::subject::Fingerprint;
use crate::support::digest::Digest;

const MOST_SYMPTOMS_KEPT: usize = 4096;

#[derive(Default)]
pub(crate) struct Findings {
    /// How many moves broke nothing.
    pub(super) agreed: u64,
    /// The traces are random, so nearly every one has something rare in it that does not matter.
    pub(super) are_random: bool,
    /// Nothing is searched behind a failure.
    pub(super) ends_at_failures: bool,
    /// The digest of the symptom, by a failure's words.
    symptoms: HashMap<String, u64>,
    situations: BTreeMap<(FindingKind, Way), HashSet<u64>>,
    shortest: BTreeMap<(FindingKind, Way), Finding>,
    /// The states of the model that a bounded search has gone on from.
    reached: HashSet<u64>,
}

impl Findings {
    pub(crate) fn is_empty(&self) -> bool {
        self.situations.is_empty()
    }

    #[cfg(test)]
    pub(super) fn kinds(&self) -> usize {
        self.situations.keys().map(|it| it.0).dedup().count()
    }

    /// The shortest trace of each way.
    pub(super) fn shortest(&self) -> impl Iterator<Item = &Finding> {
        self.shortest.values()
    }

    /// Files what the last move of `path` broke.
    pub(super) fn note(&mut self, installed: &Arc<Installed>, sides: &dyn Lockstep, path: &[Move]) {
        if let Some(step) = path.last().filter(|_| !sides.log().failures.is_empty()) {
            self.file(installed, sides, step);
            self.extend(Finding::all(installed, sides, path));
        }
    }

    /// Files what `step` broke, for a search that meets the shortest traces first. If one of the
    /// ways is new, it gives the findings to [`Self::extend`] these with.
    #[inline]
    pub(super) fn first_met(
        &mut self,
        installed: &Arc<Installed>,
        sides: &dyn Lockstep,
        step: &Move,
        path: impl FnOnce() -> Vec<Move>,
    ) -> Vec<Finding> {
        match !sides.log().failures.is_empty() && self.file(installed, sides, step) {
            true => Finding::all(installed, sides, &path()),
            false => Vec::new(),
        }
    }

    pub(super) fn extend(&mut self, findings: Vec<Finding>) {
        for finding in findings {
            let key = (finding.kind(), finding.way);
            if (self.shortest.get(&key)).is_none_or(|it| finding.moves.len() < it.moves.len()) {
                self.shortest.insert(key, finding);
            }
        }
    }

    /// Whether a bounded search goes on from a new state in which the sides agree. After a failure it
    /// does so only if Android's state is new too: what such a failure leaves in the container can
    /// pile up without end.
    pub(super) fn admits(&mut self, sides: &dyn Lockstep) -> bool {
        let mut hasher = Fingerprint::new();
        sides.position().model.hash(&mut hasher);
        let is_new = self.reached.insert(hasher.finish());
        sides.log().failures.is_empty() || is_new && !self.ends_at_failures
    }

    /// Tells whether a way is new.
    fn file(&mut self, installed: &Installed, sides: &dyn Lockstep, step: &Move) -> bool {
        let (log, ways) = (sides.log(), self.situations.len());
        let situation = situation_of(sides, step);
        for failure in log.failures.iter() {
            // A subject's own messages may all differ.
            if self.symptoms.len() > MOST_SYMPTOMS_KEPT {
                self.symptoms.clear();
            }
            let symptom = self
                .symptoms
                .get(&failure.detail)
                .copied()
                .unwrap_or_else(|| {
                    let symptom = Digest::of(symptom_of(installed, failure));
                    self.symptoms.insert(failure.detail.clone(), symptom);
                    symptom
                });
            let way = way_with(symptom, installed, log, step, failure);
            let key = ((failure.property, log.rule), way);
            self.situations.entry(key).or_default().insert(situation);
        }
        self.situations.len() > ways
    }

    /// Makes a scenario's moves for as long as a search would go on, and files what they break.
    pub(crate) fn play(&mut self, installed: &Arc<Installed>, moves: &[Move], target: &Target) {
        let Ok(mut sides) = target.lockstep(installed) else {
            return;
        };
        for (last, step) in moves.iter().enumerate() {
            if sides.step(step).is_err() {
                return;
            }
            self.agreed += u64::from(sides.log().failures.is_empty());
            self.note(installed, &*sides, &moves[..=last]);
            if !sides.log().can_go_on() {
                return;
            }
        }
    }

    pub(crate) fn ledger(&self) -> Ledger {
        let mut ledger = Ledger {
            agreed: self.agreed,
            ..Ledger::default()
        };
        for (&(kind, way), situations) in &self.situations {
            ledger.enter(id_of(kind), way, situations.iter().copied());
        }
        ledger
    }

    /// The causes of a failed rule.
    pub(crate) fn causes(self, target: &Target, progress: &Progress) -> Vec<Cause> {
        let findings = self.ranked(true, progress);
        let causes = findings.iter().map(|it| cause_of(it, target, progress));
        causes.collect()
    }

    /// Gives `result` its ledger, one violation of each kind, and their causes.
    pub(super) fn conclude(
        self,
        result: &mut SearchResult,
        target: &Target,
        scope: Scope,
        may_replay: bool,
        progress: &Progress,
    ) {
        result.failures = (!self.is_empty()).then(|| self.ledger());
        let may_replay = may_replay && !progress.skips_shrinking;
        let (mut kinds, mut looks) = (BTreeSet::new(), BTreeSet::new());
        let are_random = self.are_random;
        for (standing, mut finding) in self.ranked(result.complete, progress) {
            let (kind, is_first_of_its_kind) = (finding.kind(), kinds.insert(finding.kind()));
            // Most ways differ only in what does not matter, and a diagnosis takes many replays.
            let need = (!are_random).then(|| rarest_need(&finding));
            let looks_new = looks.insert((standing, finding.symptom(), need));
            if is_first_of_its_kind {
                let violation = shrunk(&mut finding, target, scope, may_replay, progress);
                result.violations.push(violation);
            }
            if (is_first_of_its_kind || looks_new) && may_replay && target.is_container() {
                let mut cause = cause_of(&(standing, finding), target, progress);
                cause.violations.insert(id_of(kind));
                result.causes.push(cause);
            }
        }
    }

    /// Those that the baseline does not excuse, and then the others, each the shortest first.
    fn ranked(self, is_whole: bool, progress: &Progress) -> Vec<(Standing, Finding)> {
        let ledger = self.ledger();
        let judged = self.shortest.into_values().map(|mut it| {
            let id = id_of(it.kind());
            let standing = progress.known.standing(&ledger, is_whole, &id, it.way);
            it.keeps_way = standing != Standing::Known && progress.known.has_ways();
            (standing, it)
        });
        let ranked = judged.sorted_by_key(|(standing, it)| (*standing, it.moves.len()));
        ranked.collect()
    }
}

fn shrunk(
    finding: &mut Finding,
    target: &Target,
    scope: Scope,
    may_replay: bool,
    progress: &Progress,
) -> Violation {
    if let Some(known) = progress.shrunk_like(finding) {
        return known;
    }
    if may_replay {
        finding.shrink(target, scope, progress);
    }
    let violation = finding.clone().into_violation(target);
    if target.android().is_some() {
        progress.keep_shrunk(finding.kind(), &violation);
    }
    violation
}

/// A failure that the baseline lacks may come down to one that it has. It is then shown as it is.
fn cause_of(
    (standing, finding): &(Standing, Finding),
    target: &Target,
    progress: &Progress,
) -> Cause {
    let plainest = diagnose(finding, false, target, progress);
    let (shown, standing) = match *standing {
        Standing::Known => (plainest, Standing::Known),
        _ if progress.known.has_way(plainest.way) => {
            (diagnose(finding, true, target, progress), Standing::Spread)
        }
        _ => (plainest, Standing::New),
    };
    Cause::new(progress.replays().drawn(shown, target), standing)
}

fn id_of((property, rule): FindingKind) -> String {
    Violation::id_of(property.name(), rule.map_or("none", Rule::id))
}

fn rarest_need(finding: &Finding) -> Option<Need> {
    let scenario = scenario::record(&finding.installed, "", &finding.moves).ok()?;
    Need::all_of(&scenario).pop_last()
}

pub(super) fn symptom_of(installed: &Installed, failure: &Failure) -> String {
    let is_name = |word: &str| installed.activities.iter().any(|it| it.name == word);
    report::symptom(failure.property.name(), &failure.detail, is_name)
}

/// The kind of move and its target's launch mode, what Android does, and what goes wrong. Stored
/// baselines depend on this and on [`situation_of`].
pub(super) fn way_of(installed: &Installed, log: &StepLog, step: &Move, failure: &Failure) -> Way {
    let symptom = Digest::of(symptom_of(installed, failure));
    way_with(symptom, installed, log, step, failure)
}

fn way_with(
    symptom: u64,
    installed: &Installed,
    log: &StepLog,
    step: &Move,
    failure: &Failure,
) -> Way {
    let digest = &mut Digest::default();
    (failure.property.name(), symptom).hash(digest);
    (log.rule.map(Rule::id), log.was_racing, discriminant(step)).hash(digest);
    (log.trace.fired().iter()).for_each(|rule| rule.id().hash(digest));
    if let Move::Act(action, it) = step {
        (discriminant(action), it.hold, it.is_faulty()).hash(digest);
    }
    let target = activities_of(step).pop();
    let declared = target.filter(|it| it.index() < installed.activities.len());
    (declared.map(|it| installed.attributes(it).launch_mode)).hash(digest);
    digest.finish() as Way
}

/// The move, and all that a guest sees after it on both sides. Neither ids nor the container's own
/// state are part of it, so a change that no guest can see keeps every situation.
fn situation_of(sides: &dyn Lockstep, step: &Move) -> u64 {
    let (native, log) = (sides.position().model, sides.log());
    let digest = &mut Digest::default();
    for task in native.tasks() {
        (task.instances().len(), task.is_above_home()).hash(digest);
        (task.instances().iter()).for_each(|it| (it.user(), it.activity()).hash(digest));
    }
    // With the tasks afterwards, this tells much of those before.
    (log.trace.events().iter()).for_each(|it| discriminant(it).hash(digest));
    if let Some(start) = step.start() {
        let intent = start.intent;
        (intent.target, intent.flags.bits(), intent.filter).hash(digest);
        (start.request_code, start.finish_caller).hash(digest);
        matches!(start.caller, Caller::Instance(_)).hash(digest);
    }
    if let Move::Act(action, conditions) = step {
        conditions.hash(digest);
        if let Action::StartAll { rest, .. } = action {
            rest.hash(digest);
        }
    }
    sides.digest_subject(digest);
    for failure in log.failures.iter() {
        // A subject's own message may hold an address or an id.
        let is_ours = failure.property != Property::InvariantsHold;
        let words = failure.detail.split(": ").next().filter(|_| is_ours);
        (failure.property.name(), words).hash(digest);
    }
    digest.finish()
}
