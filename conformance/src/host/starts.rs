//! Starting stubs, and activities from outside.

use std::hash::{BuildHasher, Hash};

use backstack::{Flags, Place, ProxyExtras, ResultRequest, Slot, Stub, Token};
use backstack_model::{ActivityId, Lifecycle, Start, TaskId};
use foldhash::quality::FixedState;
use itertools::Itertools;
use smallvec::SmallVec;

use super::platform::{Label, Origin, Placed, StubIntent};
use super::state::{NO_RECORD, NO_SLOT};
use super::{Guest, LiveStub, StubHost, stub_of, task_of};
use crate::domain::Property;
use crate::subject::{GuestIntent, StubStart};

fn label(text: impl Hash) -> Label {
    Label::Text(FixedState::default().hash_one(text))
}

impl StubHost {
    pub(super) fn start_guests(
        &mut self,
        starts: &[StubStart],
        place: Option<Place>,
        request: Option<&ResultRequest>,
    ) {
        let (mut intents, mut guests) = (SmallVec::<[_; 1]>::new(), SmallVec::<[_; 1]>::new());
        for start in starts {
            let Some((stub, guest)) = self.admit(start.stub, start.extras) else {
                return;
            };
            guests.push((start.stub.slot, guest));
            intents.push(StubIntent {
                stub,
                flags: start.flags,
                data: match place {
                    Some(Place::NewTask(tag)) => Some(Label::Tag(tag)),
                    _ => start.data.map(label),
                },
                kind: (start.action.or(start.mime_type))
                    .map(|_| label((start.action, start.mime_type))),
            });
        }
        let request = request.filter(|_| starts.len() == 1);
        request.into_iter().for_each(|it| self.check_result_who(it));
        let code = request.map(|it| it.code.try_into().unwrap_or(u16::MAX));
        let origin = match place {
            None | Some(Place::NewTask(_)) => Some(Origin::Context),
            Some(Place::InTask(task)) => {
                (starts.len() == 1).then(|| Origin::AppTask(task_of(task)))
            }
            Some(Place::From(token)) => stub_of(token).map(|it| Origin::Stub(it, code)),
        };
        let reuses = Flags::REORDER_TO_FRONT | Flags::SINGLE_TOP;
        let is_dropped = match starts.iter().any(|it| it.flags.intersects(reuses)) {
            true => self.faults.drops_reorders,
            false => self.faults.drops_starts,
        };
        self.log.commands += 1;
        if let Some(origin) = origin.filter(|_| !is_dropped) {
            self.start(&intents, origin, &guests);
        }
    }

    /// The guest of `caller` starts an activity from outside.
    pub(crate) fn start_outside(&mut self, caller: Token, start: &Start) {
        let Some(&caller) = stub_of(caller).and_then(|token| self.state.stub(token)) else {
            return;
        };
        let (activity, intent) = (start.intent.target, start.intent);
        let translucent = self.guests.installed.attributes(activity).translucent;
        let outsider = Guest {
            record: NO_RECORD,
            user: caller.guest.user,
            activity,
            intent: GuestIntent { intent, extras: 0 },
        };
        self.start(
            &[StubIntent::plain(
                self.stubs.outside(translucent),
                Flags::empty(),
            )],
            Origin::Stub(caller.token, start.request_code),
            &[(NO_SLOT, outsider)],
        );
    }

    /// `guests` has one for each intent.
    fn start(&mut self, intents: &[StubIntent], origin: Origin, guests: &[(Slot, Guest)]) {
        self.has_changed = true;
        let started = self.platform.start(intents, origin);
        self.follow_the_order();
        for &(place, Placed { token, task }) in &started {
            let (
                StubIntent {
                    stub: class, flags, ..
                },
                (slot, guest),
            ) = (intents[place], guests[place]);
            if self.stubs().all(|it| it.task != task) {
                let is_excluded = flags.contains(Flags::EXCLUDE_FROM_RECENTS);
                self.state.new_tasks.push((task, is_excluded));
            }
            let stub = LiveStub {
                token,
                task,
                slot,
                class,
                had_no_free_class: self.has_no_free_class(task, class),
                guest,
                answers_the_host: matches!(origin, Origin::Stub(_, Some(_)))
                    || flags.contains(Flags::FORWARD_RESULT),
                is_unswapped: false,
                stands_for: None,
                lifecycle: Lifecycle::Initializing,
            };
            self.state.stubs.push(stub);
        }
        if !started.is_empty() {
            self.follow_the_order();
        }
    }

    /// A class that had to be shared once is shared by the later stubs of the same activity too.
    fn has_no_free_class(&self, task: TaskId, class: ActivityId) -> bool {
        let kind = |class| self.stubs.stub(class).map(|it| (it.slot, it.translucent));
        let others =
            || (self.stubs()).filter(|it| it.task == task && kind(it.class) == kind(class));
        let pairs = usize::from(self.stubs.pairs);
        pairs == 1
            || others().any(|it| it.class == class && it.had_no_free_class)
            || others().count() >= pairs && others().unique_by(|it| it.class).count() == pairs
    }

    fn admit(&mut self, stub: Stub, extras: &ProxyExtras) -> Option<(ActivityId, Guest)> {
        let Some(target) = self.stubs.id(stub) else {
            self.log.failures.add(
                Property::SlotsConsistent,
                format!("{stub:?} is not in the manifest"),
            );
            return None;
        };
        let guest = match self.decoder.read(extras, &self.guests) {
            Ok(guest) => guest,
            Err(why) => {
                let detail = format!("no guest can be restored from a stub's extras: {why}");
                self.log.failures.add(Property::MatchesReference, detail);
                return None;
            }
        };
        self.check_slot(stub.slot, guest);
        Some((target, guest))
    }

    fn check_slot(&mut self, slot: Slot, guest: Guest) {
        let installed = &self.guests.installed;
        let own = Some(installed.device.process(guest.activity));
        let (property, wrong) = match self.state.processes.iter().find(|it| it.slot == slot) {
            Some(owner) if owner.user != guest.user => (Property::UsersIsolated, "another user's"),
            Some(owner) if owner.process != own => (Property::SlotsConsistent, "another process's"),
            None => (Property::SlotsConsistent, "bound to no process"),
            Some(_) => return,
        };
        let name = installed.name(guest.activity);
        let detail = format!("{name} was started in slot {slot}, which is {wrong}");
        self.log.failures.add(property, detail);
    }
}
