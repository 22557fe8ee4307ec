//! The moves that a search makes in each state.

use backstack_model::{Action, Alphabet, Flags, IntentPackage};
use itertools::Itertools;
use itertools::iproduct;
use strum::VariantArray;

use super::Space;
use crate::domain::{Conditions, ForceStop, HostCallback, Misdelivery, Move, Removal, flag_names};
use crate::player::{Position, adds_one_instance, objection};
use crate::subject::{Features, MoreFeatures};

const RESULT_OK: i32 = -1;

#[derive(Clone)]
pub(super) struct MoveSet {
    pub(super) alphabet: Alphabet,
    /// How many actions can have their callbacks held at once.
    pub(super) in_flight: u8,
    /// How many faults one trace can have.
    pub(super) faults: u8,
    /// Each start is also made with its target's package set on the intent.
    pub(super) packages: bool,
    /// The faults are those that need these features, and not the usual ones.
    pub(super) further_faults: MoreFeatures,
}

impl Space {
    /// Without the moves that a subject does not take, so that the report does not claim them.
    /// `None` if it lacks what this search is about.
    pub(crate) fn narrowed_to(mut self, features: Features, more: MoreFeatures) -> Option<Self> {
        let (installed, it) = (&self.installed, &mut self.move_set);
        let activities = installed.device.activities();
        let needed = Features::from_iter(activities.map(|id| Features::of_activity(id, installed)))
            | Features::RACES.when(it.in_flight > 0)
            | Features::HOST_FAULTS.when(it.faults > 0)
            | Features::SCREEN.when(it.alphabet.screen)
            | Features::LAUNCH_ADJACENT.when(it.packages)
            | Features::INTENT_PACKAGE.when(it.packages)
            | Features::USERS.when(it.alphabet.users.len() > 1);
        let alphabet = &mut it.alphabet;
        (alphabet.flag_sets).retain(|flags| !flags.intersects(features.flags_left_out()));
        alphabet.for_result &= features.contains(Features::RESULTS);
        alphabet.start_all &= features.contains(Features::START_ALL);
        alphabet.recents &= features.contains(Features::RECENTS);
        alphabet.move_tasks &= features.contains(Features::MOVE_TASKS);
        alphabet.kill &= features.contains(Features::PROCESS_DEATH);
        let is_left_nothing = !it.further_faults.is_empty() && !it.further_faults.intersects(more);
        it.further_faults &= more;
        (features.contains(needed) && !is_left_nothing).then_some(self)
    }

    /// Equal positions get matching moves in the same order.
    pub(super) fn moves(&self, position: Position) -> Vec<Move> {
        let MoveSet {
            alphabet,
            in_flight,
            faults,
            packages,
            further_faults,
        } = &self.move_set;
        let may_fault = position.faults < *faults;
        // A death counts among the faults of a search that has any.
        let may_kill = may_fault || *faults == 0;
        let mut moves = Vec::new();
        if !position.is_settled() {
            deliveries(position, &mut moves);
            moves.extend(may_fault.then_some(Move::Timeout));
            if position.in_flight == *in_flight || !self.contains(position) {
                return moves;
            }
        }
        let mut actions = Vec::new();
        alphabet.actions(&self.installed.device, position.model, &mut actions);
        if *packages {
            let with_package = Vec::from_iter(actions.iter().filter_map(with_package));
            actions.extend(with_package);
        }
        for mut action in actions {
            // Back gives the other answer.
            if let Action::Finish { result_code, .. } = &mut action {
                *result_code = RESULT_OK;
            }
            if *in_flight > 0 && can_race(&action) {
                let hold = Conditions {
                    hold: true,
                    ..Conditions::default()
                };
                moves.push(Move::Act(action.clone(), hold));
            }
            if position.is_settled() && may_fault {
                match further_faults.is_empty() {
                    true => self.faulty(position, &action, &mut moves),
                    false => self.with_further_faults(position, &action, &mut moves),
                }
            }
            if position.is_settled() && (may_kill || !matches!(action, Action::Kill { .. })) {
                moves.push(action.into());
            }
        }
        if may_fault && further_faults.is_empty() {
            misdeliveries(position, Misdelivery::USUAL, &mut moves);
            moves.push(Move::Restart);
        }
        if further_faults.contains(MoreFeatures::LOST_CALLBACKS) {
            misdeliveries(position, Misdelivery::FURTHER, &mut moves);
        }
        if may_fault && further_faults.contains(MoreFeatures::FORCE_STOP) {
            let stop = |(member, &removal)| {
                Move::Stop(ForceStop {
                    member,
                    user: 0,
                    removal,
                })
            };
            moves.extend(
                self.installed
                    .device
                    .activities()
                    .cartesian_product(Removal::VARIANTS)
                    .map(stop),
            );
        }
        moves
    }

