//! A search covers what it says it does.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::sync::Arc;

use backstack_model::Api;

use super::broken::{Flaw, Flawed};
use super::{family, stack};
use crate::domain::Property;
use crate::player::Choice;
use crate::report::Coverage;
use crate::search::{Batch, Depth, Progress, Space, builtin_spaces, check_sequence};

#[test]
fn the_stack_keeps_every_property_and_each_is_put_at_stake() {
    let mut coverage = Coverage::default();
    for space in builtin_spaces(Api::DEFAULT, Depth::Shallow).unwrap() {
        let result = space.search(&stack(), &Arc::default()).result;
        assert!(result.complete, "{}", space.name);
        assert!(result.violations.is_empty(), "{:#?}", result.violations);
        coverage.add(&result.coverage);
    }
    for property in Property::ALL {
        assert!(coverage.reached[property.name()] > 0, "{property}");
    }
}

#[test]
fn the_stack_follows_android_through_random_sequences() {
    let pair = Choice::StackPair.open().unwrap();
    for (number, container) in [(1, stack()), (2, pair)] {
        let batch = Batch {
            setting: crate::search::Setting::Container,
            api: Api::DEFAULT,
            seed: (7, number),
            sequences: 25,
            activities: None,
        };
        let result = batch.search(&container, &Progress::default()).result;
        assert!(result.violations.is_empty(), "{:#?}", result.violations);
        assert!(result.complete && result.transitions > 1000);
    }
}

#[test]
fn moves_that_no_command_can_follow_are_counted() {
    let space = &family("outside/NoHistory", Depth::Quick)[0];
    for forks in [true, false] {
        let searched = space.search(&Flawed::container(Flaw::None, forks), &Arc::default());
        let left_out = searched.result.coverage.left_out;
        assert_eq!(
            Vec::from_iter(left_out.keys()),
            ["outside-acts", "outside-ambiguous"]
        );
    }
}

#[test]
fn any_bytes_are_a_sequence() {
    for length in [0, 1, 33, 64, 4096] {
        let bytes: Vec<u8> = (0..length).map(|n: u32| (n * n / 7) as u8).collect();
        assert_eq!(check_sequence(&bytes), Ok(()));
    }
}

#[test]
fn a_stopped_search_is_incomplete() {
    let progress = Arc::new(Progress::default());
    progress.stop();
    for forks in [true, false] {
        let subject = Flawed::container(Flaw::None, forks);
        assert!(
            !family("home/", Depth::Shallow)[0]
                .search(&subject, &progress)
                .result
                .complete
        );
    }
}

#[test]
fn replaying_fires_the_rules_that_copying_does() {
    let space = &family("results/", Depth::Shallow)[0];
    let fired = |forks| -> BTreeSet<String> {
        let searched = space.search(&Flawed::container(Flaw::None, forks), &Arc::default());
        assert!(searched.result.complete && searched.result.violations.is_empty());
        searched.result.coverage.fired.into_keys().collect()
    };
    assert_eq!(fired(false), fired(true));
}

/// A fingerprint that left out something that matters would merge states with different futures,
/// and the search would never visit one of them.
#[test]
fn states_with_one_fingerprint_have_one_future() {
    for name in [
        "races/",
        "faults/Main, RemoteDialog",
        "reset/Main, ReparentingAside",
        "results/Main, Dialog",
    ] {
        assert_merges_soundly(&family(name, Depth::Shallow)[0]);
    }
}

/// Expands the first few states that have each fingerprint, not just one.
fn assert_merges_soundly(space: &Space) {
    let mut sides = stack().lockstep(&space.installed).unwrap();
    let mut queue = VecDeque::from([sides.save().unwrap()]);
    let mut futures: HashMap<u64, Vec<Option<u64>>> = HashMap::new();
    let mut arrivals: HashMap<u64, usize> = HashMap::new();
    let mut compared = 0;
    while let Some(snapshot) = queue.pop_front() {
        sides.restore(&snapshot).unwrap();
        let own = sides.fingerprint();
        let mut future = Vec::new();
        for step in space.moves(sides.position()) {
            sides.restore(&snapshot).unwrap();
            let fingerprint = sides.step(&step).ok().map(|()| sides.fingerprint());
            future.push(fingerprint);
            if let Some(fingerprint) = fingerprint.filter(|_| space.goes_on_from(sides.position()))
            {
                let count = arrivals.entry(fingerprint).or_default();
                *count += 1;
                queue.extend([1, 2, 8, 32].contains(count).then(|| sides.save().unwrap()));
            }
        }
        match futures.entry(own) {
            Entry::Vacant(first) => drop(first.insert(future)),
            Entry::Occupied(first) => {
                assert_eq!(*first.get(), future, "{}", space.name);
                compared += 1;
            }
        }
    }
    assert!(compared > 20);
}
