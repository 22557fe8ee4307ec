//! From a failure to what it cannot do without.
//!
//! The shrinker keeps a violation's name and, for an app, its manifest. Here nothing is kept but
//! what goes wrong, so that failures of one cause end in scenarios that need the same things.

mod simpler;

use std::sync::Arc;

use foldhash::HashMap;
use parking_lot::Mutex;

use super::Progress;
use super::shrink::Finding;
use crate::domain::{Installed, Move, Property};
use crate::host::HostKind;
use crate::player::{Lockstep, Target};
use crate::report::Violation;
use crate::support::digest::Digest;
use simpler::Trial;

/// Searches reduce their failures to the same few scenarios, so each is played once in a run.
#[derive(Default)]
pub(super) struct Replays {
    findings: Mutex<HashMap<u64, Arc<[Finding]>>>,
    /// What a failure that was met on the way came down to.
    reductions: Mutex<HashMap<u64, Finding>>,
    drawings: Mutex<HashMap<u64, Violation>>,
}

impl Replays {
    pub(super) fn drawn(&self, finding: Finding, target: &Target) -> Violation {
        let key = key_of(&finding.installed, &finding.moves, target);
        let key = Digest::of((key, finding.failure.property));
        let known = self.drawings.lock().get(&key).cloned();
        known.unwrap_or_else(|| {
            let violation = finding.into_violation(target);
            self.drawings.lock().insert(key, violation.clone());
            violation
        })
    }
}

fn key_of(installed: &Installed, moves: &[Move], target: &Target) -> u64 {
    let device = &installed.device;
    let subject = (
        target.about().map(|it| &it.name),
        target.android().is_some(),
    );
    let setting = (device.api().level(), device.options(), &installed.users);
    let filters = format!("{:?}", installed.filters);
    let apps = (&installed.activities, &installed.actions, filters);
    Digest::of((subject, setting, apps, moves))
}

/// The plainest failure with the same symptom, or with `keeps_way` of the same way. It does not
/// depend on what else has been diagnosed.
pub(super) fn diagnose(
    finding: &Finding,
    keeps_way: bool,
    target: &Target,
    progress: &Progress,
) -> Finding {
    let on = |target: &Target, work: &dyn Fn(&mut Diagnosis) -> Option<Finding>| {
        work(&mut Diagnosis {
            target,
            progress,
            keeps_way,
            sides: None,
        })
    };
    // Android is slow, and most faults show on the simulated host too.
    if let Target::Container(container, HostKind::Android(_)) = target {
        let simulated = Target::Container(container.clone(), HostKind::Simulated);
        if let Some(plainest) = on(&simulated, &|it| it.explain(finding))
            && let Some(confirmed) = on(target, &|it| it.recurs(&Trial::of(&plainest), &plainest))
        {
            return confirmed;
        }
    }
    on(target, &|it| it.explain(finding)).unwrap_or_else(|| finding.clone())
}

fn is_seen_by_a_guest(finding: &Finding) -> bool {
    finding.failure.property == Property::MatchesReference
}

struct Diagnosis<'a> {
    target: &'a Target,
    progress: &'a Progress,
    keeps_way: bool,
    /// Those of the last replay, since most trials change only the moves.
    sides: Option<(u64, Box<dyn Lockstep>)>,
}

