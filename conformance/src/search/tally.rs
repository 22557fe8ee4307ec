//! What a search has covered and found.

use std::collections::BTreeMap;
use std::sync::Arc;

use backstack_model::{Callback, Event, Flags, Rule};

use super::finding::Finding;
use super::{Pulse, Searched};
use crate::play::{Halt, Move, Property, flag_names};
use crate::report::{Cell, Coverage, SearchResult};
use crate::scenario::file::LaunchMode;
use crate::subject::Container;
use crate::world::{Rig, World};

const MODES: [(LaunchMode, &str); 5] = [
    (LaunchMode::Standard, "standard"),
    (LaunchMode::SingleTop, "singleTop"),
    (LaunchMode::SingleTask, "singleTask"),
    (LaunchMode::SingleInstance, "singleInstance"),
    (LaunchMode::SingleInstancePerTask, "singleInstancePerTask"),
];

/// The grid's column for a start without flags; the others are the flags' bits.
const NO_FLAG: usize = 32;

pub(super) struct Tally {
    pub(super) states: u64,
    pub(super) transitions: u64,
    fired: [u64; Rule::ALL.len()],
    reached: [u64; Property::ALL.len()],
    deviations: BTreeMap<&'static str, u64>,
    grid: [[Cell; NO_FLAG + 1]; MODES.len()],
    pub(super) findings: BTreeMap<(Property, Option<Rule>), Finding>,
}

impl Default for Tally {
    fn default() -> Self {
        Self {
            states: 0,
            transitions: 0,
            fired: [0; _],
            reached: [0; _],
            deviations: BTreeMap::new(),
            grid: [[Cell::default(); _]; _],
            findings: BTreeMap::new(),
        }
    }
}

impl Tally {
    /// Counts the move that led to `world`, and tells whether every property held.
    pub(super) fn note(
        &mut self,
        rig: &Rig,
        world: &World,
        step: &Move,
        path: impl Fn() -> Vec<Move>,
    ) -> bool {
        self.transitions += 1;
        for rule in rig.native_trace.fired().iter() {
            self.fired[rule as usize] += 1;
        }
        for &(name, _) in &rig.deviations {
            *self.deviations.entry(name).or_default() += 1;
        }
        if world.is_settled() {
            self.note_reached(rig, world);
            self.note_in_grid(rig, step);
        }
        for fault in rig.faults() {
            let finding = || Finding::new(rig, fault, world.rule, path());
            self.findings
                .entry((fault.property, world.rule))
                .or_insert_with(finding);
        }
        rig.faults().is_empty()
    }

    /// The `sometimes` partner of each property: a step in which it could have failed.
    fn note_reached(&mut self, rig: &Rig, world: &World) {
        let (fired, instances) = (rig.native_trace.fired(), world.native.instances());
        let (mut created, mut finished, mut answered, mut resumed) = (false, false, false, false);
        for event in rig.native_trace.events() {
            created |= matches!(event, Event::Created(..));
            finished |= matches!(event, Event::Finished(_));
            answered |= matches!(event, Event::ResultSent { .. });
            resumed |= matches!(event, Event::Callback(_, Callback::Resume));
        }
        for property in Property::ALL {
            self.reached[property as usize] += u64::from(match property {
                Property::MatchesReference => true,
                Property::SingleInstanceUnique => fired.contains(Rule::FoundByInstance),
                Property::SingleInstanceAlone => fired.contains(Rule::NewTaskFromSingleInstance),
                Property::NoOrphanTask => rig.saw_records && fired.contains(Rule::TaskGone),
                Property::NoOrphanActivity => rig.saw_records && finished,
                Property::UsersIsolated => {
                    instances.iter().any(|it| it.user() != instances[0].user())
                }
                Property::SlotsConsistent => created && world.phone.processes.len() > 1,
                Property::LaunchesDrain => rig.saw_records && created,
                Property::ResultsAnsweredOnce => answered,
                Property::OneResumed => rig.saw_records && resumed && instances.len() > 1,
                Property::LifecycleOrder => resumed && instances.len() > 1,
            });
        }
    }

    fn note_in_grid(&mut self, rig: &Rig, step: &Move) {
        let Some(start) = step.start().filter(|_| rig.native_refusal.is_none()) else {
            return;
        };
        let row =
            &mut self.grid[rig.installed.attributes(start.intent.target).launch_mode as usize];
        let mut bits = start.intent.flags.bits();
        loop {
            let cell = &mut row[bits.trailing_zeros() as usize];
            cell.compared += 1;
            match rig.faults() {
                [] => cell.deviated += u64::from(!rig.deviations.is_empty()),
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
        container: &Arc<dyn Container>,
        pulse: &Pulse,
    ) -> Searched {
        let mut result = SearchResult {
            complete: complete == Ok(true),
            states: self.states,
            transitions: self.transitions,
            coverage: self.coverage(),
            ..SearchResult::default()
        };
        result.bounds.stubs_per_slot = Some(2 * (u32::from(container.about().extra_stubs) + 1));
        let ended = complete.err().map(|halt| match halt {
            Halt::Ended(why) | Halt::Impossible(why) | Halt::Unsupported(why) => why,
        });
        for mut finding in self.findings.into_values() {
            if ended.is_none() {
                finding.shrink(&**container, pulse);
            }
            result.violations.push(finding.into_violation(container));
        }
        Searched { result, ended }
    }

    fn coverage(&self) -> Coverage {
        let fired = Rule::ALL
            .iter()
            .map(|rule| rule.id().to_owned())
            .zip(self.fired);
        let row = |cells: &[Cell; NO_FLAG + 1]| -> BTreeMap<String, Cell> {
            let used = cells
                .iter()
                .enumerate()
                .filter(|(_, cell)| cell.compared > 0);
            let name = |bit| match bit {
                NO_FLAG => "none".to_owned(),
                _ => flag_names(Flags::from_bits_retain(1 << bit)).concat(),
            };
            used.map(|(bit, &cell)| (name(bit), cell)).collect()
        };
        let grid = MODES.map(|(mode, name)| (name.to_owned(), row(&self.grid[mode as usize])));
        Coverage {
            fired: fired.filter(|&(_, count)| count > 0).collect(),
            deviations: (self.deviations.iter())
                .map(|(&name, &count)| (name.into(), count))
                .collect(),
            reached: (Property::ALL
                .map(|it| it.name().to_owned())
                .into_iter()
                .zip(self.reached))
            .collect(),
            grid: grid
                .into_iter()
                .filter(|(_, row)| !row.is_empty())
                .collect(),
        }
    }
}
