//! A played scenario as pictures.

use backstack_model::{Callback, InstanceId, Refusal, Rule};

use super::Played;
use super::expect::thrown;
use crate::play::{Installed, View};
use crate::report::{Frame, Instance, Layer, Mark, Stacks};

/// One frame for each action. `beside_subject` adds what the subject made of it.
pub(crate) fn film(played: &Played, beside_subject: bool) -> Vec<Frame> {
    let opening = View::of(&played.opening);
    let (mut expected_before, mut actual_before) = (opening.clone(), opening);
    let mut frames = Vec::new();
    for beat in &played.beats {
        let (outcome, native) = (&beat.outcome, View::of(&beat.native));
        let mut expected = Shot {
            before: &expected_before,
            delivered: &outcome.natively_delivered(),
            recreated: &[],
        }
        .of(&played.installed, &native);
        expected.notes.extend(refused(outcome.native_refusal));
        let mut actual = Shot {
            before: &actual_before,
            delivered: &outcome.delivered,
            recreated: &outcome.deviations,
        }
        .of(&played.installed, &beat.view);
        actual.notes.extend(refused(outcome.refusal));
        actual
            .notes
            .extend((!beat.settled).then(|| "callbacks held".to_owned()));
        frames.push(Frame {
            step: beat.words.clone(),
            rules: (outcome.native_trace.fired().iter().map(Rule::id))
                .map(str::to_owned)
                .collect(),
            expected,
            actual: beside_subject.then_some(actual),
        });
        (expected_before, actual_before) = (native, beat.view.clone());
    }
    frames
}

fn refused(refusal: Option<Refusal>) -> Option<String> {
    refusal.map(|_| format!("refused: {:?}", thrown(refusal)))
}

struct Shot<'a> {
    before: &'a View,
    delivered: &'a [(InstanceId, Callback)],
    recreated: &'a [(&'static str, Option<InstanceId>)],
}

impl Shot<'_> {
    fn of(&self, installed: &Installed, view: &View) -> Stacks {
        let tasks = view.tasks.iter().map(|task| Layer::Task {
            user: task.user.into(),
            instances: (task.instances.iter())
                .map(|seen| Instance {
                    name: installed.name(seen.activity).to_owned(),
                    number: seen.id.get(),
                    marks: self.marks(seen.id),
                })
                .collect(),
        });
        let mut layers: Vec<Layer> = tasks.collect();
        let behind = view.tasks.iter().take_while(|task| !task.above_home);
        layers.insert(behind.count(), Layer::Home);
        Stacks {
            layers,
            notes: Vec::new(),
        }
    }

    fn marks(&self, id: InstanceId) -> Vec<Mark> {
        let delivered = self.delivered.iter().filter(|(to, _)| *to == id);
        let mut marks: Vec<Mark> = Vec::new();
        marks.extend(self.before.find(id).is_none().then_some(Mark::New));
        marks.extend(
            (self.recreated.iter().find(|(_, who)| *who == Some(id))).map(|_| Mark::Recreated),
        );
        marks.extend(delivered.map(|(_, callback)| match callback {
            Callback::NewIntent(_) => Mark::NewIntent,
            _ => Mark::Result,
        }));
        marks
    }
}
