//! A played scenario as pictures.

use backstack_model::{Callback, InstanceId};

use super::frames::CALLBACKS_HELD;
use super::{Frame, Instance, Layer, Mark, Stacks};
use crate::domain::{Installed, Observation, View};
use crate::scenario::{Played, thrown};

/// One frame for each action.
pub(crate) fn frames(played: &Played) -> Vec<Frame> {
    let mut actual_before = &played.opening;
    let frames = played.steps_with_views().map(|(step, native_before)| {
        let (installed, outcome) = (&played.installed, &step.outcome);
        let actual = outcome.subject.as_ref().map(|subject| {
            let before = std::mem::replace(&mut actual_before, &subject.view);
            let mut stacks = stacks(installed, before, subject, &outcome.deviations);
            let held = outcome.callbacks_held.then(|| CALLBACKS_HELD.to_owned());
            stacks.notes.extend(held);
            stacks
        });
        let rules = outcome.native.rules.iter();
        let mut frame = Frame {
            step: step.words.clone(),
            rules: rules.map(|it| it.id().to_owned()).collect(),
            expected: stacks(installed, native_before, &outcome.native, &[]),
            actual,
        };
        if let Some(failure) = outcome.failures.first() {
            frame.note_failure(&failure.detail);
        }
        frame
    });
    frames.collect()
}

fn stacks(
    installed: &Installed,
    before: &View,
    side: &Observation,
    recreated: &[(&str, Option<InstanceId>)],
) -> Stacks {
    let marks = |id| {
        let mut marks = Vec::from_iter(before.find(id).is_none().then_some(Mark::New));
        let is_recreated = recreated.iter().any(|&(_, it)| it == Some(id));
        marks.extend(is_recreated.then_some(Mark::Recreated));
        let delivered = side.deliveries().filter(|&(to, _)| to == id);
        marks.extend(delivered.map(|(_, callback)| match callback {
            Callback::NewIntent(_) => Mark::NewIntent,
            _ => Mark::Result,
        }));
        marks
    };
    let tasks = side.view.tasks.iter().map(|task| Layer::Task {
        user: task.user.into(),
        instances: (task.instances.iter())
            .map(|it| Instance {
                name: installed.name(it.activity).to_owned(),
                number: it.id.get(),
                marks: marks(it.id),
            })
            .collect(),
    });
    let mut layers: Vec<Layer> = tasks.collect();
    let behind = side.view.tasks.iter().take_while(|task| !task.above_home);
    layers.insert(behind.count(), Layer::Home);
    let refused = thrown(side).exception();
    let notes = Vec::from_iter(refused.map(|it| format!("refused: {it:?}")));
    Stacks { layers, notes }
}
