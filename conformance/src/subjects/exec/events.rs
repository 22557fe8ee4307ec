//! The harness's events, as the protocol has them.

use super::messages::{Event, OfActivity};
use super::values::Intent;
use crate::subject::{self, Caller};

pub(super) fn message(event: &subject::Event) -> Event {
    use subject::Event as Ours;
    let of = |who: subject::ActivityRef| OfActivity {
        activity: who.into(),
    };
    match *event {
        Ours::Start { caller, intents } => {
            let (user, activity, request_code, context) = match caller {
                Caller::Activity { who, request_code } => {
                    (who.user, Some(who.into()), request_code, None)
                }
                Caller::Fragment {
                    who, request_code, ..
                } => (who.user, Some(who.into()), Some(request_code), None),
                Caller::Context { user, package } => (user, None, None, Some(package.to_owned())),
                Caller::Launcher { user } => (user, None, None, None),
            };
            let intents = intents.iter().map(Intent::of).collect();
            Event::Start {
                user,
                activity,
                request_code,
                result_who: match caller {
                    Caller::Fragment { result_who, .. } => Some(result_who.to_owned()),
                    _ => None,
                },
                context,
                intents,
            }
        }
        Ours::Finish { who, result_code } => Event::Finish {
            activity: who.into(),
            result_code,
            data: None,
        },
        Ours::FinishWithData {
            who,
            result_code,
            data,
        } => Event::Finish {
            activity: who.into(),
            result_code,
            data: Some(Intent::of(data)),
        },
        Ours::FinishTask(who) => Event::FinishTask(of(who)),
        Ours::CreatedUnswapped(who) => Event::CreatedUnswapped(of(who)),
        Ours::StartService {
            user,
            package,
            name,
        } => Event::StartService {
            user,
            package: package.into(),
            process: name.into(),
        },
        Ours::ForceStop { user, package } => Event::ForceStop {
            user,
            package: package.into(),
        },
        Ours::Uninstall { user, package } => Event::Uninstall {
            user,
            package: package.into(),
        },
        Ours::Install { user, package } => Event::Install {
            user,
            package: package.into(),
        },
        Ours::RemoveUser(user) => Event::RemoveUser { user },
        Ours::StartOutside {
            who,
            request_code,
            translucent,
        } => Event::StartOutside {
            activity: who.into(),
            request_code,
            result_who: None,
            translucent,
        },
        Ours::Back(who) => Event::Back(of(who)),
        Ours::MoveToFront(who) => Event::MoveToFront(of(who)),
        Ours::MoveToBack(who) => Event::MoveToBack(of(who)),
        Ours::Created(who) => Event::Created {
            activity: who.into(),
            intent: None,
        },
        Ours::Resumed(who) => Event::Resumed(of(who)),
        Ours::Stopped(who) => Event::Stopped(of(who)),
        Ours::Destroyed(who) => Event::Destroyed(of(who)),
        Ours::ProcessDied(slot) => Event::ProcessDied { slot },
        Ours::Screen { is_on } => Event::Screen { is_on },
        Ours::Idle => Event::Idle,
        Ours::Tick => Event::Tick,
        Ours::Restart => Event::Restart,
    }
}
