//! Seeded random sequences over random manifests.

use backstack::{
    ActivityFlags, ActivityId, ActivityInfo, ActivityResult, Caller, Created, DocumentLaunchMode,
    Flags, HostTaskId, Intent, LaunchMode, RecentTask, Recents, ResultRequest, Slot, Stack, TaskId,
    Time, Token, UserId,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::host::Instance;
use crate::phone::*;

const NAMES: [&str; 5] = ["A", "B", "C", "org.b/D", "org.b/E"];

fn pick(index: Index) -> &'static str {
    NAMES[index.index(NAMES.len())]
}

/// Each bit is set one time in eight.
fn sparse_bits() -> impl Strategy<Value = u32> {
    any::<[u32; 3]>().prop_map(|[a, b, c]| a & b & c)
}

fn manifest() -> impl Strategy<Value = Vec<ActivityInfo>> {
    use DocumentLaunchMode::{Always, IntoExisting, Never, None};
    use LaunchMode::{SingleInstance, SingleInstancePerTask, SingleTask, SingleTop, Standard};
    let declare = |name: &'static str| {
        let mode = select(&[
            Standard,
            Standard,
            Standard,
            SingleTop,
            SingleTask,
            SingleInstance,
            SingleInstancePerTask,
        ]);
        let document = select(&[None, None, None, None, None, IntoExisting, Always, Never]);
        let names = (select(&[APP, APP, ":x", ""]), select(&["", "", ":p"]));
        (mode, document, names, any::<[u32; 2]>()).prop_map(
            move |(mode, document, (affinity, process), [a, b])| {
                with_mode(name, mode)
                    .with_document_launch_mode(document)
                    .with_task_affinity(affinity)
                    .with_process(process)
                    .with_flags(ActivityFlags::from_bits_retain(a & b))
                    .with_translucent(a & b & 1 != 0)
            },
        )
    };
    NAMES.map(declare).to_vec()
}

/// The random choices that make one event.
#[derive(Clone, Debug)]
struct RandomEvent {
    kind: Index,
    first: Index,
    second: Index,
    flags: u32,
}

impl RandomEvent {
    fn intent(&self, which: Index) -> Intent {
        intent(pick(which), Flags::from_bits_retain(self.flags))
    }
}

fn events() -> impl Strategy<Value = Vec<RandomEvent>> {
    let event = (any::<[Index; 3]>(), sparse_bits());
    let event = event.prop_map(|([kind, first, second], flags)| RandomEvent {
        kind,
        first,
        second,
        flags,
    });
    prop::collection::vec(event, 1..60)
}

/// Something that a user or a guest can do.
fn act(phone: &mut Phone, event: &RandomEvent) {
    phone.sync();
    let live: Vec<_> = phone
        .stack
        .tasks()
        .flat_map(|it| it.activities())
        .map(|it| it.id())
        .collect();
    let (Some(top), kind @ 1..) = (phone.stack.top_activity(), event.kind.index(12)) else {
        let launcher = Caller::Launcher(*event.second.get(&[OWNER, OWNER, GUEST]));
        phone.home();
        phone
            .try_start(launcher, Intent::launcher(component(pick(event.first))))
            .unwrap();
        return;
    };
    let (top, task, any) = (top.id(), top.task().unwrap(), *event.second.get(&live));
    let intent = event.intent(event.first);
    match kind {
        1 => phone.back(),
        2 => phone.finish(any),
        3 => phone.call(|stack, now| stack.move_task_to_back(now, task)),
        4 => {
            _ = phone.try_start(
                Caller::ForResult(top, ResultRequest { code: 1, who: None }),
                intent,
            )
        }
        5 => _ = phone.try_start(Caller::Activity(any), intent),
        6 => phone.call(|stack, now| {
            let both = [intent, event.intent(event.second)];
            Ok(stack
                .start_all(now, Caller::Activity(top), &both)
                .unwrap()
                .commands)
        }),
        7 => {
            _ = phone.try_start(
                Caller::Activity(top),
                intent.with_flags(Flags::REORDER_TO_FRONT),
            )
        }
        _ => _ = phone.try_start(Caller::Activity(top), intent),
    }
}

