//! The walks and the families for Android, with a stand-in that only counts what it is asked.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::num::NonZeroUsize;
use std::sync::Arc;

use backstack_model::{Action, Api, State};

use crate::domain::{Halt, Installed, Move, Property};
use crate::player::{Lockstep, Position, StepLog, advance};
use crate::search::{Depth, Progress, SearchLog, Space, android_spaces, walks};

struct Counting {
    installed: Arc<Installed>,
    model: State,
    log: StepLog,
    /// Tells from the moves since a reset whether the last one differs.
    differs: fn(&[Move]) -> bool,
    history: Vec<Move>,
    steps: u64,
    /// Each state with the index of a move that was made in it.
    made: HashSet<(State, usize)>,
    space: Space,
}

impl Lockstep for Counting {
    fn reset(&mut self) -> Result<(), Halt> {
        (self.model, self.history) = (self.installed.device.home(), Vec::new());
        Ok(())
    }

    fn position(&self) -> Position<'_> {
        Position::of_model(&self.model)
    }

    fn can_make(&mut self, _: &Move) -> bool {
        true
    }

    fn step(&mut self, step: &Move) -> Result<(), Halt> {
        if self.space.contains(self.position()) {
            let moves = self.space.moves(self.position());
            let index = moves.iter().position(|it| it == step).unwrap();
            self.made.insert((self.model.clone(), index));
        }
        self.log.clear();
        let _ = advance(
            &self.installed.device,
            &mut self.model,
            step,
            &mut self.log.trace,
        );
        self.steps += 1;
        self.history.push(step.clone());
        if (self.differs)(&self.history) {
            self.log.failures.add(Property::MatchesReference, "planted");
        }
        Ok(())
    }

    fn log(&self) -> &StepLog {
        &self.log
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(&self.model)
    }

    fn fingerprint_after(&self, step: &Move) -> Option<u64> {
        let (device, mut after) = (&self.installed.device, self.model.clone());
        advance(device, &mut after, step, &mut Default::default()).ok()?;
        Some(fingerprint(&after))
    }

    fn moves_per_reset(&self) -> usize {
        6
    }
}

fn fingerprint(state: &State) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(state)
}

fn walk(space: &Space, differs: fn(&[Move]) -> bool) -> (Counting, SearchLog) {
    let mut sides = Counting {
        installed: space.installed.clone(),
        model: space.installed.device.home(),
        log: StepLog::default(),
        differs,
        history: Vec::new(),
        steps: 0,
        made: HashSet::new(),
        space: space.clone(),
    };
    let mut log = SearchLog::default();
    let complete = walks::search(space, &mut sides, &Progress::default(), &mut log);
    assert_eq!(complete, Ok(true), "{}", space.name);
    (sides, log)
}

fn spaces(depth: Depth) -> Vec<Space> {
    android_spaces(None, Api::default(), depth).unwrap()
}

fn transitions(space: &Space) -> u64 {
    let search = space.on_the_model().states_only(&[]);
    search.check(NonZeroUsize::MIN).transitions
}

#[test]
fn walks_make_every_transition_and_count_each_once() {
    let (mut counted, mut steps, mut resets) = (0, 0, 0);
    for space in spaces(Depth::Quick) {
        let (sides, log) = walk(&space, |_| false);

        assert_eq!(log.transitions, transitions(&space), "{}", space.name);
        assert_eq!(log.transitions, sides.made.len() as u64, "{}", space.name);
        counted += log.transitions;
        steps += sides.steps;
        resets += u64::from(log.walks);
    }
    println!("{counted} transitions in {steps} moves and {resets} resets");
    assert!(resets * 4 < counted && steps < counted * 3);
}

#[test]
fn a_difference_that_shows_only_on_the_way_to_a_new_move_is_kept() {
    let space = &spaces(Depth::Quick)[0];
    let second_tap = |history: &[Move]| {
        let is_tap = |it: &&Move| matches!(it, Move::Act(Action::Launch { .. }, _));
        history.iter().filter(is_tap).count() == 2
    };

    assert_eq!(walk(space, second_tap).1.findings.kinds(), 1);
}
