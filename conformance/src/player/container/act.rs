//! Making one move on both sides.

use backstack::{Intent, ResultRequest};
use backstack_model::{self as model, Action, Refusal, Rule, Start, UserId};
use smallvec::SmallVec;

use super::ContainerRun;
use super::preconditions::{actor, model_only, natively};
use super::records::Audit;
use crate::domain::{Conditions, Halt, HostCallback, Move, Property};
use crate::host::{Call, QueuedCallback, task_of};
use crate::player::faults::needs_a_slot;
use crate::subject::{
    ActivityRef, Caller, Event, GuestIntent, MoreFeatures, request_with_who, result_with_data,
};

impl ContainerRun {
    pub(super) fn make(&mut self, step: &Move) -> Result<(), Halt> {
        let is_held = matches!(*step, Move::Act(_, conditions) if conditions.hold);
        self.host.faults.is_late = is_held || !self.is_settled();
        let holds = match *step {
            Move::Act(ref action, conditions) => {
                self.act(step, action, conditions)?;
                if self.log.is_beyond_reach {
                    return Ok(());
                }
                let in_flight = &mut self.oracle.unsettled.in_flight;
                *in_flight = in_flight.saturating_add(conditions.hold.into());
                conditions.hold
            }
            Move::Settle => false,
            Move::Stop(stop) => self.force_stop(step, stop).map(|()| false)?,
            Move::Deliver(index) => self.deliver(index).map(|()| !self.is_settled())?,
            Move::Timeout => self.pass_timeout().map(|()| !self.is_settled())?,
            Move::Restart => self.tell(Event::Restart).map(|_| !self.is_settled())?,
            Move::Misdeliver {
                callback,
                target,
                fault,
            } => {
                let queued = self.misdelivered(callback, target, fault)?;
                self.tell(queued.event()).map(|_| !self.is_settled())?
            }
        };
        if !holds {
            return self.settle();
        }
        match self.oracle.unsettled.is_unsynced {
            true => self.deliver_without_a_sync()?,
            false => drop(self.tell(Event::Idle)?),
        }
        self.pair_if_matching();
        self.check_records(Audit::InFlight).map(drop)
    }

    fn act(&mut self, step: &Move, action: &Action, conditions: Conditions) -> Result<(), Halt> {
        self.check_fault(step)?;
        if self.oracle.unsettled.is_unsynced && !conditions.unsynced {
            self.tell(Event::Idle)?;
        }
        let actor = match actor(&self.oracle.native, action)? {
            Some(id) => Some(self.who(id)?),
            None => None,
        };
        self.answer.apart = self.stubs_apart();
        self.answer.had_uncreated =
            (self.host.stubs()).any(|it| it.lifecycle == model::Lifecycle::Initializing);
        let has_caught_up = matches!(action, Action::Kill { .. }) && self.has_caught_up();
        let drops_reorder = self.dropped_reorder(step).is_some();
        let (device, native) = (&self.installed.device, &self.oracle.native);
        self.answer.finds_no_slot = conditions.slots_full && needs_a_slot(device, native, action);
        if let Some(Start {
            caller: model::Caller::Instance(id),
            request_code: Some(_),
            ..
        }) = step.start()
        {
            self.note_asker(*id);
        }
        let beyond_reach = match self.act_natively(step) {
            Err(halt) if self.log.is_beyond_reach => Some(halt),
            made => made.map(|()| None)?,
        };
        if let Some(who) = actor.filter(|_| !matches!(action, Action::Return(_) | Action::Swipe(_)))
        {
            self.host.revive_caller(who.slot);
        }
        let services = match actor.filter(|_| conditions.slots_full) {
            Some(who) => self.fill_slots(who)?,
            None => Vec::new(),
        };
        let faults = &mut self.host.faults;
        (faults.drops_reorders, faults.loses) = (drops_reorder, conditions.lost);
        (faults.misses_swaps, faults.missed_swaps) =
            (conditions.missed_swaps > 0, conditions.missed_swaps);
        self.log.is_last = drops_reorder || conditions.lost == Some(HostCallback::Created);
        self.answer.user = actor.and_then(|who| who.user.0.try_into().ok());
        self.host.faults.list_limit = conditions.cut_recents;
        self.oracle.unsettled.disturbed |= conditions.is_faulty();
        if conditions.cut_recents.is_some() {
            self.tell(Event::Idle)?;
        }
        match (action, actor) {
            _ if self.act_outside(action, actor, conditions)? => {}
            (&Action::Launch { activity, user }, _) => {
                if self.log.refusal.is_none() {
                    self.go_home(conditions)?;
                }
                self.answer.user = Some(user);
                let intent = model::Intent::launcher(activity);
                let intent = self.guests.build(GuestIntent { intent, extras: 0 }, false);
                let user = virtual_user(user);
                self.start(Caller::Launcher { user }, &[intent], conditions)?;
            }
            (Action::Start(start), _) => self.call(start, &[], actor, conditions)?,
            (Action::StartAll { first, rest }, _) => self.call(first, rest, actor, conditions)?,
            (Action::Home, _) => self.host.apply(Call::PressHome),
            (&Action::Finish { result_code, .. }, Some(who)) => {
                self.finish(who, result_code)?;
            }
            (Action::Back, Some(who)) => drop(self.handle(Event::Back(who))?),
            (Action::MoveToFront(_), Some(who)) => drop(self.handle(Event::MoveToFront(who))?),
            (Action::MoveToBack(_), Some(who)) => drop(self.handle(Event::MoveToBack(who))?),
            (Action::Return(_), Some(who)) => {
                self.go_home(conditions)?;
                self.host.apply(Call::PickInRecents(task_of(who.task)));
            }
            (Action::Swipe(_), Some(who)) if conditions.by_app => {
                self.handle(Event::FinishTask(who))?;
            }
            (Action::Swipe(_), Some(who)) => self.swipe(who, conditions),
            (Action::ScreenOff | Action::ScreenOn, _) => {
                let is_on = *action == Action::ScreenOn;
                self.handle(Event::Screen { is_on })?;
                self.host.apply(Call::Screen { is_on });
            }
            (Action::Kill { .. }, _) => self.kill(has_caught_up)?,
            _ => {}
        }
        self.host.settle();
        self.oracle.unsettled.is_unsynced |= conditions.unsynced;
        if conditions.slots_full {
            self.free_slots(services)?;
        }
        beyond_reach.map_or(Ok(()), |halt| self.check_survival(halt))
    }

