//! Faults that a guest would notice, planted in the stack one at a time. `verify` must fail on each.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

use backstack::extras::Bundle;
use backstack::{
    ActivityResult, ComponentName, Deviation, DeviationKind, Flags, HostTaskId, Intent, Place,
    ProxyExtras, Recents, ResultRequest, Slot, Stub, Time, Token, UserId,
};
use backstack_model::Api;
use serde_json::Value;

use super::Verify;
use crate::report::Verdict;
use crate::search::{Depth, builtin_spaces};
use crate::subject::{
    About, CanonicalIds, Container, Ended, Event, Features, Fingerprint, Guests, Handled, Host,
    MoreFeatures, Records, Subject,
};
use crate::subjects::StackContainer;

#[derive(Clone, Copy)]
enum Fault {
    InLaunchIntent(fn(Intent) -> Intent),
    InNewIntent(fn(Intent) -> Intent),
    InResult(fn(&mut ResultRequest, &mut ActivityResult)),
    InStub(fn(&mut Stub, &mut Flags)),
    InDeviation(fn(&mut Deviation)),
    InRecords(fn(&mut Records)),
    /// It has extra stubs and never uses them, so every reorder re-creates.
    UsesOneClass,
    OnEvent(fn(&Event) -> Option<Handled>),
    InFingerprint,
    AtBoot,
}

struct Planted(About, Fault);

struct PlantedSubject(Box<dyn Subject>, Fault);

struct Tampering<'a>(&'a mut dyn Host, Fault);

impl Container for Planted {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let stack = match self.1 {
            Fault::AtBoot => panic!("no disk"),
            Fault::UsesOneClass => StackContainer::with_classic_pair(),
            _ => StackContainer::with_extra_stubs(),
        };
        Ok(Box::new(PlantedSubject(stack.boot(guests)?, self.1)))
    }
}

impl Subject for PlantedSubject {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        match self.1 {
            Fault::OnEvent(answer) if let Some(handled) = answer(event) => handled,
            fault => self.0.handle(now, event, &mut Tampering(host, fault)),
        }
    }

    fn records(&mut self, records: &mut Records) -> Result<bool, Ended> {
        let is_shown = self.0.records(records)?;
        if let Fault::InRecords(change) = self.1 {
            change(records);
        }
        Ok(is_shown)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        Some(Box::new(Self(self.0.fork()?, self.1)))
    }

    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        assert!(!matches!(self.1, Fault::InFingerprint), "no hash");
        self.0.fingerprint(ids, hasher);
    }
}

macro_rules! pass_on {
    ($($call:ident($($name:ident: $type:ty),*);)*) => {
        $(fn $call(&mut self, $($name: $type),*) { self.0.$call($($name),*) })*
    };
}

impl Host for Tampering<'_> {
    pass_on! {
        start_process(slot: Slot, user: UserId, app: &str, name: &str);
        kill_process(slot: Slot);
        start_home();
        finish(token: Token);
        deliver_result(token: Token, request_code: u32, result_code: i32);
        move_to_front(task: HostTaskId);
        move_to_back(task: HostTaskId);
        remove_task(task: HostTaskId);
    }

    fn start_stub(&mut self, mut stub: Stub, mut flags: Flags, extras: &ProxyExtras, place: Place) {
        let mut intent = extras.target().unwrap().clone();
        match self.1 {
            Fault::InLaunchIntent(change) => intent = change(intent),
            Fault::InStub(change) => change(&mut stub, &mut flags),
            _ => {}
        }
        let (user, record) = (extras.user().unwrap(), extras.record().unwrap());
        let extras = ProxyExtras::new(user, record, intent, extras.activity().unwrap().clone());
        self.0.start_stub(stub, flags, &extras, place);
    }

    fn deliver_intent(&mut self, token: Token, intent: &Intent) {
        match self.1 {
            Fault::InNewIntent(change) => self.0.deliver_intent(token, &change(intent.clone())),
            _ => self.0.deliver_intent(token, intent),
        }
    }

    fn deliver_result_with_data(
        &mut self,
        token: Token,
        request: &ResultRequest,
        result: &ActivityResult,
    ) {
        let (mut request, mut result) = (request.clone(), result.clone());
        if let Fault::InResult(change) = self.1 {
            change(&mut request, &mut result);
        }
        self.0.deliver_result_with_data(token, &request, &result);
    }

    fn recent_tasks(&mut self) -> Recents<'_> {
        self.0.recent_tasks()
    }

    fn deviate(&mut self, mut deviation: Deviation) {
        if let Fault::InDeviation(change) = self.1 {
            change(&mut deviation);
        }
        self.0.deviate(deviation);
    }
}

fn planted(fault: Fault) -> Planted {
    Planted(StackContainer::with_extra_stubs().about().clone(), fault)
}

fn verify(container: Planted) -> Verify {
    Verify::new(container)
        .fail_fast()
        .threads(NonZeroUsize::MIN)
}

/// A violation or a failed rule names the property and has the words.
#[track_caller]
fn assert_fails(verify: Verify, property: &str, words: &str) {
    let report = verify.run().unwrap();
    assert_eq!(report.verdict(), Verdict::Fail);
    let json = serde_json::to_value(&report).unwrap();
    let list = |value: &Value| value.as_array().unwrap().clone();
    let violations = list(&json["violations"]).into_iter();
    let violations = violations.map(|it| format!("{}: {}", it["property"], it["detail"]));
    let rules = list(&json["rules"]["results"])
        .into_iter()
        .map(|it| it["reason"].to_string());
    let mut failures = violations.chain(rules);
    assert!(
        failures.any(|it| it.contains(property) && it.contains(words)),
        "{report}"
    );
}

