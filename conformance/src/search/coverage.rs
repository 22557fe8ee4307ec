//! What a search has covered and found.

use std::collections::BTreeMap;
use std::sync::Arc;

use backstack_model::{Callback, Event, Flags, Rule};
use strum::VariantArray;

use super::shrink::Scope;
use super::{Findings, Progress, Searched};
use crate::domain::{Halt, Installed, LaunchMode, Move, Property, flag_names};
use crate::player::{COMPARED, Lockstep, Position, StepLog, Target};
use crate::report::{Cell, Coverage, SearchResult};

/// The grid's column for a start without flags; the others are the flags' bits.
const NO_FLAG: usize = 32;

pub(super) struct SearchLog {
    pub(super) states: u64,
    pub(super) transitions: u64,
    /// How often a walk began from a reset.
    pub(super) walks: u32,
    fired: [u64; Rule::ALL.len()],
    reached: [u64; Property::ALL.len()],
    deviations: BTreeMap<&'static str, u64>,
    left_out: BTreeMap<&'static str, u64>,
    grid: [[Cell; NO_FLAG + 1]; LaunchMode::VARIANTS.len()],
    pub(super) findings: Findings,
}

impl Default for SearchLog {
    fn default() -> Self {
        Self {
            states: 0,
            transitions: 0,
            walks: 0,
            fired: [0; _],
            reached: [0; _],
            deviations: BTreeMap::new(),
            left_out: BTreeMap::new(),
            grid: [[Cell::default(); _]; _],
            findings: Findings::default(),
        }
    }
}

impl SearchLog {
    /// Counts the last move of `path` and keeps what it broke. Tells whether to go on from it.
    pub(super) fn note(
        &mut self,
        installed: &Arc<Installed>,
        sides: &dyn Lockstep,
        path: &[Move],
    ) -> bool {
        if let Some(step) = path.last().filter(|_| !sides.log().is_void) {
            self.count(installed, sides.position(), sides.log(), step);
        }
        self.keep_findings(installed, sides, path)
    }

    /// The same, for a move that has been counted before.
    pub(super) fn keep_findings(
        &mut self,
        installed: &Arc<Installed>,
        sides: &dyn Lockstep,
        path: &[Move],
    ) -> bool {
        let log = sides.log();
        self.findings.note(installed, sides, path);
        if log.is_void {
            *self.deviations.entry("android-crashed").or_default() += 1;
        }
        log.can_go_on() && (log.failures.is_empty() || !self.findings.ends_at_failures)
    }

    /// Passes on whether `sides` took a move, and counts one that they left out.
    pub(super) fn taken(&mut self, is_taken: bool, sides: &dyn Lockstep) -> bool {
        if !is_taken {
            self.leave_out(sides.log().left_out.unwrap_or("impossible"));
        }
        is_taken
    }

    pub(super) fn leave_out(&mut self, reason: &'static str) {
        *self.left_out.entry(reason).or_default() += 1;
    }

    /// Counts the move that led to `position`.
    pub(super) fn count(
        &mut self,
        installed: &Installed,
        position: Position,
        log: &StepLog,
        step: &Move,
    ) {
        self.transitions += 1;
        self.findings.agreed += u64::from(log.failures.is_empty());
        for rule in log.trace.fired().iter() {
            self.fired[rule as usize] += 1;
        }
        for &(name, _) in &log.deviations {
            *self.deviations.entry(name).or_default() += 1;
        }
        if position.is_settled() {
            self.count_reached(position, log);
            self.count_in_grid(installed, log, step);
        }
    }