impl Diagnosis<'_> {
    /// `None` if the failure does not recur. Where one move breaks several properties and needs the
    /// same for each, what the guest sees stands for them all.
    fn explain(&mut self, finding: &Finding) -> Option<Finding> {
        let own = self.reduce(finding)?;
        let together = self.replay(&Trial::of(&own));
        let is_seen = |it: &&Finding| it.moves == own.moves && is_seen_by_a_guest(it);
        let seen = together.iter().find(is_seen).filter(|_| !self.keeps_way);
        let needs_the_same = |it: &Finding| {
            it.moves == own.moves && it.installed.activities == own.installed.activities
        };
        (seen.and_then(|it| self.reduce(it)).filter(needs_the_same)).or(Some(own))
    }

    fn reduce(&mut self, finding: &Finding) -> Option<Finding> {
        // A fault may hang on a name, or on an activity that no move names.
        let renamed = Trial::of(finding).renamed();
        let renamed = renamed.and_then(|it| self.recurs(&it, finding));
        let renames = renamed.is_some();
        let mut current = renamed.or_else(|| self.recurs(&Trial::of(finding), finding))?;
        let tidy = |trial: Trial| match renames {
            true => trial.renamed(),
            false => Some(trial),
        };
        let (reductions, mut passed) = (&self.progress.replays().reductions, Vec::new());
        let plainest = loop {
            let key = key_of(&current.installed, &current.moves, self.target);
            let key = Digest::of((key, current.way, self.keeps_way, renames));
            if let Some(plainest) = reductions.lock().get(&key) {
                break plainest.clone();
            }
            passed.push(key);
            let mut calmer = simpler::calmer(&current).filter_map(tidy);
            let mut smaller = simpler::smaller(&current).filter_map(tidy);
            let next = (calmer.find_map(|it| self.fails_anyway(&it, &current)))
                .or_else(|| smaller.find_map(|it| self.recurs(&it, &current)));
            drop((calmer, smaller));
            match next {
                Some(next) => current = next,
                None => break current,
            }
        };
        (reductions.lock()).extend(passed.into_iter().map(|key| (key, plainest.clone())));
        Some(plainest)
    }

    fn recurs(&mut self, trial: &Trial, like: &Finding) -> Option<Finding> {
        let (keeps_way, symptom) = (self.keeps_way, like.symptom());
        let is_same = |it: &&Finding| match keeps_way {
            true => it.way == like.way,
            false => it.symptom() == symptom,
        };
        self.replay(trial).iter().find(is_same).cloned()
    }

    /// A race or a fault of the host can put off or disguise a failure that happens without it.
    fn fails_anyway(&mut self, trial: &Trial, like: &Finding) -> Option<Finding> {
        if self.keeps_way || !is_seen_by_a_guest(like) {
            return self.recurs(trial, like);
        }
        let before = self.replay(&Trial::of(like));
        let passed_by = before.iter().filter(|it| it.moves.len() < like.moves.len());
        let passed_by = Vec::from_iter(passed_by.map(Finding::symptom));
        let findings = self.replay(trial);
        let is_other = |it: &&Finding| is_seen_by_a_guest(it) && !passed_by.contains(&it.symptom());
        (self.recurs(trial, like)).or_else(|| findings.iter().find(is_other).cloned())
    }

    /// Every failure on the way, in order.
    fn replay(&mut self, trial: &Trial) -> Arc<[Finding]> {
        let key = key_of(&trial.installed, &trial.moves, self.target);
        let replays = &self.progress.replays().findings;
        let known = replays.lock().get(&key).cloned();
        known.unwrap_or_else(|| {
            let mut findings = Vec::new();
            if !self.progress.is_stopped() {
                self.play(trial, &mut findings);
            }
            replays.lock().entry(key).or_insert(findings.into()).clone()
        })
    }

    fn play(&mut self, trial: &Trial, findings: &mut Vec<Finding>) -> Option<()> {
        let key = key_of(&trial.installed, &[], self.target);
        let sides = match self.sides.take().filter(|it| it.0 == key) {
            Some((_, mut sides)) => sides.reset().ok().map(|()| sides)?,
            None => self.target.lockstep(&trial.installed).ok()?,
        };
        let (_, sides) = self.sides.insert((key, sides));
        for (last, step) in trial.moves.iter().enumerate() {
            sides.can_make(step).then_some(())?;
            sides.step(step).ok()?;
            findings.extend(Finding::all(
                &trial.installed,
                &**sides,
                &trial.moves[..=last],
            ));
            sides.log().can_go_on().then_some(())?;
        }
        Some(())
    }
}
