//! `startActivityLocked`: choose a task, mark what finishes, then reuse or create.

use backstack::{
    ActivityId, ActivityInfo, Flags, Intent, LaunchMode, Place, ProxyExtras, Slot, Stub, TaskId,
    Token, UserId,
};
use backstack_model::Refusal;

use super::stack::{ActivityStack, Record, Task};
use super::{CANCELED, Classic, SLOTS};
use crate::subject::{ActivityRef, Caller, Host};

struct Request<'a> {
    user: UserId,
    intent: &'a Intent,
    info: ActivityInfo,
    caller: Option<ActivityRef>,
    request_code: Option<u32>,
}

/// What a start does in an existing task.
#[derive(Default)]
struct Plan {
    finish: Vec<ActivityId>,
    new_intent_to: Option<Token>,
    /// The start is dropped, because the activity is launching already.
    is_repeat: bool,
}

impl Request<'_> {
    fn has(&self, flags: Flags) -> bool {
        self.intent.flags().contains(flags)
    }

    fn is(&self, mode: LaunchMode) -> bool {
        self.info.launch_mode() == mode
    }

    fn is_single_top(&self) -> bool {
        self.has(Flags::SINGLE_TOP) || self.is(LaunchMode::SingleTop)
    }

    fn filter_equals(&self, other: &Intent) -> bool {
        self.intent.component() == other.component() && self.intent.is_alike(other)
    }

    /// The intent that created the task, sent again, only brings the task forward.
    fn only_fronts(&self, task: &Task) -> bool {
        !(self.is_single_top() || self.has(Flags::CLEAR_TOP) || self.has(Flags::CLEAR_TASK))
            && self.filter_equals(&task.root_intent)
            && self.intent.flags() == task.root_intent.flags()
    }
}

impl Classic {
    pub(super) fn start(
        &mut self,
        caller: Caller,
        intent: &Intent,
        host: &mut dyn Host,
    ) -> Result<(), Refusal> {
        let Some(request) = self.resolve(caller, intent)? else {
            return Ok(());
        };
        let Some(task) = choose_task(&self.stack, &request).cloned() else {
            return self.create(&request, Place::NewTask(TaskId(0)), host);
        };
        host.move_to_front(task.id);
        if request.only_fronts(&task) {
            return Ok(());
        }
        let plan = plan(&self.stack, &request, &task);
        self.stack.mark_finished(&plan.finish);
        // A finish is a message to the guest's process, so the start reaches the host before it.
        if plan.new_intent_to.is_none() && !plan.is_repeat {
            self.create(&request, place(&self.stack, &request, &task), host)?;
        }
        for id in plan.finish {
            self.answer(id, CANCELED, host);
            if let Some(token) = self.stack.record(id).and_then(|it| it.token) {
                host.finish(token);
            }
        }
        if let Some(token) = plan.new_intent_to {
            host.deliver_intent(token, intent);
        }
        Ok(())
    }

