//! The model as stateright's Explorer shows it: states and actions in words.

use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use backstack_model::{
    Action, Alphabet, Bounds, Flags, Property, Refusal, State, Trace, Transition,
};
use stateright::Model;

use super::{Effects, Hierarchy};
use crate::domain::{Installed, Observation, View, describe};
use crate::player::advance_if_possible;

/// Where "Run to completion" stops. A path that is clicked may go further.
const MAX_INSTANCES: usize = 3;
const MAX_TASKS: usize = 2;

pub(crate) struct Explorer {
    installed: Arc<Installed>,
    alphabet: Alphabet,
}

/// A state, with the properties that the step into it broke.
#[derive(Clone)]
pub(crate) struct Node {
    installed: Arc<Installed>,
    state: State,
    broken: Vec<&'static str>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Choice {
    action: Action,
    words: String,
}

impl Explorer {
    /// Each start is offered with each of `flag_sets`.
    pub(crate) fn new(installed: Installed, flag_sets: Vec<Flags>) -> Self {
        let mut alphabet = Alphabet::new(&installed.device);
        alphabet.flag_sets = flag_sets;
        // Without an icon there would be no way in.
        alphabet.from_context = alphabet.icons.is_empty();
        (alphabet.recents, alphabet.kill) = (true, true);
        Self {
            installed: Arc::new(installed),
            alphabet,
        }
    }

    fn node(&self, state: State, broken: Vec<&'static str>) -> Node {
        Node {
            installed: self.installed.clone(),
            state,
            broken,
        }
    }

    fn step(&self, before: &State, action: &Action) -> Option<(State, Trace, Option<Refusal>)> {
        let (mut state, mut trace) = (before.clone(), Trace::new());
        let step = action.clone().into();
        let refusal = advance_if_possible(&self.installed.device, &mut state, &step, &mut trace);
        Some((state, trace, refusal.ok()?))
    }
}

impl Node {
    fn view(&self) -> View {
        View::of(&self.installed.device, &self.state)
    }
}

impl Model for Explorer {
    type State = Node;
    type Action = Choice;

    fn init_states(&self) -> Vec<Node> {
        vec![self.node(self.installed.device.home(), Vec::new())]
    }

    fn actions(&self, node: &Node, choices: &mut Vec<Choice>) {
        let (mut actions, view) = (Vec::new(), node.view());
        (self.alphabet).actions(&self.installed.device, &node.state, &mut actions);
        choices.extend(actions.into_iter().map(|action| Choice {
            words: describe(&self.installed, &view, &action.clone().into()),
            action,
        }));
    }

    fn next_state(&self, node: &Node, choice: Choice) -> Option<Node> {
        let (state, trace, _) = self.step(&node.state, &choice.action)?;
        let transition = Transition {
            device: &self.installed.device,
            before: &node.state,
            action: &choice.action,
            after: &state,
            trace: &trace,
        };
        let broken = Property::ALL.iter().filter(|it| !it.holds(&transition));
        let broken = broken.map(|it| it.name()).collect();
        Some(self.node(state, broken))
    }

    fn format_step(&self, node: &Node, choice: Choice) -> Option<String> {
        let (state, trace, refusal) = self.step(&node.state, &choice.action)?;
        let native = Observation::of_model(&self.installed.device, &state, &trace, refusal);
        let hierarchy = Hierarchy::new(&self.installed, &native.view);
        let effects = Effects::new(&self.installed, &node.view(), &native);
        Some(format!("{hierarchy}\n{effects}"))
    }

    fn within_boundary(&self, node: &Node) -> bool {
        Bounds::new(MAX_INSTANCES, MAX_TASKS).contain(&node.state)
    }

    fn properties(&self) -> Vec<stateright::Property<Self>> {
        let tests = Property::ALL.iter().zip(HOLDS);
        (tests.map(|(it, holds)| stateright::Property::always(it.name(), holds))).collect()
    }
}

/// A stateright property can capture nothing, so each has a function of its own.
const HOLDS: [fn(&Explorer, &Node) -> bool; Property::ALL.len()] = [
    holds::<0>, holds::<1>, holds::<2>, holds::<3>, holds::<4>, holds::<5>, holds::<6>, holds::<7>,
];

fn holds<const AT: usize>(_: &Explorer, node: &Node) -> bool {
    !node.broken.contains(&Property::ALL[AT].name())
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        (&self.state, &self.broken) == (&other.state, &other.broken)
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.state, &self.broken).hash(hasher);
    }
}

// The Explorer shows states and actions by their `Debug`.
impl Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Hierarchy::new(&self.installed, &self.view()))?;
        (self.broken.iter()).try_for_each(|name| writeln!(f, "Android breaks {name} here."))
    }
}

impl Debug for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}
