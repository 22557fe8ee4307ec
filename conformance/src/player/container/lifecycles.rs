//! The state that each guest ends in, and the callbacks by which it gets there.

use std::iter::zip;

use backstack_model::{Callback, Instance, InstanceId, Lifecycle, Rule, TaskView};
use smallvec::SmallVec;

use super::ContainerRun;
use crate::domain::Property;
use crate::host::LiveStub;

type Calls = SmallVec<[Callback; 8]>;

impl ContainerRun {
    /// In a race or after a fault, an activity may show for a moment; `strict` rules that out.
    pub(super) fn check_lifecycles(&mut self, strict: bool) {
        // At API 35 Android can take its own top for paused, and then never goes idle.
        if (self.oracle.native.top()).is_some_and(|it| it.lifecycle() == Lifecycle::Paused) {
            return;
        }
        self.log.at_stake.lifecycles = true;
        for (native, stub) in zip(self.oracle.native.instances(), &self.host.state.stubs) {
            let wrong = (self.wrong_state(native, stub))
                .or_else(|| strict.then(|| self.wrong_callbacks(native, stub))?);
            if let Some(wrong) = wrong {
                let detail = format!("{} {wrong}", self.installed.name(native.activity()));
                self.log.failures.add(Property::LifecycleOrder, detail);
            }
        }
    }

    fn wrong_state(&self, native: &Instance, stub: &LiveStub) -> Option<String> {
        // Whether Android also resumes what shows beneath the top depends on when its process
        // attaches, which no command of a container decides.
        let is_top = (self.oracle.native.top()).is_some_and(|it| it.id() == native.id());
        let shown = |state: Lifecycle| {
            (state.is_visible()).then_some(is_top && state == Lifecycle::Resumed)
        };
        let (own, right) = (stub.lifecycle, native.lifecycle());
        if stub.is_unswapped {
            return Some("was never swapped in for its stub".to_owned());
        }
        (shown(own) != shown(right)
            && !self.may_stay_hidden(native.id())
            && !self.is_left_paused(native))
        .then(|| format!("is {}, where on Android it is {}", own.name(), right.name()))
    }

    /// After a process has died, Android can leave hidden what lies beneath translucent activities,
    /// until something else makes it look again. It does so to guests and to stubs, at other moments.
    fn may_stay_hidden(&self, id: InstanceId) -> bool {
        let is_top = (self.oracle.native.top()).is_some_and(|it| it.id() == id);
        self.oracle.has_killed && !is_top && self.shows_through(id)
    }

    /// After `startActivities`, Android may never stop an instance that it has covered.
    fn is_left_paused(&self, native: &Instance) -> bool {
        native.lifecycle() == Lifecycle::Paused && !self.shows_through(native.id())
    }

    /// Whether an instance lies above home, with nothing opaque above it.
    fn shows_through(&self, id: InstanceId) -> bool {
        let native = &self.oracle.native;
        let above_home = native.tasks().skip(native.home_position());
        let showing = Vec::from_iter(above_home.flat_map(TaskView::instances));
        let hides = |it: &Instance| !self.installed.attributes(it.activity()).translucent;
        let last = showing.into_iter().rfind(|it| it.id() == id || hides(it));
        last.is_some_and(|it| it.id() == id)
    }

