//! The protocol's commands, as calls of the host.

use backstack::{ActivityInfo, ActivityResult, Deviation, Flags, ProxyExtras, ResultRequest};

use super::link::Executed;
use super::messages::{Command, ListedTask, StubIntent, TaskList};
use super::values::{Intent, Place};
use crate::subject::{Guests, Host, StubStart};

pub(super) fn execute(command: Command, host: &mut dyn Host, guests: &Guests) -> Executed {
    match command {
        Command::StartProcess {
            slot,
            user,
            app,
            process,
        } => host.start_process(slot, user, &app, &process),
        Command::KillProcess { slot } => host.kill_process(slot),
        Command::StartStub {
            stub,
            flags,
            place,
            user,
            record,
            intent,
            action,
            data,
            mime_type,
            request_code,
            result_who,
        } => {
            if request_code.is_some() && !matches!(place, Some(Place::From(_))) {
                return Err("it gave a `requestCode` to a stub whose `place` is not `from`");
            }
            let request = request_code.map(|code| ResultRequest {
                code,
                who: result_who.map(Into::into),
            });
            let stub = StubIntent {
                stub,
                flags,
                user,
                record,
                intent,
                action,
                data,
                mime_type,
            };
            start(&[stub], place, request, host, guests);
        }
        Command::StartStubs {
            place: Some(Place::InTask(_) | Place::NewTask(_)),
            ..
        } => {
            return Err("the `place` of its `startStubs` is neither absent nor `from`");
        }
        Command::StartStubs { place, stubs } => start(&stubs, place, None, host, guests),
        Command::StartHome {} => host.start_home(),
        Command::Finish {
            token,
            result_code,
            data,
            posted,
        } => {
            let result = ActivityResult {
                code: result_code.unwrap_or(0),
                data: data.as_ref().map(Intent::build),
            };
            match posted {
                Some(true) => host.post_finish(token, &result),
                _ => host.finish_with_result(token, &result),
            }
        }
        Command::Swap { .. } => return Err("it gave `swap` for an event that has no `intent`"),
        Command::DeliverIntent { token, intent } => host.deliver_intent(token, &intent.build()),
        Command::DeliverResult {
            token,
            request_code,
            result_code,
            result_who,
            data,
        } => {
            let request = ResultRequest {
                code: request_code,
                who: result_who.map(Into::into),
            };
            let result = ActivityResult {
                code: result_code,
                data: data.as_ref().map(Intent::build),
            };
            host.deliver_result_with_data(token, &request, &result);
        }
        Command::MoveToFront { task } => host.move_to_front(task),
        Command::MoveToBack { task } => host.move_to_back(task),
        Command::RemoveTask { task } => host.remove_task(task),
        Command::Deviate { name, old, new } => host.deviate(Deviation {
            kind: name.into(),
            old,
            new,
        }),
        Command::RecentTasks {} => return Ok(Some(task_list(host))),
        Command::Done(_) => {}
    }
    Ok(None)
}

fn start(
    stubs: &[StubIntent],
    place: Option<Place>,
    request: Option<ResultRequest>,
    host: &mut dyn Host,
    guests: &Guests,
) {
    let extras = Vec::from_iter(stubs.iter().map(|it| {
        let (intent, info) = (it.intent.build(), info(&it.intent, guests));
        ProxyExtras::new(it.user, it.record.binder(), intent, info)
    }));
    let starts = stubs.iter().zip(&extras).map(|(it, extras)| StubStart {
        action: it.action.as_deref(),
        data: it.data.as_deref(),
        mime_type: it.mime_type.as_deref(),
        ..StubStart::new(it.stub.into(), Flags::from_bits_retain(it.flags), extras)
    });
    host.start_stubs(
        &Vec::from_iter(starts),
        place.map(Into::into),
        request.as_ref(),
    );
}

/// An activity that is not installed is passed on too, for the host to find fault with.
pub(super) fn info(intent: &Intent, guests: &Guests) -> ActivityInfo {
    let component = intent.component();
    match guests.activity(&component) {
        Some(id) => guests.infos[id.index()].clone(),
        None => ActivityInfo::new(component),
    }
}

pub(super) fn task_list(host: &mut dyn Host) -> TaskList {
    let recents = host.recent_tasks();
    let tasks = recents.tasks.iter().map(|task| ListedTask {
        id: task.id,
        tag: task.tag,
        visible: task.visible,
        activities: task.activities,
        top: task.top.map(Into::into),
    });
    TaskList {
        tasks: tasks.collect(),
        cut: recents.cut,
    }
}
