//! What a start, a callback and a sync cost with 10, 100 and 1,000 live activities.
//!
//! The activities lie either all in one task or each in its own, the two extremes for the searches.

use std::hint::black_box;
use std::time::{Duration, Instant};

use backstack::{
    ActivityId, ActivityInfo, ActivityResult, Caller, Command, ComponentName, Config, Created,
    Flags, HostTaskId, Intent, Outcome, Package, RecentTask, Recents, Stack, Time, Token, UserId,
};
use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};

const USER: UserId = UserId(0);
const NOW: Time = Time(0);

fn intent(class: &str, flags: Flags) -> Intent {
    Intent::to(ComponentName::new("com.example", class)).with_flags(flags)
}

fn start(stack: &mut Stack, intent: &Intent) -> ActivityId {
    let top = stack.top_activity().map(|it| Caller::Activity(it.id()));
    let started = stack.start(NOW, top.unwrap_or(Caller::Launcher(USER)), intent.clone());
    match started.unwrap().outcome {
        Outcome::Created(id) => id,
        other => panic!("expected a new instance, not {other:?}"),
    }
}

/// Reports the top activity as created, and gives its token.
fn create(stack: &mut Stack, activity: ActivityId) -> Token {
    let task = HostTaskId(stack.tasks().len() as i32);
    let token = Token(activity.0);
    stack
        .created(
            NOW,
            Created {
                user: USER,
                activity,
                task,
                token,
            },
        )
        .unwrap();
    token
}

fn populated(activities: usize, flags: Flags) -> Stack {
    let infos =
        ["Page", "Detail"].map(|it| ActivityInfo::new(ComponentName::new("com.example", it)));
    let package = infos
        .into_iter()
        .fold(Package::new("com.example"), Package::with_activity);
    let mut stack = Stack::new(Config::new("org.box")).unwrap();
    stack.install(NOW, USER, package).unwrap();
    for _ in 0..activities {
        let id = start(&mut stack, &intent("Page", flags));
        create(&mut stack, id);
    }
    stack
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    let output = black_box(work());
    *total += began.elapsed();
    output
}

/// The time spent in each kind of call.
#[derive(Default)]
struct Timings {
    start: Duration,
    sync: Duration,
    /// The mean of `created`, `resumed`, `stopped` and `destroyed`.
    callback: Duration,
}

/// Takes one more activity through its lifecycle, `rounds` times. With `searching`, its start and
/// the sync after it visit every record, and so leave the callbacks a cold cache.
fn run_lifecycles(stack: &mut Stack, rounds: u64, searching: bool) -> Timings {
    // No task has this identity and none has an instance, so every search runs to its end.
    let detail = match searching {
        true => intent("Detail", Flags::NEW_TASK | Flags::CLEAR_TOP),
        false => intent("Detail", Flags::empty()),
    };
    let mut timings = Timings::default();
    for _ in 0..rounds {
        let id = timed(&mut timings.start, || start(stack, &detail));
        if searching {
            let tasks = host_list(stack);
            assert_eq!(timed(&mut timings.sync, || sync(stack, &tasks)), []);
        }
        let token = timed(&mut timings.callback, || {
            let token = create(stack, id);
            stack.resumed(NOW, USER, token).unwrap();
            token
        });
        stack.finish(NOW, id, ActivityResult::CANCELED).unwrap();
        timed(&mut timings.callback, || {
            stack.stopped(NOW, USER, token).unwrap();
            stack.destroyed(NOW, USER, token).unwrap()
        });
    }
    timings.callback /= 4;
    timings
}

fn sync(stack: &mut Stack, tasks: &[RecentTask]) -> Vec<Command> {
    stack.sync(NOW, Recents { tasks, cut: false })
}

fn host_list(stack: &Stack) -> Vec<RecentTask> {
    let listed = stack.tasks().rev().enumerate().map(|(depth, task)| {
        RecentTask::new(
            task.host_id()
                .unwrap_or(HostTaskId(stack.tasks().len() as i32)),
            Some(task.id()),
            task.activities().len(),
        )
        .with_visible(depth == 0)
        .with_top(task.activities().last().and_then(|it| it.stub()))
    });
    listed.collect()
}

fn costs(criterion: &mut Criterion) {
    let own_task = Flags::NEW_TASK | Flags::MULTIPLE_TASK;
    for (shape, flags) in [("one-task", Flags::empty()), ("many-tasks", own_task)] {
        let mut group = criterion.benchmark_group(shape);
        group
            .warm_up_time(Duration::from_millis(200))
            .measurement_time(Duration::from_secs(1));
        for size in [10, 100, 1000] {
            let mut stack = populated(size, flags);
            let mut measure = |name: &str, searching: bool, part: fn(Timings) -> Duration| {
                group.bench_function(BenchmarkId::new(name, size), |bencher| {
                    bencher
                        .iter_custom(|rounds| part(run_lifecycles(&mut stack, rounds, searching)));
                });
            };
            measure("start", true, |timings| timings.start);
            measure("sync", true, |timings| timings.sync);
            measure("cold-callback", true, |timings| timings.callback);
            measure("callback", false, |timings| timings.callback);
            let tasks = host_list(&stack);
            group.bench_function(BenchmarkId::new("idle-sync", size), |bencher| {
                bencher.iter(|| sync(&mut stack, &tasks));
            });
            assert_eq!(stack.activities().count(), size);
        }
        group.finish();
    }
}

criterion_group!(benches, costs);
criterion_main!(benches);
