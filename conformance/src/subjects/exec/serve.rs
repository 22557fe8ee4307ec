//! The subject's end of the protocol, for a container of our own.

use std::hash::Hasher;
use std::io::{BufRead, Write};
use std::sync::Arc;

use backstack::{ProxyExtras, Time};
use backstack_model::{Api, Options};
use foldhash::HashMap;

use super::commands::info;
use super::harness::Harness;
use super::messages::{Done, Event, Installation, MAX_LANES, Request};
use super::records::RecordList;
use super::values::{Intent, Introduction};
use crate::domain::{Filters, Installed};
use crate::subject::{
    self, ActivityRef, Caller, CanonicalIds, Container, Ended, Fingerprint, Guests, Host, Records,
    Subject,
};
use crate::support::error::{Error, Result};

/// Answers events until the input ends.
pub(crate) fn serve(
    container: &dyn Container,
    input: impl BufRead,
    output: impl Write,
) -> Result<()> {
    let mut session = Session {
        container,
        guests: None,
        lanes: Vec::from_iter((0..MAX_LANES).map(|_| None)),
        lane: 0,
        states: HashMap::default(),
    };
    let mut harness = Harness::new(input, output);
    while let Some(requests) = harness.next_events()? {
        for Request {
            id,
            now,
            lane,
            event,
            recent_tasks,
        } in requests
        {
            session.lane = lane.into();
            (harness.listed, harness.stub_extras) = (recent_tasks, session.stub_extras(&event));
            let done = session.answer(now, event, &mut harness);
            let done = done.map_err(|error| harness.place(error))?;
            harness.end_event(Done { id, ..done })?;
        }
    }
    Ok(())
}

struct Session<'a> {
    container: &'a dyn Container,
    /// Most resets repeat the one before.
    guests: Option<(Installation, Arc<Guests>)>,
    lanes: Vec<Option<Running>>,
    /// That of the current event.
    lane: usize,
    states: HashMap<u64, Running>,
}

struct Running {
    subject: Box<dyn Subject>,
    guests: Arc<Guests>,
}

impl Running {
    fn fork(&self) -> Result<Self> {
        let subject = self.subject.fork();
        Ok(Self {
            subject: subject.ok_or_else(|| Error::new("this container cannot save its state"))?,
            guests: self.guests.clone(),
        })
    }
}

