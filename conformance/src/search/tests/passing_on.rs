//! A container that leaves all it can to the host, as those of the VirtualApp family do.

use std::collections::HashSet;
use std::sync::Arc;

use backstack::{
    ActivityId, ActivityResult, Flags, Intent, Place, ProxyExtras, ResultRequest, Slot, Stub, Time,
    Token,
};
use backstack_model::{self as model, Action, Api, Declaration, Options, Start, State};

use crate::domain::{Filters, Installed, Move};
use crate::host::HostKind;
use crate::player::{Lockstep, Target};
use crate::subject::{
    About, Caller, Container, Ended, Event, Guests, Handled, Host, MoreFeatures, StubStart, Subject,
};

#[derive(Clone, Copy, PartialEq)]
enum Habit {
    PassesAllOn,
    DropsResultData,
    DropsResultWho,
    /// It makes each `SINGLE_TOP` start from its first stub, and for a result.
    AsksFromTheRoot,
    /// It answers `CLEAR_TOP` by finishing the caller, and a start with `SINGLE_TOP`.
    Clears {
        posts: bool,
    },
}

struct PassingOn(About, Habit);

#[derive(Clone)]
struct Running {
    guests: Arc<Guests>,
    habit: Habit,
    records: u64,
}

impl Container for PassingOn {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let (guests, habit, records) = (guests.clone(), self.1, 0);
        Ok(Box::new(Running {
            guests,
            habit,
            records,
        }))
    }
}

impl Running {
    /// Each activity has a stub class of its own, so the guest's flags mean the same on the host.
    fn start(&mut self, caller: Caller, intents: &[Intent], host: &mut dyn Host) {
        let user = backstack::UserId(0);
        let (from, request) = match backstack::Caller::from(caller) {
            backstack::Caller::ForResult(_, request) => (token_of(caller), Some(request)),
            _ => (token_of(caller), None),
        };
        let request = request.map(|it| match self.habit {
            Habit::DropsResultWho => ResultRequest { who: None, ..it },
            _ => it,
        });
        let stubs = Vec::from_iter(intents.iter().map(|intent| {
            let id = self.guests.activity(intent.component().unwrap()).unwrap();
            let info = &self.guests.infos[id.index()];
            let stub = Stub {
                slot: Slot(info.process_name().contains(':').into()),
                translucent: info.is_translucent(),
                variant: id.0 as u8,
            };
            host.start_process(stub.slot, user, "app", info.process_name());
            self.records += 1;
            let record = ActivityId(self.records).binder();
            let extras = ProxyExtras::new(user, record, intent.clone(), info.clone());
            (stub, intent.flags(), extras)
        }));
        let mut starts = Vec::from_iter(stubs.iter().map(|it| StubStart::new(it.0, it.1, &it.2)));
        if let Habit::Clears { posts } = self.habit {
            match from.filter(|_| starts[0].flags.contains(Flags::CLEAR_TOP)) {
                Some(token) if posts => host.post_finish(token, &ActivityResult::CANCELED),
                Some(token) => host.finish(token),
                None => {}
            }
            starts[0].flags = from.map_or(Flags::NEW_TASK, |_| Flags::SINGLE_TOP);
        }
        if self.habit == Habit::AsksFromTheRoot && starts[0].flags.contains(Flags::SINGLE_TOP) {
            let request = ResultRequest { code: 1, who: None };
            return host.start_stubs(&starts, Some(Place::From(Token(1))), Some(&request));
        }
        host.start_stubs(&starts, from.map(Place::From), request.as_ref());
    }
}

fn token_of(caller: Caller) -> Option<Token> {
    match caller {
        Caller::Activity { who, .. } | Caller::Fragment { who, .. } => Some(who.token),
        _ => None,
    }
}

impl Subject for Running {
    fn handle(&mut self, _: Time, event: &Event, host: &mut dyn Host) -> Handled {
        match *event {
            Event::Start { caller, intents } => self.start(caller, intents, host),
            Event::Back(who) | Event::Finish { who, .. } => host.finish(who.token),
            Event::FinishWithData {
                who,
                result_code: code,
                data,
            } => {
                let data = (self.habit != Habit::DropsResultData).then(|| data.clone());
                host.finish_with_result(who.token, &ActivityResult { code, data });
            }
            _ => {}
        }
        Ok(None)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        Some(Box::new(self.clone()))
    }
}

const MAIN: model::ActivityId = model::ActivityId(0);
const PICK: model::ActivityId = model::ActivityId(1);
const SHEET: model::ActivityId = model::ActivityId(2);

fn sides(habit: Habit, api: Api) -> Box<dyn Lockstep> {
    let mut activities = ["Main", "Pick", "Sheet"].map(|name| Declaration::new("app", name));
    (activities[1].process, activities[2].translucent) = (Some(":pick".to_owned()), true);
    let mut options = Options::default();
    options.processes = true;
    let installed = Installed::new(activities, Filters::default(), api, options).unwrap();
    let mut about = About::new("passing-on", "1", 2);
    (about.extra_stubs, about.more_features) = (2, MoreFeatures::RESULT_DATA);
    let target = Target::Container(Arc::new(PassingOn(about, habit)), HostKind::Simulated);
    target.lockstep(&Arc::new(installed)).unwrap()
}

fn from_context(flags: model::Flags) -> Move {
    Action::from(Start::new(model::Caller::Context(MAIN), MAIN, flags)).into()
}