    /// The `sometimes` partner of each property: a step in which it could have failed.
    fn count_reached(&mut self, position: Position, log: &StepLog) {
        let (fired, instances) = (log.trace.fired(), position.model.instances());
        let checked = &log.at_stake;
        let (mut created, mut finished, mut answered, mut resumed) = (false, false, false, false);
        for event in log.trace.events() {
            created |= matches!(event, Event::Created(..));
            finished |= matches!(event, Event::Finished(_));
            answered |= matches!(event, Event::ResultSent { .. });
            resumed |= matches!(event, Event::Callback(_, Callback::Resume));
        }
        for &property in Property::ALL {
            self.reached[property as usize] += u64::from(match property {
                Property::MatchesReference => true,
                Property::SingleInstanceUnique => fired.contains(Rule::FoundByInstance),
                Property::SingleInstanceAlone => fired.contains(Rule::NewTaskFromSingleInstance),
                Property::NoOrphanTask => checked.records && fired.contains(Rule::TaskGone),
                Property::NoOrphanActivity => checked.records && finished,
                Property::UsersIsolated => {
                    let is_sent = answered || !log.trace.intents().is_empty();
                    is_sent && instances.iter().any(|it| it.user() != instances[0].user())
                }
                Property::SlotsConsistent => created && position.processes > 1,
                Property::LaunchesDrain => checked.pending_launch,
                Property::ResultsAnsweredOnce => answered,
                Property::OneResumed => checked.record_states && resumed && instances.len() > 1,
                Property::LifecycleOrder => checked.lifecycles && resumed,
                Property::InvariantsHold => checked.invariants,
                Property::RunnerAnswers => false,
            });
        }
    }

    fn count_in_grid(&mut self, installed: &Installed, log: &StepLog, step: &Move) {
        let Some(start) = step.start().filter(|_| log.refusal.is_none()) else {
            return;
        };
        let mode = LaunchMode::from(installed.attributes(start.intent.target).launch_mode);
        let row = &mut self.grid[mode as usize];
        let mut bits = start.intent.flags.bits();
        loop {
            let cell = &mut row[bits.trailing_zeros() as usize];
            cell.compared += 1;
            match log.failures[..] {
                [] => cell.deviated += u64::from(!log.deviations.is_empty()),
                _ => cell.failed += 1,
            }
            bits &= bits.wrapping_sub(1);
            if bits == 0 {
                break;
            }
        }
    }

    /// Shrinks the findings. The caller adds the kind and the bounds.
    pub(super) fn conclude(
        self,
        complete: Result<bool, Halt>,
        target: &Target,
        scope: Scope,
        progress: &Progress,
    ) -> Searched {
        let mut result = SearchResult {
            complete: complete == Ok(true),
            states: self.states,
            transitions: self.transitions,
            coverage: self.coverage(),
            ..SearchResult::default()
        };
        result.bounds.stubs_per_slot = target.about().map(|it| 2 * (u32::from(it.extra_stubs) + 1));
        if target.is_android() {
            let is_compared = |name: &String| COMPARED.iter().any(|it| it.name() == name);
            result.coverage.reached.retain(|name, _| is_compared(name));
        }
        let ended = complete.err().map(|halt| halt.to_string());
        let may_replay = ended.is_none();
        (self.findings).conclude(&mut result, target, scope, may_replay, progress);
        Searched { result, ended }
    }

    fn coverage(&self) -> Coverage {
        let rules = Rule::ALL.iter().map(|rule| rule.id().to_owned());
        let properties = Property::ALL.iter().map(Property::to_string);
        let modes = (LaunchMode::VARIANTS.iter()).map(|mode| <&str>::from(mode).to_owned());
        let column = |bit| match bit {
            NO_FLAG => "none".to_owned(),
            _ => flag_names(Flags::from_bits_retain(1 << bit)).concat(),
        };
        let rows = self.grid.iter().map(|cells| {
            let used = (0..).zip(cells).filter(|(_, cell)| cell.compared > 0);
            BTreeMap::from_iter(used.map(|(bit, &cell)| (column(bit), cell)))
        });
        Coverage {
            fired: rules.zip(self.fired).filter(|it| it.1 > 0).collect(),
            deviations: (self.deviations.iter())
                .map(|(&name, &count)| (name.into(), count))
                .collect(),
            left_out: (self.left_out.iter())
                .map(|(&name, &count)| (name.into(), count))
                .collect(),
            reached: properties.zip(self.reached).collect(),
            grid: modes.zip(rows).filter(|(_, row)| !row.is_empty()).collect(),
        }
    }
}
