//! The simulated platform against Android's, on random calls that no container need ever make.

use std::collections::BTreeMap;
use std::sync::Arc;

use backstack::Flags;
use backstack_model::{ActivityId, Api, Callback, InstanceId, TaskId};
use rand::rngs::ChaCha20Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::android::Android;
use super::platform::{Call, Label, Listed, Origin, Pace, Placed, Platform, StubIntent};
use super::{HostKind, StubSet};
use crate::subject::About;

const LENGTH: usize = 30;
/// A start from a stub that is deeper comes from the newest one that has finished.
const DEEPEST: u32 = 6;

const FLAGS: [Flags; 9] = [
    Flags::NEW_TASK,
    Flags::MULTIPLE_TASK,
    Flags::NEW_DOCUMENT,
    Flags::CLEAR_TASK,
    Flags::CLEAR_TOP,
    Flags::SINGLE_TOP,
    Flags::REORDER_TO_FRONT,
    Flags::TASK_ON_HOME,
    Flags::EXCLUDE_FROM_RECENTS,
];

/// A call whose token or task is the number of a stub from the top, so that it fits both sides.
#[derive(Debug, Clone)]
enum Act {
    Call(Call),
    Start(Vec<StubIntent>, Origin),
}

#[derive(Debug, Clone)]
struct Step {
    act: Act,
    then_rests: bool,
}

struct Side {
    platform: Box<dyn Platform>,
    /// In the order of their starts, which is their name on both sides.
    started: Vec<Placed>,
    /// They cannot start a stub, which is not exported.
    outsiders: Vec<InstanceId>,
    last: BTreeMap<InstanceId, Callback>,
}

/// What a container or its guests could tell after a step.
#[derive(Debug, PartialEq)]
struct Seen {
    /// Those of the intents that made a stub.
    places: Vec<usize>,
    tasks: Vec<Vec<usize>>,
    behind_home: usize,
    /// Each task's root, and its entry with the id left out.
    list: Vec<(usize, Listed)>,
    callbacks: BTreeMap<usize, Vec<&'static str>>,
    breakdown: Option<String>,
}

impl Side {
    fn placed(&self) -> (Vec<Placed>, usize) {
        let mut placed = Vec::new();
        let behind_home = self.platform.stubs(&mut placed);
        (placed, behind_home)
    }

    fn name(&self, token: InstanceId) -> usize {
        let at = self.started.iter().position(|it| it.token == token);
        at.map_or(0, |at| at + 1)
    }

    fn aimed(&self, act: &Act) -> Option<Act> {
        let (placed, _) = self.placed();
        let stub = |depth: u32| placed.iter().nth_back(depth as usize % placed.len().max(1));
        let token = |depth: InstanceId| Some(stub(depth.get() - 1)?.token);
        let own = |depth| token(depth).filter(|it| !self.outsiders.contains(it));
        let task = |depth: TaskId| Some(stub(depth.0)?.task);
        let call = match *act {
            Act::Call(call) => call,
            Act::Start(ref intents, origin) => {
                let origin = match origin {
                    Origin::Context => origin,
                    Origin::AppTask(depth) => Origin::AppTask(task(depth)?),
                    Origin::Stub(depth, code) if depth.get() > DEEPEST => {
                        let mut gone = self.started.iter().filter(|it| {
                            !self.outsiders.contains(&it.token)
                                && placed.iter().all(|live| live.token != it.token)
                        });
                        Origin::Stub(gone.next_back()?.token, code)
                    }
                    Origin::Stub(depth, code) => Origin::Stub(own(depth)?, code),
                };
                return Some(Act::Start(intents.clone(), origin));
            }
        };
        Some(Act::Call(match call {
            Call::Finish(depth, code) => Call::Finish(token(depth)?, code),
            Call::MoveToFront(depth) => Call::MoveToFront(task(depth)?),
            // It is a method of an activity that has been created.
            Call::MoveToBack(depth) => {
                Call::MoveToBack(own(depth).filter(|it| self.last.contains_key(it))?)
            }
            Call::RemoveTask(depth) => Call::RemoveTask(task(depth)?),
            Call::PickInRecents(depth) => Call::PickInRecents(task(depth)?),
            Call::Swipe(depth) => Call::Swipe(task(depth)?),
            other => other,
        }))
    }

