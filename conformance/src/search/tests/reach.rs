//! The searches make, by themselves, the sequences in which rare moves have to meet.

use std::sync::Arc;

use backstack::{Flags, Time};
use backstack_model::Api;

use super::family;
use crate::player::Target;
use crate::report::SearchResult;
use crate::search::{Batch, Depth, Progress, Setting};
use crate::subject::{About, Container, Ended, Event, Guests, Handled, Host, Records, Subject};
use crate::subjects::StackContainer;

/// Takes an event, the records before it and how far the sequence has come, and gives how far it
/// has come now. At [`FOUND`] the subject panics.
type Pattern = fn(&Event, &Records, u64) -> u64;

const FOUND: u64 = u64::MAX;

struct Watching(About, Pattern);

struct Watcher(Box<dyn Subject>, Pattern, u64);

impl Container for Watching {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let stack = StackContainer::with_extra_stubs().boot(guests)?;
        Ok(Box::new(Watcher(stack, self.1, 0)))
    }
}

impl Subject for Watcher {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        let mut records = Records::default();
        self.0.records(&mut records)?;
        self.2 = self.1(event, &records, self.2);
        assert!(self.2 != FOUND, "found");
        self.0.handle(now, event, host)
    }
}

fn watching(pattern: Pattern) -> Target {
    let about = StackContainer::with_extra_stubs().about().clone();
    Target::from(Arc::new(Watching(about, pattern)) as Arc<dyn Container>)
}

#[track_caller]
fn assert_found(result: &SearchResult) {
    let details = Vec::from_iter(result.violations.iter().map(|it| &it.detail));
    assert!(details.iter().any(|it| it.contains("found")), "{details:?}");
}

/// The batches are the first of their kinds in `quick`, or the start of them.
#[track_caller]
fn assert_made(setting: Setting, pattern: Pattern) {
    let batch = Batch {
        setting,
        api: Api::DEFAULT,
        seed: (
            0,
            if setting == Setting::DeepTasks {
                24
            } else {
                17
            },
        ),
        sequences: if setting == Setting::DeepTasks {
            50
        } else {
            1000
        },
        activities: None,
    };
    // Shrinking would take longer than finding.
    let progress = Progress::new(true).without_shrinking();
    assert_found(&batch.search(&watching(pattern), &progress).result);
}

fn starts_with(event: &Event, flags: Flags) -> bool {
    matches!(event, Event::Start { intents, .. } if intents.iter().any(|it| it.flags().contains(flags)))
}

#[test]
fn a_reset_that_reparents_in_a_task_on_home() {
    let space = &family("reset over home/", Depth::Quick)[0];
    let on_home_then_reset: Pattern = |event, records, stage| match stage {
        0 => starts_with(event, Flags::TASK_ON_HOME).into(),
        _ if starts_with(event, Flags::RESET_TASK_IF_NEEDED) && records.activities.len() == 3 => {
            FOUND
        }
        _ => stage,
    };
    let progress = Arc::new(Progress::new(true).without_shrinking());
    assert_found(
        &space
            .search(&watching(on_home_then_reset), &progress)
            .result,
    );
}

#[test]
fn a_death_after_a_reorder_among_three_intents() {
    assert_made(Setting::Combined, |event, _, stage| match *event {
        Event::Start { intents, .. } => {
            (intents.len() >= 3 && starts_with(event, Flags::REORDER_TO_FRONT)).into()
        }
        Event::ProcessDied(_) if stage == 1 => FOUND,
        _ => stage,
    });
}

#[test]
fn a_restart_with_more_than_fifty_instances() {
    assert_made(Setting::DeepTasks, |event, records, _| match event {
        Event::Restart if records.activities.len() >= 52 => FOUND,
        _ => 0,
    });
}

#[test]
fn two_visits_through_recents_between_syncs() {
    assert_made(Setting::Combined, |event, _, stage| match (*event, stage) {
        (Event::Resumed(who), 0) => 2 * who.token.0,
        (Event::Stopped(who), _) if stage == 2 * who.token.0 => stage + 1,
        (Event::Resumed(who), _) if stage % 2 == 1 && stage / 2 != who.token.0 => FOUND,
        (Event::Created(_) | Event::Stopped(_), _) => stage,
        _ => 0,
    });
}

#[test]
fn a_death_with_a_launch_in_flight() {
    assert_made(Setting::Combined, |event, records, _| match event {
        Event::ProcessDied(_) if records.pending_launches > 0 => FOUND,
        _ => 0,
    });
}
