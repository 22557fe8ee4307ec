//! Making one move on both sides.

use backstack::Intent;
use backstack_model::{self as model, Action, InstanceId, Refusal, Rule, Start, State, UserId};
use smallvec::SmallVec;

use super::{Rig, World, panics};
use crate::host::{Notice, task_of};
use crate::play::{Conditions, Halt, Move, Property, advance_if_possible};
use crate::scenario::file::Misdelivery;
use crate::subject::{Caller, Event, Features, Who};

pub(super) type Acted = Result<(), Halt>;

impl World {
    /// Leaves what happened in `rig`. After an error, this world is of no further use.
    pub(crate) fn step(&mut self, rig: &mut Rig, step: &Move) -> Acted {
        rig.begin_move();
        if rig.features != Features::all() {
            require(Features::needed_by(step, &rig.installed), rig)?;
        }
        self.faults = self.faults.saturating_add(step.is_fault().into());
        panics::catching(|| self.make(rig, step)).unwrap_or_else(|message| {
            let detail = format!("the subject threw: {message}");
            rig.wiring.fault(Property::MatchesReference, detail);
            rig.threw = Some(message);
            Ok(())
        })
    }

    /// Whether [`Self::step`] takes this move, as far as Android's side tells.
    pub(crate) fn can_make(&self, rig: &mut Rig, step: &Move) -> bool {
        rig.begin_move();
        require(Features::needed_by(step, &rig.installed), rig).is_ok()
            && match *step {
                Move::Act(ref action, _) => {
                    actor(&self.native, action).is_ok()
                        && natively(rig, &mut self.native.clone(), step, action).is_ok()
                }
                Move::Misdeliver {
                    callback,
                    target,
                    fault: Misdelivery::Repeated,
                } => self.can_repeat(callback, target),
                _ => true,
            }
    }

    fn make(&mut self, rig: &mut Rig, step: &Move) -> Acted {
        let holds = match *step {
            Move::Act(ref action, conditions) => {
                self.act(rig, step, action, conditions)?;
                self.unsettled.in_flight =
                    (self.in_flight()).saturating_add(conditions.hold.into());
                conditions.hold
            }
            Move::Settle => false,
            Move::Deliver(index) => self.deliver(rig, index).map(|()| !self.is_settled())?,
            Move::Timeout => self.pass_timeout(rig).map(|()| !self.is_settled())?,
            Move::Restart => self.tell(rig, Event::Restart).map(|_| !self.is_settled())?,
            Move::Misdeliver {
                callback,
                target,
                fault,
            } => {
                let notice = self.stray(rig, callback, target, fault)?;
                self.tell(rig, notice.event()).map(|_| !self.is_settled())?
            }
        };
        if !holds {
            return self.settle(rig);
        }
        self.tell(rig, Event::Idle)?;
        self.pair_if_alike();
        Ok(())
    }

    fn act(
        &mut self,
        rig: &mut Rig,
        step: &Move,
        action: &Action,
        conditions: Conditions,
    ) -> Acted {
        let actor = match actor(&self.native, action)? {
            Some(id) => Some(self.who(rig, id)?),
            None => None,
        };
        self.act_natively(rig, step, action)?;
        rig.acting_user = actor.and_then(|who| who.user.0.try_into().ok());
        rig.wiring.list_limit = conditions.cut_recents;
        self.unsettled.disturbed |= conditions.is_faulty();
        if conditions.cut_recents.is_some() {
            self.tell(rig, Event::Idle)?;
        }
        match (action, actor) {
            (&Action::Launch { activity, user }, _) => {
                if rig.native_refusal.is_none() {
                    self.go_home(rig, conditions)?;
                }
                rig.acting_user = Some(user);
                let intent = rig.wiring.guests.intent(&model::Intent::launcher(activity));
                let user = virtual_user(user);
                self.start(rig, Caller::Launcher { user }, &[intent], conditions)?;
            }
            (Action::Start(start), _) => self.call(rig, start, &[], actor, conditions)?,
            (Action::StartAll { first, rest }, _) => {
                self.call(rig, first, rest, actor, conditions)?
            }
            (Action::Home, _) => self.port(rig).apply(&Action::Home),
            (&Action::Finish { result_code, .. }, Some(who)) => {
                self.handle(rig, Event::Finish { who, result_code })?;
            }
            (Action::Back, Some(who)) => drop(self.handle(rig, Event::Back(who))?),
            (Action::MoveToFront(_), Some(who)) => drop(self.handle(rig, Event::MoveToFront(who))?),
            (Action::MoveToBack(_), Some(who)) => drop(self.handle(rig, Event::MoveToBack(who))?),
            (Action::Return(_), Some(who)) => {
                self.go_home(rig, conditions)?;
                self.port(rig)
                    .apply(&Action::MoveToFront(task_of(who.task)));
            }
            (Action::Swipe(_), Some(who)) => self.swipe(rig, who, conditions),
            (Action::Kill { .. }, _) => self.kill(rig)?,
            _ => {}
        }
        self.port(rig).settle();
        Ok(())
    }