    fn play(&mut self, act: &Act, then_rests: bool) -> Seen {
        let mut called = Vec::new();
        if is_the_users(act) {
            self.platform.proceed(Pace::ToRest, &mut called);
        }
        let mut places = Vec::new();
        match self.aimed(act) {
            Some(Act::Call(call)) => self.platform.call(call),
            Some(Act::Start(intents, origin)) => {
                for (place, created) in self.platform.start(&intents, origin) {
                    places.push(place);
                    self.started.push(created);
                    if stubs().stub(intents[place].stub).is_none() {
                        self.outsiders.push(created.token);
                    }
                }
            }
            None => {}
        }
        if then_rests || is_the_users(act) {
            self.platform.proceed(Pace::ToRest, &mut called);
        }

        let (placed, behind_home) = self.placed();
        let root = |task| placed.iter().find(|it| it.task == task);
        let mut listed = Vec::new();
        self.platform.list(&mut listed);
        let mut callbacks = BTreeMap::<_, Vec<_>>::new();
        for (token, callback) in called {
            use Callback::{Create, Destroy, Resume, Stop};
            // Between two calls a stub may show for a moment. Its second `onStop` is among the
            // repeated callbacks that searches make.
            if matches!(
                callback,
                Create | Resume | Stop | Destroy | Callback::Result { .. }
            ) && (self.last.insert(token, callback), callback) != (Some(Stop), Stop)
            {
                let own = callbacks.entry(self.name(token)).or_default();
                own.push(callback.name());
            }
        }
        // Whether a stub that finishes has time for a last `onResume` is a race on a phone.
        for own in callbacks
            .values_mut()
            .filter(|it| it.contains(&"onDestroy"))
        {
            own.retain(|&it| it != "onResume");
        }
        Seen {
            places,
            tasks: (placed.chunk_by(|a, b| a.task == b.task))
                .map(|task| task.iter().map(|it| self.name(it.token)).collect())
                .collect(),
            behind_home,
            list: Vec::from_iter(listed.iter().map(|it| {
                let root = root(it.task).map_or(0, |it| self.name(it.token));
                (
                    root,
                    Listed {
                        task: TaskId(0),
                        ..*it
                    },
                )
            })),
            callbacks,
            breakdown: self.platform.check().err().map(|it| it.to_string()),
        }
    }
}

fn stubs() -> StubSet {
    let mut about = About::new("", "", 2);
    about.extra_stubs = 1;
    StubSet::new(&about).unwrap()
}

/// These come one at a time, at rest.
fn is_the_users(act: &Act) -> bool {
    matches!(
        act,
        Act::Call(
            Call::PressHome
                | Call::PickInRecents(_)
                | Call::Swipe(_)
                | Call::Kill(_)
                | Call::Screen { .. }
        )
    )
}

fn random_intent(rng: &mut ChaCha20Rng) -> StubIntent {
    let stub = ActivityId(*[0, 0, 0, 1, 2, 2, 3, 4, 5].choose(rng).unwrap());
    let mut intent = StubIntent::plain(stub, Flags::empty());
    for _ in 0..*[0, 0, 1, 1, 2, 3].choose(rng).unwrap() {
        intent.flags |= *FLAGS.choose(rng).unwrap();
    }
    let mut label = || (rng.random_bool(0.15)).then(|| Label::Text(rng.random_range(0..2)));
    (intent.data, intent.kind) = (label(), label());
    intent
}

