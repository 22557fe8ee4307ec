//! Whether a move can be made on a container, in the present state.

use backstack_model::{self as model, Action, Device, InstanceId, Rule, State};

use super::{ContainerRun, outside};
use crate::domain::{Conditions, Halt, Move};
use crate::host::LiveStub;
use crate::player::StepLog;
use crate::player::faults::reordered_by;
use crate::player::model::advance_if_possible;
use crate::subject::{Features, MoreFeatures};

impl ContainerRun {
    pub(super) fn is_supported(&mut self, step: &Move) -> Result<(), Halt> {
        outside::check(step, &self.oracle.native, &self.installed)
            .inspect_err(|_| self.log.left_out = Some("outside-acts"))?;
        if self.features != Features::all() {
            require((Features::needed_by(step, &self.installed) - self.features).names())?;
        }
        let mut needed = MoreFeatures::needed_by(step);
        needed.set(
            MoreFeatures::DROPPED_REORDERS,
            self.dropped_reorder(step).is_some(),
        );
        require((needed - self.more_features).names())
    }

    /// The instance that the move fails to reorder.
    pub(super) fn dropped_reorder(&self, step: &Move) -> Option<InstanceId> {
        match step {
            Move::Act(action, it) if it.dropped => {
                reordered_by(&self.installed.device, &self.oracle.native, action)
            }
            _ => None,
        }
    }

    /// As far as the native side tells.
    pub(super) fn is_possible(&mut self, step: &Move) -> Result<(), Halt> {
        match *step {
            Move::Act(ref action, _) => {
                actor(&self.oracle.native, action)?;
                self.check_fault(step)?;
            }
            Move::Stop(_) => {}
            Move::Misdeliver {
                callback,
                target,
                fault,
            } => {
                return self.check_misdelivery(callback, target, fault);
            }
            _ => return Ok(()),
        }
        let (mut native, device) = (self.oracle.native.clone(), &self.installed.device);
        natively(device, &mut native, step, self.features, &mut self.log)?;
        self.check_reach(step, Some(&native))
    }

    /// Some faults have one right outcome only while the host is in a plain state.
    pub(super) fn check_fault(&mut self, step: &Move) -> Result<(), Halt> {
        let Move::Act(_, it) = *step else {
            return Ok(());
        };
        if it.unsynced {
            return self.check_visit(step);
        }
        if let Move::Act(Action::Finish { instance, .. }, Conditions { silent: true, .. }) = *step {
            return self.check_silent_finish(instance);
        }
        let is_topmost_of_its_class = |id| {
            let stubs = &self.host.state.stubs;
            let mut above = stubs.iter().skip_while(|it| it.stands_for != Some(id));
            above.next().is_some_and(|own| {
                own.lifecycle.is_attached()
                    && above.all(|it| it.class != own.class && !it.is_outside())
            })
        };
        let reordered = self.dropped_reorder(step);
        let needs_rest =
            it.missed_swaps > 0 || it.slots_full || it.lost.is_some() || reordered.is_some();
        let why = match reordered {
            _ if needs_rest && !self.is_settled() => {
                "this fault needs every callback to have arrived"
            }
            _ if it.slots_full && !self.can_fill_slots() => "the slots cannot be filled here",
            Some(id) if !is_topmost_of_its_class(id) => "no reorder reaches that stub",
            _ => return Ok(()),
        };
        self.log.left_out = Some("fault-does-not-fit");
        Err(Halt::Unsupported(why.to_owned()))
    }

    /// The list has a task's size before `destroyed` comes, and others leave a task without a word.
    fn check_silent_finish(&mut self, id: InstanceId) -> Result<(), Halt> {
        let host = &self.host.state;
        let created = host
            .standing_for(id)
            .filter(|it| it.lifecycle.is_attached());
        let task = created.map(|it| it.task);
        let reports =
            |it: &LiveStub| !it.is_outside() && it.lifecycle != model::Lifecycle::Destroyed;
        if self.is_settled()
            && task.is_some()
            && (host.stubs.iter()).all(|it| Some(it.task) != task || reports(it))
        {
            return Ok(());
        }
        self.log.left_out = Some("silent-finish-ambiguous");
        Err(Halt::Unsupported(
            "no list of tasks would tell which activity has gone".to_owned(),
        ))
    }

    /// The list shows a visit only to a task that has overtaken the last one used, from home.
    fn check_visit(&mut self, step: &Move) -> Result<(), Halt> {
        let is_first = !self.oracle.unsettled.is_unsynced;
        let is_settled = self.is_settled();
        let has_outside_on_top = self
            .host
            .state
            .stubs
            .last()
            .is_some_and(LiveStub::is_outside);
        let unsettled = &mut self.oracle.unsettled;
        // The container sees a start, and Home after it by the stop of what it started.
        match step {
            Move::Act(Action::Start(_), _) if is_settled => {
                unsettled.last_used = None;
                return Ok(());
            }
            Move::Act(Action::Home, _) if !is_first && !has_outside_on_top => return Ok(()),
            Move::Act(Action::Home, _) => unsettled.last_used = None,
            _ if is_first => unsettled.last_used = self.host.last_used(),
            _ => {}
        }
        let native = &self.oracle.native;
        let visited = match step {
            Move::Act(Action::Return(task), _) => {
                native.task(*task).and_then(|it| it.instances().last())
            }
            _ => None,
        };
        let visited = visited.and_then(|it| self.host.state.standing_for(it.id()));
        let is_from_home = !is_first || self.is_settled() && native.top().is_none();
        let last_used = self.oracle.unsettled.last_used;
        if is_from_home && last_used.is_some() && visited.map(|it| it.task) != last_used {
            return Ok(());
        }
        self.log.left_out = Some("visit-leaves-no-trace");
        Err(Halt::Unsupported(
            "no list of tasks would show this visit".to_owned(),
        ))
    }
}

pub(super) fn natively(
    device: &Device,
    native: &mut State,
    step: &Move,
    features: Features,
    log: &mut StepLog,
) -> Result<(), Halt> {
    log.refusal = advance_if_possible(device, native, step, &mut log.trace)?;
    if matches!(*step, Move::Act(Action::Return(task), _) if native.task(task).is_none())
        || log.trace.fired().contains(Rule::RecentsRestart)
    {
        return Err(model_only("starting a finished task again from Recents"));
    }
    if log.trace.fired().contains(Rule::OtherUser) {
        return Err(model_only("a start into another user"));
    }
    require((Features::REFUSALS.when(log.refusal.is_some()) - features).names())
}

/// The instance that makes a call, or through which a task is named.
pub(super) fn actor(native: &State, action: &Action) -> Result<Option<InstanceId>, Halt> {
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

pub(super) fn model_only(what: &str) -> Halt {
    Halt::Unsupported(format!("{what} is checked on the model alone"))
}

fn require(mut lacking: impl Iterator<Item = String>) -> Result<(), Halt> {
    match lacking.next() {
        Some(name) => Err(Halt::Unsupported(format!(
            "the subject does not support {name}"
        ))),
        None => Ok(()),
    }
}
