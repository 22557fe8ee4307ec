//! Making one move on both sides.

use backstack::Intent;
use backstack_model::{
    self as model, Action, Device, InstanceId, Refusal, Rule, Start, State, UserId,
};
use smallvec::SmallVec;

use super::{ContainerRun, outside};
use crate::domain::{Conditions, Halt, Misdelivery, Move, Property};
use crate::host::{Call, QueuedCallback, task_of};
use crate::player::StepLog;
use crate::player::model::advance_if_possible;
use crate::subject::{ActivityRef, Caller, Event, Features};

impl ContainerRun {
    pub(super) fn is_supported(&self, step: &Move) -> Result<(), Halt> {
        outside::check(step, &self.oracle.native, &self.installed)?;
        if self.features == Features::all() {
            return Ok(());
        }
        require(Features::needed_by(step, &self.installed), self.features)
    }

    /// As far as the native side tells.
    pub(super) fn is_possible(&mut self, step: &Move) -> bool {
        match *step {
            Move::Act(ref action, _) => {
                let (mut native, device) = (self.oracle.native.clone(), &self.installed.device);
                actor(&native, action).is_ok()
                    && natively(device, &mut native, step, self.features, &mut self.log).is_ok()
                    && self.check_reach(action, Some(&native)).is_ok()
            }
            Move::Misdeliver {
                callback,
                target,
                fault: Misdelivery::Repeated,
            } => self.can_repeat(callback, target),
            _ => true,
        }
    }

