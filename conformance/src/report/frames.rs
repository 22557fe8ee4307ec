//! The pictures of a counterexample: the stacks after each step.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Frame {
    /// The step in words, such as `start Inbox with CLEAR_TOP`.
    pub(crate) step: String,
    /// Ids of the model's rules that it fired.
    pub(crate) rules: Vec<String>,
    pub(crate) expected: Stacks,
    /// `None` when the trace is the model's alone.
    pub(crate) actual: Option<Stacks>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stacks {
    /// Back to front.
    pub(crate) layers: Vec<Layer>,
    /// What a picture cannot show, such as `refused: ActivityNotFound` or `2 callbacks held`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) notes: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Layer {
    Home,
    Task {
        user: u32,
        /// Bottom to top.
        instances: Vec<Instance>,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub(crate) name: String,
    /// The same for one instance in every frame and on both sides, where it exists on both.
    pub(crate) number: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) marks: Vec<Mark>,
}

/// What the step did to an instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Mark {
    New,
    #[strum(to_string = "new intent")]
    NewIntent,
    Result,
    /// By a declared deviation.
    #[strum(to_string = "re-created")]
    Recreated,
}

impl Frame {
    /// Whether a guest could tell the two sides apart, other than by a declared deviation.
    pub(crate) fn differs(&self) -> bool {
        self.actual.as_ref().is_some_and(|actual| {
            let (ours, theirs) = (&self.expected.layers, &actual.layers);
            let notes = actual.notes.iter().filter(|it| *it != CALLBACKS_HELD);
            !self.expected.notes.iter().eq(notes)
                || ours.len() != theirs.len()
                || ours.iter().zip(theirs).any(|(a, b)| !a.is_like(b))
        })
    }

    /// They are then drawn once.
    pub(super) fn has_same_tasks(&self) -> bool {
        (self.actual.as_ref()).is_some_and(|it| it.layers == self.expected.layers)
    }

    /// What there is to say of the actual side, if it has the same tasks.
    pub(super) fn remarks(&self) -> Vec<String> {
        let Some(actual) = &self.actual else {
            return Vec::new();
        };
        let (ours, theirs) = (&self.expected.notes, &actual.notes);
        let own = theirs.iter().filter(|it| !ours.contains(it)).cloned();
        let lacking = ours
            .iter()
            .filter(|it| it.starts_with("refused") && !theirs.contains(it));
        own.chain(lacking.map(|it| format!("not {it}"))).collect()
    }

    /// Says what is wrong, unless the picture does.
    pub(super) fn note_failure(&mut self, detail: &str) {
        if !self.differs()
            && let Some(actual) = &mut self.actual
        {
            actual.notes.push(detail.to_owned());
        }
    }
}

/// The one note that is no difference.
pub(super) const CALLBACKS_HELD: &str = "callbacks held";

/// Numbers the instances that Android lacks on from its own, in order of appearance.
pub(super) fn number_unmatched(frames: &mut [Frame]) {
    let native = frames.iter().flat_map(|frame| frame.expected.instances());
    let last = native.map(|instance| instance.number).max().unwrap_or(0);
    let mut numbers = BTreeMap::new();
    let sides = frames.iter_mut().filter_map(|frame| frame.actual.as_mut());
    for layer in sides.flat_map(|side| &mut side.layers) {
        let Layer::Task { instances, .. } = layer else {
            continue;
        };
        for instance in instances.iter_mut().filter(|it| it.number > last) {
            let next = last.saturating_add(numbers.len() as u32 + 1);
            instance.number = *numbers.entry(instance.number).or_insert(next);
        }
    }
}

impl Stacks {
    /// Such as `home | Main Detail(new)`.
    pub(super) fn without_numbers(&self) -> String {
        let word = |it: &Instance| match &it.marks[..] {
            [] => it.name.clone(),
            marks => format!("{}({})", it.name, marks.iter().join(", ")),
        };
        let mut layers = self.layers.iter().map(|layer| match layer {
            Layer::Home => "home".to_owned(),
            Layer::Task { instances, .. } => instances.iter().map(word).join(" "),
        });
        layers.join(" | ")
    }

    pub(super) fn instances(&self) -> impl Iterator<Item = &Instance> {
        self.layers.iter().flat_map(Layer::instances)
    }
}

impl Layer {
    pub(super) fn instances(&self) -> &[Instance] {
        match self {
            Self::Home => &[],
            Self::Task { instances, .. } => instances,
        }
    }

    /// `None` for home.
    pub(super) fn user(&self) -> Option<u32> {
        match self {
            Self::Home => None,
            Self::Task { user, .. } => Some(*user),
        }
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.instances(), other.instances());
        self.user() == other.user()
            && ours.len() == theirs.len()
            && ours.iter().zip(theirs).all(|(a, b)| a.is_like(b))
    }
}

impl Instance {
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let deliveries = |instance: &Self| {
            [Mark::NewIntent, Mark::Result]
                .map(|kind| instance.marks.iter().filter(|mark| **mark == kind).count())
        };
        self.name == other.name
            && self.number == other.number
            && deliveries(self) == deliveries(other)
    }
}