    /// An intent that resolves to nothing is dropped, and the caller is told that all went well.
    fn resolve<'a>(
        &self,
        caller: Caller,
        intent: &'a Intent,
    ) -> Result<Option<Request<'a>>, Refusal> {
        let (user, caller, request_code) = match caller {
            Caller::Activity { who, request_code } => (who.user, Some(who), request_code),
            Caller::Fragment {
                who, request_code, ..
            } => (who.user, Some(who), Some(request_code)),
            Caller::Context { package, .. } if self.context_throws(package, intent) => {
                return Err(Refusal::AndroidRuntime);
            }
            Caller::Context { user, .. } | Caller::Launcher { user } => (user, None, None),
        };
        let id = intent.component().and_then(|it| self.guests.activity(it));
        let info = id.map(|id| &self.guests.infos[id.index()]);
        let info = info.filter(|it| it.is_enabled());
        Ok(info.cloned().map(|info| Request {
            user,
            intent,
            info,
            caller,
            request_code,
        }))
    }

    /// `ContextImpl` throws in the guest's own process, before any container sees the start.
    fn context_throws(&self, package: &str, intent: &Intent) -> bool {
        let is_exempt = |it: &ActivityInfo| {
            it.component().package() == package && (24..=27).contains(&it.target_sdk())
        };
        !intent.flags().contains(Flags::NEW_TASK) && !self.guests.infos.iter().any(is_exempt)
    }

    fn create(
        &mut self,
        request: &Request,
        place: Place,
        host: &mut dyn Host,
    ) -> Result<(), Refusal> {
        let (user, info) = (request.user, &request.info);
        let slot = self.slot(user, info).ok_or(Refusal::IllegalArgument)?;
        host.start_process(slot, user, info.component().package(), info.process_name());

        let (flags, result_to) = match place {
            Place::NewTask(_) => (
                Flags::NEW_TASK | Flags::NEW_DOCUMENT | Flags::MULTIPLE_TASK,
                None,
            ),
            Place::From(token) => (
                Flags::empty(),
                request.request_code.map(|code| (token, code)),
            ),
            Place::InTask(_) => (Flags::empty(), None),
        };
        let (id, intent) = (self.stack.next_id(), request.intent.clone());
        let extras = ProxyExtras::new(user, id.binder(), intent.clone(), info.clone());
        let stub = Stub {
            slot,
            translucent: info.is_translucent(),
            variant: 0,
        };
        self.stack.launch(Record {
            id,
            user,
            info: info.clone(),
            intent,
            slot,
            token: None,
            finished: false,
            result_to,
        });
        host.start_stub(stub, flags, &extras, place);
        Ok(())
    }

    fn slot(&mut self, user: UserId, info: &ActivityInfo) -> Option<Slot> {
        let processes = &mut self.stack.processes;
        let is_its = |(owner, member): &(UserId, ActivityInfo)| {
            *owner == user
                && member.component().package() == info.component().package()
                && member.process_name() == info.process_name()
        };
        let index = processes.iter().position(is_its).unwrap_or(processes.len());
        let slot = (0..SLOTS).map(Slot).nth(index)?;
        if index == processes.len() {
            processes.push((user, info.clone()));
        }
        Some(slot)
    }
}

/// `None` calls for a new task.
fn choose_task<'a>(stack: &'a ActivityStack, request: &Request) -> Option<&'a Task> {
    let may_join_caller = !request.has(Flags::NEW_TASK) && !request.is(LaunchMode::SingleInstance);
    let callers = || Some(stack.by_token(request.caller?)?.0).filter(|_| may_join_caller);
    let task = stack
        .by_affinity(request.user, &request.info)
        .or_else(callers);
    task.filter(|task| stack.top(task).is_some())
}

fn plan(stack: &ActivityStack, request: &Request, task: &Task) -> Plan {
    let mut plan = Plan::default();
    let top = stack.top(task);
    let equal_top = top.filter(|top| request.filter_equals(&top.intent));
    let existing = stack.by_component(request.user, request.info.component());

    if request.has(Flags::CLEAR_TOP) {
        if let Some((its_task, found)) = existing {
            plan.finish.extend(above(its_task, found));
            if request.is_single_top() {
                plan.new_intent_to = found.token;
            } else {
                plan.finish.push(found.id);
            }
        }
    } else {
        if request.is_single_top() {
            plan.new_intent_to = equal_top.and_then(|top| top.token);
            plan.is_repeat = stack.is_launching(request.info.component());
        }
        if request.is(LaunchMode::SingleTask) {
            if let Some(top) = equal_top {
                plan.new_intent_to = top.token;
            } else if let Some((_, found)) = existing {
                // The chosen task is cleared, even if the instance is in another.
                plan.finish.extend(above(task, found));
                plan.new_intent_to = found.token;
            }
        }
    }
    if request.is(LaunchMode::SingleInstance) {
        plan.new_intent_to = top.and_then(|top| top.token);
    }
    if request.has(Flags::CLEAR_TASK | Flags::NEW_TASK) {
        plan.finish.extend(&task.activities);
    }
    plan
}

/// Top first. All of the task, if `record` is not in it.
fn above(task: &Task, record: &Record) -> impl Iterator<Item = ActivityId> {
    let top_first = task.activities.iter().rev().copied();
    top_first.take_while(|&id| id != record.id)
}

/// On top of the caller's task if there is a caller, whichever task was chosen.
fn place(stack: &ActivityStack, request: &Request, chosen: &Task) -> Place {
    let caller = request.caller.and_then(|who| stack.by_token(who));
    let task = caller.map_or(chosen, |(task, _)| task);
    let source = stack.top(task).or(caller.map(|(_, record)| record));
    source
        .and_then(|it| it.token)
        .map_or(Place::InTask(task.id), Place::From)
}