fn moves(state: &State) -> Vec<Move> {
    let Some(top) = state.top() else {
        let flags = [model::Flags::NEW_TASK, model::Flags::empty()];
        return flags.map(from_context).to_vec();
    };
    let start = |target, flags| Start::new(model::Caller::Instance(top.id()), target, flags);
    let (activity, user) = (PICK, 0);
    let mut actions = vec![Action::Back, Action::Kill { activity, user }];
    actions.extend(state.tasks().map(|it| Action::Swipe(it.id())));
    actions.extend(state.instances().iter().map(|it| Action::Finish {
        instance: it.id(),
        result_code: -1,
    }));
    for target in [PICK, SHEET]
        .into_iter()
        .filter(|_| state.instances().len() < 3)
    {
        let (plain, own_task) = (
            model::Flags::empty(),
            model::Flags::NEW_TASK | model::Flags::MULTIPLE_TASK,
        );
        for flags in [plain, own_task, model::Flags::CLEAR_TOP] {
            let mut asking = start(target, flags);
            asking.request_code = Some(2);
            actions.push(asking.into());
        }
        let forwarding = start(target, model::Flags::FORWARD_RESULT);
        let (first, rest) = (start(MAIN, plain), vec![forwarding.intent]);
        actions.extend([forwarding.into(), Action::StartAll { first, rest }]);
    }
    actions.into_iter().map(Move::from).collect()
}

/// The number of results that guests got within five moves, or the first failure.
fn search(habit: Habit, api: Api) -> Result<usize, String> {
    let mut sides = sides(habit, api);
    let (mut level, mut seen, mut results) =
        (vec![(sides.save().unwrap(), Vec::new())], HashSet::new(), 0);
    for _ in 0..5 {
        for (state, path) in std::mem::take(&mut level) {
            sides.restore(&state);
            for step in moves(sides.position().model) {
                sides.restore(&state);
                if sides.step(&step).is_err() {
                    continue;
                }
                let path = [&path[..], &[step]].concat();
                if let Some(failure) = sides.log().failures.first() {
                    return Err(format!("{} after {path:?}", failure.detail));
                }
                let callbacks = sides.log().trace.callbacks();
                results += callbacks
                    .filter(|it| it.1.name() == "onActivityResult")
                    .count();
                if seen.insert(sides.fingerprint()) {
                    level.push((sides.save().unwrap(), path));
                }
            }
        }
    }
    Ok(results)
}

#[test]
fn the_host_routes_forwards_and_cancels_results_and_starts_several_stubs() {
    for level in 34..=37 {
        let results = search(Habit::PassesAllOn, Api::new(level).unwrap());
        assert!(
            results.as_ref().is_ok_and(|&it| it > 100),
            "API {level}: {results:?}"
        );
    }
}

#[test]
fn a_result_that_the_host_routes_still_needs_all_its_parts() {
    for (habit, part) in [
        (Habit::DropsResultData, "without the data"),
        (Habit::DropsResultWho, "without the resultWho"),
    ] {
        let failure = search(habit, Api::DEFAULT).unwrap_err();
        assert!(failure.contains(part), "{failure}");
    }
}

#[test]
fn a_posted_finish_runs_after_the_start() {
    for posts in [true, false] {
        let mut sides = sides(Habit::Clears { posts }, Api::DEFAULT);
        sides.step(&from_context(model::Flags::NEW_TASK)).unwrap();

        for flags in [model::Flags::empty(), model::Flags::CLEAR_TOP] {
            let caller = model::Caller::Instance(sides.position().model.top().unwrap().id());
            sides
                .step(&Action::from(Start::new(caller, PICK, flags)).into())
                .unwrap();
        }

        // Posted, it takes the stub that the start has just reused.
        assert_eq!(sides.log().failures.is_empty(), !posts);
    }
}

#[test]
fn results_that_pile_up_on_the_host_count_against_the_bounds() {
    let mut sides = sides(Habit::AsksFromTheRoot, Api::DEFAULT);
    sides.step(&from_context(model::Flags::NEW_TASK)).unwrap();
    let mut start = |flags| {
        let caller = model::Caller::Instance(sides.position().model.top().unwrap().id());
        sides
            .step(&Action::from(Start::new(caller, PICK, flags)).into())
            .unwrap();
        sides.position().waiting
    };
    start(model::Flags::empty());

    let waiting = [(); 5].map(|()| start(model::Flags::SINGLE_TOP));

    assert_eq!(waiting, [0, 0, 1, 2, 3]);
}

#[test]
fn fresh_tags_make_no_new_states() {
    use crate::subject::{CanonicalIds, Fingerprint};
    use std::hash::Hasher;

    let mut options = Options::default();
    options.processes = true;
    let installed = Installed::new(
        [Declaration::new("app", "Main")],
        Filters::default(),
        Api::DEFAULT,
        options,
    );
    let guests = Arc::new(Guests::new(Arc::new(installed.unwrap())));
    let fingerprints = [1, 2].map(|tag| {
        let about = About::new("", "", 1);
        let mut host =
            crate::host::StubHost::new(&HostKind::Simulated, &about, guests.clone()).unwrap();
        let (user, info) = (backstack::UserId(0), guests.infos[0].clone());
        let intent = Intent::new().with_component(info.component().clone());
        let extras = ProxyExtras::new(user, ActivityId(tag).binder(), intent, info);
        let stub = Stub {
            slot: Slot(0),
            translucent: false,
            variant: 0,
        };
        host.start_process(stub.slot, user, "app", "app");
        host.start_stub(
            stub,
            Flags::NEW_TASK,
            &extras,
            Place::NewTask(backstack::TaskId(tag)),
        );
        host.settle();
        assert_eq!(
            host.recent_tasks().tasks[0].tag,
            Some(backstack::TaskId(tag))
        );
        let mut hasher = Fingerprint::new();
        host.fingerprint(|_| 0, &mut CanonicalIds::default(), &mut hasher);
        hasher.finish()
    });
    assert_eq!(fingerprints[0], fingerprints[1]);
}