/// Any call at all, with ids that are small enough to hit something. Gives whether it was accepted.
fn arbitrary_call(stack: &mut Stack, now: Time, event: &RandomEvent) -> bool {
    let known: Vec<_> = stack
        .activities()
        .map(|it| it.id())
        .chain([ActivityId(1)])
        .collect();
    let tags: Vec<_> = stack.tasks().map(|it| it.id()).chain([TaskId(1)]).collect();
    let (activity, tag) = (*event.first.get(&known), *event.first.get(&tags));
    let number = event.second.index(6);
    let (user, token) = (
        UserId(i32::from(number == 5)),
        Token(event.second.index(12) as u64),
    );
    let created = Created {
        user,
        activity,
        task: HostTaskId(number as i32 % 3),
        token,
    };
    let intent = event.intent(event.second);
    let listed = |(at, &tag)| {
        let bits = (event.second.index(1 << 30) ^ event.flags as usize).rotate_right(5 * at as u32);
        RecentTask::new(
            HostTaskId((tag as TaskId).0 as i32 % 3),
            Some(tag),
            bits % 4,
        )
        .with_visible(bits & 4 != 0)
        .with_top(config(3, 1).stubs().nth(bits % 13))
    };
    match event.kind.index(25) {
        0 | 1 => stack.start(now, Caller::Launcher(user), intent).is_ok(),
        2..=4 => stack.start(now, Caller::Activity(activity), intent).is_ok(),
        5 => stack
            .start(
                now,
                Caller::ForResult(activity, ResultRequest { code: 1, who: None }),
                intent,
            )
            .is_ok(),
        6 => stack
            .start_all(
                now,
                Caller::Activity(activity),
                &[intent, event.intent(event.first)],
            )
            .is_ok(),
        7..=9 => stack.created(now, created).is_ok(),
        10 => stack.created_unswapped(now, created).is_ok(),
        11 => stack.resumed(now, user, token).is_ok(),
        12 => stack.stopped(now, user, token).is_ok(),
        13 => stack.destroyed(now, user, token).is_ok(),
        14 => stack.back(now, activity, ActivityResult::OK).is_ok(),
        15 => stack.process_died(now, Slot(number as u16 % 3)).is_ok(),
        16 if number == 0 => stack.force_stop(now, user, APP).is_ok(),
        16 => stack.move_task_to_front(now, tag).is_ok(),
        17 if number == 0 => stack.finish_task(now, tag).is_ok(),
        17 => stack.move_task_to_back(now, tag).is_ok(),
        18 => (stack.tick(now), true).1,
        19 | 20 => stack.start_outside(now, activity, None, number < 3).is_ok(),
        21 => (stack.set_screen_on(now, number > 1), true).1,
        _ => {
            let mut tasks: Vec<_> = tags.iter().enumerate().map(listed).collect();
            tasks.rotate_left(event.first.index(tags.len()));
            (
                stack.sync(
                    now,
                    Recents {
                        tasks: &tasks,
                        cut: number < 3,
                    },
                ),
                true,
            )
                .1
        }
    }
}

/// The host's tasks, without the finished stubs that have no token and lie beneath one of their class.
fn within_reach<T>(phone: &Phone, describe: impl Fn(&Instance) -> T) -> Vec<Vec<T>> {
    let tasks = phone.host.tasks.iter().map(|task| {
        let stubs = task.stubs.iter().enumerate().filter(|&(at, it)| {
            let is_live = (phone.stack.activity(it.id())).is_some_and(|it| it.task().is_some());
            let is_topmost = task.stubs[at + 1..]
                .iter()
                .all(|above| above.stub != it.stub);
            is_live || it.was_created() || is_topmost
        });
        stubs.map(|(_, it)| describe(it)).collect()
    });
    tasks.collect()
}

fn assert_stubs_match_records(phone: &Phone) {
    let records = phone
        .stack
        .tasks()
        .map(|task| Vec::from_iter(task.activities().map(|it| it.id())));
    assert_eq!(within_reach(phone, Instance::id), Vec::from_iter(records));
    assert_eq!(
        phone.above_home(),
        phone
            .stack
            .tasks()
            .filter(|it| !it.is_behind_home())
            .count()
    );
    // Only a stub that has never shown waits for the timeout.
    let top = phone.stack.top_activity().map(|it| it.id());
    assert!(
        phone
            .stack
            .pending_launches()
            .all(|it| Some(it.id()) != top)
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(34),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn neither_late_callbacks_nor_few_stubs_change_the_shape(manifest in manifest(), events in events()) {
        let mut prompt = Phone::with(manifest.clone());
        let mut late = Phone::configured(config(50, 0), manifest);
        for event in &events {
            late.delays_callbacks = true;
            act(&mut prompt, event);
            act(&mut late, event);
            assert_stubs_match_records(&prompt);
            if event.flags & 1 != 0 {
                late.deliver_callbacks();
            }
        }
        late.deliver_callbacks();
        assert_stubs_match_records(&late);
        let name = |it: &Instance| it.extras.activity().unwrap().component().clone();
        assert_eq!(within_reach(&late, name), within_reach(&prompt, name));
        assert_eq!(late.above_home(), prompt.above_home());
    }

    #[test]
    fn stubs_and_records_agree_after_any_faults(manifest in manifest(), events in events()) {
        let mut phone = Phone::configured(config(50, 1), manifest);
        for event in &events {
            let running = phone.stack.processes().filter(|it| it.is_running());
            let slots: Vec<_> = running.map(|it| it.slot()).collect();
            let tasks = phone.host.tasks.len();
            match event.flags % 16 {
                1 if !slots.is_empty() => phone.kill(*event.first.get(&slots)),
                2 if tasks > 0 => _ = phone.host.tasks.remove(event.first.index(tasks)),
                4 if tasks > 0 => phone.return_to(event.first.index(tasks)),
                8 => {
                    phone.drops_next_start = true;
                    act(&mut phone, event);
                    phone.drops_next_start = false;
                }
                _ => act(&mut phone, event),
            }
        }
        phone.time_out();
        assert_stubs_match_records(&phone);
        assert_eq!(phone.stack.pending_launches().len(), 0);
    }

    #[test]
    fn no_sequence_of_calls_breaks_an_invariant(manifest in manifest(), events in events()) {
        let blank = stack_with(config(3, 1), &manifest);
        let mut stack = blank.clone();
        for (step, event) in events.iter().enumerate() {
            let before = stack.clone();
            if !arbitrary_call(&mut stack, Time(step as u64 * 300), event) {
                assert_eq!(stack, before);
            }
            stack.check_invariants().unwrap();
        }
        let mut restarted = blank;
        restarted.load_snapshot(&stack.snapshot()).unwrap();
        assert_eq!(restarted, stack);
    }
}