    fn wrong_callbacks(&self, native: &Instance, stub: &LiveStub) -> Option<String> {
        let of = |id| move |(to, callback)| (to == id).then_some(callback);
        let own = self
            .host
            .log
            .calls
            .iter()
            .copied()
            .filter_map(of(stub.token));
        let own = without_deliveries(own);
        let right = without_deliveries(self.log.trace.callbacks().filter_map(of(native.id())));
        let is_recreated = || (self.log.deviations.iter()).any(|&(_, it)| it == Some(native.id()));
        // Where the states may differ, so do the ways to them and from them.
        let is_apart = || {
            stub.lifecycle != native.lifecycle()
                || self.answer.apart.contains(&stub.token)
                // An app keeps a top resumed that the system has taken for paused.
                || (was_resumed(&right, native.lifecycle()) && !was_resumed(&own, stub.lifecycle))
        };
        if own == right || is_recreated() {
            return None;
        }
        // A stub without a token is reached by showing it for a moment above one from outside.
        if stub.is_outside() && self.answer.had_uncreated {
            return None;
        }
        if self.needs_a_detour() && without_pauses(&own) == without_pauses(&right) {
            return None;
        }
        // The host runs no lifecycle between the commands for one call.
        if self.log.trace.fired().contains(Rule::StartAll) && own == without_passing(&right) {
            return None;
        }
        let resumes = |calls: &Calls| calls.contains(&Callback::Resume);
        let passes = native.lifecycle() != Lifecycle::Resumed
            && resumes(&own)
            && !resumes(&right)
            && own[0] != Callback::Create;
        let names = |calls: &Calls| match calls.is_empty() {
            true => "nothing".to_owned(),
            false => Vec::from_iter(calls.iter().map(|it| it.name())).join(", "),
        };
        (passes || !is_apart()).then(|| {
            format!(
                "gets {}, where on Android it gets {}",
                names(&own),
                names(&right)
            )
        })
    }

    /// No call puts home or a task beneath another, or reaches a stub that has no token, without
    /// bringing something else to the front for a moment. That pauses the top.
    fn needs_a_detour(&self) -> bool {
        let fired = self.log.trace.fired();
        self.answer.had_uncreated
            || fired.contains(Rule::TaskOnHome)
            || fired.contains(Rule::StartAll)
            || !self.log.deviations.is_empty()
    }

    /// The stubs whose state is not that of their instance, as far as that is allowed.
    pub(super) fn stubs_apart(&self) -> SmallVec<[InstanceId; 2]> {
        let pairs = zip(self.oracle.native.instances(), &self.host.state.stubs);
        let apart = pairs.filter(|(native, stub)| native.lifecycle() != stub.lifecycle);
        apart.map(|(_, stub)| stub.token).collect()
    }
}

/// A container may hand over an intent or a result sooner than Android, so those are compared
/// apart. The pause that a resumed activity takes for them goes too.
fn without_deliveries(calls: impl Iterator<Item = Callback>) -> Calls {
    let (mut kept, mut has_delivered) = (Calls::new(), false);
    let mut is_just_paused = false;
    for call in calls {
        match call {
            Callback::NewIntent(_) | Callback::Result { .. } => has_delivered = true,
            Callback::Resume if has_delivered && is_just_paused => {
                kept.pop();
                (has_delivered, is_just_paused) = (false, false);
            }
            _ => {
                kept.push(call);
                (has_delivered, is_just_paused) = (false, call == Callback::Pause);
            }
        }
    }
    kept
}

/// Whether an activity was resumed before these calls, which have left it in `state`.
fn was_resumed(calls: &Calls, state: Lifecycle) -> bool {
    calls
        .first()
        .map_or(state == Lifecycle::Resumed, |&it| it == Callback::Pause)
}

/// Without a resume or a stop that is undone at once, and the restart that was only for that.
fn without_passing(calls: &Calls) -> Calls {
    use Callback::{Pause, Restart, Resume, Start, Stop};
    match calls[..] {
        [Resume, Pause, ref rest @ ..] => rest.into(),
        [Restart, Start, Resume, Pause, Stop] | [Stop, Restart, Start] => Calls::new(),
        [Restart, Start, Resume, Pause] => [Restart, Start][..].into(),
        _ => calls.clone(),
    }
}

fn without_pauses(calls: &Calls) -> Calls {
    let mut kept = Calls::new();
    for &call in calls {
        match (kept.last(), call) {
            (Some(Callback::Pause), Callback::Resume) => drop(kept.pop()),
            _ => kept.push(call),
        }
    }
    kept
}