    /// A container cannot get this move right, and has to live through it all the same.
    fn check_survival(&mut self, left_out: Halt) -> Result<(), Halt> {
        self.drain()?;
        self.check_records(Audit::InFlight)?;
        self.log.failures.keep_only(Property::InvariantsHold);
        self.log.is_last = true;
        match self.log.failures.is_empty() {
            true => Err(left_out),
            false => Ok(()),
        }
    }

    fn finish(&mut self, who: ActivityRef, result_code: i32) -> Result<(), Halt> {
        let has_data = self.more_features.contains(MoreFeatures::RESULT_DATA);
        let data = has_data
            .then(|| result_with_data(result_code).data)
            .flatten();
        self.handle(match &data {
            Some(data) => Event::FinishWithData {
                who,
                result_code,
                data,
            },
            None => Event::Finish { who, result_code },
        })?;
        Ok(())
    }

    pub(super) fn act_natively(&mut self, step: &Move) -> Result<(), Halt> {
        let (device, native) = (&self.installed.device, &mut self.oracle.native);
        natively(device, native, step, self.features, &mut self.log)?;
        self.check_reach(step, None)?;
        self.oracle.rule = self.log.trace.deciding_rule();
        let mut intents = self.log.trace.intents().iter();
        let events = self.log.trace.events();
        for (at, event) in events.iter().enumerate() {
            // The host destroys a swiped task's stubs before a container can reach any of them.
            let unreachable = match (step, event) {
                (
                    Move::Act(Action::Swipe(_), Conditions { by_app: false, .. }),
                    &model::Event::ResultSent { to, .. },
                ) => self.oracle.native.instance(to).is_none(),
                _ => false,
            };
            let intent = match (step, event) {
                (
                    Move::Act(action, _),
                    model::Event::Created(..) | model::Event::IntentSent(..),
                ) => intents.next().map(|it| self.expected(it, action)),
                _ => None,
            };
            if !unreachable && !is_passing_resume(&events[at..]) {
                self.oracle.deliveries.note(event, intent, &self.host.state);
            }
            match *event {
                model::Event::Reordered(id) => self.oracle.unsettled.reordered.push(id),
                model::Event::Reparented(id, task) => {
                    self.oracle.unsettled.reparented.push((id, task))
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        start: &Start,
        rest: &[model::Intent],
        actor: Option<ActivityRef>,
        conditions: Conditions,
    ) -> Result<(), Halt> {
        let intents = [&start.intent].into_iter().chain(rest);
        let intents: SmallVec<[Intent; 2]> = (intents.enumerate())
            .map(|(place, &it)| {
                self.guests
                    .build(self.as_sent(it, place), conditions.implicit)
            })
            .collect();
        self.oracle.intents_sent += intents.len();
        let Some(who) = actor else {
            let (installed, user) = (self.installed.clone(), start.user.unwrap_or(0));
            let member = match start.caller {
                model::Caller::Context(member) => installed.activities.get(member.index()),
                _ => None,
            };
            let package = &member
                .ok_or_else(|| model_only("a start from no app"))?
                .package;
            self.answer.user = Some(user);
            let user = virtual_user(user);
            if self.log.trace.fired().contains(Rule::ContextNeedsNewTask) {
                return self.throw_in_the_guest(user, package);
            }
            return self.start(Caller::Context { user, package }, &intents, conditions);
        };
        let request_code = start.request_code.map(u32::from);
        let has_who = self.more_features.contains(MoreFeatures::RESULT_DATA);
        let request = request_code.filter(|_| has_who).map(request_with_who);
        let caller = match &request {
            Some(ResultRequest {
                code,
                who: Some(result_who),
            }) => Caller::Fragment {
                who,
                request_code: *code,
                result_who,
            },
            _ => Caller::Activity { who, request_code },
        };
        self.start(caller, &intents, conditions)?;
        if start.finish_caller && self.answer.refusal.is_none() {
            self.finish(who, 0)?;
        }
        Ok(())
    }

    /// `ContextImpl` throws before any hook. All that a container sees is the caller's process.
    fn throw_in_the_guest(&mut self, user: backstack::UserId, package: &str) -> Result<(), Halt> {
        self.answer.refusal = self.log.refusal;
        let process = self.guests.process(package, package);
        let is_running = (self.host.state.processes.iter())
            .any(|it| it.running && it.process == process && virtual_user(it.user) == user);
        if !is_running && self.more_features.contains(MoreFeatures::FULL_SLOTS) {
            let name = package;
            self.handle(Event::StartService {
                user,
                package,
                name,
            })?;
        }
        Ok(())
    }

    fn start(&mut self, caller: Caller, intents: &[Intent], how: Conditions) -> Result<(), Halt> {
        self.host.faults.drops_starts = how.dropped;
        self.answer.refusal = self.handle(Event::Start { caller, intents })?;
        self.host.faults.drops_starts = false;
        if self.answer.finds_no_slot {
            if self.answer.refusal.is_none() {
                let detail = "a start goes ahead though no slot is free";
                self.log.failures.add(Property::SlotsConsistent, detail);
            }
        } else if self.answer.refusal != self.log.refusal {
            let words = |refusal: Option<Refusal>| match refusal {
                Some(refusal) => format!("throws {refusal:?}"),
                None => "goes ahead".to_owned(),
            };
            let (native, own) = (words(self.log.refusal), words(self.answer.refusal));
            let detail = format!("the start {own}, where on Android it {native}");
            self.log.failures.add(Property::MatchesReference, detail);
        }
        Ok(())
    }

    /// The way to an icon, or to Recents.
    fn go_home(&mut self, conditions: Conditions) -> Result<(), Halt> {
        self.host.apply(Call::PressHome);
        self.host.settle();
        match conditions.hold || !self.is_settled() {
            _ if conditions.unsynced => self.deliver_without_a_sync(),
            true => self.tell(Event::Idle).map(drop),
            false => self.drain(),
        }
    }

    fn swipe(&mut self, member: ActivityRef, conditions: Conditions) {
        let queued = self.host.state.queue.len();

        self.host.apply(Call::Swipe(task_of(member.task)));
        self.host.settle();
        if conditions.silent {
            while self.host.proceed() {}
            let later: Vec<QueuedCallback> = self.host.state.queue.drain(queued..).collect();
            let others = later.into_iter().filter(|it| it.who.task != member.task);
            self.host.state.queue.extend(others);
        }
    }

    /// The process that has just died natively dies in the container. It has told all it had to,
    /// but the callbacks of other processes stay in flight if the host has caught up.
    fn kill(&mut self, has_caught_up: bool) -> Result<(), Halt> {
        let mut events = self.log.trace.events().iter();
        let died = events.find_map(|event| match *event {
            model::Event::ProcessDied(process, user) => Some((Some(process), user)),
            _ => None,
        });
        self.oracle.has_killed = true;
        if !self.is_settled() && !has_caught_up {
            self.drain()?;
        }
        let mut processes = self.host.state.processes.iter();
        if let Some(&victim) = processes.find(|it| Some((it.process, it.user)) == died) {
            let is_its_own = |it: &QueuedCallback| it.who.slot == victim.slot;
            while let Some(at) = self.host.state.queue.iter().position(is_its_own) {
                self.deliver(at)?;
            }
            self.host.end_process(victim.slot);
            // The container may not have heard that it was started again.
            if victim.running {
                self.handle(Event::ProcessDied(victim.slot))?;
            }
        }
        Ok(())
    }
}

/// Whether the first event is an `onResume` that the app's process runs only on its way to
/// `onPause`. The system has not resumed that activity, and sends it nothing.
fn is_passing_resume(events: &[model::Event]) -> bool {
    use model::{
        Callback::{Pause, Resume},
        Event::Callback,
    };
    matches!(events, [Callback(resumed, Resume), Callback(paused, Pause), ..] if resumed == paused)
}

pub(super) fn virtual_user(user: UserId) -> backstack::UserId {
    backstack::UserId(user.into())
}