    fn with_further_faults(&self, position: Position, action: &Action, moves: &mut Vec<Move>) {
        const FAULTS: [fn(&mut Conditions); 7] = [
            |it| it.lost = Some(HostCallback::Created),
            |it| it.lost = Some(HostCallback::Destroyed),
            |it| it.missed_swaps = 1,
            |it| it.missed_swaps = 2,
            |it| it.slots_full = true,
            |it| it.dropped = true,
            |it| it.by_app = true,
        ];
        for inject in FAULTS {
            let mut conditions = Conditions::default();
            inject(&mut conditions);
            let step = Move::Act(action.clone(), conditions);
            if objection(&self.installed.device, position.model, action, conditions).is_none()
                && self
                    .move_set
                    .further_faults
                    .contains(MoreFeatures::needed_by(&step))
            {
                moves.push(step);
            }
        }
    }

    fn faulty(&self, position: Position, action: &Action, moves: &mut Vec<Move>) {
        let calm = Conditions::default();
        let mut add = |conditions| moves.push(Move::Act(action.clone(), conditions));
        if adds_one_instance(&self.installed.device, position.model, action) {
            add(Conditions {
                dropped: true,
                ..calm
            });
        }
        if matches!(action, Action::Swipe(_)) {
            add(Conditions {
                silent: true,
                ..calm
            });
        }
        if position.model.tasks().count() > 1 && !matches!(action, Action::Kill { .. }) {
            add(Conditions {
                cut_recents: Some(1),
                ..calm
            });
        }
    }
}

fn with_package(action: &Action) -> Option<Action> {
    let Action::Start(mut start) = *action else {
        return None;
    };
    start.intent.package = IntentPackage::Own;
    Some(start.into())
}

/// What can happen within the moment that callbacks take. A trip through Recents cannot.
pub(super) fn can_race(action: &Action) -> bool {
    !matches!(
        action,
        Action::Return(_) | Action::Swipe(_) | Action::Kill { .. }
    )
}

/// The next callback of each activity, or all of them.
fn deliveries(position: Position, moves: &mut Vec<Move>) {
    let queue = position.held;
    let is_next = |&at: &usize| {
        queue[..at]
            .iter()
            .all(|it| it.who.token != queue[at].who.token)
    };
    moves.push(Move::Settle);
    moves.extend((0..queue.len()).filter(is_next).map(Move::Deliver));
}

fn misdeliveries(position: Position, faults: &[Misdelivery], moves: &mut Vec<Move>) {
    let targets = position.model.instances().iter().map(|it| it.id());
    for (target, &fault, &callback) in iproduct!(targets, faults, HostCallback::VARIANTS) {
        moves.push(Move::Misdeliver {
            callback,
            target,
            fault,
        });
    }
}

impl MoveSet {
    pub(super) fn in_words(&self) -> String {
        let mut words = alphabet_in_words(&self.alphabet);
        if self.packages {
            words += "; each start also with a package";
        }
        if self.in_flight > 0 {
            words += "; every order of held callbacks";
        }
        if !self.further_faults.is_empty() {
            words += &format!("; {}", self.further_faults.names().join(", "));
        } else if self.faults > 0 {
            words += "; dropped starts, silent swipes, cut lists, early timeouts, stray callbacks, restarts";
        }
        words
    }
}

pub(super) fn alphabet_in_words(alphabet: &Alphabet) -> String {
    let all: Flags = alphabet.flag_sets.iter().copied().collect();
    let names = flag_names(all).join(", ");
    let flags = match alphabet.flag_sets.len() {
        1 if all.is_empty() => "no flags".to_owned(),
        count if count == 1 << all.bits().count_ones() => format!("every combination of {names}"),
        count => format!("{count} sets of {names}"),
    };
    let options = [
        (alphabet.filters.len() > 1, "with links"),
        (alphabet.from_context, "from a context"),
        (alphabet.from_any_instance, "from covered activities"),
        (alphabet.from_task, "into named tasks"),
        (alphabet.displays.len() > 1, "on a second display"),
        (alphabet.for_result, "for a result"),
        (alphabet.finish_caller, "finishing the caller"),
        (alphabet.start_all, "two at once"),
    ];
    let others = [
        (alphabet.finish_any, "finish of any activity"),
        (alphabet.finish_top && !alphabet.finish_any, "finish"),
        (alphabet.recents, "Recents"),
        (alphabet.move_tasks, "moving tasks"),
        (alphabet.kill, "process death"),
        (alphabet.screen, "the screen off and on"),
    ];
    let listed = |list: &[(bool, &str)]| -> String {
        let present = list.iter().filter(|(present, _)| *present);
        present.flat_map(|&(_, words)| [", ", words]).collect()
    };
    format!(
        "starts with {flags}{}; icon taps, Back, Home{}",
        listed(&options),
        listed(&others)
    )
}