#[track_caller]
fn assert_differs(fault: Fault, words: &str) {
    assert_fails(verify(planted(fault)), "matches-reference", words);
}

#[test]
fn a_fault_in_every_launch_does_not_end_a_search_at_its_first_move() {
    let lose = |intent: Intent| intent.with_flags(Flags::empty());
    let container: Arc<dyn Container> = Arc::new(planted(Fault::InLaunchIntent(lose)));
    let spaces = builtin_spaces(Api::DEFAULT, Depth::Shallow).unwrap();
    let space = spaces.iter().find(|it| it.name.starts_with("home/"));
    let result = space
        .unwrap()
        .search(&container.into(), &Arc::default())
        .result;
    assert!(result.complete && !result.violations.is_empty());
    assert!(result.coverage.fired["back/keeps-launcher-root"] > 0);
}

#[test]
fn losing_the_flags_of_an_intent() {
    let lose = |intent: Intent| intent.with_flags(Flags::empty());
    assert_differs(
        Fault::InLaunchIntent(lose),
        "is started with lacks NEW_TASK",
    );
    assert_differs(Fault::InNewIntent(lose), "gets in onNewIntent lacks");
}

#[test]
fn losing_the_flags_fails_a_subject_with_no_further_feature_too() {
    let mut container = planted(Fault::InLaunchIntent(|it| it.with_flags(Flags::empty())));
    (container.0.features, container.0.more_features) = (Features::empty(), MoreFeatures::empty());
    assert_fails(verify(container), "matches-reference", "lacks NEW_TASK");
}

#[test]
fn losing_only_a_flag_that_android_adds() {
    let lose = |it: Intent| it.clone().with_flags(it.flags() - Flags::BROUGHT_TO_FRONT);
    assert_differs(Fault::InLaunchIntent(lose), "lacks BROUGHT_TO_FRONT");
}

#[test]
fn naming_the_wrong_component_in_a_new_intent() {
    let rename = |it: Intent| it.with_component(ComponentName::new("org.box", "Stub"));
    assert_differs(Fault::InNewIntent(rename), "names another component");
}

#[test]
fn dropping_the_extras() {
    let strip = |it: Intent| it.with_extras(Bundle::new());
    assert_differs(
        Fault::InLaunchIntent(strip),
        "is started with has lost its extras",
    );
    assert_differs(Fault::InNewIntent(strip), "onNewIntent has lost its extras");
}

#[test]
fn dropping_the_data_of_a_result() {
    assert_differs(Fault::InResult(|_, it| it.data = None), "without the data");
}

#[test]
fn dropping_result_who() {
    assert_differs(
        Fault::InResult(|it, _| it.who = None),
        "without the resultWho",
    );
}

#[test]
fn reporting_the_wrong_calling_package() {
    let own = |records: &mut Records| {
        (records.callers.iter_mut()).for_each(|it| it.package = Some("org.box".to_owned()));
    };
    assert_differs(Fault::InRecords(own), "getCallingPackage gives");
    assert_differs(
        Fault::InRecords(|it| it.callers.clear()),
        "getCallingActivity gives",
    );
}

#[test]
fn showing_an_excluded_task_in_recents() {
    let show = |_: &mut Stub, flags: &mut Flags| *flags -= Flags::EXCLUDE_FROM_RECENTS;
    assert_differs(Fault::InStub(show), "shows in Recents");
}

#[test]
fn giving_every_guest_a_translucent_stub() {
    assert_differs(
        Fault::InStub(|it, _| it.translucent = true),
        "runs in a translucent stub",
    );
}

#[test]
fn recreating_on_every_reorder_and_declaring_it() {
    assert_differs(Fault::UsesOneClass, "which the host could have moved");
}

#[test]
fn declaring_an_insertion_for_an_instance_that_needs_none() {
    let rename = |it: &mut Deviation| it.kind = DeviationKind::InsertRecreates;
    assert_differs(Fault::InDeviation(rename), "it declared insert-recreates");
}

#[test]
fn doing_nothing_on_a_tick() {
    let idle = Fault::OnEvent(|event| matches!(event, Event::Tick).then_some(Ok(None)));
    assert_fails(
        verify(planted(idle)),
        "launches-drain",
        "still pending after the timeout",
    );
}

#[test]
fn breaking_an_invariant_of_its_own() {
    let broken = |it: &mut Records| it.invariants = Some(Err("two roots".to_owned()));
    assert_fails(
        verify(planted(Fault::InRecords(broken))),
        "invariants-hold",
        "two roots",
    );
}

#[test]
fn panicking_outside_any_move() {
    assert_differs(Fault::InFingerprint, "the subject threw: no hash");
    assert_differs(Fault::AtBoot, "the subject threw: no disk");
}

#[test]
fn a_panic_in_the_fingerprint_ends_each_search_and_not_the_run() {
    let mut container = planted(Fault::InFingerprint);
    (container.0.features, container.0.more_features) = (Features::empty(), MoreFeatures::empty());
    let report = Verify::new(container).run().unwrap();
    assert!(
        report.failed().any(|it| it == "matches-reference at none"),
        "{report}"
    );
}

#[test]
fn never_returning() {
    let hangs = Fault::OnEvent(|event| {
        if matches!(event, Event::Back(_)) {
            loop {
                std::thread::park();
            }
        }
        None
    });
    let mut verify = verify(planted(hangs));
    verify.longest_move = Duration::from_secs(2);
    assert_fails(verify, "matches-reference", "did not return within 2 s");
}
