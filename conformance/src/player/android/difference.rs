//! The first thing by which the model and Android can be told apart after a move.

use std::collections::BTreeMap;

use backstack_model::{ActivityId, Callback, InstanceId};
use itertools::Itertools;

use crate::domain::{Failure, Installed, Observation, Property, TaskView, View, flag_names};

/// The properties under which differences are filed.
pub(crate) const COMPARED: [Property; 3] = [
    Property::MatchesReference,
    Property::ResultsAnsweredOnce,
    Property::LifecycleOrder,
];

/// One thing that both sides show: its name, its property, and its list of items in words.
type Aspect = (&'static str, Property, fn(&Side) -> Vec<String>);

/// What can cause a difference in another comes before it, here and then in [`OF_INSTANCES`].
const OF_THE_DEVICE: [Aspect; 4] = [
    ("exception", Property::MatchesReference, exception),
    ("tasks", Property::MatchesReference, tasks),
    ("identities", Property::MatchesReference, identities),
    ("Recents", Property::MatchesReference, recents),
];

/// Of these, only the items that differ are worth telling.
const OF_INSTANCES: [Aspect; 6] = [
    ("launch flags", Property::MatchesReference, launch_flags),
    ("intent flags", Property::MatchesReference, intent_flags),
    ("results", Property::ResultsAnsweredOnce, results),
    ("states", Property::LifecycleOrder, states),
    ("callbacks", Property::LifecycleOrder, callbacks),
    ("processes", Property::LifecycleOrder, processes),
];

pub(crate) struct Difference {
    property: Property,
    pub(crate) aspect: &'static str,
    pub(crate) android: String,
    pub(crate) model: String,
}

impl Difference {
    /// Both sides go by the model's numbers. `before` is the view that they shared.
    pub(crate) fn between(
        installed: &Installed,
        before: &View,
        android: &Observation,
        model: &Observation,
    ) -> Option<Self> {
        let sides = [android, model].map(|observed| Side {
            installed,
            before,
            observed,
        });
        let compare = |(aspect, property, items): Aspect, tells_all: bool| {
            let [android, model] = sides.each_ref().map(items);
            let words = |own: &[String], other: &[String]| {
                let mut told = own.iter().filter(|it| tells_all || !other.contains(it));
                match told.join(", ") {
                    nothing if nothing.is_empty() => "none".to_owned(),
                    words => words,
                }
            };
            (android != model).then(|| Self {
                property,
                aspect,
                android: words(&android, &model),
                model: words(&model, &android),
            })
        };
        let of_the_device = OF_THE_DEVICE.into_iter().find_map(|it| compare(it, true));
        of_the_device.or_else(|| OF_INSTANCES.into_iter().find_map(|it| compare(it, false)))
    }

    pub(super) fn failure(&self) -> Failure {
        let (aspect, android, model) = (self.aspect, &self.android, &self.model);
        Failure {
            property: self.property,
            detail: format!("{aspect}: Android has {android}; the model has {model}"),
        }
    }
}

struct Side<'a> {
    installed: &'a Installed,
    before: &'a View,
    observed: &'a Observation,
}

impl Side<'_> {
    /// One that finished in an earlier move goes by its number alone.
    fn instance(&self, id: InstanceId) -> String {
        let activity = self.observed.activity_of(id, self.before);
        let name = activity.map_or("", |activity| self.installed.name(activity));
        format!("{name}#{}", id.get())
    }

    fn names(&self, activities: impl Iterator<Item = ActivityId>) -> Vec<String> {
        (activities.map(|it| self.installed.name(it).to_owned())).collect()
    }

    /// Callbacks of different processes have no defined order, so each instance's are apart.
    fn by_instance(&self, words: impl Fn(Callback) -> Option<String>) -> Vec<String> {
        let mut lists: BTreeMap<InstanceId, Vec<String>> = BTreeMap::new();
        for (to, callback) in self.observed.callbacks() {
            if let Some(words) = words(callback) {
                lists.entry(to).or_default().push(words);
            }
        }
        let item = |(id, list): (_, Vec<_>)| format!("{} {}", self.instance(id), list.join(" "));
        lists.into_iter().map(item).collect()
    }

    fn of_each(&self, words: impl Fn(&crate::domain::InstanceView) -> String) -> Vec<String> {
        let instances = self.observed.view.instances();
        (instances.map(|it| format!("{} {}", self.instance(it.id), words(it)))).collect()
    }
}

fn exception(side: &Side) -> Vec<String> {
    Vec::from_iter(side.observed.refusal.map(|it| format!("{it:?}Exception")))
}

fn tasks(side: &Side) -> Vec<String> {
    let view = &side.observed.view;
    let words = |task: &TaskView| {
        let instances = task.instances.iter().map(|it| side.instance(it.id));
        let mut words = format!("[{}]", Vec::from_iter(instances).join(" "));
        let notes = [
            (task.user != 0).then(|| format!(" of user {}", task.user)),
            (task.display != 0).then(|| format!(" on display {}", task.display)),
            (!task.above_home).then(|| " behind home".to_owned()),
        ];
        words.extend(notes.into_iter().flatten());
        words
    };
    let focus = Some(view.focused_display).filter(|&display| display != 0);
    let focus = focus.map(|display| format!("the focus on display {display}"));
    view.tasks.iter().map(words).chain(focus).collect()
}

fn identities(side: &Side) -> Vec<String> {
    side.names(side.observed.view.tasks.iter().map(|task| task.root))
}

fn recents(side: &Side) -> Vec<String> {
    side.names(side.observed.view.recents.iter().map(|task| task.root))
}

fn launch_flags(side: &Side) -> Vec<String> {
    side.of_each(|it| format!("with [{}]", flag_names(it.launch_flags).join(" ")))
}

fn intent_flags(side: &Side) -> Vec<String> {
    let names = |flags: Option<_>| flag_names(flags.unwrap_or_default()).join(" ");
    side.of_each(|it| format!("created with [{}]", names(it.created_with)))
}

fn results(side: &Side) -> Vec<String> {
    side.by_instance(|callback| match callback {
        Callback::Result {
            request_code,
            result_code,
        } => Some(format!("({request_code}, {result_code})")),
        _ => None,
    })
}

fn states(side: &Side) -> Vec<String> {
    side.of_each(|it| it.lifecycle.name().to_owned())
}

fn callbacks(side: &Side) -> Vec<String> {
    side.by_instance(|callback| Some(callback.name().to_owned()))
}

fn processes(side: &Side) -> Vec<String> {
    side.of_each(|it| format!("in {}", it.process.as_deref().unwrap_or("no process")))
}
