//! The records as text, in the manner of `dumpsys activity activities`.

use std::fmt::{self, Formatter};

use super::{ActivityView, Lifecycle, Stack, TaskView};

impl Stack {
    /// The tasks from the front, each from its top; then the finishing activities and the
    /// processes. It is for people, and its layout may change. Guests' names are quoted and escaped.
    pub fn dump(&self) -> impl fmt::Display + '_ {
        fmt::from_fn(|f| {
            for task in self.tasks().rev().filter(|it| !it.is_behind_home()) {
                write_task(f, task)?;
            }
            writeln!(f, "Home")?;
            for task in self.tasks().rev().filter(|it| it.is_behind_home()) {
                write_task(f, task)?;
            }
            let finishing = self
                .activities()
                .filter(|it| it.lifecycle() == Lifecycle::Finishing);
            for (index, activity) in finishing.enumerate() {
                if index == 0 {
                    writeln!(f, "Finishing")?;
                }
                write_activity(f, activity)?;
            }
            self.processes().try_for_each(|process| {
                let (slot, owner) = (process.slot(), process.owner());
                let state = if process.is_running() {
                    "running"
                } else {
                    "dead"
                };
                writeln!(
                    f,
                    "Process {slot} user={} {:?} {state}",
                    owner.user(),
                    owner.name()
                )
            })
        })
    }
}

fn write_task(f: &mut Formatter<'_>, task: TaskView) -> fmt::Result {
    write!(f, "Task {} user={}", task.id(), task.user())?;
    write_field(f, "host", task.host_id())?;
    write_field(f, "affinity", task.affinity().map(quoted))?;
    write_field(f, "identity", task.base_intent().component().map(quoted))?;
    writeln!(f)?;
    task.activities()
        .rev()
        .try_for_each(|activity| write_activity(f, activity))
}

fn write_activity(f: &mut Formatter<'_>, activity: ActivityView) -> fmt::Result {
    write!(f, "  {activity:?} slot={}", activity.slot())?;
    write_field(f, "token", activity.token())?;
    write_field(f, "resultTo", activity.result_to().map(|(id, _)| id))?;
    write_field(f, "created", activity.created_at())?;
    write_field(f, "resumed", activity.resumed_at())?;
    write_field(f, "paused", activity.paused_at())?;
    writeln!(f)
}

fn write_field(f: &mut Formatter<'_>, name: &str, value: Option<impl fmt::Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, " {name}={value}"))
}

fn quoted(value: impl fmt::Debug) -> String {
    format!("{value:?}")
}
