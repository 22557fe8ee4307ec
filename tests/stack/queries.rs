//! What the container can ask.

use std::hash::{DefaultHasher, Hasher};

use backstack::{ActivityId, Flags, HostTaskId, Lifecycle, Renaming, Slot, Token};

use crate::phone::*;

#[test]
fn a_record_follows_the_lifecycle_and_keeps_its_times() {
    let mut phone = Phone::with([activity("A"), activity("Dialog").with_translucent(true)]);
    let a = phone.launch("A");
    let dialog = phone.start("Dialog");
    let view = phone.stack.activity(a).unwrap();
    let first_resume = view.resumed_at();
    assert_eq!(view.lifecycle(), Lifecycle::Paused);
    assert!(view.created_at().is_some() && view.created_at() <= first_resume);
    assert!(first_resume <= view.paused_at());

    phone.finish(dialog);

    let view = phone.stack.resumed_activity().unwrap();
    assert_eq!(view.id(), a);
    assert!(view.resumed_at() > view.paused_at());
}

#[test]
fn recent_activities_are_a_users_own_with_the_last_used_first() {
    let mut phone = Phone::with([activity("A"), activity("org.b/B")]);
    let (a, b) = (phone.launch("A"), phone.launch("org.b/B"));
    phone.launch_as(GUEST, "A");
    phone.launch("A");
    phone.back();

    let recent: Vec<_> = phone
        .stack
        .recent_activities(OWNER)
        .iter()
        .map(|it| it.id())
        .collect();

    assert_eq!(recent, [a, b]);
    assert!(phone.stack.resumed_activity().is_none());
}

#[test]
fn only_a_start_for_a_result_has_a_calling_package() {
    let mut phone = Phone::with([activity("A"), activity("org.b/B")]);
    let started = [
        phone.launch("A"),
        phone.start("org.b/B"),
        phone.start_for_result("A", Flags::empty(), 1),
    ];

    let packages = started.map(|id| {
        let view = phone.stack.activity(id).unwrap();
        (view.launched_from_package(), view.calling_package())
    });

    assert_eq!(
        packages,
        [
            (None, None),
            (Some(APP), None),
            (Some("org.b"), Some("org.b"))
        ]
    );
}

#[test]
fn the_dump_reads_from_the_top_and_escapes_guests_names() {
    let mut phone = Phone::with([activity("A"), activity("B\u{1b}[2J")]);
    phone.launch("A");
    phone.delays_callbacks = true;
    phone.start_for_result("B\u{1b}[2J", Flags::empty(), 1);

    assert_eq!(
        phone.stack.dump().to_string(),
        r#"Task t1 user=0 host=1 affinity="com.example" identity="com.example/A"
  #4 "com.example/B\u{1b}[2J" Launching slot=P0 resultTo=#2
  #2 "com.example/A" Paused slot=P0 token=0x101 created=2ms resumed=2ms paused=3ms
Home
Process P0 user=0 "com.example" running
"#
    );
}

/// Names everything by the order in which it is met.
#[derive(Default)]
struct FirstSeen(Vec<(u8, u64)>);

impl FirstSeen {
    fn name(&mut self, kind: u8, id: u64) -> u64 {
        self.0.push((kind, id));
        self.0.iter().position(|&it| it == (kind, id)).unwrap() as u64
    }
}

impl Renaming for FirstSeen {
    fn activity(&mut self, id: ActivityId) -> u64 {
        self.name(0, id.0)
    }

    fn token(&mut self, token: Token) -> u64 {
        self.name(1, token.0)
    }

    fn host_task(&mut self, id: HostTaskId) -> u64 {
        self.name(2, id.0 as u64)
    }
}

#[test]
fn the_canonical_hash_ignores_history_and_sees_what_decides() {
    let hash = |story: fn(&mut Phone)| {
        let mut phone = Phone::with([activity("A"), activity("B").with_process(":b")]);
        phone.launch("A");
        story(&mut phone);
        let mut hasher = DefaultHasher::new();
        phone
            .stack
            .hash_canonical(&mut FirstSeen::default(), &mut hasher);
        hasher.finish()
    };
    let plain = hash(|it| _ = it.start("B"));

    assert_eq!(
        plain,
        hash(|it| _ = (it.start("B"), it.start_with("B", Flags::CLEAR_TOP)))
    );
    assert_ne!(plain, hash(|it| _ = it.start_with("B", Flags::NO_HISTORY)));
    assert_ne!(
        plain,
        hash(|it| _ = it.start_for_result("B", Flags::empty(), 1))
    );
    assert_ne!(plain, hash(|it| _ = (it.start("B"), it.kill(Slot(0)))));
}
