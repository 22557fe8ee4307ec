//! The algorithm that today's containers share, faults and all. It must fail: `docs/classic.md`.
//!
//! Those containers let some calls pass through to the host. Here the subject gets every call, so
//! it also does what the host would have done with them.

mod stack;
mod start;

use std::sync::Arc;

use backstack::{ActivityId, ActivityResult, Slot, Time};

use crate::subject::{
    About, ActivityRecord, ActivityRef, CanonicalIds, Container, Ended, Event, Features,
    Fingerprint, Guests, Handled, Host, Records, Subject, TaskRecord,
};
use stack::ActivityStack;

const SLOTS: u16 = 50;
const CANCELED: i32 = ActivityResult::CANCELED.code;

pub(crate) struct ClassicContainer(About);

impl ClassicContainer {
    pub(crate) fn new() -> Self {
        Self(About {
            forks: true,

            // It saves nothing that it could restart from.
            features: Features::all()
                - Features::RESTART
                - Features::SCREEN
                - Features::OUTSIDE_ACTIVITIES
                - Features::LAUNCH_ADJACENT
                - Features::INTENT_PACKAGE,
            ..About::new("classic", env!("CARGO_PKG_VERSION"), SLOTS)
        })
    }
}

impl Container for ClassicContainer {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        Ok(Box::new(Classic {
            guests: Arc::clone(guests),
            stack: ActivityStack::default(),
        }))
    }
}

#[derive(Clone)]
struct Classic {
    guests: Arc<Guests>,
    stack: ActivityStack,
}

impl Subject for Classic {
    fn handle(&mut self, _: Time, event: &Event, host: &mut dyn Host) -> Handled {
        self.stack.synchronize(host.recent_tasks().tasks);
        match *event {
            Event::Start { caller, intents } => {
                let start = |intent| self.start(caller, intent, host);
                return Ok(intents.iter().try_for_each(start).err());
            }
            Event::Finish { who, result_code } => self.finish(who, result_code, host),
            // To the host a stub is no launcher's activity, so Back always finishes it.
            Event::Back(who) => self.finish(who, CANCELED, host),
            Event::MoveToFront(who) => host.move_to_front(who.task),
            Event::MoveToBack(who) => host.move_to_back(who.task),
            Event::Created(who) => self.stack.created(who),
            Event::Resumed(who) => self.stack.resumed(who),
            Event::Destroyed(who) => {
                let record = self.stack.record(who.record);
                if record.is_some_and(|it| it.user == who.user) {
                    self.answer(who.record, CANCELED, host);
                }
                self.stack.destroyed(who);
            }
            Event::Tick => self.stack.launching.clear(),
            _ => {}
        }
        Ok(None)
    }

    fn records(&mut self, records: &mut Records) -> Result<bool, Ended> {
        for (place, task) in self.stack.tasks.iter().enumerate() {
            records.tasks.push(TaskRecord {
                host: Some(task.id),
                user: task.user,
            });
            records
                .activities
                .extend(self.stack.members(task).map(|it| ActivityRecord {
                    id: it.id,
                    task: Some(place),
                    slot: it.slot,
                    state: None,
                }));
        }
        records
            .slots
            .extend((0..SLOTS).map(Slot).take(self.stack.processes.len()));
        records.pending_launches = self.stack.launching.len();
        Ok(true)
    }

    fn fork(&self) -> Option<Box<dyn Subject>> {
        Some(Box::new(self.clone()))
    }

    fn fingerprint(&self, ids: &mut CanonicalIds, hasher: &mut Fingerprint) {
        self.stack.fingerprint(ids, hasher);
    }
}

impl Classic {
    fn finish(&mut self, who: ActivityRef, result_code: i32, host: &mut dyn Host) {
        if let Some(id) = self.stack.by_token(who).map(|(_, record)| record.id) {
            self.stack.mark_finished(&[id]);
        }
        self.answer(who.record, result_code, host);
        host.finish(who.token);
    }

    /// The host's own routing of a result between two stubs.
    fn answer(&mut self, id: ActivityId, result_code: i32, host: &mut dyn Host) {
        let record = self.stack.record_mut(id);
        if let Some((asker, request_code)) = record.and_then(|it| it.result_to.take()) {
            host.deliver_result(asker, request_code, result_code);
        }
    }
}