impl Session<'_> {
    fn answer(&mut self, now: Time, event: Event, host: &mut dyn Host) -> Result<Done> {
        use subject::Event as Ours;
        let intents: Vec<_>;
        let event = match event {
            Event::Hello { .. } => return Ok(self.introduce()),
            Event::Reset(installation) => return self.reset(installation),
            Event::Records => return self.records(),
            Event::Save { state } => return self.save(state),
            Event::Restore { state } => return self.restore(state),
            Event::Release { states } => return self.release(&states),
            Event::Fingerprint {
                records,
                tokens,
                tasks,
            } => {
                return self.fingerprint(CanonicalIds::from_lists(&records, &tokens, &tasks));
            }
            Event::Start {
                user,
                activity,
                request_code,
                ref result_who,
                ref context,
                intents: ref sent,
            } => {
                intents = sent.iter().map(Intent::build).collect();
                let caller = match (activity, context) {
                    (Some(who), _)
                        if let (Some(request_code), Some(result_who)) =
                            (request_code, result_who) =>
                    {
                        Caller::Fragment {
                            who: who.into(),
                            request_code,
                            result_who,
                        }
                    }
                    (Some(who), _) => Caller::Activity {
                        who: who.into(),
                        request_code,
                    },
                    (None, Some(package)) => Caller::Context { user, package },
                    (None, None) => Caller::Launcher { user },
                };
                Ours::Start {
                    caller,
                    intents: &intents,
                }
            }
            Event::Finish {
                activity,
                result_code,
                ref data,
            } => {
                let who = activity.into();
                intents = data.iter().map(Intent::build).collect();
                match intents.first() {
                    Some(data) => Ours::FinishWithData {
                        who,
                        result_code,
                        data,
                    },
                    None => Ours::Finish { who, result_code },
                }
            }
            Event::FinishTask(it) => Ours::FinishTask(it.activity.into()),
            Event::CreatedUnswapped(it) => Ours::CreatedUnswapped(it.activity.into()),
            Event::StartService {
                user,
                ref package,
                process: ref name,
            } => Ours::StartService {
                user,
                package,
                name,
            },
            Event::ForceStop { user, ref package } => Ours::ForceStop { user, package },
            Event::Uninstall { user, ref package } => Ours::Uninstall { user, package },
            Event::Install { user, ref package } => Ours::Install { user, package },
            Event::RemoveUser { user } => Ours::RemoveUser(user),
            Event::StartOutside {
                activity,
                request_code,
                translucent,
                ..
            } => Ours::StartOutside {
                who: activity.into(),
                request_code,
                translucent,
            },
            Event::Back(it) => Ours::Back(it.activity.into()),
            Event::MoveToFront(it) => Ours::MoveToFront(it.activity.into()),
            Event::MoveToBack(it) => Ours::MoveToBack(it.activity.into()),
            Event::Created { activity, .. } => Ours::Created(activity.into()),
            Event::Resumed(it) => Ours::Resumed(it.activity.into()),
            Event::Stopped(it) => Ours::Stopped(it.activity.into()),
            Event::Destroyed(it) => Ours::Destroyed(it.activity.into()),
            Event::ProcessDied { slot } => Ours::ProcessDied(slot),
            Event::Screen { is_on } => Ours::Screen { is_on },
            Event::Idle => Ours::Idle,
            Event::Tick => Ours::Tick,
            Event::Restart => Ours::Restart,
        };
        let refusal = self.running()?.subject.handle(now, &event, host);
        let refused = refusal.map_err(unusable)?.map(Into::into);
        Ok(Done {
            refused,
            ..Done::default()
        })
    }

    fn introduce(&self) -> Done {
        Done {
            about: Some(Introduction::of(self.container.about())),
            ..Done::default()
        }
    }

    fn reset(&mut self, installation: Installation) -> Result<Done> {
        let guests = match self.guests.take() {
            Some((last, guests)) if last == installation => guests,
            _ => Arc::new(install(&installation)?),
        };
        let running = Running {
            subject: self.container.boot(&guests).map_err(unusable)?,
            guests: guests.clone(),
        };
        *self.current_lane()? = Some(running);
        self.guests = Some((installation, guests));
        Ok(Done::default())
    }

    fn records(&mut self) -> Result<Done> {
        let mut records = Records::default();
        let shown = self
            .running()?
            .subject
            .records(&mut records)
            .map_err(unusable)?;
        Ok(Done {
            records: shown.then(|| RecordList::of(records)),
            ..Done::default()
        })
    }

    fn save(&mut self, state: u64) -> Result<Done> {
        let copy = self.running()?.fork()?;
        self.states.insert(state, copy);
        Ok(Done::default())
    }

    fn restore(&mut self, state: u64) -> Result<Done> {
        let saved = self.states.get(&state).ok_or_else(|| unsaved(state))?;
        let lane = self.lanes.get_mut(self.lane).ok_or_else(no_such_lane)?;
        let is_copied = lane.as_mut().is_some_and(|it| {
            Arc::ptr_eq(&it.guests, &saved.guests) && it.subject.copy_from(&*saved.subject)
        });
        if !is_copied {
            *lane = Some(saved.fork()?);
        }
        Ok(Done::default())
    }

    fn release(&mut self, states: &[u64]) -> Result<Done> {
        for &state in states {
            self.states.remove(&state).ok_or_else(|| unsaved(state))?;
        }
        Ok(Done::default())
    }

    fn fingerprint(&mut self, mut ids: CanonicalIds) -> Result<Done> {
        let mut hasher = Fingerprint::new();
        self.running()?.subject.fingerprint(&mut ids, &mut hasher);
        Ok(Done {
            fingerprint: Some(format!("{:016x}", hasher.finish())),
            ..Done::default()
        })
    }

    fn stub_extras(&mut self, event: &Event) -> Option<ProxyExtras> {
        let Event::Created {
            activity,
            intent: Some(intent),
        } = event
        else {
            return None;
        };
        let (who, info) = (
            ActivityRef::from(*activity),
            info(intent, &self.running().ok()?.guests),
        );
        Some(ProxyExtras::new(
            who.user,
            who.record.binder(),
            intent.build(),
            info,
        ))
    }

    fn current_lane(&mut self) -> Result<&mut Option<Running>> {
        self.lanes.get_mut(self.lane).ok_or_else(no_such_lane)
    }

    fn running(&mut self) -> Result<&mut Running> {
        let running = self.current_lane()?.as_mut();
        running.ok_or_else(|| Error::new("a `reset` has to come before this event"))
    }
}

fn no_such_lane() -> Error {
    Error::new(format!("there are only {MAX_LANES} lanes")).at("lane")
}

fn unsaved(state: u64) -> Error {
    Error::new(format!("no state {state} is saved"))
}

fn install(installation: &Installation) -> Result<Guests> {
    let level = installation.api.unwrap_or(Api::DEFAULT.level());
    let api = Api::all().find(|it| it.level() == level);
    let mut installed = Installed::new(
        &installation.activities,
        Filters::default(),
        api.ok_or_else(|| Error::new(format!("API level {level} is not known")))?,
        Options::default(),
    )?;
    installed.users = installation.users.iter().copied().collect();
    for (it, id) in installation
        .activities
        .iter()
        .zip(installed.device.activities())
    {
        (installed.actions).extend(it.actions.iter().map(|action| (action.clone(), id)));
    }
    Ok(Guests::new(Arc::new(installed)))
}

fn unusable(Ended(why): Ended) -> Error {
    Error::new(why)
}
