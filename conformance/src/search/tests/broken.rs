//! For each property, a subject with one flaw that must trip it.

use std::sync::Arc;

use backstack::{Time, Token, UserId};
use backstack_model::{Api, Declaration, LaunchMode};

use super::{family, stack};
use crate::domain::{Installed, Property};
use crate::host::HostKind;
use crate::player::Target;
use crate::report::{SearchKind, Violation};
use crate::scenario::{self, Activity, Script, Status};
use crate::search::{Batch, Depth, Progress};
use crate::subject::{
    About, Caller, CanonicalIds, Container, Ended, Event, Fingerprint, Guests, Handled, Host,
    RecordState, Records, Subject,
};
use crate::subjects::StackContainer;

#[derive(Clone, Copy)]
pub(super) enum Flaw {
    None,
    Misreads(fn(&mut Declaration)),
    Misses(fn(&Event) -> bool),
    Misreports(fn(&mut Records)),
    KeepsEmptiedTasks,
    KnowsOneUser,
    AnswersTwice,
    PanicsOnBack,
}

/// The stack, with a flaw.
pub(super) struct Flawed(About, Flaw);

impl Flawed {
    pub(super) fn container(flaw: Flaw, forks: bool) -> Target {
        Target::Container(
            Arc::new(Self(
                About {
                    forks,
                    ..StackContainer::with_extra_stubs().about().clone()
                },
                flaw,
            )),
            HostKind::Simulated,
        )
    }
}

impl Container for Flawed {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let mut guests = guests.clone();
        if let Flaw::Misreads(misread) = self.1 {
            let mut installed = Installed::clone(&guests.installed);
            installed.activities.iter_mut().for_each(misread);
            guests = Arc::new(Guests::new(Arc::new(installed)));
        }
        Ok(Box::new(FlawedSubject {
            inner: StackContainer::with_extra_stubs().boot(&guests)?,
            flaw: self.1,
            forks: self.0.forks,
            asker: None,
            last_task: None,
        }))
    }
}

struct FlawedSubject {
    inner: Box<dyn Subject>,
    flaw: Flaw,
    forks: bool,
    asker: Option<Token>,
    last_task: Option<crate::subject::TaskRecord>,
}

impl Subject for FlawedSubject {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        let mut event = *event;
        match (self.flaw, &mut event) {
            (Flaw::Misses(is_missed), event) if is_missed(event) => return Ok(None),
            (
                Flaw::KnowsOneUser,
                Event::Start {
                    caller: Caller::Launcher { user },
                    ..
                },
            ) => *user = UserId(0),
            (
                Flaw::AnswersTwice,
                Event::Start {
                    caller: Caller::Activity { who, request_code },
                    ..
                },
            ) => {
                self.asker = request_code.map(|_| who.token);
            }
            (
                Flaw::AnswersTwice,
                Event::Start {
                    caller: Caller::Fragment { who, .. },
                    ..
                },
            ) => {
                self.asker = Some(who.token);
            }
            (Flaw::AnswersTwice, Event::Back(_)) => {
                self.asker
                    .iter()
                    .for_each(|&asker| host.deliver_result(asker, 0, 0));
            }
            (Flaw::PanicsOnBack, Event::Back(_)) => panic!("no way back"),
            _ => {}
        }
        self.inner.handle(now, &event, host)
    }

    fn records(&mut self, records: &mut Records) -> Result<bool, Ended> {
        self.inner.records(records)?;
        match self.flaw {
            Flaw::Misreports(misreport) => misreport(records),
            Flaw::KeepsEmptiedTasks if records.tasks.is_empty() => {
                records.tasks.extend(self.last_task)
            }
            _ => self.last_task = records.tasks.last().copied(),
        }
        Ok(true)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        let inner = self.inner.fork().filter(|_| self.forks)?;
        Some(Box::new(Self { inner, ..*self }))
    }

    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        if self.forks {
            std::hash::Hash::hash(&self.asker.is_some(), hasher);
            self.inner.fingerprint(ids, hasher);
        }
    }
}

#[track_caller]
fn assert_replays(violation: &Violation, flawed: &Target) {
    let saved = serde_json::to_string(&violation.counterexample.scenario).unwrap();
    let script: Script = scenario::parse(&saved).unwrap().remove(0);
    let verdict = |on| scenario::run(&script, None, &on).unwrap().status;
    assert_eq!(verdict(flawed.clone()), Status::Failed, "{saved}");
    assert_eq!(verdict(stack()), Status::Passed, "{saved}");
    assert_eq!(verdict(Target::Model), Status::Passed, "{saved}");
    assert_eq!(violation.counterexample.frames.len(), violation.actions);
}

