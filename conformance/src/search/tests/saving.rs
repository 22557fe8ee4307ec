//! Subjects whose copies or fingerprints are wrong, searched as one in another process is.

use std::hash::Hash;
use std::sync::Arc;

use backstack::{Flags, Time};
use parking_lot::Mutex;

use super::family;
use crate::host::HostKind;
use crate::player::Target;
use crate::search::{Depth, Progress, Searched, Space};
use crate::subject::{
    About, CanonicalIds, Container, Ended, Event, Fingerprint, Guests, Handled, Host, Subject,
};
use crate::subjects::StackContainer;

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    /// A copy is the container itself.
    SharesItsCopies,
    /// Its count of starts is in the fingerprint, and not in a copy.
    CopiesLoseTheCount,
    /// That count is in both.
    HashesTheCount,
    /// After a start with a flag that does nothing it ignores Back, and its fingerprint does not tell.
    HidesAFault,
}

struct Saving(About, Flaw);

struct Running {
    stack: Arc<Mutex<Box<dyn Subject>>>,
    flaw: Flaw,
    starts: u32,
    is_confused: bool,
}

impl Container for Saving {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let stack = StackContainer::with_extra_stubs().boot(guests)?;
        Ok(Box::new(Running {
            stack: Arc::new(Mutex::new(stack)),
            flaw: self.1,
            starts: 0,
            is_confused: false,
        }))
    }
}

impl Subject for Running {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        match event {
            Event::Start { intents, .. } => {
                self.starts += 1;
                self.is_confused |=
                    [Flags::CLEAR_TASK, Flags::MULTIPLE_TASK].contains(&intents[0].flags());
            }
            Event::Back(_) if self.flaw == Flaw::HidesAFault && self.is_confused => {
                return Ok(None);
            }
            _ => {}
        }
        self.stack.lock().handle(now, event, host)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        Some(Box::new(Self {
            stack: match self.flaw {
                Flaw::SharesItsCopies => self.stack.clone(),
                _ => Arc::new(Mutex::new(self.stack.lock().fork()?)),
            },
            starts: if self.flaw == Flaw::CopiesLoseTheCount {
                0
            } else {
                self.starts
            },
            ..*self
        }))
    }

    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        self.stack.lock().fingerprint(ids, hasher);
        if matches!(self.flaw, Flaw::CopiesLoseTheCount | Flaw::HashesTheCount) {
            self.starts.hash(hasher);
        }
    }
}

/// Without a limit it is trusted, as a container in process is.
fn search_in(space: &Space, flaw: Flaw, fingerprint_limit: Option<u32>) -> Searched {
    let about = About {
        fingerprint_limit,
        ..StackContainer::with_extra_stubs().about().clone()
    };
    let target = Target::Container(Arc::new(Saving(about, flaw)), HostKind::Simulated);
    let progress = Arc::new(Progress::default().without_shrinking());
    space.search(&target, &progress)
}

fn search(flaw: Flaw, fingerprint_limit: Option<u32>) -> Searched {
    search_in(
        &family("launch modes", Depth::Shallow)[0],
        flaw,
        fingerprint_limit,
    )
}

#[test]
fn the_replays_change_nothing_for_a_subject_that_saves_rightly() {
    let [trusted, checked] = [None, Some(u32::MAX)].map(|it| search(Flaw::None, it).result);
    assert!(checked.complete && checked.violations.is_empty());
    assert_eq!(
        (checked.states, checked.transitions),
        (trusted.states, trusted.transitions)
    );
}

#[test]
fn a_wrong_copy_is_neither_a_pass_nor_a_fault_of_the_back_stack() {
    for flaw in [Flaw::SharesItsCopies, Flaw::CopiesLoseTheCount] {
        let Searched { result, ended } = search(flaw, Some(4));
        assert!(!result.complete && result.violations.is_empty());
        assert!(ended.unwrap().contains("`save` or `restore`"));
    }
}

#[test]
fn a_fingerprint_that_never_repeats_is_searched_up_to_its_limit() {
    let plain = search(Flaw::None, None).result;
    let counting = search(Flaw::HashesTheCount, Some(3)).result;
    assert!(counting.complete && counting.coverage.left_out["fingerprint-limit"] > 0);
    assert!((plain.states + 1..=3 * plain.states).contains(&counting.states));
}

#[test]
fn a_fault_that_the_fingerprint_hides_is_met_from_a_merged_state() {
    let is_met = |space, limit| {
        !search_in(space, Flaw::HidesAFault, limit)
            .result
            .violations
            .is_empty()
    };
    let spaces = family("launch modes", Depth::Shallow);
    assert!(
        spaces
            .iter()
            .any(|it| !is_met(it, None) && is_met(it, Some(4)))
    );
}