    fn act_natively(&mut self, rig: &mut Rig, step: &Move, action: &Action) -> Acted {
        natively(rig, &mut self.native, step, action)?;
        self.rule = rig.native_trace.deciding_rule();
        for event in rig.native_trace.events() {
            // The host destroys a swiped task's stubs before a container can reach any of them.
            let unreachable = match (action, event) {
                (Action::Swipe(_), &model::Event::ResultSent { to, .. }) => {
                    self.native.instance(to).is_none()
                }
                _ => false,
            };
            if !unreachable {
                self.ledger.note(event);
            }
            match *event {
                model::Event::Reordered(id) => self.unsettled.reordered.push(id),
                model::Event::Reparented(id, _) => self.unsettled.reparented.push(id),
                _ => {}
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        rig: &mut Rig,
        start: &Start,
        rest: &[model::Intent],
        actor: Option<Who>,
        conditions: Conditions,
    ) -> Acted {
        let intents = [&start.intent].into_iter().chain(rest);
        let intents: SmallVec<[Intent; 2]> =
            intents.map(|it| rig.wiring.guests.intent(it)).collect();
        let Some(who) = actor else {
            let (installed, user) = (rig.installed.clone(), start.user.unwrap_or(0));
            let member = match start.caller {
                model::Caller::Context(member) => installed.activities.get(member.index()),
                _ => None,
            };
            rig.acting_user = Some(user);
            let caller = Caller::Context {
                user: virtual_user(user),
                package: &member.ok_or_else(|| beyond("a start from no app"))?.package,
            };
            return self.start(rig, caller, &intents, conditions);
        };
        let request_code = start.request_code.map(u32::from);
        self.start(
            rig,
            Caller::Activity { who, request_code },
            &intents,
            conditions,
        )?;
        if start.finish_caller && rig.refusal.is_none() {
            self.handle(
                rig,
                Event::Finish {
                    who,
                    result_code: 0,
                },
            )?;
        }
        Ok(())
    }

    fn start(
        &mut self,
        rig: &mut Rig,
        caller: Caller,
        intents: &[Intent],
        how: Conditions,
    ) -> Acted {
        rig.wiring.drops_starts = how.dropped;
        rig.refusal = self.handle(rig, Event::Start { caller, intents })?;
        rig.wiring.drops_starts = false;
        if rig.refusal != rig.native_refusal {
            let words = |refusal: Option<Refusal>| match refusal {
                Some(refusal) => format!("throws {refusal:?}"),
                None => "goes ahead".to_owned(),
            };
            let (native, own) = (words(rig.native_refusal), words(rig.refusal));
            let detail = format!("the start {own}, where on Android it {native}");
            rig.wiring.fault(Property::MatchesReference, detail);
        }
        Ok(())
    }

    /// The way to an icon, or to Recents.
    fn go_home(&mut self, rig: &mut Rig, conditions: Conditions) -> Acted {
        let mut port = self.port(rig);
        port.apply(&Action::Home);
        port.settle();
        match conditions.hold || !self.is_settled() {
            true => self.tell(rig, Event::Idle).map(drop),
            false => self.drain(rig),
        }
    }

    fn swipe(&mut self, rig: &mut Rig, member: Who, conditions: Conditions) {
        let queued = self.phone.queue.len();
        let mut port = self.port(rig);
        port.apply(&Action::Swipe(task_of(member.task)));
        port.settle();
        if conditions.silent {
            let later: Vec<Notice> = self.phone.queue.drain(queued..).collect();
            let others = later.into_iter().filter(|it| it.who.task != member.task);
            self.phone.queue.extend(others);
        }
    }

    /// The process that has just died natively dies in the container. It has told all it had to.
    fn kill(&mut self, rig: &mut Rig) -> Acted {
        let died = rig
            .native_trace
            .events()
            .iter()
            .find_map(|event| match *event {
                model::Event::ProcessDied(process, user) => Some((Some(process), user)),
                _ => None,
            });
        if !self.is_settled() {
            self.drain(rig)?;
        }
        let mut processes = self.phone.processes.iter();
        let victim = processes.find(|it| it.running && Some((it.process, it.user)) == died);
        if let Some(slot) = victim.map(|it| it.slot) {
            self.port(rig).bury(slot);
            self.handle(rig, Event::ProcessDied(slot))?;
        }
        Ok(())
    }
}

fn natively(rig: &mut Rig, native: &mut State, step: &Move, action: &Action) -> Acted {
    let (device, trace) = (&rig.installed.device, &mut rig.native_trace);
    rig.native_refusal = advance_if_possible(device, native, step, trace)?;
    if matches!(*action, Action::Return(task) if native.task(task).is_none()) {
        return Err(beyond("starting a finished task again from Recents"));
    }
    if rig.native_trace.fired().contains(Rule::OtherUser) {
        return Err(beyond("a start into another user"));
    }
    require(Features::REFUSALS.when(rig.native_refusal.is_some()), rig)
}

/// The instance that makes a call, or through which a task is named.
fn actor(native: &State, action: &Action) -> Result<Option<InstanceId>, Halt> {
    Ok(match *action {
        Action::Start(start) | Action::StartAll { first: start, .. } => match start.caller {
            _ if start.display.is_some_and(|it| it != 0) => return Err(beyond("a second display")),
            model::Caller::Instance(id) => Some(id),
            model::Caller::Context(_) => None,
            _ => return Err(beyond("`AppTask.startActivity`")),
        },
        Action::Back => native.top().map(|top| top.id()),
        Action::Finish { instance, .. } => Some(instance),
        Action::Return(task)
        | Action::Swipe(task)
        | Action::MoveToFront(task)
        | Action::MoveToBack(task) => {
            let top = native.task(task).and_then(|task| task.instances().last());
            Some(
                top.ok_or_else(|| beyond("a finished task in Recents"))?
                    .id(),
            )
        }
        _ => None,
    })
}

fn beyond(what: &str) -> Halt {
    Halt::Unsupported(format!("{what} is checked on the model alone"))
}

fn require(needed: Features, rig: &Rig) -> Acted {
    match needed.difference(rig.features).names().next() {
        Some(name) => Err(Halt::Unsupported(format!(
            "the subject does not support {name}"
        ))),
        None => Ok(()),
    }
}

fn virtual_user(user: UserId) -> backstack::UserId {
    backstack::UserId(user.into())
}
