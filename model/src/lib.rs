//! An executable specification of Android's tasks and back stack, API 23 to 37.
//!
//! A [`Device`] holds the installed activities. It turns a [`State`] and an [`Action`] into the
//! next state, and notes in a [`Trace`] which [`Rule`]s fired and what the apps saw. Every
//! difference between API levels is a [`Switch`].
//!
//! ```
//! use backstack_model::{Action, Api, Caller, Declaration, Device, Flags, Options, Rule, Start, Trace};
//!
//! let declarations = ["Inbox", "Mail"].map(|name| Declaration::new("com.example", name));
//! let device = Device::new(Api::DEFAULT, &declarations, Options::default())?;
//! let (inbox, mail) = (device.find("Inbox").unwrap(), device.find("Mail").unwrap());
//! let (mut state, mut trace) = (device.home(), Trace::new());
//!
//! device.step(&mut state, &Action::Launch { activity: inbox, user: 0 }, &mut trace)?;
//! for (target, flags) in [(mail, Flags::empty()), (inbox, Flags::CLEAR_TOP)] {
//!     let caller = Caller::Instance(state.top().unwrap().id());
//!     trace.clear();
//!     device.step(&mut state, &Start::new(caller, target, flags).into(), &mut trace)?;
//! }
//!
//! assert_eq!(state.instances().len(), 1);
//! assert_eq!(trace.deciding_rule(), Some(Rule::ClearTopReplaces));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod action;
mod catalogue;
mod declaration;
mod device;
mod installed;
mod intent;
mod levels;
mod property;
mod rules;
mod search;
mod state;
mod trace;

pub use action::{Action, Caller, Refusal, Start};
pub use catalogue::{Rule, RuleSet};
pub use declaration::{Declaration, DocumentLaunchMode, LaunchMode};
pub use device::{Device, GivenTask, Options};
pub use installed::{ActivityId, InstallError, ProcessId};
pub use intent::{Filter, Flags, Intent, IntentPackage};
pub use levels::{Api, Switch, UnsupportedApi};
pub use property::{Property, Transition};
pub use search::{Alphabet, Bounds, Edge, Node, Report, Search, Violation};
pub use state::{
    ActivityType, DisplayId, Instance, InstanceId, Lifecycle, Listing, Request, State, TaskId,
    TaskView, UserId,
};
pub use trace::{Callback, Event, ReceivedIntent, Trace};