    pub(super) fn make(&mut self, step: &Move) -> Result<(), Halt> {
        let is_held = matches!(*step, Move::Act(_, conditions) if conditions.hold);
        self.host.faults.is_late = is_held || !self.is_settled();
        let holds = match *step {
            Move::Act(ref action, conditions) => {
                self.act(step, action, conditions)?;
                let in_flight = &mut self.oracle.unsettled.in_flight;
                *in_flight = in_flight.saturating_add(conditions.hold.into());
                conditions.hold
            }
            Move::Settle => false,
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
        self.tell(Event::Idle)?;
        self.pair_if_matching();
        Ok(())
    }

    fn act(&mut self, step: &Move, action: &Action, conditions: Conditions) -> Result<(), Halt> {
        let actor = match actor(&self.oracle.native, action)? {
            Some(id) => Some(self.who(id)?),
            None => None,
        };
        self.answer.uncreated_replacements = self.uncreated_replacements();
        self.act_natively(step, action)?;
        if let Some(who) = actor.filter(|_| !matches!(action, Action::Return(_) | Action::Swipe(_)))
        {
            self.host.revive_caller(who.slot);
        }
        self.answer.user = actor.and_then(|who| who.user.0.try_into().ok());
        self.host.faults.list_limit = conditions.cut_recents;
        self.oracle.unsettled.disturbed |= conditions.is_faulty();
        if conditions.cut_recents.is_some() {
            self.tell(Event::Idle)?;
        }
        match (action, actor) {
            _ if self.act_outside(action, actor)? => {}
            (&Action::Launch { activity, user }, _) => {
                if self.log.refusal.is_none() {
                    self.go_home(conditions)?;
                }
                self.answer.user = Some(user);
                let intent = self.guests.intent(&model::Intent::launcher(activity));
                let user = virtual_user(user);
                self.start(Caller::Launcher { user }, &[intent], conditions)?;
            }
            (Action::Start(start), _) => self.call(start, &[], actor, conditions)?,
            (Action::StartAll { first, rest }, _) => self.call(first, rest, actor, conditions)?,
            (Action::Home, _) => drop(self.host.apply(Call::PressHome)),
            (&Action::Finish { result_code, .. }, Some(who)) => {
                self.handle(Event::Finish { who, result_code })?;
            }
            (Action::Back, Some(who)) => drop(self.handle(Event::Back(who))?),
            (Action::MoveToFront(_), Some(who)) => drop(self.handle(Event::MoveToFront(who))?),
            (Action::MoveToBack(_), Some(who)) => drop(self.handle(Event::MoveToBack(who))?),
            (Action::Return(_), Some(who)) => {
                self.go_home(conditions)?;
                self.host.apply(Call::PickInRecents(task_of(who.task)));
            }
            (Action::Swipe(_), Some(who)) => self.swipe(who, conditions),
            (Action::ScreenOff | Action::ScreenOn, _) => {
                let is_on = *action == Action::ScreenOn;
                self.handle(Event::Screen { is_on })?;
                self.host.apply(Call::Screen { is_on });
            }
            (Action::Kill { .. }, _) => self.kill()?,
            _ => {}
        }
        self.host.settle();
        Ok(())
    }

    fn act_natively(&mut self, step: &Move, action: &Action) -> Result<(), Halt> {
        let (device, native) = (&self.installed.device, &mut self.oracle.native);
        natively(device, native, step, self.features, &mut self.log)?;
        self.check_reach(action, None)?;
        self.oracle.rule = self.log.trace.deciding_rule();
        let events = self.log.trace.events();
        for (at, event) in events.iter().enumerate() {
            // The host destroys a swiped task's stubs before a container can reach any of them.
            let unreachable = match (action, event) {
                (Action::Swipe(_), &model::Event::ResultSent { to, .. }) => {
                    self.oracle.native.instance(to).is_none()
                }
                _ => false,
            };
            if !unreachable && !is_passing_resume(&events[at..]) {
                self.oracle.deliveries.note(event);
            }
            match *event {
                model::Event::Reordered(id) => self.oracle.unsettled.reordered.push(id),
                model::Event::Reparented(id, _) => self.oracle.unsettled.reparented.push(id),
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
        let intents: SmallVec<[Intent; 2]> = intents.map(|it| self.guests.intent(it)).collect();
        let Some(who) = actor else {
            let (installed, user) = (self.installed.clone(), start.user.unwrap_or(0));
            let member = match start.caller {
                model::Caller::Context(member) => installed.activities.get(member.index()),
                _ => None,
            };
            self.answer.user = Some(user);
            let caller = Caller::Context {
                user: virtual_user(user),
                package: &member
                    .ok_or_else(|| model_only("a start from no app"))?
                    .package,
            };
            return self.start(caller, &intents, conditions);
        };
        let request_code = start.request_code.map(u32::from);
        self.start(Caller::Activity { who, request_code }, &intents, conditions)?;
        if start.finish_caller && self.answer.refusal.is_none() {
            self.handle(Event::Finish {
                who,
                result_code: 0,
            })?;
        }
        Ok(())
    }

    fn start(&mut self, caller: Caller, intents: &[Intent], how: Conditions) -> Result<(), Halt> {
        self.host.faults.drops_starts = how.dropped;
        self.answer.refusal = self.handle(Event::Start { caller, intents })?;
        self.host.faults.drops_starts = false;
        if self.answer.refusal != self.log.refusal {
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

    /// The process that has just died natively dies in the container. It has told all it had to.
    fn kill(&mut self) -> Result<(), Halt> {
        let mut events = self.log.trace.events().iter();
        let died = events.find_map(|event| match *event {
            model::Event::ProcessDied(process, user) => Some((Some(process), user)),
            _ => None,
        });
        self.oracle.has_killed = true;
        if !self.is_settled() {
            self.drain()?;
        }
        let mut processes = self.host.state.processes.iter();
        if let Some(&victim) = processes.find(|it| Some((it.process, it.user)) == died) {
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

fn natively(
    device: &Device,
    native: &mut State,
    step: &Move,
    features: Features,
    log: &mut StepLog,
) -> Result<(), Halt> {
    log.refusal = advance_if_possible(device, native, step, &mut log.trace)?;
    if matches!(*step, Move::Act(Action::Return(task), _) if native.task(task).is_none()) {
        return Err(model_only("starting a finished task again from Recents"));
    }
    if log.trace.fired().contains(Rule::OtherUser) {
        return Err(model_only("a start into another user"));
    }
    require(Features::REFUSALS.when(log.refusal.is_some()), features)
}

/// The instance that makes a call, or through which a task is named.
fn actor(native: &State, action: &Action) -> Result<Option<InstanceId>, Halt> {
    Ok(match *action {
        Action::Start(start) | Action::StartAll { first: start, .. } => match start.caller {
            _ if start.display.is_some_and(|it| it != 0) => {
                return Err(model_only("a second display"));
            }
            model::Caller::Instance(id) => Some(id),
            model::Caller::Context(_) => None,
            _ => return Err(model_only("`AppTask.startActivity`")),
        },
        Action::Back => native.top().map(|top| top.id()),
        Action::Finish { instance, .. } => Some(instance),
        Action::Return(task)
        | Action::Swipe(task)
        | Action::MoveToFront(task)
        | Action::MoveToBack(task) => {
            let top = native.task(task).and_then(|task| task.instances().last());
            Some(
                top.ok_or_else(|| model_only("a finished task in Recents"))?
                    .id(),
            )
        }
        _ => None,
    })
}

fn model_only(what: &str) -> Halt {
    Halt::Unsupported(format!("{what} is checked on the model alone"))
}

fn require(needed: Features, supported: Features) -> Result<(), Halt> {
    match needed.difference(supported).names().next() {
        Some(name) => Err(Halt::Unsupported(format!(
            "the subject does not support {name}"
        ))),
        None => Ok(()),
    }
}

fn virtual_user(user: UserId) -> backstack::UserId {
    backstack::UserId(user.into())
}