/// Whether the subject is copied or replayed, the search finds the flaw in at most four actions.
#[track_caller]
fn assert_trips(property: Property, search: &str, flaw: Flaw) {
    for (forks, kind) in [
        (true, SearchKind::Exhaustive),
        (false, SearchKind::Replayed),
    ] {
        let flawed = Flawed::container(flaw, forks);
        let result = family(search, Depth::Shallow)[0]
            .search(&flawed, &Arc::default())
            .result;
        let found = result
            .violations
            .iter()
            .filter(|it| it.property == property.name());
        let shortest = found.min_by_key(|it| it.actions);
        let shortest =
            shortest.unwrap_or_else(|| panic!("{property} held: {:#?}", result.violations));
        assert!(shortest.actions <= 4, "{shortest:#?}");
        assert_eq!((result.kind, result.complete), (kind, true));
        assert_replays(shortest, &flawed);
    }
}

fn demote(activity: &mut Declaration, from: LaunchMode, to: LaunchMode) {
    if activity.launch_mode == from {
        activity.launch_mode = to;
    }
}

const IGNORES_SINGLE_TOP: Flaw =
    Flaw::Misreads(|it| demote(it, LaunchMode::SingleTop, LaunchMode::Standard));

#[test]
fn ignoring_single_top_trips_matches_reference() {
    assert_trips(
        Property::MatchesReference,
        "users/Main, SingleTop",
        IGNORES_SINGLE_TOP,
    );
}

#[test]
fn duplicating_a_single_instance_trips_single_instance_unique() {
    let flaw = Flaw::Misreads(|it| demote(it, LaunchMode::SingleInstance, LaunchMode::Standard));
    assert_trips(
        Property::SingleInstanceUnique,
        "launch modes/SingleInstance,",
        flaw,
    );
}

#[test]
fn sharing_its_task_trips_single_instance_alone() {
    let flaw = Flaw::Misreads(|it| demote(it, LaunchMode::SingleInstance, LaunchMode::SingleTask));
    assert_trips(
        Property::SingleInstanceAlone,
        "home/Main, SingleInstance",
        flaw,
    );
}

#[test]
fn keeping_an_emptied_task_trips_no_orphan_task() {
    assert_trips(Property::NoOrphanTask, "home/", Flaw::KeepsEmptiedTasks);
}

#[test]
fn never_letting_go_of_a_record_trips_no_orphan_activity() {
    let flaw = Flaw::Misses(|event| matches!(event, Event::Destroyed(_) | Event::Tick));
    assert_trips(Property::NoOrphanActivity, "home/", flaw);
}

#[test]
fn reusing_another_users_instance_trips_users_isolated() {
    assert_trips(Property::UsersIsolated, "users/", Flaw::KnowsOneUser);
}

#[test]
fn ignoring_the_process_attribute_trips_slots_consistent() {
    let flaw = Flaw::Misreads(|it| it.process = None);
    assert_trips(Property::SlotsConsistent, "faults/Main, RemoteDialog", flaw);
}

#[test]
fn a_launch_without_a_timeout_trips_launches_drain() {
    let flaw = Flaw::Misses(|event| matches!(event, Event::Created(_) | Event::Tick));
    assert_trips(Property::LaunchesDrain, "faults/", flaw);
}

#[test]
fn answering_twice_trips_results_answered_once() {
    assert_trips(
        Property::ResultsAnsweredOnce,
        "results/",
        Flaw::AnswersTwice,
    );
}

#[test]
fn calling_everything_resumed_trips_one_resumed() {
    let flaw = Flaw::Misreports(|records| {
        (records.activities.iter_mut()).for_each(|it| it.state = Some(RecordState::Resumed));
    });
    assert_trips(Property::OneResumed, "home/", flaw);
}

#[test]
fn an_opaque_stub_for_a_dialog_trips_lifecycle_order() {
    let flaw = Flaw::Misreads(|it| it.translucent = false);
    assert_trips(Property::LifecycleOrder, "home/Main, DialogAside", flaw);
}

#[test]
fn a_panic_is_a_violation_with_its_message() {
    let flawed = Flawed::container(Flaw::PanicsOnBack, true);
    let result = family("home/", Depth::Shallow)[0]
        .search(&flawed, &Arc::default())
        .result;
    assert_eq!(
        result.violations[0].detail,
        "the subject threw: no way back"
    );
    assert_replays(&result.violations[0], &flawed);
}

#[test]
fn a_long_random_sequence_is_shrunk_to_a_few_actions_on_plain_activities() {
    let flawed = Flawed::container(Flaw::PanicsOnBack, true);
    let batch = Batch {
        setting: crate::search::Setting::Container,
        api: Api::DEFAULT,
        seed: (1, 1),
        sequences: 1,
        activities: None,
    };
    let result = batch.search(&flawed, &Progress::default()).result;
    let shrunk = &result.violations[0];
    assert_eq!(shrunk.actions, 2, "{shrunk:#?}");
    let activities = &shrunk.counterexample.scenario.activities;
    let plain = Activity {
        launcher: activities[0].launcher,
        ..Activity::new(&activities[0].name)
    };
    assert_eq!(*activities, [plain]);
    assert_replays(shrunk, &flawed);
}