fn random_step(rng: &mut ChaCha20Rng, number: u64) -> Step {
    let depth = *[0, 0, 0, 1, 1, 2, 3, 5].choose(rng).unwrap();
    let (token, task) = (InstanceId::new(depth + 1).unwrap(), TaskId(depth));
    let (intent, next) = (random_intent(rng), random_intent(rng));
    let with = |flags, data| StubIntent {
        flags: intent.flags | flags,
        data,
        ..intent
    };
    let tag = Some(Label::Tag(backstack::TaskId(number)));
    let own_task = Flags::NEW_TASK | Flags::MULTIPLE_TASK | Flags::NEW_DOCUMENT;
    let outsider = StubIntent::plain(stubs().outside(rng.random()), Flags::empty());
    let asking = Origin::Stub(token, rng.random::<bool>().then_some(1));
    let act = match rng.random_range(0..32) {
        0..3 => Act::Start(vec![with(own_task, tag)], Origin::Context),
        3 => Act::Start(vec![with(Flags::NEW_TASK, tag)], Origin::Context),
        4..8 => Act::Start(vec![intent], Origin::AppTask(task)),
        8..12 => Act::Start(vec![intent], asking),
        12 => Act::Start(vec![outsider], asking),
        13 => Act::Start(vec![with(Flags::FORWARD_RESULT, None)], asking),
        14 => Act::Start(vec![with(Flags::NEW_TASK, intent.data)], Origin::Context),
        15 => Act::Start(vec![intent, next], Origin::Stub(token, None)),
        16 => Act::Start(vec![with(Flags::NEW_TASK, None), next], Origin::Context),
        30..32 => Act::Start(
            vec![intent],
            Origin::Stub(InstanceId::new(DEEPEST + 1).unwrap(), None),
        ),
        other => Act::Call(match other {
            17..20 => Call::Finish(token, -1),
            20 => Call::MoveToFront(task),
            21 => Call::MoveToBack(token),
            22 => Call::RemoveTask(task),
            23 => Call::StartHome,
            24 => Call::Kill(intent.stub),
            25 => Call::PressHome,
            26 => Call::PickInRecents(task),
            27 => Call::StartProcess(intent.stub),
            28 => Call::Screen { is_on: false },
            _ => Call::Swipe(task),
        }),
    };
    Step {
        act,
        then_rests: rng.random_bool(0.7),
    }
}

/// The number of steps up to the first after which the sides differ, and what each showed.
fn first_difference(sides: &mut [Side; 2], steps: &[Step]) -> Option<(usize, [Seen; 2])> {
    for side in &mut *sides {
        side.platform.reset();
        side.started.clear();
        side.last.clear();
        side.outsiders.clear();
    }
    steps.iter().enumerate().find_map(|(at, step)| {
        let mut play = |act: &Act| {
            let seen = (sides.each_mut()).map(|side| side.play(act, step.then_rests));
            (seen[0] != seen[1]).then_some((at + 1, seen))
        };
        // The model has no action for a screen that is off but to turn it on.
        let wakes = matches!(step.act, Act::Call(Call::Screen { .. }));
        play(&step.act).or_else(|| wakes.then(|| play(&Act::Call(Call::Screen { is_on: true })))?)
    })
}

fn shrunk_difference(sides: &mut [Side; 2], mut steps: Vec<Step>) -> Option<String> {
    let (length, mut seen) = first_difference(sides, &steps)?;
    steps.truncate(length);
    for at in (0..length).rev() {
        for rests in [false, true] {
            let mut plainer = steps.clone();
            match plainer.get_mut(at) {
                Some(step) if rests && !step.then_rests => step.then_rests = true,
                Some(_) if !rests => drop(plainer.remove(at)),
                _ => continue,
            }
            if let Some((length, other)) = first_difference(sides, &plainer) {
                plainer.truncate(length);
                (steps, seen) = (plainer, other);
            }
        }
    }
    let steps = String::from_iter(steps.iter().map(|it| format!("{it:?}\n")));
    Some(format!(
        "{steps}simulated: {:?}\nAndroid:   {:?}\n",
        seen[0], seen[1]
    ))
}

/// `BACKSTACK_HOSTS=API,FIRST,COUNT` chooses the level and the seeds.
#[test]
#[ignore = "needs a JDK and Maven"]
fn the_simulated_host_does_what_android_does() {
    let setting = std::env::var("BACKSTACK_HOSTS").unwrap_or("36,0,100".to_owned());
    let numbers = Vec::from_iter(setting.split(',').map(|it| it.parse::<u32>().unwrap()));
    let (api, seeds) = (
        Api::new(numbers[0]).unwrap(),
        numbers[1]..numbers[1] + numbers[2],
    );
    let android = HostKind::Android(Arc::new(Android::new().unwrap()));
    let mut sides = [HostKind::Simulated, android].map(|kind| Side {
        platform: kind.open(stubs(), api).unwrap(),
        started: Vec::new(),
        outsiders: Vec::new(),
        last: BTreeMap::new(),
    });

    let differences = seeds.filter_map(|seed| {
        let rng = &mut ChaCha20Rng::seed_from_u64(seed.into());
        let steps = Vec::from_iter((1..=LENGTH as u64).map(|it| random_step(rng, it)));
        Some(format!(
            "seed {seed}:\n{}",
            shrunk_difference(&mut sides, steps)?
        ))
    });
    let differences = Vec::from_iter(differences.take(8));
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
